"""The whole demo, against a script that only draws figures."""

import shutil
import sys
from pathlib import Path

from benchmarks.measure import LABKIT, Rows, compared, peak_mb, process

_FIGURES = (
    "import io, pandas; from matplotlib.figure import Figure\n"
    "for _ in range(10):\n"
    "    figure = Figure(layout='constrained')\n"
    "    figure.subplots().plot(range(800))\n"
    "    figure.savefig(io.BytesIO(), format='svg')"
)


def run(folder: Path) -> Rows:
    arguments = ("demo", "--out", folder / "demo")
    yield "peak MB", peak_mb(*LABKIT, *arguments), 500
    baseline = "a script that draws ten figures", process(sys.executable, "-c", _FIGURES), 10
    yield from compared("labkit demo", arguments, baseline, before=lambda: shutil.rmtree(folder / "demo"))
