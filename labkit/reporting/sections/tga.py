"""TGA runs and the emission potential."""

from functools import partial
from pathlib import PurePath

import numpy as np

from labkit.ep_limit import LimitCheck
from labkit.estimates.default_ep import MEASURED, DefaultEp
from labkit.findings import count, listed, plural
from labkit.render.document import (
    Answer,
    Block,
    Cell,
    Column,
    Figure,
    Heading,
    Paragraph,
    Table,
    Tone,
    no_result,
)
from labkit.reporting.figures.tga import LOWEST_CHANGE_SHOWN, hold_charts, runs_charts
from labkit.tga.ep import EpResult
from labkit.tga.evaluate import RunResult

_READINGS = {
    "initial": "change as percent of the initial mass",
    "current": "change as percent of the current mass",
    "recorded": "loss from the recorded starting mass",
    "first-row": "loss from the first row",
    "window": "limit across the whole window",
    "minute": "limit in every minute of the window",
}


def conformity_answer(result: EpResult) -> Answer:
    name = result.method.name
    named = "; ".join(result.deviations)
    if result.conformity == "not-met":
        return Answer("Method", f"Does not meet {name}", named or "see the findings", "bad")
    if result.conformity == "deviations":
        return Answer("Method", f"{plural(len(result.deviations), 'deviation')} from {name}", named, "caution")
    remarks = []
    if result.method.changed:
        remarks.append(f"with {listed(list(result.method.changed))} changed")
    if warnings := count(result.findings, "warning"):
        remarks.append(f"with {plural(warnings, 'TGA warning')}")
    if remarks:
        return Answer("Method", f"Meets {name}", "; ".join(remarks), "caution")
    return Answer("Method", f"Meets {name}", "every requirement, and no TGA warnings", "good")


def ep_answers(result: EpResult) -> list[Answer]:
    if result.ep_percent is None:
        return [conformity_answer(result), no_result("Emission potential")]
    spread = "" if result.sd_percent is None else f" ± {result.sd_percent:.2f}"
    basis = "one run, so no SD" if result.sd_percent is None else f"mean ± SD of {result.replicates} runs"
    if sure := result.uncertainty:
        basis += f"; 95 % interval {sure.low_percent:.2f} to {sure.high_percent:.2f}"
    if deducted := deductions_text(result):
        basis += f"; {deducted}"
    return [
        conformity_answer(result),
        Answer("Emission potential", f"{result.ep_percent:.2f}{spread} %", basis, number=result.ep_percent),
        *limit_answers(result.limit, measured=True),
    ]


def deductions_text(result: EpResult) -> str:
    """What the EP rests on besides the runs."""
    amounts = (("water", result.water_percent), ("exempt compounds", result.exempt_percent))
    declared = [f"{percent:.4g} % {name}" for name, percent in amounts if percent]
    return f"less {' and '.join(declared)}, as declared" if declared else ""


def water_text(limit: LimitCheck) -> str:
    """The water contents at which the answer would be another."""
    under, over = limit.under_above_water_percent, limit.over_below_water_percent
    if under is None and over is None:
        return "whatever the water content"
    parts = []
    if limit.water_at_limit_percent is not None:
        parts.append(f"the EP equals the limit at {limit.water_at_limit_percent:.1f} % water")
    if under is not None:
        parts.append(f"under needs more than {under:.1f} % water")
    if over is not None:
        parts.append(f"over with less than {over:.1f} %")
    return ", ".join(parts)


def limit_answers(limit: LimitCheck | None, *, measured: bool = False) -> list[Answer]:
    tones: dict[str, Tone] = {"under": "good", "over": "bad"}
    if not limit:
        return []
    label = f"Your limit of {limit.limit_percent:g} %"
    detail = f"by {limit.basis}; {water_text(limit)}" if measured else f"by {limit.basis}"
    return [Answer(label, limit.verdict.capitalize(), detail, tones.get(limit.verdict, "caution"))]


def default_ep_answers(result: DefaultEp) -> list[Answer]:
    if result.ep_percent is None:
        return [Answer("Emission potential", "No default", result.explanation, "caution")]
    detail = f"rule {result.rule}: {result.explanation}"
    label = "Emission potential" if result.rule == MEASURED else "Emission potential, DPR default"
    return [Answer(label, f"{result.ep_percent:.2f} %", detail, number=result.ep_percent), *limit_answers(result.limit)]


def runs_table(result: EpResult, title: str = "TGA runs") -> Table:
    columns = [
        Column("File"),
        Column("Initial mass, mg", ".3f"),
        Column("Hold from, min", ".1f"),
        Column("Stable at, min", ".1f"),
        Column("Endpoint, min", ".1f"),
        Column("Mass loss, %", ".2f"),
    ]
    rows: list[tuple[Cell, ...]] = [
        (run.file, run.initial_mass_mg, run.hold_start_min, run.stable_at_min, run.endpoint_min, run.mass_loss_percent)
        for run in result.runs
    ]
    rows += [(f"{each.file} (set aside)", None, None, None, None, each.mass_loss_percent) for each in result.set_aside]
    return Table(title, columns, rows)


