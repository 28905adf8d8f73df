"""Verifying a folder of triplicate packages, summary only, as a whole process."""

import sys
from pathlib import Path

import labkit
from benchmarks.measure import LABKIT, Rows, compared, peak_mb, process, size
from benchmarks.tga import READ_RUN, write_run

_ROWS = 10_000
_BARE = (
    "import pandas, pathlib, sys, zipfile\n"
    "for package in map(zipfile.ZipFile, pathlib.Path(sys.argv[1]).iterdir()):\n"
    "    for f in [package.open(name) for name in package.namelist() if 'run' in name and name.endswith('.txt')]:\n"
    f"        {READ_RUN}"
)


def write_packages(inbox: Path, count: int, work: Path) -> None:
    """Each is of its own product and has its own runs, so that the search for shared runs has all its work to do.

    The runs differ only by noise, which is the hardest case for that search.
    """
    inbox.mkdir()
    for number in range(count):
        for replicate in range(3):
            write_run(work / f"run{replicate}.txt", _ROWS, 3 * number + replicate)
        (work / "product.toml").write_text(f'name = "Product {number}"\n[tga]\nfiles = "*.txt"\nwater_percent = 0\n')
        labkit.submit(work, inbox / f"{number}.zip")


def run(folder: Path) -> Rows:
    inbox, count = folder / "inbox", size(300, 20)
    write_packages(inbox, count, folder)
    summary = ("--out", folder / "summary.csv")
    baseline = (
        "a script that unzips them and reads the runs with pandas",
        process(sys.executable, "-c", _BARE, inbox),
        3,
    )
    yield from compared(f"{count} packages of 3 × 10,000 rows", ("verify", inbox, *summary), baseline)
    whole, tenth = (peak_mb(*LABKIT, "verify", packages, *summary) for packages in (inbox, inbox / "*0.zip"))
    yield "peak memory for ten times the packages", whole / tenth, size(1.1, 1.3)
