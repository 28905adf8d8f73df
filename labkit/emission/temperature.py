"""Temperature after application: constant, a daily cycle, or an hourly file."""

import re
from dataclasses import dataclass

import numpy as np

from labkit import units
from labkit.errors import InputError, quoted
from labkit.files.account import account, used
from labkit.files.headings import Column, find
from labkit.files.source import InputFile
from labkit.files.table import Row, Table, describe_headings, find_table
from labkit.files.times import read_times, time_column
from labkit.findings import Finding
from labkit.numbers import parse_number
from labkit.provenance import FileRecord
from labkit.results import FloatArray

_NUMBER = r"([-−]?\d+(?:[.,]\d+)?)"
_STATED = re.compile(rf"{_NUMBER}(?:\s*°?[CFK])?(?:\s*(?:to|[-–]|\.\.)\s*{_NUMBER})?\s*°?\s*([CFK])?", re.IGNORECASE)
_OUTDOORS_C = (-50, 70)
TEMPERATURE_HEADINGS = ("temperature", "temp", "airtemperature", "airtemp", "t")


@dataclass(frozen=True, eq=False)
class Temperature:
    """Between `low_c` and `high_c` each day, unless a file gives it hour by hour."""

    low_c: float
    high_c: float
    warmest_after_h: float = 0.0
    hourly: tuple[FloatArray, FloatArray] | None = None
    file: FileRecord | None = None
    findings: tuple[Finding, ...] = ()  # of that file

    @property
    def constant(self) -> bool:
        return self.low_c == self.high_c

    def at(self, time_h: FloatArray) -> FloatArray:
        if self.hourly:
            return np.interp(time_h, *self.hourly)
        swing = (self.high_c - self.low_c) / 2
        return np.asarray(self.low_c + swing * (1 + np.cos(2 * np.pi * (time_h - self.warmest_after_h) / 24)))


def to_celsius(values: FloatArray, unit: str, where: str) -> FloatArray:
    celsius = units.celsius(values, unit)
    if not (_OUTDOORS_C[0] <= celsius.min() and celsius.max() <= _OUTDOORS_C[1]):
        raise InputError(
            where, f"{celsius.min():.0f} to {celsius.max():.0f} °C is no outdoor temperature. Check the unit."
        )
    return celsius


def stated_temperature(text: str, warmest_after_h: float) -> Temperature | None:
    """'25 C' or '15 to 32 C'. None for anything else, which is then a file's name."""
    match = _STATED.fullmatch(text.strip())
    if not match:
        return None
    unit = match[3] or next(iter(re.findall("[CFKcfk]", text)), "c")
    limits = to_celsius(
        np.array([parse_number(match[1]), parse_number(match[2] or match[1])]), unit.lower(), "temperature"
    )
    return Temperature(float(limits.min()), float(limits.max()), warmest_after_h)


def hourly_temperature(source: InputFile, hours: float) -> Temperature:
    """The first row is at the application. Rows are an hour apart, unless a column of hours or times says otherwise."""
    table = find_table(source, lambda columns: find(columns, *TEMPERATURE_HEADINGS) is not None)
    column = find(table.columns, *TEMPERATURE_HEADINGS) if table else None
    if not table or not column:
        raise InputError(source.name, f"needs columns 'hour' and 'temperature (C)'. {describe_headings(source)}")
    if column.unit not in ("c", "f", "k"):
        raise InputError(source.name, "the heading needs a unit: (C), (F) or (K).", f"column {quoted(column.label)}")
    rows = list(table.rows())
    time_h, clocks, findings = _hours_after_first(table, rows)
    values = np.array([table.number(row, column) for row in rows], float)
    if (wrong := np.isnan(values) | ~(np.diff(time_h, prepend=-1) > 0)).any():
        cause = "needs a temperature, and a later hour than the row above. Count on past 24."
        raise table.error(rows[wrong.argmax()].index, cause)
    if not rows or time_h[-1] + 1 < hours:
        raise InputError(source.name, f"covers {time_h.max(initial=-1) + 1:g} h, and the simulation lasts {hours:g} h.")
    celsius = to_celsius(values, column.unit, source.name)
    record, unused = account(source, used(table, column, *clocks))
    return Temperature(
        low_c=float(celsius.min()),
        high_c=float(celsius.max()),
        hourly=(time_h, celsius),
        file=record,
        findings=(*findings, *unused),
    )


def _hours_after_first(table: Table, rows: list[Row]) -> tuple[FloatArray, list[Column], list[Finding]]:
    """Each row's hour, the columns that tell it, and any doubts."""
    counted = find(table.columns, "hour", "hours", "elapsed") or next((c for c in table.columns if c.unit == "h"), None)
    if rows and counted and ":" not in rows[0][counted]:
        hours = np.array([table.number(row, counted) for row in rows], float)
        return hours - hours[0], [counted], []
    clock = time_column(table.columns)
    if not rows or not clock or (clock.name == "date" and ":" not in rows[-1][clock]):
        return np.arange(len(rows), dtype=float), [], []
    times = read_times(table, rows, clock)
    past_midnight = np.diff(times.hours, prepend=times.hours[0]) < -12
    hours = times.hours + 24 * np.cumsum(past_midnight)
    return hours - hours[0], times.columns, times.findings
