"""A field scenario's weather table. Each row holds until the next."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from labkit import input_limits
from labkit.emission.temperature import TEMPERATURE_HEADINGS, to_celsius
from labkit.errors import InputError, quoted
from labkit.estimates.field.plume import CLASSES
from labkit.files.account import account, used
from labkit.files.headings import Column, find, key
from labkit.files.source import InputFile
from labkit.files.table import Row, Table, describe_headings, find_table
from labkit.files.times import HOUR, clock_hours, read_times, time_column, zone_name
from labkit.findings import Finding, note, warning
from labkit.provenance import FileRecord
from labkit.reading.dates import parse_date, zone_of
from labkit.results import FloatArray

_SPEEDS = {"ms": 1, "ms1": 1, "kmh": 1 / 3.6, "kph": 1 / 3.6, "mph": 0.44704, "kn": 1852 / 3600, "knots": 1852 / 3600}
_COMPASS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]


@dataclass(frozen=True, eq=False)
class Weather:
    edges_h: FloatArray  # one more than there are rows; hours from midnight before the first, or as the table counts
    temperature_c: FloatArray
    speed_m_s: FloatArray
    from_degrees: FloatArray  # NaN in a calm
    stability: list[str]
    midnight: datetime.datetime | None
    zone: datetime.timedelta | None
    record: FileRecord
    findings: list[Finding]

    def hour_of(self, text: str) -> float:
        """A spray time on the table's scale, and in its zone if both state one. Raises ValueError."""
        zone = zone_of(text)
        ahead = 0.0 if zone is None or self.zone is None else (zone - self.zone) / HOUR
        if (hour := clock_hours(text)) is not None:
            return hour - ahead
        if not self.midnight or not re.match(r"\d{4}-", text):
            like = '"2026-07-21 05:30" or "05:30"' if self.midnight else '"05:30" or 5.5; the weather has no dates'
            raise ValueError(f"{quoted(text)} must be written like {like}.")
        return ((parse_date(text, False) or self.midnight) - self.midnight) / HOUR - ahead

    def zone_findings(self, sprayed: Sequence[str]) -> Iterator[Finding]:
        """Whether the spray times and the weather are known to be on one clock."""
        zones = [zone_of(text) for text in sprayed]
        stated = [text for text, zone in zip(sprayed, zones, strict=True) if zone is not None]
        if self.zone is None and stated:
            message = f"The spray time {quoted(stated[0])} has a time zone and the weather has none, so each time was "
            yield warning("time-zone-assumed", f"{message}read as its clock shows it. Add the zone to the weather.")
        elif self.zone is not None and None in zones:
            message = f"The weather is in {zone_name(self.zone)}, and so the spray time "
            message += f"{quoted(sprayed[zones.index(None)])} was taken to be. If it is local time, add its zone, "
            yield warning("time-zone-assumed", f'{message}as in "2026-07-21 05:30-07:00".')
        elif self.zone is not None:
            yield note("time-zone", f"All times are shown in {zone_name(self.zone)}, the weather's time zone.")

    def label(self, hour: float) -> str:
        if self.midnight:
            return f"{self.midnight + datetime.timedelta(minutes=round(60 * hour)):%Y-%m-%d %H:%M}"
        return f"{round(60 * hour) // 60:02}:{round(60 * hour) % 60:02}"


def _columns(columns: list[Column]) -> list[Column | None]:
    def starting(*names: str) -> Column | None:
        return next((column for column in columns if key(column.label).startswith(names)), None)

    return [
        time_column(columns),
        find(columns, *TEMPERATURE_HEADINGS),
        starting("windspeed", "speed"),
        starting("winddir", "windfrom", "direction"),
        starting("stability", "pasquill"),
    ]


def read_weather(source: InputFile, calm_m_s: float) -> Weather:
    table = find_table(source, lambda columns: all(_columns(columns)))
    if not table:
        needs = "needs columns time, temperature (C), wind speed (m/s), wind direction and stability."
        raise InputError(source.name, f"{needs} {describe_headings(source)}")
    time, temperature, speed, direction, stability = filter(None, _columns(table.columns))
    per_unit = _SPEEDS.get(re.sub("^(wind)?speed(in)?", "", key(speed.label)).replace("per", ""))
    for column, known, units in (
        (temperature, temperature.unit in ("c", "f", "k"), "(C), (F) or (K)"),
        (speed, per_unit, "(m/s), (km/h), (mph) or (kn)"),
    ):
        if not known:
            raise InputError(source.name, f"the heading needs a unit: {units}.", f"column {quoted(column.label)}")
    rows = list(table.rows())
    if not 2 <= len(rows) <= input_limits.WEATHER_ROWS:
        raise InputError(source.name, f"needs from 2 to {input_limits.WEATHER_ROWS:,} rows, and has {len(rows):,}.")
    times = read_times(table, rows, time)
    hours = times.hours
    if (wrong := ~(np.diff(hours, prepend=-1) > 0) | (hours > 1e6)).any():
        cause = "needs a later time than the row above. Add dates, or count on past 24."
        raise table.error(rows[wrong.argmax()].index, cause, time)
    record, findings = account(source, used(table, *times.columns, temperature, speed, direction, stability))
    findings += times.findings
    speeds = np.array([_required(table, row, speed) for row in rows]) * (per_unit or 1)
    if (wrong := (speeds < 0) | (speeds > 60)).any():
        raise table.error(rows[wrong.argmax()].index, "is no wind speed. Fill in codes for missing values.", speed)
    winds = [
        _wind(table, row, direction, stability) if s >= calm_m_s else (np.nan, "")
        for row, s in zip(rows, speeds, strict=True)
    ]
    celsius = to_celsius(np.array([_required(table, row, temperature) for row in rows]), temperature.unit, source.name)
    steps = np.diff(hours)
    if steps.max() > max(3 * np.median(steps), 3):
        message = f"{source.name}: the weather of {table.sheet.place(rows[steps.argmax()].index)} is held for "
        findings.append(warning("weather-gap", f"{message}{steps.max():g} h, until the next row."))
    return Weather(
        edges_h=np.append(hours, hours[-1] + steps[-1]),
        temperature_c=celsius,
        speed_m_s=speeds,
        from_degrees=np.array([degrees for degrees, _ in winds]),
        stability=[letter for _, letter in winds],
        midnight=times.midnight,
        zone=times.zone,
        record=record,
        findings=findings,
    )


def _required(table: Table, row: Row, column: Column) -> float:
    if (value := table.number(row, column)) is None:
        raise table.error(row.index, "is empty.", column)
    return value


def _wind(table: Table, row: Row, direction: Column, stability: Column) -> tuple[float, str]:
    point, letter = row[direction].upper(), row[stability].upper()
    degrees = 22.5 * _COMPASS.index(point) if point in _COMPASS else _required(table, row, direction)
    if not 0 <= degrees <= 360:
        raise table.error(row.index, "must be where the wind comes from, 0 to 360 degrees from north.", direction)
    if letter not in CLASSES:
        raise table.error(row.index, f"{quoted(row[stability])} is not a Pasquill class, A to F.", stability)
    return degrees, letter
