"""Calibration curves and concentrations."""

from functools import partial

from labkit.findings import listed, plural
from labkit.gcms.calibration.acceptance import curve_findings
from labkit.gcms.calibration.calibrate import Calibration
from labkit.gcms.table import ADDED, QUANTIFIED
from labkit.render.document import (
    Answer,
    Answers,
    Block,
    Column,
    Document,
    Figure,
    Findings,
    Heading,
    Table,
    Tone,
    no_result,
)
from labkit.reporting.figures.gcms import calibration_charts
from labkit.reporting.sections.provenance import inputs_table, settings_table
from labkit.reporting.sections.raw_run import integration_section, needs_a_look

_CURVES_A_FIGURE = 3
_OUTSIDE = ("below-calibration", "above-calibration")


def calibration_answers(result: Calibration) -> Answers:
    if not result.curves:
        return Answers([no_result("Calibration")])
    return Answers([_curves_answer(result), _samples_answer(result)])


def _curves_answer(result: Calibration) -> Answer:
    failing = [curve.compound for curve in result.curves if any(curve_findings(curve, result.method.settings))]
    passing = len(result.curves) - len(failing)
    peaks = [peak for injection in result.injections for peak in injection.peaks]
    named = {peak.compound for peak in peaks if peak.compound and peak.status not in ADDED}
    problems = [f"not passing: {listed(failing, 3)}"] if failing else []
    if without := named - {curve.compound for curve in result.curves}:
        problems.append(f"no curve for {plural(len(without), 'more compound')}")
    detail = "; ".join(problems) or "within the method's acceptance limits"
    tone: Tone = "caution" if problems else "good"
    return Answer("Calibration curves", f"{passing} of {len(result.curves)} pass", detail, tone, passing)


def _samples_answer(result: Calibration) -> Answer:
    samples = [injection for injection in result.injections if injection.kind == "sample"]
    if not samples:
        return Answer("Samples", "None", "the files hold only standards, blanks or quality controls")
    found = [[peak for peak in sample.peaks if peak.area and peak.status not in ADDED] for sample in samples]
    quantified = sum(any(peak.status in QUANTIFIED and peak.concentration for peak in peaks) for peaks in found)
    statuses = [peak.status for peaks in found for peak in peaks]
    outside = sum(status in _OUTSIDE for status in statuses)
    unquantified = sum(status not in (*QUANTIFIED, *_OUTSIDE) for status in statuses)
    details = [plural(len(statuses), "peak")]
    if outside:
        details.append(f"{outside:,} outside the calibrated range")
    if unquantified:
        details.append(f"{unquantified:,} not quantified")
    tone: Tone = "caution" if outside or unquantified or quantified < len(samples) else ""
    return Answer("Samples", f"{quantified} of {len(samples)} quantified", ", ".join(details), tone, quantified)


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


def _curve_figures(result: Calibration) -> list[Block]:
    blocks: list[Block] = []
    for start in range(0, len(result.curves), _CURVES_A_FIGURE):
        curves = result.curves[start : start + _CURVES_A_FIGURE]
        blocks.append(
            Figure(
                "Each calibration curve with its standards, and how far each reads from its stated concentration.",
                partial(calibration_charts, curves),
                1.9 * len(curves),
            )
        )
    return blocks


def _standards_tables(result: Calibration) -> list[Block]:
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
    return [
        Table("Standards read back", columns, levels, fine_print=True),
        Table(
            "Internal standards' areas, % of their median in the standards",
            [Column("Name"), Column("Lowest", ".0f"), Column("Highest", ".0f")],
            drift,
        ),
    ]


def calibration_section(result: Calibration) -> list[Block]:
    """For a product's report, which shows the standards' chromatograms only if they need a look."""
    blocks = [Heading("Calibration"), curves_table(result), *_curve_figures(result), *_standards_tables(result)]
    samples = {injection.data_file for injection in result.injections if injection.kind == "sample"}
    shown = [run for run in result.runs if run.data_file in samples or needs_a_look(run)]
    return [*blocks, concentrations_table(result), *integration_section(shown)]


def calibration_report(result: Calibration) -> Document:
    figures = _curve_figures(result)
    curves = [Heading("The curves and their standards"), curves_table(result), *figures[1:], *_standards_tables(result)]
    blocks: list[Block] = [
        calibration_answers(result),
        Findings(result.findings),
        *figures[:1],
        concentrations_table(result),
        *(curves if result.curves else []),
        *integration_section(result.runs),
        Heading("Settings and sources", folded=True),
        settings_table(result.method),
        inputs_table(result.inputs),
    ]
    return Document("GC-MS calibration", "Curves, concentrations and their checks", blocks, result.inputs)
