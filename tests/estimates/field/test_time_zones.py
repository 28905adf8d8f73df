"""Sprays and weather are put on one clock, or a warning says that they may not be."""

import re

import pytest

import labkit
from labkit import InputError
from labkit.files.source import InputFile
from labkit.reading.weather import read_temperature
from tests.support import FIXTURES, codes

CASE = FIXTURES / "cases" / "spreadsheets" / "time-zones"
SCENARIO, WEATHER = ((CASE / name).read_text() for name in ("field.toml", "weather.csv"))
NO_ZONES = WEATHER.replace("Z,", ",")
SPRAYS_IN_UTC = re.sub(r" (\d\d)(:\d\d)-07:00", lambda m: f" {int(m[1]) + 7}{m[2]}", SCENARIO)


@pytest.fixture
def estimate(write):
    def run(scenario, weather):
        write("weather.csv", weather)
        return labkit.estimate_field(write("field.toml", scenario))

    return run


@pytest.mark.parametrize(
    ("scenario", "weather"),
    [
        (SCENARIO, WEATHER),
        (SCENARIO.replace("-07:00", " PDT"), NO_ZONES.replace("time,", "time (UTC),")),
        (re.sub(r'"(2026-07-21) (\d\d:\d\d)-07:00"', r"\1T\2:00-07:00", SCENARIO), WEATHER),
        (SCENARIO, WEATHER.replace("T20:00Z", "T22:00+02:00")),
    ],
    ids=lambda _: "",
)
def test_stated_zones_are_converted(estimate, scenario, weather):
    converted = estimate(scenario, weather)
    assert converted.to_dict()["receptors"] == estimate(SPRAYS_IN_UTC, NO_ZONES).to_dict()["receptors"]
    assert "time-zone-assumed" not in codes(converted)


@pytest.mark.parametrize(("scenario", "weather"), [(SCENARIO, NO_ZONES), (SPRAYS_IN_UTC, WEATHER)], ids=lambda _: "")
def test_a_zone_on_one_side_only_is_doubted(estimate, scenario, weather):
    assert "time-zone-assumed" in codes(estimate(scenario, weather), "warning")


def test_a_row_without_its_zone_is_refused(estimate):
    with pytest.raises(InputError, match=r"line 4.*has no time zone"):
        estimate(SCENARIO, WEATHER.replace("T06:00Z", "T06:00"))


def test_a_temperature_file_follows_its_own_clock():
    text = "time,temperature (C)\n23:00,20\n23:30,21\n00:00,22\n02:00,23\n"
    assert read_temperature(InputFile("t.csv", text.encode()), 3).hourly[0].tolist() == [0, 0.5, 1, 3]
