"""Spectra in text files and workbooks.

The wavenumbers run down a column, with a spectrum in each column beside it; or they head the columns, with a spectrum
in each row; or each row has a time, a wavenumber and a value.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile

import numpy as np

from labkit import units
from labkit.errors import InputError, quoted
from labkit.evolved_gas.measurements import Spectrum
from labkit.files.source import InputFile
from labkit.findings import Finding, listed, note, warning
from labkit.reading.account import account, used
from labkit.reading.block import Block
from labkit.reading.cells import unit_of
from labkit.reading.columns import Column, read_column, read_columns
from labkit.reading.dimensions import is_unit, split_unit
from labkit.reading.grids import is_synthetic
from labkit.reading.schema import load_schema
from labkit.reading.schema_files import kinds
from labkit.reading.spectra import axes, tables
from labkit.reading.spectra.axes import check_size, in_minutes, stated_unit
from labkit.reading.spectra.tables import has_word, numbers, time_column, titles
from labkit.reading.times import minutes_in, since_first, time_of_day_in, times_in, without_thousands
from labkit.results import FloatArray
from labkit.spelling import key

_FEWEST_AXIS_POINTS = 100
_FEWEST_BARE_SPECTRA = 8
_NUMBER = re.compile(r"(?:t\s*=\s*)?(\d+(?:[.,]\d*)?(?:e[-+]?\d{1,2})?)(?:\s*cm\S*)?", re.IGNORECASE)


@dataclass
class _Curves:
    """One table's spectra, before their unit is known."""

    block: Block
    curves: list[tuple[str, FloatArray, FloatArray]]  # heading, wavenumbers, values
    columns: Sequence[Column]
    findings: list[Finding] = field(default_factory=list)
    times_min: FloatArray | None = None

    def timed(self, times: FloatArray, unit: str) -> "_Curves":
        times_min, assumed = in_minutes(self.block.grid.file, times, unit)
        return replace(self, times_min=times_min, findings=[*self.findings, *assumed])


def read(source: InputFile, *, by_shape: bool) -> list[Spectrum] | None:
    schema = load_schema("spectra")
    found = [_by_headings(block) for block in tables.headed_blocks(source, schema, "wavenumber", _holds_spectra)]
    if not found and by_shape:
        bare = (tables.unheaded_block(grid, schema) for grid in tables.table_grids(source))
        found = [curves for block in bare if block and (curves := _by_shape(block))]
    if not found:
        return None
    record, unused = account(source, *(used(each.block, *each.columns) for each in found))
    spectra = [spectrum for each in found for spectrum in _spectra(source, each, several=len(found) > 1)]
    return [replace(spectrum, inputs=(record,), findings=(*spectrum.findings, *unused)) for spectrum in spectra]


# Tables whose headings say that they are spectra


def _holds_spectra(block: Block) -> bool:
    if any(map(_is_axis, block.columns)):
        return any(column.heading and not _is_axis(column) for column in block.columns)
    return bool(_wavenumber_headings(block))


def _is_axis(column: Column) -> bool:
    """A unit alone shows it, but not under another name such as 'Raman shift (cm-1)'."""
    return column.quantity == "wavenumber" and (bool(column.name) or (column.whole and not column.label))


def _wavenumber_headings(block: Block) -> dict[Column, float]:
    numbered = {column: value for column in block.columns[1:] if (value := _number_in(column.heading)) is not None}
    return numbered if _looks_like_wavenumbers(np.array(list(numbered.values()))) else {}


def _by_headings(block: Block) -> _Curves:
    columns = block.columns
    for axis in filter(_is_axis, columns):
        # What is left of its heading may name a sample or the other axis, but neither a unit nor a factor.
        if not _time_unit_in([axis.heading]) and (is_unit(axis.rest) or re.search(r"\d{2}|[(\[]", axis.rest)):
            raise block.not_understood(axis)
    across = _wavenumber_headings(block)
    if across and not (_is_axis(columns[0]) and _runs_down(block)):
        time = time_column(columns) or columns[0]
        check_size(block.grid.file, len(across), block.stop - block.start)
        values, findings = numbers(block, [time, *across])
        return _in_rows(_Curves(block, [], [time, *across], findings), np.array(list(across.values())), values)
    if repeated_time := time_column(columns[:-1][:3]):
        return _in_long_form(block, repeated_time)
    return _in_columns(block)


