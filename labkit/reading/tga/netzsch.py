"""NETZSCH Proteus ASCII.

'#KEY:' lines, any of which may be missing, then headings such as '##Temp./°C;Time/min;Mass/%'. The mass is a
percentage or a signed change in mg.
"""

import re

from labkit.files.sheet import Sheet
from labkit.findings import warning
from labkit.reading.tga.curve import RawCurve, with_vendor_header
from labkit.reading.tga.curves import vendor_curves
from labkit.reading.tga.header import Header, key_value_pairs
from labkit.reading.tga.signals import ColumnChoice
from labkit.reading.tga.tables import signal_tables
from labkit.tga.run import RunDetails

_MARK = re.compile(r'"?(##\w.*/|#FORMAT:.*NETZSCH)')
_SEGMENT = re.compile(r"-?[\d.,]+[^/]*/(?:(?P<rate>[\d.,]+) ?\(K/min\)|(?P<h>\d+):(?P<min>\d+))/(?P<to>-?[\d.,]+).*")


def read(sheet: Sheet, choice: ColumnChoice) -> list[RawCurve]:
    if not any(map(_MARK.match, sheet.lines[:200])):
        return []
    tables = signal_tables(sheet, choice)
    if not tables:
        return []
    header = Header(key_value_pairs(sheet.lines[: tables[0].start]))
    curves = vendor_curves(tables, choice)
    exported = header.get("segment") or ""
    if re.match(r"S([2-9]|\d\d)", exported):
        message = f"only segments {exported} were exported, so the start of the run is missing. Export all of them."
        curves[0].findings.append(warning("partial-export", message))
    return with_vendor_header(curves, "NETZSCH Proteus ASCII", _details(header), header.sample_mass_mg())


def _details(header: Header) -> RunDetails:
    gases = [re.split("[,;]", gas)[0] for gas in header.all(r"purge\d?(mfc|gas)|purgegas\d")]
    return RunDetails(
        sample=header.get("sample") or header.get("identity"),
        instrument=header.get("instrument"),
        date=header.get("datetime"),
        program=tuple(map(_step, header.all(r"seg\d+"))),
        gas="; ".join(gases) or None,
    )


def _step(segment: str) -> str:
    match = _SEGMENT.fullmatch(segment[:100])
    if not match:
        return segment
    if match["rate"]:
        return f"Ramp {match['rate']} °C/min to {match['to']} °C"
    return f"Hold {60 * int(match['h']) + int(match['min'])} min at {match['to']} °C"
