"""The report of a county inventory by EPA's national method."""

from labkit.inventory.nei import CompoundTotals, NeiInventory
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
    shown,
    top_title,
)
from labkit.reporting.sections.provenance import inputs_table

_LB, _TONS = ",.0f", ",.2f"


def nei_top(result: NeiInventory) -> list[Block]:
    return [_answers(result), Reliance("", "This is an estimate, from estimates of use and average VOC factors.")]


def _answers(result: NeiInventory) -> Answers:
    detail = "1 county" if len(result.counties) == 1 else f"{len(result.counties):,} counties"
    if result.extrapolated_voc_tons:
        detail += f"; {shown(result.extrapolated_voc_tons, '.3g')} tons estimated from acres or population"
    hap, years = sum(result.hap_lb.values()), ", ".join(map(str, result.years))
    return Answers(
        [
            Answer(
                "VOC",
                f"{shown(result.voc_tons, ',.4g' if result.voc_tons < 1000 else _LB)} tons",
                detail,
                number=result.voc_tons,
            ),
            Answer("Hazardous air pollutants", f"{hap:,.0f} lb", "; ".join(result.hap_lb) or "none used", number=hap),
            Answer("Active ingredients used", f"{result.active_lb:,.0f} lb", years, number=result.active_lb),
        ]
    )


def _origin(compound: CompoundTotals) -> str:
    if compound.match == "inferred":
        return f"{compound.matched_name} (inferred)"
    return compound.matched_name or compound.match


def compounds_table(result: NeiInventory, most: int | None = None) -> Table:
    columns = [
        Column("Compound"),
        Column("Active, lb", _LB),
        Column("Factor, lb/lb", ".3f"),
        Column("VOC, tons", _TONS),
    ]
    rows = [
        (c.compound, c.active_lb, c.factor_lb_per_lb, c.voc_tons, c.hap_lb, _origin(c)) for c in result.compounds[:most]
    ]
    title = top_title("By compound", len(result.compounds), most)
    return Table(title, [*columns, Column("HAP, lb", _LB), Column("Factor taken from")], rows)


def counties_table(result: NeiInventory, most: int | None = None) -> Table:
    cut = most is not None and len(result.counties) > most
    counties = sorted(result.counties, key=lambda county: -county.voc_tons)[:most] if cut else result.counties
    columns = [Column("County FIPS"), Column("Estimated from"), Column("Active, lb", _LB), Column("VOC, tons", _TONS)]
    columns += [Column(f"{name}, lb", _LB) for name in result.hap_lb]
    rows = [
        (c.fips, c.basis, c.active_lb, c.voc_tons, *(c.hap_lb.get(n, 0.0) for n in result.hap_lb)) for c in counties
    ]
    return Table(top_title("By county", len(result.counties), most), columns, rows)


def nei_report(result: NeiInventory, most: int | None) -> Document:
    bars = [Bar(each.compound, each.voc_tons) for each in result.compounds[:12]]
    columns = [Column("Active"), Column("Products", "d"), Column("Active, %", ".2f"), Column("EP, %", ".2f")]
    derived = [(d.active, d.products, d.active_percent, d.ep_percent, d.lb_per_lb) for d in result.derived_factors]
    origin = "derived from the EP table by its equations 1 to 4" if derived else "those of its Tables 2, 4 and 5"
    blocks: list[Block] = [
        *nei_top(result),
        Findings(result.findings),
        bar_chart("The compounds with the most VOC.", "tons", bars, ",.0f" if result.voc_tons > 1000 else _TONS),
        compounds_table(result),
        counties_table(result, most),
        Heading("Settings and sources", folded=True),
        Paragraph(
            f"{result.source}. The factors are {origin}. "
            f"Compounds without one take the {result.average} average, {result.average_factor_lb_per_lb:.4g}. "
            f"USGS's {result.estimate} estimate is used where a file has two. A ton is 2,000 lb."
        ),
        Table("Derived factors", [*columns, Column("Factor, lb/lb", ".3f")], derived, fine_print=True),
        inputs_table(result.inputs),
    ]
    return Document(
        "County VOC and HAP inventory", "From USGS estimates of pesticide use", blocks, result.inputs, result.synthetic
    )
