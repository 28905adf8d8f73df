"""The emission potential of loose TGA files."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from labkit.files.paths import Paths, expand
from labkit.files.source import PathLike, open_input
from labkit.product.run_files import RunFiles
from labkit.reading.layout import Layout
from labkit.reading.methods import read_method
from labkit.reading.taught import layout_inputs, taught_layout
from labkit.tga.ep import Deductions, EpResult, emission_potential, with_limit, with_readings, with_tails
from labkit.tga.method import tga_method
from labkit.tga.run import TgaRun

Water = float | Iterable[float] | None


def deductions(water_percent: Water, exempt_percent: float) -> Deductions:
    water = water_percent if isinstance(water_percent, Iterable) else () if water_percent is None else (water_percent,)
    return Deductions(tuple(map(float, water)), float(exempt_percent))


def loose_runs(files: Paths, layout: Layout, blank: Paths) -> list[TgaRun]:
    runs, _ = RunFiles(list(map(open_input, expand(files))), list(map(open_input, expand(blank)))).read(layout)
    return runs


def ep(
    files: Paths,
    *,
    water_percent: Water = None,
    exempt_percent: float = 0.0,
    method: PathLike | None = None,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    layout: PathLike | None = None,
    blank: Paths = (),
    tail: bool = False,
    limit_percent: float | None = None,
) -> EpResult:
    """Emission potential from replicate TGA runs, given as files, folders or wildcards.

    `method` is a bundled name (dpr-115c by default) or a method file, and `settings` overrides its keys.
    `columns` names columns and units that are not recognised, and `layout` is a file that does so.
    `blank` is a run of the empty pan to subtract. `tail` adds an estimate of what was still to evaporate.
    """
    chosen, subtracted = tga_method(read_method(method, "tga"), settings), deductions(water_percent, exempt_percent)
    taught = taught_layout("tga", columns, file=layout)
    result = emission_potential(loose_runs(files, taught, blank), chosen, subtracted)
    result = replace(result, inputs=(*result.inputs, *layout_inputs(taught)))
    result = with_limit(with_readings(result), limit_percent)
    return with_tails(result) if tail else result
