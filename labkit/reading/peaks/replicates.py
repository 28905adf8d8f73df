"""Whether a name that comes round again is another injection, or another peak of the same one."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from labkit.reading.peaks.entries import Entry

_SAME_COMPOUND_MIN = 0.1


def split_injections(entries: Sequence[Entry]) -> list[list[Entry]]:
    """Peaks that nothing else tells apart, as one injection or several."""
    if len(runs := _where_numbering_restarts(entries)) > 1:
        return runs
    if not _are_replicates(entries):
        return [list(entries)]
    if len(runs := _where_time_restarts(entries)) > 1 and all(map(_has_each_name_once, runs)):
        return runs
    injections: dict[int, list[Entry]] = {}
    seen: Counter[tuple[str, str | None]] = Counter()
    turn = 1
    for entry in entries:
        if entry.peak.compound:
            seen[entry.peak.compound, entry.peak.signal] += 1
            turn = seen[entry.peak.compound, entry.peak.signal]
        injections.setdefault(turn, []).append(entry)
    return list(injections.values())


def _where_numbering_restarts(entries: Sequence[Entry]) -> list[list[Entry]]:
    runs = [[entries[0]]]
    for before, entry in pairwise(entries):
        restarts = entry.number == entries[0].number == "1" and before.number not in ("", "1")
        earlier = (entry.peak.rt_min or 0) < (before.peak.rt_min or 0)
        if restarts and earlier and entry.peak.signal == entries[0].peak.signal:
            runs.append([])
        runs[-1].append(entry)
    return runs


def _where_time_restarts(entries: Sequence[Entry]) -> list[list[Entry]]:
    runs = [[entries[0]]]
    for before, entry in pairwise(entries):
        if entry.peak.rt_min and entry.peak.rt_min < (before.peak.rt_min or 0) - _SAME_COMPOUND_MIN:
            runs.append([])
        runs[-1].append(entry)
    return runs


def _has_each_name_once(entries: Sequence[Entry]) -> bool:
    return not _are_replicates(entries)


def _are_replicates(entries: Sequence[Entry]) -> bool:
    """In replicates most names come round again, each at its own time. In one injection a few do, at other times."""
    if any(entry.peak.tentative for entry in entries):
        return False
    times: dict[tuple[str, str | None], list[float | None]] = {}
    for entry in entries:
        if entry.peak.compound:
            times.setdefault((entry.peak.compound, entry.peak.signal), []).append(entry.peak.rt_min)
    repeated = [own for own in times.values() if len(own) > 1]
    if not any(entry.peak.rt_min for entry in entries):
        # Shares of one total belong to one injection.
        shares = [entry.peak.area_percent or 0 for entry in entries]
        return bool(repeated) and not 0 < sum(shares) < 101
    return 2 * sum(map(_recurs_at_one_time, repeated)) > len(times)


def _recurs_at_one_time(times: Sequence[float | None]) -> bool:
    known = sorted(time for time in times if time)
    return len(known) < 2 or any(later - earlier <= _SAME_COMPOUND_MIN for earlier, later in pairwise(known))
