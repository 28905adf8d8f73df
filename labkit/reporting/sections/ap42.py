"""The AP-42 estimate."""

from collections.abc import Sequence

from labkit.estimates.ap42 import Ap42
from labkit.render.bars import Bar, bar_chart
from labkit.render.document import (
    Answer,
    Answers,
    Block,
    Column,
    Document,
    Findings,
    Heading,
    Paragraph,
    Reliance,
    Table,
    no_result,
    shown,
)
from labkit.reporting.sections.provenance import settings_table

_RATING = "AP-42 gives its factors its lowest rating, E."


def _kg(label: str, value: float | None, detail: str = "") -> Answer:
    return Answer(label, f"{shown(value, ',.4g')} kg", detail, number=value)


def ap42_top(result: Ap42) -> list[Block]:
    if result.total_kg is None:
        return [Answers([no_result("Emissions by AP-42")])]
    applied = f"{result.total_percent:.1f} % of {shown(result.amount_kg, ',.6g')} kg, {result.application} application"
    answers = [
        _kg("Emitted in 30 days", result.total_kg, applied),
        _kg("From active ingredients", result.active_kg),
        _kg("From VOC in the inert portion", result.inert_kg),
    ]
    return [Answers(answers), Reliance("", f"This is a screening estimate, not a measurement. {_RATING}")]


def ap42_table(result: Ap42) -> Table:
    columns = [
        Column("Ingredient"),
        Column("Content, %", ".4g"),
        Column("Vapor pressure, mmHg", ".2g"),
        Column("Factor, kg/Mg", ".3g"),
        Column("Emitted, kg", ".4g"),
        Column("Sources"),
    ]
    rows = [
        (
            part.name,
            part.mass_percent,
            part.vapor_pressure_mmhg,
            part.factor_kg_per_mg,
            part.emitted_kg,
            "; ".join(filter(None, (part.vapor_pressure_source, part.factor_source))),
        )
        for part in result.actives
    ]
    factor = 10 * (result.inert_voc_percent or 0)
    inert = ("Inert portion", result.inert_percent, None, factor, result.inert_kg, result.inert_voc_source)
    return Table("Emissions by ingredient", columns, [*rows, inert] if rows else [])


def ap42_report(result: Ap42) -> Document:
    blocks: list[Block] = [*ap42_top(result), Findings(result.findings), ap42_table(result)]
    blocks += [Heading("Settings and sources", folded=True), Paragraph(f"{result.source}. {_RATING}")]
    blocks += [settings_table(result.soil)] if result.soil else []
    return Document("Emissions by AP-42", "EPA's estimate for one application", blocks, ())


def ap42_beside_ep(estimates: Sequence[Ap42], ep_percent: float | None) -> list[Block]:
    bars = [Bar(f"AP-42, {each.application} application", each.total_percent or 0) for each in estimates]
    bars = bars if ep_percent is None else [Bar("EP by TGA", ep_percent), *bars]
    surface = estimates[0]
    text = (
        f"EPA's estimate of the 30-day loss uses only the label. On the surface, the active ingredients give "
        f"{surface.active_kg:.1f} % of the product and the inert portion {surface.inert_kg:.1f} %. {_RATING}"
    )
    remarks = " ".join(finding.message for finding in surface.findings)
    caption = f"After {surface.source}."
    return [
        Heading("EPA's AP-42 estimate"),
        Paragraph(f"{text} {remarks}"),
        bar_chart(caption, "% of product", bars, ".1f"),
    ]
