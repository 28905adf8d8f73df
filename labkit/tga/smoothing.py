"""A signal without its spikes and noise. A clean signal passes through unchanged."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from labkit.results import FloatArray

_BIN_MIN = 0.1
_ROWS_PER_BIN = 24
_SPIKE_SIGMAS = 6
_MAD_TO_SD = 1.4826


@dataclass(frozen=True, eq=False)
class Curve:
    time_min: FloatArray  # strictly rising
    value: FloatArray

    def at(self, time_min: float) -> float:
        return float(np.interp(time_min, self.time_min, self.value))

    def between(self, start_min: float, end_min: float) -> "Curve":
        inside = self.time_min[(self.time_min > start_min) & (self.time_min < end_min)]
        time = np.concatenate([[start_min], inside, [end_min]])
        return Curve(time, np.interp(time, self.time_min, self.value))


def windows(values: FloatArray, width: int) -> FloatArray:
    """A column for each run of `width` values. numpy works down such columns several times faster than along rows."""
    return sliding_window_view(values, len(values) - width + 1)


def binned(time_min: FloatArray, value: FloatArray) -> Curve:
    """Medians over short bins of time, so that nothing later depends on the sampling rate."""
    bins = (time_min * (1 / _BIN_MIN) + 1e-6).astype(np.int64)
    starts = np.append(0, np.flatnonzero(bins[1:] != bins[:-1]) + 1)
    counts = np.diff(starts, append=len(bins))
    # The same number of evenly spread rows from every bin, repeated where a bin has fewer, makes one small sort.
    rows = starts[:, None] + (counts[:, None] * np.arange(1, 2 * _ROWS_PER_BIN, 2)) // (2 * _ROWS_PER_BIN)
    middle = slice(_ROWS_PER_BIN // 2 - 1, _ROWS_PER_BIN // 2 + 1)
    return Curve(time_min[rows[:, middle]].mean(axis=1), np.sort(value[rows])[:, middle].mean(axis=1))


def noise_sd(value: FloatArray) -> float:
    """Standard deviation of the point-to-point noise. Third differences remove the trend."""
    if len(value) < 8:
        return 0.0
    return float(_MAD_TO_SD * np.median(np.abs(np.diff(value, 3))) / np.sqrt(20))


def without_spikes(curve: Curve) -> Curve:
    """Drop points that stand out from a running median, which leaves any rising or falling stretch alone."""
    value = curve.value
    if len(value) < 7:
        return curve
    running = value.copy()
    running[2:-2] = np.median(windows(value, 5), axis=0)
    for end, step in ((0, 1), (-1, -1)):
        near, next_, third = end + step, end + 2 * step, end + 3 * step
        running[near] = np.median(value[[end, near, next_]])
        # Tukey's end-point rule, from points that a spike at the end cannot have touched.
        extrapolated = running[next_] + 4 * (running[next_] - running[third])
        running[end] = np.median([value[end], running[next_], extrapolated])
    distance = np.abs(value - running)
    # A spike also shifts the median at its neighbours, but by less than at itself.
    worst_nearby = windows(np.pad(distance, 2), 5).max(axis=0)
    keep = (distance <= _SPIKE_SIGMAS * noise_sd(value)) | (distance < worst_nearby / 2)
    keep_ends = keep.copy()
    keep_ends[[0, -1]] = True
    return Curve(curve.time_min[keep_ends], np.interp(curve.time_min[keep_ends], curve.time_min[keep], value[keep]))


def averaged(curve: Curve, target_sd: float, widest_min: float) -> Curve:
    """A centred moving average, only as wide as it takes to bring the noise down to `target_sd`."""
    time, value = curve.time_min, curve.value
    step = float(np.median(np.diff(time)))
    half_width = min(step * (noise_sd(value) / target_sd) ** 2, widest_min) / 2
    if half_width < step / 2:
        return curve
    area = np.concatenate([[0], np.cumsum(np.diff(time) * (value[1:] + value[:-1]) / 2)])

    def area_to(limit: FloatArray) -> FloatArray:
        left = np.clip(np.searchsorted(time, limit, "right") - 1, 0, len(time) - 2)
        return np.asarray(area[left] + (limit - time[left]) * (value[left] + np.interp(limit, time, value)) / 2)

    low, high = np.maximum(time - half_width, time[0]), np.minimum(time + half_width, time[-1])
    centre, mean = (low + high) / 2, (area_to(high) - area_to(low)) / (high - low)
    # Near the ends the window is lopsided; carry its mean along the local slope to where it belongs.
    reach = min(2 * half_width, centre[-1] - centre[0]) or 1.0
    early = (np.interp(centre[0] + reach, centre, mean) - mean[0]) / reach
    late = (mean[-1] - np.interp(centre[-1] - reach, centre, mean)) / reach
    return Curve(time, mean + (time - centre) * np.where(time < centre, early, late))
