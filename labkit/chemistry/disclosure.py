"""What a composition leaves unsaid by not adding up to 100 %."""

from collections.abc import Sequence

from labkit.chemistry.amounts import TRACE
from labkit.chemistry.constituents import Constituent
from labkit.chemistry.profile import ROUNDING_PERCENT, Profile

_MOST_OF_IT_PERCENT = 50


def unlisted_percent(parts: Sequence[Constituent], profile: Profile) -> float:
    """The part of the product that no row stands for and that could be anything.

    A GC-MS profile, or a table of nothing but VOC, is a list of the volatiles: its rest is taken not to evaporate.
    A table sets out to give the whole product if it has water, an active ingredient or other matter, or ranges that
    can make up most of the product. Its rest is undisclosed, even where the ranges' upper ends could fill it.
    """
    rest = 100 - profile.total_percent
    if profile.origin != "typed" or rest <= ROUNDING_PERCENT:
        return 0.0
    if any(part.status in ("at-least", "withheld", "no-amount") for part in profile.components):
        return rest
    if has_ranges(profile) and total_at_upper_ends(profile) > _MOST_OF_IT_PERCENT:
        return rest
    only_voc = not any(part.left_out or part.component.role or part.component.undisclosed for part in parts)
    return 0.0 if only_voc else rest


def has_ranges(profile: Profile) -> bool:
    """Whether more than a trace is stated as a range or an upper limit, as on a data sheet."""
    stated = (part.stated for part in profile.components if part.stated and not part.part_of)
    return any(amount.form == "range" and amount.high > TRACE.high for amount in stated)


def total_at_upper_ends(profile: Profile) -> float:
    return sum(part.range_percent[1] if part.range_percent else part.mass_percent or 0 for part in profile.components)