def _in_rows(found: _Curves, wavenumber: FloatArray, rows: FloatArray) -> _Curves:
    """Each of `rows` is a time and then a spectrum."""
    block, time = found.block, found.columns[0]
    rows = rows[~np.isnan(rows).all(axis=1)]
    if not len(rows) or np.isnan(rows[:, 0]).any():
        raise InputError(block.grid.file, "each spectrum needs its time, and some have none.")
    found.curves = [(f"spectrum {number}", wavenumber, row[1:]) for number, row in enumerate(rows, 1)]
    if time.quantity == "time" and time.rest and not _is_axis(read_column(0, time.rest, block.schema)):
        raise block.not_understood(time)
    if time.quantity != "time" and has_word(time.heading, block.schema.words("counters") | {"spectrum"}):
        return found
    unit = unit_of(block, time) if time.quantity == "time" else ""
    return found.timed(rows[:, 0], unit or _time_unit_in([time.heading, *titles(block)]))


def _in_long_form(block: Block, time: Column) -> _Curves:
    file, wavenumber = block.grid.file, next(filter(_is_axis, block.columns))
    others = [
        column for column in block.columns if column.heading and column.index not in (time.index, wavenumber.index)
    ]
    value = next((column for column in others if stated_unit(file, column.heading)), None)
    if value is None and len(others) != 1:
        raise InputError(file, "has times and wavenumbers, but no column of absorbance or transmittance.")
    columns = [time, wavenumber, value or others[0]]
    values, findings = numbers(block, columns)
    values = values[~np.isnan(values).any(axis=1)]
    values = values[np.argsort(values[:, 0], kind="stable")]
    times, starts = np.unique(values[:, 0], return_index=True)
    check_size(file, len(values) / max(len(times), 1), len(times))
    curves = [(columns[2].heading, part[:, 1], part[:, 2]) for part in np.split(values, starts[1:])]
    return _Curves(block, curves, columns, findings).timed(times, unit_of(block, time))


def _in_columns(block: Block) -> _Curves:
    """Each column belongs to the nearest wavenumber column on its left, or else to the first."""
    file, first = block.grid.file, next(filter(_is_axis, block.columns))
    others = [
        c for c in block.columns if c.heading and c is not first and key(c.title) not in block.schema.words("counters")
    ]
    others = [column for column in others if not column.heading.startswith("Unnamed: ")]  # the index of a DataFrame
    if len(others) > axes.MOST_SPECTRA:
        check_size(file, block.limit - block.start, len(others))
    columns = [first, *tables.without_text(block, others)]
    values, findings = numbers(block, columns)
    curves, empty, axis = [], [], values[:, 0]
    for column, cells in zip(columns, values.T, strict=True):
        if _is_axis(column):
            axis = cells
        elif np.isnan(cells).all():
            empty.append(column.heading)
        else:
            curves.append((column.heading, axis, cells))
    if not curves:
        raise InputError(file, "has a column of wavenumbers, but no numbers beside it.")
    if empty:
        findings.append(warning("empty-columns", f"{file}: there are no numbers under {listed(empty)}."))
    return _timed_by_headings(_Curves(block, curves, columns, findings))


def _timed_by_headings(found: _Curves) -> _Curves:
    """Headings may be plain numbers, or what a clock showed."""
    file, headings = found.block.grid.file, [heading for heading, _, _ in found.curves]
    plain = [_number_in(heading) for heading in without_thousands(file, headings)]
    if len(headings) >= 3 and None not in plain:
        return found.timed(np.array(plain), _time_unit_in([found.columns[0].heading, *titles(found.block)]))
    clock = np.array([time_of_day_in(heading) for heading in headings], float)
    timed = ~np.isnan(clock)
    if timed.sum() < 3:
        return found
    times_min = clock.copy()
    times_min[timed] = since_first(clock[timed])
    first = int(np.nanargmin(times_min))
    if re.fullmatch(r"(t\W*)?0?0:[\d:.,]+", headings[first]):  # a stopwatch starts in hour zero
        return replace(found, times_min=clock)
    message = f"{file}: the headings were read as times of day, and counted from {quoted(headings[first])}."
    return replace(found, times_min=times_min, findings=[*found.findings, warning("times-from-clock", message)])


