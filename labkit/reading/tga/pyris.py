"""PerkinElmer Pyris, as text or CSV.

'Key:' lines and the program, then headings without units (minutes, mg and °C), on two lines in the text export.
Step titles interrupt the rows, and calibration tables may follow them.
"""

import re
from dataclasses import replace
from itertools import zip_longest

from labkit.files.headings import Column, column
from labkit.files.sheet import SPACES, Sheet, split
from labkit.files.table import Table, end_of_numbers, table_at
from labkit.findings import warning
from labkit.reading.tga.curve import RawCurve, with_vendor_header
from labkit.reading.tga.curves import vendor_curves
from labkit.reading.tga.header import Header, bare, key_value_pairs
from labkit.reading.tga.signals import ColumnChoice, find_signals
from labkit.reading.tga.tables import check_run_count
from labkit.tga.run import RunDetails

_CONVENTION = {
    "time": ("time", "min"),
    "unsubtractedweight": ("weight", "mg"),
    "sampletemperature": ("sampletemperature", "c"),
    "programtemperature": ("programtemperature", "c"),
}
_STEP = re.compile(r'[\s"]*\d+\)')


def read(sheet: Sheet, choice: ColumnChoice) -> list[RawCurve]:
    headings = [index for index in sheet.text_lines if "unsubtracted" in sheet.lines[index].lower()]
    check_run_count(sheet.file, len(headings))
    curves, reached = [], 0
    for table in filter(None, (_table(sheet, index, choice) for index in headings)):
        table = replace(table, stop=end_of_numbers(table, _STEP))
        curves += _curves(table, sheet.lines[reached : table.start], choice)
        reached = table.stop
    return curves


def _curves(table: Table, above: list[str], choice: ColumnChoice) -> list[RawCurve]:
    header = Header(key_value_pairs(above))
    curves = vendor_curves([table], choice, _CONVENTION, steps=True)
    stated = header.get("totalpointsinrun") or ""
    points = len(curves[0].values)
    if stated.isdecimal() and stated != str(points):
        message = f"the header states {stated} points and the file has {points}. It was cut short or edited."
        curves[0].findings.append(warning("truncated-file", message))
    return with_vendor_header(curves, "PerkinElmer Pyris", _details(header, above), header.sample_mass_mg())


def _details(header: Header, above: list[str]) -> RunDetails:
    steps = [bare(_STEP.sub("", line)) for line in above if _STEP.match(line)]
    gases = (re.search(r"Switch the Gas to (.*)", bare(line)) for line in above)
    serial = header.get("serialnumber")
    return RunDetails(
        sample=header.get("sampleid"),
        instrument=f"serial number {serial}" if serial else None,
        date=header.get("datacollected"),
        program=tuple(step.replace("\ufffd", "°") for step in steps if not step.startswith("TGA ")),
        gas=next((match[1] for match in gases if match), None),
    )


def _table(sheet: Sheet, index: int, choice: ColumnChoice) -> Table | None:
    def accept(columns: list[Column]) -> bool:
        return bool(find_signals(columns, choice, _CONVENTION))

    table = table_at(sheet, index, accept)
    if table or index + 1 == len(sheet.lines):
        return table
    separator = sheet.separator
    upper, lower = (split(line, separator) for line in sheet.lines[index : index + 2])
    lower = ["", *lower] if separator == SPACES else lower
    columns = [column(i, " ".join(words).strip()) for i, words in enumerate(zip_longest(upper, lower, fillvalue=""))]
    return Table(sheet, columns, separator, index + 2, len(sheet.lines), index) if accept(columns) else None
