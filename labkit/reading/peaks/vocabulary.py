"""The words by which peak tables are read. They are kept in chemistry/data/peak_tables.toml."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from labkit import units
from labkit.files.headings import key
from labkit.gcms.table import Status
from labkit.numbers import is_missing
from labkit.reading.recipes.peak_words import vocabulary

_SIGNAL_UNIT = r"([pnum]?[av]|m?au|counts?|cts|cps|ab|[nu]riu|25uv)([*·×x-]?(s|sec|min))?"
_AMOUNT_UNIT = r"[pnumk]?(g|l|mol|m)(/\d*[a-z]{1,4}\d?)?|pp[mbt][vwc]?|.{0,6}%.{0,8}|area|min:sec|m:s"
_UNIT = re.compile(f"{_SIGNAL_UNIT}|{_AMOUNT_UNIT}")
_SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|sum|summe|gesamt|mean|average|avg|median|min(imum)?|max(imum)?|%? ?(r?sd|cv)"
    r"|(rel\.? ?)?st\.?d?\.? ?dev\w*|lo[dq]|[合总]计)[\s.:%]*(\(.*\))?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class KnownLayout:
    name: str
    headings: Sequence[str] = ()
    printed: bool = False
    library: bool = False
    multiplied: bool = False
    ignore: Sequence[str] = ()
    ending: str = ""


@cache
def words(group: str) -> frozenset[str]:
    return frozenset(map(key, vocabulary()[group]))


@cache
def headings(role: str) -> tuple[str, ...]:
    """The spellings of one column's heading, the preferred first."""
    return tuple(map(key, vocabulary()["headings"][role]))


@cache
def _roles() -> dict[str, dict[str, int]]:
    roles: dict[str, dict[str, int]] = {}
    for role in vocabulary()["headings"]:
        for rank, name in enumerate(headings(role)):
            roles.setdefault(name, {}).setdefault(role, rank)
    return roles


def roles_of(name: str) -> dict[str, int]:
    """What a heading can mean, each with the heading's rank among the spellings of that role."""
    return _roles().get(name, {})


@cache
def labels() -> dict[str, tuple[str, int]]:
    """What each label above a table states, and its rank."""
    return {
        key(label): (fact, rank) for fact, known in vocabulary()["labels"].items() for rank, label in enumerate(known)
    }


def known_layout(names: Iterable[str], *, printed: bool) -> KnownLayout | None:
    present = set(names)
    layouts = (KnownLayout(**entry) for entry in vocabulary()["layout"])
    fitting = (layout for layout in layouts if present.issuperset(map(key, layout.headings)))
    return next((layout for layout in fitting if printed or not layout.printed), None)


def _bare(word: str) -> str:
    return re.sub(r"[\s./_-]", "", word[:60].lower())


@cache
def _values() -> list[tuple[str, Status]]:
    return [(_bare(word), status) for status, known in vocabulary()["values"].items() for word in known]


@lru_cache(maxsize=1024)
def status_word(cell: str) -> Status | None:
    """What a word in place of a number says."""
    if not cell or cell[0].isdigit():
        return None
    text = _bare(cell)
    for word, status in _values():
        if text == word or (word.endswith("*") and text.startswith(word[:-1])):
            return status
    return None


def is_placeholder(name: str) -> bool:
    """Such as 'Peak 12' or 'Unknown', which name nothing."""
    stem = key(re.sub(r"[\s\d#.:@_()-]+$", "", name[:60]))
    return is_missing(name) or not name.strip("?*0123456789") or stem in words("unnamed")


def says_undetected(qualifier: str) -> bool:
    return qualifier.upper().replace(".", "") in vocabulary()["undetected"]


def is_unit(text: str) -> bool:
    unit = units.canonical(text)
    return unit in units.MINUTES or unit in units.MICROGRAMS_PER_ML or _UNIT.fullmatch(unit) is not None


def is_amount_unit(text: str) -> bool:
    unit = units.canonical(text)
    return unit in units.MICROGRAMS_PER_ML or re.fullmatch(r"[pnu]g|[nu]m|[nmu]?mol/l|pp[mb]v?", unit) is not None


def is_summary(label: str) -> bool:
    """The label of a row or column that is worked out from the others."""
    return len(label) < 40 and _SUMMARY.fullmatch(label) is not None
