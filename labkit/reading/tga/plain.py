"""Any table whose headings name time, temperature and mass, and bare columns of numbers.

This covers Hitachi (Seiko) exports, which are such a table: Time, Temp., TG over min, Cel, ug.
"""

from dataclasses import replace

import numpy as np

from labkit.errors import InputError
from labkit.files.headings import Column
from labkit.files.sheet import Sheet, split
from labkit.files.table import Table, filled_lines, first_row_of_numbers
from labkit.findings import warning
from labkit.reading.tga.curve import FEWEST_ROWS, RawCurve
from labkit.reading.tga.curves import plain_curves
from labkit.reading.tga.signals import ColumnChoice, find_signals
from labkit.reading.tga.tables import signal_tables
from labkit.remedy import Remedy

_TA_ORDER = ("time", "temperature", "weight")


def read(sheet: Sheet, choice: ColumnChoice) -> list[RawCurve]:
    tables = signal_tables(sheet, choice)
    if not tables:
        return _without_headings(sheet, choice)
    curves = plain_curves(tables, choice)
    if any("cel)" in column.label.lower() for column in tables[0].columns):
        return [replace(curve, layout="Hitachi") for curve in curves]
    return curves


def _without_headings(sheet: Sheet, choice: ColumnChoice) -> list[RawCurve]:
    """Columns by the user's numbers, or else in TA's order if the file is bare and its numbers fit that."""
    start = first_row_of_numbers(sheet)
    if start is None:
        return []
    above = [sheet.lines[index].lower() for index in filled_lines(sheet) if index < start]
    if not choice.by_number and above and "startofdata" not in above[-1]:
        return []
    width = len(split(sheet.lines[start], sheet.separator))
    names = [*(() if choice.by_number else _TA_ORDER), *[""] * width]
    columns = [Column(index, f"number {index + 1}", names[index], "") for index in range(width)]
    if not find_signals(columns, choice):
        return []
    table = Table(sheet, columns, sheet.separator, start, len(sheet.lines), heading=start)
    if choice.by_number:
        return plain_curves([table], choice, markers=True)
    try:
        curves = plain_curves([table], choice, markers=True)
    except InputError:
        return []
    if not all(map(_looks_like_a_run, curves)):
        return []
    message = (
        "the columns have no headings. The first three were read as time, temperature and mass, as TA writes them."
    )
    remedy = Remedy("tga.columns.time", "1", "To confirm it, give the number of each of the three; for the first,")
    return [replace(curve, findings=[*curve.findings, warning("columns-assumed", message, remedy)]) for curve in curves]


def _looks_like_a_run(curve: RawCurve) -> bool:
    time, temperature, mass = curve.values[~np.isnan(curve.values).any(axis=1)].T
    if time.size < FEWEST_ROWS:
        return False
    starts_at_zero = time[0] < 1.5
    is_heated = 0 < temperature[0] < temperature.max() - 10
    starts_heaviest = mass[0] > max(0, mass.max() / 1.2)
    return bool(starts_at_zero and is_heated and starts_heaviest)
