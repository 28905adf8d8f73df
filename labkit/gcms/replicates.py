"""Each compound's peaks in all the product's injections, and what a reviewer should know of them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from statistics import fmean, stdev

from labkit.chemistry.lookup import identify
from labkit.findings import Finding, listed, note, warning
from labkit.gcms.naming import NamedPeak
from labkit.gcms.table import QUANTIFIED, Peak
from labkit.remedy import Remedy

UNNAMED = "unidentified peaks"
_LARGEST_RSD_PERCENT = 20


@dataclass
class Replicates:
    name: str
    cas: str
    peaks: list[Peak] = field(default_factory=list)
    percents: list[float] = field(default_factory=list)  # one for each injection that has an amount
    is_sum: bool = False  # of several peaks in one injection

    @property
    def doubts(self) -> list[str]:
        return list(dict.fromkeys(doubt for peak in self.peaks for doubt in peak.doubts))

    @property
    def is_tentative(self) -> bool:
        return any(peak.tentative for peak in self.peaks)

    @property
    def match_quality(self) -> float | None:
        """The poorest of its peaks'."""
        return min((p.match_quality for p in self.peaks if p.tentative and p.match_quality is not None), default=None)

    @property
    def statuses(self) -> set[str]:
        return set(map(_own_status, self.peaks))


Compounds = dict[tuple[str, int], Replicates]


def _own_status(peak: Peak) -> str:
    """A reported zero is a peak too small to quantify, and 'above' with no number cannot be counted."""
    if peak.status in QUANTIFIED and (peak.concentration or 0) <= 0:
        return "no-value" if peak.concentration is None else "below-calibration"
    return peak.status


def add_injection(compounds: Compounds, peaks: Sequence[NamedPeak], percents: Sequence[float | None]) -> None:
    """Peaks of one name add up, and so do the unnamed. A row given twice, or a name cut short, stays apart."""
    earlier: dict[str, list[NamedPeak]] = {}
    amounts: dict[tuple[str, int], list[float]] = {}
    for named, percent in zip(peaks, percents, strict=True):
        identity = identify(named.name, named.cas).identity if named.name else UNNAMED
        before = earlier.setdefault(identity, [])
        if not before or not _is_another_peak_of(named, before[-1]):
            before.append(named)
        place = identity, len(before)
        compounds.setdefault(place, Replicates(named.name or UNNAMED, named.cas)).peaks.append(named.peak)
        if percent is not None:
            amounts.setdefault(place, []).append(percent)
    for place, parts in amounts.items():
        compounds[place].percents.append(sum(parts))
        compounds[place].is_sum |= len(parts) > 1


def _is_another_peak_of(named: NamedPeak, first: NamedPeak) -> bool:
    if not named.name:
        return True
    if named.name.endswith(("...", "…")):
        return False
    same_name = named.name.casefold() == first.name.casefold() or named.peak.tentative
    return same_name and (named.peak.rt_min, named.peak.area) != (first.peak.rt_min, first.peak.area)


def replicate_findings(compounds: Sequence[Replicates], injections: int, *, by_area: bool) -> Iterator[Finding]:
    if injections == 1:
        yield warning(
            "single-injection",
            "There is only one GC-MS injection, so the amounts have no standard deviation. Add replicate injections.",
        )
    partly = "These compounds were found in only some injections, and count as zero in the others"
    checks: tuple[tuple[str, str, Callable[[Replicates], object]], ...] = (
        (
            "unquantified",
            "These compounds were detected but not quantified, so every total leaves them out",
            lambda r: not r.percents and r.statuses - {"not-detected", *QUANTIFIED},
        ),
        (
            "partly-quantified",
            partly
            if by_area
            else "These compounds were quantified in only some injections, and their means leave out the others",
            lambda r: 0 < len(r.percents) < injections,
        ),
        (
            "repeated-name",
            "Peaks with the same name in one injection were added up. Check whether these are different isomers",
            lambda r: r.is_sum and r.name != UNNAMED,
        ),
        (
            "sum-as-component",
            "These rows look like totals, but were counted as components. Delete any that is a sum of other rows",
            lambda r: r.percents and r.name.lower().startswith(("total ", "sum ")),
        ),
        (
            "above-calibration",
            "These compounds read above the highest standard, so their amounts are extrapolated. Dilute the sample "
            "and measure them again",
            lambda r: r.percents and any(p.status == "above-calibration" for p in r.peaks),
        ),
        (
            "failed-qualifier",
            "A qualifier ion's ratio is out of range. Confirm the identity of these compounds",
            lambda r: r.percents and any(p.qualifier_failed for p in r.peaks),
        ),
        (
            "injection-spread",
            f"Replicate injections disagree by more than {_LARGEST_RSD_PERCENT} % RSD. Check the preparation and the "
            "integration of these compounds",
            lambda r: len(r.percents) > 1 and 100 * stdev(r.percents) > _LARGEST_RSD_PERCENT * fmean(r.percents),
        ),
    )
    for code, text, applies in checks:
        if names := [replicates.name for replicates in compounds if applies(replicates)]:
            yield warning(code, f"{text}: {listed(names)}.")
    if doubtful := [f"{r.name} ({', '.join(r.doubts)})" for r in compounds if r.percents and r.doubts]:
        message = (
            f"The amounts of these compounds rest on a doubtful integration: {listed(doubtful)}. Look at each peak's "
            "plot."
        )
        yield warning("doubtful-integration", message)
    if names := [r.name for r in compounds if r.percents and any(p.manual for p in r.peaks)]:
        yield note("manual-integration", f"Integrated by hand: {listed(names)}.")
    yield from _name_findings([r for r in compounds if r.percents], injections if by_area else 0)


def mean_percent(replicates: Replicates, shared_over: int = 0) -> float:
    """Shares of one total are averaged over all the injections, so that their means keep that total."""
    return sum(replicates.percents) / max(shared_over, len(replicates.percents))


def _name_findings(compounds: Sequence[Replicates], shared_over: int) -> Iterator[Finding]:
    tentative = sorted((r for r in compounds if r.is_tentative), key=lambda r: -mean_percent(r, shared_over))
    if tentative:
        percent = sum(mean_percent(r, shared_over) for r in tentative)
        largest = [r.name + ("" if r.match_quality is None else f" (match {r.match_quality:.0f})") for r in tentative]
        message = (
            f"{percent:.3g} % of the product is named only by a library search, which can be wrong. Most of that is "
            f"{listed(largest, 4)}."
        )
        yield warning("tentative-names", message, Remedy("gcms.names", lead="To confirm or correct a name,"))
    for unnamed in (r for r in compounds if r.name == UNNAMED):
        by_size = sorted(unnamed.peaks, key=lambda peak: -(peak.area or peak.area_percent or 0))
        times = list(dict.fromkeys(f"{peak.rt_min:.2f}" for peak in by_size if peak.rt_min))[:5]
        where = f", the largest at {', '.join(times)} min" if times else ""
        message = f"{mean_percent(unnamed, shared_over):.3g} % of the product is in peaks with no name{where}."
        example = f'{{"@{times[0]}" = "name or CAS number"}}' if times else ""
        yield warning("unnamed-peaks", message, Remedy("gcms.names", example, "To name them,"))
