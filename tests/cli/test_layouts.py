"""A layout is saved once, and then serves commands, Python, product files and packages. All data are synthetic."""

import hashlib
import json
import shutil
import tomllib
import zipfile
from pathlib import Path

import pytest

import labkit
from labkit import InputError
from tests.support import FIXTURES, SAMPLES, closed_form, codes, drying, message, table_text

LOSS = closed_form()[1]
WEEK1 = "Kennung,Toluene,1-Hexanol\nA1,1200,300\nA2,1100,310\n"
WEEK2 = "Kennung,Acetone,Toluene\nB7,50,900\n"
ODD_TGA = ["--column", "time=2", "--column", "temperature=3", "--column", "mass=1"]
ODD_TGA += ["--unit", "time=s", "--unit", "temperature=C", "--unit", "mass=ug"]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    """A folder with the layouts of format version 1."""
    monkeypatch.chdir(shutil.copytree(FIXTURES / "layout-v1", tmp_path, dirs_exist_ok=True))


def odd_run(number=1, heading="alpha,beta,gamma", seconds=60):
    rows = drying(10, mass=10 + number, noise_mg=1e-4, seed=number)[:, [2, 0, 1]] * [1000, seconds, 1]
    return table_text(rows, heading=heading).lstrip("\n")


@pytest.fixture
def runs(write):
    return [write(f"tga/EC-1_{number}.csv", odd_run(number)) for number in (1, 2, 3)]


def areas(table):
    return [(row["sample"], row["compound"], row["area"]) for row in table["rows"]]


def saved(name):
    return tomllib.loads(Path(name).read_text("utf-8"))


def has_the_hash_of(layout, result):
    return hashlib.sha256(Path(layout).read_bytes()).hexdigest() in {record.sha256 for record in result.inputs}


def test_a_wide_table_is_explained_once(cli, write):
    week1, week2 = write("week1.csv", WEEK1), write("week2.csv", WEEK2)
    first = cli("read", week1, "--numbers", "area", "--column", "sample=1", "--save-layout", "new.toml")
    assert (first.code, "Wrote new.toml" in first.out) == (0, True)
    assert saved("new.toml") == saved("our-gc.toml")
    second = cli("read", week2, "--layout", "new.toml", "--json").json
    assert areas(second) == [("B7", "Acetone", 50), ("B7", "Toluene", 900)]
    assert codes(second) == {"layout-used"}


def test_a_tga_export_is_explained_once(cli, runs):
    assert cli("read", runs[0], *ODD_TGA, "--save-layout", "new.toml").code == 0
    assert saved("new.toml") == saved("our-tga.toml")
    assert cli("ep", "tga", "--layout", "new.toml", "--json").json["ep_percent"] == pytest.approx(LOSS, abs=0.02)


def test_layouts_of_version_1_still_open(runs, write):
    result = labkit.ep(runs, layout="our-tga.toml")
    assert result.ep_percent == pytest.approx(LOSS, abs=0.02)
    assert has_the_hash_of("our-tga.toml", result)
    assert areas(labkit.read(write("w.csv", WEEK1), layout="our-gc.toml").to_dict())[0] == ("A1", "Toluene", 1200)


@pytest.mark.parametrize("corner", ["Compound", ""])
def test_the_names_of_injections_are_not_kept(write, corner):
    labkit.read(write("a.csv", f"{corner},A1,A2\nToluene,10,11\nAcetone,5,6\n"), numbers="area", save_layout="new.toml")
    assert "A1" not in Path("new.toml").read_text("utf-8")
    later = labkit.read(write("b.csv", f"{corner},B1\nToluene,12\nAcetone,7\n"), layout="new.toml")
    assert areas(later.to_dict()) == [("B1", "Toluene", 12), ("B1", "Acetone", 7)]
    with pytest.raises(InputError, match=r"does not fit the layout new\.toml"):
        labkit.read(write("long.csv", "Compound,Conc (ug/mL),Bottle\nToluene,12,3\n"), layout="new.toml")


