"""The emission potential of loose TGA files."""

from collections.abc import Iterable, Mapping
from typing import Any

from labkit.files.paths import Paths, expand
from labkit.files.source import PathLike, open_input
from labkit.reading.methods import read_method
from labkit.reading.tga import read_runs
from labkit.reading.tga.signals import column_choice
from labkit.tga.ep import Deductions, EpResult, emission_potential, with_limit, with_readings, with_tails
from labkit.tga.method import tga_method
from labkit.tga.run import TgaRun

Water = float | Iterable[float] | None


def deductions(water_percent: Water, exempt_percent: float) -> Deductions:
    water = water_percent if isinstance(water_percent, Iterable) else () if water_percent is None else (water_percent,)
    return Deductions(tuple(map(float, water)), float(exempt_percent))


def loose_runs(files: Paths, columns: Mapping[str, str] | None, blank: Paths) -> list[TgaRun]:
    return read_runs(map(open_input, expand(files)), column_choice(columns), [open_input(p) for p in expand(blank)])


def ep(
    files: Paths,
    *,
    water_percent: Water = None,
    exempt_percent: float = 0.0,
    method: PathLike | None = None,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    blank: Paths = (),
    tail: bool = False,
    limit_percent: float | None = None,
) -> EpResult:
    """Emission potential from replicate TGA runs, given as files, folders or wildcards.

    `method` is a bundled name (dpr-115c by default) or a method file, and `settings` overrides its keys.
    `columns` names columns and units that are not recognised. `blank` is a run of the empty pan to subtract.
    `tail` adds an estimate of what was still to evaporate.
    """
    chosen, subtracted = tga_method(read_method(method, "tga"), settings), deductions(water_percent, exempt_percent)
    runs = loose_runs(files, columns, blank)
    result = with_limit(with_readings(emission_potential(runs, chosen, subtracted)), limit_percent)
    return with_tails(result) if tail else result
