"""What every reader of spectra checks: their size, their wavenumbers, and the unit of their values."""

import re
from pathlib import PurePath

import numpy as np

from labkit.errors import InputError
from labkit.evolved_gas.measurements import Unit
from labkit.findings import Finding, note, warning
from labkit.reading.columns import read_column
from labkit.reading.schema import load_schema
from labkit.results import FloatArray
from labkit.spelling import key

MOST_POINTS = 2_000_000
MOST_SPECTRA = 20_000
MOST_VALUES = 40_000_000
FEWEST_POINTS = 20
_LARGEST_VALUE = 1e15


def stem(file: str) -> str:
    return PurePath(re.sub(r"(?i)\.gz$", "", file.replace("\\", "/"))).stem


def check_size(file: str, points: float, spectra: int = 1) -> None:
    if not FEWEST_POINTS <= points <= MOST_POINTS:
        cause = f"has {points:,.0f} points a spectrum, where {FEWEST_POINTS} to {MOST_POINTS:,} are allowed."
        raise InputError(file, f"{cause} It may be damaged; export it again.")
    if spectra > MOST_SPECTRA or points * spectra > MOST_VALUES:
        limit = f"the limit of {MOST_SPECTRA:,} spectra or {MOST_VALUES:,} values"
        raise InputError(file, f"has {spectra:,} spectra of {points:,.0f} points, which is over {limit}.")


def rising(file: str, wavenumber: FloatArray, values: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The axis from low to high, and the values (one row, or several) in the same order."""
    if not (np.abs(values) < _LARGEST_VALUE).all():
        raise InputError(file, "holds values that are not numbers, or absurdly large ones. It is damaged.")
    if not ((wavenumber >= 0) & (wavenumber < 1e5)).all():
        raise InputError(file, "has an axis that is not wavenumbers in cm⁻¹. It may be damaged.")
    if wavenumber[0] > wavenumber[-1]:
        wavenumber, values = wavenumber[::-1], values[..., ::-1]
    if (backward := np.flatnonzero(np.diff(wavenumber) <= 0)).size:
        cause = "the wavenumbers repeat or turn back. Each spectrum needs a column or a file of its own."
        raise InputError(file, cause, f"at {wavenumber[backward[0]]:g} cm⁻¹")
    return wavenumber, values


def stated_unit(file: str, label: str) -> str:
    """'absorbance' or 'transmittance', or nothing if the label does not say."""
    schema = load_schema("spectra")
    if other := next((word for word in schema.data["not_absorption"] if key(word) in key(label)), None):
        raise InputError(file, f"holds {other} data. Export it as absorbance or transmittance.")
    column = read_column(0, label, schema)
    return column.quantity if column.name and column.quantity in ("absorbance", "transmittance") else ""


def unit_of(file: str, stated: str, values: FloatArray) -> tuple[Unit, list[Finding]]:
    """The values decide between fraction and percent, and the unit itself where none is stated."""
    low, middle, top = np.percentile(values, [0.2, 50, 99.8])
    in_percent = middle > 2
    baseline = middle / 100 if in_percent else middle
    # Bands hang down from a baseline near full transmission, or stand up from one near zero.
    hangs = middle - low > top - middle
    looks_transmitted = 0.9 < baseline < 1.1 or (hangs and 0.3 < baseline < 1.3)
    transmitted: Unit = "percent transmittance" if in_percent else "transmittance"
    if stated == "transmittance":
        if baseline < 0.1:
            cause = "is labelled as transmittance, but most of its values are near zero, as absorbance is."
            raise InputError(file, f"{cause} Correct the label.")
        return transmitted, []
    if stated:
        doubt = f"{file}: the values are labelled as absorbance, but look like transmittance. Check the label."
        return "absorbance", [warning("unit-doubtful", doubt)] if looks_transmitted and hangs else []
    if looks_transmitted and (hangs or top < 1.15 * middle):
        message = f"{file}: states no unit. It was read as {transmitted}, because its baseline is near {middle:.3g}."
        return transmitted, [warning("unit-assumed", f"{message} Export it with its unit to settle this.")]
    return "absorbance", [note("unit-assumed", f"{file}: states no unit, and was read as absorbance.")]
