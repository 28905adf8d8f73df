"""From a table to its curves: side by side, several masses to one time, or stacked under one row of headings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from labkit import units
from labkit.errors import InputError, quoted
from labkit.findings import Finding, listed, note, warning
from labkit.numbers import looks_numeric
from labkit.reading.account import used
from labkit.reading.block import Block
from labkit.reading.cells import number, stated_number
from labkit.reading.columns import Column
from labkit.reading.grid import Grid
from labkit.reading.layout import Layout
from labkit.reading.search import find_blocks
from labkit.reading.tga.curve import FEWEST_ROWS, RawCurve, in_proportion, joined, without_restatements
from labkit.reading.tga.header import names_the, own_columns, with_header
from labkit.reading.tga.rows import Rows, read_rows
from labkit.reading.tga.signals import (
    Signals,
    check_run_count,
    find_signals,
    is_change,
    is_corrected,
    is_signal,
    is_something_else,
    schema,
)
from labkit.spelling import key

_BACKWARDS = "time runs backwards. If another run starts here, put its name on a line above. If not, export it again."


def signal_tables(grid: Grid, layout: Layout, span: range | None = None) -> list[Block]:
    """Every table with a time, a temperature and a mass."""
    tables = []
    for table in find_blocks(grid, schema(), layout, lambda t: bool(find_signals(grid.file, t.columns, layout)), span):
        # 'Room temperature' is known not to be the signal, so it is reported like any other column that is not used.
        columns = [replace(column, name="") if is_something_else(column) else column for column in table.columns]
        tables.append(replace(table, columns=columns, limit=table.stop, whole_span=True))
        check_run_count(grid.file, len(tables))
    return tables


def plain_curves(tables: Sequence[Block], layout: Layout) -> list[RawCurve]:
    by_position: dict[int, list[RawCurve]] = {}
    for table in tables:
        try:
            for position, curve in _in_table(table, layout):
                by_position.setdefault(position, []).append(curve)
        except InputError:
            # A few rows under the same headings are a summary, which the account of the file reports.
            if len(tables) == 1 or table.stop - table.start >= FEWEST_ROWS:
                raise
    curves = [curve for curves in by_position.values() for curve in curves]
    runs = without_restatements(joined(curves))
    unfilled = [c.signals.mass for c in curves if len(by_position) > 1 and np.isnan(c[c.signals.mass]).all()]
    if unfilled and len(unfilled) < len(curves):
        where = tables[0].grid.column_places(sorted({column.index for column in unfilled}))
        runs[0].findings.append(note("empty-run", f"there are headings for another run but no masses, in {where}."))
    return runs


def vendor_curves(tables: Sequence[Block], layout: Layout, *, steps: bool = False) -> list[RawCurve]:
    """An instrument's export. With `steps`, it has a table or a title for each step of the program."""
    by_position: dict[int, list[RawCurve]] = {}
    for table in tables:
        for position, rows in enumerate(read_rows(table, find_signals(table.grid.file, table.columns, layout))):
            for curve in _stacked(replace(rows, text_lines=[]) if steps else rows, []):
                curve.uses = [replace(use, vendor=True) for use in curve.uses]
                by_position.setdefault(position, []).append(curve)
    return without_restatements([run for curves in by_position.values() for run in joined(curves, steps=steps)])


def _in_table(table: Block, layout: Layout) -> Iterator[tuple[int, RawCurve]]:
    """Each curve of a plain table, after its position among those that stand side by side."""
    starting = _starting_mass_column(table, layout)
    runs = find_signals(table.grid.file, [column for column in table.columns if column is not starting], layout)
    check_run_count(table.grid.file, len(runs))
    signals = {column.index for run in runs for column in run.columns}
    others = [column for column in table.columns if column.index not in signals]
    leftmost = min(signals)
    known = [column for column in others if _is_not_needed(column, runs)]
    rivals = [column for column in others if column is not starting and _is_rival(table, column, runs)]
    for position, rows in enumerate(read_rows(table, runs)):
        columns = own_columns(runs, position, len(table.columns))
        curves = _stacked(rows, [c for c in others if c.index in columns or c.index < leftmost])
        check_run_count(table.grid.file, len(curves))
        if position == 0:
            curves[0].uses.append(replace(used(table, runs[0].time, *known, *rivals, starting), read=False))
        for curve in curves:
            if starting and len(runs) == 1 and len(curve.values):
                curve.header_mass_mg = number(table, table.row(curve.uses[0].start), starting) or None
            curve.findings += [_rivals_finding(rivals)] if rivals else []
            # One header cannot give the starting mass of several runs.
            own_header = curve is curves[0] and not curve.labelled
            described = with_header(curve, table, columns)
            yield position, described if own_header else replace(curve, details=described.details)


def _is_rival(table: Block, column: Column, runs: Sequence[Signals]) -> bool:
    """Whether it may be another run's mass, and not one that was read in another unit or before its correction."""
    if column.quantity != "mass" or not is_signal(column):
        return False
    if column.rest:
        return True
    masses = [run.mass for run in runs]
    if any(mass.taught or is_change(mass) or is_corrected(mass) for mass in (column, *masses)):
        return False
    return not any(_has_the_same_curve(table, column, mass) for mass in masses)


def _has_the_same_curve(table: Block, one: Column, other: Column) -> bool:
    rows = [row for row in table.sample if looks_numeric(row[one]) and looks_numeric(row[other])]
    both = [[stated_number(table, row, one), stated_number(table, row, other)] for row in rows]
    return len(rows) < FEWEST_ROWS or in_proportion(np.array(both, float))


