"""A table's column of times, as hours: counted, on a clock or with dates, and in one time zone."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from labkit import units
from labkit.files.headings import Column, find
from labkit.files.table import Row, Table
from labkit.findings import Finding
from labkit.numbers import looks_numeric, parse_number
from labkit.reading.dates import DateError, parse_dates, without_zone, zone_of, zone_offset
from labkit.results import FloatArray

HOUR = datetime.timedelta(hours=1)
_HEADINGS = ("datetime", "timestamp", "time", "hour", "hours", "date")
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::\d\d)? ?([AP]M)?", re.IGNORECASE)
_ZONE_IN_HEADING = re.compile(
    r"(?<![a-z])((?:UTC|GMT)(?: ?[-+−]\d\d?(?::?\d\d)?)?|[PME][SD]T|Z)(?![a-z])", re.IGNORECASE
)
_FIRST_SERIAL_DATE = 20_000  # as Excel counts days


@dataclass(frozen=True, eq=False)
class Times:
    hours: FloatArray  # from midnight before the first row, or as the table counts; NaN where a row has none
    midnight: datetime.datetime | None
    zone: datetime.timedelta | None  # the first that is stated; rows in another zone are converted to it
    columns: list[Column]
    findings: list[Finding]


def time_column(columns: Sequence[Column]) -> Column | None:
    """Also under a heading that names its zone, such as time_utc."""
    zoned = (c for name in _HEADINGS for c in columns if c.name.startswith(name) and _zone_in_heading(c) is not None)
    found = find(columns, *_HEADINGS[:-1])
    return found or next(zoned, None) or find(columns, "date")


def clock_hours(text: str) -> float | None:
    """'05:30' or '5.5'. None for anything else, such as a date. Raises ValueError."""
    if clock := _CLOCK.fullmatch(without_zone(text)):
        hour = int(clock[1]) % 12 + 12 * (clock[3].upper() == "PM") if clock[3] else int(clock[1])
        return hour + int(clock[2]) / 60
    return parse_number(text) if looks_numeric(text) and len(re.findall("[.,]", text)) < 2 else None


def zone_name(zone: datetime.timedelta) -> str:
    return datetime.timezone(zone).tzname(None)


def read_times(table: Table, rows: Sequence[Row], column: Column) -> Times:
    day = find(table.columns, "date")
    clocks = [_hours_in(table, row, column) for row in rows]
    hours, midnight, findings = np.array(clocks, float), None, list[Finding]()
    if day or None in clocks or min(filter(None, clocks), default=0) > _FIRST_SERIAL_DATE:
        dates, findings = _dates(table, rows, day or column)
        midnight = dates[0] and dates[0].replace(hour=0, minute=0)
        since = np.array([(date - midnight) / HOUR if date and midnight else None for date in dates], float)
        hours = since if day in (None, column) else since + hours
    zones = _zones(table, rows, column)
    if zones:
        hours -= [(zone - zones[0]) / HOUR for zone in zones]
    return Times(hours, midnight, zones[0] if zones else None, [column, day or column], findings)


def _hours_in(table: Table, row: Row, column: Column) -> float | None:
    try:
        hours = clock_hours(row[column])
    except ValueError as problem:
        raise table.error(row.index, f"{problem}.", column) from None
    if hours is None or ":" in row[column] or not column.unit or _zone_in_heading(column) is not None:
        return hours
    if column.unit not in units.MINUTES:
        raise table.error(row.index, "times must be in hours, minutes, clock times or dates.", column)
    return hours * (units.MINUTES[column.unit] / 60)


def _dates(table: Table, rows: Sequence[Row], column: Column) -> tuple[list[datetime.datetime | None], list[Finding]]:
    texts = [row[column] for row in rows]
    try:
        return parse_dates(texts, table.sheet.file, choosable=False)
    except DateError as problem:
        raise table.error(rows[texts.index(problem.text)].index, str(problem), column) from None


def _zone_in_heading(column: Column) -> datetime.timedelta | None:
    stated = _ZONE_IN_HEADING.search(column.label)
    return zone_offset(stated[1]) if stated else None


def _zones(table: Table, rows: Sequence[Row], column: Column) -> list[datetime.timedelta]:
    """Each row's, or none at all."""
    general = _zone_in_heading(column)
    stated = [zone_of(row[column]) for row in rows]
    zones = [general if zone is None else zone for zone in stated]
    known = [zone for zone in zones if zone is not None]
    if known and len(known) < len(zones):
        raise table.error(rows[zones.index(None)].index, "has no time zone, and other rows have. Add it.", column)
    return known