def test_columns_are_followed_when_they_move(write):
    rows = drying(10) * [60, 1, 1000]
    result = labkit.ep(write("moved.csv", table_text(rows, heading="beta,gamma,alpha")), layout="our-tga.toml")
    assert result.ep_percent == pytest.approx(LOSS, abs=0.02)


def test_a_unit_that_a_later_export_states_wins(write):
    run = labkit.read(write("min.csv", odd_run(heading="alpha,beta (min),gamma", seconds=1)), layout="our-tga.toml")
    assert run.to_dict()["duration_min"] == pytest.approx(90)


def test_options_beside_a_layout_win(write):
    run = labkit.read(write("min.csv", odd_run(seconds=1)), layout="our-tga.toml", columns={"time_unit": "min"})
    assert run.to_dict()["duration_min"] == pytest.approx(90)
    table = labkit.read(write("w.csv", WEEK1), layout="our-gc.toml", numbers="concentration")
    assert (table.rows()[0]["area"], table.rows()[0]["concentration"]) == (None, 1200)


def test_a_layout_without_headings_fits_only_files_without_them(cli, write, runs):
    assert cli("read", write("bare1.csv", odd_run(heading="")), *ODD_TGA, "--save-layout", "new.toml").code == 0
    result = labkit.ep(write("bare2.csv", odd_run(2, heading="")), layout="new.toml")
    assert result.ep_percent == pytest.approx(LOSS, abs=0.02)
    with pytest.raises(InputError, match=r"does not fit the layout new\.toml.*no headings"):
        labkit.ep(runs, layout="new.toml")


@pytest.mark.parametrize(
    "arguments",
    [
        ["read", SAMPLES / "I1/tga/I1_115C_1.txt", "--layout", "our-tga.toml"],
        ["read", SAMPLES / "I1/gcms/I1-1.txt", "--layout", "our-gc.toml"],
        ["read", SAMPLES / "I2/composition.csv", "--layout", "our-gc.toml"],
        ["read", SAMPLES / "I2/gas/series.csv", "--layout", "our-tga.toml"],
        ["read", SAMPLES / "F1/gcms/F1-1.mzML", "--layout", "our-gc.toml"],
        ["ep", SAMPLES / "I1/tga", "--layout", "our-tga.toml"],
        ["ep", "tga", "--blank", SAMPLES / "tray/Blank_115C.txt", "--layout", "our-tga.toml"],
        ["batch", SAMPLES / "I1/tga", "--layout", "our-tga.toml"],
        ["verify", SAMPLES / "I1/tga", "--claimed", 10, "--layout", "our-tga.toml"],
        ["calibrate", SAMPLES / "F2/gcms", "--layout", "our-gc.toml"],
    ],
    ids=lambda arguments: f"{arguments[0]}-{Path(arguments[1]).name}",
)
@pytest.mark.usefixtures("runs")
def test_a_layout_is_refused_for_a_file_that_needs_none(cli, arguments):
    outcome = cli(*arguments)
    assert (outcome.code, f"does not fit the layout {arguments[-1]}" in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('format_version = 2\nnumbers = "area"', "A newer labkit"),
        ('numbres = "area"', "Did you mean 'numbers'"),
        ('numbers = "areas"', "numbers: should be 'area'"),
        ("[columns]\ntime = 1\nmas = 2", "Did you mean 'mass'"),
        ('[columns]\nsample = 1\nnumbers = "area"', "belongs at the top"),
        ('[units]\ntime = "mg"', "units.time: 'mg' is not one of"),
        ('kind = "tga"\nnumbers = "area"', "is for peak tables"),
        ('headings = ["a", "b"]', "Add kind"),
        ('kind = "tga"', "says nothing"),
        ("[columns]\ntime = true", "columns.time"),
        ("headings = [", "not valid TOML"),
    ],
)
def test_a_faulty_layout_file_is_explained(cli, write, text, said):
    outcome = cli("read", write("w.csv", WEEK1), "--layout", write("bad.toml", text))
    assert (outcome.code, "bad.toml" in outcome.err, said in outcome.err) == (2, True, True), outcome.err


