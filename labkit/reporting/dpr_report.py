"""The report of an inventory from California use reports."""

from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import TypeVar

from labkit.inventory.dpr_result import AreaTotals, DprInventory, MonthTotals, Record, Totals
from labkit.render.bars import Bar, bar_chart
from labkit.render.document import (
    Answer,
    Answers,
    Block,
    Cell,
    Column,
    Document,
    Findings,
    Heading,
    Paragraph,
    Table,
    top_title,
)
from labkit.reporting.sections.provenance import inputs_table, settings_table

T = TypeVar("T", bound=Totals)
_LB = ",.0f"
_BASES = {"measured": "Measured EP", "default": "DPR's default", "none": "No EP"}
_METHOD = (
    "VOC is pounds of product × emission potential (EP) × application method adjustment factor (AMAF). "
    "Each application is counted once. Default EPs follow Spurlock (2002). "
    "An AMAF is 1 unless it is given. May to October has 184 days, and a ton is 2,000 lb."
)
_BENCHMARKS = (
    "These totals do not show whether an area meets its benchmark (3 CCR 6452.2). A benchmark is in tons a day, for "
    "the agricultural and structural use of the whole area. The totals hold every kind of use, and only whole counties."
)


def dpr_answers(result: DprInventory) -> Answers:
    applied = Answer(
        "Product applied",
        f"{result.product_lb:,.0f} lb",
        f"{result.applications:,} applications",
        number=result.product_lb,
    )
    if result.voc_lb is None:
        return Answers([Answer("VOC", "Not computed", "no product has an emission potential (EP)", "caution"), applied])
    missing = 100 * result.unassigned_lb / (result.product_lb or 1)
    detail = f"leaves out {missing:.3g} % of the product, which has no EP" if missing else "every product has an EP"
    answers = [Answer("VOC", f"{result.voc_lb:,.0f} lb", detail, "caution" if missing else "", result.voc_lb)]
    if (daily := result.voc_tons_per_day_may_oct) is not None:
        answers.append(
            Answer("VOC, May to October", f"{daily:.3g} tons/day", f"{result.voc_lb_may_oct:,.0f} lb", number=daily)
        )
    if result.ozone_lb is not None:
        known = (
            f"from the {100 * result.product_lb_with_ofp / (result.product_lb or 1):.3g} % of the product with an OFP"
        )
        answers.append(Answer("Ozone potential", f"{result.ozone_lb:,.0f} lb", known, number=result.ozone_lb))
    return Answers([*answers, applied])


def _totals(title: str, groups: Sequence[T], first: Sequence[Column], cells: Callable[[T], Sequence[Cell]]) -> Table:
    ozone = any(group.ozone_lb is not None for group in groups)
    columns = [Column("Product, lb", _LB), Column("VOC, lb", _LB), Column("May–Oct, tons/day", ".4f")]
    rows = [
        (*cells(group), group.product_lb, group.voc_lb, group.voc_tons_per_day_may_oct, *[group.ozone_lb] * ozone)
        for group in groups
    ]
    return Table(title, [*first, *columns, *[Column("Ozone, lb", _LB)] * ozone], rows)


def _month(totals: MonthTotals) -> str:
    return f"{totals.year or '?'}-{totals.month:02}" if totals.month else f"{totals.year or ''} undated".strip()


def products_table(result: DprInventory, most: int | None = None) -> Table:
    first = [Column("Product"), Column("Main active"), Column("EP, %", ".2f"), Column("Rule")]
    title = top_title("By product", len(result.products), most)
    table = _totals(title, result.products[:most], first, lambda p: (p.product, p.main_active, p.ep_percent, p.rule))
    if most:
        return table
    rows = [(*row, each.product_number, each.source) for row, each in zip(table.rows, result.products, strict=True)]
    return Table(title, [*table.columns, Column("Number"), Column("Source")], rows)


