"""Records that a reviewer should look at. They are listed, and still counted."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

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
    applies: pd.Series  # true or false for each application
    reason: Callable[[int], str]  # given one to which it applies


def _typical_rates(uses: pd.DataFrame) -> pd.Series:
    """The geometric mean rate of each application's product, which one wild record hardly moves."""
    rate = uses["lb_per_acre"]
    logs = np.log(rate.where(rate > 0)).groupby(uses["product"], observed=True)
    return np.exp(logs.transform("mean")).where(logs.transform("count") >= _FEWEST_FOR_RATE)


def _county_shares(uses: pd.DataFrame) -> pd.Series:
    in_county = uses.groupby("county")["product_lb"]
    return uses["product_lb"] / uses["county"].map(in_county.sum().where(in_county.size() >= _FEWEST_FOR_SHARE))


def doubts(uses: pd.DataFrame, settings: InventorySettings) -> list[Doubt]:
    pounds, density, ratio, rate = (uses[name] for name in ("product_lb", "lb_per_gallon", "lb_per_lb", "lb_per_acre"))
    typical, share = _typical_rates(uses), _county_shares(uses)
    large = pounds > _ROUNDING_LB
    slack = 1 + settings.mass_mismatch_percent / 100
    return [
        Doubt(pounds < 0, lambda row: "negative pounds"),
        Doubt(
            large & ((density < settings.least_density_lb_gal) | (density > settings.most_density_lb_gal)),
            lambda row: f"implies a density of {density[row]:.3g} lb/gal",
        ),
        Doubt(
            large & ((ratio > slack) | (ratio < 1 / slack)),
            lambda row: f"pounds are {ratio[row]:.3g} times the weight reported",
        ),
        Doubt(large & (uses["active_lb"] > slack * pounds), lambda row: "more active ingredient than product"),
        Doubt(
            rate > settings.rate_times_typical * typical,
            lambda row: f"{rate[row]:,.4g} lb/acre, where the product's typical rate is {typical[row]:.3g}",
        ),
        Doubt(
            large & (share > settings.county_share_percent / 100),
            lambda row: f"{share[row]:.0%} of its county's pounds",
        ),
    ]
