"""When a spectrum was taken, from a heading, a title or a file name."""

import re

import numpy as np

from labkit import units
from labkit.findings import Finding, warning
from labkit.results import FloatArray

TIME_HEADING = re.compile(r"(elapsed|run|ir|ftir)?(time|zeit|temps|tiempo|t|min|minutes|s|secs?|seconds)")
_UNIT = r"(min(?:ute[ns]?|s)?|s(?:ec(?:ond)?s?)?|h(?:ours?|rs?)?)"
_WITH_UNIT = re.compile(rf"(\d+(?:[.,]\d+)?)[\s_(\[]*{_UNIT}(?![^\W_])", re.IGNORECASE)
_UNIT_ALONE = re.compile(rf"(?:time|zeit|\bt)[\s_]*(?:in |[(\[/,_])\s*{_UNIT}\b", re.IGNORECASE)
_CLOCK = re.compile(r"(?<![\d:])(\d{1,2}):(\d\d):(\d\d(?:\.\d+)?)")
_LONGEST_RUN_MIN = 720


def number_in(text: str) -> float | None:
    """A heading that is a number. No axis groups its thousands, so a comma is a decimal mark."""
    match = re.fullmatch(r"(?:t\s*=\s*)?(\d+(?:[.,]\d*)?(?:e[-+]?\d{1,2})?)(?:\s*cm\S*)?", text.strip(), re.IGNORECASE)
    return float(match[1].replace(",", ".")) if match else None


def minutes_in(text: str) -> float | None:
    """From 'spectrum at 12.5 min' or 'run_0750s'."""
    found = _WITH_UNIT.findall(text[:300])
    if not found:
        return None
    number, unit = found[-1]
    return float(number.replace(",", ".")) * units.MINUTES.get(units.canonical(unit), 1)


def clock_minutes(text: str) -> float | None:
    match = _CLOCK.search(text)
    return 60 * int(match[1]) + int(match[2]) + float(match[3]) / 60 if match else None


def time_unit_in(text: str) -> str:
    """From 'Wavenumber / Time (s)'."""
    match = _UNIT_ALONE.search(text)
    return units.canonical(match[1]) if match else ""


def in_minutes(file: str, times: FloatArray, unit: str) -> tuple[FloatArray, list[Finding]]:
    """Without a unit, steps of more than 2 are seconds: no run is sampled as seldom as every 2 min."""
    if unit in units.MINUTES:
        return times * units.MINUTES[unit], []
    steps = np.abs(np.diff(np.unique(times)))
    in_seconds = steps.size > 0 and (np.median(steps) > 2 or np.max(times) > _LONGEST_RUN_MIN)
    message = (
        f"{file}: the times have no unit and were read as {'seconds' if in_seconds else 'minutes'}. "
        "If that is wrong, add the unit to the headings."
    )
    return times / 60 if in_seconds else times, [warning("time-unit-assumed", message)]
