"""What the names of one product's runs show, and one run that lies far from the others. All curves are synthetic."""

import itertools

import pytest

import labkit
from labkit import InputError
from tests.support import SAMPLES, codes, drying, message, table_text

TRAY = SAMPLES / "tray"
OF_NAMES = {"mixed-names", "missing-replicate"}


@pytest.fixture
def runs(write):
    seeds = itertools.count()

    def make(names, samples="", losses=(), **curve):
        files = []
        for name, sample, loss in itertools.zip_longest(names.split(", "), samples.split(", "), losses):
            shape = {"step_s": 30, "tau": 1, "length": 45, "noise_mg": 0.0003, "seed": next(seeds)} | curve
            header = f"Sample name: {sample}\n" if sample else ""
            files.append(write(f"p/{name}.csv", header + table_text(drying(loss=loss or 40, **shape))))
        return files

    return make


@pytest.mark.parametrize(
    "names",
    [
        "a, b, c",
        "SC-12a, SC-12b, SC-12c",
        "SC-12 A, SC-12 B, SC-12 C",
        "monday, tuesday, friday",
        "SC-12_mon_1, SC-12_mon_2, SC-12_thu_1",
        "SC-12 Jan 5, SC-12 Jan 6, SC-12 Jan 8",
        "2026-01-05, 2026-01-06, 2026-01-08",
        "SC-12_05.01.2026, SC-12_06.01.2026, SC-12_08.01.2026",
        "SC-12_1-5-26, SC-12_1-6-26, SC-12_1-8-26",
        "260105_SC-12_1, 260105_SC-12_2, 260108_SC-12_3",
        "JD, MK, AB",
        "JD_1, JD_2, MK_1",
        "JD-1, MK-2, AB-3",
        "SC-12_JD_1, SC-12_JD_2, SC-12_MK_3",
        "SC-12_1_JD, SC-12_2_MK, SC-12_3_JD",
        "SC-12_alice, SC-12_bob, SC-12_carol",
        "TGA0457, TGA0459, TGA0462",
        "Q500-1182, Q500-1185, Q500-1186",
        "S10457_1, S10459_1, S10462_1",
        "SC-12_014, SC-12_016, SC-12_019",
        "SC-12_14, SC-12_16, SC-12_19",
        "SC-12_04, SC-12_05, SC-12_06",
        "run7, run8, run9",
        "pos2, pos3, pos5",
        "SC-12_pos02, SC-12_pos03, SC-12_pos05",
        "02_SC-12, 03_SC-12, 05_SC-12",
        "A1, A3, B2",
        "SC-12, SC-12_2, SC-12_3",
        "SC-12_1, SC-12_2, SC-12_3 new pan",
        "SC-12_1, SC-12_2, SC-12_2 rerun, SC-12_3",
        "epatemp, epatemp (2), epatemp (3)",
        "epatemp, epatemp-2, epatemp-3",
        "SC-12_lotA_1, SC-12_lotA_2, sc 12 lot a 3",
        "SC-12_1_10.2mg, SC-12_2_9.8mg, SC-12_3_10.2mg",
        "EC-2, EC-2_2, EC-2_3",
    ],
)
def test_honest_names_are_not_questioned(runs, names):
    assert not codes(labkit.ep(runs(names), water_percent=0)) & OF_NAMES


@pytest.mark.parametrize(
    ("names", "samples", "groups"),
    [
        ("SC-12_1, SC-12_2, SC-120_1", "", ["SC-12 (2", "SC-120 (1"]),
        ("SC-12_1, SC-12_2, EC-7_3", "", ["SC-12 (2", "EC-7 (1"]),
        ("SC-12_1, SC-13_1, SC-14_1", "", ["SC-12 (1", "SC-14 (1"]),
        ("SC-12, EC-7, I1", "", ["SC-12 (1", "EC-7 (1", "I1 (1"]),
        ("SC-12_lotA_1, SC-12_lotA_2, SC-12_lotB_3", "", ["lotA (2", "lotB (1"]),
        ("SC-12 lot 1, SC-12 lot 2, SC-12 lot 3", "", ["lot 1 (1", "lot 3 (1"]),
        ("lotA/run1, lotA/run2, lotB/run3", "", ["lot A (2", "lot B (1"]),
        ("Alpha1, Alpha2, Beta1", "", ["Alpha (2", "Beta (1"]),
        ("Alpha_EC_1, Alpha_EC_2, Alpha_SC_1", "", ["Alpha_EC (2", "Alpha_SC (1"]),
        ("run1, run2, run3", "SC-12_1, SC-12_2, I1_115C_3", ["sample names", "SC-12 (2", "I1 (1"]),
        ("run1, run2, run3", "SC-12, SC-12, SC-13", ["SC-12 (2", "SC-13 (1"]),
        ("x/SC-12_1, x/SC-12_2, y/SC-12_1, y/SC-12_2", "", ["runs 1, 2 of SC-12"]),
        ("SC-12_1, SC-12_2, SC-12_1-2, SC-12_2-2", "", ["runs 1, 2 of SC-12"]),
    ],
)
def test_several_products_or_lots_are_a_deviation(runs, names, samples, groups):
    result = labkit.ep(runs(names, samples), water_percent=0)
    assert (result.conformity, codes(result) & OF_NAMES) == ("deviations", {"mixed-names"})
    assert all(group in message(result, "mixed-names") for group in groups)


