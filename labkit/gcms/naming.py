"""What each peak is called in the profile: by the file, by a library search, or by the user."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from labkit.chemistry.cas import cas_shaped
from labkit.chemistry.lookup import identify
from labkit.findings import Finding, listed, warning
from labkit.gcms.library_names import partners
from labkit.gcms.preparation import GcmsSection
from labkit.gcms.selection import SAME_PEAK_MIN
from labkit.gcms.table import ADDED, Injection, Peak

# A deuterium label or an (IS) tag marks a standard that the analyst added.
_ADDED_NAME = re.compile(r"[-_ ]d\d{1,2}\b|^d\d{1,2}[- ]|\(is(td)?\)|\bistd\b|13c\d", re.IGNORECASE)
_BY_TIME = re.compile(r"@ ?(\d+(?:[.,]\d+)?)")


@dataclass(frozen=True)
class NamedPeak:
    name: str  # empty for an unidentified peak
    cas: str
    peak: Peak
    key: str = ""  # of the user's names, where one of them named it


def named_peaks(injection: Injection, section: GcmsSection) -> Iterator[NamedPeak]:
    """A name's second peak is mapped as 'name #2', and any peak as '@6.05'."""
    keys = {key.casefold(): key for key in section.names}
    timed = [
        Peak(key, "ok", float(at[1].replace(",", "."))) for key in section.names if (at := _BY_TIME.fullmatch(key))
    ]
    by_time = partners(injection.peaks, timed, SAME_PEAK_MIN)
    numbers = {peak.compound.casefold(): peak.cas for peak in injection.peaks if peak.cas}
    seen: Counter[str] = Counter()
    for position, peak in enumerate(injection.peaks):
        label = (peak.compound or peak.placeholder).casefold()
        seen[label] += 1
        key = keys.get(label if seen[label] == 1 else f"{label} #{seen[label]}")
        if key is None and position in by_time:
            key = by_time[position].compound
        if key is None and peak.tentative:
            key = keys.get(label)  # a search gives one name to many peaks
        if key is not None and section.names[key].strip("?"):
            yield _as_named(peak, section.names[key], key)
        elif _is_poor_match(peak, section):
            yield NamedPeak("", "", replace(peak, tentative=False))
        else:
            yield NamedPeak(peak.compound, peak.cas or (peak.tentative and numbers.get(label)) or "", peak, key or "")


def _as_named(peak: Peak, given: str, key: str) -> NamedPeak:
    """The user's own name for a peak is no longer the library's guess."""
    peak = replace(peak, tentative=False)
    if cas_shaped(given):
        return NamedPeak(identify(given).name or peak.compound or given, given, peak, key)
    return NamedPeak(given, "", peak, key)


def _is_poor_match(peak: Peak, section: GcmsSection) -> bool:
    least, quality = section.min_match_quality, peak.match_quality
    return peak.tentative and least is not None and quality is not None and quality < least


def was_added(named: NamedPeak, section: GcmsSection) -> bool:
    """Whether the analyst put it in the vial: an internal standard, a surrogate or the diluent."""
    added = {identify(text).identity for text in (*section.diluent, *section.internal_standards)}
    return (
        named.peak.status in ADDED
        or bool(_ADDED_NAME.search(named.name))
        or not added.isdisjoint((identify(named.name, named.cas).identity, named.peak.compound.casefold()))
    )


def unused_names(peaks: Sequence[NamedPeak], section: GcmsSection) -> Iterator[Finding]:
    used = {named.key for named in peaks}
    if unused := [key for key in section.names if key not in used]:
        yield warning(
            "name-not-used",
            f"You gave names for peaks that the product does not have: {listed(unused)}. Check the spelling or the "
            "retention time.",
        )
