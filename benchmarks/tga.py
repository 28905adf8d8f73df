"""labkit ep and the TGA readers, against pandas and calamine."""

import math
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter
from python_calamine import CalamineWorkbook

import labkit
from benchmarks.measure import Rows, allocated_mb, compared, process, seconds, size

_SIGNALS = (
    "Time (min)",
    "Temperature (°C)",
    "Weight (mg)",
    "Balance Purge Flow (mL/min)",
    "Sample Purge Flow (mL/min)",
)
_HEADER = [
    "CLOSED",
    "Size\t10.0\tmg",
    "Nsig\t5",
    *(f"Sig{n}\t{name}" for n, name in enumerate(_SIGNALS, 1)),
    "StartOfData",
]
_HEADER_LINES = len(_HEADER)
READ_RUN = f"pandas.read_csv(f, sep='\\t', encoding='utf-16', skiprows={_HEADER_LINES}, header=None)"


def _signals(rows: int, seed: int = 0) -> np.ndarray:
    time = np.linspace(0, 125, rows)
    clean = np.broadcast_arrays(time, np.minimum(35 + 5 * time, 115), 6 + 4 * np.exp(-time / 6), 10, 90)
    return np.column_stack(clean) + np.random.default_rng(seed).normal(0, [0, 0.02, 0.0005, 0.01, 0.05], (rows, 5))


def write_workbook(path: Path, rows: int, *, percent: bool) -> Path:
    """Time, temperature and mass to seven digits. With `percent`, the mass cells are formatted as percentages."""
    with xlsxwriter.Workbook(path) as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": "0.00%"}) if percent else None
        sheet.write_row(0, 0, [*_SIGNALS[:2], "Weight" if percent else _SIGNALS[2]])
        for row, (time, celsius, mass) in enumerate(_signals(rows)[:, :3].round(6).tolist(), 1):
            sheet.write_row(row, 0, (time, celsius))
            sheet.write_number(row, 2, round(mass / 10, 7) if percent else mass, style)
    return path


def _workbooks(folder: Path) -> Rows:
    rows = size(100_000, 20_000)
    for percent, label in ((False, "numbers"), (True, "numbers, a column of them formatted as percent")):
        path = write_workbook(folder / "run.xlsx", rows, percent=percent)
        ours, theirs = seconds(
            lambda path=path: labkit.read(path),
            lambda path=path: CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python(),
        )
        yield f"labkit.read of a workbook with {rows:,} rows of {label} ÷ a bare calamine read", ours / theirs, 3
    yield from compared("labkit read of that workbook", ("read", path))


def write_run(path: Path, rows: int, seed: int = 0) -> Path:
    """As a Q500 writes it: UTF-16, five signals, seven digits."""
    line = "\t".join(["%#.7g"] * len(_SIGNALS)) + "\r\n"
    data = line * rows % tuple(_signals(rows, seed).ravel().tolist())
    path.write_bytes("\r\n".join([*_HEADER, data]).encode("utf-16"))
    return path


def run(folder: Path) -> Rows:
    files = [write_run(folder / f"run{seed}.txt", 15_000, seed) for seed in range(3)]
    script = process(sys.executable, "-c", f"import sys, pandas\nfor f in sys.argv[1:]: {READ_RUN}", *files)
    baseline = "a script that reads them with pandas", script, 1.5
    yield from compared("labkit ep on 3 × 15,000 rows", ("ep", *files), baseline, repeats=9, against_other=math.inf)

    small, large = write_run(folder / "small.txt", 30_000), write_run(folder / "large.txt", 300_000)
    for path, rows in ((small, "30,000"), (large, "300,000")):
        ours, theirs = seconds(
            lambda path=path: labkit.read(path),
            lambda path=path: pd.read_csv(path, sep="\t", encoding="utf-16", skiprows=_HEADER_LINES, header=None),
            repeats=9,
        )
        yield f"labkit.read of {rows} rows of TA text, with its checks ÷ pandas.read_csv", ours / theirs, math.inf
    jobs = (lambda: labkit.ep(large), lambda: labkit.ep(small))
    slow, fast = seconds(*jobs)
    yield "time for ten times the rows", slow / fast, 11
    yield "memory for ten times the rows", allocated_mb(jobs[0]) / allocated_mb(jobs[1]), 11
    yield from compared("labkit ep on 300,000 rows", ("ep", large, "--json"))
    yield from _workbooks(folder)
