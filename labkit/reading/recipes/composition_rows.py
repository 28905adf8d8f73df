"""The rows of a composition table, as a profile."""

import re
from collections.abc import Iterator, Sequence

from labkit.chemistry.amounts import PERCENT, Amount, Unit, read_amount, unit_in
from labkit.chemistry.contained import ROW_ABOVE
from labkit.chemistry.profile import NO_VALUES, Component, Role
from labkit.chemistry.typed import Entry, typed_components
from labkit.errors import quoted
from labkit.files.headings import Column, key
from labkit.files.table import Row, Table
from labkit.findings import Finding, listed, warning
from labkit.numbers import is_missing, looks_numeric
from labkit.reading.recipes.composition import CompositionColumns, peak_columns
from labkit.reading.recipes.own_columns import not_negative, own_values

_ADDED = ("solvent", "cosolvent")
_CONSTITUENT = ("constituent", "insolvent", "partofsolvent", "solventconstituent", "solventcomponent")
_UNDISCLOSED = ("undisclosed", "tradesecret", "proprietary")
# What an ingredient is for does not say whether it evaporates.
_FUNCTIONS = (
    "", "voc", "volatile", "water", "inert", "other", "coformulant", "surfactant", "emulsifier", "dispersant",
    "wettingagent", "thickener", "antifoam", "antifreeze", "preservative", "stabilizer", "stabiliser", "carrier",
    "filler", "diluent", "propellant", "synergist", "safener", "adjuvant", "fragrance", "dye", "impurity",
)  # fmt: skip
_ROLES: dict[str, Role] = {
    **dict.fromkeys(("active", "activeingredient", "activesubstance", "ai"), "active"),
    **dict.fromkeys(("nonvolatile", "involatile"), "non-volatile"),
    **dict.fromkeys((*_ADDED, *_CONSTITUENT, *_UNDISCLOSED, *_FUNCTIONS), ""),
}
_SAME_RATIO = 1.01


def is_remark(row: Row, columns: CompositionColumns) -> bool:
    """A footnote, or the headings again."""
    if amount := row[columns.amount]:
        return columns.amount is not None and amount == columns.amount.label
    filled = [cell for cell in row.cells if cell]
    return len(filled) == 1 and re.match(r"[#*†‡]|notes?\b", filled[0], re.IGNORECASE) is not None


def row_components(table: Table, rows: Sequence[Row], columns: CompositionColumns) -> list[Component]:
    unit = columns.unit or _unit_of_bare_numbers(rows, columns)
    return list(typed_components([_entry(table, row, columns, unit) for row in rows]))


def cell_amount(table: Table, row: Row, column: Column | None, unit: Unit | None, text: str = "") -> Amount | None:
    try:
        return read_amount(text or row[column], unit, table.style)
    except ValueError as problem:
        raise table.error(row.index, f"{problem}.", column) from None


def _unit_of_bare_numbers(rows: Sequence[Row], columns: CompositionColumns) -> Unit | None:
    """Under a heading with no unit they are percent, unless another cell has another unit."""
    spelt = {unit_in(f"{row[columns.amount]} {row[columns.unit_column]}") for row in rows}
    return PERCENT if spelt <= {None, PERCENT} else None


def _amount_text(row: Row, columns: CompositionColumns) -> str:
    if not (columns.upper or columns.unit_column):
        return row[columns.amount]
    text, upper = row[columns.amount], row[columns.upper]
    if columns.upper and is_missing(text):
        text = f"<= {upper}" if looks_numeric(upper.rstrip("% ")) else upper
    elif columns.upper and is_missing(upper):
        text = f">= {text}" if looks_numeric(text.rstrip("% ")) else text
    elif columns.upper and upper != text:
        text = f"{text} to {upper}"
    return text if is_missing(text) or not row[columns.unit_column] else f"{text} {row[columns.unit_column]}"


def _entry(table: Table, row: Row, columns: CompositionColumns, unit: Unit | None) -> Entry:
    name, cas = row[columns.name], row[columns.cas]
    if not name and not cas:
        raise table.error(row.index, "has an amount but no name or CAS number. If it is a sum, call it 'Total'.")
    role = key(row[columns.role])
    if role not in _ROLES:
        advice = "Use 'active', 'non-volatile', 'solvent', 'constituent' or 'undisclosed', or leave it empty."
        raise table.error(row.index, f"{quoted(row[columns.role])} is not a role. {advice}", columns.role)
    sd = not_negative(table, row, columns.sd, "%") if columns.sd else None
    return Entry(
        name=name,
        cas=cas,
        amount=cell_amount(table, row, columns.amount, unit, _amount_text(row, columns)),
        sd_percent=None if sd is None else sd * (unit or PERCENT).to_percent,
        role=_ROLES[role],
        own=own_values(table, row, columns.own) if columns.own else NO_VALUES,
        part_of=row[columns.solvent] or (ROW_ABOVE if role in _CONSTITUENT else None),
        undisclosed=role in _UNDISCLOSED,
        added_by_itself=role in _ADDED,
        indented=table.sheet.lines[row.index].lstrip('"').startswith("  "),
    )


def row_doubts(name: str, components: Sequence[Component], columns: CompositionColumns) -> Iterator[Finding]:
    if blank := [part.name for part in components if part.stated is None and part.listed_under is None]:
        yield warning("no-amount", f"{name}: no amount is given for {listed(blank)}; left out of sums.")
    amounts = [part.stated for part in components if part.stated]
    total = sum(amount.middle for amount in amounts if amount.form != "balance")
    if 0 < total <= 1.0001 and columns.unit == PERCENT and all(amount.form != "balance" for amount in amounts):
        yield warning(
            "fractions-as-percent",
            f"{name}: the amounts add up to only {total:.3g} %. If they are fractions, head them 'mass_fraction'.",
        )


def unit_doubts(name: str, table: Table, rows: Sequence[Row], columns: CompositionColumns) -> Iterator[Finding]:
    """A number with no unit in its cell, under a heading with none."""
    heading = columns.amount
    if not heading or columns.unit or columns.unit_column:
        return
    bare = [row for row in rows if "%" not in row[heading] and not unit_in(row[heading])]
    amounts = [cell_amount(table, row, heading, PERCENT) for row in bare]
    if any(amount and amount.form not in ("balance", "withheld") for amount in amounts):
        yield warning("unit-assumed", f"{name}: {quoted(heading.label)} has no unit, and was taken as percent by mass.")


def area_doubts(name: str, table: Table, rows: Sequence[Row], columns: CompositionColumns) -> Iterator[Finding]:
    """Compounds do not respond alike, so true mass percents are not in proportion to the areas."""
    for area in peak_columns(table.columns):
        try:
            pairs = [(table.number(row, columns.amount, "%"), table.number(row, area, "%")) for row in rows]
        except ValueError:
            continue
        ratios = [amount / size for amount, size in pairs if amount and size]
        if len(ratios) >= 3 and max(ratios) <= _SAME_RATIO * min(ratios):
            yield warning(
                "area-percent",
                f"{name}: the amounts are in proportion to {quoted(area.label)}, so they are probably area percent, "
                "which is not mass percent. The result is semi-quantitative at best.",
            )
            return
