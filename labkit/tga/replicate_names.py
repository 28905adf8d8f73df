"""Reading the names of runs that were given as one product's replicates.

A tray keeps runs apart when in doubt. Here the doubt goes the other way: a name is questioned only if it says
something that a day, an operator, a place in the autosampler or a running number does not explain.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from labkit.tga.names import name_key, says_nothing, without_asides, without_positions

FULL_SET = 3
_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?"
    r"|nov(?:ember)?|dec(?:ember)?)"
)
_CIRCUMSTANCES = re.compile(
    r"(?<![^\W_])(?:"
    r"(?:mon|tues|wednes|thurs|fri|satur|sun)day|mon|tues?|wed|thu(?:rs?)?|fri|sat|sun"
    r"|morning|afternoon|evening|(?:over)?night|first|second|third|fourth"
    rf"|(?<!-)(?:\d\d[ _-]?|\d[ -]?){_MONTH}(?:[ _-]?20\d\d|-?\d\d)?|{_MONTH}[ _-]?\d\d?(?:,?[ _-]20\d\d)?"
    r"|\d\d?[-._]\d\d?[-._]20\d\d|\d\d?\.\d\d?\.\d\d|(?<!-)\d\d?-\d\d?-\d\d|\d\d[01]\d[0-3]\d|\d{4}20\d\d"
    r"|(?:day|week|pos(?:ition)?|pan|slot|vial|crucible|sheet|tabelle|col(?:umn)?|tga)[ _#-]?[a-h]?\d+"
    r"|(?:s/?n|serial|q50+)[ _#-]?\d+(?:-\d{3,})?|(?:operator|analyst|op|by)[ _-][^\W_]+"
    r"|\d+(?:[.,]\d+)? ?mg|\d{2,3} ?°c|(?<![^_ ])[01]\d\dc"
    r"|copy|export(?:ed)?|final|raw|corrected|extra|again|dup(?:licate)?"
    r")(?![^\W_])",
    re.IGNORECASE,
)
_LOT = re.compile(
    r"(?<![^\W_])(?i:lot|batch|charge)(?:[ _#.:-]+(?i:no[ ._]+)?|(?=[A-Z\d]|[a-z](?![a-z])))([^\W_]+(?:-\d{2,})?)"
)
_COUNT = re.compile(
    r"(?P<stem>.*?)(?:"
    r"(?:(?<![^\W\d_])(?:replicate|repl?|run|trial|r)[ _.#-]*|[ _#-]+|^|(?<=[^\W\d_]{3}))(?P<number>\d{1,2})"
    r"|_(?P<running>\d{3,})| ?\((?P<bracketed>\d{1,2})\)"
    r"|(?:[ _-]+|^|(?<=\d))(?P<letter>[a-f]))",
    re.IGNORECASE,
)
_WORDS_AFTER_A_COUNT = re.compile(r"(?<=_\d)(?:[ _-]+[^\W\d_]{2,})+$")
_CODE = re.compile(r"(?<![^\W_])[A-Z]{1,4}-?\d{1,4}(?![^\W_])")  # such as SC-12 or I1
_MAY_BE_INITIALS = re.compile(r"[A-Z]{2,3}-?[1-4]")
_INITIALS = re.compile(r"[a-z]{2,3}|[a-z] [a-z](?: [a-z])?")
_INITIALS_OR_RUNNING_NUMBER = re.compile(r"[a-z]{2,3}|(?:[a-z]+ )?\d{4,}")
_FORMULATION_TYPES = {"ec", "sc", "ew", "wp", "wg", "wdg", "sl", "sp", "sg", "cs", "od", "me", "se", "gr", "df", "fs"}


class Replicate(NamedTuple):
    """A run's name, taken apart."""

    stem: str  # empty if it says nothing
    mark: str = ""  # the count, as written: "2", "02" or "b"
    lot: str = ""

    @property
    def number(self) -> int | None:
        if self.mark.isalpha():
            return ord(self.mark.lower()) - ord("a") + 1
        return int(self.mark) if 0 < len(self.mark) < 3 else None  # a longer one is the instrument's


def lot_in(name: str) -> str:
    """The A of SC-12_lotA_1."""
    match = _LOT.search(name[:200])
    return match[1] if match else ""


def without_copy_marks(stems: Sequence[str]) -> list[str]:
    """Windows saves a second SC-12_1 as 'SC-12_1 (2)', and a package as 'SC-12_1-2'."""
    bare = [re.sub(r"(?<=\d)(?: ?\(\d\)|-[2-9])$|(?i: - copy)$", "", stem) for stem in stems]
    marked = {stem: short for stem, short in zip(stems, bare, strict=True) if stem != short}
    copies = {stem: short for stem, short in marked.items() if short in stems}
    if len(set(copies.values())) == 1 and not re.search(r"_\d$", min(copies.values())):
        return list(stems)  # SC-12, SC-12-2 and SC-12-3 count replicates
    if len(marked) > 1 and {stem[-3:] for stem in marked} in ({f"({number})"} for number in range(10)):
        copies = marked  # a whole set of copies, without the originals
    return [copies.get(stem, stem) for stem in stems]


def replicates(names: Sequence[str]) -> list[Replicate]:
    bare = without_positions([without_asides(_CIRCUMSTANCES.sub("", without_asides(name))) for name in names])
    apart = [_taken_apart(short, lot_in(name)) for name, short in zip(names, bare, strict=True)]
    stems = Counter(name_key(name.stem) for name in apart)
    # A name to which the other runs add a count is whole, even if it ends in a number: 'Mix 3' and 'Mix 3 (2)'.
    return [
        Replicate(short, lot=name.lot)
        if name.stem and stems[name_key(name.stem)] == 1 and name_key(short) in stems
        else name
        for name, short in zip(apart, bare, strict=True)
    ]