def _records(title: str, records: Sequence[Record], count: int, most: int | None) -> Table:
    columns = [
        Column("Record"),
        Column("Product"),
        Column("Product, lb", _LB),
        Column("VOC, lb", _LB),
        Column("Remarks"),
    ]
    rows = [
        (
            f"{PurePath(r.file).name}, {r.place}",
            r.product,
            r.product_lb,
            r.voc_lb,
            "; ".join([*["flagged by DPR"] * r.flagged, *r.reasons]),
        )
        for r in records[:most]
    ]
    return Table(top_title(title, count, len(rows)), columns, rows, fine_print=True)


def _left_out(area: AreaTotals) -> str:
    gaps = []
    if area.partial_counties:
        gaps.append(f"part of {', '.join(area.partial_counties)}")
    if area.missing_counties:
        gaps.append(f"no records of {', '.join(area.missing_counties)}")
    return "; ".join(gaps) or "nothing"


def _areas(result: DprInventory) -> list[Block]:
    if not result.nonattainment_areas:
        return []
    columns = [
        Column("Area"),
        Column("Counted"),
        Column("Product, lb", _LB),
        Column("No EP, lb", _LB),
        Column("VOC, lb", _LB),
        Column("May–Oct, tons/day", ".4f"),
        Column("Benchmark", "g"),
        Column("Left out"),
    ]
    rows = [
        (
            area.area,
            ", ".join(area.counties) or "no county",
            area.product_lb if area.counties else None,
            area.unassigned_lb if area.counties else None,
            area.voc_lb,
            area.voc_tons_per_day_may_oct,
            area.benchmark_tons_per_day,
            _left_out(area),
        )
        for area in result.nonattainment_areas
    ]
    return [Table("By nonattainment area, whole counties only", columns, rows), Paragraph(_BENCHMARKS)]


def dpr_summary(result: DprInventory, most: int | None) -> list[Block]:
    """`most` cuts the long tables short, for a page or a terminal."""
    actives = top_title("By active ingredient", len(result.actives), most)
    return [
        _totals("What the VOC rests on", result.bases, [Column("Source of the EP")], lambda each: [_BASES[each.basis]]),
        _totals(
            "By county",
            result.counties,
            [Column("County"), Column("No EP, lb", _LB)],
            lambda c: (c.county, c.unassigned_lb),
        ),
        *_areas(result),
        products_table(result, most),
        _totals(
            actives,
            result.actives[:most],
            [Column("Active"), Column("Active, lb", _LB)],
            lambda a: (a.active, a.active_lb),
        ),
    ]


def dpr_report(result: DprInventory, most: int | None) -> Document:
    rests, *tables = dpr_summary(result, most)
    blocks: list[Block] = [dpr_answers(result), Findings(result.findings), rests]
    if result.voc_lb is not None:
        bars = [Bar(_month(month), month.voc_lb or 0) for month in result.months]
        blocks.append(bar_chart("VOC by month.", "lb", bars, _LB))
    rows = [(_month(m), m.applications, m.product_lb, m.unassigned_lb, m.voc_lb, m.ozone_lb) for m in result.months]
    labels = ("Applications", "Product, lb", "No EP, lb", "VOC, lb", "Ozone, lb")
    blocks += [
        *tables,
        Paragraph("A product's pounds and VOC count under its main active ingredient."),
        Table("By month", [Column("Month"), *(Column(label, _LB) for label in labels)], rows),
        Heading("Records to review"),
        _records("Largest records", result.largest_records, 0, most),
        _records("Implausible records", result.implausible_records, result.implausible_applications, most),
        _records("Flagged records", result.flagged_records, result.flagged_applications, most),
        Heading("Settings and sources", folded=True),
        Paragraph(_METHOD),
        settings_table(result.method),
        inputs_table(result.inputs),
    ]
    return Document("VOC inventory", "From California pesticide use reports", blocks, result.inputs, result.synthetic)
