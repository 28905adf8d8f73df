"""Reading and quantifying a raw run, against a bare pass of pyteomics."""

from pathlib import Path

import numpy as np
from psims.controlled_vocabulary.controlled_vocabulary import OBOCache
from pyteomics.mzml import MzML

import labkit
from benchmarks.measure import LABKIT, Rows, compared, options, process, seconds, size
from sample_data.generator.raw import Elution, mzml, simulate_scans

_TIMES = [3 + 0.55 * (n // 2) + 0.07 * (n % 2) for n in range(30)]  # fifteen partly resolved pairs


def write_run(path: Path, scans: int) -> Path:
    time = 2.5 + 0.005 * np.arange(scans)
    elutions = [Elution(rt, 5e5, {50 + n // 2: 1, 70 + n: 0.4, 100 + n: 0.1}) for n, rt in enumerate(_TIMES)]
    path.write_bytes(mzml("run", time, *simulate_scans(elutions, time, np.random.default_rng(0)), compress=True))
    return path


def run(folder: Path) -> Rows:
    targets = folder / "targets.csv"
    rows = "".join(f"c{n},{rt},{50 + n // 2},{70 + n}:40\n" for n, rt in enumerate(_TIMES))
    targets.write_text(f"compound,rt,quantifier,qualifiers\n{rows}")
    small, large = write_run(folder / "small.mzML", 2_000), write_run(folder / "large.mzML", 20_000)
    assert all(row["area"] for row in labkit.read(small, targets=targets).rows())
    # The address only names the copy that psims ships.
    vocabulary = OBOCache(enabled=False, use_remote=False).load("http://purl.obolibrary.org/obo/ms/psi-ms.obo")
    ours, theirs = seconds(
        lambda: labkit.read(small, targets=targets),
        lambda: sum(1 for _ in MzML(str(small), use_index=False, cv=vocabulary)),
        repeats=9,
    )
    yield "30 targets in 2,000 scans ÷ a bare pyteomics pass", ours / theirs, 1.3
    slow, ten = seconds(
        lambda: labkit.read(large, targets=targets),
        lambda: [labkit.read(small, targets=targets) for _ in range(10)],
        repeats=size(3, 1),
    )
    yield "time for ten times the scans", 10 * slow / ten, 11
    yield from compared("labkit read of 2,000 scans with 30 targets", ("read", small, "--targets", targets))
    if options.quick:
        return  # starting processes pays only on runs of full size

    runs = [write_run(folder / f"cal{n}.mzML", 4_000) for n in range(1, 9)]
    standards = folder / "standards.csv"
    standards.write_text("sample,concentration\ncal1,1\n")
    pooled, serial = seconds(
        process(*LABKIT, "calibrate", *runs, "--targets", targets, "--standards", standards, "--model", "mean-rf"),
        lambda: labkit.calibrate(runs, targets=targets, standards=standards, model="mean-rf"),
        repeats=1,
    )
    yield "8 runs by the command, start-up included ÷ in one warm process", pooled / serial, 1
