"""One peak from its cells."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import cast

from labkit import units
from labkit.gcms.library_names import library_cas, library_name
from labkit.gcms.table import (
    Peak,
    Status,
)
from labkit.numbers import NumberStyle, is_error, is_missing, looks_numeric, parse_number
from labkit.reading.block import Block, Row
from labkit.reading.cells import stated_number, unit_of
from labkit.reading.columns import Column
from labkit.reading.peaks.groups import SCHEMA, Roles
from labkit.spelling import key

_DECIMAL = NumberStyle("decimal")
_TIME = r"[\d:]+(?:[.,]\d+)? ?(?:s|sec|min)?"
_TWO_TIMES = re.compile(rf"({_TIME})\s*[,;/]\s+{_TIME}|(\d+(?:\.\d+)? ?(?:s|sec|min)?)[,;]\d+\.\d+ ?(?:s|sec)?")
_CLOCK = re.compile(r"(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)(?: ?min(?::sec)?)?")
_MANUAL = re.compile(r"MM( [A-Z])?|M\d?|MF|FM|[Mm]anual.*")
# ChemStation adds an I to the two letters that say how a peak was integrated.
_INTERNAL = re.compile(r"(?i:istd|i\.?s\.?|int(ernal|\.)?[ _-]?(standard|std))|[A-Z]{2}\w?( \w)? I")


@dataclass(frozen=True)
class Cells:
    """The cells of one peak, by their roles."""

    block: Block
    row: Row
    roles: Roles

    def text(self, role: str) -> str:
        return self.row[self.roles.get(role)]

    def number(self, role: str) -> float | None:
        return stated_number(self.block, self.row, self.roles.get(role))

    def lenient_number(self, role: str) -> float | None:
        """For a column that the result does not rest on."""
        text = self.text(role).rstrip(" %")
        with suppress(ValueError):
            return parse_number(text, _DECIMAL) if looks_numeric(text) else None
        return None


@dataclass(frozen=True)
class Fields:
    """One row of a vendor's table, by the vendor's own headings as key() spells them."""

    block: Block
    row: Row
    columns: Sequence[Column]

    def text(self, *headings: str) -> str:
        return self.row[find(self.columns, *headings)]

    def number(self, *headings: str) -> float | None:
        return stated_number(self.block, self.row, find(self.columns, *headings))


def find(columns: Sequence[Column], *headings: str) -> Column | None:
    """The column with the first of these headings that occurs, with or without its unit."""
    return next((c for name in headings for c in columns if name in (key(c.title), key(c.heading))), None)


def status_word(cell: str) -> Status | None:
    return cast(Status | None, SCHEMA.value_word(cell))


def retention_min(cells: Cells) -> float | None:
    """Of two dimensions, the first. A time such as 4,500 has decimals: no run lasts thousands of minutes."""
    column, text = cells.roles.get("rt"), cells.text("rt")
    if column is None:
        return None
    if both := _TWO_TIMES.fullmatch(text):
        text = both[1] or both[2]
    if clock := _CLOCK.fullmatch(text):
        return 60 * int(clock[1] or 0) + int(clock[2]) + float(clock[3].replace(",", ".")) / 60
    first = Row(cells.row.index, [text] * (column.index + 1))
    unit = unit_of(cells.block, column, first)
    time = stated_number(cells.block, first, column, None if unit in ("s", "ms") and not both else _DECIMAL)
    return time and time * units.MINUTES.get(unit, 1)


def _unit(cells: Cells) -> str:
    """As a column of units spells it, or else in its one spelling."""
    columns = [cells.roles[role] for role in ("concentration", "expected") if role in cells.roles]
    stated = [unit_of(cells.block, column, cells.row) or "%" * ("percent" in column.name) for column in columns]
    beside = cells.text("unit")
    return next(filter(None, stated), "") if is_missing(beside) else beside


def read_peak(cells: Cells, name: str) -> Peak:
    unit, amount = _unit(cells), cells.number("concentration")
    area, percent = cells.number("area"), cells.number("area_percent")
    stated = status_word(cells.text("status"))
    if cells.text("qualifier").upper().replace(".", "") in SCHEMA.data["undetected"]:
        stated, amount = "not-detected", None
    has_standard = cells.lenient_number("internal_standard_area") is not None
    standard = cells.text("internal_standard")
    manual = _MANUAL.fullmatch(cells.text("peak_type")) is not None
    status = stated or _status(cells, amount, area, percent, unit)
    if any(_INTERNAL.fullmatch(cells.text(role)) for role in ("type", "peak_type")):
        status = "internal-standard"
    if is_missing(standard) or looks_numeric(standard) or standard.lower() in ("true", "false", "yes", "no"):
        standard = "internal standard" if has_standard or _always_has_standard(cells) else ""
    return Peak(
        compound=name,
        status="manual" if manual and status == "ok" else status,
        rt_min=retention_min(cells),
        area=area,
        concentration=amount,
        unit=unit or None,
        cas=None if is_missing(cells.text("cas")) else cells.text("cas"),
        manual=manual,
        qualifier_failed=stated == "failed-qualifier",
        expected=cells.number("expected"),
        internal_standard=standard or None,
        internal_standard_area=cells.number("internal_standard_area"),
        area_percent=percent,
        signal=cells.text("signal") or None,
    )


def _always_has_standard(cells: Cells) -> bool:
    """An empty cell is a lost standard. 'N/A' says that the compound has none."""
    text = cells.text("internal_standard_area")
    return "internal_standard_area" in cells.roles and (not text or not is_missing(text) or is_error(text))


def _status(cells: Cells, amount: float | None, area: float | None, percent: float | None, unit: str) -> Status:
    for role in ("concentration", "area", "area_percent", "rt", "peak_type"):
        word = status_word(cells.text(role))
        decisive = role == "concentration" or (amount is None and (role != "peak_type" or word == "not-detected"))
        if word and decisive and not (role == "rt" and area):
            return word
    if amount is not None:
        return "area-percent" if "area" in unit.lower() else "ok"
    if area:
        return "uncalibrated"
    if percent:
        return "area-percent"
    if area == 0 or percent == 0:
        return "not-detected"
    # Vendors print a dash or 'n.a.' for the area of a compound that they looked for in vain.
    struck = any((text := cells.text(role)) and not is_error(text) for role in ("area", "area_percent"))
    return "not-detected" if struck and "rt" in cells.roles else "no-value"


def as_library_hit(peak: Peak, quality: float | None) -> Peak:
    name = library_name(peak.compound)
    return replace(peak, compound=name, cas=library_cas(peak.cas), tentative=bool(name), match_quality=quality)
