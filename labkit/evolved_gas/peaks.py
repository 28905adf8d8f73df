"""Peaks of a trace."""

from dataclasses import dataclass

import numpy as np

from labkit.results import FloatArray

_LOWER_QUARTILE_OF_NORMAL = 0.3186  # of its absolute value
_LEAST_SHARE = 0.1
_MOST_FOUND, _MOST_PEAKS = 30, 8


@dataclass(frozen=True)
class Rise:
    top: int
    prominence: float
    first: int  # the last point below half height, on each side
    last: int


def noise(values: FloatArray) -> float:
    """The scatter from point to point in the quietest parts, or that of the rounding if it is more."""
    if len(values) < 3:
        return 0.0
    bends = np.abs(np.diff(values, 2))
    scatter = np.percentile(bends, 25) / _LOWER_QUARTILE_OF_NORMAL / np.sqrt(6)
    levels = np.unique(values)
    is_rounded = 1 < len(levels) < len(values) / 2
    return float(max(scatter, np.diff(levels).min() / 2 if is_rounded else 0))


def rises(values: FloatArray, least: float) -> list[Rise]:
    """Peaks whose prominence is over `least`, the largest first. One at either end of the run counts too."""
    from scipy.signal import find_peaks

    # Of equal tops, as rounding leaves them, only the first is a peak. Ranks break such ties.
    padded = np.pad(values, 1, constant_values=values.min())
    ranks = np.argsort(np.argsort(-padded, kind="stable"))
    ranks[0] = len(ranks)
    tops, found = find_peaks(-ranks, prominence=0)
    prominence = padded[tops] - np.maximum(padded[found["left_bases"]], padded[found["right_bases"]])
    largest = np.argsort(-prominence, kind="stable")[:_MOST_FOUND]
    return [_rise(values, int(tops[i]) - 1, float(prominence[i])) for i in largest if prominence[i] > max(least, 0)]


def _rise(values: FloatArray, top: int, prominence: float) -> Rise:
    below_half = np.flatnonzero(values <= values[top] - prominence / 2)
    first = below_half[below_half < top].max(initial=0)
    last = below_half[below_half > top].min(initial=len(values) - 1)
    return Rise(top=top, prominence=prominence, first=int(first), last=int(last))


def main_rises(peaks: list[Rise]) -> list[Rise]:
    """Those that matter beside the largest, in order of time."""
    kept = [peak for peak in peaks[:_MOST_PEAKS] if peak.prominence >= _LEAST_SHARE * peaks[0].prominence]
    return sorted(kept, key=lambda peak: peak.top)
