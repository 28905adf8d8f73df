"""Areas against known truth, doubts, and a chemist's own limits."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats
from scipy.ndimage import gaussian_filter1d

import labkit
from labkit import InputError
from labkit.gcms.raw import doubts
from labkit.gcms.raw.matching import find_targets
from labkit.gcms.raw.shape import tailed_peak
from labkit.gcms.raw.spectra import Trace
from labkit.gcms.raw.targets import Target
from reports.validation_checks import seeded_peaks
from sample_data.generator.raw import Elution, mzml, simulate_scans
from tests.support import codes, corpus, message

TIME = np.arange(3.0, 7.0, 0.005)
SIGMA = 0.016
AREA = 1e5  # 41,600 high


def peak(rt, area=AREA, tail=0.01, time=TIME, sigma=SIGMA):
    return area / 60 * stats.exponnorm.pdf(time, tail, rt, sigma)


def found(signal, *listed, noise=30, time=TIME):
    trace = Trace(time, signal + np.random.default_rng(0).normal(1000, noise, len(time)))
    return find_targets(trace, [Target(str(rt), rt - 0.1, rt + 0.1, rt, None) for rt in listed], 5)


@pytest.mark.parametrize(("group", "least_percent"), [(seeded_peaks.RESOLVED, 90), (seeded_peaks.SHOULDERS, 85)])
def test_a_quick_trial_on_real_backgrounds(group, least_percent):
    """So few cases cannot show the aims of 95 and 90 %, only a clear fall below them."""
    corpus("gcms/andi/agilent-gcms.cdf")
    outcomes = seeded_peaks.outcomes(seeded_peaks.DEVELOPMENT, group, 12)
    assert len(outcomes) == 48
    assert seeded_peaks.percent([outcome.within for outcome in outcomes]) >= least_percent


def test_the_shape_holds_the_exponentially_modified_gaussian():
    x = np.linspace(-3, 6, 901)
    ours = tailed_peak(x, 0.3, 1.0, 0.38, 0.0, 1.0)
    theirs = stats.exponnorm.pdf(x + 0.4 * 0.3 / 0.7, 0.4 / 0.3, 0, 0.3)
    assert ours / ours.max() == approx(theirs / theirs.max(), abs=1e-9)


@pytest.mark.parametrize("noise", [0, 30])
@pytest.mark.parametrize("tail", [0.01, 1, 3])
@pytest.mark.parametrize(
    "ground", [0 * TIME, 4000 * TIME, -3000 * TIME, 1e5 * np.exp(-2 * (TIME - 3))], ids=list("abcd")
)
def test_a_lone_peak_on_level_sloping_and_bent_ground(noise, tail, ground):
    (own,) = found(peak(5, tail=tail) + ground, 5.02, noise=noise)
    is_bent = np.ptp(np.diff(ground)) > 1  # which hides the end of a long tail
    assert (own.area, own.doubts) == (approx(AREA, rel=0.05 if is_bent else 0.015), ())


def test_a_fast_smoothed_detector():
    time = np.arange(3.0, 7.0, 1 / 6000)
    noise = gaussian_filter1d(np.random.default_rng(1).normal(0, 1000, len(time)), 8)
    signal = peak(4.5, time=time) + peak(5, 4 * AREA, time=time) + peak(5 + 2.8 * SIGMA, time=time) + noise
    (lone,) = found(signal, 4.5, noise=0, time=time)
    assert (lone.area, lone.doubts) == (approx(AREA, rel=0.02), ())
    assert found(signal, 5.045, noise=0, time=time)[0].area == approx(AREA, rel=0.05)


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize("ratio", [1, 2, 5, 20])
def test_a_neighbour_at_a_resolution_of_0_7(side, ratio):
    rt = 5 + side * 0.7 * 4 * SIGMA
    main, shoulder = found(peak(5, ratio * AREA) + peak(rt), 5, rt)
    assert (main.area, shoulder.area) == (approx(ratio * AREA, rel=0.02), approx(AREA, rel=0.1))
    assert set(shoulder.doubts) & {doubts.SHOULDER, doubts.OVERLAP}


def test_a_shoulder_on_each_side():
    times = (4.95, 5, 5.05)
    areas = [own.area for own in found(peak(4.95) + peak(5, 5 * AREA) + peak(5.05), *times)]
    assert areas == approx([AREA, 5 * AREA, AREA], rel=0.1)


def test_a_small_peak_on_a_large_ones_steep_tail_is_found_and_doubted():
    (rider,) = found(peak(4.7, 600 * AREA, tail=4) + peak(5.1), 5.1)
    assert (rider.area, doubts.BASELINE in rider.doubts) == (approx(AREA, rel=0.1), True)


def test_isomers_keep_their_order_when_both_have_drifted():
    first, second = found(peak(5.04, 2 * AREA) + peak(5.11), 5.0, 5.07)
    assert (first.area, second.area) == approx((2 * AREA, AREA), rel=0.02)


def test_an_isomer_500_times_smaller_than_its_neighbour():
    assert found(peak(5, 500 * AREA, sigma=0.008) + peak(5.09, sigma=0.008), 5, 5.09)[1].area == approx(AREA, rel=0.03)


@pytest.mark.parametrize(
    ("doubt", "signal", "listed", "kept"),
    [
        (doubts.WEAK, peak(5, 550), [5], TIME > 0),
        (doubts.FLAT_TOP, np.minimum(peak(5), 20_000), [5], TIME > 0),
        (doubts.FEW_SCANS, peak(5, sigma=0.002), [5], TIME > 0),
        (doubts.GAP, peak(5), [5], abs(TIME - 5.02) > 0.011),
        (doubts.CUT_OFF, peak(5), [5], TIME < 5.02),
        (doubts.BASELINE, peak(5) + 9000 * (TIME > 5), [5], TIME > 0),
        (doubts.SHOULDER_REMOVED, peak(5) + peak(5.045, AREA / 4), [5], TIME > 0),
        (doubts.RIVAL, peak(4.945) + peak(5.05), [5], TIME > 0),
        (doubts.CROWDED, peak(5) + peak(5.012), [5.005, 5.015], TIME > 0),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_doubts(doubt, signal, listed, kept):
    assert doubt in found(signal[kept], *listed, time=TIME[kept])[0].doubts


def test_noise_is_no_peak():
    assert sum(found(0 * TIME, rt)[0] is not None for rt in np.arange(3.2, 6.8, 0.2)) == 0


@settings(max_examples=60)
@given(signal=st.lists(st.sampled_from([0, 0, 1, 3, 50, 1e3, 1e9, -5]), max_size=60), rt=st.floats(0, 0.6))
def test_any_trace_gives_positive_areas_or_none(signal, rt):
    trace = Trace(0.01 * np.arange(len(signal)), np.array(signal, float))
    targets = [Target("a", rt - 0.1, rt + 0.1, rt, None), Target("b", rt, rt + 0.3, None, None)]
    for own in filter(None, find_targets(trace, targets, 5)):
        assert 0 < own.area < np.inf
        assert own.start_min <= own.rt_min <= own.end_min


LIMITS = {
    "sample": "p-1",
    "compound": "Toluene",
    "start_min": 5.42,
    "end_min": 5.66,
    "reason": "One peak, <b>split</b>",
}


@pytest.fixture
def batch(write, tmp_path):
    """Toluene at 10 µg/mL. In P-1 a fifth of it comes late, as a shoulder."""
    time = np.arange(5.0, 6.5, 0.006)
    vials = {f"cal{level}": [(5.5, level)] for level in (1, 3, 10, 20, 40)}
    for name, parts in (vials | {"P-1": [(5.5, 8), (5.548, 2)], "P-2": [(5.5, 10)]}).items():
        elutions = [Elution(rt, amount * 1e5, {91: 1, 92: 0.6}) for rt, amount in parts] + [Elution(6.2, 1e6, {98: 1})]
        write(f"runs/{name}.mzML", mzml(name, time, *simulate_scans(elutions, time, np.random.default_rng(1))))
    write("targets.csv", "compound,rt,quantifier,qualifier,istd\ntoluene,5.5,91,92,IS\nIS,6.2,98,,\n")
    write("standards.csv", "sample,conc (ug/mL)\n" + "".join(f"{name},{name[3:]}\n" for name in vials))
    return {"files": tmp_path / "runs", "targets": tmp_path / "targets.csv", "standards": tmp_path / "standards.csv"}


def product(write, *limits):
    text = '[gcms]\nfiles = "runs"\ntargets = "targets.csv"\nstandards = "standards.csv"\n'
    text += 'product_concentration = "100 ug/mL"\n'
    for entry in limits:
        text += "[[gcms.peak_limits]]\n" + "".join(f"{key} = {value!r}\n" for key, value in entry.items())
    return write("product.toml", text)


def toluene(result, sample="P-1"):
    return next(row for row in result["rows"] if (row["sample"], row["compound"]) == (sample, "toluene"))


def test_a_doubt_reaches_the_profile(write, batch):
    result = labkit.profile(product(write))
    assert [(part.mass_percent, part.status) for part in result.components] == [(approx(9, rel=0.02), "doubtful")]
    assert "P-1.mzML: doubtful integration of toluene (a shoulder was taken off)" in message(result, "doubtful-peak")


def test_overruling_from_a_product_file(write, batch, tmp_path, cli):
    path = product(write, LIMITS)
    result = labkit.profile(path)
    assert [(part.mass_percent, part.status) for part in result.components] == [(approx(10, rel=0.01), "manual")]
    assert codes(result, "warning") == set()
    cli("report", path, "--out", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "Peaks integrated by hand" in page
    assert "One peak, &lt;b&gt;split&lt;/b&gt;" in page


def test_overruling_from_calibrate(write, batch, cli):
    limits = write("runs/limits.csv", "Sample;Compound;Start (s);End (s);Reason\nP-1.mzML;toluene;325,2;339,6;Split\n")
    lists = ("--targets", batch["targets"], "--standards", batch["standards"], "--peak-limits", limits)
    result = cli("calibrate", batch["files"], *lists, "--json").json
    by_hand, other = toluene(result), toluene(result, "P-2")
    assert (by_hand["area"], by_hand["status"], by_hand["manual_reason"]) == (approx(1e6, rel=0.005), "manual", "Split")
    assert (other["status"], other["manual_reason"]) == ("ok", None)
    assert any(entry["file"].endswith("limits.csv") for entry in result["inputs"])


def test_a_drop_line_by_hand(batch):
    result = labkit.calibrate(**batch, peak_limits=[LIMITS | {"sample": "P-2", "end_min": 5.5, "baseline": "drop"}])
    assert toluene(result.to_dict(), "P-2")["area"] == approx(5e5, rel=0.01)


def test_an_internal_standards_doubt_passes_to_its_compounds(write, batch):
    write("targets.csv", "compound,rt,quantifier,istd\nIS,5.5,91,\ntoluene,6.2,98,IS\n")
    (*_, row) = labkit.calibrate(**batch).injections[5].peaks
    assert row.doubts == ("internal standard: a shoulder was taken off",)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"reason": " "}, "give a reason"),
        ({"reason": None}, "reason"),
        ({"end_min": 5.4}, "must be before its end"),
        ({"sample": "P-9"}, "no raw run has that name"),
        ({"compound": "tolune"}, "Did you mean 'toluene'"),
        ({"start_min": 325, "end_min": 339}, "Are the times in minutes"),
        ({"end_min": 5.425}, "fewer than 3 scans"),
        ({"start_min": 5.5, "end_min": 5.9}, "no area"),
    ],
)
def test_mistaken_limits(batch, change, cause):
    with pytest.raises(InputError, match=cause):
        labkit.calibrate(batch["files"] / "P-1.mzML", targets=batch["targets"], peak_limits=[LIMITS | change])


def test_limits_given_twice_or_over_another_targets_peak(write, batch):
    run = batch["files"] / "P-1.mzML"
    with pytest.raises(InputError, match="given twice"):
        labkit.calibrate(run, targets=batch["targets"], peak_limits=[LIMITS, LIMITS])
    targets = write("two.csv", "compound,rt,quantifier\ntoluene,5.5,91\nisomer,5.548,91\n")
    rows = labkit.calibrate(run, targets=targets, peak_limits=[LIMITS]).to_dict()["rows"]
    assert [doubts.SHARED in row["doubts"] for row in rows] == [True, True]


def test_a_shoulders_qualifier_is_its_own(write):
    elutions = [Elution(5, 5 * AREA, {105: 1, 120: 0.9}), Elution(5.045, AREA, {105: 1, 120: 0.2})]
    run = write(
        "run.mzML", mzml("run", TIME[300:500], *simulate_scans(elutions, TIME[300:500], np.random.default_rng(1)))
    )
    table = labkit.read(run, targets=write("targets.csv", "compound,rt,ion,qualifier\na,5,105,120\nb,5.045,105,120"))
    assert [own.ratios[0] for own in table.integrated.peaks] == approx([90, 20], abs=4)


def test_one_dropped_scan_does_not_hide_a_small_peak():
    signal = peak(5, 2000) + np.random.default_rng(0).normal(1000, 30, len(TIME))
    signal[np.searchsorted(TIME, 4.6)] = 0
    (own,) = find_targets(Trace(TIME, signal), [Target("x", 4.9, 5.1, 5, None)], 5)
    assert own.area == approx(2000, rel=0.1)
