"""What users stored with a release opens whole. The expected values are those that the release itself gave."""

import pytest

import labkit
from tests.evolved_gas.layouts import series, srs
from tests.support import FIXTURES, SAMPLES, codes

STORED = FIXTURES / "stored" / "b5c6e97"


@pytest.mark.parametrize("package", ["tray-package.zip", "package-with-composition.zip"])
def test_packages_are_confirmed(package):
    result = labkit.verify(STORED / package)
    assert result.verdict == "confirmed"
    assert result.ep_percent == pytest.approx(result.claimed_percent, abs=1e-9)


@pytest.mark.parametrize("table", ["samples.csv", "samples.xlsx"])
def test_prefilled_sample_tables_place_their_runs(table):
    tray = labkit.batch(SAMPLES / "tray" / "SC-12_*", samples=STORED / table)
    assert [(product.name, len(product.files)) for product in tray.products] == [("SC-12", 3)]
    assert not {code for code in codes(tray) if code.startswith("unused")}


def test_a_library_entry_names_its_compound(write):
    run = write("run.srs", srs(*series(("NMP", 25, 0.1))))
    assert labkit.gas(run, library=STORED / "NMP.csv").named == ("NMP",)


def test_own_values_hold():
    (compound,) = labkit.lookup("Solvent X", values=STORED / "values.csv").compounds
    assert (compound.mir, compound.vapor_pressure_pa) == (2.5, 120)


def test_peak_limits_overrule_the_integration():
    product = SAMPLES / "F1"
    result = labkit.calibrate(
        product / "gcms",
        standards=product / "standards.csv",
        targets=product / "targets.csv",
        peak_limits=STORED / "peak-limits.csv",
    )
    manual = [(row["sample"], row["compound"]) for row in result.to_dict()["rows"] if row["status"] == "manual"]
    assert manual == [("F1-1", "2-Heptanone")]