def _number_in(text: str) -> float | None:
    match = _NUMBER.fullmatch(text)
    return float(match[1].replace(",", ".")) if match else None


def _time_unit_in(texts: Sequence[str]) -> str:
    """From a corner such as 'Wavenumber / Time (s)', or from a title."""
    names = "|".join(load_schema("spectra").quantities["time"].names)
    stated = re.findall(rf"(?i)(?<![a-z])(?:{names})[\s_]*(?:in |[(\[/,_])\s*(\w+)", "\n".join(texts))
    return next((unit for unit in map(units.canonical, stated) if unit in units.MINUTES), "")


# Tables of which only the shape says so


def _by_shape(block: Block) -> _Curves | None:
    """Only numbers that can be nothing but spectra: two columns, or many."""
    width, above = len(block.columns), _rows_of_headings(block)
    if (2 < width <= _FEWEST_BARE_SPECTRA and not block.titles) or any(map(_is_of_other_data, above)):
        return None
    along = [value for cell in block.grid.cells(block.start)[1:] if (value := _number_in(cell)) is not None]
    if not _runs_down(block) and not _looks_like_wavenumbers(np.array(along)):
        return None
    values, findings = numbers(block, block.columns)
    top, side, corner = values[0, 1:], _filled(values[1:, 0]), np.nan_to_num(values[0, 0])
    across = not corner and _looks_like_wavenumbers(top) and not _looks_like_wavenumbers(side)
    if not across and not _looks_like_wavenumbers(side):
        return None
    message = (
        f"{block.grid.file}: no heading says so, but its first {'row' if across else 'column'} was read as wavenumbers."
    )
    found = _Curves(block, [], block.columns, [*findings, note("columns-assumed", message)])
    if across:
        return _in_rows(found, top, values[1:])
    if not corner and width > 2:
        return _in_rows(found, values[1:, 0], values[:, 1:].T)
    is_headed = above and len(above[0]) >= width
    labels = above[0][1:width] if is_headed else [f"{number}" * (width > 2) for number in range(1, width)]
    found.curves = [(label, values[:, 0], column) for label, column in zip(labels, values.T[1:], strict=True)]
    return _timed_by_headings(found) if is_headed else found


def _rows_of_headings(block: Block) -> list[list[str]]:
    """Those just above the numbers, the lowest first. A title is none, and nor is a setting such as 'Scans, 16'."""

    def are_headings(cells: list[str]) -> bool:
        filled = [cell for cell in cells if cell]
        return len(filled) > 2 or (len(filled) == 2 and not block.schema.is_value(filled[1]))

    rows = (block.grid.cells(row) for row in reversed(block.titles[-4:]) if not block.grid.is_rule(row))
    return list(takewhile(are_headings, rows))


def _is_of_other_data(headings: Sequence[str]) -> bool:
    """Whether a word or a unit in these headings belongs to something that is no spectrum."""
    schema = load_schema("spectra")
    columns = read_columns([headings], schema)
    if columns[0].quantity != "wavenumber":
        if has_word(headings[0], schema.words("counters")):
            return True
        for other in map(load_schema, kinds()):
            first = read_column(0, headings[0], other)
            if first.whole and not other.quantities[first.quantity].text:
                return True
    for column in columns:
        is_numbered = re.search(r"\d", split_unit(column.heading)[0])  # 'time 5 min' and '30 °C' head a spectrum
        has_unit = is_unit(column.heading) or split_unit(column.heading)[1]
        is_foreign = has_unit and column.quantity not in ("absorbance", "transmittance", "wavenumber")
        if (is_foreign or has_word(column.heading, schema.words("other_data"))) and not is_numbered:
            return True
    return False


