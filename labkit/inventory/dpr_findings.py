"""What a reviewer should know about an inventory from California use reports."""

from collections.abc import Iterator

import pandas as pd

from labkit.findings import Finding, listed, note, plural, warning
from labkit.inventory.assignment import Assignment
from labkit.inventory.dpr_result import DprInventory
from labkit.inventory.ledger import years_in
from labkit.inventory.reading import SYNTHETIC_INPUT
from labkit.remedy import Remedy


def _share(pounds: float, result: DprInventory) -> str:
    return f"{pounds:,.0f} lb of product ({100 * pounds / (result.product_lb or 1):.3g} %)"


def coverage_findings(result: DprInventory, ledger: pd.DataFrame, assigned: dict[str, Assignment]) -> Iterator[Finding]:
    def pounds_of(products: list[str]) -> float:
        return float(ledger.loc[ledger["product"].isin(products), "product_lb"].sum())

    if without := [product.product for product in result.products if product.ep_percent is None]:
        yield warning(
            "unassigned",
            f"{_share(result.unassigned_lb, result)} have no EP and add nothing to the VOC. "
            f"The largest: {listed(without, 5)}.",
            Remedy("products", lead="To give EPs or formulation codes,"),
        )
    if withheld := pounds_of([product for product, each in assigned.items() if each.withheld_default]):
        yield note(
            "defaults-available",
            f"Of these, {withheld:,.0f} lb fall under DPR's rules for metam sodium, sodium chlorate, sulfur or oil.",
            Remedy("settings.unlisted_defaults", "true", "To apply those to unlisted products,"),
        )
    if unadjusted := ledger.loc[ledger["lacks_amaf"], "voc_lb"].sum():
        yield warning(
            "no-amaf",
            f"{unadjusted:,.0f} lb of the VOC is from fumigants with no AMAF, so all of it counts as emitted.",
            Remedy("amafs", lead="To give DPR's factors,"),
        )
    medians = [product for product, each in assigned.items() if each.fumigant and each.rule == "formulation-median"]
    if by_median := pounds_of(medians):
        yield warning(
            "fumigant-default",
            f"{_share(by_median, result)} are fumigants with only their formulation's default EP, which may be far "
            "too low. Of the fumigants, only metam sodium has a rule of its own. Give their EPs.",
        )
    if undated := sum(month.product_lb for month in result.months if not month.month):
        yield warning("undated", f"{_share(undated, result)} have no date, and are left out of May to October.")
    if (years := years_in(ledger)) > 1:
        yield note("several-years", f"The totals cover {years} years. Tons a day is their average.")
    if result.synthetic:
        yield SYNTHETIC_INPUT


def review_findings(result: DprInventory, summaries_lb: float) -> Iterator[Finding]:
    if result.flagged_applications:
        count, share = plural(result.flagged_applications, "application"), _share(result.flagged_lb, result)
        yield warning("flagged-records", f"DPR has flagged {count}, with {share}. They are counted.")
    if result.implausible_records:
        count, share = plural(result.implausible_applications, "application"), _share(result.implausible_lb, result)
        worst = result.implausible_records[0]
        example = f"The largest is {worst.file}, {worst.place}: {'; '.join(worst.reasons)}."
        yield warning("implausible-records", f"Implausible, and still counted: {count}, with {share}. {example}")
    if summaries_lb:
        message = f"{_share(summaries_lb, result)} are monthly summaries, which cannot be placed within a county."
        yield note("monthly-summaries", message)


def area_findings(result: DprInventory) -> Iterator[Finding]:
    for area in result.nonattainment_areas:
        gaps = []
        if area.partial_counties:
            gaps.append(
                f"It also takes in part of {', '.join(area.partial_counties)}, which is left out because labkit has no "
                f"boundaries within counties. That is up to {area.partial_counties_lb:,.0f} lb of the product here."
            )
        if area.missing_counties:
            gaps.append(f"These files have no records for {', '.join(area.missing_counties)}.")
        if gaps:
            yield note("area-incomplete", f"{area.area} nonattainment area: {' '.join(gaps)}")