def test_one_lot_that_is_numbered_on_is_not_questioned(runs):
    files = runs("SC-12_1, SC-12_2, SC-12_3, SC-12_4", "SC-12_1, SC-12_2, SC-12_1, SC-12_2")
    assert labkit.ep(files, water_percent=0).conformity == "met"


@pytest.mark.parametrize(
    ("hot", "cool"),
    [
        ("H2_115C_1, H2_115C_2", "H2_55C_1, H2_55C_2, H2_55C_3"),
        ("H2_115_1", "H2_55_1, H2_55_2, H2_55_3"),
        ("H2_1, H2_2", "H2_3, H2_4, H2_5"),
        ("hot/H2_1, hot/H2_2", "cool/H2_1, cool/H2_2, cool/H2_3"),
        ("H2_1, H2_2", "H2_slow_1, H2_slow_2, H2_slow_3"),
    ],
)
def test_one_product_at_two_temperatures(runs, hot, cool):
    files = runs(hot, tau=60, length=90) + runs(cool, step_s=60, tau=30, length=680, hold_c=55)
    result = labkit.ep(files, water_percent=0)
    assert (result.method.name, result.conformity) == ("dpr-55c", "met")


def test_another_products_run_does_not_justify_the_lower_temperature(runs):
    cool = runs("SC-12_1, SC-12_2, SC-12_3", step_s=60, tau=30, length=680, hold_c=55)
    assert "mixed-names" in codes(labkit.ep(runs("EC-7_1", tau=60, length=90) + cool))


def package_of(files, write, more=""):
    listed = ", ".join(f"'{file}'" for file in files)
    product = write(
        "product.toml", f"format_version = 1\nname = 'P'\n[tga]\nfiles = [{listed}]\nwater_percent = 0\n{more}"
    )
    labkit.submit(product, product.with_name("p.zip"))
    return product.with_name("p.zip")


def test_the_verifier_sees_two_products_pooled(write):
    files = [*sorted((SAMPLES / "I1" / "tga").iterdir()), *sorted(TRAY.glob("SC-12_*"))]
    verified = labkit.verify(package_of(files, write))
    assert (verified.verdict, verified.conformity) == ("confirmed", "deviations")
    assert "I1 (3 of 6 runs); SC-12 (3 of 6 runs)" in message(verified, "mixed-names")


@pytest.mark.parametrize(
    ("names", "samples", "missing"),
    [
        ("SC-120_1, SC-120_3, SC-120_4", "", "Run 2 is"),
        ("SC-120_01, SC-120_03, SC-120_04", "", "Run 2 is"),
        ("SC-120_2, SC-120_3, SC-120_4", "", "Run 1 is"),
        ("a, c, d", "", "Run b is"),
        ("SC-12A, SC-12C, SC-12D", "", "Run B is"),
        ("run1, run3, run5", "", "Runs 2, 4 are"),
        ("Wood_R1, Wood_R2, Wood_R4", "", "Run 3 is"),
        ("SC-12_1_115C, SC-12_3_115C, SC-12_4_115C", "", "Run 2 is"),
        ("SC-12_1, SC-12_2, SC-12_3", "SC-12_1, SC-12_3, SC-12_4", "Run 2 is"),
    ],
)
def test_a_gap_is_a_deviation(runs, names, samples, missing):
    result = labkit.ep(runs(names, samples), water_percent=0)
    assert len(result.deviations) == 1 and message(result, "missing-replicate").startswith(missing)


def test_deleting_a_run_scores_no_better_than_setting_it_aside(write):
    files = [TRAY / f"SC-120_{number}.txt" for number in (1, 3, 4)]
    deleted = labkit.verify(package_of(files, write))
    entry = f"[[tga.set_aside]]\nfile = '{TRAY / 'SC-120_2.txt'}'\nreason = 'Spilt'\n"
    declared = labkit.verify(package_of(files, write, entry))
    assert (deleted.deviations, declared.deviations) == (("a run missing from the numbering",), ("a run set aside",))
    assert "missing-replicate" in codes(labkit.verify(files, claimed_percent=48, water_percent=0))


@pytest.mark.parametrize(
    ("loss", "code", "conformity"), [(60, "mixed-products", "not-met"), (47, "outlier-run", "deviations")]
)
def test_an_outlier_is_named_and_the_advice_works(cli, runs, loss, code, conformity):
    files = runs("r1, r2, r3, r4", losses=(39.5, loss, 40, 40.5))
    result = labkit.ep(files, water_percent=0)
    said = message(result, code)
    assert result.conformity == conformity and "r2.csv is an outlier" in said and "--set-aside" in said
    assert "max_range" not in said and "product each" not in said
    again = cli("ep", *files, "--water", 0, "--set-aside", f"{files[1]}=Spilt, m=0", "--json").json
    assert (again["ep_percent"], again["deviations"]) == (pytest.approx(40, abs=0.01), ["a run set aside"])
    assert again["set_aside"][0]["reason"] == "Spilt, m=0"


def test_a_run_is_set_aside_however_its_path_is_written(runs):
    files = runs("r1, r2, r3, r4", losses=(39.5, 60, 40, 40.5))
    for name in ("R2.csv", files[1], files[1].parent / ".." / "p" / "r2.csv"):
        assert labkit.ep(files[0].parent, set_aside={str(name): "Spilt"}).ep_percent == pytest.approx(40, abs=0.01)


@pytest.mark.parametrize("reason", ["", "  ", "REASON"])
def test_no_run_is_set_aside_without_a_reason(runs, reason):
    with pytest.raises(InputError, match="only with a reason"):
        labkit.ep(runs("r1, r2"), set_aside={"r2.csv": reason})
