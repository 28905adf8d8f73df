"""From a table to its curves: side by side, several masses to one time, or stacked under one row of headings."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from labkit import units
from labkit.errors import InputError, quoted
from labkit.findings import Finding, listed, note, plural, warning
from labkit.numbers import looks_numeric
from labkit.reading.account import expected, used
from labkit.reading.block import Block
from labkit.reading.cells import number
from labkit.reading.columns import Column
from labkit.reading.grid import Grid
from labkit.reading.layout import Layout
from labkit.reading.search import find_blocks
from labkit.reading.tga.curve import FEWEST_ROWS, RawCurve, joined, without_restatements
from labkit.reading.tga.header import own_columns, with_header
from labkit.reading.tga.rows import Rows, cells_under, read_rows
from labkit.reading.tga.signals import (
    Signals,
    any_of,
    check_run_count,
    find_signals,
    is_signal,
    is_something_else,
    schema,
    tag,
)
from labkit.spelling import key
from labkit.tga.run import RunDetails

_BACKWARDS = "time runs backwards. If another run starts here, put its name on a line above it; else export it again."


@dataclass(frozen=True)
class Stretch:
    rows: NDArray[np.intp] | slice  # of Rows.values
    title: str = ""
    sample: str = ""
    labelled: bool = False
    columns: tuple[Column, ...] = ()  # those that name it
    unmarked: bool = False  # only the clock shows that it is a run of its own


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
        runs[0].findings.append(note("empty-run", f"there are headings for another run and no masses, in {where}."))
    return runs


def vendor_curves(tables: Sequence[Block], layout: Layout, *, steps: bool = False) -> list[RawCurve]:
    """An instrument's export. With `steps`, it has a table or a title for each step of the program."""
    by_position: dict[int, list[RawCurve]] = {}
    for table in tables:
        runs = find_signals(table.grid.file, table.columns, layout)
        for position, rows in enumerate(read_rows(table, runs)):
            for stretch in _stretches(table, rows, []):
                curve = _curve(table, rows, stretch, titles=steps)
                curve.uses = [replace(use, vendor=True) for use in curve.uses]
                by_position.setdefault(position, []).append(curve)
    return without_restatements([run for curves in by_position.values() for run in joined(curves, steps=steps)])


def _in_table(table: Block, layout: Layout) -> Iterator[tuple[int, RawCurve]]:
    starting = _starting_mass_column(table, layout)
    runs = find_signals(table.grid.file, [column for column in table.columns if column is not starting], layout)
    check_run_count(table.grid.file, len(runs))
    signals = {column.index for run in runs for column in run.columns}
    others = [column for column in table.columns if column.index not in signals]
    leftmost = min(signals)
    known = [column for column in others if _is_not_needed(column, runs)]
    rivals = [column for column in others if column.quantity == "mass" and column.rest and is_signal(column)]
    accounted = replace(used(table, runs[0].time, *known, *rivals, starting), read=False)
    for position, rows in enumerate(read_rows(table, runs)):
        columns = own_columns(runs, position, len(table.columns))
        found = _stretches(table, rows, [c for c in others if c.index in columns or c.index < leftmost])
        check_run_count(table.grid.file, len(found))
        for stretch in found:
            curve = _curve(table, rows, stretch, titles=False)
            if starting and len(runs) == 1 and len(curve.values):
                curve.header_mass_mg = number(table, table.row(rows.lines[stretch.rows][0]), starting) or None
            curve.uses += [accounted] if position == 0 and stretch is found[0] else []
            curve.findings += [_rivals_finding(rivals)] if rivals else []
            # One header cannot give the starting mass of several runs.
            own_header = stretch is found[0] and not stretch.labelled
            described = with_header(curve, table, columns)
            yield position, described if own_header else replace(curve, details=described.details)


def _curve(table: Block, rows: Rows, stretch: Stretch, *, titles: bool) -> RawCurve:
    lines = rows.lines[stretch.rows]
    span = (int(lines[0]), int(lines[-1]) + 1) if lines.size else (table.start, table.start)
    use = replace(used(table, *rows.signals.columns, *stretch.columns), start=span[0], stop=span[1])
    findings = list(rows.findings)
    if not titles and (amid := [index for index in rows.text_lines if span[0] < index < span[1]]):
        message = f"passed over {plural(len(amid), 'line')} of text, the first at {table.grid.place(amid[0])}."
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
        uses=[use, expected(table.grid, table.top, table.stop)],
    )


def _tag(signals: Signals) -> str:
    """'Mass (mg).1' is how pandas names the second of two columns, so its 1 names nothing."""
    return "" if re.search(r"\.\d+$", signals.mass.heading) else tag(signals.mass)


