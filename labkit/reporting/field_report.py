"""The report of a field estimate."""

from functools import partial

from labkit.estimates.field.result import FieldEstimate
from labkit.estimates.field.source import METHODS
from labkit.render.document import (
    Answer,
    Answers,
    Block,
    Column,
    Document,
    Facts,
    Figure,
    Findings,
    Heading,
    Reliance,
    Table,
    no_result,
    shown,
)
from labkit.reporting.figures.field import MOST_RECEPTORS, draw_map, field_charts
from labkit.reporting.sections.provenance import inputs_table, settings_table

_SCREENING = (
    "This is a screening estimate. The methods can differ widely, and labkit has not tested them on a real field."
)


def field_top(result: FieldEstimate) -> list[Block]:
    answers = [
        Answer(
            f"Emitted, {METHODS[name]} method",
            f"{shown(kg, '.3g')} kg",
            f"{100 * kg / (result.applied_kg or 1):.3g} % in {result.hours:g} h; "
            f"peak flux {shown(result.peak_flux_ug_m2_h[name], '.3g')} µg/m²/h",
            number=kg,
        )
        for name, kg in result.emitted_kg.items()
        if kg is not None
    ]
    if not answers:
        return [Answers([no_result("Field estimate")])]
    return [Answers([*answers, *_highest_in_air(result)]), Reliance("", _SCREENING)]


def _highest_in_air(result: FieldEstimate) -> list[Answer]:
    peaks = [
        (peak, receptor.name, METHODS[name])
        for receptor in result.receptors
        for name, peak in receptor.peak_ug_m3.items()
        if peak
    ]
    if not peaks:
        return []
    peak, receptor, method = max(peaks)
    detail = f"at {receptor}, by the {method} method"
    return [Answer("Highest in air at a receptor", f"{shown(peak, '.2g')} µg/m³", detail, number=peak)]


def receptors_table(result: FieldEstimate) -> Table:
    columns = [Column(f"{label}, {kind}", ".2g") for label in METHODS.values() for kind in ("mean", "peak")]
    rows = [
        (each.name, *(values[name] for name in METHODS for values in (each.mean_ug_m3, each.peak_ug_m3)))
        for each in result.receptors
    ]
    return Table("Air concentration, µg/m³", [Column("Receptor"), *columns], rows)


def field_series_table(result: FieldEstimate) -> Table:
    labels = ["Duration, h", "Temperature, °C", "Vapor pressure, Pa"]
    labels += [f"Flux, {method}, µg/m²/h" for method in METHODS.values()]
    labels += [f"{each.name}, {method}, µg/m³" for each in result.receptors for method in METHODS.values()]
    rows = [
        (
            step.time,
            step.duration_h,
            step.temperature_c,
            step.vapor_pressure_pa,
            *(value for each in (step.flux_ug_m2_h, *step.concentration_ug_m3.values()) for value in each.values()),
        )
        for step in result.series
    ]
    return Table("Time series", [Column("From"), *(Column(label, ".4g") for label in labels)], rows)


def _map_tables(result: FieldEstimate) -> list[Table]:
    assert result.map
    grid = result.map()
    labels = ["East, m", "North, m", *(f"{METHODS[name]}, µg/m³" for name in grid.mean_ug_m3)]
    rows = [
        (x, y, *(float(values[row, column]) for values in grid.mean_ug_m3.values()))
        for row, y in enumerate(grid.y_m.tolist())
        for column, x in enumerate(grid.x_m.tolist())
    ]
    return [Table("Map", [Column(label, ".4g") for label in labels], rows)]


def field_report(result: FieldEstimate) -> Document:
    blocks: list[Block] = [*field_top(result), Findings(result.findings), receptors_table(result)]
    if result.series:
        caption = (
            "The flux from the area sprayed so far, and the air concentration at the most exposed receptors. "
            "Hours of calm are gray."
        )
        height = 0.5 + 1.45 * (1 + min(len(result.receptors), MOST_RECEPTORS))
        blocks.append(Figure(caption, partial(field_charts, result), height, lambda: [field_series_table(result)]))
    if result.map:
        caption = (
            f"Mean air concentration at {result.method.settings.receptor_height_m:g} m with the AP-42 flux. "
            "Outlines are sprayed patches and triangles are receptors."
        )
        blocks.append(Figure(caption, lambda: partial(draw_map, result), 4.6, partial(_map_tables, result)))
    active = result.scenario.active
    facts = [
        ("Active ingredient", f"{result.active}, {shown(result.applied_kg, '.4g')} kg applied"),
        ("Vapor pressure", ", ".join(filter(None, (active.vapor_pressure, result.vapor_pressure_source)))),
        ("Vapor pressure measured at, °C", shown(active.at_temperature_c)),
        ("Its temperature coefficient, per °C", shown(active.coefficient_per_c)),
        ("Molar mass, g/mol", shown(active.molar_mass)),
        ("Half-life, days", shown(active.half_life_days)),
    ]
    blocks += [Heading("Settings and sources", folded=True), Facts("Scenario", facts), settings_table(result.method)]
    subtitle = "Screening estimate of volatilization and air concentration"
    return Document(result.name, subtitle, [*blocks, inputs_table(result.inputs)], result.inputs, result.synthetic)
