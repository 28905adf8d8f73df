"""The three states of conformity, runs of different products, and what a limit's verdict rests on."""

import math

import pytest

import labkit
from labkit import InputError
from labkit.ep_limit import check_limit
from labkit.tga import rule, spread
from labkit.tga.hold import Hold
from labkit.tga.method import tga_method
from tests.support import SAMPLES, codes, drying, message, table_text

T_95_FOR_3 = 4.3027  # Student's t for two degrees of freedom


@pytest.fixture
def runs(write):
    def make(*losses, heading="Time (min),Temperature (°C),Mass (mg)", **curve):
        curves = (drying(20, loss, **{"tau": 1, "length": 45} | curve) for loss in losses)
        return [write(f"p/run{n}.csv", table_text(rows, heading)) for n, rows in enumerate(curves, 1)]

    return make


@pytest.mark.parametrize(
    ("losses", "options", "conformity", "first_line", "code"),
    [
        ((39, 40, 41), ["--water", 0], "met", "Meets dpr-115c", 0),
        ((40,), ["--water", 0], "deviations", "1 deviation from dpr-115c  (too few runs)", 0),
        ((39, 40), [], "deviations", "2 deviations from dpr-115c  (too few runs; water not stated)", 0),
        ((20, 40, 60), [], "not-met", "Does not meet dpr-115c  (runs too far apart for an EP)", 1),
    ],
)
def test_conformity_follows_the_ep(cli, runs, losses, options, conformity, first_line, code):
    outcome = cli("ep", *runs(*losses), *options)
    assert outcome.out.splitlines()[1].startswith(f"Method: {first_line}")
    seen = cli("ep", *runs(*losses), *options, "--json").json
    assert (seen["conformity"], seen["method_met"], outcome.code) == (conformity, code == 0, code)


def test_what_is_not_known_is_not_met(runs):
    files = runs(39, 40, 41, mass=100, heading="Time (min),Temperature (°C),Mass (%)")
    result = labkit.ep(files, water_percent=0)
    assert (result.deviations, codes(result, "warning")) == (("sample mass not known",), set())


@pytest.mark.parametrize(("apart", "conformity"), [(1.99, "met"), (2.01, "deviations")])
def test_the_limit_of_the_spread(runs, apart, conformity):
    assert labkit.ep(runs(40 - apart, 40, 40 + apart), water_percent=0).conformity == conformity


def test_four_products_give_no_ep_and_are_told_apart():
    result = labkit.ep([SAMPLES / name / "tga" for name in ("F1", "H1", "I1", "I2")], water_percent=0)
    assert (result.ep_percent, result.method_met, codes(result, "error")) == (None, False, {"mixed-products"})
    groups = message(result, "mixed-products").split(" % (")[1:]
    assert [[group.count(f"{name}_115C") for group in groups] for name in ("I1", "F1", "I2", "H1")] == [
        [3, 0, 0, 0], [0, 3, 0, 0], [0, 0, 3, 0], [0, 0, 0, 3],
    ]  # fmt: skip


def test_the_range_is_a_marked_setting(runs):
    files = runs(30, 40, 50)
    assert labkit.verify(files, claimed_percent=40).verdict == "invalid"
    assert labkit.ep(files, settings={"max_range_percent": 21}).ep_percent == pytest.approx(40, abs=1e-3)
    assert tga_method().sources["max_range_percent"].startswith("Assumption")


@pytest.mark.parametrize(
    ("losses", "too_wide", "separate"),
    [
        ([40, 45, 51], False, False),
        ([40, 45, 51.01], True, False),
        ([40, 40.25, 40.5, 43.25, 43.5, 43.75], False, False),
        ([40, 40.25, 40.5, 43.26, 43.5, 43.75], False, True),
        ([40, 40.5, 41, 44, 44.25, 44.5], False, False),
        ([40, 40.5, 41, 44.01, 44.25, 44.5], False, True),
        ([40, 40.25, 40.5, 46, 46.25], False, False),
    ],
)
def test_what_cannot_be_one_product(losses, too_wide, separate):
    settings = tga_method().settings
    assert (spread.too_wide(losses, settings), spread.separate_sets(losses, settings)) == (too_wide, separate)


