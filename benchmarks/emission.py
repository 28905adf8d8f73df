"""The emission simulation on soil, against the same on an inert surface."""

from pathlib import Path

from benchmarks.measure import LABKIT, Rows, compared, process, seconds


def run(folder: Path) -> Rows:
    recipe = folder / "recipe.csv"
    recipe.write_text("name,mass_percent\nAromatic 100,40\nAromatic 200,20\nNMP,20\n")
    command = (*LABKIT, "simulate", recipe, "--json")
    on_soil = (*command, "--surface", "soil")
    decaying = (*on_soil, "--set", "half_life_days=5", "--temperature", "15 to 32 C")
    inert, soil, hardest = seconds(process(*command), process(*on_soil), process(*decaying), repeats=3)
    yield "simulate on soil ÷ on an inert surface", soil / inert, 2
    yield "the same with decay and a daily cycle", hardest / inert, 4
    yield from compared("simulate on soil", on_soil[len(LABKIT) :])
