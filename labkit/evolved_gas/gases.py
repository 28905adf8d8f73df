"""The traces that every run has, and how people spell their names."""

import re
import tomllib
import unicodedata
from functools import cache
from importlib.resources import files

TOTAL, WATER, CARBON_DIOXIDE, CARBON_MONOXIDE, C_H = "total", "water", "carbon dioxide", "carbon monoxide", "C-H"


@cache
def _spellings() -> dict[str, str]:
    names = tomllib.loads((files("labkit.evolved_gas") / "data/gas_names.toml").read_text("utf-8"))
    return {gas: "|".join(words(name).replace(" ", " ?") for name in own) for gas, own in names.items()}


def words(label: str) -> str:
    """A label in lower case, with single spaces for its punctuation: CO₂_(abs) is 'co2 abs'."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", label[:200]).lower()))


def gas_named(label: str) -> str | None:
    """The standard trace whose name is the whole label."""
    return next((gas for gas, spelling in _spellings().items() if re.fullmatch(spelling, words(label))), None)


def gas_in(label: str) -> str | None:
    """The one standard trace that a heading or file name mentions."""
    found = [gas for gas, spelling in _spellings().items() if re.search(rf"\b({spelling})\b", words(label))]
    return found[0] if len(found) == 1 else None
