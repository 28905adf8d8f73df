"""Records that a reviewer should look at. They are listed, and still counted."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from labkit.files.arrays import Array, sums
from labkit.inventory.applications import Applications
from labkit.inventory.use_reports import UseRows, counties
from labkit.settings import Percent, Positive, Settings

_FEWEST_FOR_RATE = 5
_FEWEST_FOR_SHARE = 100
_ROUNDING_LB = 0.01  # the reports have four decimals, so ratios of smaller amounts mean little


class InventorySettings(Settings):
    unlisted_defaults: bool
    least_density_lb_gal: Positive
    most_density_lb_gal: Positive
    mass_mismatch_percent: Positive
    rate_times_typical: Positive
    county_share_percent: Percent
    listed_records: Positive


@dataclass(frozen=True, eq=False)
class Doubt:
    applies: Array  # for each row
    reason: Callable[[int], str]


def _typical_rates(rate: Array, first: Array, product: Array, products: int) -> Array:
    """Each product's geometric mean, which one wild record hardly moves."""
    known = first & (rate > 0)
    count, logs = sums(product, products, known, np.log(np.where(known, rate, np.float32(1))))
    return np.asarray(np.exp(logs / np.where(count >= _FEWEST_FOR_RATE, count, np.nan)), np.float32)


def doubts(rows: UseRows, uses: Applications, settings: InventorySettings) -> list[Doubt]:
    first, pounds = uses.first, uses.pounds
    large, slack = pounds > _ROUNDING_LB, 1 + settings.mass_mismatch_percent / 100
    density, ratio, rate = (rows[name] for name in ("lb_per_gallon", "lb_per_lb", "lb_per_acre"))
    product, county = rows["product"], rows["county"]
    typical = _typical_rates(rate, first, product, len(rows.products.labels))
    count, county_lb = sums(county, len(counties()) + 1, first, pounds)
    county_lb[count < _FEWEST_FOR_SHARE] = np.nan
    return [
        Doubt(pounds < 0, lambda at: "negative pounds"),
        Doubt(
            large & ((density < settings.least_density_lb_gal) | (density > settings.most_density_lb_gal)),
            lambda at: f"implies a density of {density[at]:.3g} lb/gal",
        ),
        Doubt(
            large & ((ratio > slack) | (ratio < 1 / slack)),
            lambda at: f"pounds are {ratio[at]:.3g} times the weight reported",
        ),
        Doubt(large & (uses.active_lb > slack * pounds), lambda at: "more active ingredient than product"),
        Doubt(
            first & (rate > (settings.rate_times_typical * typical)[product]),
            lambda at: f"{rate[at]:,.4g} lb/acre, where the product's typical rate is {typical[product[at]]:.3g}",
        ),
        Doubt(
            large & (pounds > (settings.county_share_percent / 100 * county_lb).astype(np.float32)[county]),
            lambda at: f"{pounds[at] / county_lb[county[at]]:.0%} of its county's pounds",
        ),
    ]