def test_a_fixed_hold_may_fall_short_by_its_allowance_and_no_more():
    settings = tga_method("dpr-55c").settings
    due = rule.due_min(Hold(4, 700), None, settings)
    assert [rule.endpoint_min(Hold(4, end), due, settings) for end in (700, 649, 648.9)] == [664, 649, None]


@pytest.mark.parametrize(("max_time_min", "stable"), [(28.0, True), (27.8, False)])
def test_the_mass_must_settle_in_time(runs, max_time_min, stable):
    assert 27.8 < 6 * math.log(40 * (math.exp(5 / 6) - 1) / 0.5) < 28
    assert labkit.ep(runs(40, tau=6), settings={"max_time_min": max_time_min}).method_met == stable


@pytest.mark.parametrize(("losses", "deducted", "ep"), [([39, 44], 1.5, 40), ([10], 10.5, 0), ([101], 0.5, 100)])
def test_the_ep_is_a_mean_less_deductions_between_0_and_100(losses, deducted, ep):
    assert rule.ep_percent(losses, deducted) == ep


def test_an_interval_that_touches_the_limit_is_too_close():
    verdicts = [check_limit(limit, 30, 32, "").verdict for limit in (29.99, 30, 32, 32.01)]
    assert verdicts == ["over", "too close to call", "too close to call", "under"]


@pytest.mark.parametrize(
    ("limit", "verdict"),
    [(30.99, "over"), (31.01, "too close to call"), (38.99, "too close to call"), (39.01, "under")],
)
def test_a_single_run_is_judged_within_four_points(runs, limit, verdict):
    assert labkit.ep(runs(40), water_percent=5, limit_percent=limit).limit.verdict == verdict


@pytest.mark.parametrize(("losses", "margin"), [((43, 44, 45), T_95_FOR_3 / math.sqrt(3)), ((44,), 4)])
def test_the_water_contents_at_which_the_answer_changes(runs, losses, margin):
    def limit(water):
        return labkit.ep(runs(*losses), water_percent=water, exempt_percent=2, limit_percent=35).limit

    stated = limit(10)
    contents = (stated.over_below_water_percent, stated.water_at_limit_percent, stated.under_above_water_percent)
    assert contents == pytest.approx((7 - margin, 7, 7 + margin), abs=0.002)
    either_side = [7 + sign * margin + nudge for sign in (-1, 1) for nudge in (-0.01, 0.01)]
    assert [limit(water).verdict for water in either_side] == [
        "over",
        "too close to call",
        "too close to call",
        "under",
    ]


def test_the_limit_says_what_it_rests_on(cli, runs):
    files = runs(43.7, 43.8, 43.9)
    told = cli("verify", *files, "--claimed", 33.8, "--water", 10, "--limit", 35).out
    assert "less 10 % water, as declared" in told
    assert "Under  (if the product holds more than 9.0 % water)" in told
    assert (
        "With 8.8 % water, the EP would equal the limit" in told and "less than 8.6 % water, it is clearly over" in told
    )
    assert "whatever the water content" in cli("ep", *files, "--water", 10, "--limit", 50).out


def product(write, set_aside):
    return write("p/product.toml", f'[tga]\nfiles = "*.csv"\nwater_percent = 5\n[[tga.set_aside]]\n{set_aside}')


def test_a_run_is_set_aside_with_its_reason(runs, write, tmp_path):
    runs(39, 40, 41, 70)
    result = labkit.report(product(write, 'file = "run4.csv"\nreason = "The pan tipped"'), tmp_path / "r.html")
    assert (result.ep.ep_percent, result.ep.deviations) == (pytest.approx(35, abs=1e-3), ("a run set aside",))
    assert "Reason given: The pan tipped. Its mass loss is 70.00 %" in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.parametrize("entry", ['file = "run1.csv"', 'file = "run1.csv"\nreason = " "'])
def test_no_run_is_set_aside_without_a_reason(runs, write, entry):
    runs(39, 40)
    with pytest.raises(InputError, match="reason"):
        labkit.report(product(write, entry))
