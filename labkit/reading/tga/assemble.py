"""From a curve's columns of numbers to a run in minutes, °C and mg."""

from dataclasses import replace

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
_ROUNDING = 1e-5  # of the first mass, or 0.1 µg of a 10 mg sample


def assemble(source: FileRecord, name: str, raw: RawCurve, *, blank: bool = False) -> TgaRun:
    """`name` is the run's within its file."""
    file = run_file(source.file, name)
    raw = _complete_rows(file, raw)
    _check_rows(file, raw)
    clock = raw[raw.signals.time]
    time = clock - clock[0]
    temperature = _temperature_c(file, raw, time)
    mass, in_mg, recorded_mass = _mass(file, raw, blank)
    minutes_per_unit = _minutes_per_unit(raw, time, temperature)
    return TgaRun(
        source=source,
        format=raw.format,
        time_min=time * minutes_per_unit,
        temperature_c=temperature,
        mass=mass,
        in_mg=in_mg,
        recorded_mass=recorded_mass,
        details=raw.details,
        findings=gather(about(file, raw.findings)),
        name=name,
        clock_start_min=float(clock[0] * minutes_per_unit),
        used=described(raw.uses),
    )


def _refusal(file: str, column: Column, cause: str) -> InputError:
    return InputError(file, cause, f"column {quoted(column.heading)}")


def _complete_rows(file: str, raw: RawCurve) -> RawCurve:
    """A copy, to which findings may be added."""
    missing = np.isnan(raw.values)
    incomplete = missing[:, 0] | missing[:, 2]
    if not incomplete.any():
        return replace(raw, findings=list(raw.findings))
    for column in (raw.signals.time, raw.signals.mass):
        if np.isnan(raw[column]).all():
            raise _refusal(file, column, "has no numbers.")
    first = " The first row is one of them, so the start of the loss may be missing." if incomplete[0] else ""
    message = f"left out {plural(int(incomplete.sum()), 'row')} with no time or mass.{first}"
    return replace(raw, values=raw.values[~incomplete], findings=[*raw.findings, warning("incomplete-rows", message)])


def _check_rows(file: str, raw: RawCurve) -> None:
    if len(raw.values) < FEWEST_ROWS:
        cause = f"has only {plural(len(raw.values), 'row')} of data. The export is empty or cut short. Export it again."
        raise InputError(file, cause)
    if np.nanmax(np.abs(raw.values)) > _LARGEST_VALUE:
        raise InputError(file, f"holds a number above {_LARGEST_VALUE:g}, so it is damaged. Export it again.")
    clock = raw[raw.signals.time]
    if clock[-1] <= clock[0]:
        raise _refusal(file, raw.signals.time, "time does not advance. Check that this column is the time.")


def _temperature_c(file: str, raw: RawCurve, time: FloatArray) -> FloatArray:
    column = raw.signals.temperature
    values = raw[column]
    known = ~np.isnan(values)
    if known.sum() < len(values) / 2:
        raise _refusal(file, column, "most rows have no temperature. Export the run again.")
    if not known.all():
        values = np.where(known, values, np.interp(time, time[known], values[known]))
    if name_has(column, "furnace"):
        message = f"column {quoted(column.heading)} is the furnace's or the program's temperature, not the sample's."
        advice = "The sample lags behind it, so the hold may be timed early. Export the sample temperature."
        raw.findings.append(warning("furnace-temperature", f"{message} {advice}"))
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


def _mass(file: str, raw: RawCurve, blank: bool) -> tuple[FloatArray, bool, float | None]:
    """The masses, whether they are in mg, and the recorded starting mass on their scale."""
    column, header = raw.signals.mass, raw.header_mass_mg
    in_mg = column.unit in units.MILLIGRAMS
    values = raw[column] * units.MILLIGRAMS.get(column.unit, 1)
    if blank and not in_mg:
        raise _refusal(file, column, "a blank run needs its mass in mg. Export it again in mg.")
    if blank:
        return values, in_mg, None
    # The whole sample on the column's scale, where that is known.
    whole = 100.0 if column.unit == "%" else header if in_mg else None
    if _counts_from_zero(raw, values, whole):
        values = _from_change(file, raw, values, whole)
    elif raw.mass_is_offset and whole and abs(values[0] / whole - 1) > 0.2 and np.ptp(values) > 0:
        message = f"column {quoted(column.heading)} starts at {values[0]:.5g}, but the sample weighs {whole:g} mg."
        advice = "It was read as a change from its first row. Check the curve against the instrument's own."
        raw.findings.append(warning("mass-offset", f"{message} {advice}"))
        values = whole + values - values[0]
    if values[0] <= 1e-9:
        raise _refusal(file, column, f"the mass starts at {values[0]:g}. It must be above zero.")
    if not in_mg and abs(values[-1]) < _ROUNDING * values[0]:
        message = f"column {quoted(column.heading)} ends with exactly nothing left, as a conversion from 0 to 1 does."
        advice = "A conversion does not tell how much was lost. To be sure, export the mass in mg."
        raw.findings.append(warning("columns-assumed", f"{message} {advice}"))
    start = whole or _implied_start(raw, values, in_mg)
    if start and not (in_mg and header) and _is_the_dried_mass(start, values):
        message = f"the mass falls from {100 * values[0] / start:.3f} % to 100 %, so 100 % seems to be the dried mass."
        advice = "The loss was counted from the first row. To be sure, export the mass in mg alone."
        raw.findings.append(warning("percent-of-dried-mass", f"{message} {advice}"))
        start = float(values[0])
    if start and header and column.unit == "%":
        return values * header / start, True, header
    return values, in_mg, start


def _is_the_dried_mass(hundred_percent: float, values: FloatArray) -> bool:
    """Whether the curve starts above 100 % and ends there."""
    excess = values[0] - hundred_percent
    return bool(excess > 1e-3 * hundred_percent and abs(values[-5:].mean() - hundred_percent) < 0.05 * excess)


def _counts_from_zero(raw: RawCurve, values: FloatArray, whole: float | None) -> bool:
    starts_at_zero = abs(values[0]) <= 0.05 * np.abs(values).max()
    starts_whole = whole is not None and abs(values[0] / whole - 1) < 0.1
    return bool(starts_at_zero or (is_change(raw.signals.mass) and not starts_whole))


def _from_change(file: str, raw: RawCurve, change: FloatArray, whole: float | None) -> FloatArray:
    column = raw.signals.mass
    if not whole:
        advice = "Export the mass itself. Or put a unit in this heading, and write 'Sample mass: 10.2 mg' above it."
        raise _refusal(file, column, f"is a change in mass, and the sample's own mass is not stated. {advice}")
    # Under the heading 'loss', NETZSCH counts a loss as negative and most others as positive.
    if name_has(column, "losses") and change.max() > -change.min() and not raw.format.startswith("NETZSCH"):
        raw.findings.append(note("loss-column", f"positive numbers in {quoted(column.heading)} were read as a loss."))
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
        message = f"column {quoted(column.heading)} has no unit, so losses count from its first row, {values[0]:g}."
        remedy = Remedy("tga.columns.mass_unit", "%", "To count from 100 % instead, add % to the heading, or")
        raw.findings.append(warning("unit-assumed", message, remedy))
    return None
