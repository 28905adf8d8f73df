"""The numbers in each run's columns, without the rows that only pad or mark them."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from labkit.errors import InputError, quoted
from labkit.findings import Finding, note, plural, warning
from labkit.numbers import is_missing
from labkit.reading.account import expected, used
from labkit.reading.block import Block
from labkit.reading.cells import unit_of
from labkit.reading.columns import Column
from labkit.reading.dates import DateError, parse_dates, seconds_of
from labkit.reading.numeric import Numbers, read_numbers
from labkit.reading.tga.curve import RawCurve, cut_short
from labkit.reading.tga.signals import Signals, tag
from labkit.reading.times import past_midnight, read_clock, zone_of
from labkit.remedy import Remedy
from labkit.results import FloatArray
from labkit.tga.run import RunDetails

Positions = NDArray[np.intp] | list[int]

_MANY_EMPTY_ROWS = 1000
_CLOCK = re.compile(r"\d:\d\d|^\d{4}-\d\d-\d\d$")  # a workbook's midnight is a bare date
_LATEST_START_MIN = 60  # a first row later than this gives the time of day, not the time since the start
_FASTEST_C_PER_MIN = 60


@dataclass(frozen=True)
class Rows:
    table: Block
    signals: Signals
    values: FloatArray  # time, temperature, mass, and perhaps percent
    lines: NDArray[np.int64]  # each row's index in the grid
    text_lines: list[int]
    findings: list[Finding]

    def curve(self, positions: Positions, title: str, sample: str | None, naming: Sequence[Column] = ()) -> RawCurve:
        """Of some of these rows. `naming` are the columns that say which run each row belongs to."""
        table, lines, mass = self.table, self.lines[positions], self.signals.mass
        start, stop = (int(lines[0]), int(lines[-1]) + 1) if lines.size else (table.start, table.start)
        use = replace(used(table, *self.signals.columns, *naming), start=start, stop=stop)
        findings = list(self.findings)
        if amid := [line for line in self.text_lines if start < line < stop]:
            message = f"passed over {plural(len(amid), 'line')} of text, the first at {table.grid.place(amid[0])}."
            findings.append(note("text-in-data", message))
        # 'Mass (mg).1' is how pandas names the second of two columns, so its 1 names nothing.
        own_tag = "" if re.search(r"\.\d+$", mass.heading) else tag(mass)
        return RawCurve(
            signals=self.signals,
            values=self.values[positions],
            findings=findings,
            details=RunDetails(sample=sample or None),
            title=f"{title} {own_tag}".strip(),
            labelled=bool(naming),
            uses=[use, expected(table.grid, table.top, table.stop)],
        )


def read_rows(table: Block, runs: Sequence[Signals]) -> list[Rows]:
    """Of each run of a table, which is read once."""
    clocks = {run.time.index for run in runs if _is_a_clock(table, run.time)}
    runs = [_with_units(table, run, run.time.index in clocks) for run in runs]
    columns = {column.index: column for run in runs for column in run.columns if column.index not in clocks}
    whole = read_numbers(table, list(columns.values()))
    position = {index: at for at, index in enumerate(columns)}
    found = []
    for run in runs:
        values = whole.values[:, [position[column.index] for column in run.columns if column.index in position]]
        filled = ~np.isnan(values).all(axis=1) if len(runs) > 1 else slice(None)
        own = replace(whole, values=values[filled], rows=whole.rows[filled])
        findings = _table_findings(table, run, own, len(runs))
        if run.time.index in clocks:
            minutes = _clock_minutes(table, run.time, own, findings)
            own = replace(own, values=np.column_stack([minutes, own.values]))
            run = replace(run, time=replace(run.time, unit="min"))
        found.append(_measured(table, run, own, findings, beside_others=len(runs) > 1))
    return found


def _is_a_clock(table: Block, time: Column) -> bool:
    first = next((row[time] for row in table.sample[:10] if table.schema.is_value(row[time])), "")
    return _CLOCK.search(first) is not None


def _with_units(table: Block, run: Signals, on_a_clock: bool) -> Signals:
    """A heading with no unit takes that of its cells, such as 99.5% or 10.2 mg."""

    def completed(column: Column) -> Column:
        column = replace(column, heading=column.heading or f"number {column.index + 1}")
        try:
            return replace(column, unit=unit_of(table, column))
        except InputError as problem:
            remedy = Remedy(f"tga.columns.{column.quantity}_unit") if column.unit else None
            raise InputError(problem.file, problem.cause, problem.place, remedy) from None

    mass = completed(run.mass)
    percent = completed(run.percent) if run.percent and mass.unit != "%" else None
    return Signals(run.time if on_a_clock else completed(run.time), completed(run.temperature), mass, percent)


def _table_findings(table: Block, run: Signals, numbers: Numbers, runs: int) -> list[Finding]:
    findings = []
    if numbers.cut_short:
        findings.append(cut_short(f"in the middle of {table.grid.place(table.stop - 1)}"))
    # The empty rows at the foot count too, less the one that a file's last line break makes.
    following = next(table.grid.filled_rows(range(table.stop, table.grid.height)), table.grid.height - 1)
    empty = following - table.start - len(numbers.rows) - len(numbers.text_rows)
    if empty >= _MANY_EMPTY_ROWS and runs == 1:
        findings.append(note("empty-rows", f"passed over {empty:,} empty rows. Check that no data were deleted."))
    if run.doubt:
        what, lead = "the mass", "To confirm it,"
        if runs > 1:
            what = "the mass of a run of its own"
            lead = "If they are replicates, number the headings, as in 'Mass 2 (mg)'. To use it alone,"
        guess = f"on the guess that {quoted(run.doubt)} is only a name"
        message = f"column {quoted(run.mass.heading)} was read as {what}, {guess}."
        findings.append(warning("columns-assumed", message, Remedy("tga.columns.mass", str(run.mass.index + 1), lead)))
    return findings


def _measured(table: Block, signals: Signals, numbers: Numbers, findings: list[Finding], beside_others: bool) -> Rows:
    """Without padding and events. `beside_others` says that the table may outlast this run."""
    time, temperature, mass = numbers.values.T[:3]
    zeros = (time == 0) & (temperature == 0) & (mass == 0)
    # TA Instruments writes no headings above its rows, and marks an event with a negative time.
    kept = ~zeros & ~((table.top == table.start) & (time < 0))
    # Spreadsheets pad a shorter run with zeros, or with nothing.
    padding = (mass == 0) & ((time == 0) | (temperature == 0) | (beside_others and _falls_to_zero_at_once(mass)))
    if (measured := np.flatnonzero(~padding & ~(beside_others & np.isnan(mass)))).size:
        kept[measured[-1] + 1 :] = False
        zeros[measured[-1] + 1 :] = padding[measured[-1] + 1 :]
    if zeros.any():
        where = table.grid.places(numbers.rows[zeros].tolist())
        findings.append(note("zero-rows", f"passed over {plural(int(zeros.sum()), 'row')} of zeros, at {where}."))
    return Rows(table, signals, numbers.values[kept], numbers.rows[kept], numbers.text_rows, findings)


def _falls_to_zero_at_once(mass: FloatArray) -> bool:
    measured = mass[np.nan_to_num(mass) != 0]
    return bool(measured.size and measured[-1] > 0.05 * measured[0] > 0)


# Times written as 1:39:30, as the time of day, or with a date.


def _clock_minutes(table: Block, column: Column, numbers: Numbers, findings: list[Finding]) -> FloatArray:
    """They start from zero, unless the clock counts from the start of the run."""
    lines = numbers.rows.tolist()
    cells = [table.row(line)[column] for line in lines]
    first = next(filter(None, cells), "")
    if not first:
        return np.full(len(lines), np.nan)
    if not (first_clock := read_clock(first)):
        return _since_first_date(table, column, lines, cells)
    minutes: FloatArray = np.full(len(lines), np.nan)
    for at, cell in enumerate(cells):
        if clock := read_clock(cell):
            minutes[at] = clock.minutes
        elif not is_missing(cell):
            raise table.error(lines[at], f"{quoted(cell)} is not a time like those above it.", column)
    if first_clock.has_two_parts and not _is_hours_and_minutes(column, minutes, numbers.values[:, 0], findings):
        return minutes / 60
    timed = ~np.isnan(minutes)
    minutes[timed] = past_midnight(minutes[timed], least_fall_h=21.6)
    start = minutes[timed][0]
    return minutes - start if start > _LATEST_START_MIN else minutes


def _is_hours_and_minutes(column: Column, minutes: FloatArray, temperature: FloatArray, found: list[Finding]) -> bool:
    """05:30 may be h:mm or mm:ss. The heading tells, or else the heating rate."""
    if stated := re.search(r"\b(h+):m|\bm+(in)?:s", column.heading, re.IGNORECASE):
        return stated[1] is not None
    rise = np.nan_to_num(temperature - np.nanmin(temperature))
    halfway = int(np.argmax(rise >= min(rise.max(), 80) / 2))
    hours = bool(rise[halfway] > _FASTEST_C_PER_MIN * (minutes[halfway] - np.nanmin(minutes)) / 60)
    reading = "hours and minutes" if hours else "minutes and seconds"
    message = f"column {quoted(column.heading)} was read as {reading}. The EP depends on this."
    found.append(warning("unit-assumed", f"{message} Add (h:mm) or (mm:ss) to the heading."))
    return hours


def _since_first_date(table: Block, column: Column, lines: list[int], cells: list[str]) -> FloatArray:
    """Of the two orders of day and month, the right one keeps a run within the shorter time."""
    readings, problem = [], None
    for order in ("month-first", "day-first"):
        try:
            dates, _ = parse_dates(cells, table.grid.file, order)
        except DateError as wrong:
            problem = wrong
        else:
            readings.append(_elapsed(dates, cells))
    if problem and not readings:
        raise table.error(lines[cells.index(problem.text)], str(problem), column)
    return min(readings, key=lambda minutes: float(np.nanmax(np.abs(minutes))))


def _elapsed(dates: list[datetime.datetime | None], cells: list[str]) -> FloatArray:
    moments = [
        date and date + datetime.timedelta(seconds=seconds_of(cell)) - (zone_of(cell) or datetime.timedelta())
        for date, cell in zip(dates, cells, strict=True)
    ]
    first = next(filter(None, moments))
    return np.array([(moment - first).total_seconds() / 60 if moment else np.nan for moment in moments])
