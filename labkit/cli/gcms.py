"""Calibration. Imports are inside the command so that labkit starts fast."""

from typing import Annotated

import typer

import labkit
from labkit.cli.options import (
    Columns,
    Json,
    LayoutFile,
    Numbers,
    Out,
    Sets,
    Strict,
    Targets,
    Units,
    column_options,
    pairs,
)
from labkit.cli.output import finish


def calibrate(
    files: Annotated[list[str], typer.Argument(help="Peak tables or raw runs: standards, blanks and samples.")],
    standards: Annotated[
        str | None, typer.Option(metavar="FILE", help="A table of each standard's concentration.")
    ] = None,
    targets: Targets = None,
    internal_standard: Annotated[
        str | None, typer.Option(metavar="NAME", help="The internal standard's name, if the files do not give it.")
    ] = None,
    model: Annotated[
        str | None,
        typer.Option(help="The kind of curve: linear (default), quadratic or mean-rf (mean response factor)."),
    ] = None,
    weight: Annotated[str | None, typer.Option(help="The fit's weighting: none (default), 1/x or 1/x2.")] = None,
    method: Annotated[str | None, typer.Option(metavar="FILE", help="A method file with acceptance limits.")] = None,
    peak_limits: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="A table of peaks to integrate by hand: sample, compound, start_min, end_min, reason."
        ),
    ] = None,
    columns: Columns = None,
    units: Units = None,
    numbers: Numbers = None,
    layout: LayoutFile = None,
    sets: Sets = None,
    out: Out = None,
    as_json: Json = False,
    strict: Strict = False,
) -> None:
    """Fit GC-MS standards and quantify the samples."""
    from labkit.reporting.sections.calibration import calibration_answers, concentrations_table, curves_table
    from labkit.reporting.sections.raw_run import overrulings_table

    result = labkit.calibrate(
        files,
        standards=standards,
        targets=targets,
        internal_standard=internal_standard,
        model=model,
        weight=weight,
        method=method,
        settings=pairs("--set", sets),
        out=out,
        columns=column_options(columns, units),
        numbers=numbers,
        layout=layout,
        peak_limits=peak_limits,
    )
    tables = [curves_table(result), concentrations_table(result), overrulings_table(result.runs)]
    finish(result, [calibration_answers(result), *tables], as_json, strict, out)
