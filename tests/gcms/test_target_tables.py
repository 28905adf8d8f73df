"""Units in target lists and in tables of peak limits."""

import pytest

from labkit import InputError
from labkit.files.source import InputFile
from labkit.reading.targets import is_target_list, read_peak_limits, read_target_list
from tests.reading.meddling import silent_changes


def targets(text):
    return read_target_list(InputFile("t.csv", text.encode()), 0.1)


def limits(text):
    return read_peak_limits(InputFile("t.csv", text.encode()))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("rt_min,window", "3.5,0.2"),
        ("RT (s),Window (s)", "210,12"),
        ("rt_s,window (min)", "210,0.2"),
        ("Retention time [sec],window (± s)", "210,12"),
        ("RT,window", "210 s,12 s"),
        ("start_s,end_s", "198,222"),
    ],
)
def test_times_are_converted(headings, cells):
    (target,) = targets(f"compound,{headings},quantifier (m/z)\nToluene,{cells},91\n").targets
    assert (target.start_min, target.end_min) == pytest.approx((3.3, 3.7))


@pytest.mark.parametrize(
    ("headings", "cells", "cause"),
    [
        ("RT (scans),window", "210,0.2", "scans"),
        ("RT,window (%)", "3.5,2", "window"),
        ("RT,tolerance (ppm)", "3.5,20", "ppm"),
        ("RT (min),window", "210 s,0.2", "210 s"),
        ("RT (s),Window", "210,12", r"'Window \(s\)'"),  # the test above follows this advice
    ],
)
def test_a_foreign_or_doubtful_unit_is_refused(headings, cells, cause):
    with pytest.raises(InputError, match=cause):
        targets(f"compound,{headings},quantifier\nToluene,{cells},91\n")


@pytest.mark.parametrize("results", ["Area", "Conc. (µg/mL)", "Response"])
def test_a_table_with_results_is_no_target_list(results):
    assert not is_target_list(InputFile("t.csv", f"Name,RT,m/z,{results}\nToluene,3.5,91,100\n".encode()))


def test_peak_limits_in_seconds():
    ((entry,), _) = limits("sample,compound,From (s),To (s),reason\nF1-1,Toluene,198,222,A shoulder\n")
    assert (entry.start_min, entry.end_min) == pytest.approx((3.3, 3.7))
    with pytest.raises(InputError, match="scan"):
        limits("sample,compound,start (scan),end (scan),reason\nF1-1,Toluene,198,222,A shoulder\n")


def test_meddling_with_targets():
    def values(text):
        found = targets(text)
        (target,) = found.targets
        ratios = [ratio for _, ratio in target.qualifiers]
        return [target.start_min, target.end_min, target.quantifier, *ratios], found.findings

    rows = [
        ["compound", "rt (min)", "window", "quantifier", "qualifier", "ratio (%)"],
        ["Toluene", "3.5", "0.2", "91", "92", "60"],
    ]
    assert silent_changes(rows, [(row, column) for row in (0, 1) for column in (1, 2, 3, 5)], values) == []


def test_meddling_with_peak_limits():
    def values(text):
        (entry,), account = limits(text)
        return [entry.start_min, entry.end_min], account.findings

    rows = [["sample", "compound", "start (s)", "end_min", "reason"], ["F1-1", "Toluene", "198", "3.7", "A shoulder"]]
    assert silent_changes(rows, [(row, column) for row in (0, 1) for column in (2, 3)], values) == []
