"""A ranking's tables and chart."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from labkit.chemistry.profile import ROUNDING_PERCENT
from labkit.findings import listed, plural
from labkit.ozone.candidate import scaled
from labkit.ozone.ranking import RankedProduct, Ranking
from labkit.ozone.reactivity import BASES, COUNTS
from labkit.render.bars import Bar, bar_chart
from labkit.render.document import (
    Answer,
    Answers,
    Block,
    Cell,
    Column,
    Document,
    Figure,
    Findings,
    Heading,
    Reliance,
    Table,
    shown,
)
from labkit.reporting.sections.doubts import left_out_doubts
from labkit.reporting.sections.provenance import inputs_table, settings_table

_SHORT_UNITS = {"product": "g/g", "active": "g/g active", "hectare": "kg/ha"}
_Columns = dict[Column, Callable[[RankedProduct], Cell]]


def _table(title: str, columns: _Columns, products: Sequence[RankedProduct]) -> Table:
    return Table(title, list(columns), [tuple(cell(product) for cell in columns.values()) for product in products])


def _one_number(product: RankedProduct, value: float | None) -> float | None:
    return None if product.too_little_known else value


def _ep(product: RankedProduct) -> float | None:
    """A prediction for this recipe says more than DPR's default for its kind."""
    predicted = product.predicted_ep
    if predicted is None:
        return product.ep_percent
    return None if product.too_little_known else predicted.ep_percent


def _ep_source(product: RankedProduct) -> str:
    if not product.predicted_ep:
        return product.ep_source or ""
    limits = shown((product.predicted_ep.low_percent, product.predicted_ep.high_percent), ".0f")
    default = "" if product.ep_percent is None else f"; DPR's default {product.ep_percent:.1f}"
    return f"predicted, {limits}{default}" if " to " in limits else f"predicted{default}"


def _main_columns(ranking: Ranking) -> _Columns:
    columns: _Columns = {
        Column("Rank", "d"): lambda p: p.rank,
        Column("Product"): lambda p: p.name,
        Column(f"OFP ({ranking.basis}), {_SHORT_UNITS[ranking.per]}", ".3f"): lambda p: _one_number(p, p.value),
        Column("95 % interval", ".2f"): lambda p: p.interval,
        Column("Possible places", "d"): lambda p: p.rank_interval,
        Column("Known, %", ".0f"): lambda p: p.candidate.known_percent,
    }
    if sum(product.rank_by_ep is not None for product in ranking.products) > 1:
        columns[Column("Place by EP", "d")] = lambda p: p.rank_by_ep
    return columns | {Column("EP, %", ".1f"): _ep, Column("EP is"): _ep_source}


def _other_columns() -> _Columns:
    def on(basis: str) -> Callable[[RankedProduct], Cell]:
        return lambda p: _one_number(p, p.estimates[basis])

    def per(unit: str) -> Callable[[RankedProduct], Cell]:
        return lambda p: _one_number(p, scaled(p.ofp_estimate_g_per_g, p.candidate.factors[unit]))

    return {
        **{Column(f"{basis}, g/g", ".3f"): on(basis) for basis in BASES},
        Column("Listed MIRs only, g/g", ".3f"): lambda p: p.ofp_g_per_g,
        Column("With MIR, %", ".1f"): lambda p: p.mir_coverage_percent,
        Column("Upper bound, g/g", ".3f"): lambda p: p.ofp_upper_g_per_g,
        Column("g/g active", ".3g"): per("active"),
        Column("kg O₃/ha", ".3g"): per("hectare"),
    }


def ranking_table(ranking: Ranking) -> Table:
    return _table("Ranking", _main_columns(ranking), ranking.products)


def other_measures_table(ranking: Ranking) -> Table:
    columns: _Columns = {Column("Product"): lambda p: p.name}
    title = f"Other measures of OFP (the last five count {COUNTS[ranking.basis]})"
    return _table(title, columns | _other_columns(), ranking.products)


def full_ranking_table(ranking: Ranking) -> Table:
    """Both tables in one, for CSV."""
    return _table("Ranking", _main_columns(ranking) | _other_columns(), ranking.products)


