"""The three axes of infrared data, as every reader needs them: the wavenumbers, the values' unit, and time."""

import re
from collections.abc import Sequence
from pathlib import PurePath

import numpy as np

from labkit import units
from labkit.errors import InputError, quoted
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
_LONGEST_RUN_MIN = 720
_DAY_MIN = 24 * 60
_TIME_PART = re.compile(r"(\d+(?:[.,p]\d+)?(?:[eE][-+]\d\d?)?)[\s_(\[]*([^\W\d_]+)")
_CLOCK = re.compile(r"(?<![\d:])(\d{1,2}):(\d\d):(\d\d(?:[.,]\d+)?)(?: ?([AP])M)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_RENAME = "Write each time as one number and its unit, as in 444s or 7.4min."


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
        doubt = f"{file}: is labelled as absorbance and was read so, but its values look like transmittance."
        return "absorbance", [warning("unit-doubtful", doubt)] if looks_transmitted and hangs else []
    if looks_transmitted and (hangs or top < 1.15 * middle):
        message = f"{file}: states no unit, and was read as {transmitted} because its baseline is near {middle:.3g}."
        return transmitted, [warning("unit-assumed", message)]
    return "absorbance", [note("unit-assumed", f"{file}: states no unit, and was read as absorbance.")]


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


def minutes_in(text: str) -> float | None:
    """From 'spectrum at 12.5 min', 'run_0750s', '7min24s' or '7p40min'."""
    return _last_time(text)[1]


def _last_time(text: str) -> tuple[str, float | None]:
    """The text before a time, and the time. Its parts adjoin, and each is less than one of the unit before it."""
    text = _with_every_unit(text[:300])
    before, minutes, end, last_unit_min = text, None, 0, 0.0
    for part in _TIME_PART.finditer(text):
        unit_min = units.MINUTES.get(units.canonical(part[2]))
        if unit_min is None:
            continue
        value = float(re.sub("[,p]", ".", part[1])) * unit_min
        adjoins = not text[end : part.start()].strip(" _-:.,")
        if minutes is not None and adjoins and max(value, unit_min) < last_unit_min:
            minutes += value
        else:
            before, minutes = text[: part.start()], value
        end, last_unit_min = part.end(), unit_min
    # The 6H of C6H14 is no time, and the sign of 'run-5min' is a hyphen.
    if minutes is None or text[end : end + 1].isdigit():
        return text, None
    return before, -minutes if re.search(r"(^|[=\s])[-−]$", before) else minutes


def _with_every_unit(text: str) -> str:
    """7m24s, 7min24 and 7:24 min are all 7min24s. 1h05, 1h05m and 1:05 h are 1h05min."""
    text = re.sub(r"(?<![\d:])(\d+):(\d\d) ?(min|h)\b", r"\1\3\2", text)
    text = re.sub(r"(?<=\d)m(?=[ _]?\d[\d.]*s)|(?<=\dh\d\d)m(?![a-z])", "min", text)
    text = re.sub(r"(\dmin\d\d)(?![^\W_]|[.,]\d| ?s)", r"\1s", text)
    return re.sub(r"(?<![^\W_])(\d+h\d\d)(?![^\W_]|[.,]\d| ?m)", r"\1min", text)


def times_in(file: str, labels: Sequence[str]) -> list[float | None]:
    """The time in each name or heading of one series. Together they show whether each was read whole."""
    read = [_last_time(label) for label in without_thousands(file, labels)]
    timed = sorted((time, label, before) for (before, time), label in zip(read, labels, strict=True) if time)
    # A number just before the time may count the spectra. If it does not rise with the time, as in 7_40min and
    # 8_10min, it is a part of the time.
    leading = [re.search(r"(\d+)(?:min|h|m)?(?:[\W_]|pt|dot)$", before) for _, _, before in timed]
    counts = [int(match[1]) if match else -1 for match in leading]
    if (falls := np.flatnonzero(np.diff(counts) < 0)).size and timed[0][0] < timed[-1][0]:
        raise InputError(file, f"the time in {quoted(timed[falls[0]][1])} is not clear. {_RENAME}")
    return [time for _, time in read]


def without_thousands(file: str, labels: Sequence[str]) -> list[str]:
    """After '990 s', the mark in '1,020 s' groups thousands. After '0,510 min' it is a decimal mark."""
    numbers = [found[-1] for label in labels if (found := re.findall(r"\d+(?:[.,]\d+)?", label))]
    marked = [number for number in numbers if not number.isdecimal()]
    if not marked or not all(map(_THOUSANDS.fullmatch, marked)):
        return list(labels)
    if any(len(number) == 3 for number in numbers):
        return [re.sub(r"(?<=\d)[.,](?=\d{3}\D*$)", "", label) for label in labels]
    if unclear := next((label for label in labels if re.search(r"\d,\d{3}[\s_]*s(ec\w*)?\b", label)), None):
        raise InputError(file, f"the comma in {quoted(unclear)} could mark decimals or thousands. {_RENAME}")
    return list(labels)


def clock_minutes(text: str) -> float | None:
    match = _CLOCK.search(text)
    if not match:
        return None
    hour = int(match[1]) % 12 + 12 * (match[4].upper() == "P") if match[4] else int(match[1])
    return 60 * hour + int(match[2]) + float(match[3].replace(",", ".")) / 60


def since_first(clock_min: FloatArray) -> FloatArray:
    """Times of day, counted from the first. The run may pass midnight, so it starts after the longest pause."""
    ordered = np.sort(clock_min)
    pauses = np.diff(ordered, prepend=ordered[-1] - _DAY_MIN)
    return np.asarray((clock_min - ordered[np.argmax(pauses)]) % _DAY_MIN)
