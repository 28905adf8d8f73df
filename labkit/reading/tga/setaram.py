"""Setaram text.

A title, 'Key : value' lines, then a table headed 'Index Time Furnace Sample TG', in seconds, °C and mg whether or
not it says so. Whether TG is the mass or a change is not established, so it is checked against the initial mass.
"""

import re
from dataclasses import replace

from labkit.files.sheet import Sheet
from labkit.reading.tga.curve import RawCurve, with_vendor_header
from labkit.reading.tga.curves import vendor_curves
from labkit.reading.tga.header import Header, bare, key_value_pairs
from labkit.reading.tga.signals import ColumnChoice
from labkit.reading.tga.tables import signal_tables
from labkit.tga.run import RunDetails

_CONVENTION = {
    "time": ("time", "s"),
    "furnace": ("furnace", "c"),
    "sample": ("sampletemperature", "c"),
    "sampletemperature": ("sampletemperature", "c"),
    "tg": ("tg", "mg"),
}
_HEADING = re.compile(r"\W*index\W+time\W.*furnace.*\btg\b", re.IGNORECASE)


def read(sheet: Sheet, choice: ColumnChoice) -> list[RawCurve]:
    heading = next((index for index, line in enumerate(sheet.lines[:200]) if _HEADING.match(line[:500])), None)
    if heading is None:
        return []
    header = Header(key_value_pairs(sheet.lines[:heading]))
    date = header.get("creationdate")
    details = RunDetails(sample=bare(sheet.lines[0]) if date else None, date=date)
    curves = vendor_curves(signal_tables(sheet, choice, _CONVENTION), choice, _CONVENTION)
    described = with_vendor_header(curves, "Setaram text", details, header.sample_mass_mg())
    return [replace(curve, mass_is_offset=True) for curve in described]
