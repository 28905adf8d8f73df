"""An ingredient with no amount is in no sum, and every first line says so."""

import pytest

import labkit
from labkit.chemistry.profile import Component, make_profile

LEFT_OUT = "leaves out what has no amount (xylene)"


@pytest.fixture
def recipes(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("gap.csv", "name,mass_percent\ntoluene,30\nwater,70\nxylene,\n")
    write("whole.csv", "name,mass_percent\ntoluene,60\nwater,40\n")


@pytest.mark.parametrize(
    "command",
    [
        "ofp gap.csv",
        "simulate gap.csv",
        "rank gap.csv whole.csv",
        "compare whole.csv gap.csv",
        "compare gap.csv gap.csv",
        "estimate formula-ep gap.csv",
    ],
)
def test_the_first_line_names_it(cli, recipes, command):
    assert LEFT_OUT in cli(*command.split()).out.splitlines()[0]
    assert "leaves out" not in cli(*command.replace("gap", "whole").split()).out


def test_so_do_a_predicted_change_in_ep_and_an_ofp_that_is_only_a_range(cli, write, recipes):
    (line,) = [line for line in cli("compare", "whole.csv", "gap.csv").out.splitlines() if "EP, predicted" in line]
    assert LEFT_OUT in line
    write("vague.csv", "name,mass_percent\nInerts,70\nwater,30\nxylene,\n")
    line = cli("ofp", "vague.csv").out.splitlines()[0]
    assert "too little is known" in line and LEFT_OUT in line


@pytest.mark.parametrize(
    ("missing", "limit", "verdict"),
    [("xylene", 35, "measure it"), ("mystery", 35, "measure it"), ("kaolin", 35, "under"), ("xylene", 25, "over")],
)
def test_what_may_evaporate_rules_out_under(write, missing, limit, verdict):
    recipe = write("recipe.csv", f"name,mass_percent\ntoluene,30\nwater,70\n{missing},\n")
    assert labkit.estimate_formula_ep(recipe, limit_percent=limit).limit.verdict == verdict


def test_a_peak_that_is_absent_or_known_to_be_small_is_not_left_out():
    statuses = ("not-detected", "below-calibration", "uncalibrated", "no-internal-standard")
    peaks = [Component("toluene", None, 30), *(Component(status, None, status=status) for status in statuses)]
    left_out = make_profile("product", "gc-ms", peaks).without_amount
    assert [part.name for part in left_out] == ["uncalibrated", "no-internal-standard"]
