"""Finding a table by its headings, and reading its rows."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from labkit import units
from labkit.errors import InputError, quoted
from labkit.files.decoding import GUESSED_ENCODING
from labkit.files.headings import Column, column, heading_cells, is_units_row, with_units
from labkit.files.kinds import describe_headings as describe_headings
from labkit.files.row import Row as Row
from labkit.files.row import naming_columns
from labkit.files.sheet import ONLY_NUMBERS, SEPARATORS, SPACES, Sheet, is_blank, split
from labkit.files.sheet import filled_lines as filled_lines
from labkit.files.sheet import first_row_of_numbers as first_row_of_numbers
from labkit.files.source import InputFile
from labkit.findings import Finding, warning
from labkit.numbers import NumberStyle, is_missing, number_style, parse_number
from labkit.reading.grid import Merge
from labkit.spelling import clean

Accept = Callable[[list[Column]], bool]
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\d\s.,][^\d]*)")
_STARTS_WITH_NUMBER = re.compile(r'[\s",;|]*[-+]?[.,]?\d[-+\d.,eE]*(?:[\s",;|]|$)')
_MOST_SPACED_HEADINGS = 40
_HAS_WORD = re.compile(r"[^\W\d_eE]")


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    columns: list[Column]
    separator: str
    start: int
    stop: int
    heading: int | None = None  # the first line of its headings, where that is not the line before `start`

    @property
    def top(self) -> int:
        return max(self.start - 1, 0) if self.heading is None else self.heading

    @cached_property
    def _naming(self) -> tuple[int, ...]:
        return naming_columns(self.columns)

    def error(self, index: int, cause: str, column: Column | None = None) -> InputError:
        place = self.sheet.place(index) + (f", column {quoted(column.label)}" if column else "")
        return InputError(self.sheet.file, cause, place)

    @cached_property
    def style(self) -> NumberStyle:
        step = max(1, (self.stop - self.start) // 150)
        lines = self.sheet.lines[self.start : self.stop : step]
        cells = (cell for line in lines for cell in split(line, self.separator))
        bare = (match[1] if len(cell) < 40 and (match := _WITH_UNIT.fullmatch(cell)) else cell for cell in cells)
        return number_style(bare, semicolons=self.separator == ";", workbook=self.sheet.has_cells)

    def rows(self, *, checked: bool = True) -> Iterator[Row]:
        """The rows that hold anything, each `checked` against the headings."""
        lines = self.sheet.lines[self.start : self.stop]
        for row in self._split_rows(lines):
            if any(row.cells) and not row.cells[0].startswith("```"):
                if checked:
                    self.check_width(row)
                yield self._with_merged_text(row) if row.index in self._merges else row

    @cached_property
    def _merges(self) -> dict[int, list[Merge]]:
        """The merged ranges that start below the headings, by row."""
        by_row: dict[int, list[Merge]] = {}
        for merge in self.sheet.formatting.merged if self.sheet.has_cells else ():
            for row in merge.rows if self.start <= merge.rows[0] < self.stop else ():
                by_row.setdefault(row, []).append(merge)
        return by_row

    def _with_merged_text(self, row: Row) -> Row:
        """Merged text holds for each of its rows. It holds for each column too, unless it is a name or a note."""
        cells = list(row.cells)
        for merge in sorted(self._merges[row.index], key=lambda merge: merge.columns[0]):
            left = merge.columns[0]
            follows_a_name = any(_HAS_WORD.search(cell) for cell in cells[:left]) and left not in self._naming
            for index in merge.columns if follows_a_name else [left]:
                cells[index] = self.sheet.cell(merge.rows[0], left)
        return replace(row, cells=cells)

    def row_at(self, index: int) -> Row:
        return Row(index, split(self.sheet.lines[index], self.separator), self._naming)

    def cells_under(self, column: Column, indices: Iterable[int]) -> list[str]:
        """One column's cells at these lines, quickly enough for a long table."""
        cells = []
        for index in indices:
            line = self.sheet.lines[index]
            if self.separator == SPACES or '"' in line:
                row = split(line, self.separator)
            else:
                row = line.split(self.separator, column.index + 1)
            cells.append(row[column.index] if column.index < len(row) else "")
        cleaned = {cell: clean(cell) for cell in set(cells)}
        return [cleaned[cell] for cell in cells]

    def _split_rows(self, lines: list[str]) -> Iterator[Row]:
        if self.separator == SPACES:
            yield from (Row(index, split(line, SPACES), self._naming) for index, line in enumerate(lines, self.start))
            return
        reader = csv.reader((line + "\n" for line in lines), delimiter=self.separator, skipinitialspace=True)
        index = self.start
        try:
            for cells in reader:
                next_index = self.start + reader.line_num
                if next_index > index + 1 and any(self.separator in cell.partition("\n")[2] for cell in cells):
                    raise csv.Error
                yield Row(index, list(map(clean, cells)), self._naming)
                index = next_index
        except csv.Error:
            raise self.error(index, "a quotation mark opens here and swallows the rows below. Close it.") from None

    def check_width(self, row: Row) -> None:
        if any(row.cells[len(self.columns) :]):
            hint = " Put names and numbers that hold commas in quotes." if self.separator == "," else ""
            raise self.error(row.index, f"has {len(row.cells)} values under {len(self.columns)} headings.{hint}")

    def number(self, row: Row, column: Column | None, unit: str = "") -> float | None:
        """A cell's number, or None if it is empty. The column's own unit may stand beside it.

        40% is 40 where percent is expected, and 0.4 under a heading that says fraction.
        """
        cell = row[column]
        if column is None or is_missing(cell):
            return None
        match = _WITH_UNIT.fullmatch(cell) if len(cell) < 40 else None
        beside = units.canonical(match[2]) if match else ""
        as_fraction = beside == "%" and "fraction" in column.name and column.unit != "%"
        if match and beside and (as_fraction or beside == (unit or column.unit)):
            cell = match[1]
        elif match and beside == "%":
            raise self.error(row.index, f"{quoted(cell)} is a percentage, which does not fit this column.", column)
        try:
            value = parse_number(cell, self.style)
        except ValueError as problem:
            raise self.error(row.index, f"{problem}.", column) from None
        return value / 100 if as_fraction else value


