"""A tray of products, against reading its files one by one. Both run in one process."""

from functools import partial
from pathlib import Path

import numpy as np

import labkit
from benchmarks.measure import Rows, compared, seconds, size
from sample_data.generator.recipes import RECIPES
from sample_data.generator.tga import simulate_run, ta_text

_PRODUCTS = size(100, 20)


def write_tray(folder: Path, rows_per_run: int) -> list[Path]:
    rng = np.random.default_rng(0)
    recipes = [recipe for recipe in RECIPES.values() if not recipe.needs_55c]
    folder.mkdir()
    for product in range(_PRODUCTS):
        for replicate in (1, 2, 3):
            weighed, rows = simulate_run(recipes[product % len(recipes)], 115, rng)
            time = np.linspace(0, rows[-1, 0], rows_per_run)
            temperature, mass = (np.interp(time, rows[:, 0], rows[:, column]) for column in (1, 2))
            rows = np.column_stack([time, temperature, mass + rng.normal(0, 0.0003, rows_per_run)])
            name = f"SC-{product}_{replicate}"
            (folder / f"{name}.txt").write_bytes(ta_text(name, 115, weighed, rows))
    return sorted(folder.iterdir())


def _read_each(files: list[Path]) -> None:
    for file in files:
        labkit.read(file)


def run(folder: Path) -> Rows:
    for rows_per_run in (1_100, 10_000):
        tray = folder / str(rows_per_run)
        files = write_tray(tray, rows_per_run)
        assert sum(product.ep_percent is not None for product in labkit.batch(tray).products) == _PRODUCTS
        whole, reading = seconds(partial(labkit.batch, tray), partial(_read_each, files), repeats=3)
        yield f"{_PRODUCTS} products × 3 runs of {rows_per_run:,} rows ÷ reading the files", whole / reading, 1.3
    yield from compared("labkit batch of the longer runs", ("batch", tray, "--json"))