def _rivals_finding(rivals: Sequence[Column]) -> Finding:
    message = f"{listed([quoted(column.heading) for column in rivals])} may be a mass too, and was not used."
    return warning("unused-columns", f"{message} If it is another run, number the headings, as in 'Mass 2 (mg)'.")


def _is_not_needed(column: Column, runs: Sequence[Signals]) -> bool:
    """The heat flow, the furnace's temperature, or the mass in percent. The same heading again might be another run."""
    if column.quantity == "other_signal" or re.search(r"/(min|s|°?C)\b", column.heading):
        return True
    if not (column.whole and is_signal(column)):
        return not runs[0].time.heading  # where no column has a heading, the user has said or been told which are read
    in_use = (getattr(run, column.quantity) for run in runs)
    return all((column.name, column.unit) != (other.name, other.unit) for other in in_use)


def _starting_mass_column(table: Block, layout: Layout) -> Column | None:
    """A column that gives each run's starting mass on all its rows, or on its first."""
    for column in table.columns:
        if key(column.title) in schema().words("sample_masses") and column.unit in units.MILLIGRAMS:
            values = {row[column] for row in table.sample[:50] if looks_numeric(row[column])}
            rest = [other for other in table.columns if other is not column]
            if 1 <= len(values) <= 3 and find_signals(table.grid.file, rest, layout):
                return column
    return None


# Stacked runs are told apart by a column of names, or by the clock's restarts.


def _stacked(rows: Rows, others: Sequence[Column]) -> list[RawCurve]:
    """`others` are the columns that hold no signal, among which may be one of names."""
    samples = [column for column in others if names_the("sample", column)]
    labels = _labels(rows, samples + [column for column in others if names_the("run", column)])
    time = rows.values[:, 0]
    if not any(len(set(cells)) > 1 for cells in labels.values()) and (np.diff(time) < 0).any():
        first = rows.table.row(rows.lines[0])
        labels |= _labels(rows, [column for column in others if not looks_numeric(first[column])])
    sample = next((labels[column] for column in samples if column in labels), None)
    varying = {column: cells for column, cells in labels.items() if len(set(cells)) > 1}
    if not varying:
        return _at_restarts(rows, sample[0] if sample else None)
    groups: dict[tuple[str, ...], list[int]] = {}
    for position, names in enumerate(zip(*varying.values(), strict=True)):
        groups.setdefault(names, []).append(position)
    curves = []
    for names, positions in groups.items():
        timed = np.array(positions)[~np.isnan(time[positions])]
        if (back := timed[1:][np.diff(time[timed]) < 0]).size:
            raise rows.table.error(rows.lines[back[0]], _BACKWARDS)
        title = " ".join(map(_title, varying, names))
        curves.append(rows.curve(positions, title, sample[positions[0]] if sample else None, list(varying)))
    return curves


def _labels(rows: Rows, columns: Sequence[Column]) -> dict[Column, list[str]]:
    """A name that stands only on a run's first row holds until the next. A column that counts rows names no run."""
    table, labels = rows.table, {}
    for column in columns if rows.lines.size else ():
        # Reading every cell is slow, and needless where the same name stands all over the table.
        if len(seen := {row[column] for row in table.sample}) == 1 and "" not in seen:
            labels[column] = [*seen] * len(rows.lines)
            continue
        filled_down = [table.row(line)[column] for line in range(table.start, rows.lines[-1] + 1)]
        for at in range(1, len(filled_down)):
            filled_down[at] = filled_down[at] or filled_down[at - 1]
        names = [filled_down[line - table.start] for line in rows.lines.tolist()]
        if any(names) and FEWEST_ROWS * len(set(names)) <= max(len(names), FEWEST_ROWS):
            labels[column] = names
    return labels


def _title(column: Column, name: str) -> str:
    return f"{column.heading} {name}" if name.isdecimal() and names_the("run", column) else name


def _at_restarts(rows: Rows, sample: str | None) -> list[RawCurve]:
    """A clock that goes back to about its start begins another run or step. Any other step back is damage."""
    table = rows.table
    timed = np.flatnonzero(~np.isnan(rows.values[:, 0]))
    time, lines = rows.values[timed, 0], rows.lines[timed]
    starts = (np.flatnonzero(np.diff(time) < 0) + 1).tolist()
    if starts and not (np.diff(time) > 0).any():
        raise table.error(lines[starts[0]], "time runs backwards throughout. Sort the rows by time.")
    first, *later = np.split(np.arange(len(rows.lines)), timed[starts])
    curves = [rows.curve(first, "", sample)]
    for start, positions, lengths in zip(starts, later, pairwise(np.diff([0, *starts, len(time)])), strict=True):
        from_the_start = time[start] - time[0] <= 0.02 * (time[start - 1] - time[0])
        if not from_the_start or min(lengths) < FEWEST_ROWS:
            raise table.error(lines[start], _BACKWARDS)
        between = (cell for row in range(lines[start - 1] + 1, lines[start]) for cell in table.grid.cells(row))
        title = next(filter(None, between), "")
        curves.append(rows.curve(positions, title, sample))
        if not title:
            message = f"time starts again at {table.grid.place(lines[start])}, so another run was taken to start there."
            advice = "To confirm it, put the run's name on a line above."
            curves[-1].findings.append(warning("runs-assumed", f"{message} {advice}"))
    return curves
