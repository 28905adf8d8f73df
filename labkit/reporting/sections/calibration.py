"""Calibration curves and concentrations."""

from functools import partial

from labkit.gcms.calibration.calibrate import Calibration
from labkit.gcms.table import ADDED
from labkit.render.document import Block, Column, Document, Figure, Findings, Heading, Table
from labkit.reporting.figures.gcms import calibration_charts
from labkit.reporting.sections.provenance import inputs_table, settings_table
from labkit.reporting.sections.raw_run import integration_section, needs_a_look

_CURVES_A_FIGURE = 3


def curves_table(result: Calibration) -> Table:
    columns = [
        Column("Compound"),
        Column("Fit"),
        *(Column(term, ".6g") for term in ("Constant", "Slope", "Square")),
        Column("R², weighted", ".5f"),
        Column("Range", "g"),
        Column("Unit"),
        Column("LOD", ".3g"),
        Column("LOQ", ".3g"),
    ]
    rows = [
        (
            curve.compound,
            f"{curve.model}, weight {curve.weight}, {'internal' if curve.internal_standard else 'external'}",
            *(*curve.coefficients, None)[:3],
            curve.r_squared,
            (curve.lowest, curve.highest),
            curve.unit,
            curve.detection_limit,
            curve.quantitation_limit,
        )
        for curve in result.curves
    ]
    return Table("Calibration curves", columns, rows)


def concentrations_table(result: Calibration) -> Table:
    columns = [
        Column("Sample"),
        Column("Type"),
        Column("Compound"),
        Column("Area", ".0f"),
        Column("Concentration", ".5g"),
        Column("SD", ".2g"),
        Column("Unit"),
        Column("Status"),
    ]
    rows = [
        (injection.sample, injection.kind, p.compound, p.area, p.concentration, p.concentration_sd, p.unit, p.status)
        for injection in result.injections
        for p in injection.peaks
        if injection.kind != "standard" and p.status not in ADDED
    ]
    return Table("Concentrations", columns, rows)


def calibration_section(result: Calibration, *, samples_only: bool) -> list[Block]:
    blocks: list[Block] = [Heading("Calibration"), curves_table(result)]
    for start in range(0, len(result.curves), _CURVES_A_FIGURE):
        curves = result.curves[start : start + _CURVES_A_FIGURE]
        blocks.append(
            Figure(
                "Standards on their curve, and how far each reads back from its level.",
                partial(calibration_charts, curves),
                1.9 * len(curves),
            )
        )
    columns = [
        Column("Compound"),
        Column("Standard"),
        Column("Level", "g"),
        Column("Response", ".5g"),
        Column("Accuracy, %", ".1f"),
    ]
    levels = [
        (c.compound, s.sample, s.concentration, s.response, s.accuracy_percent) for c in result.curves for s in c.levels
    ]
    drift = [(s.name, s.lowest_percent, s.highest_percent) for s in result.internal_standards]
    blocks += [
        Table("Standards read back", columns, levels, fine_print=True),
        Table(
            "Internal standards' areas, % of their median in the standards",
            [Column("Name"), Column("Lowest", ".0f"), Column("Highest", ".0f")],
            drift,
        ),
        concentrations_table(result),
    ]
    samples = {injection.data_file for injection in result.injections if injection.kind == "sample"}
    shown = [run for run in result.runs if not samples_only or run.data_file in samples or needs_a_look(run)]
    return blocks + integration_section(shown)


def calibration_report(result: Calibration) -> Document:
    blocks = [
        Findings(result.findings),
        *calibration_section(result, samples_only=False),
        Heading("Settings and sources"),
        settings_table(result.method),
        inputs_table(result.inputs),
    ]
    return Document("GC-MS calibration", "Curves, concentrations and their checks", blocks, result.inputs)
