"""How far one fault could move a run's mass loss, as far as its own curve tells. All figures are in points."""

import math
from typing import NamedTuple

import numpy as np

from labkit.tga import mass_faults
from labkit.tga.checks import percent_curve, starts_late
from labkit.tga.departures import longest_gap
from labkit.tga.evaluate import RunResult
from labkit.tga.method import TgaSettings
from labkit.tga.rounding import coarse_stretch
from labkit.tga.smoothing import Curve
from labkit.tga.stability import first_below, window_change


class Reach(NamedTuple):
    down: float
    up: float


NONE = Reach(0, 0)
UP = Reach(0, math.inf)
DOWN = Reach(math.inf, 0)
EITHER_WAY = Reach(math.inf, math.inf)


def added(*reaches: Reach) -> Reach:
    return Reach(sum(reach.down for reach in reaches), sum(reach.up for reach in reaches))


def spanning(own: float, others: list[float]) -> Reach:
    """From a figure to the lowest and the highest of its alternatives."""
    return Reach(own - min([own, *others]), max([own, *others]) - own)


# A run is weighed only if it gave a loss, and so has a hold and an endpoint.


def _loss(run: RunResult) -> float:
    assert run.mass_loss_percent is not None
    return run.mass_loss_percent


def _endpoint(run: RunResult) -> float:
    assert run.endpoint_min is not None
    return run.endpoint_min


def _mass(run: RunResult) -> Curve:
    return percent_curve(run.run, run.initial_mass, _endpoint(run))


def _residue(run: RunResult) -> float:
    """On the scale of the run's own masses."""
    return run.initial_mass * (1 - _loss(run) / 100)


def _lost_between(run: RunResult, start_min: float, end_min: float) -> float:
    mass = _mass(run)
    return max(mass.at(start_min) - mass.at(end_min), 0)


def _last_rate(run: RunResult, settings: TgaSettings) -> float:
    """Points a minute. At a steady temperature evaporation only slows, so no later minute loses more."""
    window = settings.stability_window_min
    return _lost_between(run, _endpoint(run) - window, _endpoint(run)) / window


def _read_at_another_time(run: RunResult, settings: TgaSettings, minutes: float) -> Reach:
    earlier = _lost_between(run, _endpoint(run) - minutes, _endpoint(run))
    if not settings.fixed_hold_min:
        # The mass is never read while it falls faster than the stability test allows.
        earlier = min(earlier, minutes * settings.stability_percent / settings.stability_window_min)
    return Reach(earlier, minutes * _last_rate(run, settings))


def timing(run: RunResult, settings: TgaSettings) -> Reach:
    """The stability test could have passed earlier or later, by as much as its window and the final hold."""
    return _read_at_another_time(run, settings, settings.stability_window_min + settings.final_hold_min)


def starting_mass(run: RunResult, settings: TgaSettings) -> Reach:
    """The loss from the first row, from the recorded mass, and with a pan taken out of the rows."""
    first, recorded, residue = float(run.run.mass[0]), run.run.recorded_mass, _residue(run)
    if not recorded:
        return EITHER_WAY
    losses = [100 * (1 - residue / first)]
    if residue <= recorded:
        losses.append(100 * (1 - residue / recorded))
    if first > recorded:
        losses.append(100 * (first - residue) / recorded)
    reach = spanning(_loss(run), losses)
    return added(reach, UP) if max(losses) > 100 + settings.max_early_gain_percent else reach


def missing_start(run: RunResult, settings: TgaSettings) -> Reach:
    weighed_before = run.initial_mass > run.run.mass[0] and starts_late(run.run, settings)
    return NONE if weighed_before else UP


def missing_first_rows(run: RunResult, settings: TgaSettings) -> Reach:
    """They are taken to have lost as much as the same time after them. Later rows show as a gap in the record."""
    if run.initial_mass != run.run.mass[0]:
        return NONE
    return Reach(0, _lost_between(run, 0, max(run.run.clock_start_min, float(run.run.time_min[1]))))


def whole_loss(run: RunResult, settings: TgaSettings) -> Reach:
    return Reach(max(_loss(run), 0), 0)


def sample_size(run: RunResult, settings: TgaSettings) -> Reach:
    """Evaporation from a pan's surface, in percent a minute, is in inverse proportion to the sample's mass."""
    assert run.held_mass_percent
    size = run.initial_mass / settings.sample_mass_mg
    if size < 1:
        would_pass = first_below(window_change(run.held_mass_percent, settings), settings.stability_percent / size)
        since = 0 if settings.fixed_hold_min or would_pass is None else would_pass
        return Reach(_lost_between(run, since, _endpoint(run)), 0)
    # What is left may be an untared pan, if it outweighs the largest sample that the method allows.
    if _residue(run) > settings.sample_mass_mg * (1 + settings.sample_mass_tolerance_percent / 100):
        return UP
    longest_min = settings.fixed_hold_min or settings.max_time_min + settings.final_hold_min
    return Reach(0, size * _last_rate(run, settings) * longest_min)


