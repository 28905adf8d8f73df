"""Faults in the mass signal. Masses are in percent of the initial mass."""

from collections.abc import Iterator

import numpy as np

from labkit.findings import Finding, warning
from labkit.remedy import Remedy
from labkit.results import FloatArray
from labkit.tga.method import TgaSettings
from labkit.tga.rounding import coarse_stretch
from labkit.tga.smoothing import Curve, averaged, noise_sd, windows

_FROZEN_MIN = 2.0


def coarse(time: FloatArray, mass: FloatArray, settings: TgaSettings) -> Iterator[Finding]:
    limit = settings.max_resolution_percent
    if rounding := coarse_stretch(mass, limit):
        yield warning(
            "coarse-mass",
            f"the mass is rounded to steps of {rounding.step:.2g} % (limit {limit:g} %) from "
            f"{time[rounding.first_row]:.0f} to {time[rounding.last_row]:.0f} min, which blurs the "
            f"{settings.stability_percent:g} % stability test. Export it with more decimals.",
        )


def frozen(time: FloatArray, mass: FloatArray) -> Iterator[Finding]:
    """A real balance is never perfectly still, so a noisy signal that stops has frozen."""
    steps = np.abs(np.diff(mass))
    moving = np.flatnonzero(steps > 1e-9)
    if not moving.size:
        return
    resolution = steps[moving].min()
    starts, ends = moving + 1, np.append(moving[1:], len(time) - 1)
    still = np.flatnonzero(ends - starts > 10)
    if not still.size:
        return
    starts, ends = starts[still], ends[still]
    longest = int(np.argmax(time[ends] - time[starts]))
    start, end = starts[longest], ends[longest]
    before = mass[max(start - 40, 0) : start]
    rough = np.diff(before, 3)
    # Noise turns up and down. A smooth fall that dies away does not, and has not frozen.
    noisy = noise_sd(before) > 3 * resolution and rough[1:] @ rough[:-1] < 0
    if time[end] - time[start] >= _FROZEN_MIN and noisy:
        yield warning(
            "frozen-mass",
            f"the mass does not change in any digit from {time[start]:.1f} to {time[end]:.1f} min. "
            "The balance may have stuck, which would pass for stability.",
        )


def _steadied(mass: Curve, settings: TgaSettings) -> Curve:
    return averaged(mass, settings.max_gain_percent / 20, 2)


def gain(mass: Curve, settings: TgaSettings) -> Curve:
    """How far the mass is above its lowest value so far."""
    mass = _steadied(mass, settings)
    return Curve(mass.time_min, mass.value - np.minimum.accumulate(mass.value))


def gain_and_negative(mass: Curve, settings: TgaSettings) -> Iterator[Finding]:
    risen = gain(mass, settings)
    if risen.value.max() > settings.max_gain_percent:
        yield warning(
            "mass-gain",
            f"the mass has risen by {risen.value.max():.2f} % at {risen.time_min[risen.value.argmax()]:.1f} min. "
            "Buoyancy, a gas change or uptake can do this and hide a loss.",
            Remedy("tga.blank", lead="To correct for buoyancy with a run of the empty pan,"),
        )
    lowest = _steadied(mass, settings).value.min()
    if lowest < -0.01:
        yield warning(
            "negative-mass",
            f"the mass falls below zero, to {lowest:.2f} % of the start. Check the tare and the drift.",
        )


def jump_steps(mass: Curve, first_row: float, settings: TgaSettings) -> tuple[FloatArray, FloatArray]:
    """The time and the signed size of each jump."""
    steps = np.diff(mass.value, prepend=first_row)
    spans = np.maximum(np.diff(mass.time_min, prepend=0), 0.05)
    # The first bins are taken as one step from the first row, where a pan that settles shows.
    steps[:2] = 0, mass.value[1] - first_row
    spans[:2] = 0.05, max(mass.time_min[1], 0.05)
    rates = windows(np.pad(np.abs(steps) / spans, 4, mode="reflect"), 9)
    # The faster side sets the scale, so a solvent running out is no jump.
    usual = np.maximum(np.median(rates[:3], axis=0), np.median(rates[6:], axis=0)) * spans
    largest_ordinary = np.maximum(settings.max_jump_percent, 6 * usual + 6 * noise_sd(mass.value))
    jumping = np.abs(steps) > largest_ordinary
    return mass.time_min[jumping], steps[jumping]


def jumps(mass: Curve, first_row: float, settings: TgaSettings) -> Iterator[Finding]:
    times, steps = jump_steps(mass, first_row, settings)
    if steps.size:
        largest = np.argmax(np.abs(steps))
        yield warning(
            "mass-jump",
            f"the mass jumps by {steps[largest]:+.2f} % at {times[largest]:.1f} min. "
            "A knock, spitting or a gas change does this, and it counts in the loss. Look at the curve.",
        )
