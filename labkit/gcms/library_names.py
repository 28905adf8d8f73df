"""Names from a library search, given to the peaks of the same injection in another table."""

import re
from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PureWindowsPath

from labkit.chemistry.cas import cas_shaped, parse_cas
from labkit.findings import Finding, note, plural, warning
from labkit.gcms.table import GcmsTable, Injection, Peak

_SAME_PEAK_MIN = 0.02
_SAME_INJECTION_MIN = 0.002
# Libraries number the compounds that have no CAS number in these ranges.
_LIBRARY_NUMBER = re.compile(r"(99\d|100\d)\d{3}-")


def library_name(name: str) -> str:
    """Without the synonyms and marks that libraries and searches add."""
    first = name.partition("$$")[0]
    return re.sub(r"^(\?+|>)\s*|\s*(\(CAS\)|#)\s*$", "", first).strip()


def library_cas(text: str | None) -> str | None:
    """A library's number, if it is a CAS number. One that a spreadsheet made a date of is left to the look-up."""
    if not text or not text.strip("0- "):
        return None
    if not cas_shaped(text):
        return text if text[0].isdigit() else None
    cas = parse_cas(text)
    return None if cas is None or _LIBRARY_NUMBER.match(cas) else cas


def library_findings(injections: Sequence[Injection]) -> Iterator[Finding]:
    if any(peak.tentative for injection in injections for peak in injection.peaks):
        yield warning("library-names", "the compounds are named only by library matches. Confirm them with standards.")


def _named(peak: Peak, hit: Peak | None) -> Peak:
    """A name that the peak already has stands; a hit of that name adds its CAS number and quality."""
    if hit is None or not hit.compound:
        return peak
    if peak.compound and not (peak.tentative and peak.compound.casefold() == hit.compound.casefold()):
        return peak
    return replace(
        peak,
        compound=peak.compound or hit.compound,
        cas=peak.cas or hit.cas,
        tentative=hit.tentative,
        match_quality=hit.match_quality,
    )


def partners(peaks: Sequence[Peak], others: Sequence[Peak], within_min: float) -> dict[int, Peak]:
    """For each peak, by its position, the other that is nearest in time and that no nearer peak claims."""
    signal = peaks[0].signal if peaks else None
    timed = sorted((p.rt_min, position) for position, p in enumerate(peaks) if p.rt_min and p.signal == signal)
    nearest: dict[int, tuple[float, Peak]] = {}
    for other in others:
        if not other.rt_min or not timed:
            continue
        at = bisect(timed, (other.rt_min, -1))
        gap, position = min((abs(time - other.rt_min), position) for time, position in timed[max(at - 1, 0) : at + 1])
        if gap <= within_min and (position not in nearest or gap < nearest[position][0]):
            nearest[position] = gap, other
    return {position: other for position, (_, other) in nearest.items()}


def named_by_time(peaks: Sequence[Peak], hits: Sequence[Peak], within_min: float = _SAME_PEAK_MIN) -> list[Peak]:
    found = partners(peaks, hits, within_min)
    return [_named(peak, found.get(position)) for position, peak in enumerate(peaks)]


def named_by_number(peaks: Sequence[Peak], numbers: Sequence[str], hits: Mapping[str, Peak]) -> list[Peak]:
    """A search numbers its own spectra. They are the peaks' only if it has just those numbers, or the names agree."""
    same_numbers = set(numbers) == set(hits)
    by_name = {hit.compound.casefold(): replace(hit, match_quality=None) for hit in hits.values()}
    named = []
    for peak, number in zip(peaks, numbers, strict=True):
        hit = hits.get(number)
        if peak.compound and (hit is None or hit.compound.casefold() != peak.compound.casefold()):
            hit = by_name.get(peak.compound.casefold()) if peak.cas is None else None
        named.append(_named(peak, hit) if peak.compound or same_numbers else peak)
    return named


def with_library_names(tables: Sequence[GcmsTable]) -> list[GcmsTable]:
    """The tables, with each search that is about another table's injection merged into that injection."""
    tables = list(tables)
    for position, table in enumerate(tables):
        if len(table.injections) == 1 and any(peak.tentative for peak in table.injections[0].peaks):
            _merge(tables, position)
    return tables


def _merge(tables: list[GcmsTable], position: int) -> None:
    (search,) = tables[position].injections
    candidates = [
        (_likeness(injection, search), at, number)
        for at, table in enumerate(tables)
        for number, injection in enumerate(table.injections)
        if at != position and _needs_names(injection)
    ]
    likeness, at, number = max(candidates, default=(0, 0, 0))
    if not likeness:
        return
    injections = list(tables[at].injections)
    target = injections[number]
    injections[number] = replace(target, peaks=tuple(named_by_time(target.peaks, search.peaks)))
    tables[at] = replace(tables[at], injections=tuple(injections))
    matched = len(partners(target.peaks, search.peaks, _SAME_PEAK_MIN))
    file = tables[position].source.file
    findings = [note("names-from-search", f"{file} names {plural(matched, 'peak')} of {target.sample}.")]
    if lost := len(search.peaks) - matched:
        message = f"{file}: {lost} of its peaks are not in {tables[at].source.file}, and were left out."
        findings.append(warning("search-unmatched", message))
    tables[position] = replace(tables[position], injections=(), findings=(*tables[position].findings, *findings))


def _needs_names(injection: Injection) -> bool:
    unnamed = any(peak.area and not peak.compound for peak in injection.peaks)
    return unnamed and not any(peak.tentative for peak in injection.peaks)


def stem(name: str) -> str:
    return PureWindowsPath(name).stem.casefold()


def _likeness(injection: Injection, search: Injection) -> float:
    """Above 0 for the same injection: by its name and most of its times, or by nearly all its times exactly."""
    if injection.data_file and search.data_file and stem(injection.data_file) != stem(search.data_file):
        return 0
    same_name = injection.sample.casefold() == search.sample.casefold() or bool(
        injection.data_file and search.data_file
    )
    near = len(partners(injection.peaks, search.peaks, _SAME_PEAK_MIN)) / len(search.peaks)
    exact = len(partners(injection.peaks, search.peaks, _SAME_INJECTION_MIN)) / len(search.peaks)
    has_no_amounts = not any(peak.area or peak.area_percent for peak in search.peaks)
    if same_name and near >= 0.5:
        return 1 + exact
    return near + exact / 2 if exact >= 0.9 or (has_no_amounts and near >= 0.5) else 0
