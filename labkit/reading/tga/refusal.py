"""Why a file is no TGA run: what it lacks, and the advice that can work for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from labkit.errors import InputError, quoted
from labkit.files.headings import Column, column
from labkit.files.kinds import describe_headings, hidden_sheets
from labkit.files.sheet import Sheet, split
from labkit.files.source import InputFile
from labkit.files.table import Table, filled_lines, first_row_of_numbers, table_at
from labkit.numbers import looks_numeric
from labkit.reading.layout import NO_LAYOUT, Layout
from labkit.reading.tga.signals import ColumnChoice, as_choice, find_signals
from labkit.reading.tga.vocabulary import ROLES, Role, heading_of, is_other_signal, is_row_of_data
from labkit.remedy import Remedy

_LINES_SEARCHED = 200
_COLUMNS_SEARCHED = 600
_ROWS_SAMPLED = 30
_FEWEST_DIFFERENT = 5
_ROWS_OF_A_CURVE = 50
_EXPORT_AGAIN: dict[Role, str] = {
    "time": "An EP needs the time of each row. Export the run again with time, temperature and mass.",
    "temperature": "Export the run again with the sample's temperature.",
    "mass": "Export the run again with its weight signal.",
}


@dataclass(frozen=True)
class NearMiss:
    """A table with two of the three signals."""

    table: Table
    found: dict[Role, Column]

    @property
    def missing(self) -> Role:
        return next(role for role in ROLES if role not in self.found)

    def values(self, column: Column) -> list[str]:
        rows = range(self.table.start, self.table.stop)
        return list(filter(looks_numeric, self.table.cells_under(column, rows[:: len(rows) // _ROWS_SAMPLED + 1])))

    def unknown_columns(self) -> Iterator[Column]:
        """Columns of changing numbers, under headings that are not understood."""
        unknown = (c for c in self.table.columns[:_COLUMNS_SEARCHED] if not heading_of(c) and not is_other_signal(c))
        return filter(self.varies, unknown)

    def varies(self, column: Column) -> bool:
        return len(set(self.values(column))) >= _FEWEST_DIFFERENT


def is_a_curve(source: InputFile) -> bool:
    """Two signals that vary along many rows, as in no composition or peak table."""
    miss = near_miss(source)
    if not miss or not all(map(miss.varies, miss.found.values())):
        return False
    return miss.missing == "time" or miss.table.stop - miss.table.start > _ROWS_OF_A_CURVE


def near_miss(source: InputFile) -> NearMiss | None:
    return next(filter(None, map(near_miss_on, source.sheets)), None)


def near_miss_on(sheet: Sheet) -> NearMiss | None:
    for index in islice(filled_lines(sheet), _LINES_SEARCHED):
        if is_row_of_data(sheet.lines[index]):
            continue
        if table := table_at(sheet, index, lambda columns: len(_roles(columns)) == 2):
            return NearMiss(table, _roles(table.columns))
    return None


def _roles(columns: list[Column]) -> dict[Role, Column]:
    if any(column.name.startswith(("wind", "area", "peakarea", "compound")) for column in columns):
        return {}
    return {h.role: h.column for h in map(heading_of, reversed(columns)) if h and not (h.loose and h.role != "mass")}


def resemblance(source: InputFile, layout: Layout | ColumnChoice = NO_LAYOUT) -> InputError | None:
    """The refusal of a file that is nearly a TGA run."""
    if wrong := _wrong_choice(source, as_choice(layout)):
        return wrong
    if _runs_across(source):
        cause = (
            "looks like a TGA run that goes across the rows. Each signal needs a column: in Excel, paste it transposed."
        )
        return InputError(source.name, cause)
    miss = near_miss(source)
    if not miss:
        return None
    seen = ", ".join(quoted(c.label, 30) for c in miss.table.columns[:12] if c.label)
    cause = f"looks like a TGA run, but has no {miss.missing} column. Columns seen: {seen}."
    if other := next(miss.unknown_columns(), None):
        lead = f"If {quoted(other.label) if other.label else 'the column with no heading'} is the {miss.missing},"
        return InputError(source.name, cause, remedy=Remedy(f"tga.columns.{miss.missing}", str(other.index + 1), lead))
    return InputError(source.name, f"{cause} {_EXPORT_AGAIN[miss.missing]}{hidden_sheets(source)}")


def not_a_run(source: InputFile, layout: Layout | ColumnChoice = NO_LAYOUT) -> InputError:
    cause = f"is not a TGA run, which has columns for time, temperature and mass. {describe_headings(source)}"
    return resemblance(source, layout) or InputError(source.name, cause, remedy=naming_remedy(source))


def naming_remedy(source: InputFile) -> Remedy | None:
    """Naming the columns can help only where there are rows of three numbers or more."""
    for sheet in source.sheets:
        first = first_row_of_numbers(sheet)
        rows = [] if first is None else [split(line, sheet.separator) for line in sheet.lines[first : first + 5]]
        if len(rows) == 5 and all(sum(map(looks_numeric, cells)) >= 3 for cells in rows):
            lead = "If three of them are a TGA run's time, temperature and mass, give the heading or number of each:"
            return Remedy("tga.columns.time", "1", f"{lead} for example,")
    return None


def _wrong_choice(source: InputFile, choice: ColumnChoice) -> InputError | None:
    """A file that is a TGA run, but for a column that the user named."""
    for sheet in source.sheets if choice.time or choice.temperature or choice.mass else ():
        for index in islice(filled_lines(sheet), _LINES_SEARCHED):
            if table := table_at(sheet, index, lambda columns: bool(find_signals(columns))):
                asked = ", ".join(f"{role} {quoted(name)}" for role in ROLES if (name := getattr(choice, role)))
                seen = ", ".join(quoted(c.label, 30) for c in table.columns[:12] if c.label)
                cause = f"the columns that were named ({asked}) do not fit its own, {seen}, which need no naming."
                return InputError(source.name, cause)
    return None


def _runs_across(source: InputFile) -> bool:
    for sheet in source.sheets:
        rows = (split(sheet.lines[index], sheet.separator) for index in islice(filled_lines(sheet), 20))
        firsts = [cells[0] for cells in rows if sum(map(looks_numeric, cells[:20])) >= _FEWEST_DIFFERENT]
        if find_signals([column(position, label) for position, label in enumerate(firsts)]):
            return True
    return False
