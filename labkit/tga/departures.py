"""Departures from the method that leave a run usable: none is an error."""

import math
from collections.abc import Iterator

import numpy as np

from labkit.findings import Finding, note, warning
from labkit.remedy import Remedy
from labkit.tga.checks import missing_start, starts_hot, starts_late
from labkit.tga.hold import Hold
from labkit.tga.method import TgaSettings
from labkit.tga.run import TgaRun


def departure_findings(
    run: TgaRun, settings: TgaSettings, hold: Hold, ramp: float | None, until_min: float
) -> list[Finding]:
    return [
        *_hot_start(run, settings),
        *_sample_size(run, settings),
        *_temperature(hold, ramp, settings),
        *_gaps(run, settings, until_min),
    ]


def _hot_start(run: TgaRun, settings: TgaSettings) -> Iterator[Finding]:
    """A file that was trimmed and had its clock set back to zero shows only by its temperature."""
    if starts_hot(run, settings) and not starts_late(run, settings):
        seen = (
            f"the record begins at {run.temperature_c[0]:.0f} °C, not at the method's {settings.start_temperature_c:g} "
            "°C. Either the start of the run is missing, or the furnace was still hot."
        )
        yield from missing_start(run, settings, seen)


def initial_mass_finding(
    run: TgaRun, settings: TgaSettings, losses: tuple[float | None, float | None] | None
) -> Finding:
    """For a recorded mass that differs from the first row. `losses` are from the one and from the other."""
    unit = "mg" if run.in_mg else "%"
    first = float(run.mass[0])
    seen = f"the recorded starting mass is {run.recorded_mass:.5g} {unit} and the first row is {first:.5g} {unit}"
    both = ""
    if losses and None not in losses:
        both = f" The loss is {losses[0]:.2f} % from the recorded mass and {losses[1]:.2f} % from the first row."
    gap = run.early_loss_percent
    if run.recorded_mass_fits(settings):
        used = "recorded mass" if settings.initial_mass == "recorded" else "first row"
        return warning("initial-mass-gap", f"{seen}, {abs(gap):.1f} % apart.{both} The {used} was used.")
    if gap > 0:
        return warning(
            "recorded-mass-ignored",
            f"{seen}, {gap:.1f} % less (limit {settings.max_early_loss_percent:g} %). The first row was used.{both} "
            "Check for a typing slip, or a mass that includes the crucible.",
            Remedy(
                "settings.max_early_loss_percent", str(math.ceil(gap)), "If solvent evaporated before the first row,"
            ),
        )
    advice = "Check for a typing slip or a wrong tare."
    return warning("recorded-mass-ignored", f"{seen}. They cannot both be right, so the first row was used. {advice}")


def _near_sample_size(mass_mg: float, settings: TgaSettings) -> bool:
    return abs(100 * mass_mg / settings.sample_mass_mg - 100) <= settings.sample_mass_tolerance_percent


def _sample_size(run: TgaRun, settings: TgaSettings) -> Iterator[Finding]:
    mass = run.mg(run.initial_mass(settings))
    wanted = f"the method asks for about {settings.sample_mass_mg:g} mg"
    if mass is None:
        advice = "Export the mass in mg, or put a line such as 'Sample mass: 10.2 mg' above a table in percent."
        yield note("sample-size-unknown", f"the file gives no mass in mg, and {wanted}. {advice}")
        return
    if _near_sample_size(mass, settings):
        return
    seen = f"the sample is {mass:.5g} mg, and {wanted}."
    for unit, mg_per_unit in (("g", 1000), ("ug", 0.001)):
        if _near_sample_size(mass * mg_per_unit, settings):
            yield warning("sample-size", seen, Remedy("tga.columns.mass_unit", unit, "If the unit is wrong,"))
            return
    yield warning("sample-size", f"{seen} Sample size changes how soon the mass settles.")


def _temperature(hold: Hold, ramp: float | None, settings: TgaSettings) -> Iterator[Finding]:
    wanted = f"{settings.ramp_c_per_min:g} °C/min"
    if ramp is None:
        yield warning("ramp-rate", f"the record starts at the hold, so the ramp of {wanted} cannot be checked.")
    elif abs(100 * ramp / settings.ramp_c_per_min - 100) > settings.ramp_tolerance_percent:
        yield warning("ramp-rate", f"the sample was heated at {ramp:.3g} °C/min, and the method asks for {wanted}.")
    if hold.excursion_c:
        yield warning(
            "overshoot",
            f"the sample reached {settings.hold_temperature_c + hold.excursion_c:.1f} °C during the hold, outside "
            f"{settings.hold_temperature_c:g} ± {settings.temperature_tolerance_c:g} °C, and came back. "
            "Check the furnace's tuning.",
        )


def longest_gap(run: TgaRun, until_min: float) -> tuple[float, float]:
    """The start and length of the longest step between rows, up to a time."""
    steps = np.diff(run.time_min[: np.searchsorted(run.time_min, until_min) + 1])
    return float(run.time_min[np.argmax(steps)]), float(steps.max())


def _gaps(run: TgaRun, settings: TgaSettings, until_min: float) -> Iterator[Finding]:
    start, length = longest_gap(run, until_min)
    if length > settings.max_gap_min * (1 + 1e-6):
        yield warning(
            "record-gap",
            f"nothing is recorded for {length:.1f} min after {start:.1f} min (limit {settings.max_gap_min:g} min). "
            "The mass there was interpolated. Export every row if you can.",
        )
