"""What a reviewer should know about the factors behind a national inventory."""

import re
from collections.abc import Iterator, Mapping

import pandas as pd

from labkit.findings import Finding, listed, note, plural, warning
from labkit.inventory.nei_factors import Factor, crosswalk_name, published, rules
from labkit.remedy import Remedy


def _matched_by(match: str, factors: Mapping[str, Factor], pounds: Mapping[str, float]) -> list[str]:
    return sorted((name for name in factors if factors[name].match == match), key=lambda name: -pounds[name])


def _voc_percent(names: list[str], factors: Mapping[str, Factor], pounds: Mapping[str, float]) -> float:
    voc_lb = {name: pounds[name] * factor.lb_per_lb for name, factor in factors.items()}
    return 100 * sum(voc_lb[name] for name in names) / (sum(voc_lb.values()) or 1)


def match_findings(factors: Mapping[str, Factor], pounds: Mapping[str, float]) -> Iterator[Finding]:
    def pairs(names: list[str]) -> str:
        return listed([f"{name} as {factors[name].matched_name}" for name in names])

    for name in _matched_by("crosswalk", factors, pounds):
        if name in rules()["look_alikes"]:
            message = (
                f"EPA's list of matching names (its crosswalk) gives {name} the factor of "
                f"{factors[name].matched_name}, an unrelated compound."
            )
            yield warning("look-alike", f"{message} That factor was used as published, so check that it suits you.")
    if names := _matched_by("inferred", factors, pounds):
        yield note(
            "inferred-factor",
            f"{_voc_percent(names, factors, pounds):.3g} % of the VOC uses factors that were inferred from EPA's "
            f"national total: {pairs(names)}. labkit's copy of EPA's crosswalk of names lacks these compounds.",
        )
    if names := _matched_by("parent-name", factors, pounds):
        yield note(
            "matched-by-parent",
            "These compounds are not in EPA's crosswalk of names, so each takes the factor of its salt or ester: "
            f"{pairs(names)}.",
        )


def average_findings(
    factors: Mapping[str, Factor], pounds: Mapping[str, float], average_kind: str, own: bool
) -> Iterator[Finding]:
    names = _matched_by("average", factors, pounds)
    if not names:
        return
    share = 100 * sum(pounds[name] for name in names) / (sum(pounds.values()) or 1)
    origin = "weighted by the use in these files" if average_kind == "weighted" else "as EPA prints it"
    average = f"the average factor, {factors[names[0]].lb_per_lb:.3g}, {origin}"
    yield note(
        "average-factor",
        f"{share:.3g} % of the pounds have no factor of their own. They take {average}: {listed(names)}.",
    )
    if own:
        return
    for name in names:
        racemate = re.sub(r"^[RS]-|-[MPRS]$", "", name)
        if racemate in published() and not crosswalk_name(name):
            yield warning(
                "similar-compound",
                f"{name} takes the average factor, because labkit's copy of EPA's crosswalk of names lacks it. EPA "
                f"may have used the factor of {racemate}.",
                Remedy("factor", f"{name}={published()[racemate]:g}", "To do the same,"),
            )


def large_factor_findings(
    rows: pd.DataFrame, factors: Mapping[str, Factor], pounds: Mapping[str, float]
) -> Iterator[Finding]:
    """For EPA's published factors. `rows` has the columns compound, fips and lb."""
    limits = rules()
    large = [
        name
        for name, factor in factors.items()
        if factor.matched_name and pounds[name] and factor.lb_per_lb >= limits["large_factor_lb_per_lb"]
    ]
    if not large:
        return
    large.sort(key=lambda name: -pounds[name] * factors[name].lb_per_lb)
    voc_lb = rows["lb"] * rows["compound"].map({name: factor.lb_per_lb for name, factor in factors.items()})
    large_lb = voc_lb.where(rows["compound"].isin(large), 0)
    county_percent = 100 * large_lb.groupby(rows["fips"]).sum() / voc_lb.groupby(rows["fips"]).sum()
    dominated = county_percent[county_percent >= limits["large_factor_county_percent"]].sort_values(ascending=False)
    total_percent = _voc_percent(large, factors, pounds)
    if total_percent < limits["large_factor_total_percent"] and dominated.empty:
        return
    culprits = [
        f"{name} ({factors[name].lb_per_lb:,.4g} lb/lb, {_voc_percent([name], factors, pounds):.3g} %)"
        for name in large
    ]
    message = (
        f"{total_percent:.3g} % of the VOC comes from published factors far above 1 lb per lb: {listed(culprits, 4)}. "
    )
    if len(county_percent) > 1 and not dominated.empty:
        places = [f"{fips:05} ({percent:.0f} %)" for fips, percent in dominated.items()]
        message += f"They dominate {plural(len(places), 'county total')}: {listed(places, 5)}. "
    message += "Such factors come from very dilute products, and may overstate the VOC here."
    yield warning("large-factor", message, Remedy("factor", f"{large[0]}=...", "To give your own factor,"))
