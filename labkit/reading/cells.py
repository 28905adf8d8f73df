"""From a cell to its value. A cell is read whole, and its unit has one source of truth."""

import re
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from labkit import units
from labkit.errors import InputError, quoted
from labkit.numbers import NumberStyle, is_missing, parse_number
from labkit.reading.block import WITH_UNIT, Block, Row
from labkit.reading.columns import Column
from labkit.reading.dimensions import is_unit, spelt
from labkit.reading.schema import Quantity

_TITLES_SEARCHED = 10
_NO_QUANTITY = Quantity("number")


def quantity_of(block: Block, column: Column) -> Quantity:
    return block.schema.quantities.get(column.quantity, _NO_QUANTITY)


def unit_of(block: Block, column: Column, row: Row | None = None) -> str:
    """The unit of a column, or of one of its cells, in its one spelling. Empty if nothing states one.

    It is looked for in the cell, a column of units, the heading with its row of units, the corner and the title.
    Units that contradict each other are refused, and so is one that is foreign to the quantity.
    """
    quantity = quantity_of(block, column)
    general = _unit_of_column(block, column)
    if row is None and (general or quantity.cells_may_differ):
        return general
    row = row or next((first for first in block.sample[:10] if block.schema.is_value(first[column])), Row(0, []))
    beside = row[block.column("unit")] if quantity.unit_around and "unit" in block.schema.quantities else ""
    stated = [text for text in (_unit_in(row[column]), beside) if not is_missing(text)]
    for text in stated:
        if not quantity.unit(text) and not (quantity.any_unit and text == beside):
            fault = "is a percentage, which does not fit" if text == "%" else "has a unit that does not fit"
            shown = row[column] if text != beside else f"{row[column]} {beside}"
            raise block.error(row.index, f"{quoted(shown)} {fault} this column.", column)
    own = [quantity.unit(text) or spelt(text) for text in stated]
    found = list(dict.fromkeys(filter(None, own if quantity.cells_may_differ and own else [*own, general])))
    if len(found) > 1:
        cause = f"{quoted(row[column])} is said to be in {found[0]} and in {found[1]}. Keep the right one."
        raise block.error(row.index, cause, column)
    return found[0] if found else general


def _unit_in(cell: str) -> str:
    match = WITH_UNIT.fullmatch(cell) if len(cell) < 40 else None
    return match[2] if match and is_unit(match[2]) else ""


@lru_cache(maxsize=256)
def _unit_of_column(block: Block, column: Column) -> str:
    quantity = quantity_of(block, column)
    place = f"column {quoted(column.heading)}"
    unit, written = (quantity.unit(column.unit) if column.unit else ""), column.written_unit
    if column.unit and not unit:
        cause = f"{quoted(written or column.unit)} is not a unit of {quantity.name.replace('_', ' ')}."
        raise InputError(block.grid.file, cause, place)
    is_taught = quantity.name in dict(block.layout.units)
    for where, text in _units_around(block) if quantity.unit_around and not is_taught else ():
        around = quantity.unit(text)
        # Under the title '% w/v', a heading's bare % means that.
        if not unit or (written == "%" and "%" in text):
            if not around:
                cause = f"{where} gives the unit {quoted(text)}, which does not fit. Put the right one in the heading."
                raise InputError(block.grid.file, cause, place)
            unit, written = around, text
        elif around and text != "%" and not _is_same_unit(around, unit, quantity):
            cause = f"{where} gives the unit {quoted(text)}, which contradicts {quoted(written or unit)}."
            raise InputError(block.grid.file, f"{cause} Keep the right one.", place)
    return unit


def _is_same_unit(one: str, other: str, quantity: Quantity) -> bool:
    """g/L is mg/mL. % w/v has the factor of % w/w, on another basis."""
    by_volume = {"v" in unit or unit.endswith("l") for unit in (one, other)}
    return quantity.factors.get(one, one) == quantity.factors.get(other, other) and len(by_volume) == 1


def _units_around(block: Block) -> Iterator[tuple[str, str]]:
    corner = next((column for column in block.columns if column.heading), None)
    if corner and corner.written_unit and (not corner.whole or quantity_of(block, corner).text):
        yield "the first heading", corner.written_unit
    for row in reversed(block.titles[-_TITLES_SEARCHED:]):
        if unit := unit_in_title(block.grid.text(row)[:300]):
            yield f"the title at {block.grid.place(row)}", unit


def unit_in_title(title: str) -> str:
    """As in 'All amounts in g/L'. In 'Glyphosate 360 g/L' or 'Density (g/mL): 1.05' it belongs to that number."""
    words = [word for word in re.split(r"[\s,;:()\[\]\"]+", title) if word]
    for first in range(len(words)):
        for stop in range(min(first + 3, len(words)), first, -1):
            text = " ".join(words[first:stop]).rstrip(".")
            if re.search(r"%|‰|\w/\w|^pp[mb]$", text) and is_unit(text):
                neighbours = [*words[max(first - 1, 0) : first], *words[stop : stop + 1]]
                return "" if any(re.fullmatch(r"[\d.]+", word) for word in neighbours) else text
    return ""


def stated_number(block: Block, row: Row, column: Column | None, style: NumberStyle | None = None) -> float | None:
    """A cell's number in the unit that unit_of gives. None if it is empty, or a word for no value."""
    cell = row[column]
    if column is None or is_missing(cell) or block.schema.value_word(cell):
        return None
    if unit := _unit_in(cell):
        unit_of(block, column, row)
    try:
        return parse_number(cell.removesuffix(unit), style or block.style)
    except ValueError as problem:
        raise block.error(row.index, f"{problem}.", column) from None


def number(block: Block, row: Row, column: Column | None) -> float | None:
    """A cell's number in its quantity's base unit: the one whose factor is 1, or °C."""
    value = stated_number(block, row, column)
    if value is None or column is None:
        return None
    quantity, unit = quantity_of(block, column), unit_of(block, column, row)
    to_base_unit = factor(block, column, unit)
    if "temperature" in quantity.dimensions:
        return float(units.celsius(np.array(value), unit))
    return value * to_base_unit


def factor(block: Block, column: Column, unit: str) -> float:
    """From this unit to the base unit of the column's quantity."""
    quantity = quantity_of(block, column)
    if quantity.needs_unit and not unit:
        cause = f"the heading needs a unit, as in '{column.title} ({quantity.example_unit})'."
        raise InputError(block.grid.file, cause, f"column {quoted(column.heading)}")
    return quantity.factors.get(unit, 1)
