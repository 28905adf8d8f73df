"""Mettler Toledo STARe text.

Curves headed 'Index t Ts Tr Value' over a row of units, among blocks of the form 'Key:' with the value on the next
line. Weight, heat flow and derivative follow one another; only the unit tells which curve is the mass.
"""

import re
from dataclasses import replace
from itertools import pairwise

from labkit.errors import InputError
from labkit.files.headings import Column
from labkit.files.sheet import Sheet
from labkit.files.table import Table, end_of_numbers, table_at
from labkit.reading.tga.curve import RawCurve, cut_short
from labkit.reading.tga.curves import vendor_curves
from labkit.reading.tga.header import Header, bare, mass_mg
from labkit.reading.tga.signals import ColumnChoice, find_signals
from labkit.reading.tga.tables import check_run_count
from labkit.tga.run import RunDetails

_CONVENTION = {"value": ("weight", ""), "yvalue": ("weight", ""), "t": ("time", "s"), "ts": ("ts", "c")}
_HEADING = re.compile(r"\W*index\W.*\bt[sr]\b", re.IGNORECASE)


def read(sheet: Sheet, choice: ColumnChoice) -> list[RawCurve]:
    tables = _mass_tables(sheet, choice)
    if not tables:
        return []
    if any(table.stop == table.start for table in tables):
        raise InputError(sheet.file, "has a Mettler curve with no rows. It was cut short; export it again.")
    text = [bare(sheet.lines[index]) for index in _outside(tables)]
    header = Header((name, value) for name, value in pairwise(text) if name.endswith(":") and not value.endswith(":"))
    curves = []
    for table, sample in zip(tables, _samples(header, len(tables)), strict=True):
        for curve in vendor_curves([table], choice, _CONVENTION):
            curves.append(curve.described("Mettler STARe text", _details(header, sample), mass_mg(sample)))
    if text[0].startswith("Title") and tables[-1].stop == len(sheet.lines):
        curves[-1].findings.append(cut_short("before the closing lines of the report"))
    return curves


def _mass_tables(sheet: Sheet, choice: ColumnChoice) -> list[Table]:
    def accept(columns: list[Column]) -> bool:
        return bool(find_signals(columns, choice, _CONVENTION))

    headings = [index for index in sheet.text_lines if _HEADING.match(sheet.lines[index][:500])]
    check_run_count(sheet.file, len(headings))
    tables = list(filter(None, (table_at(sheet, index, accept) for index in headings)))
    in_mg = [table for table in tables if any(column.unit == "mg" for column in table.columns)]
    return [replace(table, stop=end_of_numbers(table)) for table in in_mg or tables]


def _outside(tables: list[Table]) -> list[int]:
    starts = [0, *(table.stop for table in tables)]
    stops = [*(table.start for table in tables), len(tables[0].sheet.lines)]
    return [index for start, stop in zip(starts, stops, strict=True) for index in range(start, stop)]


def _samples(header: Header, curves: int) -> list[str]:
    """Each curve's 'name, mass'. With several curves, only if there is one for each."""
    stated = header.all("sample|sampleid")
    if curves == 1:
        return stated[:1] or [""]
    return stated if len(stated) == curves else [""] * curves


def _details(header: Header, sample: str) -> RunDetails:
    name = re.sub(r",? *[\d.,]+ *\S*$", "", sample[:200]) if mass_mg(sample) else sample
    module = header.get("(ta)?module") or ""
    dated = re.search(r"\d\d\.\d\d\.\d{4}( [\d:]+)?", header.get("filename") or "")
    return RunDetails(
        sample=name or None,
        instrument=module.split(",")[0] or None,
        date=dated[0] if dated else None,
        program=tuple(header.all("method")[:1]),
    )
