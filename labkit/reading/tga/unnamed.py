"""Masses under headings that name only the run, such as 'Run 1' or 'SC-12 (%)', beside a time and a temperature."""

import re
from dataclasses import replace

from labkit.errors import quoted
from labkit.files.headings import Column
from labkit.files.sheet import Sheet
from labkit.findings import listed, warning
from labkit.numbers import NumberStyle, parse_number
from labkit.reading.tga.curve import RawCurve
from labkit.reading.tga.curves import plain_curves
from labkit.reading.tga.refusal import NearMiss, near_miss_on
from labkit.reading.tga.signals import ColumnChoice
from labkit.reading.tga.vocabulary import is_counted


def read(sheet: Sheet, choice: ColumnChoice) -> list[RawCurve]:
    miss = None if choice.mass else near_miss_on(sheet)
    if not miss or miss.missing != "mass":
        return []
    masses = [column for column in miss.unknown_columns() if _is_a_mass(miss, column)]
    if not masses:
        return []
    columns = [replace(c, name="mass", unit=c.unit * (c.unit == "%")) if c in masses else c for c in miss.table.columns]
    message = (
        f"no heading says mass, and {listed([quoted(c.label) for c in masses])} fell as one does, so each was read "
    )
    doubt = warning("columns-assumed", f"{message}as a run. To confirm it, write them like 'Mass 1 (mg)'.")
    return [
        replace(
            curve, title=re.sub(r"\s*[(\[]?%[)\]]?$", "", curve.signals.mass.label), findings=[*curve.findings, doubt]
        )
        for curve in plain_curves([replace(miss.table, columns=columns)], choice)
    ]


def _is_a_mass(miss: NearMiss, column: Column) -> bool:
    """It starts at its highest, which in percent is about 100, and falls."""
    try:
        values = [parse_number(cell, NumberStyle("decimal")) for cell in miss.values(column)]
    except ValueError:
        return False
    falls = 0.95 * max(values) <= values[0] > values[-1] > 0
    return falls and (95 <= values[0] <= 105 if column.unit == "%" else is_counted(column.label))