def _ramp_fits(run: RunResult, settings: TgaSettings) -> bool:
    ramp = run.ramp_c_per_min
    return ramp is not None and abs(100 * ramp / settings.ramp_c_per_min - 100) <= settings.ramp_tolerance_percent


def heating_rate(run: RunResult, settings: TgaSettings) -> Reach:
    if not run.ramp_c_per_min:
        return added(timing(run, settings), UP)
    climb_c = settings.hold_temperature_c - settings.start_temperature_c
    minutes = abs(climb_c / run.ramp_c_per_min - climb_c / settings.ramp_c_per_min)
    return _read_at_another_time(run, settings, minutes)


def guessed_unit(run: RunResult, settings: TgaSettings) -> Reach:
    """A wrong unit of time or temperature could not give the method's ramp and hold. A bare mass may be in percent."""
    if not _ramp_fits(run, settings):
        return EITHER_WAY
    near_100 = 80 <= run.run.mass[0] <= 105
    if near_100 and not run.run.in_mg and not run.run.recorded_mass:
        return spanning(_loss(run), [100 - _residue(run)])
    return NONE


def off_temperature(run: RunResult, settings: TgaSettings) -> Reach:
    """What left while the sample was too hot might have stayed. A cold spell can pass for stability."""
    temperature = run.run.smooth_temperature.between(0, _endpoint(run))
    time, offset = temperature.time_min, temperature.value - settings.hold_temperature_c
    hot = time[offset > settings.temperature_tolerance_c]
    cold = time[(offset < -settings.temperature_tolerance_c) & (time > (run.hold_start_min or 0))]
    down = _lost_between(run, hot[0], hot[-1]) if hot.size else 0
    if not cold.size:
        return Reach(down, 0)
    last_window_min = (run.stable_at_min or _endpoint(run)) - settings.stability_window_min
    if cold[-1] > last_window_min:
        return Reach(down, math.inf)
    return Reach(down, float(cold[-1] - cold[0]) * _last_rate(run, settings))


def short_hold(run: RunResult, settings: TgaSettings) -> Reach:
    if settings.fixed_hold_min:
        due = (run.hold_start_min or 0) + settings.fixed_hold_min
    else:
        due = (run.stable_at_min or 0) + settings.final_hold_min
    return Reach(0, max(due - _endpoint(run), 0) * _last_rate(run, settings))


def gap(run: RunResult, settings: TgaSettings) -> Reach:
    start, length = longest_gap(run.run, _endpoint(run))
    reach = _read_at_another_time(run, settings, length)
    if start + length < _endpoint(run):
        return reach
    across = run.run.smooth_mass.at(start) - run.run.smooth_mass.at(start + length)
    interpolated = abs(100 * across / run.initial_mass)
    return added(reach, Reach(interpolated, interpolated))


def rounding(run: RunResult, settings: TgaSettings) -> Reach:
    read = run.run.as_read or run.run
    masses = 100 * read.mass[read.time_min <= _endpoint(run)] / run.initial_mass
    coarse = coarse_stretch(masses, settings.max_resolution_percent)
    if not coarse or coarse.step >= settings.stability_percent:
        return EITHER_WAY  # such steps can hide a mass that has not settled
    return added(Reach(coarse.step, coarse.step), timing(run, settings))


def jumps(run: RunResult, settings: TgaSettings) -> Reach:
    """Without its drops the loss would be smaller, and without its rises larger."""
    _, steps = mass_faults.jump_steps(_mass(run), float(100 * run.run.mass[0] / run.initial_mass), settings)
    return Reach(float(-steps[steps < 0].sum()), float(steps[steps > 0].sum()))


def gain(run: RunResult, settings: TgaSettings) -> Reach:
    return Reach(0, float(mass_faults.gain(_mass(run), settings).value.max()))


def drift(run: RunResult, settings: TgaSettings) -> Reach:
    """Buoyancy and drift are taken to be no more than the rise that the method lets pass without a blank."""
    return Reach(settings.max_gain_percent, settings.max_gain_percent)


def below_zero(run: RunResult, settings: TgaSettings) -> Reach:
    """A little is drift. More is a wrong tare, which leaves the sample's mass unknown."""
    return drift(run, settings) if np.min(_mass(run).value) > -settings.max_gain_percent else DOWN