def ranking_answers(ranking: Ranking) -> Answers:
    placed = [product for product in ranking.products if product.rank]
    answers = [_end("Ozone", product, ranking.unit) for product in placed[:1]]
    if len(placed) > 1:
        among = " of those with a place" if len(placed) < len(ranking.products) else ""
        answers = [
            _end(f"Least ozone{among}", placed[-1], ranking.unit, _may_move(placed[-1], placed[-2])),
            _end(f"Most ozone{among}", placed[0], ranking.unit, _may_move(placed[0], placed[0])),
        ]
    if unplaced := [product for product in ranking.products if not product.rank]:
        little = sum(product.too_little_known for product in unplaced)
        reasons = {"too little known": little, "without a result": len(unplaced) - little}
        detail = "; ".join(f"{number} {reason}" for reason, number in reasons.items() if number)
        value = f"{len(unplaced):,} of {plural(len(ranking.products), 'product')}"
        answers.append(Answer("No place", value, detail, "caution" if placed else "bad"))
    return Answers(answers)


def _may_move(end: RankedProduct, upper_of_pair: RankedProduct) -> bool:
    return upper_of_pair.distinct_from_next is False or end.rank_interval not in (None, (end.rank, end.rank))


def _end(label: str, product: RankedProduct, unit: str, uncertain: bool = False) -> Answer:
    doubts = ["that place is not certain"] if uncertain else []
    if unexplained := product.unexplained_voc_percent:
        reach = f", so it could reach {product.interval[1]:.3g}" if product.interval else ""
        doubts.append(f"{unexplained:.0f} points of its EP are unexplained{reach}")
    elif (undisclosed := product.candidate.undisclosed_percent or 0) > ROUNDING_PERCENT:
        doubts.append(f"{undisclosed:.3g} % of it is undisclosed")
    if unmatched := list(product.candidate.unmatched):
        doubts.append(f"no MIR is known for {listed(unmatched, 3)}")
    doubts += left_out_doubts(product.candidate.without_amount)
    detail = "; ".join([f"{product.value:.3g} {unit}", *doubts])
    return Answer(label, product.name, detail, "caution" if doubts else "", product.value)


def _reliance(ranking: Ranking) -> list[Block]:
    placed = [product for product in ranking.products if product.rank]
    if len(placed) < 2:
        return []
    if placed[0].rank_interval is None:
        return [Reliance("", "The order was not tested against the uncertainty of each OFP.")]
    close = [(upper, lower) for upper, lower in pairwise(placed) if upper.distinct_from_next is False]
    if len(close) == 1:
        return [Reliance("", f"{close[0][0].name} and {close[0][1].name} are too close to tell apart.")]
    if unsure := sum(product.rank_interval != (product.rank, product.rank) for product in placed):
        return [Reliance("", f"Of the {len(placed):,} ranked products, {unsure:,} could take another place.")]
    return []


def ranking_chart(ranking: Ranking) -> Figure:
    with_value = [product for product in ranking.products if product.value is not None]
    bars = [Bar(p.name, _one_number(p, p.value), *(p.interval or ())) for p in with_value]
    whiskers = " Whiskers are 95 % intervals." if any(p.interval for p in with_value) else ""
    ranges = " A product with no bar has only a range." if any(p.too_little_known for p in with_value) else ""
    return bar_chart(
        f"Ozone formation potential, counting {COUNTS[ranking.basis]}.{whiskers}{ranges}", ranking.unit, bars
    )


def ranking_blocks(ranking: Ranking, chart: bool = False) -> list[Block]:
    return [
        ranking_answers(ranking),
        *_reliance(ranking),
        Findings(ranking.findings),
        *([ranking_chart(ranking)] if chart else []),
        ranking_table(ranking),
    ]


def ranking_report(ranking: Ranking) -> Document:
    blocks: list[Block] = [
        *ranking_blocks(ranking, chart=True),
        Heading("Other measures", folded=True),
        other_measures_table(ranking),
        Heading("Settings and sources", folded=True),
        settings_table(ranking.method),
        settings_table(ranking.scenario.method),
        inputs_table(ranking.inputs),
    ]
    return Document(
        title="Ranking by ozone formation potential",
        subtitle=f"Highest first, in {ranking.unit}",
        blocks=blocks,
        inputs=ranking.inputs,
        synthetic=any(product.synthetic for product in ranking.products),
    )
