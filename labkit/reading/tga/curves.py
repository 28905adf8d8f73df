"""From tables to runs: side by side, several masses to one time, stacked, or a table for each step."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from labkit import units
from labkit.errors import InputError, quoted
from labkit.files.account import expected, used
from labkit.files.headings import Column
from labkit.files.table import Table
from labkit.findings import Finding, listed, note, plural, warning
from labkit.numbers import looks_numeric
from labkit.reading.tga.curve import FEWEST_ROWS, RawCurve
from labkit.reading.tga.restated import without_restatements
from labkit.reading.tga.rows import Rows, read_rows
from labkit.reading.tga.signals import ColumnChoice, Convention, Signals, find_signals
from labkit.reading.tga.stacked import Stretch, stretches
from labkit.reading.tga.steps import joined
from labkit.reading.tga.tables import check_run_count
from labkit.reading.tga.titles import own_columns, with_header
from labkit.reading.tga.vocabulary import heading_of, is_other_signal
from labkit.tga.run import RunDetails

_STARTING_MASS = "(sample|initial|starting){1,2}(mass|weight|size)|m0"


def vendor_curves(
    tables: Sequence[Table],
    choice: ColumnChoice,
    convention: Convention | None = None,
    *,
    steps: bool = False,
    markers: bool = False,
) -> list[RawCurve]:
    """An instrument's export. With `steps`, it has a table or a title for each step of the program."""
    by_position: dict[int, list[RawCurve]] = {}
    for table in tables:
        runs = find_signals(table.columns, choice, convention)
        for position, rows in enumerate(read_rows(table, runs, markers=markers)):
            for stretch in stretches(table, rows, []):
                curve = _curve(table, rows, stretch, titles=steps)
                curve.uses = [replace(use, vendor=True) for use in curve.uses]
                by_position.setdefault(position, []).append(curve)
    return without_restatements([run for curves in by_position.values() for run in joined(curves, steps=steps)])


def plain_curves(tables: Sequence[Table], choice: ColumnChoice, *, markers: bool = False) -> list[RawCurve]:
    by_position: dict[int, list[RawCurve]] = {}
    for before, table in zip([None, *tables], tables, strict=False):
        try:
            for position, curve in _in_table(table, range(before.stop if before else 0, table.top), choice, markers):
                by_position.setdefault(position, []).append(curve)
        except InputError:
            # A few rows under the same headings are a summary, which the account of the file reports.
            if len(tables) == 1 or table.stop - table.start >= FEWEST_ROWS:
                raise
    curves = [curve for curves in by_position.values() for curve in curves]
    runs = without_restatements(joined(curves))
    unfilled = [c.signals.mass for c in curves if len(by_position) > 1 and np.isnan(c[c.signals.mass]).all()]
    if unfilled and len(unfilled) < len(curves):
        where = tables[0].sheet.column_places(sorted({column.index for column in unfilled}))
        runs[0].findings.append(note("empty-run", f"there are headings for another run and no masses, in {where}."))
    return runs


def _in_table(table: Table, above: range, choice: ColumnChoice, markers: bool) -> Iterator[tuple[int, RawCurve]]:
    starting = _starting_mass_column(table, choice)
    runs = find_signals([column for column in table.columns if column is not starting], choice)
    check_run_count(table.sheet.file, len(runs))
    signals = {column.index for run in runs for column in run.columns}
    others = [column for column in table.columns if column.index not in signals]
    leftmost = min(signals)
    known = [column for column in others if is_other_signal(column) or _restates_a_signal(column, runs)]
    rivals = [column for column in others if column is not starting and _may_be_a_mass(column)]
    accounted = replace(used(table, runs[0].time, *known, *rivals, starting), read=False)
    for position, rows in enumerate(read_rows(table, runs, markers=markers)):
        columns = own_columns(runs, position, len(table.columns))
        found = stretches(table, rows, [c for c in others if c.index in columns or c.index < leftmost])
        check_run_count(table.sheet.file, len(found))
        for stretch in found:
            curve = _curve(table, rows, stretch, titles=False)
            if starting and len(runs) == 1 and len(curve.values):
                curve.header_mass_mg = _starting_mass_mg(table, starting, int(rows.lines[stretch.rows][0]))
            curve.uses += [accounted] if position == 0 and stretch is found[0] else []
            curve.findings += [_rivals_finding(rivals)] if rivals else []
            # One header cannot give the starting mass of several runs.
            own_header = stretch is found[0] and not stretch.labelled
            described = with_header(curve, table, above, columns)
            yield position, described if own_header else replace(curve, details=described.details)


def _curve(table: Table, rows: Rows, stretch: Stretch, *, titles: bool) -> RawCurve:
    lines = rows.lines[stretch.rows]
    span = (int(lines[0]), int(lines[-1]) + 1) if lines.size else (table.start, table.start)
    use = replace(used(table, *rows.signals.columns, *stretch.columns), start=span[0], stop=span[1])
    findings = list(rows.findings)
    if not titles and (amid := [index for index in rows.text_lines if span[0] < index < span[1]]):
        message = f"passed over {plural(len(amid), 'line')} of text, the first at {table.sheet.place(amid[0])}."
        findings.append(note("text-in-data", message))
    if stretch.unmarked:
        findings.append(_runs_assumed(table, span[0]))
    return RawCurve(
        signals=rows.signals,
        values=rows.values[stretch.rows],
        findings=findings,
        details=RunDetails(sample=stretch.sample or None),
        title=" ".join(filter(None, (stretch.title, _tag(rows.signals)))),
        labelled=stretch.labelled,
        uses=[use, expected(table.sheet, table.top, table.stop)],
    )


def _tag(signals: Signals) -> str:
    """'Mass (mg).1' is how pandas names the second of two columns, so its 1 names nothing."""
    return "" if re.search(r"\.\d+$", signals.mass.label) else signals.tag


def _runs_assumed(table: Table, line: int) -> Finding:
    message = f"time starts again at {table.sheet.place(line)}, so another run was taken to start there."
    return warning("runs-assumed", f"{message} To confirm it, put the run's name on a line above.")


def _may_be_a_mass(column: Column) -> bool:
    heading = heading_of(column)
    return heading is not None and heading.role == "mass" and heading.loose


def _rivals_finding(rivals: Sequence[Column]) -> Finding:
    message = f"{listed([quoted(column.label) for column in rivals])} may be a mass too, and was not used."
    return warning("unused-columns", f"{message} If it is another run, number the headings, as in 'Mass 2 (mg)'.")


def _restates_a_signal(column: Column, runs: Sequence[Signals]) -> bool:
    """The furnace's temperature, or the mass in percent. The same heading again might be another run."""
    heading = heading_of(column)
    if not heading or heading.loose:
        return False
    in_use = {(getattr(run, heading.role).name, getattr(run, heading.role).unit) for run in runs}
    return (heading.column.name, heading.column.unit) not in in_use


def _starting_mass_column(table: Table, choice: ColumnChoice) -> Column | None:
    """A column that gives each run's starting mass on all its rows, or on its first."""
    for column in table.columns:
        if re.fullmatch(_STARTING_MASS, column.name) and column.unit in units.MILLIGRAMS:
            cells = table.cells_under(column, range(table.start, min(table.start + 50, table.stop)))
            rest = [other for other in table.columns if other is not column]
            if 1 <= len(set(filter(looks_numeric, cells))) <= 3 and find_signals(rest, choice):
                return column
    return None


def _starting_mass_mg(table: Table, column: Column, line: int) -> float | None:
    mass = table.number(table.row_at(line), column)
    return mass * units.MILLIGRAMS[column.unit] if mass else None
