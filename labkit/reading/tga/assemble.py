"""From a reader's columns of numbers to a run in minutes, °C and mg."""

import re
from dataclasses import replace

import numpy as np

from labkit import units
from labkit.errors import InputError, quoted
from labkit.files.headings import Column
from labkit.files.usage import described
from labkit.findings import Finding, about, gather, plural, warning
from labkit.provenance import FileRecord
from labkit.reading.tga.curve import FEWEST_ROWS, RawCurve
from labkit.reading.tga.mass import blank_mass, sample_mass
from labkit.reading.tga.vocabulary import FURNACE, UNITS, Role
from labkit.remedy import Remedy
from labkit.results import FloatArray
from labkit.tga.run import TgaRun, run_file

_LARGEST_VALUE = 1e10


def assemble(source: FileRecord, name: str, raw: RawCurve, *, blank: bool = False) -> TgaRun:
    """`name` is the run's within its file."""
    file = run_file(source.file, name)
    raw = _complete_rows(file, raw)
    _check_rows(file, raw)
    clock = raw[raw.signals.time]
    time = clock - clock[0]
    temperature = _temperature_c(file, raw, time)
    mass = blank_mass(file, raw) if blank else sample_mass(file, raw)
    minutes_per_unit = _minutes_per_unit(file, raw, time, temperature)
    return TgaRun(
        source=source,
        format=raw.layout,
        time_min=time * minutes_per_unit,
        temperature_c=temperature,
        mass=mass.values,
        in_mg=mass.in_mg,
        recorded_mass=mass.recorded,
        details=raw.details,
        findings=gather(about(file, raw.findings)),
        name=name,
        clock_start_min=float(clock[0] * minutes_per_unit),
        used=described(raw.uses),
    )


def _complete_rows(file: str, raw: RawCurve) -> RawCurve:
    """A copy, to which findings may be added."""
    missing = np.isnan(raw.values)
    incomplete = missing[:, 0] | missing[:, 2]
    if not incomplete.any():
        return replace(raw, findings=list(raw.findings))
    for column in (raw.signals.time, raw.signals.mass):
        if np.isnan(raw[column]).all():
            raise InputError(file, "has no numbers.", f"column {quoted(column.label)}")
    first = " The first row is one of them, so the loss may be counted from too late." if incomplete[0] else ""
    message = f"left out {plural(int(incomplete.sum()), 'row')} with no time or mass.{first}"
    return replace(raw, values=raw.values[~incomplete], findings=[*raw.findings, warning("incomplete-rows", message)])


def _check_rows(file: str, raw: RawCurve) -> None:
    if len(raw.values) < FEWEST_ROWS:
        cause = f"has only {plural(len(raw.values), 'row')} of data. The export is empty or cut short; export it again."
        raise InputError(file, cause)
    if np.nanmax(np.abs(raw.values)) > _LARGEST_VALUE:
        raise InputError(file, f"holds a number above {_LARGEST_VALUE:g}, so it is damaged. Export it again.")
    clock = raw[raw.signals.time]
    if clock[-1] <= clock[0]:
        raise InputError(file, "time does not advance.", f"column {quoted(raw.signals.time.label)}")


def _unit(file: str, column: Column, role: Role) -> str:
    if column.unit and column.unit not in UNITS[role]:
        cause = f"{quoted(column.unit)} is not a unit of {role}."
        raise InputError(file, cause, f"column {quoted(column.label)}", Remedy(f"tga.columns.{role}_unit"))
    return column.unit


def _temperature_c(file: str, raw: RawCurve, time: FloatArray) -> FloatArray:
    column = raw.signals.temperature
    values = raw[column]
    known = ~np.isnan(values)
    if known.sum() < len(values) / 2:
        raise InputError(file, "most rows have no temperature.", f"column {quoted(column.label)}")
    if not known.all():
        values = np.where(known, values, np.interp(time, time[known], values[known]))
    if re.fullmatch(FURNACE, column.name):
        message = (
            f"column {quoted(column.label)} is the furnace's or the program's temperature, not the sample's, which "
            "lags behind it. The hold may be timed early; export the sample temperature."
        )
        raw.findings.append(warning("furnace-temperature", message))
    unit = _unit(file, column, "temperature")
    if not unit:
        unit = "k" if values.min() > units.KELVIN else "c"
        raw.findings.append(_assumed(column, "temperature", unit))
    return units.celsius(values, unit)


def _minutes_per_unit(file: str, raw: RawCurve, time: FloatArray, temperature_c: FloatArray) -> float:
    column = raw.signals.time
    if unit := _unit(file, column, "time"):
        return units.MINUTES[unit]
    # Furnaces heat at about 1 to 50 °C/min, which is under 1 °C/s.
    rise = temperature_c - temperature_c[0]
    span = min(rise.max(), 80)
    early = int(np.argmax(rise >= 0.3 * span))
    late = int(np.argmax(rise >= 0.7 * span))
    in_seconds = rise[late] - rise[early] < 0.9 * (time[late] - time[early])
    unit = "s" if in_seconds else "min"
    raw.findings.append(_assumed(column, "time", unit))
    return units.MINUTES[unit]


def _assumed(column: Column, role: Role, unit: str) -> Finding:
    word, symbol = {"k": ("kelvin", "K"), "c": ("°C", "C"), "s": ("seconds", "s"), "min": ("minutes", "min")}[unit]
    message = f"column {quoted(column.label)} has no unit and was read as {word}. The EP depends on this."
    remedy = Remedy(f"tga.columns.{role}_unit", symbol, "To confirm it, add the unit to the heading, or")
    return warning("unit-assumed", message, remedy)
