"""The lines above a table: keys with their values, and what they say of each run's name, sample and starting mass."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from labkit import units
from labkit.numbers import is_amount
from labkit.reading.block import Block
from labkit.reading.columns import Column
from labkit.reading.grid import Grid
from labkit.reading.tga.curve import RawCurve
from labkit.reading.tga.signals import Signals, any_of, schema
from labkit.spelling import clean, key
from labkit.tga.run import RunDetails

_NEAREST_LINES = 6
_NEAR = 0.25
_FULL_WIDTH = str.maketrans("：＝（）", ":=()")
_MASS_AT_END = re.compile(
    r"(?<![\d.])(?<!\d,)((?:\d+[.,]|\.)?\d+(?:[eE][-+]?\d+)?)[\s,;\"(\[]*([^\d\s,;(\[]{0,3}[gG])?[)\]]?$"
)


class Header:
    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        self._pairs = [(key(name), value) for name, value in pairs if value]

    def all(self, pattern: str) -> list[str]:
        """The values of every key that matches, in order. Keys are as key() spells them."""
        return [value for name, value in self._pairs if re.fullmatch(pattern, name)]

    def get(self, pattern: str) -> str | None:
        return next(iter(self.all(pattern)), None)

    def preferred(self, group: str) -> str | None:
        """The value of the first key of one of the schema's lists that it has."""
        return next(filter(None, (self.get(key(name)) for name in schema().data[group])), None)

    def details(self, program: Iterable[str] = (), gas: str | None = None) -> RunDetails:
        sample, instrument, date = map(self.preferred, ("vendors_samples", "instruments", "dates"))
        return RunDetails(sample, instrument, date, program=tuple(program), gas=gas or None)

    def sample(self) -> str | None:
        return self.get(f"{any_of('samples')}{any_of('numbered')}?")

    def sample_mass_mg(self) -> float | None:
        for unit in ("", "mg", "ug", "g"):
            if mass := mass_mg(self.get(f"{any_of('sample_masses')}(in)?{unit}"), unit):
                return mass
        return None


def bare(text: str) -> str:
    """Text without the quotes and padding that a spreadsheet adds."""
    return clean(text.strip(' \t,;"'))


def header_of(lines: Iterable[str]) -> Header:
    """Each line's text before the first colon or separator, and the rest."""
    pairs = []
    for line in lines:
        text = line.translate(_FULL_WIDTH).lstrip('#" \t,;')
        # A spreadsheet that splits at spaces spreads 'Initial Mass :' over three cells.
        is_spread = re.match(r"[\w\t,;]{1,40}[\t,;]:", text)
        name, *rest = re.split(":" if is_spread else r"[:=\t;,]", text, maxsplit=1)
        pairs.append((name, bare("".join(rest))))
    return Header(pairs)


def lines_of(grid: Grid, rows: Iterable[int]) -> list[str]:
    return [grid.text(row) for row in rows]


def mass_mg(text: str | None, unit: str = "") -> float | None:
    """The mass at the end of a header value such as '12,2115 mg'. Zero means that none was entered."""
    match = _MASS_AT_END.search((text or "")[-80:])
    if not match:
        return None
    # No balance for TGA weighs thousands of mg, so a comma is decimal.
    mass = float(match[1].replace(",", ".")) * units.MILLIGRAMS.get(units.canonical(match[2] or unit), 0)
    return mass if 0 < mass < math.inf else None


def names_the(what: str, column: Column) -> bool:
    """Whether it is headed like a column of each row's "sample" or "run"."""
    pattern = f"{any_of(f'{what}s')}{any_of('numbered')}?|{any_of(f'{what}_columns')}"
    return re.fullmatch(pattern, key(column.heading)) is not None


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


def with_header(curve: RawCurve, table: Block, columns: range) -> RawCurve:
    """For a plain table. `columns` are the run's own."""
    general = header_of(lines_of(table.grid, table.titles))
    above = [table.grid.cells(row) for row in table.titles]
    header = general if len(columns) == len(table.columns) else header_of(_own_part(cells, columns) for cells in above)
    # A sample may be named once, above several runs.
    single = (row for row, cells in zip(table.titles, above, strict=True) if sum(map(bool, cells)) <= 2)
    sample = curve.details.sample or header.sample() or header_of(lines_of(table.grid, single)).sample()
    details = RunDetails(sample, general.preferred("instruments"), header.preferred("dates"))
    title = curve.title or _title(table, above, columns) or header.sample() or ""
    mass = curve.header_mass_mg or header.sample_mass_mg() or _mass_like_the_first(header, curve)
    return replace(curve, details=details, title=title, header_mass_mg=mass)


def _mass_like_the_first(header: Header, curve: RawCurve) -> float | None:
    """'Mass: 10.2 mg', or a sample's mass with no unit, counts only if the curve starts near it."""
    stated = mass_mg(header.get(f"({any_of('sample_masses')}|{any_of('bare_masses')})(mg)?"), "mg")
    column = curve.signals.mass
    if not stated or column.unit not in units.MILLIGRAMS or not len(curve.values):
        return None
    return stated if abs(curve[column][0] * units.MILLIGRAMS[column.unit] / stated - 1) < _NEAR else None


def _own_part(cells: Sequence[str], columns: range) -> str:
    """A key in the first column holds for a value above each run."""
    own = [cell for cell in cells[columns.start : columns.stop] if cell]
    is_value = len(own) == 1 and columns.start > 0 and not re.search("[:=：]", own[0])
    return "\t".join([cells[0].rstrip(":"), *own] if is_value and cells[0] else own)


def _title(table: Block, above: Sequence[list[str]], columns: range) -> str:
    """A lone cell of text over the run's columns, or just under their headings."""
    under = [table.grid.cells(table.start)] if table.start in table.grid.word_rows[:200] else []
    for cells in [*under, *reversed(above[-_NEAREST_LINES:])]:
        own = [cell for cell in cells[columns.start : columns.stop] if cell]
        if len(own) == 1 and not is_amount(own[0]) and not re.search(r"[:=：]|\d ?mg\b", own[0]) and len(own[0]) <= 60:
            return own[0].lstrip("# ")
    return ""
