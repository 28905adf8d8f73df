"""The mass-loss rate, and how far a gas trace runs behind it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from labkit.evolved_gas.peaks import Rise
from labkit.provenance import FileRecord
from labkit.results import FloatArray

_STEP_MIN = 1 / 60
_MOST_STEPS = 50_000
_SMOOTHING_MIN = 1.0
_FEWEST_POINTS = 8


@dataclass(frozen=True, eq=False)
class MassCurve:
    """The TGA run during which the gas was measured."""

    source: FileRecord
    time_min: FloatArray
    temperature_c: FloatArray
    mass_percent: FloatArray

    def temperature_at(self, time_min: float) -> float | None:
        inside = self.time_min[0] <= time_min <= self.time_min[-1]
        return float(np.interp(time_min, self.time_min, self.temperature_c)) if inside else None

    @cached_property
    def rate(self) -> tuple[FloatArray, FloatArray]:
        """Even times, and the loss in percent per minute: the slope of a line through one minute of the run."""
        span = self.time_min[-1] - self.time_min[0]
        steps = int(np.clip(span / _STEP_MIN, 10, _MOST_STEPS))
        time_min, step = np.linspace(self.time_min[0], self.time_min[-1], steps + 1, retstep=True)
        mass = np.interp(time_min, self.time_min, self.mass_percent)
        half = int(np.clip(_SMOOTHING_MIN / step / 2, 1, steps // 2))
        offsets = step * np.arange(-half, half + 1)
        slope = np.correlate(mass, offsets / np.sum(offsets**2), mode="valid")
        return time_min, -np.pad(slope, half, mode="edge")


@dataclass(frozen=True)
class Lag:
    delay_s: float
    r_squared: float


def lag(time_min: FloatArray, values: FloatArray, peak: Rise, run: MassCurve, max_delay_s: float) -> Lag | None:
    """Around one peak, the shift at which the trace is best explained by the rate and a straight line.

    None if the TGA run does not cover the peak, or if the best shift is the largest allowed.
    """
    rate_time, rate = run.rate
    margin = (time_min[peak.last] - time_min[peak.first]) / 2
    around = (time_min >= time_min[peak.first] - margin) & (time_min <= time_min[peak.last] + margin)
    around &= (time_min >= rate_time[0]) & (time_min <= rate_time[-1]) & ~np.isnan(values)
    if around.sum() < _FEWEST_POINTS or not around[peak.top]:
        return None
    times = time_min[around]
    line, _ = np.linalg.qr(np.column_stack([np.ones_like(times), times - times.mean()]))

    def beyond_line(curve: FloatArray) -> FloatArray:
        rest = curve - line @ (line.T @ curve)
        return np.asarray(rest / (np.linalg.norm(rest) or 1))

    trace = beyond_line(values[around])
    shifts_s = np.arange(-int(max_delay_s), int(max_delay_s) + 1)
    agreement = [trace @ beyond_line(np.interp(times - shift / 60, rate_time, rate)) for shift in shifts_s]
    best = int(np.argmax(agreement))
    if best in (0, len(shifts_s) - 1) or agreement[best] <= 0:
        return None
    return Lag(delay_s=float(shifts_s[best]), r_squared=float(agreement[best] ** 2))
