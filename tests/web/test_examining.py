"""Curves that can be examined, columns that can be picked, and a page that everyone can use."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import labkit
from tests.support import SAMPLES, closed_form, corpus, drying, table_text
from tests.web.browser import drop, settled, with_sample

pytestmark = pytest.mark.browser
LEFT, RIGHT, WIDTH = 74, 828, 840  # of a chart's picture


def view_of(chart):
    return [float(time) for time in chart.get_attribute("data-view").split()]


def move_to(chart, time_min):
    picture = chart.locator("> svg")
    picture.scroll_into_view_if_needed()
    start, end = view_of(chart)
    box = picture.bounding_box()
    across = LEFT + (time_min - start) / (end - start) * (RIGHT - LEFT)
    chart.page.mouse.move(box["x"] + across / WIDTH * box["width"], box["y"] + 60)


def reading(chart, name):
    return float(re.search(rf"{re.escape(name)}: ([\d.]+)", chart.locator(".readout").inner_text())[1])


def test_runs_can_be_zoomed_read_and_hidden(open_task, write):
    task = open_task("measure")
    drop(task, write("a.csv", table_text(drying(loss=40))), write("b.csv", table_text(drying(loss=41))))
    runs, hold = settled(task).locator(".chart").all()
    move_to(runs, 5)
    task.page.mouse.down()
    move_to(runs, 7)
    task.page.mouse.up()
    assert view_of(runs) == pytest.approx([5, 7], abs=0.2)
    move_to(runs, 6)
    assert reading(runs, "a.csv") == pytest.approx(100 - 40 * (1 - 0.36788), abs=0.1)  # at t = tau

    expect(runs.locator(".curve")).to_have_count(4)
    runs.get_by_label("b.csv").uncheck()
    expect(runs.locator(".curve")).to_have_count(2)
    legend, picture = runs.locator(".legend").bounding_box(), runs.locator("> svg").bounding_box()
    assert legend["y"] >= picture["y"] + picture["height"] - 1
    runs.get_by_role("button", name="Reset").click()
    assert view_of(runs)[1] > 80

    task.locator("summary", has_text="The stability test").click()
    expect(hold).to_contain_text("limit 0.5 %")
    move_to(hold, closed_form()[0])
    assert reading(hold, "a.csv") == pytest.approx(0.5, abs=0.02)


def test_a_real_runs_chart_works_by_keyboard(open_task):
    task = open_task("measure")
    drop(task, corpus("tga/ta_trios/bare_micrograms.txt"))
    runs = settled(task).locator(".chart").first
    start, end = view_of(runs)
    runs.locator("> svg").press("ArrowRight")
    expect(runs.locator(".readout")).to_contain_text("bare_micrograms.txt: ")
    runs.locator("> svg").press("+")
    assert view_of(runs)[1] - view_of(runs)[0] == pytest.approx((end - start) / 2, abs=0.01)


def test_each_peaks_integration_can_be_examined(open_task):
    task = open_task("measure")
    task.locator("[data-input=folder]").set_input_files(SAMPLES / "F1")
    chart = settled(task).locator(".chart", has_text="F1-1: whole run")
    run = next(run for run in labkit.report(SAMPLES / "F1").calibration.runs if run.sample == "F1-1")
    peak = next(peak for peak in run.peaks if peak.target.compound.lower() == "acetophenone")
    chart.get_by_label("Peak shown").select_option(label=f"F1-1: {peak.target.compound}")
    expect(chart.locator("figcaption")).to_contain_text(f"{peak.integration.area:,.0f}")
    expect(chart.locator(".area")).to_have_count(1)
    start, end = view_of(chart)
    assert start < peak.integration.rt_min < end < start + 1


@pytest.mark.parametrize("name", ["measure", "verify"])
def test_an_unrecognised_file_shows_its_rows_and_the_columns_are_picked(open_task, write, name):
    rows = drying()[:, [2, 0, 1]] * [1000, 60, 1]
    task = open_task(name)
    if name == "verify":
        task.get_by_label("Claimed EP").fill("40")
    drop(task, write("odd.csv", table_text(rows, heading="alpha,<b>beta,gamma")))
    picker = task.get_by_role("group", name="Columns")
    expect(picker.locator("tbody tr").first).to_contain_text("<b>beta")
    picker.get_by_role("button", name="Use these columns").click()
    expect(picker).to_contain_text("Pick a column each")
    for number, meaning in enumerate(["Mass", "Time", "Temperature"], 1):
        picker.get_by_label(f"Column {number}").select_option(label=meaning)
    for signal, unit in {"time": "s", "temperature": "°C", "mass": "µg"}.items():
        picker.get_by_label(f"Unit of {signal}").select_option(label=unit)
    picker.get_by_role("button", name="Use these columns").click()
    expect(task.locator(".answers")).to_contain_text(f"{closed_form()[1]:.2f}")
    task.page.reload()
    expect(task.locator(".answers")).to_contain_text(f"{closed_form()[1]:.2f}")


def test_a_peak_tables_columns_are_picked(open_task, write):
    task = open_task("measure")
    drop(task, write("odd.csv", "alpha,beta,gamma\ntoluene,3.1,30\n1-hexanol,4.2,20\n"))
    picker = task.get_by_role("group", name="Columns")
    picker.get_by_label("This file is").select_option(label="A peak table")
    picker.get_by_label("Column 1").select_option(label="Compound")
    picker.get_by_label("Column 3").select_option(label="Concentration")
    picker.get_by_label("Unit of concentration").select_option(label="%")
    picker.get_by_role("button", name="Use these columns").click()
    expect(task.locator(".report")).to_contain_text("Shares of the peaks are not mass percent")
    task.get_by_label("Unit, if not in the file").fill("%")
    expect(task.get_by_role("row", name="Total").first).to_contain_text("50.00")


@pytest.mark.parametrize("name", ["measure", "tray", "gas", "verify", "rank"])
def test_axe_finds_no_serious_violation(open_task, write, name):
    task = with_sample(open_task(name))
    drop(task, write("odd.csv", "alpha,beta,gamma\n1,2,3\n4,5,6\n"))
    expect(task.locator(".files .failed")).to_have_count(1)
    if name == "rank":
        task.get_by_label("Try a change to").select_option("Light aromatic")
        task.locator(".outcome .answers").wait_for()
    violations = Axe().run(settled(task).page).response["violations"]
    serious = [(v["id"], v["nodes"][0]["html"]) for v in violations if v["impact"] in ("serious", "critical")]
    assert serious == []
    assert task.locator(".results").evaluate("pane => pane.scrollWidth <= pane.clientWidth")
