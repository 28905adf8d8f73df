"""Whether runs can be replicates of one product, judged by their mass losses."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median, stdev

from labkit.tga.method import TgaSettings

_GAP_SHARE = 1 / 4  # of max_range_percent
_FULL_SET = 3
_CLEAR_GAP = 3  # times the range of the widest group


def groups(losses: Sequence[float], settings: TgaSettings) -> list[list[float]]:
    """The losses in rising order, cut wherever neighbours are far apart."""
    first, *others = sorted(losses)
    found = [[first]]
    for loss in others:
        if loss - found[-1][-1] > _GAP_SHARE * settings.max_range_percent:
            found.append([])
        found[-1].append(loss)
    return found


def too_wide(losses: Sequence[float], settings: TgaSettings) -> bool:
    return max(losses) - min(losses) > settings.max_range_percent


def separate_sets(losses: Sequence[float], settings: TgaSettings) -> bool:
    """Two or more full sets of replicates, each close together, with a clear gap between them."""
    sets = [group for group in groups(losses, settings) if len(group) >= _FULL_SET]
    widest = max((group[-1] - group[0] for group in sets), default=0)
    return any(higher[0] - lower[-1] > _CLEAR_GAP * widest for lower, higher in pairwise(sets))


def outlier(losses: Sequence[float], settings: TgaSettings) -> int | None:
    """The position of the one loss that lies far from the others, if those agree."""
    if len(losses) < _FULL_SET:
        return None
    middle = median(losses)
    position = max(range(len(losses)), key=lambda n: abs(losses[n] - middle))
    others = [loss for n, loss in enumerate(losses) if n != position]
    distance = min(abs(losses[position] - loss) for loss in others)
    agree = stdev(others) <= settings.max_sd_percent
    return (
        position
        if agree and distance > max(_CLEAR_GAP * (max(others) - min(others)), settings.max_sd_percent)
        else None
    )


def range_that_admits(losses: Sequence[float], settings: TgaSettings) -> int:
    """A value of max_range_percent with which these losses count as one product's."""
    needed = max(losses) - min(losses)
    if separate_sets(losses, settings):
        widest_gap = max(higher - lower for lower, higher in pairwise(sorted(losses)))
        needed = max(needed, widest_gap / _GAP_SHARE)
    return math.ceil(needed)
