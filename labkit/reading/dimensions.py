"""Which texts are units, and the units of each dimension with their factors."""

import re
from functools import lru_cache

from labkit import units
from labkit.reading.schema_files import schema_data

DIMENSIONS: dict[str, units.Units] = {
    "time": units.MINUTES,
    "temperature": {"c": 1, "k": 1, "f": 1},  # units.celsius converts these
    "mass": units.MILLIGRAMS,
    "volume": units.MILLILITRES,
    "area": units.SQUARE_METRES,
    "pressure": units.PASCALS,
    "concentration": units.MICROGRAMS_PER_ML,
    "density": units.GRAMS_PER_ML,
    "percent": {"%": 1},
}
_SIMPLE = {unit for dimension in DIMENSIONS.values() for unit in dimension if "/" not in unit} | {"MPA", "Mpa"}
_OF_ACTIVE = re.compile(r"^(k?g|lbs?)a[is](?=/)")  # 'g a.i./L' is g/L. An acid equivalent, 'g a.e./L', is not.
_TERM = re.compile(r"\d*(.+?)(?:[-−]\d|(?<=m)[23])?")  # '100mL', 'm2' or 's-1'
_LONGEST = 24

_UNIT_AT_END = (
    re.compile(r"(.*?)[\s/_,]*[(\[]([^()\[\]]*)[)\]]"),
    re.compile(r"(.*?)(?:\s+in\s+|[\s_,:]+)(% ?\S+|[^\s_,:]+(?:_(?:per_)?[mu]?[lL])?)"),
    re.compile(r"([^/]*?)\s*/\s*(.+)"),
    re.compile(r"(.+?)(%)"),
)


@lru_cache(maxsize=32_768)
def spelt(text: str) -> str:
    """A unit in its one spelling, also from 'mg_per_mL'."""
    with_slash = re.sub(r"(?i)_per_|_(?=[mu]?l$)", "/", text)
    return _OF_ACTIVE.sub(r"\1", units.canonical(with_slash))


@lru_cache(maxsize=8192)
def is_unit(text: str) -> bool:
    """Of any dimension, whether or not labkit can use it."""
    unit = spelt(text) if len(text) <= _LONGEST else ""
    if unit in schema_data("common")["units"]:
        return True
    above_the_line = unit.removeprefix("1/")
    if not above_the_line or above_the_line[0].isdigit():
        return False
    return all(_is_simple(units.canonical(term)) for term in re.split(r"[/*·×]", above_the_line))


def _is_simple(term: str) -> bool:
    common = schema_data("common")
    match = _TERM.fullmatch(term)
    unit = match[1] if match else term
    has_prefix = unit[:1] in "fpnumck" and unit[1:] in common["prefixed"]
    return unit in _SIMPLE or unit in common["units"] or unit in common["prefixed"] or has_prefix


def split_unit(heading: str) -> tuple[str, str]:
    """A heading's own words, and the unit at its end as it is written. The A of 'Lot A' is no acre."""
    for pattern in _UNIT_AT_END:
        match = pattern.fullmatch(heading)
        if match and match[1] and is_unit(match[2]):
            is_a_letter = len(match[2]) == 1 and match[2] not in "%‰℃℉sh"
            in_brackets = heading.endswith((")", "]"))
            if not is_a_letter or (in_brackets and match[2] not in "ABDabd"):
                return match[1], match[2]
    return heading, ""
