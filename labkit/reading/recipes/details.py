"""What a composition table says of the product as a whole: its rate, density, EP and active ingredient."""

import re
from functools import lru_cache

from labkit.files.headings import Column, column, find
from labkit.files.table import Table
from labkit.numbers import looks_numeric

_RELATIVE = ("specificgravity", "relativedensity", "sg")
_DETAILS = {
    "application_rate": ("rate", "applicationrate", "labelrate"),
    "density": ("density", "productdensity", *_RELATIVE),
    "ep_percent": ("ep", "emissionpotential"),
    "active_percent": ("active", "activeingredient", "ai"),
}
_DENSITY_LINE = re.compile(
    r"(?<!bulk )(?<!vapor )(?<!vapour )\b(?:density|specific gravity)[\s:=,;\"]+"
    r"(\d+(?:[.,]\d+)?)[\s,;\"]*(g/(?:ml|cm3|cm³|l)|kg/(?:l|m3|m³)|lb/gal)?",
    re.IGNORECASE,
)


@lru_cache(maxsize=20_000)
def detail_key(label: str) -> str | None:
    """The key of a product file that this heading, or this row's name, stands for."""
    heading = column(0, label)
    return next((key for key, names in _DETAILS.items() if find([heading], *names)), None)


def with_unit(key: str, text: str, heading: Column) -> str:
    if not looks_numeric(text):
        return text
    if key == "density":
        return _density(text, heading.unit)
    return f"{text} {heading.unit}".strip()


def details_above(table: Table) -> dict[str, str]:
    """A title such as 'Density: 1.029 g/mL'."""
    for line in table.sheet.lines[max(table.top - 10, 0) : table.top]:
        if match := _DENSITY_LINE.search(line[:300]):
            return {"density": _density(match[1], match[2] or "")}
    return {}


def _density(number: str, unit: str) -> str:
    """A number near 1 can only be in g/mL, and its comma only a decimal mark."""
    near_one = re.fullmatch(r"[012](?:[.,]\d+)?", number)
    if near_one and unit.lower() in ("", "g/ml", "g/cm3", "g/cm³", "kg/l"):
        return f"{number.replace(',', '.')} g/mL"
    return f"{number} {unit}".strip()
