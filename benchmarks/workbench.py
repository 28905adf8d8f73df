"""From a drop or a keystroke to its result on the page, in Chromium."""

import sys
import time
from contextlib import chdir
from pathlib import Path
from statistics import median

from benchmarks.measure import AGAINST_OTHER, ROOT, Rows, options, process, seconds
from benchmarks.tga import READ_RUN, write_run
from tests.web.browser import browser, drop, settled, with_sample, workbench

_TARGETS = {
    "the first drop of 3 × 15,000 rows": 3.5,
    "from typing the water to the headline": 0.5,
    "from typing an amount to the OFP": 0.5,
}
# Timed in the page, from the keystroke until the element's text has changed.
_TYPE_AND_WAIT = """async (input, [text, selector]) => {
    const shown = () => input.closest(".task").querySelector(selector)?.textContent;
    const [before, start] = [shown(), performance.now()];
    input.value = text;
    input.dispatchEvent(new Event("input", { bubbles: true }));
    while (!shown() || shown() === before) await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
}"""


def typing_seconds(task, label: str, selector: str) -> float:
    times = []
    for amount in ("1", "2", "3", "4", "5"):
        times.append(task.get_by_label(label).evaluate(_TYPE_AND_WAIT, [amount, selector]))
        settled(task)
    return median(times)


def waits(tree: Path, files: list[Path], folder: Path) -> list[float]:
    """In seconds, in the order of _TARGETS."""
    with chdir(tree), workbench(folder) as (address, _), browser() as context:
        page = context.new_page()
        page.goto(address)
        page.wait_for_timeout(3000)  # as long as it takes a person to find the files
        measure, rank = (page.locator(f"[data-task={name}]") for name in ("measure", "rank"))
        start = time.perf_counter()
        drop(measure, *files)
        measure.locator(".answers").wait_for()
        first_drop = time.perf_counter() - start
        water = typing_seconds(measure, "Water, %", ".answers")

        page.get_by_role("link", name="Rank").click()
        with_sample(rank).get_by_label("Try a change to").select_option("Light aromatic")
        rank.locator(".outcome .answers").wait_for()
        return [first_drop, water, typing_seconds(rank, "Amount 2", ".outcome")]


def run(folder: Path) -> Rows:
    files = [write_run(folder / f"run{seed}.txt", 15_000, seed) for seed in range(3)]
    (bare,) = seconds(process(sys.executable, "-c", f"import sys, pandas\nfor f in sys.argv[1:]: {READ_RUN}", *files))
    ours = waits(ROOT, files, folder)
    for (label, target), wait in zip(_TARGETS.items(), ours, strict=True):
        yield f"{label} ÷ a script that reads those runs with pandas", wait / bare, target
    if options.other:
        for label, wait, theirs in zip(_TARGETS, ours, waits(options.other, files, folder), strict=True):
            yield f"{label} ÷ the other checkout", wait / theirs, AGAINST_OTHER
