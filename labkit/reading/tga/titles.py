"""What the lines around a plain table's headings say of each run: its name, its sample and its starting mass."""

import re
from collections.abc import Sequence
from dataclasses import replace

from labkit import units
from labkit.files.sheet import is_blank, split
from labkit.files.table import Table
from labkit.numbers import is_amount
from labkit.reading.tga.curve import RawCurve
from labkit.reading.tga.header import Header, key_value_pairs, mass_mg
from labkit.reading.tga.signals import Signals
from labkit.tga.run import RunDetails

_SAMPLE = "(sample|product|specimen)(name|id|code)?|probe|(样品|樣品|试样|試料)(名称?|编号)?"
_NEAREST_LINES = 6
_NEAR = 0.25


def own_columns(runs: Sequence[Signals], position: int, width: int) -> range:
    """From a run's first column up to the next run's, or its mass alone where the signals are not in blocks."""
    if len(runs) == 1:
        return range(width)
    shared = {c.index for other in runs if other is not runs[position] for c in other.columns}
    own = [column.index for column in runs[position].columns if column.index not in shared]
    mass = runs[position].mass.index
    if not own or any(min(own) < index < max(own) for index in shared):
        return range(mass, mass + 1)
    return range(min(own), min((index for index in shared if index > max(own)), default=width))


def with_header(curve: RawCurve, table: Table, above: range, columns: range) -> RawCurve:
    """`above` are the lines between the table and what precedes it."""
    lines = [table.sheet.lines[index] for index in above if not is_blank(table.sheet.lines[index])]
    alone = len(columns) == len(table.columns)
    general = Header(key_value_pairs(lines))
    header = general if alone else Header(key_value_pairs(_own_part(line, table, columns) for line in lines))
    sample = curve.details.sample or header.get(_SAMPLE) or _common_sample(lines, table)
    details = RunDetails(sample, general.get("instrument"), header.get("(run|measurement)?date"))
    title = curve.title or _title(table, lines, columns) or header.get(_SAMPLE) or ""
    mass = curve.header_mass_mg or header.sample_mass_mg() or _mass_like_the_first(header, curve)
    return replace(curve, details=details, title=title, header_mass_mg=mass)


def _mass_like_the_first(header: Header, curve: RawCurve) -> float | None:
    """'Mass: 10.2 mg', or a sample's mass with no unit, counts only if the curve starts near it."""
    stated = mass_mg(header.get("(sample|initial|starting)*(mass|weight)(mg)?"), "mg")
    column = curve.signals.mass
    if not stated or column.unit not in units.MILLIGRAMS or not len(curve.values):
        return None
    return stated if abs(curve[column][0] * units.MILLIGRAMS[column.unit] / stated - 1) < _NEAR else None


def _own_part(line: str, table: Table, columns: range) -> str:
    """A key in the first column holds for a value above each run."""
    cells = split(line, table.separator)
    own = [cell for cell in cells[columns.start : columns.stop] if cell]
    is_value = len(own) == 1 and columns.start > 0 and not re.search("[:=：]", own[0])
    return "\t".join([cells[0].rstrip(":"), *own] if is_value and cells[0] else own)


def _common_sample(lines: Sequence[str], table: Table) -> str | None:
    """A sample that is named once, above several runs."""
    single = (line for line in lines if sum(map(bool, split(line, table.separator))) <= 2)
    return Header(key_value_pairs(single)).get(_SAMPLE)


def _title(table: Table, above: Sequence[str], columns: range) -> str:
    """A lone cell of text over the run's columns, or just under their headings."""
    under = [table.sheet.lines[table.start]] if table.start in table.sheet.text_lines[:200] else []
    for line in [*under, *reversed(above[-_NEAREST_LINES:])]:
        own = [cell for cell in split(line, table.separator)[columns.start : columns.stop] if cell]
        if len(own) == 1 and not is_amount(own[0]) and not re.search(r"[:=：]|\d ?mg\b", own[0]) and len(own[0]) <= 60:
            return own[0].lstrip("# ")
    return ""
