"""Long bodies of numbers, read at the speed of numpy but with errors that name the line."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from labkit.numbers import looks_numeric
from labkit.reading.block import Block, Row
from labkit.reading.cells import stated_number, unit_of
from labkit.reading.columns import Column
from labkit.reading.grid import SPACES, TextGrid
from labkit.results import FloatArray

_CHUNK_ROWS = 4096
_SMALLEST_CHUNK = 64


@dataclass(frozen=True)
class Numbers:
    values: FloatArray  # a column for each that was asked for, in its own unit; NaN where a cell is empty
    rows: NDArray[np.int64]  # each row's index in the grid
    text_rows: list[int]  # rows of words that were passed over
    cut_short: bool = False  # the file ends in the middle of a row, which was left out


def read_numbers(block: Block, columns: Sequence[Column]) -> Numbers:
    # A unit that stands only in the cells must be the same in all of them.
    columns = [replace(column, unit=unit_of(block, column)) if column.whole else column for column in columns]
    cut_short = _ends_mid_row(block)
    parts = [Numbers(np.empty((0, len(columns))), np.empty(0, np.int64), [])]
    parts += _chunks(block, columns, range(block.start, block.stop - cut_short), _CHUNK_ROWS)
    return Numbers(
        values=np.concatenate([part.values for part in parts]),
        rows=np.concatenate([part.rows for part in parts]),
        text_rows=[row for part in parts for row in part.text_rows],
        cut_short=cut_short,
    )


def _chunks(block: Block, columns: Sequence[Column], span: range, size: int) -> Iterator[Numbers]:
    """An irregular chunk is cut smaller, so that only the rows near its fault are read one by one."""
    for first in range(0, len(span), size):
        rows = span[first : first + size]
        if (values := _regular(block, columns, rows)) is not None:
            yield Numbers(values, np.arange(rows.start, rows.stop), [])
        elif size > _SMALLEST_CHUNK:
            yield from _chunks(block, columns, rows, size // 8)
        else:
            read = {row: _row(block, columns, block.row(row)) for row in rows if not block.grid.is_blank(row)}
            numbers = {row: values for row, values in read.items() if values is not None}
            values = np.array(list(numbers.values()), float).reshape(-1, len(columns))
            yield Numbers(values, np.array(list(numbers), np.int64), [row for row in read if row not in numbers])


def _regular(block: Block, columns: Sequence[Column], rows: range) -> FloatArray | None:
    first, width = block.row(rows.start), len(block.columns)
    is_ragged = any(first.cells[width:]) or (block.grid.separator == SPACES and len(first.cells) != width)
    if is_ragged or not first.filled or block.is_summary(block.row(rows[-1])):
        return None
    percent = [column.index for column in columns if first[column].endswith("%")]
    if any(column.unit != "%" for column in columns if column.index in percent):
        return None
    indices = [column.index for column in columns]
    # Learning the style takes longer than reading a wide table, and matters only if a number has a comma.
    grid = block.grid
    has_commas = (
        isinstance(grid, TextGrid) and grid.separator != "," and "," in "".join(grid.lines[rows.start : rows.stop])
    )
    decimal_comma = has_commas and block.style.comma == "decimal"
    values = block.grid.numbers(rows, indices, percent=percent, decimal_comma=decimal_comma)
    return values if values is not None and len(values) == len(rows) and not np.isinf(values).any() else None


def _row(block: Block, columns: Sequence[Column], row: Row) -> list[float | None] | None:
    """None for a title, a remark or a total."""
    width = len(block.columns)
    line = block.grid.text(row.index)
    words = re.split(r"[\s;|,]+" if "." in line else r"[\s;|]+", line.strip())
    if block.grid.separator and len(row.cells) < width == len(words) and all(map(looks_numeric, words)):
        row = Row(row.index, words)  # its separator has changed, as when an editor turns a tab into a space
    starting = sum(bool(re.match(r"[-+−.,]*\d", row[column])) for column in columns)
    is_text = starting < 2 and not any(looks_numeric(row[column]) for column in columns)
    if is_text or (block.is_summary(row) and not looks_numeric(row.cells[0])):
        return None
    if block.grid.separator == SPACES and len(row.cells) != width:
        if not looks_numeric(row.cells[0]):
            return None
        raise block.error(row.index, f"has {len(row.cells)} values under {width} headings.")
    block.check(row)
    return [stated_number(block, row, column) for column in columns]


def _ends_mid_row(block: Block) -> bool:
    """Whether the file's last line has no line break, and fewer cells or digits than every row before it."""
    grid = block.grid
    if not isinstance(grid, TextGrid) or block.stop < grid.height or not re.match(r'[\s"]*[-+.\d]', grid.lines[-1]):
        return False
    rows = [grid.cells(row) for row in range(max(block.start, block.stop - 30), block.stop) if not grid.is_blank(row)]
    sizes = [(len(cells), len(cells[-1].rstrip("\ufffd"))) for cells in rows]
    return len(sizes) > 1 and sizes[-1] < min(sizes[:-1])
