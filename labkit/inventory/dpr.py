"""A VOC inventory from California use reports."""

from dataclasses import replace
from typing import Any, TypeVar

import pandas as pd

from labkit.findings import gather
from labkit.inventory.amafs import Amafs
from labkit.inventory.applications import applications
from labkit.inventory.assignment import BASES, Assignment, assignments, chemical_names
from labkit.inventory.delivery import Delivery
from labkit.inventory.dpr_findings import area_findings, coverage_findings, review_findings
from labkit.inventory.dpr_result import (
    ActiveTotals,
    BasisTotals,
    CountyTotals,
    DprInventory,
    MonthTotals,
    ProductTotals,
    Record,
    Totals,
)
from labkit.inventory.ledger import emission_factors, grand_totals, make_ledger, totals, voc_of
from labkit.inventory.names import Name
from labkit.inventory.nonattainment import area_totals
from labkit.inventory.products import ProductTables
from labkit.inventory.screening import Doubt, InventorySettings, doubts
from labkit.inventory.use_reports import UseReports, counties, read_use_reports
from labkit.method import Method

_NOT_STATED = "Not stated"
_LARGEST = 10
_NOTHING = {
    "applications": 0, "product_lb": 0.0, "unassigned_lb": 0.0,
    **dict.fromkeys(("product_lb_may_oct", "voc_lb", "voc_lb_may_oct", "voc_tons_per_day_may_oct", "ozone_lb")),
}  # fmt: skip
T = TypeVar("T", bound=Totals)


def _label(name: Name, kind: str) -> str:
    return name.text or (f"{kind} {name.number or name.registration}" if name.identity else _NOT_STATED)


def _ranked(groups: list[T]) -> tuple[T, ...]:
    return tuple(sorted(groups, key=lambda each: (-(each.voc_lb or 0), -each.product_lb)))


def dpr_inventory(
    delivery: Delivery, tables: ProductTables, amafs: Amafs, method: Method[InventorySettings], dates: str | None
) -> DprInventory:
    reports, settings = read_use_reports(delivery, dates), method.settings
    chemicals = chemical_names(reports, delivery.companion("chemical.txt"))
    assigned = assignments(reports, chemicals, tables, settings.unlisted_defaults)
    counted = applications(reports)
    uses = counted.uses
    factors = emission_factors(uses, assigned, chemicals, amafs)
    uses["voc_lb"] = voc_of(uses, factors)
    ledger = make_ledger(uses, factors)

    found = doubts(uses, settings)
    flagged = uses[uses["flagged"]]
    implausible = uses[pd.concat([doubt.applies for doubt in found], axis="columns").any(axis="columns")]

    def records(among: pd.DataFrame, most: float = settings.listed_records) -> tuple[Record, ...]:
        return tuple(_record(use, reports, assigned, found) for use in _largest(among, int(most)).itertuples())

    by_county = _by_county(ledger, counted.active_lb_by_county)
    by_basis = totals(ledger, "basis")
    result = DprInventory(
        **grand_totals(ledger),
        rows=len(reports.rows),
        active_lb=float(counted.active_lb_by_county.sum()),
        product_lb_with_ofp=float(ledger.loc[ledger["ozone_lb"].notna(), "product_lb"].sum()),
        flagged_applications=len(flagged),
        flagged_lb=float(flagged["product_lb"].sum()),
        implausible_applications=len(implausible),
        implausible_lb=float(implausible["product_lb"].sum()),
        bases=tuple(BasisTotals(**by_basis[basis], basis=basis) for basis in BASES if basis in by_basis),
        counties=by_county,
        nonattainment_areas=area_totals(by_county),
        months=_by_month(ledger),
        products=_by_product(ledger, assigned, chemicals),
        actives=_by_active(ledger, chemicals, counted.active_lb_by_chemical),
        largest_records=records(uses, _LARGEST),
        flagged_records=records(flagged),
        implausible_records=records(implausible),
        synthetic=tables.synthetic or reports.synthetic,
        method=method,
        findings=(),
        inputs=tuple(dict.fromkeys((*reports.inputs, *tables.inputs, *amafs.inputs))),
    )
    summaries_lb = float(uses.loc[uses["summary"], "product_lb"].sum())
    own = (*coverage_findings(result, ledger, assigned), *review_findings(result, summaries_lb), *area_findings(result))
    return replace(result, findings=gather(own, reports.findings, counted.findings, tables.findings, amafs.findings))


def _by_county(ledger: pd.DataFrame, active_lb: pd.Series) -> tuple[CountyTotals, ...]:
    return _ranked(
        [
            CountyTotals(
                **sums,
                county=counties().get(code, _NOT_STATED),
                county_code=code or None,
                fips=f"06{2 * code - 1:03}" if code else None,
                active_lb=float(active_lb[code]),
            )
            for code, sums in totals(ledger, "county").items()
        ]
    )


def _by_month(ledger: pd.DataFrame) -> tuple[MonthTotals, ...]:
    by_month = totals(ledger, ["year", "month"])
    return tuple(
        MonthTotals(**sums, year=year or None, month=month or None) for (year, month), sums in by_month.items()
    )


def _by_product(
    ledger: pd.DataFrame, assigned: dict[str, Assignment], chemicals: dict[str, Name]
) -> tuple[ProductTotals, ...]:
    sums = totals(ledger, "product")
    return _ranked(
        [
            ProductTotals(
                **sums[identity],
                product=_label(product.name, "Product"),
                product_number=product.name.number or None,
                main_active=_label(chemicals[product.main_active], "Chemical"),
                ep_percent=product.ep_percent,
                basis=product.basis,
                rule=product.rule,
                source=product.source,
            )
            for identity, product in assigned.items()
            if identity in sums
        ]
    )


def _by_active(ledger: pd.DataFrame, chemicals: dict[str, Name], active_lb: pd.Series) -> tuple[ActiveTotals, ...]:
    as_main = totals(ledger, "main_active")
    return _ranked(
        [
            ActiveTotals(
                **as_main.get(identity, _NOTHING),
                active=_label(name, "Chemical"),
                chemical_code=name.number or None,
                active_lb=float(active_lb[identity]),
            )
            for identity, name in chemicals.items()
        ]
    )


def _largest(uses: pd.DataFrame, most: int) -> pd.DataFrame:
    """By their VOC. With no EP, that could be the whole weight."""
    size = uses["voc_lb"].fillna(uses["product_lb"]).abs()
    return uses.loc[size.nlargest(most).index]


def _record(use: Any, reports: UseReports, assigned: dict[str, Assignment], found: list[Doubt]) -> Record:
    file, place = reports.place(use.Index)
    return Record(
        file=file,
        place=place,
        use_number=None if pd.isna(use.use_number) else int(use.use_number),
        county=counties().get(use.county, _NOT_STATED),
        product=_label(assigned[use.product].name, "Product"),
        product_lb=use.product_lb,
        voc_lb=None if pd.isna(use.voc_lb) else use.voc_lb,
        flagged=use.flagged,
        reasons=tuple(doubt.reason(use.Index) for doubt in found if doubt.applies[use.Index]),
    )