def _runs_down(block: Block) -> bool:
    """A quick look down the first column, before the whole table is read."""
    rows = range(block.start + 1, block.limit)
    cells = (block.grid.cell(row, 0) for row in rows[:: max(1, len(rows) // (4 * _FEWEST_AXIS_POINTS)) | 1])
    return _looks_like_wavenumbers(np.array([value for cell in cells if (value := _number_in(cell)) is not None]))


def _looks_like_wavenumbers(axis: FloatArray) -> bool:
    """Even steps across the mid infrared. A time or a temperature starts lower, and masses are not even."""
    if len(axis) < _FEWEST_AXIS_POINTS:
        return False
    steps = np.diff(axis)
    usual = np.median(steps)
    even = usual != 0 and np.mean(np.abs(steps - usual) < 0.3 * abs(usual)) > 0.9
    return bool(even and 190 <= axis.min() <= 1000 and 2000 <= axis.max() <= 8000)


def _filled(values: FloatArray) -> FloatArray:
    return values[~np.isnan(values)]


# From curves to spectra


def _spectra(source: InputFile, found: _Curves, *, several: bool) -> list[Spectrum]:
    file, above = source.name, titles(found.block)
    check_size(file, len(found.curves[0][1]), len(found.curves))
    own_name = (several and found.block.grid.name) or axes.stem(file)
    stated_above = next(filter(None, map(_unit_in_title, reversed(above))), "")
    synthetic = is_synthetic(source)
    spectra: list[Spectrum] = []
    for (heading, axis, cells), time_min in zip(found.curves, _times(found), strict=True):
        measured = ~np.isnan(axis) & ~np.isnan(cells)
        check_size(f"{file}, {heading}" if len(found.curves) > 1 else file, int(measured.sum()))
        wavenumber, values = axes.rising(file, axis[measured], cells[measured])
        # A series has one unit, and its empty spectra cannot show which.
        if found.times_min is None or not spectra:
            sample = values if found.times_min is None else _filled(np.concatenate([c[2][::7] for c in found.curves]))
            unit, assumed = axes.unit_of(file, stated_unit(file, heading) or stated_above, sample)
        name, doubts = _name_in(file, heading) if found.times_min is None or not spectra else (heading, [])
        spectra.append(
            Spectrum(
                format="table",
                inputs=(),
                findings=(*found.findings, *assumed, *doubts),
                synthetic=synthetic,
                name=name or own_name,
                wavenumber=wavenumber,
                values=values,
                unit=unit,
                time_min=time_min,
            )
        )
    return spectra


def _name_in(file: str, heading: str) -> tuple[str, list[Finding]]:
    """The sample that a heading names, if any. 'NMP (absorbance)' names NMP."""
    schema = load_schema("spectra")
    column = read_column(0, heading, schema)
    name = (column.rest or column.label) if column.quantity in ("absorbance", "transmittance") else heading
    if name != heading and is_unit(name) and name == column.written_unit:
        message = f"{file}: the unit in {quoted(heading)} is not understood, so the values were not converted."
        return "", [warning("unit-doubtful", message)]
    return (name if key(name) and key(name) not in schema.words("unnamed") else ""), []


def _times(found: _Curves) -> list[float | None]:
    """Those of the table, or of each heading, or of a title such as 'Time: 12 min'."""
    if found.times_min is not None:
        return [None if np.isnan(time) else float(time) for time in found.times_min]
    stated = (minutes_in(title) for title in titles(found.block) if re.match(r"(?i)\W*time\b", title))
    of_title = next((time for time in stated if time is not None), None)
    of_headings = times_in(found.block.grid.file, [heading for heading, _, _ in found.curves])
    return [of_title if time is None else time for time in of_headings]


def _unit_in_title(title: str) -> str:
    """A title may mention anything, so it counts only if it names one unit and no other."""
    named = {
        word.lower().replace("%t", "transmittance") for word in re.findall(r"(?i)absorbance|transmittance|%T\b", title)
    }
    return named.pop() if len(named) == 1 else ""
