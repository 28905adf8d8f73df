"""How spectra are laid out in a table.

The wavenumbers run down a column, with a spectrum in each column beside it; or they head the columns, with a spectrum
in each row; or each row has a time, a wavenumber and a value.
"""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from labkit.errors import InputError
from labkit.files.headings import Column, key
from labkit.files.sheet import is_blank, split
from labkit.files.table import Table
from labkit.findings import Finding, listed, note, warning
from labkit.reading.spectra.axes import check_size, stated_unit
from labkit.reading.spectra.grids import filled, numbers, titles, without_text
from labkit.reading.spectra.times import TIME_HEADING, in_minutes, number_in, time_unit_in
from labkit.results import FloatArray

_WAVENUMBER = re.compile(
    r"(wave(no|nu\w+)|wellenzahl|nombredonde|numerode(la)?onda|波数)\w*|(x|wn|nu|frequency)?(cm1|1cm)|wn"
)
HEADING_HINT = re.compile(r"wave|wellen|onde|onda|波数|cm|wn|^.{400}", re.IGNORECASE)
_OTHER_AXIS = re.compile(r"time|zeit|temp|mass|weight|m/z|raman|\b(sec|s|min|mg|nm|rt)\b", re.IGNORECASE)
_COUNTER = re.compile(r"index|row|point|unnamed\d*|wavelength")
_FEWEST_AXIS_POINTS = 100
_FEWEST_BARE_SPECTRA = 8


@dataclass
class Curves:
    """One table's spectra, before their unit is known."""

    table: Table
    curves: list[tuple[str, FloatArray, FloatArray]]  # heading, wavenumbers, values
    columns: list[Column]
    times_min: FloatArray | None = None
    findings: list[Finding] = field(default_factory=list)


def _is_wavenumber(column: Column) -> bool:
    return bool(_WAVENUMBER.fullmatch(key(column.label)))


def _is_time(column: Column) -> bool:
    return bool(TIME_HEADING.fullmatch(column.name)) and "%" not in column.label


def _looks_like_wavenumbers(axis: FloatArray) -> bool:
    """Even steps across the mid infrared. A time or a temperature starts lower, and masses are not even."""
    if len(axis) < _FEWEST_AXIS_POINTS:
        return False
    steps = np.diff(axis)
    usual = np.median(steps)
    even = usual != 0 and np.mean(np.abs(steps - usual) < 0.3 * abs(usual)) > 0.9
    return bool(even and 190 <= axis.min() <= 1000 and 2000 <= axis.max() <= 8000)


def _wavenumber_headings(columns: list[Column]) -> dict[Column, float]:
    if len(columns) < _FEWEST_AXIS_POINTS:
        return {}
    numbered = {column: value for column in columns[1:] if (value := number_in(column.label)) is not None}
    return numbered if _looks_like_wavenumbers(np.array(list(numbered.values()))) else {}


def holds_spectra(columns: list[Column]) -> bool:
    if any(map(_is_wavenumber, columns)):
        return any(column.label and not _is_wavenumber(column) for column in columns)
    return bool(_wavenumber_headings(columns))


def read_headed(table: Table) -> Curves:
    columns = table.columns
    across = _wavenumber_headings(columns)
    if across and not (_is_wavenumber(columns[0]) and _runs_down(table)):
        time = next((column for column in columns if _is_time(column)), columns[0])
        values, findings = numbers(table, [time, *across])
        found = _in_rows(table, np.array(list(across.values())), values, time)
        return replace(found, columns=[time, *across], findings=[*findings, *found.findings])
    time_column = next((column for column in columns[:3] if _is_time(column) and column is not columns[-1]), None)
    return _in_long_form(table, time_column) if time_column else _in_columns(table)


def _runs_down(table: Table) -> bool:
    return _looks_like_wavenumbers(filled(numbers(table, table.columns[:1])[0][:, 0]))


