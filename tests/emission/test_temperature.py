"""Typed temperatures, and the times of a temperature table."""

import pytest

import labkit
from labkit import InputError
from labkit.emission.temperature import stated_temperature
from labkit.files.source import InputFile
from labkit.reading.weather import read_temperature
from tests.reading.meddling import silent_changes
from tests.support import FIXTURES, codes

CASES = FIXTURES / "cases" / "units"


def simulate(temperature):
    return labkit.simulate(CASES / "nmp.csv", scenario="zeinali-2011", temperature=temperature)


def read(text):
    return read_temperature(InputFile("t.csv", text.encode()), 1)


def table(heading, times):
    return read(f"{heading},temperature (C)\n" + "".join(f"{time},20\n" for time in times.split("|")))


@pytest.mark.parametrize(
    ("temperature", "ofp"),
    [
        (CASES / "hours-counted.csv", 0.338),
        (CASES / "hours-hhmm.csv", 0.338),
        (CASES / "hours-elapsed-min.csv", 0.338),
        (CASES / "hours-are-days.csv", 0.162),
        ("15 C to 90 F", 0.402),
        ("59 F to 90 F", 0.402),
        ("68 F", 0.288),
    ],
    ids=lambda value: getattr(value, "name", None),
)
def test_known_answers(temperature, ofp):
    result = simulate(temperature)
    assert result.ofp_g_per_g == pytest.approx(ofp, abs=0.001)
    assert codes(result).isdisjoint({"temperature-unit-assumed", "hours-assumed"})


@pytest.mark.parametrize("text", ["68", "15 to 32", "20°"])
def test_a_temperature_without_a_unit_is_doubted(text):
    assert "temperature-unit-assumed" in codes(simulate(text), "warning")


@pytest.mark.parametrize("text", ["10 to 30 C", "10 °C - 30", "50 F to 30 C", "283.15 K..86 °F", "30 C to 50 F"])
def test_each_end_has_its_own_unit(text):
    cycle = stated_temperature(text, 0)
    assert (cycle.low_c, cycle.high_c) == pytest.approx((10, 30))


@pytest.mark.parametrize(
    ("heading", "times", "hours"),
    [
        ("Hour", "0100|0200|0330", [0, 1, 2.5]),
        ("Hour (PST)", "2300|2400|100|200", [0, 1, 2, 3]),
        ("time (hhmm)", "100|200|230", [0, 1, 1.5]),
        ("Date,Hour", "7/21/2026,100|7/21/2026,200", [0, 1]),
        ("Date,Hour", "7/21/2026,2300|7/21/2026,2400|7/22/2026,100", [0, 1, 2]),
        ("Date,Hour", "2026-07-21,23|2026-07-22,0|2026-07-23,0", [0, 1, 25]),
        ("Date,Hour", "2026-07-21,6|2026-07-22,7|2026-07-23,8", [0, 25, 50]),
        ("Date,Hour", "01.07.2026,1|01.07.2026,2", [0, 1]),
        ("Date,Hour", "2026-07-21 08:00,8|2026-07-21 09:00,9", [0, 1]),
        ("Date,elapsed (h)", "2026-07-21,0|2026-07-21,8|2026-07-22,16|2026-07-22,30", [0, 8, 16, 30]),
        ("Date (yyyy-mm-dd),Time (CET)", "2026-07-21,23:00|2026-07-22,01:00", [0, 2]),
        ("Date", "2026-07-21|2026-07-22|2026-07-24", [0, 24, 72]),
        ("Date", "46224|46225", [0, 24]),
        ("timestamp", "Jul 21 2026 11:00 PM|Jul 22 2026 1:00 AM", [0, 2]),
        ("time (UTC-07:00)", "23:00|01:00", [0, 2]),
        ("elapsed (h)", "0|100|200", [0, 100, 200]),
        ("hour", "0|60|120", [0, 60, 120]),
        ("elapsed (s)", "0|1800|36000", [0, 0.5, 10]),
        ("elapsed_min", "0|100|120", [0, 100 / 60, 2]),
        ("elapsed", "0 min|30 min", [0, 0.5]),
        ("Minutes", "0|30", [0, 0.5]),
        ("Day", "1|2", [0, 24]),
        ("Time of day", "05:00|07:00", [0, 2]),
        ("Hour of day", "0|2", [0, 2]),
        ("Date,Day", "2026-07-21,Tue|2026-07-22,Wed", [0, 24]),
        ("Day,Hour,Minute", "21,5,0|21,7,0", [0, 2]),
        ("t (h)", "0|2", [0, 2]),
        ("Time after application (days)", "0|0.5", [0, 12]),
    ],
)
def test_times(heading, times, hours):
    temperature = table(heading, times)
    assert temperature.hourly[0].tolist() == pytest.approx(hours)
    assert [finding for finding in temperature.findings if finding.severity == "warning"] == []


