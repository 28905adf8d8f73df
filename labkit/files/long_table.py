"""Tables of millions of rows, read part by part into arrays."""

import hashlib
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

import numpy as np

from labkit.errors import InputError, quoted
from labkit.files.account import account
from labkit.files.headings import Column, find
from labkit.files.long_parts import LINE, PartReader
from labkit.files.long_parts import Codes as Codes
from labkit.files.parts import PART_BYTES, below, head, read_parts
from labkit.files.sheet import Sheet
from labkit.files.source import InputFile, open_input, split_pick
from labkit.files.table import describe_headings, find_table
from labkit.files.usage import described_columns, used
from labkit.files.workbook import is_workbook
from labkit.findings import Finding
from labkit.provenance import FileRecord
from labkit.remedy import Remedy
from labkit.results import FloatArray

_HANDMADE_COLUMNS = 12


class OtherTableError(InputError):
    """The file is not the kind of table asked for."""


@dataclass(frozen=True)
class Layout:
    what: str  # completes "is not ..."
    numbers: Mapping[str, tuple[str, ...]]  # each field's headings
    texts: Mapping[str, tuple[str, ...]]
    accept: Callable[[Collection[str]], bool]  # given the fields found

    def found(self, columns: list[Column]) -> dict[str, Column]:
        fields = {**self.numbers, **self.texts}
        return {name: column for name, headings in fields.items() if (column := find(columns, *headings))}


@dataclass(frozen=True, eq=False)
class LongTable:
    record: FileRecord
    sheet: Sheet
    columns: dict[str, Column]
    lines: Codes
    numbers: dict[str, FloatArray]  # NaN where empty
    codes: dict[str, Codes]  # positions in labels
    labels: dict[str, list[str]]
    synthetic: bool
    findings: tuple[Finding, ...] = ()  # what was left unused, or read as empty

    def error(self, row: int, cause: str, field: str = "", remedy: Remedy | None = None) -> InputError:
        column = f", column {quoted(self.columns[field].label)}" if field else ""
        return InputError(self.record.file, cause, self.sheet.place(int(self.lines[row])) + column, remedy)

    def label_error(self, field: str, label: str, cause: str, remedy: Remedy | None = None) -> InputError:
        return self.error(int(np.argmax(self.codes[field] == self.labels[field].index(label))), cause, field, remedy)


def read_long_table(
    path: Path, layout: Layout, advance: Callable[[int], None] = lambda size: None, *, name: str | None = None
) -> LongTable:
    """`advance` is told of each stretch of bytes read. `name` is what messages and reports call the file."""
    file, pick = split_pick(path)
    name = name or file
    digest = hashlib.sha256()

    def seen(data: bytes) -> None:
        digest.update(data)
        advance(len(data))

    parts = read_parts(Path(file), seen)
    first = next(parts, b"")
    whole = is_workbook(first) or not first
    source = open_input(path, name) if whole else InputFile(name, head(first), Path(file), pick)
    table = find_table(source, lambda columns: layout.accept(layout.found(columns)))
    if not table:
        raise OtherTableError(name, f"is not {layout.what}. {describe_headings(source)}")
    is_long = Path(file).stat().st_size > PART_BYTES  # short files are read side by side instead
    reader = PartReader(table, layout.found(table.columns), layout.texts, threads=is_long)
    if whole:
        reader.read_sheet()
        advance(max(len(source.data) - PART_BYTES, 0))
    else:
        for part in filter(None, chain([below(first, table.start)], map(memoryview, parts))):
            reader.read(part)
    # A use report has dozens of columns that are not needed, so in a text file only the rows are accounted for.
    use = used(table, *reader.columns.values(), vendor=not whole or len(table.columns) > _HANDMADE_COLUMNS)
    record, findings = account(source, use)
    if not whole:
        rows = table.sheet.places(range(table.start, max(reader.line, table.start + 1)))
        record = replace(record, sha256=digest.hexdigest(), used=rows + described_columns(use))
        findings = reader.error_findings()
    return _result(reader, record, source.synthetic, findings)


def _result(reader: PartReader, record: FileRecord, synthetic: bool, findings: list[Finding]) -> LongTable:
    if not reader.rows:
        reader.add(reader.tolerant(replace(reader.table, stop=reader.table.start)))
    whole = reader.arrays.take()
    filled = np.zeros(reader.rows, bool)
    for name in reader.columns:
        filled |= whole[name] != 0 if name in reader.known else ~np.isnan(whole[name])
    for name in () if filled.all() else whole:
        whole[name] = whole[name][filled]
    lines, codes = whole.pop(LINE), {name: whole.pop(name) for name in reader.known}
    labels = {name: known.labels for name, known in reader.known.items()}
    return LongTable(
        record=record,
        sheet=replace(reader.table.sheet, lines=[]),
        columns=reader.columns,
        lines=lines,
        numbers=whole,
        codes=codes,
        labels=labels,
        synthetic=synthetic,
        findings=tuple(findings),
    )
