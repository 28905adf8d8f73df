"""Faults in the record itself, which a reviewer would otherwise have to find by eye."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from labkit import units
from labkit.findings import Finding, note, warning
from labkit.remedy import Remedy
from labkit.tga import mass_faults
from labkit.tga.hold import heating_rate
from labkit.tga.method import TgaSettings
from labkit.tga.run import TgaRun
from labkit.tga.smoothing import Curve

_STATED_RAMP = re.compile(r"(?=.*?\bto (\d+(?:[.,]\d+)?)).*?(\d+(?:[.,]\d+)?) ?\S?[CK]/min")
_SLOWEST_C_PER_MIN = 0.4
_FASTEST_C_PER_MIN = 200
_COLDEST_START_C = -160  # below what a cooled furnace reaches
_ROOM_C = (5, 60)
_FATAL = ("dead-mass-signal", "time-unit-suspect")


def record_findings(run: TgaRun, settings: TgaSettings, until_min: float = np.inf) -> list[Finding]:
    """Faults up to a time. What happens after the endpoint does not touch the EP."""
    if run.dead:
        message = (
            f"the mass is {run.mass[0]:g} on every row, so the balance recorded nothing and there is no mass loss. "
            "Check that this is a TGA run and that the right column was exported."
        )
        return [warning("dead-mass-signal", message)]
    initial = run.initial_mass(settings)
    rows = max(int(np.searchsorted(run.time_min, until_min, "right")), 5)
    time = run.time_min[:rows]
    digits = 100 * (run.as_read or run).mass[:rows] / initial
    smooth = percent_curve(run, initial, until_min)
    return [
        *_late_start(run, settings),
        *_temperature_unit(run),
        *mass_faults.coarse(time, digits, settings),
        *mass_faults.frozen(time, digits),
        *mass_faults.gain_and_negative(smooth, settings),
        *mass_faults.jumps(smooth, float(100 * run.mass[0] / initial), settings),
        *_heating(run, settings),
    ]


def percent_curve(run: TgaRun, initial_mass: float, until_min: float) -> Curve:
    """The smoothed mass up to a time, in percent of the initial mass."""
    smooth = run.smooth_mass.between(0, min(until_min, run.time_min[-1]))
    return Curve(smooth.time_min, 100 * smooth.value / initial_mass)


def starts_late(run: TgaRun, settings: TgaSettings) -> bool:
    """Whether the file's own clock shows that rows are missing before the first."""
    first_step_min = run.time_min[1]
    if run.clock_start_min <= max(settings.max_late_start_min, 1.5 * first_step_min):
        return False
    if starts_hot(run, settings):
        return True
    # A clock that counts on from an earlier run, or from midnight, is far ahead although the furnace is cold.
    return bool(run.clock_start_min < run.time_min[-1] / 2)


def starts_hot(run: TgaRun, settings: TgaSettings) -> bool:
    first_c = min(run.temperature_c[0], run.smooth_temperature.value[0])
    return bool(first_c > settings.start_temperature_c + settings.start_tolerance_c)


def missing_start(run: TgaRun, settings: TgaSettings, seen: str) -> Iterator[Finding]:
    if any(finding.code == "partial-export" for finding in run.findings):
        return
    if run.initial_mass(settings) == run.mass[0]:
        effect = "Whatever evaporated before the first row is not counted, so the loss may be far too low."
    else:
        effect = "The loss is counted from the recorded starting mass, but the first minutes cannot be checked."
    yield warning("partial-export", f"{seen} {effect} Export the whole run.")


def _late_start(run: TgaRun, settings: TgaSettings) -> Iterator[Finding]:
    if starts_late(run, settings):
        first_row = f"{run.clock_start_min:.1f} min and {run.temperature_c[0]:.0f} °C"
        yield from missing_start(run, settings, f"the start of the run is missing: the first row is at {first_row}.")


def _temperature_unit(run: TgaRun) -> Iterator[Finding]:
    """Runs start near room temperature, so a start 273 degrees away from it points to the wrong unit."""
    first_c = run.smooth_temperature.value[0]
    lowest_c = run.smooth_temperature.value.min()
    if first_c < _COLDEST_START_C:
        slip, unit = "labelled kelvin but is probably in °C", "C"
    elif _ROOM_C[0] < lowest_c - units.KELVIN < _ROOM_C[1]:
        slip, unit = "labelled °C but may be in kelvin", "K"
    else:
        return
    yield warning(
        "temperature-unit-suspect",
        f"the run starts at {first_c:.0f} °C. The temperature is {slip}.",
        Remedy("tga.columns.temperature_unit", unit, "If so,"),
    )


def _stated_ramp(run: TgaRun) -> tuple[float, float] | None:
    """The target in °C and the rate in °C/min of the first ramp in the file's program."""
    first_c = run.smooth_temperature.value[0]
    for step in run.details.program:
        if match := _STATED_RAMP.match(step[:200]):
            target_c, rate = (float(number.replace(",", ".")) for number in match.groups())
            if rate > 0 and target_c > first_c + 10:
                return target_c, rate
    return None


def _true_time_unit(measured: float, expected: float | None) -> str | None:
    """The unit that the times must be in, if the heating rate is about 60 times off."""
    if expected:
        too_fast = 40 < measured / expected < 90
        too_slow = 40 < expected / measured < 90
    else:
        too_fast = measured > _FASTEST_C_PER_MIN
        too_slow = measured < _SLOWEST_C_PER_MIN
    if too_fast:
        return "min"
    return "s" if too_slow else None


def _heating(run: TgaRun, settings: TgaSettings) -> Iterator[Finding]:
    temperature = run.smooth_temperature
    target_c, rate = _stated_ramp(run) or (temperature.value[0] + 150, None)
    measured = heating_rate(temperature, target_c)
    if measured is None:
        return
    if not rate and abs(100 * measured / settings.ramp_c_per_min - 100) <= settings.ramp_tolerance_percent:
        rate = measured
    if unit := _true_time_unit(measured, rate):
        yield _time_unit(measured, unit)
    elif rate and abs(100 * measured / rate - 100) > settings.ramp_tolerance_percent:
        message = f"the file's program says {rate:g} °C/min, but the sample was heated at {measured:.3g} °C/min."
        yield warning("stated-ramp", f"{message} Check the time unit and that the header belongs to these rows.")
    held = run.temperature_c[np.abs(run.temperature_c - settings.hold_temperature_c) < 1e-9]
    if held.size > 0.3 * run.temperature_c.size:
        message = f"the temperature is exactly {held[0]:g} °C on {held.size:,} rows. It may be the set point."
        yield note("programmed-temperature", f"{message} Check that the sample's temperature was exported.")


def _time_unit(measured: float, unit: str) -> Finding:
    slip = "minutes, not seconds" if unit == "min" else "seconds, not minutes"
    return warning(
        "time-unit-suspect",
        f"the times give a heating rate of {measured:.3g} °C/min. They may really be in {slip}.",
        Remedy("tga.columns.time_unit", unit, "If so,"),
    )


def fatal_for_ep(findings: list[Finding]) -> list[Finding]:
    """A file with these faults can be shown, but no EP may come from it."""
    return [replace(f, severity="error") if f.code in _FATAL else f for f in findings]
