"""Columns that repeat a run's mass in another unit, as for a chart, and are no second run."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from labkit.reading.tga.curve import FEWEST_ROWS, RawCurve
from labkit.reading.tga.vocabulary import CHANGE
from labkit.results import FloatArray

_ROUNDING = 1e-3  # of a column's largest value
_LIKE_PERCENT = (80, 105)


def without_restatements(curves: Sequence[RawCurve]) -> list[RawCurve]:
    kept: list[RawCurve] = []
    for curve in curves:
        position = next((at for at, other in enumerate(kept) if _restates(curve, other)), None)
        if position is None:
            kept.append(curve)
        else:
            kept[position] = _with_twin(kept[position], curve)
    return kept


def _with_twin(run: RawCurve, twin: RawCurve) -> RawCurve:
    """The same heading in percent, or with no unit, implies the starting mass."""
    mass, other = run.signals.mass, twin.signals.mass
    if run.signals.percent or mass.unit == "%" or other.unit not in ("", "%") or other.name != mass.name:
        return replace(run, uses=[*run.uses, *(replace(use, read=False) for use in twin.uses)])
    values = np.column_stack([run.values, twin[other]])
    return replace(run, signals=replace(run.signals, percent=other), values=values, uses=[*run.uses, *twin.uses])


def _restates(curve: RawCurve, other: RawCurve) -> bool:
    masses = [run.signals.mass for run in (curve, other)]
    if len(curve.values) != len(other.values) or masses[0].index == masses[1].index:
        return False
    if masses[0].unit and (masses[0].name, masses[0].unit) == (masses[1].name, masses[1].unit):
        return False
    both = np.column_stack([curve[masses[0]], other[masses[1]]])
    both = both[~np.isnan(both).any(axis=1)]
    if len(both) < FEWEST_ROWS:
        return False
    changes = [re.fullmatch(CHANGE, mass.name) is not None for mass in masses]
    if changes[0] != changes[1]:
        return _in_proportion(both - both[0])
    one_is_percent = sum(_LIKE_PERCENT[0] <= first <= _LIKE_PERCENT[1] for first in both[0]) == 1
    other_scale = masses[0].unit != masses[1].unit or (not masses[0].unit and one_is_percent)
    return other_scale and _in_proportion(both)


def _in_proportion(both: FloatArray) -> bool:
    largest = both[np.argmax(np.abs(both[:, 0]))]
    return bool(largest.all() and np.abs(np.diff(both / largest)).max() <= _ROUNDING)
