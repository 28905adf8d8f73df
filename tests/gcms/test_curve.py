"""Calibration against closed forms, on numbers chosen so that no two operators give the same answer."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from labkit import InputError
from labkit.gcms.calibration.calibrate import calibrate
from labkit.gcms.calibration.curve import Curve, fit_curve
from labkit.gcms.method import gcms_method
from labkit.gcms.table import GcmsTable, Injection, Peak
from labkit.provenance import FileRecord
from tests.support import codes, message

X = np.array([0.5, 2, 5, 10, 20, 50])
Y = np.array([63.0, 205, 520, 1005, 1890, 4150])


def curve(*coefficients, weight="none"):
    size = len(coefficients)
    return Curve("x", "quadratic", weight, coefficients, (), 1, 3, None, 4, 50, np.zeros((size, size)))


def test_a_quadratic_its_slope_and_its_root():
    bent = curve(7, 5, -0.25)
    assert bent.response(np.array([3.0, 6])).tolist() == [19.75, 28]
    assert [bent.slope(3), bent.slope(6), bent.slope(12)] == [3.5, 2, -1]
    assert [bent.concentration(19.75), bent.concentration(28), bent.concentration(1.75)] == approx([3, 6, -1])
    assert (bent.concentration(32), bent.concentration(32.01)) == (10, None)  # its top
    assert [bent.concentration_sd(x) for x in (3, 10, 14)] == [approx(3 / 3.5), None, approx(3 / 2)]


def test_a_line():
    assert (curve(7, 5).slope(3), curve(7, 5).concentration(22), curve(7, 0.25).concentration(8)) == (5, 3, 4)
    assert (curve(7, -5).concentration(2), curve(7, 0).concentration(9)) == (None, None)


@pytest.mark.parametrize(("weight", "sds"), [("none", [3, 3]), ("1/x", [6, 15]), ("1/x2", [12, 75])])
def test_scatter_follows_the_weighting_down_to_the_lowest_standard(weight, sds):
    assert [curve(7, 5, weight=weight).response_sd(x) for x in (1, 25)] == sds


@pytest.mark.parametrize(("model", "degree"), [("linear", 1), ("quadratic", 2)])
@pytest.mark.parametrize(("weight", "power"), [("none", 0), ("1/x", 1), ("1/x2", 2)])
@pytest.mark.parametrize("through_origin", [False, True])
def test_every_statistic_against_the_normal_equations(model, degree, weight, power, through_origin):
    settings = {"model": model, "weight": weight, "through_origin": through_origin}
    result = batch(sample(1500, multiplier=3), **settings)
    powers, w = np.arange(through_origin, degree + 1), X**-power
    design = X[:, None] ** powers
    inverse = np.linalg.inv(design.T @ np.diag(w) @ design)
    b = inverse @ design.T @ (w * Y)
    squares = np.sum(w * (Y - design @ b) ** 2)
    variance = squares / (6 - len(powers))
    line = np.polynomial.Polynomial([0] * through_origin + list(b))
    x = min(root.real for root in (line - 1500).roots() if root.real > 0)
    sd = math.sqrt(variance * (x**power + x**powers @ inverse @ x**powers)) / line.deriv()(x)
    at_lowest = math.sqrt(variance * 0.5**power) / line.deriv()(0.5)

    (fit,) = result.curves
    assert fit.coefficients == approx(line.coef)
    assert fit.standard_errors == approx([0] * through_origin + list(np.sqrt(variance * np.diag(inverse))))
    assert fit.r_squared == approx(1 - squares / np.sum(w * (Y - np.sum(w * Y) / np.sum(w)) ** 2), abs=1e-12)
    assert (fit.lowest, fit.highest, fit.rf_rsd_percent) == (0.5, 50, None)
    assert (fit.detection_limit, fit.quantitation_limit) == approx((3.3 * at_lowest, 10 * at_lowest))
    assert [line(level.accuracy_percent / 100 * level.concentration) for level in fit.levels] == approx(Y)
    assert (last(result).concentration, last(result).concentration_sd) == approx((3 * x, 3 * sd))


def test_two_points_give_a_line_with_no_known_scatter():
    fit = fit_curve("x", np.array([0.0, 4]), np.array([3.0, 11]), gcms_method().settings)
    assert (fit.coefficients, fit.lowest, math.isnan(fit.residual_sd)) == (approx((3, 2)), 4, True)


def sample(area, kind="sample", **more):
    return Injection("P", (Peak("x", "uncalibrated", area=area, **more),), kind)


def standard(level, area, **more):
    return replace(sample(area, "standard", expected=level, **more), sample=f"S{level:g}")


def batch(*injections, levels=None, vendor_fit=None, **settings):
    standards = [standard(x, y) for x, y in (zip(X, Y, strict=True) if levels is None else levels)]
    table = GcmsTable(FileRecord("f", ""), "test", (*standards, *injections), vendor_fits={"x": vendor_fit or {}})
    return calibrate([table], gcms_method(None, settings))


def last(result):
    return result.injections[-1].peaks[0]


LINE = [(x, 100 * x + 30) for x in (4, 8, 12, 16, 20)]


@pytest.mark.parametrize(
    ("area", "status", "concentration"),
    [
        (20, "below-calibration", -0.1),
        (429, "below-calibration", 3.99),
        (431, "ok", 4.01),
        (2029, "ok", 19.99),
        (2031, "above-calibration", 20.01),
        (0, "not-detected", None),
    ],
)
def test_the_calibrated_range(area, status, concentration):
    result = batch(sample(area), levels=LINE)
    assert (last(result).status, last(result).concentration) == (status, approx(concentration))
    assert codes(result) == ({"outside-calibration"} if "calibration" in status else set())


def test_a_response_that_a_quadratic_never_reaches():
    concave = batch(sample(500), levels=[(x, 40 * x - x * x) for x in (1, 2, 5, 10, 15)], model="quadratic")
    convex = batch(sample(50), levels=[(x, 100 + 2 * x + x * x) for x in (1, 2, 5, 10, 15)], model="quadratic")
    assert [(last(result).status, last(result).concentration) for result in (concave, convex)] == [
        ("above-calibration", None),
        ("below-calibration", None),
    ]


@pytest.mark.parametrize(
    ("kind", "in_vial", "expected", "code"),
    [
        ("blank", 1.99, None, None),
        ("blank", 2.01, None, "blank-contaminated"),
        ("qc", 11.99, 10, None),
        ("qc", 12.01, 10, "qc-accuracy"),
        ("qc", 8.01, 10, None),
        ("qc", 7.99, 10, "qc-accuracy"),
    ],
)
def test_blanks_and_controls_are_judged_in_the_vial(kind, in_vial, expected, code):
    result = batch(sample(100 * in_vial + 30, kind, expected=expected, multiplier=7), levels=LINE)
    assert codes(result) == {code} - {None}


@pytest.mark.parametrize(
    ("factors", "off"),
    [
        ((129, 71, 119, 81), []),
        ((131, 69, 119, 81), ["S1 (131 %)", "S1 (69 %)"]),
        ((129, 71, 121, 79), ["S3 (121 %)", "S3 (79 %)"]),
    ],
)
def test_the_lowest_standard_has_a_wider_tolerance(factors, off):
    levels = [(x, x * factor) for x, factor in zip((1, 1, 3, 3), factors, strict=True)]
    result = batch(levels=levels, model="mean-rf")
    assert ("standard-accuracy" in codes(result)) == bool(off)
    assert "; ".join(off) in message(result, "standard-accuracy")


def test_limits_on_the_fit():
    spread = [(1, 90), (2, 200), (3, 330)]  # response factors of 100 ± 10
    assert codes(batch(levels=spread, model="mean-rf", min_levels=3, max_rf_rsd_percent=10.1)) == set()
    assert codes(batch(levels=spread, model="mean-rf", min_levels=4, max_rf_rsd_percent=9.9)) == {
        "few-levels",
        "response-factor-spread",
    }
    r_squared = np.corrcoef(X, Y)[0, 1] ** 2
    assert "poor-fit" in codes(batch(min_r_squared=r_squared + 1e-6)) - codes(batch(min_r_squared=r_squared - 1e-6))


def test_which_standards_enter_the_fit():
    levels = [(0, 30), *LINE, (24, 0)]
    assert [len(batch(levels=levels, weight=weight).curves[0].levels) for weight in ("none", "1/x")] == [6, 5]
    assert "no usable peak in S24." in message(batch(levels=levels, weight="1/x"), "standard-not-used")
    assert "few-levels" in codes(batch(levels=levels[:5]))  # zero is no level
    assert codes(batch(levels=LINE[:2], model="quadratic"), "error") == {"no-standards"}
    assert codes(batch(levels=LINE[:2]), "error") == set()


@pytest.mark.parametrize("response", [lambda x: 900 - x, lambda x: 900 + (x - 2) ** 2, lambda x: 900 - (x - 2) ** 2])
def test_a_curve_must_rise_at_its_start_and_its_middle(response):
    result = batch(levels=[(x, response(x)) for x in (1, 2, 5, 10, 15)], model="quadratic")
    assert (result.curves, "curve-not-rising" in codes(result)) == ((), True)


def test_levels_in_two_units():
    mixed = [standard(2000, 200, unit="ng/mL"), standard(0.005, 500, unit="mg/mL"), standard(7000, 700)]
    assert [level.concentration for level in batch(*mixed, levels=[]).curves[0].levels] == approx([2000, 5000, 7000])
    with pytest.raises(InputError, match="in both ng/mL and mM"):
        batch(mixed[0], standard(5, 500, unit="mM"), levels=[])


def test_the_vendors_fit_applies_unless_overruled():
    theirs, ours = batch(vendor_fit={"weight": "1/x"}), batch(vendor_fit={"weight": "1/x"}, weight="none")
    assert [(r.curves[0].weight, "vendor-fit" in codes(r)) for r in (theirs, ours)] == [("1/x", True), ("none", False)]


def with_standard(injection, area, added=6):
    peak = replace(injection.peaks[0], internal_standard="IS", internal_standard_area=area)
    return replace(injection, peaks=(peak, Peak("IS", "internal-standard", area=area, concentration=added)))


STANDARDS = [with_standard(standard(x, x * area / 10), area) for x, area in ((2, 300), (5, 400), (9, 700))]


def test_a_vial_with_three_times_the_internal_standard():
    result = batch(*STANDARDS, with_standard(sample(280), 1200, added=18), levels=[], min_levels=3)
    assert (last(result).concentration, codes(result)) == (approx(7), set())
    assert (result.internal_standards[0].lowest_percent, result.internal_standards[0].highest_percent) == (75, 175)


@pytest.mark.parametrize(("area", "drifted"), [(199, True), (200, False), (800, False), (801, True)])
def test_internal_standard_drift(area, drifted):
    blank = with_standard(sample(0, "blank"), 5000)
    result = batch(*STANDARDS, blank, with_standard(sample(area / 2), area), levels=[])
    assert ("internal-standard-drift" in codes(result)) == drifted


def test_an_area_is_never_read_off_a_curve_of_area_ratios():
    result = batch(*STANDARDS, sample(0.5), levels=[])
    assert (last(result).status, last(result).concentration) == ("no-internal-standard", None)
    with pytest.raises(InputError, match="only some of its standards"):
        batch(*STANDARDS)
