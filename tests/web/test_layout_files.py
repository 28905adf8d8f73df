"""The column chooser saves a layout, and a dropped layout is used for the files that it fits. Data are synthetic."""

import tomllib
import zipfile

import pytest
from playwright.sync_api import expect

import labkit
from tests.support import FIXTURES, SAMPLES, closed_form, drying, table_text
from tests.web.browser import download, drop, settled

pytestmark = pytest.mark.browser
LAYOUTS = FIXTURES / "layout-v1"


def test_a_layout_is_saved_and_dropped_next_week(open_task, write, tmp_path):
    task = open_task("measure")
    drop(task, write("week1.csv", "Kennung,Toluene,1-Hexanol\nA1,1200,300\nA2,1100,310\n"))
    picker = task.get_by_role("group", name="Columns")
    picker.get_by_label("This file is").select_option(label="A peak table")
    picker.get_by_label("Column 1").select_option(label="Sample")
    picker.get_by_label("Numbers in the other columns").select_option(label="Areas")
    layout = download(picker, "Save layout", tmp_path)
    assert layout.name == "week1-layout.toml"
    assert tomllib.loads(layout.read_text("utf-8")) == tomllib.loads((LAYOUTS / "our-gc.toml").read_text("utf-8"))

    task = open_task("measure")
    week2 = write("week2.csv", "Kennung,Acetone,Toluene\nB7,100,400\n")
    drop(task, week2, layout, SAMPLES / "I1/tga/I1_115C_1.txt")
    expect(task.locator(".files")).to_contain_text("layout for peak tables, used for week2.csv")
    task.get_by_label("For area percent only").fill("50")
    expect(settled(task).get_by_role("row", name="toluene").first).to_contain_text("40.00")
    with zipfile.ZipFile(download(task, "Product folder", tmp_path)) as folder:
        folder.extractall(tmp_path / "product")
    assert sorted(each.mass_percent for each in labkit.profile(tmp_path / "product").components) == [10, 40]


@pytest.mark.parametrize("name", ["measure", "tray", "verify"])
def test_a_dropped_layout_serves_tga_runs(open_task, write, name):
    task = open_task(name)
    if name == "verify":
        task.get_by_label("Claimed EP").fill("40")
    run = write("odd.csv", table_text(drying()[:, [2, 0, 1]] * [1000, 60, 1], heading="alpha,beta,gamma"))
    drop(task, run, LAYOUTS / "our-tga.toml")
    expect(task.locator(".files")).to_contain_text("layout for TGA runs, used for odd.csv")
    expect(task.locator(".results")).to_contain_text(f"{closed_form()[1]:.2f}")


def test_a_dropped_layout_that_fits_nothing_says_so(open_task):
    task = open_task("measure")
    drop(task, SAMPLES / "I1/tga/I1_115C_1.txt", LAYOUTS / "our-gc.toml")
    expect(settled(task).locator(".files")).to_contain_text("It fits none of these files, and was not used.")