def read_bare(table: Table) -> Curves | None:
    """Only numbers that can be nothing but spectra: two columns, or many."""
    above = titles(table)[-1:]
    width = len(table.columns)
    heading = split(above[0], table.separator) if above else []
    if (2 < width <= _FEWEST_BARE_SPECTRA and not heading) or (len(heading) > 1 and _OTHER_AXIS.search(heading[0])):
        return None
    if not _has_axis(table):
        return None
    values, findings = numbers(table, table.columns)
    top, side, corner = values[0, 1:], filled(values[1:, 0]), np.nan_to_num(values[0, 0])
    if not corner and width > 2 and _looks_like_wavenumbers(side):
        found = _in_rows(table, values[1:, 0], values[:, 1:].T, table.columns[0])
    elif not corner and _looks_like_wavenumbers(top):
        found = _in_rows(table, top, values[1:], table.columns[0])
    elif _looks_like_wavenumbers(side):
        labels = heading[1:width] if len(heading) >= width else [f"{n}" * (width > 2) for n in range(1, width)]
        curves = [(label, values[:, 0], column) for label, column in zip(labels, values.T[1:], strict=True)]
        message = f"{table.sheet.file}: no heading says so, but its first column was read as wavenumbers."
        found = Curves(table, curves, table.columns, findings=[note("columns-assumed", message)])
    else:
        return None
    return replace(found, findings=[*findings, *found.findings])


def _has_axis(table: Table) -> bool:
    """A quick look down the first column and along the first row, before the whole table is read."""
    lines = [line for line in table.sheet.lines[table.start :] if not is_blank(line)]
    step = max(1, len(lines) // (2 * _FEWEST_AXIS_POINTS))
    down = [split(line[:60], table.separator)[0] for line in lines[1::step]]
    along = split(lines[0], table.separator)[1:]
    axes = ([value for cell in cells if (value := number_in(cell)) is not None] for cells in (down, along))
    return any(_looks_like_wavenumbers(np.array(axis)) for axis in axes)


def _in_rows(table: Table, wavenumber: FloatArray, rows: FloatArray, time: Column) -> Curves:
    """Each of `rows` is a time and then a spectrum."""
    rows = rows[~np.isnan(rows).all(axis=1)]
    if not len(rows) or np.isnan(rows[:, 0]).any():
        raise InputError(table.sheet.file, "each spectrum needs its time, and some have none.")
    curves = [(f"spectrum {number}", wavenumber, row[1:]) for number, row in enumerate(rows, 1)]
    if re.match(r"temp(?!s)|index|no$|scan|spectrum", time.name):
        return Curves(table, curves, table.columns)
    unit = time.unit or time_unit_in(" ".join([time.label, *titles(table)]))
    times_min, findings = in_minutes(table.sheet.file, rows[:, 0], unit)
    return Curves(table, curves, table.columns, times_min, findings)


def _in_long_form(table: Table, time: Column) -> Curves:
    wavenumber = next(filter(_is_wavenumber, table.columns))
    others = [column for column in table.columns if column.label and column not in (time, wavenumber)]
    value = next((column for column in others if stated_unit(table.sheet.file, column.label)), None)
    if value is None and len(others) != 1:
        raise InputError(table.sheet.file, "has times and wavenumbers, but no column of absorbance or transmittance.")
    columns = [time, wavenumber, value or others[0]]
    values, findings = numbers(table, columns)
    values = values[~np.isnan(values).any(axis=1)]
    values = values[np.argsort(values[:, 0], kind="stable")]
    times, starts = np.unique(values[:, 0], return_index=True)
    check_size(table.sheet.file, len(values) / max(len(times), 1), len(times))
    curves = [(columns[2].label, part[:, 1], part[:, 2]) for part in np.split(values, starts[1:])]
    times_min, assumed = in_minutes(table.sheet.file, times, time.unit)
    return Curves(table, curves, columns, times_min, [*findings, *assumed])


def _in_columns(table: Table) -> Curves:
    """Each column belongs to the nearest wavenumber column on its left, or else to the first."""
    first = next(filter(_is_wavenumber, table.columns))
    others = [column for column in table.columns if column.label and column is not first]
    columns = [first, *without_text(table, [column for column in others if not _COUNTER.fullmatch(column.name)])]
    values, findings = numbers(table, columns)
    curves, empty, axis = [], [], values[:, 0]
    for column, cells in zip(columns, values.T, strict=True):
        if _is_wavenumber(column):
            axis = cells
        elif np.isnan(cells).all():
            empty.append(column.label)
        else:
            curves.append((column.label, axis, cells))
    if not curves:
        raise InputError(table.sheet.file, "has a column of wavenumbers, but no numbers beside it.")
    if empty:
        findings.append(warning("empty-columns", f"{table.sheet.file}: there are no numbers under {listed(empty)}."))
    plain_times = [number_in(label) for label, _, _ in curves]
    if len(curves) < 3 or None in plain_times:
        return Curves(table, curves, columns, findings=findings)
    unit = time_unit_in(" ".join([first.label, *titles(table)]))
    times_min, assumed = in_minutes(table.sheet.file, np.array(plain_times), unit)
    return Curves(table, curves, columns, times_min, [*findings, *assumed])