def test_a_layout_of_the_other_kind_is_refused(runs):
    with pytest.raises(InputError, match="is a layout for peak tables, and not for TGA runs"):
        labkit.ep(runs, layout="our-gc.toml")


@pytest.mark.parametrize("target", ["w.csv", "product.toml", "our-gc.toml"])
def test_saving_replaces_no_input_and_no_other_file(write, target):
    write("product.toml", 'name = "mine"')
    table, before = write("w.csv", WEEK1), Path(target).read_bytes()
    with pytest.raises(InputError, match=target):
        labkit.read(table, layout="our-gc.toml", save_layout=target)
    assert Path(target).read_bytes() == before


@pytest.mark.parametrize(
    "file", ["I2/composition.csv", "I2/gas/series.csv", "I1/tga/I1_115C_1.txt", "I1/gcms/I1-1.txt"]
)
def test_only_a_plain_table_has_a_layout(file):
    with pytest.raises(InputError, match="layout"):
        labkit.read(SAMPLES / file, save_layout="new.toml")
    assert not Path("new.toml").exists()


def test_the_advice_for_saving_a_file_without_headings_works(cli, write):
    bare = write("bare.csv", table_text(drying(10), heading="").lstrip())
    assert "number" in cli("read", bare, "--save-layout", "new.toml").err
    numbered = ["--column", "time=1", "--column", "temperature=2", "--column", "mass=3"]
    units = ["--unit", "time=min", "--unit", "temperature=C", "--unit", "mass=mg"]
    assert cli("read", bare, *numbered, *units, "--save-layout", "new.toml").code == 0
    assert labkit.ep(bare, layout="new.toml").ep_percent == pytest.approx(LOSS, abs=0.02)


def test_calibration_with_a_layout(write):
    table = write("w.csv", "Kennung,Toluene\nL1,100\nL2,200\nL3,400\nA1,300\n")
    levels = write("levels.csv", "sample,compound,concentration (ug/mL)\nL1,Toluene,1\nL2,Toluene,2\nL3,Toluene,4\n")
    result = labkit.calibrate(table, standards=levels, layout="our-gc.toml")
    assert [row["concentration"] for row in result.to_dict()["rows"] if row["sample"] == "A1"] == [pytest.approx(3)]
    assert has_the_hash_of("our-gc.toml", result)


@pytest.mark.parametrize(
    "keys",
    [
        'layout = "our-gc.toml"\n[gcms]',
        '[gcms]\nlayout = "our-gc.toml"',
        '[gcms]\nnumbers = "area"\ncolumns.sample = 1',
    ],
)
def test_a_product_file_explains_its_peak_table(write, keys):
    write("w.csv", "Kennung,Toluene,1-Hexanol\nA1,1200,300\n")
    profile = labkit.profile(write("product.toml", f'{keys}\nfiles = "w.csv"\narea_percent_total = 50'))
    assert [component.mass_percent for component in profile.components] == pytest.approx([40, 10])
    assert has_the_hash_of("our-gc.toml", profile) == ("layout" in keys)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ('layout = "our-gc.toml"\n[tga]\nfiles = "tga"', "is a layout for peak tables"),
        ('[tga]\nfiles = "tga"\nlayout = "our-gc.toml"', "is a layout for peak tables"),
        ('layout = "our-tga.toml"\n[tga]\nfiles = "tga"\nlayout = "our-tga.toml"', "two layouts"),
        ('layout = "our-tga.toml"\nformulation = "B0"', "has neither"),
    ],
)
@pytest.mark.usefixtures("runs")
def test_a_products_layout_is_never_passed_over(write, keys, said):
    with pytest.raises(InputError, match=said):
        labkit.report(write("product.toml", keys))


def verified_elsewhere(package, tmp_path):
    for layout in tmp_path.glob("*.toml"):
        layout.unlink()
    shutil.rmtree("tga")
    return labkit.verify(package)


