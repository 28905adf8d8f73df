"""Whether a set of runs met the method: the checklist's requirements, and the findings that depart from each."""

from collections.abc import Iterable, Sequence
from typing import Literal, get_args

from labkit.findings import Finding, count

Conformity = Literal["met", "deviations", "not-met"]

# For each requirement, the codes of the findings that touch it, and each one's departure in a few words.
REQUIREMENTS = {
    "Replicates": {
        "few-replicates": "too few runs",
        "duplicate-run": "a run given twice",
        "copied-replicate": "a copied run",
        "unreadable-file": "a file that cannot be read",
    },
    "Runs used": {
        "run-set-aside": "a run set aside",
        "missing-replicate": "a run missing from the numbering",
        "mixed-names": "runs named as different products or lots",
        "shared-run": "a run shared with another product",
    },
    "Sample mass": {
        "sample-size": "sample mass out of range",
        "sample-size-unknown": "sample mass not known",
    },
    "Start of the record": {
        "partial-export": "start of the run missing",
        "recorded-mass-ignored": "initial mass in doubt",
    },
    "Heating rate": {
        "ramp-rate": "heating rate not the method's",
        "time-unit-suspect": "time unit in doubt",
    },
    "Hold temperature": {
        "overshoot": "temperature out of range",
        "furnace-temperature": "sample temperature not recorded",
        "overheated": "sample overheated",
        "no-hold": "no hold at the set point",
    },
    "Stable mass": {"not-stable": "mass not stable"},
    "Final hold": {"short-final-hold": "hold too short", "short-hold": "hold too short"},
    "First attempt": {"fallback-unjustified": "no run that failed to settle"},
    "Gaps in the record": {"record-gap": "a gap in the record"},
    "Mass signal": {
        "coarse-mass": "mass too coarsely rounded",
        "frozen-mass": "balance stuck",
        "mass-gain": "mass rises",
        "mass-jump": "mass jumps",
        "negative-mass": "mass below zero",
        "dead-mass-signal": "no mass recorded",
        "loss-over-100": "loss over 100 %",
    },
    "Spread of replicates": {
        "replicate-spread": "replicates too far apart",
        "mixed-products": "runs too far apart for an EP",
    },
    "Water content": {
        "water-not-stated": "water not stated",
        "negative-ep": "more subtracted than was lost",
    },
}


def departures(findings: Sequence[Finding]) -> tuple[str, ...]:
    """One entry for each requirement that is not met, however many runs miss it."""
    found = {finding.code for finding in findings}
    named = []
    for wording in REQUIREMENTS.values():
        words = dict.fromkeys(text for code, text in wording.items() if code in found)
        if words:
            named.append(" and ".join(words))
    return tuple(named)


def conformity_of(findings: Sequence[Finding]) -> Conformity:
    if count(findings, "error"):
        return "not-met"
    return "deviations" if departures(findings) else "met"


def worst(conformities: Iterable[Conformity]) -> Conformity:
    return max(conformities, key=get_args(Conformity).index, default="met")
