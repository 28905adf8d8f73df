"""A verifier is told of the registrant's changed settings, and of nothing that is not one."""

import pytest

import labkit
from tests.support import SAMPLES, codes, drying, table_text


@pytest.fixture
def verified(write, tmp_path):
    def verify(keys, heading="Time (min),Temperature (°C),Mass (mg)"):
        for number in range(3):
            rows = drying(6, 39 + number, 2, 45, noise_mg=0.001, seed=number)
            write(f"p/run{number + 1}.csv", table_text(rows, heading))
        empty_pan = drying(6, 40, 2, 45, mass=0.01)
        write("p/pan.csv", table_text(empty_pan))
        write("p/product.toml", f'[tga]\nfiles = "run*.csv"\nwater_percent = 5\n{keys}')
        labkit.submit(tmp_path / "p", tmp_path / "p.zip")
        return labkit.verify(tmp_path / "p.zip")

    return verify


@pytest.mark.parametrize("keys", ['blank = "pan.csv"', '[tga.columns]\nmass = "Mass (mg)"'])
def test_no_alarm(verified, keys):
    result = verified(keys)
    assert (result.verdict, result.changed_settings, codes(result, "warning")) == ("confirmed", (), set())


def test_columns_that_the_files_need_are_listed_without_a_warning(verified):
    result = verified('[tga.columns]\nmass = "Channel B"\nmass_unit = "mg"', "Time (min),Temperature (°C),Channel B")
    assert "columns.mass" in {change.key for change in result.changed_settings}
    assert (codes(result, "warning"), "layout-used" in codes(result, "note")) == (set(), True)


@pytest.mark.parametrize(
    ("keys", "changed"),
    [
        ('blank = "pan.csv"\n[tga.settings]\nfinal_hold_min = 10', ["final_hold_min"]),
        ('[tga.columns]\nmass_unit = "g"', ["columns.mass_unit"]),
    ],
)
def test_a_real_change_is_reported(verified, keys, changed):
    result = verified(keys)
    assert [change.key for change in result.changed_settings] == changed
    assert "settings-changed" in codes(result, "warning")


def test_a_trays_packages_with_blanks_reruns_and_a_run_set_aside(tmp_path):
    labkit.batch(SAMPLES / "tray", samples=SAMPLES / "tray/samples.csv", packages=tmp_path)
    packages = labkit.verify(tmp_path).packages
    assert {package.name: package.changed_settings for package in packages} == dict.fromkeys(
        ["EC-7", "EW-3", "SC-12", "SC-120"], ()
    )
