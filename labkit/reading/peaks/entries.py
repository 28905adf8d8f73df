"""The peaks of one table, each with what its row or column says of its injection."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

from labkit import units
from labkit.errors import quoted
from labkit.findings import Finding, warning
from labkit.gcms.table import ONLY_COMPOUND, QUANTIFIED, Peak
from labkit.numbers import is_missing
from labkit.reading.peaks import vocabulary
from labkit.reading.peaks.blocks import Block
from labkit.reading.peaks.layout import NUMBERS, Group, Roles, is_value
from labkit.reading.peaks.peaks import Cells, as_library_hit, read_peak
from labkit.remedy import Remedy

INJECTION_ROLES = ("sample", "injection", "data_file")
_LONGEST_RUN_MIN = 300


@dataclass(frozen=True)
class Entry:
    peak: Peak
    sample: str = ""
    injection: str = ""
    data_file: str = ""
    type: str = ""
    number: str = ""  # the peak's


def is_typed(block: Block) -> bool:
    """Whether it may be a table that someone typed, and not an instrument's."""
    return block.known is None and not (block.preamble.sample or block.preamble.data_file)


def has_compounds_across(block: Block) -> bool:
    return bool(block.groups[0].owner) and block.has(*INJECTION_ROLES) and not block.has("compound", "cas")


def bare_role(block: Block, group: Group) -> str:
    """What a wide table's bare numbers are, by their unit or the table's title. Empty if nothing says."""
    unit, title = group.roles["value"].column.unit, block.preamble.text.lower()
    if unit in units.MICROGRAMS_PER_ML:
        return "concentration"
    if "area" in title or "area" in unit:
        return (
            "area_percent"
            if "%" in unit or re.search(r"area\W{0,3}(%|perc|pct)|(%|rel\w*\.?) ?(peak )?area", title)
            else "area"
        )
    if unit or block.has("unit"):
        return "concentration"
    return "area" if block.has("feature") else ""


def entries_of(block: Block, findings: list[Finding], compound: str = ONLY_COMPOUND) -> list[Entry]:
    """`compound` is what a table of injections is about, if it does not say."""
    for row in block.rows:
        block.table.check_width(row)
    entries = []
    for position, group in enumerate(block.groups, 1):
        own = list(_group_entries(block, group, block.preamble.compound or block.preamble.name or compound))
        if group.owner and not has_compounds_across(block):
            own = [replace(entry, sample=group.owner, injection=str(position)) for entry in own]
        entries += own
    peaks = _in_minutes(block, [entry.peak for entry in entries], findings)
    peaks = _without_false_zeros(block, _on_one_scale(peaks))
    return [replace(entry, peak=peak) for entry, peak in zip(entries, peaks, strict=True)]


def _group_entries(block: Block, group: Group, compound: str) -> Iterator[Entry]:
    roles = dict(group.roles)
    if "value" in roles:
        roles[bare_role(block, group) or "concentration"] = roles["value"]
    last, last_cells = Entry(Peak("", "no-value")), None
    if not block.has("compound", "cas") and not _is_of_one_compound(block, roles):
        compound = ""
    for position, row in enumerate(block.rows, 1):
        cells = Cells(block.table, row, roles)
        if _is_further_hit(cells, last_cells) or not _holds_a_peak(cells):
            continue
        last_cells = cells
        name = group.owner if has_compounds_across(block) else _name(block, cells, compound)
        peak = _identified(block, cells, read_peak(cells, name))
        if peak.status == "no-value" and block.known and group.owner and "area" in roles:
            peak = replace(peak, status="not-detected")  # a feature that this injection does not have
        entry = Entry(
            peak=peak,
            sample=cells.text("sample") or block.samples.get(row.index, ""),
            injection=str(position) if has_compounds_across(block) else cells.text("injection"),
            data_file=PureWindowsPath(cells.text("data_file")).name,
            type="" if peak.status == "internal-standard" else cells.text("type"),
            number=cells.text("number"),
        )
        # People name an injection only in its first row.
        if not entry.sample and not entry.data_file:
            entry = replace(
                entry, sample=last.sample, data_file=last.data_file, injection=entry.injection or last.injection
            )
        yield (last := entry)


def _holds_a_peak(cells: Cells) -> bool:
    """A row may hold only its serial number, or reach only as far as the table beside it."""
    named = any(not is_missing(cells.text(role)) for role in ("compound", "cas"))
    return named or any(not is_missing(cells.text(role)) for role in (*NUMBERS, "rt")) or _is_injection_row(cells)


