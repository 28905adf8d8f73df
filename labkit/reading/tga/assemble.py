"""From a curve's columns of numbers to a run in minutes, °C and mg."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from labkit import units
from labkit.errors import InputError, quoted
from labkit.findings import Finding, about, gather, note, plural, warning
from labkit.provenance import FileRecord
from labkit.reading.columns import Column
from labkit.reading.tga.curve import FEWEST_ROWS, RawCurve, like_percent
from labkit.reading.tga.signals import is_change, name_has
from labkit.reading.usage import described
from labkit.remedy import Remedy
from labkit.results import FloatArray
from labkit.tga.run import TgaRun, run_file

_LARGEST_VALUE = 1e10


class MassSignal(NamedTuple):
    values: FloatArray
    in_mg: bool
    recorded: float | None  # the starting mass, on the scale of `values`


def assemble(source: FileRecord, name: str, raw: RawCurve, *, blank: bool = False) -> TgaRun:
    """`name` is the run's within its file."""
    file = run_file(source.file, name)
    raw = _complete_rows(file, raw)
    _check_rows(file, raw)
    clock = raw[raw.signals.time]
    time = clock - clock[0]
    temperature = _temperature_c(file, raw, time)
    mass = _blank_mass(file, raw) if blank else _sample_mass(file, raw)
    minutes_per_unit = _minutes_per_unit(raw, time, temperature)
    return TgaRun(
        source=source,
        format=raw.format,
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
            raise InputError(file, "has no numbers.", f"column {quoted(column.heading)}")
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
        raise InputError(file, "time does not advance.", f"column {quoted(raw.signals.time.heading)}")


def _temperature_c(file: str, raw: RawCurve, time: FloatArray) -> FloatArray:
    column = raw.signals.temperature
    values = raw[column]
    known = ~np.isnan(values)
    if known.sum() < len(values) / 2:
        raise InputError(file, "most rows have no temperature.", f"column {quoted(column.heading)}")
    if not known.all():
        values = np.where(known, values, np.interp(time, time[known], values[known]))
    if name_has(column, "furnace"):
        message = (
            f"column {quoted(column.heading)} is the furnace's or the program's temperature, not the sample's, which "
            "lags behind it. The hold may be timed early; export the sample temperature."
        )
        raw.findings.append(warning("furnace-temperature", message))
    unit = column.unit
    if not unit:
        unit = "k" if values.min() > units.KELVIN else "c"
        raw.findings.append(_assumed(column, "temperature", unit))
    return units.celsius(values, unit)


def _minutes_per_unit(raw: RawCurve, time: FloatArray, temperature_c: FloatArray) -> float:
    column = raw.signals.time
    if column.unit in units.MINUTES:
        return units.MINUTES[column.unit]
    # Furnaces heat at about 1 to 50 °C/min, which is under 1 °C/s.
    rise = temperature_c - temperature_c[0]
    span = min(rise.max(), 80)
    early = int(np.argmax(rise >= 0.3 * span))
    late = int(np.argmax(rise >= 0.7 * span))
    in_seconds = rise[late] - rise[early] < 0.9 * (time[late] - time[early])
    unit = "s" if in_seconds else "min"
    raw.findings.append(_assumed(column, "time", unit))
    return units.MINUTES[unit]


def _assumed(column: Column, role: str, unit: str) -> Finding:
    word, symbol = {"k": ("kelvin", "K"), "c": ("°C", "C"), "s": ("seconds", "s"), "min": ("minutes", "min")}[unit]
    message = f"column {quoted(column.heading)} has no unit and was read as {word}. The EP depends on this."
    remedy = Remedy(f"tga.columns.{role}_unit", symbol, "To confirm it, add the unit to the heading, or")
    return warning("unit-assumed", message, remedy)


# The mass may be absolute, a percentage, or a change from the start.


def _blank_mass(file: str, raw: RawCurve) -> MassSignal:
    column = raw.signals.mass
    if column.unit in units.MILLIGRAMS:
        return MassSignal(raw[column] * units.MILLIGRAMS[column.unit], True, None)
    raise InputError(file, "a blank run needs its mass in mg.", f"column {quoted(column.heading)}")


def _sample_mass(file: str, raw: RawCurve) -> MassSignal:
    column, header = raw.signals.mass, raw.header_mass_mg
    in_mg = column.unit in units.MILLIGRAMS
    values = raw[column] * units.MILLIGRAMS.get(column.unit, 1)
    whole = _whole(raw)
    if _counts_from_zero(raw, values, whole):
        values = _from_change(file, raw, values, whole)
    elif raw.mass_is_offset and whole and abs(values[0] / whole - 1) > 0.2 and np.ptp(values) > 0:
        raw.findings.append(_offset_finding(raw, values[0], whole))
        values = whole + values - values[0]
    if values[0] <= 1e-9:
        raise InputError(file, f"the mass starts at {values[0]:g}.", f"column {quoted(column.heading)}")
    start = whole or _implied_start(raw, values, in_mg)
    if start and not (in_mg and header) and _is_the_dried_mass(start, values):
        raw.findings.append(_dried_mass_finding(100 * values[0] / start))
        start = float(values[0])
    if start and header and column.unit == "%":
        return MassSignal(values * header / start, in_mg=True, recorded=header)
    return MassSignal(values, in_mg, start)


def _is_the_dried_mass(hundred_percent: float, values: FloatArray) -> bool:
    """Whether the curve starts above 100 % and ends there."""
    excess = values[0] - hundred_percent
    return bool(excess > 1e-3 * hundred_percent and abs(values[-5:].mean() - hundred_percent) < 0.05 * excess)


def _dried_mass_finding(first_percent: float) -> Finding:
    message = (
        f"the mass starts at {first_percent:.3f} % and ends at 100 %, so it was taken for a percentage of the dried "
        "mass, and the loss is counted from the first row. To be sure, export the mass in mg alone."
    )
    return warning("percent-of-dried-mass", message)


def _whole(raw: RawCurve) -> float | None:
    """The whole sample on the column's scale, where that is known."""
    unit = raw.signals.mass.unit
    if unit == "%":
        return 100.0
    return raw.header_mass_mg if unit in units.MILLIGRAMS else None


def _counts_from_zero(raw: RawCurve, values: FloatArray, whole: float | None) -> bool:
    starts_at_zero = abs(values[0]) <= 0.05 * np.abs(values).max()
    starts_whole = whole is not None and abs(values[0] / whole - 1) < 0.1
    return bool(starts_at_zero or (is_change(raw.signals.mass) and not starts_whole))


def _offset_finding(raw: RawCurve, first: float, whole: float) -> Finding:
    message = (
        f"column {quoted(raw.signals.mass.heading)} starts at {first:.5g} for a sample of {whole:g} mg, so it was read "
        "as a change from its first row. Check the curve against the instrument's own."
    )
    return warning("mass-offset", message)


def _from_change(file: str, raw: RawCurve, change: FloatArray, whole: float | None) -> FloatArray:
    column = raw.signals.mass
    if not whole:
        raise InputError(
            file,
            "is a change in mass, and the sample's own mass is not stated. Export the mass itself, or put a line "
            "such as 'Sample mass: 10.2 mg' above the headings and a unit in this one.",
            f"column {quoted(column.heading)}",
        )
    # Under the heading 'loss', NETZSCH counts a loss as negative and most others as positive.
    if name_has(column, "losses") and change.max() > -change.min() and not raw.format.startswith("NETZSCH"):
        raw.findings.append(note("loss-column", f"in column {quoted(column.heading)}, positive was read as mass lost."))
        return whole - change
    return whole + change


def _implied_start(raw: RawCurve, values: FloatArray, in_mg: bool) -> float | None:
    """The mass at 100 %. Of two columns without units, the one that starts near 100 is the percentage."""
    column, twin = raw.signals.mass, raw.signals.percent
    if twin and (twin.unit == "%" or like_percent(raw[twin][0])):
        telling = raw[twin] > 20
        if telling.any():
            return float(np.median(100 * values[telling] / raw[twin][telling]))
    if in_mg or not like_percent(values[0]):
        return None
    if twin:
        return 100.0
    if abs(values[0] - 100) > 0.05:
        message = (
            f"column {quoted(column.heading)} has no unit, so losses are counted from its first row, {values[0]:g}."
        )
        remedy = Remedy(
            "tga.columns.mass_unit", "%", "If it is in percent they count from 100: say so in the heading, or"
        )
        raw.findings.append(warning("unit-assumed", message, remedy))
    return None
