"""Ranking a spreadsheet of many formulations, as a whole process, and one recipe as an editor recomputes it."""

from pathlib import Path

import numpy as np
import pandas as pd

import labkit
from benchmarks.measure import LABKIT, Rows, compared, pandas_script, process, seconds, size

_NAMES = (
    "toluene; ethylbenzene; o-xylene; m-xylene; p-xylene; cumene; naphthalene; acetone; 2-butanone; cyclohexanone; "
    "2-heptanone; acetophenone; methanol; ethanol; isopropanol; 1-butanol; 1-hexanol; 1-octanol; benzyl alcohol; "
    "ethylene glycol; propylene glycol; ethyl acetate; butyl acetate; hexane; heptane; octane; decane; dodecane; "
    "cyclohexane; d-limonene; NMP; 2-butoxyethanol; tetrahydrofuran; acetic acid; Aromatic 100; kerosene; mystery"
)


def write_sheet(path: Path, formulations: int) -> Path:
    rng, names = np.random.default_rng(0), _NAMES.split("; ")
    lines = ["formulation,name,mass_percent"]
    for number in range(formulations):
        chosen = zip(rng.choice(names, 30, replace=False), rng.uniform(2.5, 3.3, 30), strict=True)
        lines += [f'F{number},"{name}",{percent:.2f}' for name, percent in chosen]
    path.write_text("\n".join(lines))
    return path


def one_recipe(folder: Path) -> Rows:
    path = folder / "sheet.csv"
    path.write_text(
        "name,mass_percent\nchlorpyrifos,480 g/L\nAromatic 150,20-30\ncontains naphthalene,<3\nkerosene,5\n"
        "NMP,>5\nmystery,2\nOther ingredients,balance\n"
    )
    ours, theirs = seconds(lambda: labkit.ofp(path), lambda: pd.read_csv(path))
    yield "one data sheet's OFP with its intervals ÷ pandas.read_csv of it", ours / theirs, 200


def run(folder: Path) -> Rows:
    yield from one_recipe(folder)
    count = size(1_000, 210)  # beyond 200, intervals are computed only on request
    small, large = write_sheet(folder / "small.csv", count), write_sheet(folder / "large.csv", 10 * count)
    simulated = ("--intervals", "--basis", "simulated", "--scenario", "zeinali-2011")
    for label, options, target in (
        ("", (), 10),
        (" with intervals", ("--intervals",), 25),
        (" simulated", simulated, 40),
    ):
        baseline = "a script that reads them with pandas", pandas_script(small), target
        yield from compared(
            f"{count:,} formulations of 30 components{label}", ("rank", small, "--json", *options), baseline, repeats=2
        )
    for label, options in (("", ()), (" with intervals", ("--intervals",))):
        jobs = (process(*LABKIT, "rank", path, "--json", *options) for path in (small, large))
        fast, slow = seconds(*jobs, repeats=size(2, 1))
        yield f"time for ten times as many{label}", slow / fast, 11
