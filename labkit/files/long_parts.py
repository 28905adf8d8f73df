"""The parts of a long table, turned into arrays.

Arrow reads each regular part. Any other part goes through Table, as small files do, for its tolerance and its errors.
"""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv
from numpy.typing import NDArray

from labkit import input_limits
from labkit.errors import InputError
from labkit.files.arrays import GrowingArrays, Vocabulary, coded, floats
from labkit.files.decoding import decode
from labkit.files.headings import Column
from labkit.files.parts import line_count
from labkit.files.sheet import SPACES, Sheet, split
from labkit.files.source import InputFile
from labkit.files.table import Row, Table
from labkit.findings import Finding, warning
from labkit.numbers import is_error, is_missing
from labkit.spelling import clean

Codes = NDArray[np.int32]
_Part = dict[str, NDArray[Any]]
LINE = "line"
_NEEDS_A_LOOK = re.compile(rb"#[\w/]+[!?]|#N/A|(sub-? ?|grand )total:?", re.IGNORECASE)


class _IrregularError(Exception):
    """A failed formula or a subtotal stands among a column's texts."""


@lru_cache(maxsize=100_000)
def _label(cell: str | bytes) -> str:
    text = cell if isinstance(cell, str) else decode(cell)[0]
    if text.startswith(' "'):  # Arrow takes a quotation mark after a space as text
        text = text.strip(' "')
    return "" if is_missing(text) else clean(text)


class PartReader:
    def __init__(self, table: Table, columns: dict[str, Column], texts: Collection[str], threads: bool) -> None:
        self.threads = threads
        self.table, self.columns = table, columns
        self.known = {name: Vocabulary("") for name in self.columns if name in texts}
        self.arrays = GrowingArrays()
        self.line, self.rows = table.start, 0
        self.failed_lines: list[int] = []

    def codes(self, field: str, cells: Iterable[str | bytes]) -> Codes:
        return self.known[field].numbers(map(_label, cells))

    def regular_codes(self, field: str, cells: list[bytes]) -> Codes:
        if any(map(_NEEDS_A_LOOK.fullmatch, cells)):
            raise _IrregularError
        return self.codes(field, cells)

    def add(self, part: _Part) -> None:
        self.rows += len(part[LINE])
        self.arrays.append(part)
        if self.rows > input_limits.USE_ROWS:
            raise InputError(self.table.sheet.file, f"has more than the limit of {input_limits.USE_ROWS:,} rows.")

    def read(self, data: memoryview) -> None:
        count = line_count(data)
        part = self.regular(data, count)
        if part is None:
            lines = InputFile(self.table.sheet.file, b" \n" + bytes(data) + b"\n.").sheets[0].lines[1:-1]
            sheet = Sheet(self.table.sheet.file, lines, lines_before=self.line)
            self.check_end(sheet, bytes(data[-1:]))
            part = self.tolerant(replace(self.table, sheet=sheet, start=0, stop=len(lines)))
        self.add(part)
        self.line += count

    def read_sheet(self) -> None:
        sheet = self.table.sheet
        lines = sheet.lines[self.table.start : -1]
        plain = lines and not sheet.formatting.merged
        part = self.regular(memoryview("\n".join(lines).encode(errors="replace")), len(lines)) if plain else None
        self.add(part or self.tolerant(self.table))

    def check_end(self, sheet: Sheet, data: bytes) -> None:
        if data.endswith((b"\n", b"\r", b"\x1a", b"`")) or len(sheet.lines) < 2:
            return
        before, last = (split(line, self.table.separator) for line in sheet.lines[-2:])
        if any(last) and len(last) < len(before) == len(self.table.columns) and not Row(0, last).is_total:
            raise InputError(
                sheet.file, "ends in the middle of a row. Download it again.", sheet.place(len(sheet.lines) - 1)
            )

    def regular(self, data: memoryview, count: int) -> _Part | None:
        table = self.table
        ending = (split(line, table.separator) for line in decode(bytes(data[-2000:]))[0].splitlines()[-4:])
        if table.separator == SPACES or any(Row(0, cells).is_total for cells in ending):
            return None
        if table.separator != "," and table.style.point != "decimal":
            return None
        types = {str(c.index): pa.binary() if name in self.known else pa.float64() for name, c in self.columns.items()}
        try:
            read = pyarrow.csv.read_csv(
                pa.BufferReader(data),
                pyarrow.csv.ReadOptions(
                    column_names=[str(column.index) for column in table.columns],
                    block_size=1_000_000,
                    use_threads=self.threads,
                ),
                pyarrow.csv.ParseOptions(delimiter=table.separator, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(column_types=types, include_columns=list(types), null_values=[""]),
            )
        except pa.ArrowException:
            return None
        if read.num_rows != count:
            return None
        part: _Part = {LINE: np.arange(self.line, self.line + count, dtype=np.int32)}
        for name, column in self.columns.items():
            values = read[str(column.index)].combine_chunks()
            if name not in self.known:
                part[name] = floats(values)
                if np.isinf(part[name]).any():
                    return None
                continue
            try:
                part[name] = coded(values, partial(self.regular_codes, name))
            except _IrregularError:
                return None
        return part

    def tolerant(self, table: Table) -> _Part:
        headings = [column.label.lower() for column in table.columns]
        cells: dict[str, list[Any]] = {name: [] for name in (LINE, *self.columns)}
        for row in table.rows():
            repeated = row.cells[0].lower() == headings[0] and [cell.lower() for cell in row.cells] == headings
            comment = row.cells[0].startswith("#") and not is_error(row.cells[0])
            if repeated or comment or self.is_total(row):
                continue
            if any(row[column].startswith("#") and is_error(row[column]) for column in self.columns.values()):
                self.failed_lines.append(table.sheet.lines_before + row.index)
            cells[LINE].append(table.sheet.lines_before + row.index)
            for name, column in self.columns.items():
                cells[name].append(row[column] if name in self.known else table.number(row, column))
        return {
            name: self.codes(name, values)
            if name in self.known
            else np.array(values, np.int32 if name == LINE else float)
            for name, values in cells.items()
        }

    def is_total(self, row: Row) -> bool:
        """A product may be called Total, and then its row has other text too."""
        labelled = "product" not in self.table.columns[0].name and Row(0, row.cells[:1]).is_total
        return labelled or (sum(bool(row[self.columns[name]]) for name in self.known) <= 1 and row.is_total)

    def error_findings(self) -> list[Finding]:
        if not self.failed_lines:
            return []
        sheet = self.table.sheet
        message = f"{sheet.file}: a spreadsheet's error at {sheet.places(self.failed_lines)} was read as empty."
        return [warning("error-cells", f"{message} Mend the formula.")]
