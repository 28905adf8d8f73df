"""The first screen of each task on a small laptop, and the controls that its advice names."""

import shutil

import pytest
from playwright.sync_api import expect

import labkit
from tests.support import FIXTURES, SAMPLES
from tests.web.browser import drop, settled, with_sample

pytestmark = pytest.mark.browser
RUNS = sorted((SAMPLES / "I1" / "tga").iterdir())
TOO_WIDE = """task => [...task.querySelectorAll('form, .results, .above .table')]
    .filter(part => part.scrollWidth > part.clientWidth).map(part => part.textContent.slice(0, 40))"""


@pytest.mark.parametrize("name", ["measure", "tray", "gas", "verify", "rank"])
def test_the_answer_and_half_the_picture_are_on_the_first_screen(open_task, name):
    task = with_sample(open_task(name))
    for width, height in ((1280, 720), (1366, 768)):
        task.page.set_viewport_size({"width": width, "height": height})
        expect(task.locator(".answers")).to_be_in_viewport(ratio=1)
        expect(task.locator(".reliance")).to_be_in_viewport(ratio=1)
        expect(task.locator(".above :is(figure, table)").first).to_be_in_viewport(ratio=0.5)
        expect(task.get_by_role("button", name="PDF")).to_be_in_viewport()
        assert task.locator(".to-do li").count() <= 3
        assert task.locator(".above .findings:visible").count() == 0
        assert task.evaluate(TOO_WIDE) == []


def test_an_invalid_packages_reason_is_on_the_first_screen(open_task, write):
    task = open_task("verify")
    task.page.set_viewport_size({"width": 1280, "height": 720})
    drop(task, FIXTURES / "v1" / "package.zip", write("a-broken-submission-with-a-long-name.zip", b"PK\x03\x04"))
    expect(settled(task).get_by_role("columnheader", name="Reason")).to_be_in_viewport(ratio=1)
    expect(task.locator(".above .reliance.good")).to_have_count(0)
    assert task.evaluate(TOO_WIDE) == []


def test_a_run_is_set_aside_only_with_a_reason_and_can_be_taken_back(open_task):
    task = open_task("measure")
    drop(task, *RUNS)
    settled(task).get_by_role("button", name=f"Set aside {RUNS[1].name}").click()
    dialog = task.page.get_by_role("dialog")
    dialog.get_by_role("button", name="Set aside").click()
    expect(dialog).to_contain_text("Give the reason")
    dialog.get_by_label("Reason").fill("The pan was <knocked>")
    task.page.keyboard.press("Enter")
    expect(task.locator(".answers")).to_contain_text(f"{labkit.ep([RUNS[0], RUNS[2]]).ep_percent:.2f}")
    task.page.reload()
    expect(task.locator(".files .aside")).to_contain_text("The pan was <knocked>")
    task.get_by_role("button", name="Take back").click()
    expect(task.locator(".answers")).to_contain_text(f"{labkit.ep(RUNS).ep_percent:.2f}")


def test_each_recipe_keeps_its_edits(open_task):
    editor = with_sample(open_task("rank")).get_by_role("group", name="Recipe editor")
    recipe = editor.get_by_label("Try a change to")
    recipe.select_option("Light aromatic")
    editor.get_by_label("Amount 2").fill("12")
    recipe.select_option("Soy and NMP")
    expect(editor.get_by_label("Amount 2")).to_have_value("45")
    recipe.select_option("Light aromatic")
    expect(editor.get_by_label("Amount 2")).to_have_value("12")


def test_a_second_folder_of_the_same_name_keeps_its_files_together(open_task, tmp_path):
    task = open_task("tray")
    for number in (1, 2):
        task.locator("[data-input=folder]").set_input_files(shutil.copytree(RUNS[0].parent, tmp_path / f"{number}/tga"))
        expect(task.locator(".files li")).to_have_count(3 * number)
    expect(task.locator(".files .name", has_text="tga (2)/I1_115C_")).to_have_count(3)
