"""What soil holds back of each component, and the properties behind that."""

from labkit.chemistry.compound import Sourced
from labkit.ozone.simulation import EmittedComponent, OnSoil, Simulation
from labkit.render.document import Cell, Column, Table
from labkit.reporting.durations import duration


def _followed(result: Simulation) -> list[tuple[EmittedComponent, OnSoil]]:
    largest_first = sorted(result.components, key=lambda part: -part.mass_percent)
    return [(part, part.soil) for part in largest_first if part.soil and part.soil.properties]


def _quality(soil: OnSoil) -> str:
    known = [each.known for each in soil.properties]
    if not any(known):
        return "unknown"
    if not all(known):
        return "partly unknown"
    if all(each.given for each in soil.properties):
        return "given"
    return "estimated" if any(each.estimated for each in soil.properties) else "measured"


def held_back_sentence(result: Simulation) -> str:
    """The components that take most off the OFP."""
    holding = [(part, soil) for part, soil in _followed(result) if soil.held_back_ofp_g_per_g >= 0.005]
    if not holding:
        return "The soil holds back too little to change the OFP."
    holding.sort(key=lambda pair: -pair[1].held_back_ofp_g_per_g)
    shares = [
        f"{100 * (soil.inert_emitted_fraction - part.emitted_fraction):.0f} % of the {part.name}"
        for part, soil in holding[:3]
    ]
    total = sum(soil.held_back_ofp_g_per_g for _, soil in _followed(result))
    if len(holding) > len(shares):
        shares.append("some of the others")
    named = shares[0] if len(shares) == 1 else f"{', '.join(shares[:-1])} and {shares[-1]}"
    return f"The soil holds back {named}. That takes {total:.2f} g O₃/g off the OFP."


def soil_table(result: Simulation) -> Table:
    followed = _followed(result)
    degrades = any(soil.degraded_fraction for _, soil in followed)
    columns = [Column("Component"), Column("Mass, %", ".2f"), Column("Emitted, %", ".1f"), Column("In soil, %", ".1f")]
    if degrades:
        columns.append(Column("Degraded, %", ".1f"))
    columns += [
        Column("Emitted if inert, %", ".1f"),
        Column("OFP held back, g/g", ".3f"),
        Column("Half emitted"),
        Column("Henry and Koc are"),
    ]
    rows = []
    for part, soil in followed:
        row: list[Cell] = [part.name, part.mass_percent, 100 * part.emitted_fraction, 100 * soil.remaining_fraction]
        if degrades:
            row.append(100 * soil.degraded_fraction)
        row += [
            100 * soil.inert_emitted_fraction,
            "not a VOC" if part.left_out else soil.held_back_ofp_g_per_g,
            duration(part.half_emitted_at_h),
            _quality(soil),
        ]
        rows.append(row)
    return Table(f"Emission from soil, {result.scenario.name}", columns, rows)


def _value(found: Sourced | None) -> float | None:
    return found.value if found else None


def _source(label: str, found: Sourced) -> str:
    return f"{label}{', estimated' if found.estimated else ''}: {found.source}"


def properties_table(result: Simulation) -> Table:
    columns = [
        Column("Substance"),
        Column("Henry, Pa·m³/mol", ".3g"),
        Column("Koc, L/kg", ".3g"),
        Column("Half-life, days", ".3g"),
        Column("Sources"),
    ]
    rows = []
    for each in dict.fromkeys(each for _, soil in _followed(result) for each in soil.properties):
        values = {"Henry": each.henry_pa_m3_mol, "Koc": each.koc_l_kg, "Half-life": each.half_life_days}
        sources = "; ".join(_source(label, found) for label, found in values.items() if found)
        rows.append((each.substance, *map(_value, values.values()), sources))
    return Table("Properties in soil, at 25 °C", columns, rows, fine_print=True)
