"""A text file or a worksheet, as lines that split into cells."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from labkit import input_limits
from labkit.numbers import looks_numeric
from labkit.reading.grid import Formatting
from labkit.spelling import clean

SPACES = " "
SEPARATORS = ("\t", ";", "|", ",", SPACES)
ONLY_NUMBERS = re.compile(r'[\s",;|]*[-+]?[.,]?\d[-+\d.,eE\s;"|%]*$')
_NUMBER_CELL = re.compile(r'(?:^|[\t,;|]|\s\s)[ "]*[-+]?[.,]?\d[-+\d.,eE:%]*[ "]*(?:$|[\t,;|]|\s\s)')
_OF_NUMBERS = b'0123456789+-.,eE;|"%: \t'
_CHUNK_LINES = 256
_MOST_SPANS = 6
_TABBED_NUMBERS = re.compile(r"[-+\d.,eE]+(\t[-+\d.,eE]+)+")


def unpadded(line: str) -> str:
    """A whole line that a spreadsheet kept in its first cell, without the quotes and separators that it added."""
    return line.rstrip(" \t,;").strip(' "')


def split(line: str, separator: str) -> list[str]:
    """The cleaned cells of one line."""
    if separator == SPACES:
        cells = [cell.strip('"') for cell in unpadded(line).split()]
    elif '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    else:
        cells = line.split(separator)
    return [clean(cell) for cell in cells]


def is_blank(line: str) -> bool:
    return not line.strip(' \t\f\x00\x1a\xa0,;|"')


def _has_words(text: str) -> bool:
    return bool(text.encode(errors="replace").translate(None, _OF_NUMBERS))


def column_letters(index: int) -> str:
    """A zero-based column as a spreadsheet names it."""
    more, last = divmod(index, 26)
    return (column_letters(more - 1) if more else "") + chr(ord("A") + last)


def _spans(indices: Sequence[int], name: Callable[[int], object]) -> str:
    """Rising indices as '2–5, 9'."""
    if isinstance(indices, range):
        ends = [[indices[0], indices[-1]]]
    else:
        ends = []
        for index in indices:
            if ends and index <= ends[-1][1] + 1:
                ends[-1][1] = index
            else:
                ends.append([index, index])
    spans = [f"{name(first)}" if first == last else f"{name(first)}–{name(last)}" for first, last in ends[:_MOST_SPANS]]
    more = f" and more, up to {name(indices[-1])}" if len(ends) > _MOST_SPANS else ""
    return ", ".join(spans) + more


@dataclass(frozen=True, eq=False)
class Sheet:
    file: str
    lines: list[str]
    name: str | None = None  # None for a text file
    has_cells: bool = False  # already split by a spreadsheet, and joined here with tabs
    lines_before: int = 0  # where this is a later part of a long file
    hidden: bool = False
    formatting: Formatting = Formatting()  # noqa: RUF009

    def place(self, index: int) -> str:
        """Where the user finds the line with this zero-based index."""
        return f"line {self.lines_before + index + 1}" if self.name is None else f"sheet '{self.name}', row {index + 1}"

    def places(self, indices: Sequence[int]) -> str:
        """As `place`, for lines in rising order."""
        if indices[0] == indices[-1]:
            return self.place(indices[0])
        spans = _spans(indices, lambda index: self.lines_before + index + 1)
        return f"lines {spans}" if self.name is None else f"sheet '{self.name}', rows {spans}"

    def column_places(self, indices: Sequence[int]) -> str:
        spans = _spans(indices, column_letters if self.has_cells else lambda index: index + 1)
        return f"column {spans}" if len(indices) == 1 else f"columns {spans}"

    def cell(self, row: int, column: int) -> str:
        cells = split(self.lines[row], self.separator) if row < len(self.lines) else []
        return cells[column] if column < len(cells) else ""

    def lines_with(self, text: str) -> Iterator[int]:
        return (index for index, line in enumerate(self.lines) if text in line)

    @cached_property
    def text_lines(self) -> list[int]:
        """Indices of the lines with words and no number in a cell of its own: titles, headings and notes."""
        found = []
        for first in range(0, len(self.lines), _CHUNK_LINES):
            chunk = self.lines[first : first + _CHUNK_LINES]
            if _has_words("".join(chunk)):
                no_number = ((index, line) for index, line in enumerate(chunk, first) if not _NUMBER_CELL.search(line))
                found += [index for index, line in no_number if _has_words(line)]
        return found

    @cached_property
    def separator(self) -> str:
        """The separator of the rows of numbers, for layouts with no heading row to learn it from."""
        if self.has_cells:
            return "\t"
        step = max(1, len(self.lines) // 40)
        sample = [line for line in self.lines[::step] + self.lines[-10:] if re.search(r"\d", line)]

        def rows_of_numbers(separator: str) -> int:
            rows = ([cell for cell in split(line, separator) if cell] for line in sample)
            return sum(len(row) > 1 and all(looks_numeric(c) and " " not in c for c in row) for row in rows)

        if 2 * sum(bool(_TABBED_NUMBERS.fullmatch(line)) for line in sample) > len(sample):
            return "\t"
        return max(SEPARATORS, key=rows_of_numbers)


def filled_lines(sheet: Sheet) -> Iterator[int]:
    """Indices of the lines among which headings are looked for."""
    return islice((i for i, line in enumerate(sheet.lines) if not is_blank(line)), input_limits.HEADING_SEARCH_LINES)


def first_row_of_numbers(sheet: Sheet) -> int | None:
    return next((index for index in filled_lines(sheet) if ONLY_NUMBERS.match(sheet.lines[index])), None)
