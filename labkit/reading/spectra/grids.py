"""Tables of numbers as the infrared readers need them."""

import re
from itertools import islice

import numpy as np

from labkit.errors import InputError
from labkit.files.headings import Column
from labkit.files.numeric import read_numbers
from labkit.files.sheet import Sheet, is_blank, split
from labkit.files.source import InputFile
from labkit.files.table import Accept, Row, Table, filled_lines, first_row_of_numbers, table_at
from labkit.findings import Finding, note, warning
from labkit.numbers import is_missing
from labkit.results import FloatArray

_TITLE_LINES = 100
_NUMBER_LAST = re.compile(r'[,;|\t]\s*[-+]?\d[-+\d.,eE]*[\s",;|]*$')
_NUMBER_FIRST = re.compile(r'[\s",;|]*[-+]?[.,]?\d')


def text_sheets(source: InputFile) -> list[Sheet]:
    """None for a binary file, which is another reader's to read or refuse."""
    try:
        return source.sheets
    except InputError:
        return []


def headed_tables(source: InputFile, hint: re.Pattern[str], accept: Accept) -> list[Table]:
    """The first table of each sheet that `accept` takes and that has numbers below.

    Every file that labkit reads comes by here, so only lines with the `hint` are split into headings.
    """

    def first(sheet: Sheet) -> Table | None:
        likely = (index for index in islice(filled_lines(sheet), _TITLE_LINES) if hint.search(sheet.lines[index]))
        tables = filter(None, (table_at(sheet, index, accept) for index in likely))
        return next(filter(_has_numbers, tables), None)

    return list(filter(None, map(first, text_sheets(source))))


def _has_numbers(table: Table) -> bool:
    rows = [line for line in table.sheet.lines[table.start : table.start + 8] if not is_blank(line)]
    return len(rows) > 2 and all(_NUMBER_FIRST.match(row) or _NUMBER_LAST.search(row[-40:]) for row in rows[1:3])


def bare_table(sheet: Sheet) -> Table | None:
    """The rows of numbers, without regard to any headings."""
    start = first_row_of_numbers(sheet)
    if start is None:
        return None
    width = max(_filled_width(line, sheet.separator) for line in sheet.lines[start : start + 2])
    columns = [Column(index, "", "", "") for index in range(width)]
    return Table(sheet, columns, sheet.separator, start, len(sheet.lines), start) if width > 1 else None


def _filled_width(line: str, separator: str) -> int:
    return max((index + 1 for index, cell in enumerate(split(line, separator)) if cell), default=0)


def titles(table: Table) -> list[str]:
    """The lines of text above a table."""
    above = table.sheet.lines[max(0, table.top - _TITLE_LINES) : table.top]
    return [line[:500] for line in above if not is_blank(line)]


def numbers(table: Table, columns: list[Column]) -> tuple[FloatArray, list[Finding]]:
    """A column of values for each of `columns`, with NaN for an empty cell."""
    block = read_numbers(table, columns)
    findings = []
    if block.cut_short:
        message = f"{table.sheet.file}: ends in the middle of a row, which was left out. It may be cut short."
        findings.append(warning("cut-short", message))
    inside = [index for index in block.text_lines if block.lines.size and block.lines[0] < index < block.lines[-1]]
    if inside:
        message = f"{table.sheet.file}: passed over text among the numbers, at {table.sheet.places(inside)}."
        findings.append(warning("text-in-table", message))
    gaps = np.isnan(block.values) & ~np.isnan(block.values).all(axis=0)
    gaps[:1, :1] &= len(columns) == 2 or bool(columns[0].label)  # a matrix without headings has an empty corner
    if gaps.any():
        where = table.sheet.places(block.lines[gaps.any(axis=1)].tolist())
        findings.append(note("empty-cells", f"{table.sheet.file}: passed over cells without a number, at {where}."))
    return block.values, findings


def without_text(table: Table, columns: list[Column]) -> list[Column]:
    """Those that are not remarks or sample names."""
    lines = (line for line in table.sheet.lines[table.start : table.start + 12] if not is_blank(line))
    rows = [Row(0, split(line, table.separator)) for line in lines]

    def is_text(column: Column) -> bool:
        cells = [row[column] for row in rows if not is_missing(row[column])]
        return bool(cells) and not any(_NUMBER_FIRST.match(cell) for cell in cells)

    return [column for column in columns if not is_text(column)]


def filled(values: FloatArray) -> FloatArray:
    return values[~np.isnan(values)]
