"""Columns in which users give their own MIR, vapor pressure and other properties."""

from collections.abc import Sequence

from labkit import units
from labkit.chemistry.profile import NO_VALUES, OwnValues
from labkit.files.headings import Column, find, key
from labkit.files.table import Row, Table

_HEADINGS = {
    "mir": ("mir",),
    "vapor_pressure_pa": ("vaporpressure", "vapourpressure", "vp"),
    "molar_mass": ("molarmass", "molecularweight", "mw"),
    "henry_pa_m3_mol": ("henrypam3mol", "henry", "henrysconstant", "henryconstant"),
    "koc_l_kg": ("koclkg", "koc"),
    "half_life_days": ("halflifedays", "halflife", "dt50"),
}
_OWN_UNITS = {
    "henry_pa_m3_mol": ("pam3/mol", "pa·m3/mol", "pa*m3/mol"),
    "koc_l_kg": ("l/kg", "ml/g"),
    "half_life_days": ("days", "d"),
}


def own_columns(columns: Sequence[Column]) -> dict[str, Column]:
    return {name: found for name, headings in _HEADINGS.items() if (found := find(columns, *headings))}


def own_values(table: Table, row: Row, columns: dict[str, Column]) -> OwnValues:
    if not any(row[column] for column in columns.values()):
        return NO_VALUES
    for name, allowed in _OWN_UNITS.items():
        if name in columns and key(columns[name].label) != key(name) and columns[name].unit not in ("", *allowed):
            raise table.error(
                row.index, f"is in a unit that is not read. Convert it, and call it '{name}'.", columns[name]
            )
    return OwnValues(
        mir=table.number(row, columns.get("mir")),
        vapor_pressure_pa=_pressure_pa(table, row, columns.get("vapor_pressure_pa")),
        molar_mass=not_negative(table, row, columns.get("molar_mass")) or None,
        henry_pa_m3_mol=not_negative(table, row, columns.get("henry_pa_m3_mol")) or None,
        koc_l_kg=not_negative(table, row, columns.get("koc_l_kg")) or None,
        half_life_days=not_negative(table, row, columns.get("half_life_days")) or None,
    )


def not_negative(table: Table, row: Row, column: Column | None, unit: str = "") -> float | None:
    value = table.number(row, column, unit)
    if value is not None and not 0 <= value < 1e12:
        raise table.error(row.index, f"{value:g} is {'negative' if value < 0 else 'far too large'}.", column)
    return value


def _pressure_pa(table: Table, row: Row, column: Column | None) -> float | None:
    value = not_negative(table, row, column)
    if value is None or column is None:
        return None
    if column.unit not in units.PASCALS:
        raise table.error(row.index, "the heading needs a unit, as in 'vapor_pressure_pa' or '(mmHg)'.", column)
    return value * units.PASCALS[column.unit]
