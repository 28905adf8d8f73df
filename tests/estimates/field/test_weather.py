"""The headings, units and times of a weather table."""

import re

import pytest

import labkit
from labkit import InputError
from labkit.files.source import InputFile
from labkit.reading.weather import read_weather
from tests.reading.meddling import silent_changes
from tests.support import FIXTURES

CASES = FIXTURES / "cases" / "units"


def read(text):
    return read_weather(InputFile("w.csv", text.encode()), 0.5)


def table(speed="wind speed (m/s)", direction="wind direction"):
    return read(f"time,temperature (C),{speed},{direction},stability class\n0,20,18,W,D\n1,20,18,90,D\n")


@pytest.mark.parametrize("zeros", [True, False])
def test_hours_without_a_colon(write, zeros):
    weather = (CASES / "field-hhmm-weather.csv").read_text()
    write("field-hhmm-weather.csv", weather if zeros else re.sub(r",0+(\d)", r",\1", weather))
    result = labkit.estimate_field(write("field.toml", (CASES / "field-hhmm.toml").read_text()))
    assert (result.hours, result.emitted_kg["ap42"]) == pytest.approx((8, 0.004775), rel=1e-3)


def test_a_spray_time_needs_its_colon(write):
    write("field-hhmm-weather.csv", (CASES / "field-hhmm-weather.csv").read_text())
    scenario = (CASES / "field-hhmm.toml").read_text()
    with pytest.raises(InputError, match="05:30"):
        labkit.estimate_field(write("field.toml", scenario.replace("2026-07-21 05:00", "0005")))
    assert labkit.estimate_field(write("field.toml", scenario.replace("2026-07-21 05:00", "05:30"))).hours == 7.5


@pytest.mark.parametrize(
    ("heading", "m_s"),
    [
        *((heading, 18) for heading in ("wind_speed_m_s", "WindSpeed (m s-1)", "wind speed in m per s", "speed_ms")),
        *((heading, 5) for heading in ("Wind speed (km/h)", "wind_speed_kmh", "Wind speed [kph]")),
        ("Wind Speed (mph)", 18 * 1609.344 / 3600),
        ("wind speed (knots)", 18 * 1852 / 3600),
    ],
)
def test_speeds(heading, m_s):
    assert table(speed=heading).speed_m_s.tolist() == pytest.approx([m_s, m_s])


@pytest.mark.parametrize(
    "heading",
    [
        "Wind Dir (0-360)",
        "wind direction (°)",
        "wind_from_deg",
        "Direction (degrees from north)",
        "wind direction (from)",
    ],
)
def test_directions(heading):
    assert table(direction=heading).from_degrees.tolist() == [270, 90]


@pytest.mark.parametrize("heading", ["wind direction (rad)", "wind direction (towards)", "wind direction to"])
def test_a_direction_that_means_something_else_is_refused(heading):
    with pytest.raises(InputError, match=re.escape(heading)):
        table(direction=heading)


def test_a_speed_needs_its_unit():
    with pytest.raises(InputError, match=r"wind speed \(m/s\)"):
        table(speed="wind speed")


def test_meddling():
    def values(text):
        weather = read(text)
        return [*weather.edges_h, *weather.temperature_c, *weather.speed_m_s, *weather.from_degrees], weather.findings

    rows = [
        ["time", "temperature (C)", "wind speed (mph)", "wind direction", "stability"],
        ["0", "20", "5", "270", "D"],
        ["2", "21", "6", "180", "C"],
    ]
    assert silent_changes(rows, [(row, column) for row in range(3) for column in range(4)], values) == []
