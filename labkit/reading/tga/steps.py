"""Whether a stretch of rows is the next step of the run before it, or another run."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from labkit.errors import InputError
from labkit.findings import note
from labkit.reading.tga.curve import RawCurve
from labkit.results import FloatArray

# A step takes up where the last one ended. A new sample starts in a furnace that has cooled.
_SAME_TEMPERATURE = 10
_COOLED = 20
_SAME_MASS = 0.02


def joined(curves: Sequence[RawCurve], *, steps: bool = False) -> list[RawCurve]:
    """Each run, with its steps end to end. With `steps`, the vendor writes a table for each step of a program."""
    filled = [curve for curve in curves if not np.isnan(curve.values[:, [0, 2]]).all(axis=0).any()]
    runs: list[list[RawCurve]] = []
    for curve in filled or curves[:1]:
        if runs and _is_next_step(runs[-1], curve, steps):
            runs[-1].append(curve)
        else:
            runs.append([curve])
    return [_end_to_end(parts) for parts in runs]


def _first(curve: RawCurve) -> FloatArray:
    """Time, temperature and mass, each where it first has a value."""
    return np.array([column[np.argmax(~np.isnan(column))] for column in curve.values.T[:3]])


def _last(curve: RawCurve) -> FloatArray:
    return _first(replace(curve, values=curve.values[::-1]))


def _units(curve: RawCurve) -> list[str]:
    return [column.unit for column in curve.signals.columns]


def _is_next_step(run: Sequence[RawCurve], curve: RawCurve, steps: bool) -> bool:
    start, end, new = _first(run[0]), _last(run[-1]), _first(curve)
    scale = max(abs(start[2]), abs(end[2]))

    def is_like(state: FloatArray) -> bool:
        return bool(abs(new[1] - state[1]) <= _SAME_TEMPERATURE and abs(new[2] - state[2]) <= _SAME_MASS * scale)

    clock_runs_on = new[0] >= end[0]
    new_sample = end[1] - new[1] > _COOLED and abs(new[2] - end[2]) > _SAME_MASS * scale
    if steps:
        return clock_runs_on or not new_sample
    if not clock_runs_on:
        return is_like(end) and not is_like(start) and not curve.labelled and _units(curve) == _units(run[0])
    heavier = new[2] - end[2] > _SAME_MASS * scale and _units(curve) == _units(run[0])
    return is_like(end) if curve.labelled else not (new_sample or heavier)


def _end_to_end(parts: Sequence[RawCurve]) -> RawCurve:
    first, *later = parts
    values, findings = [first.values], [finding for part in parts for finding in part.findings]
    for part in later:
        if _units(part) != _units(first):
            use = part.uses[0]
            cause = "the columns or units change here. Export every step the same way."
            raise InputError(use.sheet.file, cause, use.sheet.place(use.start - 1))
        end = np.nanmax(values[-1][:, 0])
        values.append(part.values.copy())
        if np.nanmin(part.values[:, 0]) < end:
            values[-1][:, 0] += end
            findings = [finding for finding in findings if finding.code != "runs-assumed"]
            findings.append(note("step-times-joined", "time restarts in each step, so the steps were put end to end."))
    if not later:
        return first
    return replace(first, values=np.concatenate(values), findings=findings, uses=[u for p in parts for u in p.uses])
