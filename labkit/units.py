"""Units as people type them, converted once at the edge."""

import datetime
import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import TYPE_CHECKING

from labkit.errors import quoted
from labkit.numbers import parse_number

if TYPE_CHECKING:
    from labkit.results import FloatArray

POUND_KG = 0.45359237
ACRE_M2 = 4046.8564224
GALLON_L = 3.785411784
MMHG_PA = 133.322387415
KELVIN = 273.15
TON_LB = 2000
GAS_CONSTANT = 8.314462618  # J/mol/K
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
EXCEL_DAY_ZERO = datetime.datetime(1899, 12, 30)

Units = dict[str, float]

MINUTES: Units = {"min": 1, "s": 1 / 60, "h": 60, "ms": 1 / 60_000}
MILLIGRAMS: Units = {
    "mg": 1, "g": 1e3, "kg": 1e6, "ug": 1e-3, "ng": 1e-6, "lb": POUND_KG * 1e6, "oz": POUND_KG * 1e6 / 16,
}  # fmt: skip
MILLILITRES: Units = {
    "ml": 1, "l": 1e3, "ul": 1e-3, "cm3": 1, "m3": 1e6,
    "gal": GALLON_L * 1e3, "qt": GALLON_L * 250, "pt": GALLON_L * 125, "floz": GALLON_L * 1e3 / 128,
}  # fmt: skip
SQUARE_METRES: Units = {"m2": 1, "ha": 1e4, "acre": ACRE_M2, "cm2": 1e-4}
PASCALS: Units = {
    "pa": 1, "hpa": 100, "kpa": 1e3, "mpa": 1e-3, "MPa": 1e6, "upa": 1e-6, "mbar": 100, "bar": 1e5, "atm": 101_325,
    "mmhg": MMHG_PA, "torr": 101_325 / 760, "psi": 6894.757293168,
}  # fmt: skip


def _per(above: Units, below: Units, factor: float) -> Units:
    return {f"{a}/{b}": factor * x / y for a, x in above.items() for b, y in below.items()}


MICROGRAMS_PER_ML = _per(MILLIGRAMS, MILLILITRES, 1e3)
GRAMS_PER_ML = _per(MILLIGRAMS, MILLILITRES, 1e-3)
GRAMS_PER_M2 = _per(MILLIGRAMS, SQUARE_METRES, 1e-3)
ML_PER_M2 = _per(MILLILITRES, SQUARE_METRES, 1)

# MPa is a billion mPa, and a Mg/ha is a tonne. Text in capitals does not show which pascal it means, so MPA is no unit.
_MEGA = re.compile(r"(MPa|Mpa|MPA)$|Mg/(?i:ha|ac|m3)")
_QUANTITY = re.compile(r"([-+]?[\d.,][\d.,\s]*(?:[eE][-+]?\d+)?)(.*)", re.DOTALL)


def celsius(values: "FloatArray", unit: str) -> "FloatArray":
    return (values - 32) / 1.8 if unit == "f" else values - KELVIN if unit == "k" else values


@cache
def _spellings() -> dict[str, str]:
    listed = tomllib.loads((files("labkit") / "unit_spellings.toml").read_text("utf-8"))
    return {spelling: unit for unit, spellings in listed.items() for spelling in spellings}


@lru_cache(maxsize=8192)
def canonical(unit: str) -> str:
    """One spelling for each unit: ASCII, no brackets or degree sign, and lower case unless that makes mega milli."""
    text = unicodedata.normalize("NFKC", unit[:40]).replace(" per ", "/")
    spellings = _spellings()
    if text in spellings:
        return spellings[text]
    text = re.sub(r"[\s()\[\]^._]", "", text).replace("μ", "u").replace("Âu", "u")
    if _MEGA.match(text):
        above, per, below = text.partition("/")
        return above + per + canonical(below)
    # Degree and micro signs arrive as any of a dozen wrong characters.
    text = re.sub(r"^[^A-Za-z0-9%/]{1,3}g\b", "ug", text)
    text = re.sub(r"^[^A-Za-z0-9%/]{1,3}([CFKcfk])\b", r"\1", text).lower()
    if text in spellings:
        return spellings[text]
    return "/".join(spellings.get(part, part) for part in text.split("/"))


def split_quantity(text: str) -> tuple[float, str]:
    """'10 kg/ha' as its number and canonical unit. Raises ValueError."""
    match = _QUANTITY.fullmatch(text.strip())
    if not match:
        raise ValueError(f"{quoted(text)} does not start with a number")
    return parse_number(match[1]), canonical(match[2])


def quantity(text: str, units: Units, example: str = "") -> float:
    """A positive amount with its unit, in the base unit of `units`. Raises ValueError."""
    value, unit = split_quantity(text)
    if unit not in units:
        if unit.lower() == "mpa" and "pa" in units:
            raise ValueError(f"{quoted(text)} could be in millipascals or megapascals. Write mPa or MPa")
        problem = "a unit that does not fit here" if unit else "no unit"
        raise ValueError(f"{quoted(text)} has {problem}. Write it like '{example}'")
    if value <= 0:
        raise ValueError(f"{quoted(text)} must be more than zero")
    return value * units[unit]