def table_at(sheet: Sheet, index: int, accept: Accept) -> Table | None:
    """The table whose headings are on this line, if `accept` takes them."""
    line = sheet.lines[index]
    if not _HAS_WORD.search(line):
        return None
    for separator in ("\t",) if sheet.has_cells else SEPARATORS:
        if separator not in line or (separator == SPACES and line.strip().count("\t") > 1):
            continue
        row = (text for text in sheet.lines[index + 1 : index + 5] if ONLY_NUMBERS.match(text))
        width = len(next(row, "").split()) if separator == SPACES else 0
        labels = heading_cells(line, separator, width)
        if separator == SPACES and len(labels) > _MOST_SPACED_HEADINGS and not width:
            continue  # a long row of another table, not headings
        columns = [column(position, label) for position, label in enumerate(labels)]
        start = index + 1
        below = next((i for i in range(start, min(start + 4, len(sheet.lines))) if not is_blank(sheet.lines[i])), None)
        if below is not None and is_units_row(cells := split(sheet.lines[below], separator)):
            columns, start = with_units(columns, cells, separator), below + 1
        # Any title has spaces, so spaces separate columns only if the line below splits the same way.
        spaced_alike = width or (below is not None and len(sheet.lines[below].split()) == len(columns))
        if len(columns) > 1 and (separator != SPACES or spaced_alike) and accept(columns):
            return Table(sheet, columns, separator, start, len(sheet.lines), index)
    return None


def find_tables(source: InputFile, accept: Accept, *, over_numbers: bool = False) -> list[Table]:
    """The first table of each sheet whose headings `accept` takes, below any titles.

    `over_numbers` is for headings so loose that a title could pass: rows that fit them must follow.
    """

    def first(sheet: Sheet) -> Table | None:
        tables = filter(None, (table_at(sheet, index, accept) for index in filled_lines(sheet)))
        return next((table for table in tables if not over_numbers or _heads_numbers(table)), None)

    return list(filter(None, map(first, source.sheets)))


def _heads_numbers(table: Table) -> bool:
    rows = [
        split(line, table.separator) for line in table.sheet.lines[table.start : table.start + 8] if not is_blank(line)
    ]
    fits = not any(any(row[len(table.columns) :]) for row in rows)
    return fits and any(re.match(r"[<>≤≥ ]*\d|n\.?d", cell, re.IGNORECASE) for row in rows[:1] for cell in row[1:])


def end_of_numbers(table: Table, titles: re.Pattern[str] | None = None) -> int:
    """The first line of text below the rows, other than `titles`. A lone damaged row is not the end."""
    lines = table.sheet.lines
    for index in range(table.start, table.stop):
        line = lines[index]
        if _STARTS_WITH_NUMBER.match(line) or is_blank(line) or (titles and titles.match(line)):
            continue
        if not all(ONLY_NUMBERS.match(below) for below in lines[index + 1 : index + 3] or [""]):
            return index
    return table.stop


def find_table(source: InputFile, accept: Accept, *, over_numbers: bool = False) -> Table | None:
    """As find_tables, for input that must be one table."""
    tables = find_tables(source, accept, over_numbers=over_numbers)
    if len(tables) > 1:
        names = ", ".join(quoted(table.sheet.name or "") for table in tables)
        example = f"{source.name}#{tables[0].sheet.name}"
        raise InputError(source.name, f'sheets {names} each hold such a table. Name one, as in "{example}".')
    return tables[0] if tables else None


def encoding_findings(source: InputFile, texts: Sequence[str]) -> list[Finding]:
    """Say so when a name's letters depend on a guessed code page."""
    doubtful = next((text for text in texts if not text.isascii()), None)
    if doubtful is None or source.encoding != GUESSED_ENCODING:
        return []
    return [
        warning(
            "encoding-guessed",
            f"{source.name}: the file does not state its encoding and was read as {GUESSED_ENCODING}. "
            f"If {quoted(doubtful)} looks wrong, save it as UTF-8.",
        )
    ]
