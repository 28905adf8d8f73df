"""Replicates that are copies of one run, and those that only resemble copies.

A copy is an error, on the near-certain evidence of same_record.py. Noise that is merely alike is a warning: a copy
that was tilted or given more noise shows that, but honest runs can too.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from labkit.findings import Finding, error, listed, note, warning
from labkit.results import FloatArray
from labkit.submission.same_record import same_record, trace_of
from labkit.tga.duplicates import same_curve
from labkit.tga.run import TgaRun

_ASK = "Check the instrument's original files."
_FEWEST_ROWS = 60
_LOCAL_ROWS = 25
_ENOUGH_ROWS = 3000
_CHANCE_SIGMAS = 8  # differenced noise is itself correlated, and thousands of shifts are tried


def noise_pattern(mass: FloatArray) -> FloatArray | None:
    """The noise, if there is any, at an even loudness so that a knock which all runs share cannot dominate."""
    differences = np.diff(mass, 3)
    if len(differences) < _FEWEST_ROWS:
        return None
    window = np.ones(_LOCAL_ROWS) / _LOCAL_ROWS
    rough = differences - np.convolve(differences, window, "same")
    loudness = np.sqrt(np.convolve(rough**2, window, "same"))
    pattern = np.clip(rough / np.maximum(loudness, 1e-12 * abs(mass[0])), -2, 2)
    # Differences of noise alternate in sign; those of a smooth, computed curve do not.
    noisy = np.mean(np.abs(differences) > 1e-12 * abs(mass[0])) > 0.2 and pattern[1:] @ pattern[:-1] < 0
    return pattern if noisy else None


def correlation(one: FloatArray, other: FloatArray) -> float:
    """The highest over all shifts, counting only what chance could not give over that overlap."""
    other, one = sorted((one, other), key=len)
    spare = max(len(other) - _ENOUGH_ROWS, 0) // 2
    other = other[spare : len(other) - spare]
    size = 1 << (len(one) + len(other)).bit_length()
    products = np.fft.irfft(np.fft.rfft(one, size) * np.conj(np.fft.rfft(other, size)), size)
    shifts = np.arange(_FEWEST_ROWS - len(other), len(one) - _FEWEST_ROWS + 1)
    start, end = np.maximum(shifts, 0), np.minimum(len(one), len(other) + shifts)
    first, second = (np.append(0, np.cumsum(pattern**2)) for pattern in (one, other))
    energy = (first[end] - first[start]) * (second[end - shifts] - second[start - shifts])
    values = products[shifts] / np.sqrt(np.maximum(energy, 1))
    return float(np.max(values, where=values > np.minimum(_CHANCE_SIGMAS / np.sqrt(end - start), 0.95), initial=0))


def _interval(run: TgaRun) -> float:
    return float(run.time_min[-1] / (len(run.time_min) - 1))


def _likeness(one: TgaRun, other: TgaRun, patterns: dict[TgaRun, FloatArray | None]) -> float:
    fine, coarse = sorted((one, other), key=_interval)
    candidates = [patterns[fine]]
    if _interval(coarse) > 1.01 * _interval(fine):
        # A copy that was thinned out has the other's noise at its own times.
        candidates.append(noise_pattern(np.interp(coarse.time_min, fine.time_min, fine.mass)))
    own = patterns[coarse]
    return max(
        (correlation(own, pattern) for pattern in candidates if own is not None and pattern is not None), default=0.0
    )


def copy_findings(runs: Sequence[TgaRun], limit: float) -> Iterator[Finding]:
    """`limit` is the correlation of two runs' noise from which the originals are asked for."""
    as_read = [run.as_read or run for run in runs]
    traces = {run: trace_of(run) for run in as_read}
    patterns = {run: noise_pattern(run.mass) for run in as_read}
    for one, other in combinations(as_read, 2):
        pair = f"{one.file} and {other.file}"
        if same_curve(one, other):
            yield error("copied-replicate", f"{pair} are one run: they hold the same masses. {_ASK}")
            continue
        likeness = _likeness(one, other, patterns)
        # Trying every shift of two long records is slow. It is done if their noise gives any cause.
        at_marks = likeness == 0 and min(len(one.mass), len(other.mass)) > _ENOUGH_ROWS
        if same_record(traces[one], traces[other], at_marks=at_marks):
            seen = "apart from scale and offset, even their noise agrees to the last digit"
            yield error("copied-replicate", f"{pair} are one run: {seen}. {_ASK}")
        elif likeness >= limit:
            yield warning(
                "similar-replicates",
                f"The noise of {pair} is alike (correlation {likeness:.2f}, limit {limit:g}). "
                f"One may be a copy, though smoothing can also do this. {_ASK}",
            )
    quiet = [run.file for run, pattern in patterns.items() if pattern is None]
    if len(runs) > 1 and quiet:
        yield note(
            "no-noise", f"These runs have too few rows or too little noise to be checked for copying: {listed(quiet)}."
        )
