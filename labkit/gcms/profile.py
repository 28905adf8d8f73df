"""From a product's injections to its component profile."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import stdev

from labkit.chemistry.profile import Component, Profile, component, make_profile
from labkit.findings import Finding, listed, note
from labkit.gcms.amounts import area_shares, mass_percents, route_findings
from labkit.gcms.naming import NamedPeak, named_peaks, unused_names, was_added
from labkit.gcms.preparation import GcmsSection
from labkit.gcms.replicates import Compounds, Replicates, add_injection, mean_percent, replicate_findings
from labkit.gcms.selection import product_injections
from labkit.gcms.table import QUANTIFIED, Injection, has_levels
from labkit.provenance import FileRecord


def profile_from(
    name: str,
    everything: Sequence[Injection],
    section: GcmsSection,
    known: Iterable[Finding],
    inputs: Iterable[FileRecord],
) -> Profile:
    injections, findings = product_injections(everything, section)
    compounds: Compounds = {}
    added: dict[str, None] = {}
    all_peaks: list[NamedPeak] = []
    for injection in injections:
        own = []
        for named in named_peaks(injection, section):
            all_peaks.append(named)
            if was_added(named, section):
                added[named.name] = None
            else:
                own.append(named)
        peaks = [named.peak for named in own]
        if section.area_percent_total is None:
            percents = mass_percents(peaks, injection, section, findings)
        else:
            percents = area_shares(peaks, section.area_percent_total)
        add_injection(compounds, own, percents)
    if added:
        findings.append(
            note(
                "not-components",
                f"These are standards or the diluent, so they were left out of the product: {listed(list(added))}.",
            )
        )
    by_area = section.area_percent_total is not None
    collected = list(compounds.values())
    findings += unused_names(all_peaks, section)
    findings += route_findings([p for r in collected for p in r.peaks], section, has_levels=has_levels(everything))
    findings += replicate_findings(collected, len(injections), by_area=by_area)
    components = [_component(replicates, len(injections) if by_area else 0) for replicates in collected]
    return make_profile(name, "gc-ms", components, [*known, *findings], inputs)


def _component(replicates: Replicates, shared_over: int) -> Component:
    """`shared_over` is the number of injections where the amounts are shares of their areas, and else 0."""
    part = replace(
        component(replicates.name, replicates.cas),
        tentative=replicates.is_tentative,
        match_quality=replicates.match_quality,
    )
    if not replicates.percents:
        return replace(part, status=_why_no_amount(replicates.statuses))
    percents = replicates.percents + [0.0] * (shared_over - len(replicates.percents))
    status = "semi-quantitative" if shared_over else min(replicates.statuses & set(QUANTIFIED), default="")
    return replace(
        part,
        mass_percent=mean_percent(replicates, shared_over),
        sd_percent=stdev(percents) if len(percents) > 1 else None,
        status="doubtful" if replicates.doubts else status,
    )


def _why_no_amount(statuses: set[str]) -> str:
    if detected := statuses - {"not-detected", *QUANTIFIED}:
        return min(detected)
    return "not-detected" if statuses == {"not-detected"} else "no-amount"
