"""NIST Statistical Reference Datasets for regression, so that a laboratory can check the calibration itself.

After a line 'Data: y x', each row is a response and its level.
"""

import re

from labkit.files.account import account, used
from labkit.files.headings import column
from labkit.files.sheet import SPACES
from labkit.files.source import InputFile
from labkit.files.table import Table
from labkit.gcms.table import GcmsTable, Injection, Peak


def read(source: InputFile) -> GcmsTable | None:
    sheet = source.sheets[0]
    start = next((i for i, line in enumerate(sheet.lines[:100]) if re.fullmatch(r"Data:\s+y\s+x\s*", line)), None)
    if start is None:
        return None
    name = next((line.split()[2] for line in sheet.lines[:start] if re.match(r"Dataset Name:\s+\S", line)), "data")
    y, x = column(0, "y"), column(1, "x")
    table = Table(sheet, [y, x], SPACES, start + 1, len(sheet.lines))
    peaks = (
        Peak(name, "uncalibrated", area=table.number(row, y), expected=table.number(row, x)) for row in table.rows()
    )
    injections = tuple(Injection(f"point {number}", (peak,), "standard") for number, peak in enumerate(peaks, 1))
    record, findings = account(source, used(table, vendor=True))
    return GcmsTable(record, "NIST StRD", injections, tuple(findings))
