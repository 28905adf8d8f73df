"""The mass column, which may be absolute, a percentage, or a change from the start."""

import re
from typing import NamedTuple

import numpy as np

from labkit import units
from labkit.errors import InputError, quoted
from labkit.findings import Finding, note, warning
from labkit.reading.tga.curve import RawCurve
from labkit.reading.tga.vocabulary import CHANGE, LOSS
from labkit.remedy import Remedy
from labkit.results import FloatArray


class MassSignal(NamedTuple):
    values: FloatArray
    in_mg: bool
    recorded: float | None  # the starting mass, on the scale of `values`


def _like_percent(values: FloatArray) -> bool:
    return bool(80 <= values[0] <= 105)


def blank_mass(file: str, raw: RawCurve) -> MassSignal:
    column = raw.signals.mass
    if column.unit in units.MILLIGRAMS:
        return MassSignal(raw[column] * units.MILLIGRAMS[column.unit], True, None)
    raise InputError(file, "a blank run needs its mass in mg.", f"column {quoted(column.label)}")


def sample_mass(file: str, raw: RawCurve) -> MassSignal:
    column, header = raw.signals.mass, raw.header_mass_mg
    in_mg = column.unit in units.MILLIGRAMS
    values = raw[column] * units.MILLIGRAMS.get(column.unit, 1)
    whole = _whole(raw)
    if _is_change(raw, values, whole):
        values = _from_change(file, raw, values, whole)
    elif raw.mass_is_offset and whole and abs(values[0] / whole - 1) > 0.2 and np.ptp(values) > 0:
        raw.findings.append(_offset_finding(raw, values[0], whole))
        values = whole + values - values[0]
    if values[0] <= 1e-9:
        raise InputError(file, f"the mass starts at {values[0]:g}.", f"column {quoted(column.label)}")
    if column.unit != "%":
        return MassSignal(values, in_mg, whole or _implied_start(raw, values, in_mg))
    if header:
        return MassSignal(values * header / 100, in_mg=True, recorded=header)
    return MassSignal(values, in_mg=False, recorded=100.0)


def _whole(raw: RawCurve) -> float | None:
    """The whole sample on the column's scale, where that is known."""
    unit = raw.signals.mass.unit
    if unit == "%":
        return 100.0
    return raw.header_mass_mg if unit in units.MILLIGRAMS else None


def _is_change(raw: RawCurve, values: FloatArray, whole: float | None) -> bool:
    starts_at_zero = abs(values[0]) <= 0.05 * np.abs(values).max()
    starts_whole = whole is not None and abs(values[0] / whole - 1) < 0.1
    headed_as_change = re.fullmatch(CHANGE, raw.signals.mass.name) is not None
    return bool(starts_at_zero or (headed_as_change and not starts_whole))


def _offset_finding(raw: RawCurve, first: float, whole: float) -> Finding:
    message = (
        f"column {quoted(raw.signals.mass.label)} starts at {first:.5g} for a sample of {whole:g} mg, so it was read "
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
            f"column {quoted(column.label)}",
        )
    # Under the heading 'loss', NETZSCH counts a loss as negative and most others as positive.
    if re.search(LOSS, column.name) and change.max() > -change.min() and not raw.layout.startswith("NETZSCH"):
        raw.findings.append(note("loss-column", f"in column {quoted(column.label)}, positive was read as mass lost."))
        return whole - change
    return whole + change


def _implied_start(raw: RawCurve, values: FloatArray, in_mg: bool) -> float | None:
    """The mass at 100 %. Of two columns without units, the one that starts near 100 is the percentage."""
    column, twin = raw.signals.mass, raw.signals.percent
    if twin and (twin.unit == "%" or _like_percent(raw[twin])):
        telling = raw[twin] > 20
        if telling.any():
            return float(np.median(100 * values[telling] / raw[twin][telling]))
    if in_mg or not _like_percent(values):
        return None
    if twin:
        return 100.0
    if abs(values[0] - 100) > 0.05:
        message = f"column {quoted(column.label)} has no unit, so losses are counted from its first row, {values[0]:g}."
        remedy = Remedy(
            "tga.columns.mass_unit", "%", "If it is in percent they count from 100: say so in the heading, or"
        )
        raw.findings.append(warning("unit-assumed", message, remedy))
    return None
