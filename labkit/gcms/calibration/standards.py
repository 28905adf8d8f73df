"""Which injections are standards, at what levels, and which internal standard serves each compound."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath

from labkit.errors import InputError, quoted
from labkit.findings import listed
from labkit.gcms.table import ADDED, GcmsTable, Injection


@dataclass(frozen=True)
class Standard:
    sample: str
    compound: str  # empty for every compound in that vial
    concentration: float
    unit: str | None
    internal_standard: str | None = None


def names_of(sample: str, data_file: str) -> set[str]:
    return {text.casefold() for name in (sample, data_file) if name for text in (name, PurePath(name).stem)}


def with_levels(tables: Sequence[GcmsTable], standards: Sequence[Standard], file: str) -> list[GcmsTable]:
    """The tables, with each injection that the standards table names marked as a standard at those levels."""
    by_sample: dict[str, dict[str, Standard]] = {}
    for standard in standards:
        by_sample.setdefault(standard.sample.casefold(), {})[standard.compound.casefold()] = standard
    injections = [injection for table in tables for injection in table.injections]
    present = {name for i in injections for name in names_of(i.sample, i.data_file)}
    compounds = {peak.compound.casefold() for injection in injections for peak in injection.peaks} | {""}
    for standard in standards:
        if standard.sample.casefold() not in present:
            seen = listed([injection.sample for injection in injections], 12)
            raise InputError(file, f"no injection is called {quoted(standard.sample)}. The files hold: {seen}.")
        if standard.compound.casefold() not in compounds:
            raise InputError(file, f"no peak is called {quoted(standard.compound)}. Spell it as the data do.")
    serving = {s.compound.casefold(): s.internal_standard for s in standards if s.internal_standard}

    def levelled(injection: Injection) -> Injection:
        own = next(
            (by_sample[name] for name in sorted(names_of(injection.sample, injection.data_file)) if name in by_sample),
            {},
        )
        peaks = []
        for peak in injection.peaks:
            level = own.get(peak.compound.casefold()) or own.get("")
            if name := serving.get(peak.compound.casefold()):
                peak = replace(peak, internal_standard=name, internal_standard_area=None)
            peaks.append(
                replace(peak, expected=level.concentration, unit=level.unit) if level else replace(peak, expected=None)
            )
        return replace(
            injection, peaks=tuple(peaks), kind="standard" if own and injection.kind != "qc" else injection.kind
        )

    return [replace(table, injections=tuple(map(levelled, table.injections))) for table in tables]


def with_own_levels(table: GcmsTable) -> GcmsTable:
    """In a plain table with areas and no column of levels, a standard's concentration is its level."""
    if not table.typed:
        return table
    if any(peak.expected is not None for injection in table.injections for peak in injection.peaks):
        return _levels_make_standards(table)
    typed = any(injection.kind == "standard" for injection in table.injections)

    def levelled(injection: Injection) -> Injection:
        if typed and injection.kind not in ("standard", "qc"):
            return injection
        return replace(injection, peaks=tuple(replace(peak, expected=peak.concentration) for peak in injection.peaks))

    return _levels_make_standards(replace(table, injections=tuple(map(levelled, table.injections))))


def _levels_make_standards(table: GcmsTable) -> GcmsTable:
    def typed(injection: Injection) -> Injection:
        has_level = any(peak.expected is not None and peak.status not in ADDED for peak in injection.peaks)
        return replace(injection, kind="standard") if has_level and injection.kind == "sample" else injection

    return replace(table, injections=tuple(map(typed, table.injections)))


def with_internal_standards(injection: Injection, named: Sequence[str]) -> Injection:
    """Fill in each peak's internal-standard area. A lone internal standard serves every compound."""
    wanted = {name.casefold() for name in (*named, *(peak.internal_standard or "" for peak in injection.peaks)) if name}
    added = {
        p.compound.casefold(): p for p in injection.peaks if p.compound.casefold() in wanted or p.status == ADDED[0]
    }
    chosen = [name for name in named if name.casefold() in added] or [peak.compound for peak in added.values()]
    assigned = any(peak.internal_standard for peak in injection.peaks)
    peaks = []
    for peak in injection.peaks:
        if peak.compound.casefold() in added:
            peak = replace(peak, status="internal-standard", expected=None)
        elif peak.internal_standard_area is None:
            name = peak.internal_standard or (chosen[0] if len(chosen) == 1 and not assigned else None)
            standard = added.get((name or "").casefold())
            peak = replace(peak, internal_standard=name, internal_standard_area=standard.area if standard else None)
        peaks.append(peak)
    return replace(injection, peaks=tuple(peaks))