def _runs_assumed(table: Block, line: int) -> Finding:
    message = f"time starts again at {table.grid.place(line)}, so another run was taken to start there."
    return warning("runs-assumed", f"{message} To confirm it, put the run's name on a line above.")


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


def _names(column: Column, what: str) -> bool:
    """Whether it is headed like a column of each row's "sample" or "run"."""
    pattern = f"{any_of(f'{what}s')}{any_of('numbered')}?|{any_of(f'{what}_columns')}"
    return re.fullmatch(pattern, key(column.heading)) is not None


def _stretches(table: Block, rows: Rows, others: Sequence[Column]) -> list[Stretch]:
    """`others` are the columns that hold no signal, among which may be one of names."""
    samples = [column for column in others if _names(column, "sample")]
    named = samples + [column for column in others if _names(column, "run")]
    labels = _labels(table, rows, named)
    time = rows.values[:, 0]
    if not any(len(set(cells)) > 1 for cells in labels.values()) and (np.diff(time) < 0).any():
        first = table.row(rows.lines[0])
        labels |= _labels(table, rows, [column for column in others if not looks_numeric(first[column])])
    sample = next((labels[column] for column in samples if column in labels), None)
    varying = {column: cells for column, cells in labels.items() if len(set(cells)) > 1}
    if not varying:
        return _at_restarts(table, rows, sample[0] if sample else "")
    groups: dict[tuple[str, ...], list[int]] = {}
    for position, names in enumerate(zip(*varying.values(), strict=True)):
        groups.setdefault(names, []).append(position)
    found = []
    for names, positions in groups.items():
        _check_rising(table, time[positions], rows.lines[positions])
        title = " ".join(_title(column, name) for column, name in zip(varying, names, strict=True))
        own_sample = sample[positions[0]] if sample else ""
        found.append(Stretch(np.array(positions), title, own_sample, labelled=True, columns=tuple(varying)))
    return found


def _labels(table: Block, rows: Rows, columns: Sequence[Column]) -> dict[Column, list[str]]:
    """A name that stands only on a run's first row holds until the next. A column that counts rows names no run."""
    labels = {}
    for column in columns if rows.lines.size else ():
        # Reading every cell is slow, and needless where the same name stands all over the table.
        if len(seen := {row[column] for row in table.sample}) == 1 and "" not in seen:
            labels[column] = [*seen] * len(rows.lines)
            continue
        cells = cells_under(table, column, range(table.start, int(rows.lines[-1]) + 1))
        for position in range(1, len(cells)):
            cells[position] = cells[position] or cells[position - 1]
        names = [cells[line - table.start] for line in rows.lines.tolist()]
        if any(names) and FEWEST_ROWS * len(set(names)) <= max(len(names), FEWEST_ROWS):
            labels[column] = names
    return labels


def _title(column: Column, name: str) -> str:
    return f"{column.heading} {name}" if name.isdecimal() and _names(column, "run") else name


def _check_rising(table: Block, time: NDArray[np.float64], lines: NDArray[np.int64]) -> None:
    timed = ~np.isnan(time)
    if (back := np.flatnonzero(np.diff(time[timed]) < 0)).size:
        raise table.error(lines[timed][back[0] + 1], _BACKWARDS)


def _at_restarts(table: Block, rows: Rows, sample: str) -> list[Stretch]:
    """A clock that goes back to about its start begins another run or step. Any other step back is damage."""
    timed = np.flatnonzero(~np.isnan(rows.values[:, 0]))
    time = rows.values[timed, 0]
    starts = (np.flatnonzero(np.diff(time) < 0) + 1).tolist()
    if starts and not (np.diff(time) > 0).any():
        raise table.error(rows.lines[timed[starts[0]]], "time runs backwards throughout. Sort the rows by time.")
    if not starts:
        return [Stretch(slice(None), sample=sample)]
    found = [Stretch(slice(timed[starts[0]]), sample=sample)]
    for before, (start, stop) in zip([0, *starts], pairwise([*starts, len(time)]), strict=False):
        from_the_start = time[start] - time[0] <= 0.02 * (time[start - 1] - time[0])
        if not from_the_start or min(start - before, stop - start) < FEWEST_ROWS:
            raise table.error(rows.lines[timed[start]], _BACKWARDS)
        title = _title_between(table, *rows.lines[timed[start - 1 : start + 1]])
        end = timed[stop] if stop < len(time) else None
        found.append(Stretch(slice(timed[start], end), title, sample, unmarked=not title))
    return found


def _title_between(table: Block, last_row: int, next_row: int) -> str:
    cells = (cell for row in range(last_row + 1, next_row) for cell in table.grid.cells(row))
    return next(filter(None, cells), "")
