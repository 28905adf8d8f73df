"""What a composition table says of the product as a whole: its rate, density, EP and active ingredient."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isclose
from typing import NamedTuple

from labkit import units
from labkit.chemistry.lookup import identify
from labkit.errors import quoted
from labkit.numbers import is_missing, looks_numeric
from labkit.reading.block import Block, Row
from labkit.reading.cells import unit_of
from labkit.reading.columns import Column, read_column
from labkit.reading.recipes.composition import RECIPES, Amounts
from labkit.spelling import key

_KEYS = ("application_rate", "density", "ep_percent", "active_percent")  # of a product file, and of the schema
_TITLES_SEARCHED = 10
_SAME_DENSITY = 0.005  # relative; about what rounding to three figures allows
_DENSITY_IN_TITLE = re.compile(
    r"(?P<whose>[^\t,;:(\"]*?)\b(?:density|specific gravity)\s*(?:[(\[](?P<before>[^)\]]*/[^)\]]*)[)\]])?[\s:=,;\"]+"
    r"(?P<number>\d+(?:[.,]\d+)?)[\s,;\"]*(?P<after>[a-z]+ ?/ ?[a-z]+[3³]?)?",
    re.IGNORECASE,
)


class Detail(NamedTuple):
    key: str
    text: str  # with its unit, as a product file would have it
    row: int


def detail_columns(table: Block, *, with_active: bool) -> list[Column]:
    """Where components run down, a column 'active' says which are active, unless it is in percent."""
    with_active = with_active or any(column.unit for column in table.columns_of("active_percent"))
    return list(filter(None, map(table.column, _KEYS if with_active else _KEYS[:-1])))


def in_columns(table: Block, rows: Sequence[Row], columns: Sequence[Column]) -> Iterator[Detail]:
    for column in columns:
        yield from (_detail(table, row, column, row[column]) for row in rows if not is_missing(row[column]))


def row_heading(table: Block, row: Row, name: Column | None) -> Column | None:
    """A row's name as a heading, if it is 'density' or 'EP (%)', say. A row called 'active' is a component."""
    heading = read_column(0, row[name], RECIPES)
    if heading.quantity not in _KEYS[:-1]:
        return None
    if heading.rest and heading.name in (key(heading.title), key(row[name].partition("(")[0])):
        raise table.error(row.index, table.not_understood(heading).cause, name)
    return heading if heading.whole else None


def in_row(table: Block, row: Row, heading: Column, amounts: Amounts) -> Iterator[Detail]:
    if not is_missing(text := replace(amounts, upper=None).text(row)):
        yield _detail(table, row, replace(heading, index=amounts.column.index), text)


def _detail(table: Block, row: Row, heading: Column, text: str) -> Detail:
    unit_of(table, heading, row)  # refuses a cell whose unit contradicts the heading's
    if looks_numeric(text):
        text = _with_unit(heading.quantity, text, "%" if heading.unit == "%" else heading.written_unit)
    return Detail(heading.quantity, text, row.index)


def in_titles(table: Block) -> Iterator[Detail]:
    """Such as 'Density: 1.029 g/mL'. 'Bulk density' and 'Xylene density' are not the product's."""
    for row in table.titles[-_TITLES_SEARCHED:]:
        for match in _DENSITY_IN_TITLE.finditer(table.grid.text(row)[:300]):
            whose = match["whose"].strip()
            if not re.search(r"(?i)\b(bulk|vapou?r|tap|solvent)$", whose) and not (whose and identify(whose).name):
                unit = match["after"] or match["before"] or ""
                yield Detail("density", _with_unit("density", match["number"], unit), row)


def _with_unit(detail: str, number: str, unit: str) -> str:
    """A density near 1 can only be in g/mL, and its comma only a decimal mark."""
    near_one = detail == "density" and re.fullmatch(r"[012](?:[.,]\d+)?", number)
    if near_one and (not unit or isclose(units.GRAMS_PER_ML.get(units.canonical(unit), 0), 1)):
        return f"{number.replace(',', '.')} g/mL"
    return f"{number} {unit}".strip()


def agreed(table: Block, name: str, details: Sequence[Detail]) -> dict[str, Detail]:
    """One of each. A product that is given two densities, or two rates, is refused."""
    found: dict[str, Detail] = {}
    for detail in details:
        first = found.setdefault(detail.key, detail)
        is_density = detail.key == "density"
        if first.text == detail.text:
            continue
        if not is_density or not isclose(density_of(table, first), density_of(table, detail), rel_tol=_SAME_DENSITY):
            advice = " If these are the ingredients' densities, head them 'component density'." if is_density else ""
            cause = f"{quoted(name)} has both {first.text} and {detail.text}. Keep only the product's.{advice}"
            raise table.error(detail.row, cause)
    return found


def density_of(table: Block, detail: Detail) -> float:
    """In g/mL."""
    try:
        return units.quantity(detail.text, units.GRAMS_PER_ML, "1.05 g/mL")
    except ValueError as problem:
        raise table.error(detail.row, f"the density {problem}.") from None
