"""The whole job on the bundled samples."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import labkit
from labkit.cli.output import show
from labkit.parallel import run_batch


def _write_report(folder: Path) -> Path:
    labkit.report(folder, folder / "report.html")
    return folder / "report.html"


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where the samples and reports go.")] = Path("labkit-demo"),
) -> None:
    """Copy six synthetic products to a folder, and write their reports and ranking."""
    from labkit.product.samples import PRODUCTS, copy_samples
    from labkit.render.document import Paragraph
    from labkit.reporting.ranking_report import ranking_table

    for path in copy_samples(out):
        print(f"Kept your changed copy of {path}", file=sys.stderr)
    reports = list(run_batch(_write_report, [out / name for name in PRODUCTS], "Writing reports", heavy=True))
    for report in reports:
        print(f"Wrote {report}", file=sys.stderr)
    ranking = labkit.rank([out / name for name in PRODUCTS], out=out / "ranking.html")
    advice = (
        f"These products are synthetic. Open {out / 'ranking.html'} or a product's report.html in a browser, "
        "and copy a product's folder as a template for your own."
    )
    show([ranking_table(ranking), Paragraph(advice)])
