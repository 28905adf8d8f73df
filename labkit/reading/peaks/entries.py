"""The peaks of one table, each with what its row or column says of its injection."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import PurePath, PureWindowsPath
from typing import cast

from labkit import units
from labkit.errors import quoted
from labkit.findings import Finding, warning
from labkit.gcms.library_names import library_cas, library_name
from labkit.gcms.table import ONLY_COMPOUND, QUANTIFIED, Peak, Status
from labkit.numbers import is_error, is_missing, looks_numeric
from labkit.reading.block import Row
from labkit.reading.cells import stated_number, unit_of
from labkit.reading.peaks.groups import DECIMAL, INJECTION_LABELS, NUMBERS, SCHEMA, Cells, Group, Roles, lenient_number
from labkit.reading.peaks.tables import PeakTable
from labkit.remedy import Remedy
from labkit.spelling import key

_LONGEST_RUN_MIN = 300
_ROLE_OF_BARE = {"area": "area", "height": "area", "concentration": "concentration", "percent": "area_percent"}
_TIME = r"[\d:]+(?:[.,]\d+)? ?(?:s|sec|min)?"
_TWO_TIMES = re.compile(rf"({_TIME})\s*[,;/]\s+{_TIME}|(\d+(?:\.\d+)? ?(?:s|sec|min)?)[,;]\d+\.\d+ ?(?:s|sec)?")
_CLOCK = re.compile(r"(?:(\d+):)?(\d+):(\d\d(?:[.,]\d+)?)(?: ?min(?::sec)?)?")
_MANUAL = re.compile(r"MM( [A-Z])?|M\d?|MF|FM|[Mm]anual.*")
# ChemStation adds an I to the two letters that say how a peak was integrated.
_INTERNAL = re.compile(r"(?i:istd|i\.?s\.?|int(ernal|\.)?[ _-]?(standard|std))|[A-Z]{2}\w?( \w)? I")


@dataclass(frozen=True)
class Entry:
    peak: Peak
    sample: str = ""
    injection: str = ""
    data_file: str = ""
    type: str = ""
    number: str = ""  # the peak's


def bare_numbers(table: PeakTable, group: Group) -> str:
    """What a wide table's bare numbers are, by the user's word, their unit or a title. Empty if nothing says."""
    unit, title = group.roles["value"].unit, table.preamble.text.lower()
    if table.block.layout.numbers:
        return table.block.layout.numbers
    if unit in units.MICROGRAMS_PER_ML:
        return "concentration"
    if "area" in title or "area" in unit:
        in_percent = "%" in unit or re.search(r"area\W{0,3}(%|perc|pct)|(%|rel\w*\.?) ?(peak )?area", title)
        return "percent" if in_percent else "area"
    if "height" in f"{title} {PurePath(table.block.grid.file).name} {table.block.grid.name}".lower():
        return "height"
    if unit or table.has("unit") or unit_of(table.block, replace(group.roles["value"], quantity="concentration")):
        return "concentration"
    return "area" if table.has("feature") else ""


def entries_of(table: PeakTable, findings: list[Finding], compound: str = ONLY_COMPOUND) -> list[Entry]:
    """`compound` is what a table of injections is about, if it does not say."""
    for row in table.rows:
        table.block.check(row)
    entries = []
    for position, group in enumerate(table.groups, 1):
        own = list(_group_entries(table, group, table.preamble.compound or table.preamble.name or compound))
        if group.owner and not table.has_compounds_across:
            own = [replace(entry, sample=group.owner, injection=str(position)) for entry in own]
        entries += own
    peaks = _in_minutes(table, [entry.peak for entry in entries], findings)
    calibrated = any(peak.concentration for peak in peaks)
    peaks = [_without_false_zero(table, peak, calibrated) for peak in _on_one_scale(peaks)]
    return [replace(entry, peak=peak) for entry, peak in zip(entries, peaks, strict=True)]


def _group_entries(table: PeakTable, group: Group, compound: str) -> Iterator[Entry]:
    roles = dict(group.roles)
    if "value" in roles:
        role = _ROLE_OF_BARE[bare_numbers(table, group) or "concentration"]
        roles[role] = table.block.layout.with_unit(replace(roles["value"], quantity=role))
    last, last_cells = Entry(Peak("", "no-value")), None
    if not table.has("compound", "cas") and not _is_of_one_compound(table, roles):
        compound = ""
    for position, row in enumerate(table.rows, 1):
        cells = Cells(table.block, row, roles)
        if _is_further_hit(cells, last_cells) or not _holds_a_peak(cells):
            continue
        last_cells = cells
        name = group.owner if table.has_compounds_across else _name(table, cells, compound)
        peak = _identified(table, cells, _read_peak(cells, name))
        if peak.status == "no-value" and table.known and group.owner and "area" in roles:
            peak = replace(peak, status="not-detected")  # a feature that this injection does not have
        entry = Entry(
            peak=peak,
            sample=cells.text("sample") or table.samples.get(row.index, ""),
            injection=str(position) if table.has_compounds_across else cells.text("injection"),
            data_file=PureWindowsPath(cells.text("data_file")).name,
            type="" if peak.status == "internal-standard" else cells.text("type"),
            number=cells.text("number"),
        )
        # People name an injection only in its first row.
        if not entry.sample and not entry.data_file:
            injection = entry.injection or last.injection
            entry = replace(entry, sample=last.sample, data_file=last.data_file, injection=injection)
        yield (last := entry)


def _holds_a_peak(cells: Cells) -> bool:
    """A row may hold only its serial number, or reach only as far as the table beside it."""
    is_an_injection = "compound" not in cells.roles and "cas" not in cells.roles and bool(cells.text("sample"))
    return is_an_injection or any(not is_missing(cells.text(role)) for role in ("compound", "cas", *NUMBERS, "rt"))


def _is_further_hit(cells: Cells, best: Cells | None) -> bool:
    """A library search lists its lesser matches under the best."""
    if best is None or "match_quality" not in cells.roles:
        return False
    if (hit := lenient_number(cells.text("hit"))) is not None:
        return hit > 1
    same = [role for role in ("rt", "number", *NUMBERS, *INJECTION_LABELS) if role in cells.roles]
    return bool(cells.text("match_quality")) and all(cells.text(role) in ("", best.text(role)) for role in same)


def _name(table: PeakTable, cells: Cells, compound: str) -> str:
    if not table.has("compound", "cas"):
        return compound
    name = cells.text("compound") or cells.text("cas")
    if not name and not any(SCHEMA.is_value(cells.text(role)) for role in ("rt", "number")):
        raise table.block.error(cells.row.index, "has no compound name.", cells.roles.get("compound"))
    return name


def _is_of_one_compound(table: PeakTable, roles: Roles) -> bool:
    """Whether a table without names has a row for each injection, and not one for each unnamed peak."""
    if table.preamble.compound or not table.has("rt", "feature", "area_percent", "chromatographic", "height"):
        return True
    rows = [Cells(table.block, row, roles) for row in table.rows[:50]]
    labels = [tuple(map(cells.text, INJECTION_LABELS)) for cells in rows]
    each_has_one = all(map(any, labels)) and 2 * len(set(labels)) > len(labels)
    return each_has_one and (len(rows) > 1 or bool(table.preamble.name))


def _identified(table: PeakTable, cells: Cells, peak: Peak) -> Peak:
    """A calibrated compound is known by its standard, even where the vendor adds a match to it."""
    calibrated = peak.status in QUANTIFIED and bool(peak.concentration) and peak.unit not in (None, "%")
    matched = lenient_number(cells.text("match_quality"))
    if (table.known and table.known.library) or (matched is not None and not calibrated):
        peak = as_library_hit(peak, matched)
    # In a typed batch, 'Peak 1' may be what the standards call it too.
    in_a_batch = table.is_typed and (table.has(*INJECTION_LABELS) or len(table.groups) > 1)
    if peak.compound and table.has("rt") and not (calibrated or in_a_batch) and _is_placeholder(peak.compound):
        return replace(peak, compound="", placeholder=peak.compound, cas=None, tentative=False, match_quality=None)
    return peak


def _is_placeholder(name: str) -> bool:
    """Such as 'Peak 12' or 'Unknown', which name nothing."""
    stem = key(re.sub(r"[\s\d#.:@_()-]+$", "", name[:60]))
    return is_missing(name) or not name.strip("?*0123456789") or stem in SCHEMA.words("unnamed")


def _in_minutes(table: PeakTable, peaks: list[Peak], findings: list[Finding]) -> list[Peak]:
    times = table.groups[0].roles.get("rt")
    latest = max((peak.rt_min or 0 for peak in peaks), default=0)
    if times is None or times.unit or latest <= _LONGEST_RUN_MIN or re.search("[a-z:]", table.rows[0][times]):
        return peaks
    message = f"{quoted(times.heading)} has no unit and goes up to {latest:g}, so it was read as seconds."
    findings.append(warning("time-unit-assumed", message, Remedy("gcms.columns.rt_unit", "s", "To confirm it,")))
    return [replace(peak, rt_min=peak.rt_min and peak.rt_min / 60) for peak in peaks]


def _on_one_scale(peaks: list[Peak]) -> list[Peak]:
    """Searches score out of 1, 100 or 1000."""
    best = max((peak.match_quality or 0 for peak in peaks), default=0)
    if 1 < best <= 100 or not best:
        return peaks
    full = 1 if best <= 1 else 1000
    return [replace(p, match_quality=p.match_quality and round(100 * p.match_quality / full, 6)) for p in peaks]


def _without_false_zero(table: PeakTable, peak: Peak, calibrated: bool) -> Peak:
    """Instruments write an amount of 0 for a peak that has no curve, and zeros for a compound not found."""
    if peak.concentration != 0 or peak.status not in QUANTIFIED or peak.area is None or not table.has("rt"):
        return peak
    if not peak.area and not peak.rt_min:
        return replace(peak, status="not-detected", concentration=None, area=None, rt_min=None)
    if peak.area and not (peak.compound and calibrated):
        return replace(peak, status="uncalibrated", concentration=None)
    if table.is_typed:
        return peak
    return replace(peak, status="below-calibration" if peak.area else "not-detected", concentration=None)


# One peak from its cells


def _retention_min(cells: Cells) -> float | None:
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
    time = stated_number(cells.block, first, column, None if unit in ("s", "ms") and not both else DECIMAL)
    return time and time * units.MINUTES.get(unit, 1)


def _unit(cells: Cells) -> str:
    """As a column of units spells it, or else in its one spelling."""
    columns = [cells.roles[role] for role in ("concentration", "expected") if role in cells.roles]
    stated = [unit_of(cells.block, column, cells.row) or "%" * ("percent" in column.name) for column in columns]
    beside = cells.text("unit")
    return next(filter(None, stated), "") if is_missing(beside) else beside


def _read_peak(cells: Cells, name: str) -> Peak:
    unit, amount = _unit(cells), cells.number("concentration")
    area, percent = cells.number("area"), cells.number("area_percent")
    stated = cast(Status | None, SCHEMA.value_word(cells.text("status")))
    if cells.text("qualifier").upper().replace(".", "") in SCHEMA.data["undetected"]:
        stated, amount = "not-detected", None
    manual = _MANUAL.fullmatch(cells.text("peak_type")) is not None
    status = stated or _status(cells, amount, area, percent, unit)
    if any(_INTERNAL.fullmatch(cells.text(role)) for role in ("type", "peak_type")):
        status = "internal-standard"
    return Peak(
        compound=name,
        status="manual" if manual and status == "ok" else status,
        rt_min=_retention_min(cells),
        area=area,
        concentration=amount,
        unit=unit or None,
        cas=None if is_missing(cells.text("cas")) else cells.text("cas"),
        manual=manual,
        qualifier_failed=stated == "failed-qualifier",
        expected=cells.number("expected"),
        internal_standard=_internal_standard(cells),
        internal_standard_area=cells.number("internal_standard_area"),
        area_percent=percent,
        signal=cells.text("signal") or None,
    )


def _internal_standard(cells: Cells) -> str | None:
    name, area = cells.text("internal_standard"), cells.text("internal_standard_area")
    if not (is_missing(name) or looks_numeric(name) or name.lower() in ("true", "false", "yes", "no")):
        return name
    # An empty cell is a lost standard. 'N/A' says that the compound has none.
    has_one = "internal_standard_area" in cells.roles and (not area or not is_missing(area) or is_error(area))
    return "internal standard" if has_one else None


def _status(cells: Cells, amount: float | None, area: float | None, percent: float | None, unit: str) -> Status:
    for role in ("concentration", "area", "area_percent", "rt", "peak_type"):
        word = cast(Status | None, SCHEMA.value_word(cells.text(role)))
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
