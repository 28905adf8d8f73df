import shutil

import pytest

import labkit
from labkit import InputError
from sample_data.generator.recipes import RECIPES
from tests.support import FIXTURES, SAMPLES, codes


def test_a_version_1_product_opens_whole():
    result = labkit.report(FIXTURES / "v1")
    assert result.ep.ep_percent == pytest.approx(40 - 2 - 0.5, abs=1e-3)
    assert result.ep.method.changed.keys() == {"hold_temperature_c", "replicates", "final_hold_min"}
    assert {part.name: part.mass_percent for part in result.profile.components} == pytest.approx(
        {"1-hexanol": 32, "Synthetic active": 20, "Surfactant": 5}
    )
    assert (result.ozone.bases["total"], result.ozone.bases["dpr"]) == pytest.approx((0.32 * 2.69, 0.375 * 0.5 * 2.69))
    assert [s.loading_g_m2 for s in result.simulations] == pytest.approx([0.22417, 1000], rel=1e-4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('nmae = "x"', "nmae: unknown key. Did you mean 'name'"),
        ('[tga]\nfile = "x"', "tga.file: unknown key. Did you mean 'files'"),
        ("water_percent = 2", r"belongs under \[tga\]"),
        ('[tga]\nfiles = "x"\napplication_rate = "1 kg/ha"', "at the top of the file"),
        ('[tga]\nfiles = "x"\nwater_percent = 1,5', "line 3.*decimal point"),
        ('[tga]\nfiles = "C:\\Users\\x"', "line 2.*with /"),
        ('[tga]\nfiles = "tga\\run1.txt"', "with /"),
        ('[tga]\nfiles = "gone.txt"', "gone.txt: no such file"),
        ("application_rate = 10", "no unit"),
        ("application_rate = 10 kg/ha", "need quotes"),
        ('[gcms]\nfiles = "x"\nsample_mass = "5 mg"', "needed together"),
        ('[gcms]\nfiles = "x"\nsample_mass = "5 mg"\nvolume = "1 mL"\ndilutions = "10 mL to 1 mL"', "concentrate"),
        ("format_version = 2", "newer labkit"),
        ('name = "x"', "names no data"),
    ],
)
def test_mistakes_are_explained(write, text, cause):
    with pytest.raises(InputError, match=cause):
        labkit.report(write("product.toml", text))


def test_either_measurement_alone_is_a_product(write):
    only_tga = labkit.report(write("a.toml", f"[TGA]\nFiles = '{SAMPLES / 'I1' / 'tga'}'", "utf-16"))
    assert (only_tga.ep.method_met, only_tga.ozone) == (True, None)
    typed = labkit.report(write("b.toml", '[[component]]\nname = "toluene"\nmass_percent = "12,5"'))
    assert (typed.ep, typed.ozone.ofp_g_per_g) == (None, 0.5)


def test_an_ep_in_a_products_composition_is_not_passed_over_in_silence(write):
    write("recipe.csv", "name,mass_percent\ntoluene,10\nwater,90\nEP (%),35\n")
    assert "unused-rows" in codes(labkit.report(write("a.toml", 'composition = "recipe.csv"')), "warning")
    assert "unused-rows" not in codes(labkit.report(write("b.toml", 'ep_percent = 35\ncomposition = "recipe.csv"')))
    assert "unused-rows" in codes(labkit.report(write("c.toml", 'ep_percent = 20\ncomposition = "recipe.csv"')))


def test_a_declared_active_marks_the_same_row_of_the_table(write):
    write("recipe.csv", "name,mass_percent\ntoluene,10\nFooazole,40\n")
    text = 'composition = "recipe.csv"\n[[active]]\nname = "fooazole"\nmass_percent = 40\nvapor_pressure_pa = 1e-4'
    result = labkit.report(write("product.toml", text))
    assert (result.profile.total_percent, result.ozone.mir_coverage_percent) == (50, 100)


@pytest.mark.parametrize("name", RECIPES)
def test_samples_give_back_their_recipes(name):
    result = labkit.report(SAMPLES / name)
    found = {part.name: part.mass_percent for part in result.profile.components}
    assert {solvent: found[solvent] for solvent in RECIPES[name].solvents} == pytest.approx(
        RECIPES[name].solvents, rel=0.04
    )
    assert result.ep.method.name == ("dpr-55c" if name == "H2" else "dpr-115c")
    assert not codes(result.ep, "warning")
    assert ("closure-gap" in codes(result)) == (name not in ("I1", "I2"))


def test_init_writes_a_product_that_works(cli, tmp_path):
    folder = shutil.copytree(SAMPLES / "I2", tmp_path / "Prüfung 7", ignore=shutil.ignore_patterns("*.toml"))
    (folder / "notes.txt").write_text("call the lab")
    assert "notes.txt" in cli("init", folder).out
    result = labkit.report(folder)
    assert (result.name, len(result.ep.runs), result.profile.total_percent) == ("Prüfung 7", 3, 59.5)
    assert "already exists" in cli("init", folder).err
