"""Times written as 1:39:30, as the time of day, or with a date."""

import datetime
import re

import numpy as np
from numpy.typing import NDArray

from labkit.errors import quoted
from labkit.files.headings import Column
from labkit.files.table import Table
from labkit.findings import Finding, warning
from labkit.numbers import is_missing
from labkit.reading.dates import DateError, parse_dates, seconds_of, zone_of
from labkit.results import FloatArray

_DURATION = re.compile(r"(\d{1,4}):([0-5]?\d)(?::([0-5]?\d))?(?:[.,](\d+))? ?([AP]M)?", re.IGNORECASE)
_DAY_MIN = 1440
_LATEST_START_MIN = 60  # a first row later than this gives the time of day, not the time since the start
_FASTEST_C_PER_MIN = 60


def clock_minutes(
    table: Table, column: Column, lines: NDArray[np.int64], temperature: FloatArray
) -> tuple[FloatArray, list[Finding]]:
    """The minutes at these lines. They start from zero, unless the clock counts from the start of the run."""
    cells = table.cells_under(column, lines.tolist())
    first = next((cell for cell in cells if cell), "")
    if not (match := _DURATION.fullmatch(first)):
        return _since_first_date(table, column, lines, cells), []
    minutes = np.array([_minutes(table, column, line, cell) for line, cell in zip(lines.tolist(), cells, strict=True)])
    findings: list[Finding] = []
    if match[3] is None and not match[5] and not _is_hours_and_minutes(column, minutes, temperature, findings):
        return minutes / 60, findings
    timed = ~np.isnan(minutes)
    past_midnight = np.diff(minutes[timed], prepend=minutes[timed][0]) < -_DAY_MIN * 0.9
    minutes[timed] += _DAY_MIN * np.cumsum(past_midnight)
    start = minutes[timed][0]
    return (minutes - start if start > _LATEST_START_MIN else minutes), findings


def _minutes(table: Table, column: Column, line: int, cell: str) -> float:
    """With two parts read as hours and minutes."""
    if is_missing(cell):
        return np.nan
    match = _DURATION.fullmatch(cell)
    if not match:
        raise table.error(line, f"{quoted(cell)} is not a time like those above it.", column)
    hours = int(match[1]) % 12 + 12 * (match[5].upper() == "PM") if match[5] else int(match[1])
    fraction = float(f"0.{match[4] or 0}")
    if match[3] is None:
        return 60 * hours + int(match[2]) + fraction
    return 60 * hours + int(match[2]) + (int(match[3]) + fraction) / 60


def _is_hours_and_minutes(column: Column, minutes: FloatArray, temperature: FloatArray, found: list[Finding]) -> bool:
    """05:30 may be h:mm or mm:ss. The heading tells, or else the heating rate."""
    if stated := re.search(r"\b(h+):m|\bm+(in)?:s", column.label, re.IGNORECASE):
        return stated[1] is not None
    rise = np.nan_to_num(temperature - np.nanmin(temperature))
    halfway = int(np.argmax(rise >= min(rise.max(), 80) / 2))
    hours = bool(rise[halfway] > _FASTEST_C_PER_MIN * (minutes[halfway] - np.nanmin(minutes)) / 60)
    reading = "hours and minutes" if hours else "minutes and seconds"
    message = f"column {quoted(column.label)} was read as {reading}. The EP depends on this: "
    found.append(warning("unit-assumed", f"{message}add (h:mm) or (mm:ss) to the heading."))
    return hours


def _since_first_date(table: Table, column: Column, lines: NDArray[np.int64], cells: list[str]) -> FloatArray:
    """Of the two orders of day and month, the right one keeps a run within the shorter time."""
    readings, problem = [], None
    for order in ("month-first", "day-first"):
        try:
            dates, _ = parse_dates(cells, table.sheet.file, order)
        except DateError as wrong:
            problem = wrong
        else:
            readings.append(_elapsed(dates, cells))
    if problem and not readings:
        raise table.error(int(lines[cells.index(problem.text)]), str(problem), column)
    return min(readings, key=lambda minutes: float(np.nanmax(np.abs(minutes))))


def _elapsed(dates: list[datetime.datetime | None], cells: list[str]) -> FloatArray:
    moments = [
        date and date + datetime.timedelta(seconds=seconds_of(cell)) - (zone_of(cell) or datetime.timedelta())
        for date, cell in zip(dates, cells, strict=True)
    ]
    first = next(filter(None, moments))
    return np.array([(moment - first).total_seconds() / 60 if moment else np.nan for moment in moments])