def _taken_apart(name: str, lot: str) -> Replicate:
    stem, mark = name, ""
    if match := _COUNT.fullmatch(_WORDS_AFTER_A_COUNT.sub("", name)):
        found = match["number"] or match["running"] or match["bracketed"] or match["letter"]
        ends_a_code = re.fullmatch(r"(?:.*[ _])?[A-Z]{1,4}-\d+", match[0]) and not says_nothing(match["stem"])
        if not ends_a_code and not re.search(r"(?i)(?:lot|batch)$", match["stem"]):
            stem, mark = match["stem"].strip(" _-.#"), found
    return Replicate("" if says_nothing(stem) else stem, mark, lot)


# Several products or lots


def different_products(names: Sequence[Replicate]) -> list[list[int]]:
    """The positions of the runs of each product or lot, if the names show more than one."""
    groups = defaultdict(list)
    for position, name in enumerate(names):
        if name.stem or name.lot:
            groups[name_key(_LOT.sub("", name.stem)), name_key(name.lot)].append(position)
    differing = set()
    for one, other in combinations(groups, 2):
        if _differ([names[n] for n in groups[one]], [names[n] for n in groups[other]]):
            differing |= {one, other}
    return [positions for key, positions in groups.items() if key in differing]


def _differ(runs: Sequence[Replicate], others: Sequence[Replicate]) -> bool:
    one, other = runs[0], others[0]
    if one.lot and other.lot and name_key(one.lot) != name_key(other.lot):
        return True
    shared, rests = _shared_and_rests(one.stem, other.stem)
    both_counted = bool(one.mark and other.mark)
    has_a_set = max(len(runs), len(others)) > 1
    if all(rest.replace(" ", "").isdecimal() for rest in rests):
        if all(len(rest) >= 4 or rest.startswith("0") for rest in rests):  # running numbers, unless runs share them
            return min(len(runs), len(others)) > 1
        return has_a_set or both_counted
    if all(rest in _FORMULATION_TYPES for rest in rests):
        return True
    if _are_different_codes(one.stem, other.stem):
        return has_a_set or both_counted or "-" in one.stem + other.stem
    if all(not rest or _INITIALS.fullmatch(rest) for rest in rests):
        return min(len(runs), len(others)) >= FULL_SET and not shared
    if "" in rests:  # one name adds a remark to the other
        return bool(one.mark if rests[0] else other.mark) and len(runs if rests[0] else others) > 1
    for lone, beside in ((runs, others), (others, runs)):
        takes_a_place = lone[0].mark and lone[0].mark in {name.mark for name in beside}
        if len(lone) == 1 and not takes_a_place and _INITIALS_OR_RUNNING_NUMBER.fullmatch(name_key(lone[0].stem)):
            return False
    return has_a_set or (both_counted and one.mark == other.mark)


def _shared_and_rests(one: str, other: str) -> tuple[list[str], tuple[str, str]]:
    """The words with which both begin or end, and what is left of each."""
    words, others, shared = name_key(one).split(), name_key(other).split(), []
    for end in (0, -1):
        while words and others and words[end] == others[end]:
            shared.append(words.pop(end))
            others.pop(end)
    return shared, (" ".join(words), " ".join(others))


def _are_different_codes(one: str, other: str) -> bool:
    """SC-12 and EC-7 are. JD-1 and MK-2 may be two operators' first and second run."""
    codes = [match[0] for name in (one, other) if (match := _CODE.search(name))]
    if len(codes) < 2 or name_key(codes[0]) == name_key(codes[1]):
        return False
    return not all(_MAY_BE_INITIALS.fullmatch(code) for code in codes)


def code_only(name: Replicate) -> Replicate:
    """Reruns at another temperature are often named for it, so only a product's code or lot is compared."""
    match = _CODE.search(name.stem)
    return name._replace(stem=match[0] if match and not _MAY_BE_INITIALS.fullmatch(match[0]) else "")


def counted_twice(names: Sequence[Replicate]) -> list[str]:
    """The counts that come again under one name, as in SC-12_1 to 3 of two lots. One repeated run is a re-run."""
    marks = [(name_key(name.stem), name.mark.lower()) for name in names if name.stem and name.number]
    repeated = sorted({mark for stem, mark in marks if marks.count((stem, mark)) > 1})
    return repeated if len(repeated) > 1 else []


# Gaps


def missing_marks(names: Sequence[Replicate], elsewhere: Sequence[Replicate] = ()) -> list[str]:
    """The counts that a set skips. `elsewhere` are its runs at another temperature, which may be counted along."""
    present = {name.number for name in names if name.number}
    if len(present) < 2:
        return []
    others = {name.number for name in elsewhere if name.number}
    if not present & others:
        present |= others
    missing = sorted(set(range(1, max(present))) - present)
    marks = [name.mark for name in names if name.number]
    unnumbered = sum(name.number is None for name in names) + len(
        [name for name in elsewhere if not name.number and not others]
    )
    if len(missing) <= unnumbered or _are_running_numbers(sorted(present), len(missing), marks):
        return []
    if all(mark.isalpha() for mark in marks):
        return [chr(ord("A" if marks[0].isupper() else "a") + number - 1) for number in missing]
    return [str(number) for number in missing]


def _are_running_numbers(present: Sequence[int], missing: int, marks: Sequence[str]) -> bool:
    """7, 8, 9 and 04, 05, 06 are a tray's places, and 1, 5, 9 are those of runs that took turns with others."""
    if present[0] > FULL_SET and any(mark.startswith("0") for mark in marks):
        return True
    evenly_spaced = len({higher - lower for lower, higher in pairwise(present)}) == 1
    return missing > len(present) and (present[0] > 1 or evenly_spaced or present[-1] > 9)
