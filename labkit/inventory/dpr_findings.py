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
            f"{_share(result.unassigned_lb, result)} have no emission potential (EP), so the VOC total leaves them "
            f"out. The largest: {listed(without, 5)}.",
            Remedy("products", lead="To give EPs or formulation codes,"),
        )
    if withheld := pounds_of([product for product, each in assigned.items() if each.withheld_default]):
        yield note(
            "defaults-available",
            f"Of the product with no EP, {withheld:,.0f} lb fall under DPR's rules for metam sodium, sodium chlorate, "
            "sulfur or oil.",
            Remedy(
                "settings.unlisted_defaults", "true", "To apply those rules to products that your tables do not list,"
            ),
        )
    if unadjusted := ledger.loc[ledger["lacks_amaf"], "voc_lb"].sum():
        yield warning(
            "no-amaf",
            f"{unadjusted:,.0f} lb of the VOC is from fumigants with no application method adjustment factor (AMAF). "
            "All of it counts as emitted, which may be too high.",
            Remedy("amafs", lead="To give DPR's factors,"),
        )
    medians = [product for product, each in assigned.items() if each.fumigant and each.rule == "formulation-median"]
    if by_median := pounds_of(medians):
        yield warning(
            "fumigant-default",
            f"{_share(by_median, result)} are fumigants that have only their formulation's default EP. That may be "
            "far too low. Add their EPs to the products table.",
        )
    if undated := sum(month.product_lb for month in result.months if not month.month):
        yield warning(
            "undated", f"{_share(undated, result)} have no date, so the May to October figures leave them out."
        )
    if (years := years_in(ledger)) > 1:
        yield note("several-years", f"The totals add up {years} years. The tons a day are the average of those years.")
    if result.synthetic:
        yield SYNTHETIC_INPUT


def review_findings(result: DprInventory, summaries_lb: float) -> Iterator[Finding]:
    if result.flagged_applications:
        count, share = plural(result.flagged_applications, "application"), _share(result.flagged_lb, result)
        yield warning(
            "flagged-records",
            f"DPR has flagged {count} as possibly wrong, with {share}. They are still counted, so check them.",
        )
    if result.implausible_records:
        count, share = plural(result.implausible_applications, "application"), _share(result.implausible_lb, result)
        worst = result.implausible_records[0]
        example = f"The largest is {worst.file}, {worst.place}: {'; '.join(worst.reasons)}."
        yield warning(
            "implausible-records",
            f"The amounts are implausible in {count}, with {share}. They are still counted, so check them. {example}",
        )
    if summaries_lb:
        message = f"{_share(summaries_lb, result)} are monthly summaries, which cannot be placed within a county."
        yield note("monthly-summaries", message)


def area_findings(result: DprInventory) -> Iterator[Finding]:
    for area in result.nonattainment_areas:
        gaps = []
        if area.partial_counties:
            gaps.append(
                f"The part of {', '.join(area.partial_counties)} that lies in this area is left out, because labkit "
                f"counts only whole counties. That may leave out up to {area.partial_counties_lb:,.0f} lb of product."
            )
        if area.missing_counties:
            gaps.append(f"These files have no records for {', '.join(area.missing_counties)}.")
        if gaps:
            yield note("area-incomplete", f"{area.area} nonattainment area: {' '.join(gaps)}")
