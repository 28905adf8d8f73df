"""TA Instruments TRIOS, as text or Excel.

Key and value lines (in Excel, a Details sheet), then a table for each step of the program, each with a title, a
row of names and a row of units. Two columns are called Weight, one in percent.
"""

import re
from collections.abc import Sequence

from labkit.files.account import expected
from labkit.files.sheet import Sheet
from labkit.files.table import Table
from labkit.reading.tga.curve import RawCurve, with_vendor_header
from labkit.reading.tga.curves import vendor_curves
from labkit.reading.tga.header import Header, key_value_pairs
from labkit.reading.tga.signals import ColumnChoice
from labkit.reading.tga.tables import signal_tables
from labkit.tga.run import RunDetails

_OWN_KEYS = "proceduresegments|triosversion"


def read(sheet: Sheet, choice: ColumnChoice) -> list[RawCurve]:
    header = _header(sheet)
    has_steps = any(sheet.lines[index].lstrip('"').lower().startswith("[step]") for index in sheet.text_lines)
    if not has_steps and not header.get(_OWN_KEYS):
        return []
    layout = "TA TRIOS text" if sheet.name is None else "TA TRIOS Excel"
    return _curves(signal_tables(sheet, choice), header, layout, choice)


def read_workbook(sheets: Sequence[Sheet], choice: ColumnChoice) -> list[RawCurve]:
    details, *steps = sheets
    if not steps:
        return []
    header = _header(details)
    if not header.get(_OWN_KEYS) or signal_tables(details, choice):
        return []
    curves = _curves(
        [table for sheet in steps for table in signal_tables(sheet, choice)], header, "TA TRIOS Excel", choice
    )
    for curve in curves:
        curve.uses.append(expected(details))
    return curves


def _header(sheet: Sheet) -> Header:
    return Header(key_value_pairs(line for line in sheet.lines[:400] if not line[:1].isdigit()))


def _curves(tables: Sequence[Table], header: Header, layout: str, choice: ColumnChoice) -> list[RawCurve]:
    segments = (header.get("proceduresegments") or "").split(";")
    program = tuple(step.strip() for step in segments if step.strip())
    details = RunDetails(
        sample=header.get("samplename"),
        instrument=header.get("instrumenttype") or header.get("instrumentname"),
        date=header.get("rundate"),
        program=program,
        gas=next((step for step in program if re.match("select gas|blend", step, re.IGNORECASE)), None),
    )
    return with_vendor_header(vendor_curves(tables, choice, steps=True), layout, details, header.sample_mass_mg())