def ep_arithmetic(result: EpResult) -> list[Block]:
    if result.ep_percent is None:
        return []
    water = "0 % water (not stated)" if result.water_percent is None else f"{result.water_percent:.2f} % water"
    text = (
        f"EP = {result.mean_mass_loss_percent:.2f} % mean mass loss − {water} − "
        f"{result.exempt_percent:.2f} % exempt compounds = {result.ep_percent:.2f} % of the product."
    )
    return [Paragraph(text)]


def certainty_blocks(result: EpResult) -> list[Block]:
    blocks: list[Block] = []
    if sure := result.uncertainty:
        columns = [Column("Source"), Column("Standard uncertainty, points", ".3f"), Column("Degrees of freedom", "g")]
        rows: list[tuple[Cell, ...]] = [
            (line.source, line.standard_uncertainty_percent, line.degrees_of_freedom) for line in sure.budget
        ]
        text = (
            f"The 95 % interval is ± {sure.half_width_percent:.2f} points (coverage factor {sure.coverage_factor:.2f})."
        )
        if any(line.standard_uncertainty_percent is None for line in sure.budget):
            text += " It leaves out the water measurement, which has no replicates or stated SD."
        blocks += [Table("Uncertainty budget", columns, rows), Paragraph(text)]
    if any(reading.ep_percent is not None for reading in result.readings):
        columns = [Column("If the rule were"), Column("Setting"), Column("EP, %", ".2f"), Column("Change", "+z.2f")]
        rows = [
            (
                _READINGS[r.value],
                f"{r.setting} = {r.value}",
                "no valid EP" if r.ep_percent is None else r.ep_percent,
                r.change_percent,
            )
            for r in result.readings
        ]
        blocks.append(Table("Other readings of the assumed rules", columns, rows))
    return blocks + tail_blocks(result)


def tail_blocks(result: EpResult) -> list[Block]:
    columns = [
        Column("File"),
        Column("Still to evaporate, %", ".2f"),
        Column("Would settle at, min", ".0f"),
        Column("Time constant, min", ".1f"),
        Column("Remark"),
    ]
    rows = [(t.file, t.remaining_percent, t.settles_at_min, t.time_constant_min, t.remark) for t in result.tails]
    return [Table("Estimates from the tail of the hold (not the EP)", columns, rows)] if rows else []


def runs_figure(result: EpResult) -> Figure:
    settings = result.method.settings
    caption = f"The grey band is the tolerance around the set point, {settings.hold_temperature_c:g} °C."
    if any(run.stable_at_min for run in result.runs):
        caption += f" Green marks each run's first stable {settings.stability_window_min:g} min."
    if any(run.mass_loss_percent is not None for run in result.runs):
        caption += " A dot marks where the mass was read."
    return Figure(
        caption,
        partial(runs_charts, result.runs, settings),
        3.9,
        lambda: list(map(_curve_table, result.runs)),
        to_examine=partial(runs_charts, result.runs, settings),
    )


def hold_figures(result: EpResult) -> list[Figure]:
    """Nothing for a method with no stability test, or runs with no hold."""
    settings = result.method.settings
    if settings.fixed_hold_min or not any(run.held_mass_percent for run in result.runs):
        return []
    caption = (
        f"The stability test. A run is stable (square) when its change over the last {settings.stability_window_min:g} "
        f"min first falls below the limit, and its mass is read {settings.final_hold_min:g} min later (dot), "
        f"or when the hold ends. The scale stops at {LOWEST_CHANGE_SHOWN * settings.stability_percent:g} %."
    )
    charts = partial(hold_charts, result.runs, settings)
    return [Figure(caption, charts, 3.5, to_examine=charts)]


def _curve_table(result: RunResult) -> Table:
    run = result.run
    columns = [Column("Time, min", ".4f"), Column("Temperature, °C", ".2f"), Column("Mass, % of initial", ".4f")]
    values = [run.time_min, run.temperature_c, 100 * run.mass / result.initial_mass]
    if run.in_mg:
        columns, values = [*columns, Column("Mass, mg", ".5f")], [*values, run.mass]
    return Table(f"Curve {PurePath(run.file).name}", columns, np.column_stack(values).tolist())


def ep_section(result: EpResult) -> list[Block]:
    blocks: list[Block] = [Heading("Emission potential by TGA"), runs_figure(result), *hold_figures(result)]
    blocks += [runs_table(result), *ep_arithmetic(result), *certainty_blocks(result)]
    if first := result.superseded:
        why = " ".join(f.statement for f in first.findings if f.severity == "error")
        blocks += [
            Heading(f"First attempt, by {first.method.name}"),
            runs_figure(first),
            *hold_figures(first),
            Paragraph(why),
            *tail_blocks(first),
        ]
    return blocks
