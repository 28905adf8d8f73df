"""Tables that run through time: the temperature for a simulation, and the weather over a field."""

from collections.abc import Sequence

import numpy as np

from labkit import input_limits
from labkit.emission.temperature import Temperature, check_outdoors
from labkit.errors import InputError, quoted
from labkit.estimates.field.plume import CLASSES
from labkit.estimates.field.weather import Weather
from labkit.files.source import InputFile
from labkit.findings import warning
from labkit.reading.account import account, used
from labkit.reading.block import Block, Row
from labkit.reading.cells import number
from labkit.reading.dates import is_date
from labkit.reading.refusal import refusal, required_table
from labkit.reading.schema import load_schema
from labkit.reading.time_columns import Times, read_times
from labkit.results import FloatArray

_FASTEST_WIND_M_S = 60


def read_temperature(source: InputFile, hours: float) -> Temperature:
    """The first row is at the application, and the table must last for `hours`."""
    block = required_table(source, load_schema("temperature", is_date))
    rows = block.rows()
    if not rows:
        raise InputError(source.name, f"covers 0 h, and the simulation lasts {hours:g} h.")
    times = read_times(block, rows, from_first_row=True) or _an_hour_apart(source, rows)
    time_h = times.hours - times.hours[0]
    celsius = _celsius(block, rows)
    if time_h[-1] + 1 < hours:
        raise InputError(source.name, f"covers {time_h[-1] + 1:g} h, and the simulation lasts {hours:g} h.")
    record, unused = account(source, used(block, block.column("temperature"), *times.columns))
    return Temperature(
        low_c=float(celsius.min()),
        high_c=float(celsius.max()),
        hourly=(time_h, celsius),
        file=record,
        findings=(*times.findings, *unused),
    )


def _an_hour_apart(source: InputFile, rows: Sequence[Row]) -> Times:
    message = f"{source.name}: no column gives each row's time, so the rows were taken to be an hour apart."
    guess = warning("hours-assumed", f"{message} Add a column 'hour' to settle it.")
    return Times(np.arange(len(rows), dtype=float), [], findings=[guess])


def read_weather(source: InputFile, calm_m_s: float) -> Weather:
    """Below `calm_m_s`, a row needs no direction and no stability."""
    block = required_table(source, load_schema("weather", is_date))
    rows = block.rows()
    if not 2 <= len(rows) <= input_limits.WEATHER_ROWS:
        raise InputError(source.name, f"needs from 2 to {input_limits.WEATHER_ROWS:,} rows, and has {len(rows):,}.")
    times = read_times(block, rows)
    if times is None:
        raise refusal(source, block.schema)
    columns = [block.column(name) for (name,) in block.schema.needs]
    speeds, degrees, classes = zip(*(_wind(block, row, calm_m_s) for row in rows), strict=True)
    record, findings = account(source, used(block, *times.columns, *columns))
    findings += times.findings
    steps = np.diff(times.hours)
    if steps.max() > max(3 * np.median(steps), 3):
        message = f"{source.name}: the weather of {block.grid.place(rows[steps.argmax()].index)} was used for "
        findings.append(warning("weather-gap", f"{message}{steps.max():g} h, until the next row. Fill in the gap."))
    return Weather(
        edges_h=np.append(times.hours, times.hours[-1] + steps[-1]),
        temperature_c=_celsius(block, rows),
        speed_m_s=np.array(speeds),
        from_degrees=np.array(degrees),
        stability=list(classes),
        midnight=times.midnight,
        zone=times.zone,
        record=record,
        findings=findings,
    )


def _required(block: Block, row: Row, quantity: str) -> float:
    if (value := number(block, row, block.column(quantity))) is None:
        raise block.error(row.index, "is empty.", block.column(quantity))
    return value


def _celsius(block: Block, rows: Sequence[Row]) -> FloatArray:
    celsius = np.array([_required(block, row, "temperature") for row in rows])
    check_outdoors(celsius.min(), celsius.max(), block.grid.file)
    return celsius


def _wind(block: Block, row: Row, calm_m_s: float) -> tuple[float, float, str]:
    """Its speed, where it comes from, and its stability class."""
    speed, direction, stability = map(block.column, ("wind_speed", "wind_direction", "stability"))
    m_s = _required(block, row, "wind_speed")
    if not 0 <= m_s <= _FASTEST_WIND_M_S:
        raise block.error(row.index, "is no wind speed. If it marks a missing value, put in a real one.", speed)
    if m_s < calm_m_s:
        return m_s, np.nan, ""
    compass, point = list(block.schema.data["compass"]), row[direction].upper()
    degrees = 22.5 * compass.index(point) if point in compass else _required(block, row, "wind_direction")
    if not 0 <= degrees <= 360:
        raise block.error(row.index, "must be where the wind comes from, 0 to 360 degrees from north.", direction)
    if row[stability].upper() not in CLASSES:
        raise block.error(row.index, f"{quoted(row[stability])} is not a Pasquill class, A to F.", stability)
    return m_s, degrees, row[stability].upper()
