"""The key and value lines above a vendor's data, also after a spreadsheet has rewritten their separators."""

import re
from collections.abc import Iterable

from labkit import units
from labkit.files.headings import key
from labkit.files.sheet import split
from labkit.numbers import NumberStyle, parse_number
from labkit.spelling import clean

_SAMPLE_MASS = (
    "(sample|initial|start|starting){1,2}(mass|weight|wt|size|amount)|(mass|weight)of(the)?sample|m0|einwaage"
    "|proben(masse|gewicht)|(样品|樣品|试样|試料|初始|初期){1,2}[质質重]?量"
)
_FULL_WIDTH = str.maketrans("：＝（）", ":=()")
_MASS_AT_END = re.compile(
    r"(?<![\d.])(?<!\d,)((?:\d+[.,]|\.)?\d+(?:[eE][-+]?\d+)?)[\s,;\"(\[]*([^\d\s,;(\[]{0,3}[gG])?[)\]]?$"
)


class Header:
    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        self._pairs = [(key(name), value) for name, value in pairs if value]

    def all(self, pattern: str) -> list[str]:
        """The values of every key that matches, in order. Keys are as headings.key() spells them."""
        return [value for name, value in self._pairs if re.fullmatch(pattern, name)]

    def get(self, pattern: str) -> str | None:
        return next(iter(self.all(pattern)), None)

    def sample_mass_mg(self) -> float | None:
        for unit in ("", "mg", "ug", "g"):
            mass = mass_mg(self.get(f"({_SAMPLE_MASS})(in)?{unit}"), unit)
            if mass:
                return mass
        return None


def bare(text: str) -> str:
    """Text without the quotes and padding that a spreadsheet adds."""
    return clean(text.strip(' \t,;"'))


def key_value_pairs(lines: Iterable[str]) -> Iterable[tuple[str, str]]:
    """Each line's text before the first colon or separator, and the rest."""
    for line in lines:
        text = line.translate(_FULL_WIDTH).lstrip('#" \t,;')
        # A spreadsheet that splits at spaces spreads 'Initial Mass :' over three cells.
        is_spread = re.match(r"[\w\t,;]{1,40}[\t,;]:", text)
        name, *rest = re.split(":" if is_spread else r"[:=\t;,]", text, maxsplit=1)
        yield name, bare("".join(rest))


def cell_pairs(lines: Iterable[str], separator: str) -> Iterable[tuple[str, str]]:
    """Each line's first word, and its other cells as one text."""
    for line in lines:
        name, _, value = clean(" ".join(split(line, "\t" if "\t" in line else separator))).partition(" ")
        yield name, value


def mass_mg(text: str | None, unit: str = "") -> float | None:
    """The mass at the end of a header value such as '12,2115 mg'. Zero means that none was entered."""
    match = _MASS_AT_END.search((text or "")[-80:])
    if not match:
        return None
    factor = units.MILLIGRAMS.get(units.canonical(match[2] or unit))
    if not factor:
        return None
    try:
        # No balance for TGA weighs thousands of mg, so a comma is decimal.
        return factor * parse_number(match[1], NumberStyle("decimal")) or None
    except ValueError:
        return None
