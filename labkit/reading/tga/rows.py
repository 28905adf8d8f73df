"""The rows of each run's columns, without what only pads or marks them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from labkit import units
from labkit.errors import quoted
from labkit.files.headings import Column
from labkit.files.numeric import NumberBlock, read_numbers
from labkit.files.table import Table
from labkit.findings import Finding, note, plural, warning
from labkit.reading.tga.curve import cut_short
from labkit.reading.tga.signals import Signals
from labkit.reading.tga.vocabulary import UNITS, Role
from labkit.remedy import Remedy
from labkit.results import FloatArray

_MANY_EMPTY_ROWS = 1000
_CLOCK = re.compile(r"\d:\d\d|^\d{4}-\d\d-\d\d$")  # a workbook's midnight is a bare date
_AFTER_NUMBER = re.compile(r".*\d\s*([^\d\s.,][^\d]*)")


@dataclass(frozen=True)
class Rows:
    signals: Signals
    values: FloatArray  # time, temperature, mass, and perhaps percent
    lines: NDArray[np.int64]
    text_lines: list[int]
    findings: list[Finding]


def read_rows(table: Table, runs: Sequence[Signals], *, markers: bool = False) -> list[Rows]:
    """Of each run of a table, which is read once. With `markers`, rows with a negative time are events."""
    runs = [_with_units_of_cells(table, run) for run in runs]
    clocks = {run.time.index for run in runs if _CLOCK.search(_first_value(table, run.time))}
    columns = {column.index: column for run in runs for column in run.columns if column.index not in clocks}
    whole = read_numbers(table, list(columns.values()))
    position = {index: at for at, index in enumerate(columns)}
    found = []
    for run in runs:
        values = whole.values[:, [position[column.index] for column in run.columns if column.index in position]]
        filled = ~np.isnan(values).all(axis=1) if len(runs) > 1 else slice(None)
        block = replace(whole, values=values[filled], lines=whole.lines[filled])
        findings: list[Finding] = []
        if run.time.index in clocks:
            run, block, findings = _with_clock(table, run, block)
        found.append(_measured(table, run, block, findings, markers, beside_others=len(runs) > 1))
    return found


def _measured(
    table: Table, signals: Signals, block: NumberBlock, findings: list[Finding], markers: bool, beside_others: bool
) -> Rows:
    """Without padding and events. `beside_others` says that the table may outlast this run."""
    time, temperature, mass = block.values.T[:3]
    zeros = (time == 0) & (temperature == 0) & (mass == 0)
    kept = ~zeros & ~(markers & (time < 0))
    # Spreadsheets pad a shorter run with zeros, or with nothing.
    padding = (mass == 0) & ((time == 0) | (temperature == 0) | (beside_others and _falls_to_zero_at_once(mass)))
    if (measured := np.flatnonzero(~padding & ~(beside_others & np.isnan(mass)))).size:
        kept[measured[-1] + 1 :] = False
        zeros[measured[-1] + 1 :] = padding[measured[-1] + 1 :]
    if zeros.any():
        where = table.sheet.places(block.lines[zeros].tolist())
        findings.append(note("zero-rows", f"passed over {plural(int(zeros.sum()), 'row')} of zeros, at {where}."))
    findings += _table_findings(table, signals, block, beside_others)
    if kept.all():
        return Rows(signals, block.values, block.lines, block.text_lines, findings)
    return Rows(signals, block.values[kept], block.lines[kept], block.text_lines, findings)


def _first_value(table: Table, column: Column) -> str:
    cells = table.cells_under(column, range(table.start, min(table.start + 10, table.stop)))
    return next((cell for cell in cells if re.match(r"[-+.,]?\d", cell)), "")


def _with_units_of_cells(table: Table, signals: Signals) -> Signals:
    """A heading with no unit takes that of its cells, such as 99.5% or 10.2 mg."""

    def completed(column: Column, role: Role) -> Column:
        beside = None if column.unit else _AFTER_NUMBER.fullmatch(_first_value(table, column)[:40])
        unit = units.canonical(beside[1]) if beside else ""
        return replace(column, unit=unit) if unit in UNITS[role] else column

    mass = completed(signals.mass, "mass")
    return replace(
        signals,
        time=completed(signals.time, "time"),
        temperature=completed(signals.temperature, "temperature"),
        mass=mass,
        percent=completed(signals.percent, "mass") if signals.percent and mass.unit != "%" else None,
    )


def _with_clock(table: Table, signals: Signals, block: NumberBlock) -> tuple[Signals, NumberBlock, list[Finding]]:
    from labkit.reading.tga.clock import clock_minutes

    if not block.lines.size:
        return signals, replace(block, values=np.empty((0, len(signals.columns)))), []
    minutes, findings = clock_minutes(table, signals.time, block.lines, block.values[:, 0])
    in_minutes = replace(signals, time=replace(signals.time, unit="min"))
    return in_minutes, replace(block, values=np.column_stack([minutes, block.values])), findings


def _falls_to_zero_at_once(mass: FloatArray) -> bool:
    measured = mass[np.nan_to_num(mass) != 0]
    return bool(measured.size and measured[-1] > 0.05 * measured[0] > 0)


def _table_findings(table: Table, signals: Signals, block: NumberBlock, beside_others: bool) -> list[Finding]:
    findings = []
    if block.cut_short:
        findings.append(cut_short(f"in the middle of {table.sheet.place(table.stop - 1)}"))
    empty = table.stop - table.start - len(block.lines) - len(block.text_lines)
    if empty >= _MANY_EMPTY_ROWS and not beside_others:
        findings.append(note("empty-rows", f"passed over {empty - 1:,} empty rows. Check that no data were deleted."))
    if signals.doubtful:
        remedy = Remedy("tga.columns.mass", str(signals.mass.index + 1), "To confirm it,")
        findings.append(
            warning("columns-assumed", f"column {quoted(signals.mass.label)} was read as the mass.", remedy)
        )
    return findings
