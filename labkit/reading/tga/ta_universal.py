"""TA Instruments Universal Analysis text.

Key and value lines, in which Sig1 to SigN name the columns; then rows of numbers, after StartOfData or a form
feed. Rows with a negative time mark events such as a gas change.
"""

import re

from labkit.errors import InputError, quoted
from labkit.files.headings import Column, column
from labkit.files.sheet import Sheet, first_row_of_numbers
from labkit.files.table import Table
from labkit.reading.tga.curve import RawCurve, with_vendor_header
from labkit.reading.tga.curves import vendor_curves
from labkit.reading.tga.header import Header, cell_pairs, mass_mg
from labkit.reading.tga.signals import ColumnChoice, Signals, find_signals
from labkit.tga.run import RunDetails

_MARK = re.compile(r'"?(sig1\b|closed\W*$)', re.IGNORECASE)


def read(sheet: Sheet, choice: ColumnChoice) -> list[RawCurve]:
    if not any(map(_MARK.match, sheet.lines[:300])):
        return []
    start = first_row_of_numbers(sheet)
    if start is None:
        raise InputError(sheet.file, "has a TA Instruments header but no data. It was cut short; export it again.")
    header = Header(cell_pairs(sheet.lines[:start], sheet.separator))
    if not header.get("sig1"):
        return []
    columns, _ = signals_of(sheet.file, header, choice)
    table = Table(sheet, columns, sheet.separator, start, len(sheet.lines))
    return described(vendor_curves([table], choice, markers=True), "TA Universal Analysis text", header)


def signals_of(file: str, header: Header, choice: ColumnChoice) -> tuple[list[Column], Signals]:
    columns = [column(index, label) for index, label in enumerate(header.all(r"sig\d+"))]
    runs = find_signals(columns, choice)
    if not runs:
        seen = ", ".join(quoted(c.label) for c in columns)
        raise InputError(file, f"is not a TGA run: its signals are {seen}. Time, temperature and weight are needed.")
    return columns, runs[0]


def described(curves: list[RawCurve], layout: str, header: Header) -> list[RawCurve]:
    gases = [comment for comment in header.all("xcomment") if "gas" in comment.lower()]
    sample_gas = next((gas.partition(":")[2].strip() for gas in gases if gas.startswith("Sample")), None)
    details = RunDetails(
        sample=header.get("sample"),
        instrument=header.get("instrument"),
        date=" ".join(header.all("date")[:1] + header.all("time")[:1]) or None,
        program=tuple(re.sub(r"^\d+:\s*", "", step) for step in header.all("orgmethod")),
        gas=sample_gas or "; ".join(gases) or None,
    )
    return with_vendor_header(curves, layout, details, mass_mg(header.get("size"), "mg"))
