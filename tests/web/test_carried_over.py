"""What is typed on the page reaches the files that it gives."""

import json
import tomllib
import zipfile

import pytest

import labkit
from tests.support import SAMPLES
from tests.web.tab import Tab

RUNS = sorted((SAMPLES / "I1" / "tga").iterdir())


def product_file(path):
    return tomllib.loads(zipfile.ZipFile(path).read("product.toml").decode())


def test_a_run_set_aside_is_in_the_folder_and_the_package_and_can_be_taken_back(client, tmp_path):
    tab = Tab(client, "measure")
    tab.upload_folder("measure", RUNS[0].parent)
    key = tab.result("measure")["files"][1]["runs"][0]["key"]
    without = labkit.ep([RUNS[0], RUNS[2]]).ep_percent
    assert f"{without:.2f}" in tab.result("measure", **{key: "The pan was knocked"})["html"]
    verified = labkit.verify(tab.download("package", tmp_path / "package.zip"))
    assert verified.ep_percent == pytest.approx(without)
    assert any("The pan was knocked" in finding.message for finding in verified.findings)
    folder = tab.download("folder", tmp_path / "folder.zip")
    assert product_file(folder)["tga"]["set_aside"] == [{"file": "tga/I1_115C_2.txt", "reason": "The pan was knocked"}]

    later = Tab(client, "measure")
    form = later.upload("measure", "folder.zip", folder.read_bytes()).json["form"]
    answer = later.result("measure", **form)
    (run,) = [run for card in answer["files"] for run in card["runs"] if run["reason"]]
    assert (run["reason"], f"{without:.2f}" in answer["html"]) == ("The pan was knocked", True)
    assert f"{labkit.ep(RUNS).ep_percent:.2f}" in later.result("measure", **form, **{run["key"]: " "})["html"]


def test_a_run_that_cannot_be_read_can_be_set_aside(client, tmp_path):
    tab = Tab(client, "measure")
    tab.upload_folder("measure", RUNS[0].parent)
    tab.upload("measure", "tga/I1_115C_4.txt", b"the power failed")
    key = tab.result("measure")["files"][3]["runs"][0]["key"]
    answer = tab.result("measure", **{key: "Power cut"})
    assert "Power cut" in answer["html"] + answer["below"] and "file-not-used" not in answer["below"]
    assert "tga/I1_115C_4.txt" in zipfile.ZipFile(tab.download("folder", tmp_path / "folder.zip")).namelist()


def test_a_trays_packages_name_the_registrant_and_the_laboratory(client, tmp_path):
    tab = Tab(client, "tray")
    tab.upload_folder("tray", RUNS[0].parent)
    answer = tab.result("tray")
    assert "“Registrant”" in answer["html"] + answer["below"]
    answer = tab.result("tray", registrant="Acme", laboratory="North Lab")
    assert "identity-missing" not in answer["below"]
    stated = product_file(tab.download("package0", tmp_path / "package.zip"))["submission"]
    assert (stated["registrant"], stated["laboratory"]) == ("Acme", "North Lab")


def test_two_folders_with_the_same_file_names_are_two_lots(client):
    tab, tray = Tab(client, "tray"), SAMPLES / "tray"
    for folder, runs in {"lot A": sorted(tray.glob("SC-12_?.txt")), "lot B": RUNS}.items():
        for number, run in enumerate(runs, 1):
            content = run.read_bytes()
            for encoding in ("utf-8", "utf-16-le"):
                content = content.replace("I1".encode(encoding), "SC-12".encode(encoding))
            tab.upload("tray", f"{folder}/SC-12_{number}.txt", content)
    groups = [[run["name"] for run in group["runs"]] for group in tab.result("tray")["grid"]]
    assert groups == [[f"{folder}/SC-12_{number}.txt" for number in (1, 2, 3)] for folder in ("lot A", "lot B")]


RECIPE = """name,mass_percent,role,part of,koc_l_kg
the active,25.125,active,,120
toluene,20 - 30,,,
Aromatic 150,30,,,
naphthalene,3,,Aromatic 150,
water,balance,,,
rate (L/ha),2,,,
density (g/mL),0.95,,,
EP (%),56.5,,,
"""


def saved_from_the_editor(client, tmp_path, change):
    tab = Tab(client, "rank")
    tab.upload("rank", "mine.csv", RECIPE.encode())
    tab.result("rank")
    form = {"editor.recipe": "mine"}
    rows = [row | change.get(row["name"], {}) for row in tab.quick("rank", **form)["editor"]["rows"]]
    path = tmp_path / "saved.csv"
    path.write_text(tab.quick("rank", **form, **{"editor.rows.mine": json.dumps(rows)})["editor"]["csv"], "utf-8")
    return path


@pytest.mark.parametrize("per", ["product", "hectare", "active"])
def test_an_unchanged_recipe_reads_back_the_same(client, write, tmp_path, per):
    saved = saved_from_the_editor(client, tmp_path, {})
    before, after = (labkit.rank(path, per=per).to_dict()["products"][0] for path in (write("mine.csv", RECIPE), saved))
    numbers = {key: value for key, value in before.items() if isinstance(value, float)}
    assert numbers["ep_percent"] == 56.5
    assert {key: after[key] for key in numbers} == pytest.approx(numbers)
    assert "naphthalene" in saved.read_text("utf-8") and ",120," in saved.read_text("utf-8")


def test_a_changed_recipe_keeps_the_rate_and_density_but_not_the_old_ep(client, write, tmp_path):
    saved = saved_from_the_editor(client, tmp_path, {"toluene": {"amount": "95 g/L"}})
    typed = write("typed.csv", RECIPE.replace("20 - 30", "10").replace("EP (%),56.5,,,\n", ""))
    expected, read = (labkit.rank(path, per="hectare").to_dict()["products"][0] for path in (typed, saved))
    numbers = {key: value for key, value in expected.items() if isinstance(value, float)}
    assert {key: read[key] for key in numbers} == pytest.approx(numbers)
    assert "56.5" not in saved.read_text("utf-8")