@pytest.mark.parametrize("keys", ['layout = "../our-tga.toml"\n[tga]', '[tga]\nlayout = "../our-tga.toml"'])
@pytest.mark.usefixtures("runs")
def test_a_package_carries_its_layout(write, tmp_path, keys):
    product = write("product/product.toml", f'{keys}\nfiles = "../tga"\nwater_percent = 5')
    with Path("our-tga.toml").open("a") as layout:
        layout.write("# a private remark\n")
    assert has_the_hash_of("our-tga.toml", labkit.submit(product, "p.zip"))
    with zipfile.ZipFile("p.zip") as package:
        assert b"private" not in package.read("layout.toml")
        assert "layout.toml" in {record["file"] for record in json.loads(package.read("results.json"))["inputs"]}
    result = verified_elsewhere("p.zip", tmp_path)
    assert (result.verdict, result.ep_percent) == ("confirmed", pytest.approx(LOSS - 5, abs=0.02))
    assert "layout" in {change.key for change in result.changed_settings}
    assert "other-version" not in codes(result)


@pytest.mark.usefixtures("runs")
def test_a_tray_of_two_instruments(write, tmp_path):
    for number in (1, 2, 3):
        write(
            f"tga/SC-2_{number}.csv", table_text(drying(10, loss=20, mass=9 + number, noise_mg=1e-4, seed=9 + number))
        )
    tray = labkit.batch("tga", layout="our-tga.toml", packages="packages")
    eps = {product.name: product.ep_percent for product in tray.products}
    assert eps == pytest.approx({"EC-1": LOSS, "SC-2": closed_form(20)[1]}, abs=0.02)
    assert has_the_hash_of("our-tga.toml", tray)
    for name, is_needed in (("EC-1", True), ("SC-2", False)):
        with zipfile.ZipFile(f"packages/{name}.zip") as package:
            assert ("layout.toml" in package.namelist()) == is_needed
    assert [each.verdict for each in verified_elsewhere("packages", tmp_path).packages] == ["confirmed"] * 2


@pytest.mark.usefixtures("runs")
def test_a_trays_packages_keep_named_columns(cli, tmp_path):
    assert cli("batch", "tga", *ODD_TGA, "--packages", "packages").code == 0
    assert verified_elsewhere("packages/EC-1.zip", tmp_path).verdict == "confirmed"


def test_loose_runs_are_verified_with_a_layout(runs):
    result = labkit.verify(runs, claimed_percent=LOSS, layout="our-tga.toml")
    assert (result.verdict, has_the_hash_of("our-tga.toml", result)) == ("confirmed", True)
    with pytest.raises(InputError, match="declares its own"):
        labkit.verify(FIXTURES / "v1/package.zip", layout="our-tga.toml")


def test_a_verification_names_the_version_that_made_an_older_package():
    result = labkit.verify(FIXTURES / "v1/package.zip")
    assert result.verdict == "confirmed"
    assert "made by labkit 0.1.0" in message(result, "other-version")


def test_the_advice_for_bare_numbers_works(cli, write):
    table = write("w.csv", WEEK1)
    assert "use --column sample=1" in cli("read", table).err
    assert "use --numbers area" in cli("read", table, "--column", "sample=1").out
    assert codes(cli("read", table, "--column", "sample=1", "--numbers", "area", "--json").json) == set()


def test_a_new_column_with_a_unit_does_not_become_areas_in_silence(write):
    weighed = write("weighed.csv", "Kennung,Einwaage (mg),Toluene,1-Hexanol\nA1,50,1200,300\nA2,51,1100,310\n")
    assert "'Einwaage (mg)'" in message(labkit.read(weighed, numbers="area"), "columns-assumed")
    assert "columns-assumed" not in codes(labkit.read(write("week1.csv", WEEK1), numbers="area"))


@pytest.mark.parametrize(
    ("headings", "numbers", "doubted"),
    [
        ("Toluene (mg),Xylene (mg)", "area", True),
        ("Einwaage (mg),Toluene", "concentration", True),
        ("Toluene (mg/L),Xylene (µg/mL)", "concentration", False),
    ],
)
def test_a_unit_that_contradicts_the_numbers_is_doubted(write, headings, numbers, doubted):
    table = labkit.read(write("wide.csv", f"Kennung,{headings}\nA1,1200,300\nA2,1100,310\n"), numbers=numbers)
    assert ("columns-assumed" in codes(table)) == doubted
