"""Runs that are stacked under one row of headings: told apart by a column of names, or by the clock's restarts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from labkit.files.headings import Column
from labkit.files.sheet import split
from labkit.files.table import Table
from labkit.numbers import looks_numeric
from labkit.reading.tga.curve import FEWEST_ROWS
from labkit.reading.tga.rows import Rows

_SUFFIX = "(name|id|no|nr|number|code|名称?|编号|番号)?"
_SAMPLE_COLUMN = f"(sample|product|material|specimen|probe|样品|樣品|试样|試料|产品){_SUFFIX}|name|名称"
_RUN_COLUMN = (
    f"(run|rep|replicate|repeat|trial|test|exp|experiment|measurement|file|curve|series|batch|lot|pan|实验|測定){_SUFFIX}"
    "|id|编号"
)
_BACKWARDS = "time runs backwards. If another run starts here, put its name on a line above it; else export it again."


@dataclass(frozen=True)
class Stretch:
    rows: NDArray[np.intp] | slice  # of Rows.values
    title: str = ""
    sample: str = ""
    labelled: bool = False
    columns: tuple[Column, ...] = ()  # those that name it
    unmarked: bool = False  # only the clock shows that it is a run of its own


def stretches(table: Table, rows: Rows, others: Sequence[Column]) -> list[Stretch]:
    """`others` are the columns that hold no signal, among which may be one of names."""
    samples = [column for column in others if re.fullmatch(_SAMPLE_COLUMN, column.name)]
    named = samples + [column for column in others if re.fullmatch(_RUN_COLUMN, column.name)]
    labels = _labels(table, rows, named)
    time = rows.values[:, 0]
    if not any(len(set(cells)) > 1 for cells in labels.values()) and (np.diff(time) < 0).any():
        labels |= _labels(
            table, rows, [c for c in others if not looks_numeric(table.cells_under(c, rows.lines[:1].tolist())[0])]
        )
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


def _labels(table: Table, rows: Rows, columns: Sequence[Column]) -> dict[Column, list[str]]:
    """A name that stands only on a run's first row holds until the next. A column that counts rows names no run."""
    labels = {}
    for column in columns if rows.lines.size else ():
        cells = table.cells_under(column, range(table.start, int(rows.lines[-1]) + 1))
        for position in range(1, len(cells)):
            cells[position] = cells[position] or cells[position - 1]
        names = [cells[line - table.start] for line in rows.lines.tolist()]
        if any(names) and FEWEST_ROWS * len(set(names)) <= max(len(names), FEWEST_ROWS):
            labels[column] = names
    return labels


def _title(column: Column, name: str) -> str:
    return f"{column.label} {name}" if name.isdecimal() and re.fullmatch(_RUN_COLUMN, column.name) else name


def _check_rising(table: Table, time: NDArray[np.float64], lines: NDArray[np.int64]) -> None:
    timed = ~np.isnan(time)
    if (back := np.flatnonzero(np.diff(time[timed]) < 0)).size:
        raise table.error(lines[timed][back[0] + 1], _BACKWARDS)


def _at_restarts(table: Table, rows: Rows, sample: str) -> list[Stretch]:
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


def _title_between(table: Table, last_row: int, next_row: int) -> str:
    cells = (cell for line in table.sheet.lines[last_row + 1 : next_row] for cell in split(line, table.separator))
    return next(filter(None, cells), "")