@pytest.mark.parametrize(
    ("heading", "times", "cause"),
    [
        ("Hour", "100|200|2400", r"'time \(hhmm\)'.*'elapsed \(h\)'"),  # test_times follows both pieces of advice
        ("Hour", "0000|0015|0030", "time of day or a number of hours"),
        ("Hour", "0100|0175", "line 3.*no time of day"),
        ("elapsed (weeks)", "0|1", "weeks"),
        ("time (mm:ss)", "00:00|30:00", "mm:ss"),
        ("time (min)", "00:00|30:00", "another unit"),
        ("Date,elapsed (h)", "2026-07-21,0|2026-07-25,1", "do not agree"),
        ("Date", "2026-07-21|2026-07-21|2026-07-22|2026-07-22|2026-07-23", "later time"),
        ("hour", "1||3", "line 3.*needs a time"),
    ],
)
def test_doubtful_times_are_refused(heading, times, cause):
    with pytest.raises(InputError, match=cause):
        table(heading, times)


@pytest.mark.parametrize(("heading", "times"), [("Station", "A|A|A"), ("Date", "2026-07-21|2026-07-21|2026-07-22")])
def test_rows_without_times_are_an_hour_apart_with_a_warning(heading, times):
    temperature = table(heading, times)
    assert temperature.hourly[0].tolist() == [0, 1, 2]
    assert [finding.code for finding in temperature.findings] == ["hours-assumed"]


@pytest.mark.parametrize(("heading", "times"), [("Day,Hour", "21,5|22,7"), ("Hour,Minute", "5,30|6,45")])
def test_a_part_of_the_time_that_is_left_out_is_a_warning(heading, times):
    assert any(f.severity == "warning" and "whole time" in f.message for f in table(heading, times).findings)


def test_a_temperature_heading_needs_its_unit():
    with pytest.raises(InputError, match=r"temperature \(°C\)"):
        read("hour,temperature\n0,20\n1,21\n")
    assert read("hour,temperature (°C)\n0,20\n1,21\n").high_c == 21


def test_meddling():
    def values(text):
        temperature = read(text)
        return [*temperature.hourly[0], *temperature.hourly[1]], temperature.findings

    rows = [["elapsed (min)", "temperature (F)"], ["0", "50"], ["30", "59"], ["90", "68"]]
    assert silent_changes(rows, [(row, column) for row in range(4) for column in (0, 1)], values) == []


@pytest.mark.parametrize("times", [["0.00", "0.30", "1.00", "1.30"], ["0", "0.0417", "0.0833", "0.125"]])
def test_times_of_day_written_as_decimals_are_refused_and_the_advice_works(times):
    def hours(heading, cells):
        text = f"{heading},temperature (C)\n" + "".join(f"{cell},20\n" for cell in cells)
        return list(read_temperature(InputFile("t.csv", text.encode()), 1).hourly[0])

    with pytest.raises(InputError, match="look like times of day"):
        hours("time", times)
    assert hours("elapsed (h)", times) == pytest.approx([float(time) for time in times])
    assert hours("time", ["00:00", "00:30", "01:00", "01:30"]) == [0, 0.5, 1, 1.5]