def _is_injection_row(cells: Cells) -> bool:
    return "compound" not in cells.roles and "cas" not in cells.roles and bool(cells.text("sample"))


def _is_further_hit(cells: Cells, best: Cells | None) -> bool:
    """A library search lists its lesser matches under the best."""
    if best is None or "match_quality" not in cells.roles:
        return False
    if (hit := cells.lenient_number("hit")) is not None:
        return hit > 1
    same = [role for role in ("rt", "number", *NUMBERS, *INJECTION_ROLES) if role in cells.roles]
    return bool(cells.text("match_quality")) and all(cells.text(role) in ("", best.text(role)) for role in same)


def _name(block: Block, cells: Cells, compound: str) -> str:
    if block.has("compound", "cas"):
        name = cells.text("compound") or cells.text("cas")
        if not name and not any(is_value(cells.text(role)) for role in ("rt", "number")):
            raise block.table.error(cells.row.index, "has no compound name.", cells.column("compound"))
        return name
    return compound


def _is_of_one_compound(block: Block, roles: Roles) -> bool:
    """Whether a table without names has a row for each injection, and not one for each unnamed peak."""
    if block.preamble.compound or not block.has("rt", "feature", "area_percent", "chromatographic"):
        return True
    rows = [Cells(block.table, row, roles) for row in block.rows[:50]]
    labels = [tuple(map(cells.text, INJECTION_ROLES)) for cells in rows]
    each_has_one = all(map(any, labels)) and 2 * len(set(labels)) > len(labels)
    return each_has_one and (len(rows) > 1 or bool(block.preamble.name))


def _identified(block: Block, cells: Cells, peak: Peak) -> Peak:
    """A calibrated compound is known by its standard, even where the vendor adds a match to it."""
    calibrated = peak.status in QUANTIFIED and bool(peak.concentration) and peak.unit not in (None, "%")
    matched = cells.lenient_number("match_quality")
    if (block.known and block.known.library) or (matched is not None and not calibrated):
        peak = as_library_hit(peak, matched)
    # In a typed batch, 'Peak 1' may be what the standards call it too.
    in_a_batch = is_typed(block) and (block.has(*INJECTION_ROLES) or len(block.groups) > 1)
    if (
        peak.compound
        and block.has("rt")
        and not (calibrated or in_a_batch)
        and vocabulary.is_placeholder(peak.compound)
    ):
        return replace(peak, compound="", placeholder=peak.compound, cas=None, tentative=False, match_quality=None)
    return peak


def _in_minutes(block: Block, peaks: list[Peak], findings: list[Finding]) -> list[Peak]:
    heading = block.groups[0].roles.get("rt")
    latest = max((peak.rt_min or 0 for peak in peaks), default=0)
    if heading is None or heading.unit or latest <= _LONGEST_RUN_MIN:
        return peaks
    message = f"{quoted(heading.column.label)} has no unit and goes up to {latest:g}, so it was read as seconds."
    findings.append(warning("time-unit-assumed", message, Remedy("gcms.columns.rt_unit", "s", "To confirm it,")))
    return [replace(peak, rt_min=peak.rt_min and peak.rt_min / 60) for peak in peaks]


def _on_one_scale(peaks: list[Peak]) -> list[Peak]:
    """Searches score out of 1, 100 or 1000."""
    best = max((peak.match_quality or 0 for peak in peaks), default=0)
    if 1 < best <= 100 or not best:
        return peaks
    full = 1 if best <= 1 else 1000
    return [replace(p, match_quality=p.match_quality and round(100 * p.match_quality / full, 6)) for p in peaks]


def _without_false_zeros(block: Block, peaks: list[Peak]) -> list[Peak]:
    """Instruments write an amount of 0 for a peak that has no curve, and zeros for a compound not found."""
    if not block.has("rt"):
        return peaks
    calibrated = any(peak.concentration for peak in peaks)

    def mended(peak: Peak) -> Peak:
        if peak.concentration != 0 or peak.status not in QUANTIFIED or peak.area is None:
            return peak
        if not peak.area and not peak.rt_min:
            return replace(peak, status="not-detected", concentration=None, area=None, rt_min=None)
        if peak.area and not (peak.compound and calibrated):
            return replace(peak, status="uncalibrated", concentration=None)
        if is_typed(block):
            return peak
        return replace(peak, status="below-calibration" if peak.area else "not-detected", concentration=None)

    return list(map(mended, peaks))
