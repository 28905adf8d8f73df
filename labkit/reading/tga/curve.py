"""A run's numbers as its file has them, and which of several curves are really one run."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from labkit.errors import InputError
from labkit.findings import Finding, note, warning
from labkit.reading.account import Use
from labkit.reading.columns import Column
from labkit.reading.tga.signals import Signals, is_change
from labkit.results import FloatArray
from labkit.tga.run import RunDetails

FEWEST_ROWS = 5
PLAIN = "plain table"
_ROUNDING = 1e-3  # of a column's largest value
# A step takes up where the last one ended. A new sample starts in a furnace that has cooled.
_SAME_TEMPERATURE = 10
_COOLED = 20
_SAME_MASS = 0.02


@dataclass
class RawCurve:
    """One column of `values` for each of `signals.columns`, and what the header says."""

    signals: Signals
    values: FloatArray
    findings: list[Finding] = field(default_factory=list)
    format: str = PLAIN
    details: RunDetails = field(default_factory=RunDetails)
    header_mass_mg: float | None = None
    mass_is_offset: bool = False  # the mass column may have any zero, so only its changes count
    title: str = ""  # what the table calls this run, if anything
    labelled: bool = False  # the title comes from a column that says which run each row belongs to
    uses: list[Use] = field(default_factory=list)

    def __getitem__(self, column: Column) -> FloatArray:
        return self.values[:, self.signals.columns.index(column)]


def cut_short(where: str) -> Finding:
    return warning("truncated-file", f"the file ends {where}, so it was cut short. Copy or export it again.")


def like_percent(first: float) -> bool:
    return bool(80 <= first <= 105)


# A stretch of rows may be the next step of the run before it.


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


def _first(values: FloatArray) -> FloatArray:
    """Time, temperature and mass, each where it first has a value."""
    return np.array([column[np.argmax(~np.isnan(column))] for column in values.T[:3]])


def _units(curve: RawCurve) -> list[str]:
    return [column.unit for column in curve.signals.columns]


def _is_next_step(run: Sequence[RawCurve], curve: RawCurve, steps: bool) -> bool:
    start, end, new = _first(run[0].values), _first(run[-1].values[::-1]), _first(curve.values)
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
    if not later:
        return first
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
    return replace(first, values=np.concatenate(values), findings=findings, uses=[u for p in parts for u in p.uses])


# A column may repeat a run's mass in another unit, as for a chart.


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
    changes = [is_change(mass) for mass in masses]
    if changes[0] != changes[1]:
        return in_proportion(both - both[0])
    one_is_percent = sum(map(like_percent, both[0])) == 1
    other_scale = masses[0].unit != masses[1].unit or (not masses[0].unit and one_is_percent)
    return other_scale and in_proportion(both)


def in_proportion(both: FloatArray) -> bool:
    largest = both[np.argmax(np.abs(both[:, 0]))]
    return bool(largest.all() and np.abs(np.diff(both / largest)).max() <= _ROUNDING)
