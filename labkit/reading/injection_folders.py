"""Agilent .D folders, each of which is one injection and not a folder of files."""

from collections.abc import Collection
from pathlib import Path

from labkit.errors import InputError
from labkit.files.paths import Paths, all_matches, data_files, visible
from labkit.reading.raw_runs.unread import CONVERT

_RAW = ("data.ms", "datasim.ms")
_REPORTS = ("epatemp.txt", "rteres.txt", "results.csv", "result.xml", "report.txt")


def run_file(folder: Path, *, raw: bool) -> Path | None:
    """The file that stands for a .D folder: its raw data or its report, whichever is preferred and there."""
    inside = {path.name.lower(): path for path in visible(folder)}
    if folder.suffix.lower() == ".raw" and any(name.startswith("_func") for name in inside):
        raise InputError(folder, f"is a Waters .raw folder, a format that labkit does not read. {CONVERT}")
    runs = [*_RAW, *(name for name in inside if name.endswith((".ms", ".cdf")))]
    preferred = [*runs, *_REPORTS] if raw else [*_REPORTS, *runs]
    found = next((inside[name] for name in preferred if name in inside), None)
    if folder.suffix.lower() == ".d" and not found:
        raise InputError(folder, _why_unread(inside))
    return found if folder.suffix.lower() == ".d" or any(name in inside for name in _RAW) else None


def _why_unread(names: Collection[str]) -> str:
    if "acqdata" in names:
        return f"holds only MassHunter's own raw data (AcqData), a format that labkit does not read. {CONVERT}"
    if any(name.endswith(".ch") for name in names):
        return "holds only detector signals (.ch), which labkit does not read. Export them as ANDI netCDF (AIA)."
    return f"holds no data.ms or ChemStation report. {CONVERT}"


def expand_injections(patterns: Paths, base: Path = Path(), *, raw: bool) -> list[Path]:
    files = []
    for path in all_matches(patterns, base):
        if not path.is_dir():
            files.append(path)
        elif single := run_file(path, raw=raw):
            files.append(single)
        else:
            runs = (run_file(inner, raw=raw) for inner in visible(path) if inner.is_dir())
            if not (inside := [*data_files(path), *filter(None, runs)]):
                raise InputError(path, "this folder holds no data files.")
            files += inside
    return files
