"""Regional inventories. Imports are inside the commands so that labkit starts fast."""

from typing import Annotated

import typer

import labkit
from labkit.cli.options import Json, Out, Sets, Strict, number_pairs, pairs
from labkit.cli.output import finish

inventory = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Emissions from records of pesticide use.")
Files = Annotated[list[str], typer.Argument(help="Files of use records, or folders or wildcards for them.")]
_ROWS_SHOWN = 10


@inventory.command()
def dpr(
    files: Files,
    products: Annotated[
        list[str] | None,
        typer.Option(
            metavar="TABLE", help="A table of each product's emission potential (EP) or formulation code. Repeatable."
        ),
    ] = None,
    amafs: Annotated[
        str | None,
        typer.Option(metavar="TABLE", help="A table of application method adjustment factors, by chemical and method."),
    ] = None,
    dates: Annotated[
        str | None, typer.Option(metavar="ORDER", help="How the dates are written: month-first or day-first.")
    ] = None,
    sets: Sets = None,
    out: Out = None,
    as_json: Json = False,
    strict: Strict = False,
) -> None:
    """VOC from California use reports: DPR's archive files or CalPIP downloads (zip, text or HTML)."""
    from labkit.reporting.dpr_report import dpr_answers, dpr_summary

    result = labkit.inventory_dpr(
        files, products=products or (), amafs=amafs, dates=dates, settings=pairs("--set", sets), out=out
    )
    finish(result, [dpr_answers(result), *dpr_summary(result, _ROWS_SHOWN)], as_json, strict, out)


@inventory.command()
def nei(
    files: Files,
    estimate: Annotated[
        str, typer.Option(metavar="WHICH", help="Which of USGS's estimates to use: high or low.")
    ] = "high",
    year: Annotated[int | None, typer.Option(help="The year to use, if the files hold several.")] = None,
    ep_table: Annotated[
        str | None,
        typer.Option(
            metavar="TABLE", help="Derive the VOC factors from this table of products' EPs, in place of EPA's."
        ),
    ] = None,
    factor: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="Your own factor for one compound, in lb of VOC per lb. Repeatable."),
    ] = None,
    average: Annotated[
        str | None,
        typer.Option(
            metavar="WHICH",
            help="The average for compounds with no factor: published (EPA's 0.4) or weighted (by use).",
        ),
    ] = None,
    areas: Annotated[
        str | None,
        typer.Option(
            metavar="TABLE", help="A table of acres or population, to estimate Alaska, Hawaii and the territories."
        ),
    ] = None,
    out: Out = None,
    as_json: Json = False,
    strict: Strict = False,
) -> None:
    """County VOC and HAP from USGS use estimates, by EPA's national method."""
    from labkit.reporting.nei_report import compounds_table, counties_table, nei_top

    factors = number_pairs("--factor", factor)
    result = labkit.inventory_nei(
        files, estimate=estimate, year=year, ep_table=ep_table, factors=factors, average=average, areas=areas, out=out
    )
    blocks = (*nei_top(result), compounds_table(result, _ROWS_SHOWN), counties_table(result, _ROWS_SHOWN))
    finish(result, blocks, as_json, strict, out)
