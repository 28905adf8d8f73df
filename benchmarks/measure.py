"""Timing and memory helpers."""

import compileall
import shutil
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

Rows = Iterator[tuple[str, float, float]]  # label, measured value, target
Job = Callable[[], object]
Size = TypeVar("Size")
ROOT = Path(__file__).resolve().parents[1]
AGAINST_OTHER = 1.3  # the target for any time ÷ that of another checkout
LABKIT = [sys.executable, "-m", "labkit"]
_PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


@dataclass
class _Options:
    quick: bool = False
    other: Path | None = None  # the folder in which `python -m labkit` runs the other checkout


options = _Options()


def prepare(quick: bool, checkout: str | None, folder: Path) -> None:
    """Another checkout is laid out in `folder` as pip would install it, to run with the same Python and libraries."""
    options.quick = quick
    compileall.compile_dir(ROOT / "labkit", quiet=1)
    if checkout:
        for part, place in (("labkit", ""), ("methods", "methods"), ("sample_data", "sample_data")):
            shutil.copytree(Path(checkout) / part, folder / "labkit" / place)
            (folder / "labkit" / place / "__init__.py").touch()
        compileall.compile_dir(folder, quiet=1)
        options.other = folder


def size(full: Size, quick: Size) -> Size:
    return quick if options.quick else full


def compared(
    label: str,
    arguments: Sequence[object],
    baseline: tuple[str, Job, float] | None = None,
    repeats: int = 3,
    before: Job = lambda: None,
    against_other: float = AGAINST_OTHER,
) -> Rows:
    """A labkit command's time over that of a baseline (its name, job and target), and of the other checkout."""

    def command(tree: Path) -> Job:
        return lambda: (before(), process(*LABKIT, *arguments, cwd=tree)())

    rivals = [baseline] if baseline else []
    if options.other:
        rivals.append(("the other checkout", command(options.other), against_other))
    if rivals:
        ours, *times = seconds(command(ROOT), *(job for _, job, _ in rivals), repeats=repeats)
        for (name, _, target), theirs in zip(rivals, times, strict=True):
            yield f"{label} ÷ {name}", ours / theirs, target


def seconds(*jobs: Job, repeats: int = 5) -> list[float]:
    """Each job's best time. The jobs take turns, so that a busy moment hits them alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(size(repeats, (repeats + 1) // 2)):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def process(*command: object, cwd: Path = ROOT) -> Job:
    return lambda: subprocess.run([str(part) for part in command], cwd=cwd, check=True, capture_output=True)


def pandas_script(table: Path) -> Job:
    return process(sys.executable, "-c", "import pandas, sys; pandas.read_csv(sys.argv[1], comment='#')", table)


def peak_mb(*command: object) -> float:
    return seconds_and_mb(*command)[1]


def seconds_and_mb(*command: object) -> tuple[float, float]:
    """One run of a command, and the peak resident memory of its largest process (Linux)."""
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", _PEAK, *map(str, command)], check=True, capture_output=True)
    return time.perf_counter() - start, int(done.stdout) / 1024


def allocated_mb(job: Job) -> float:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
