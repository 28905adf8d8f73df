"""Why a file is not read as a peak table, and what would mend it."""

from collections.abc import Iterator, Sequence
from itertools import islice

from labkit.errors import InputError, quoted
from labkit.files.headings import heading_cells
from labkit.files.sheet import SEPARATORS, Sheet, is_blank
from labkit.files.source import InputFile
from labkit.files.table import describe_headings, filled_lines
from labkit.findings import listed
from labkit.gcms.columns import PeakColumns
from labkit.numbers import looks_numeric
from labkit.reading.peaks import vocabulary
from labkit.reading.peaks.headings import Heading, read_headings
from labkit.remedy import Remedy

_TELLING = {"rt", "area", "area_percent", "match_quality", "chromatographic"}
_LINES_LOOKED_AT = 200


def refusal(source: InputFile, columns: PeakColumns) -> InputError:
    if named := columns.named():
        wanted = listed([f"{quoted(heading)} ({role})" for role, heading in named.items()])
        cause = f"has no table with numbers under the columns that you named: {wanted}. {describe_headings(source)}"
        has_measure = columns.area or columns.area_percent or columns.concentration
        remedy = None if has_measure else Remedy("gcms.columns.area", lead="To name its areas too,")
        return InputError(source.name, cause, remedy=remedy)
    cause = f"is not a GC report or a table of compounds with concentrations or areas. {describe_headings(source)}"
    return resemblance(source) or InputError(
        source.name, cause, remedy=Remedy("gcms.columns.area", lead="If it is one,")
    )


def resemblance(source: InputFile) -> InputError | None:
    """The refusal for a file that is nearly a peak table, which says what it lacks."""
    for sheet in source.sheets:
        for index, headings in _heading_rows(sheet):
            roles = {role for heading in headings if not heading.is_weak for role in heading.roles}
            named = any("compound" in heading.roles for heading in headings)
            foreign = sum(heading.column.name in vocabulary.words("foreign") for heading in headings)
            if foreign < 2 and len(roles & _TELLING) + named > (0 if "rt" in roles else 1):
                return _lacking(sheet, index, headings, roles)
    return None


def _heading_rows(sheet: Sheet) -> Iterator[tuple[int, list[Heading]]]:
    for index in islice(filled_lines(sheet), _LINES_LOOKED_AT):
        readings = (heading_cells(sheet.lines[index], separator) for separator in SEPARATORS[:-1])
        cells = max(readings, key=len)
        if sum(map(bool, cells)) > 1 and not any(map(looks_numeric, cells)):
            yield index, read_headings([cells])


def _lacking(sheet: Sheet, index: int, headings: Sequence[Heading], roles: set[str]) -> InputError:
    seen = ", ".join(quoted(heading.column.label, 30) for heading in headings[:12] if heading.column.label)
    remedy = None
    if all(map(is_blank, sheet.lines[index + 1 :])):
        lack = "no rows"
    elif not roles & {"area", "area_percent", "concentration"}:
        lack, remedy = "no column of areas or amounts", Remedy("gcms.columns.area", lead="If one holds the areas,")
    elif not roles & {"compound", "cas", "rt"} and not any("compound" in heading.roles for heading in headings):
        lack, remedy = "no names or retention times", Remedy("gcms.columns.compound", lead="If one holds the names,")
    else:
        lack = "no numbers under its headings"
    cause = f"looks like a peak table, but has {lack}. Columns seen: {seen}."
    return InputError(sheet.file, cause, sheet.place(index), remedy)
