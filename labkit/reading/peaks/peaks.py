"""One peak from its cells."""

import re
from dataclasses import dataclass, replace

from labkit import units
from labkit.files.headings import Column
from labkit.files.table import Row, Table
from labkit.gcms.library_names import library_cas, library_name
from labkit.gcms.table import Peak, Status
from labkit.numbers import NumberStyle, is_error, is_missing, looks_numeric, parse_number
from labkit.reading.peaks import vocabulary
from labkit.reading.peaks.layout import Roles

_TWO_TIMES = re.compile(r"(\d+(?:[.,]\d+)?)\s*[,;]\s+[\d.,]+|(\d+(?:\.\d+)?)[,;]\d+\.\d+")
_CLOCK = re.compile(r"(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)")
_WITH_UNIT = re.compile(r"[-+]?[\d.,]*\d(?:[eE][-+]?\d+)?\s*([^\d\s.,].*)")
_MANUAL = re.compile(r"MM( [A-Z])?|M\d?|MF|FM|[Mm]anual.*")
# ChemStation adds an I to the two letters that say how a peak was integrated.
_INTERNAL = re.compile(r"(?i:istd|i\.?s\.?|int(ernal|\.)?[ _-]?(standard|std))|[A-Z]{2}\w?( \w)? I")


@dataclass(frozen=True)
class Cells:
    """The cells of one peak, by their roles."""

    table: Table
    row: Row
    roles: Roles

    def column(self, role: str) -> Column | None:
        return self.roles[role].column if role in self.roles else None

    def text(self, role: str) -> str:
        return self.row[self.column(role)]

    def number(self, role: str, unit: str = "") -> float | None:
        text = self.text(role)
        if not text or vocabulary.status_word(text):
            return None
        return self.table.number(self.row, self.column(role), unit and units.canonical(unit))

    def lenient_number(self, role: str) -> float | None:
        """For a column that the result does not rest on."""
        text = self.text(role).rstrip(" %")
        try:
            return parse_number(text, NumberStyle("decimal")) if looks_numeric(text) else None
        except ValueError:
            return None


def retention_min(cells: Cells) -> float | None:
    """Of two dimensions, the first. A time such as 4,500 has decimals: no run lasts thousands of minutes."""
    column, text = cells.column("rt"), cells.text("rt")
    if column is None or is_missing(text) or vocabulary.status_word(text):
        return None
    if both := _TWO_TIMES.fullmatch(text):
        text = both[1] or both[2]
    if clock := _CLOCK.fullmatch(text.partition(" ")[0].rstrip(",")):
        return 60 * int(clock[1] or 0) + int(clock[2]) + float(clock[3].replace(",", ".")) / 60
    unit = column.unit
    if (stated := _WITH_UNIT.fullmatch(text)) and units.canonical(stated[1]) in units.MINUTES:
        text, unit = text[: stated.start(1)], units.canonical(stated[1])
    style = cells.table.style if unit in ("s", "ms") and not both else NumberStyle("decimal")
    try:
        return parse_number(text, style) * units.MINUTES.get(unit, 1)
    except ValueError as problem:
        raise cells.table.error(cells.row.index, f"{problem}.", column) from None


def _unit(cells: Cells) -> str:
    """From a column of units, the heading, or the cell itself."""
    in_cell = _WITH_UNIT.fullmatch(cells.text("concentration"))
    stated = [
        cells.text("unit"),
        *(cells.roles[role].unit for role in ("concentration", "expected") if role in cells.roles),
        in_cell[1] if in_cell and vocabulary.is_unit(in_cell[1]) and (len(in_cell[1]) > 1 or in_cell[1] == "%") else "",
    ]
    if stated[0] and not is_missing(stated[0]):
        return stated[0]
    return next(map(units.canonical, filter(None, stated[1:])), "")


def read_peak(cells: Cells, name: str) -> Peak:
    unit = _unit(cells)
    amount = cells.number("concentration", unit)
    area, percent = cells.number("area"), cells.number("area_percent", "%")
    stated = vocabulary.status_word(cells.text("status"))
    if vocabulary.says_undetected(cells.text("qualifier")):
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
        expected=cells.number("expected", unit),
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
        word = vocabulary.status_word(cells.text(role))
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
