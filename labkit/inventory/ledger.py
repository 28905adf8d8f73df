"""Pounds of product × EP × AMAF, summed in any grouping."""

from typing import Any

import numpy as np
import pandas as pd

from labkit.inventory.amafs import Amafs
from labkit.inventory.assignment import Assignment
from labkit.inventory.names import Name
from labkit.units import TON_LB

SEASON_MONTHS = range(5, 11)
SEASON_DAYS = 184
# The fields of Totals.
_SUMMED = [
    "applications", "product_lb", "product_lb_may_oct", "voc_lb", "voc_lb_may_oct", "voc_tons_per_day_may_oct",
    "ozone_lb", "unassigned_lb",
]  # fmt: skip


def emission_factors(
    uses: pd.DataFrame, assigned: dict[str, Assignment], chemicals: dict[str, Name], amafs: Amafs
) -> pd.DataFrame:
    """For each product and method, what a pound gives off. It is NaN where the product has no EP, or no OFP."""
    factors = uses[["product", "method"]].drop_duplicates().copy()
    products = [assigned[identity] for identity in factors["product"]]
    stated = [
        amafs.of(product.name, chemicals[product.main_active], method, product.amaf)
        for product, method in zip(products, factors["method"], strict=True)
    ]
    amaf = pd.Series(stated, factors.index, dtype=float)
    factors["voc_per_lb"] = amaf.fillna(1) * np.array([product.ep_percent for product in products], float) / 100
    factors["ozone_per_lb"] = amaf.fillna(1) * np.array([product.ofp_g_per_g for product in products], float)
    factors["lacks_amaf"] = amaf.isna() & np.array([product.fumigant for product in products])
    factors["main_active"] = pd.Categorical([product.main_active for product in products])
    factors["basis"] = pd.Categorical([product.basis for product in products])
    return factors.set_index(["product", "method"])


def voc_of(uses: pd.DataFrame, factors: pd.DataFrame) -> pd.Series:
    """The pounds of VOC from each application."""
    by_method = factors["voc_per_lb"].unstack("method")
    by_method = by_method.reindex(index=uses["product"].cat.categories, columns=uses["method"].cat.categories)
    return uses["product_lb"] * by_method.to_numpy()[uses["product"].cat.codes, uses["method"].cat.codes]


def make_ledger(uses: pd.DataFrame, factors: pd.DataFrame) -> pd.DataFrame:
    """One line for each product, method, county and month. Every total of the inventory is a sum of these lines."""
    alike = uses.groupby(["product", "method", "county", "year", "month"], observed=True, sort=False)
    ledger = alike["product_lb"].agg(applications="size", product_lb="sum").reset_index()
    ledger = ledger.join(factors, on=["product", "method"])
    pounds = ledger["product_lb"]
    # 1 from May to October, 0 in other months, and NaN where there is no date.
    in_season = ledger["month"].isin(SEASON_MONTHS).astype(float).where(ledger["month"] > 0)
    ledger["product_lb_may_oct"] = pounds * in_season
    ledger["voc_lb"] = pounds * ledger["voc_per_lb"]
    ledger["voc_lb_may_oct"] = ledger["voc_lb"] * in_season
    ledger["voc_tons_per_day_may_oct"] = ledger["voc_lb_may_oct"] / TON_LB / SEASON_DAYS / max(years_in(ledger), 1)
    ledger["ozone_lb"] = pounds * ledger["ozone_per_lb"]
    ledger["unassigned_lb"] = pounds.where(ledger["voc_per_lb"].isna(), 0)
    return ledger


def years_in(ledger: pd.DataFrame) -> int:
    return int(ledger.loc[ledger["month"] > 0, "year"].nunique())


def totals(ledger: pd.DataFrame, by: Any) -> dict[Any, dict[str, Any]]:
    """The fields of Totals for each group, as DataFrame.groupby makes them. A sum of nothing known is None."""
    sums = ledger.groupby(by, observed=True)[_SUMMED].sum(min_count=1)
    return dict(sums.astype(object).where(sums.notna(), None).to_dict("index"))


def grand_totals(ledger: pd.DataFrame) -> dict[str, Any]:
    return totals(ledger, np.zeros(len(ledger), np.int8))[0]
