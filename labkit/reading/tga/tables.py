"""Finding the tables of time, temperature and mass on a sheet, and where each ends."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, zip_longest

from labkit import input_limits
from labkit.errors import InputError
from labkit.files.headings import Column, column, is_units_row, with_units
from labkit.files.sheet import SPACES, Sheet, is_blank, split
from labkit.files.table import Row, Table, filled_lines, table_at
from labkit.numbers import is_missing, looks_numeric, parse_number
from labkit.reading.tga.signals import MOST_HEADINGS_A_RUN, ColumnChoice, Convention, Signals, find_signals
from labkit.reading.tga.vocabulary import heading_of, is_row_of_data

_NUMBER = re.compile(r"[-+−]?[.,]?\d")
_TWO_ROW_SEARCH_LINES = 50


def signal_tables(sheet: Sheet, choice: ColumnChoice, convention: Convention | None = None) -> list[Table]:
    """Every table with the three signals. Each ends at its last row of numbers."""

    def runs(columns: Sequence[Column]) -> list[Signals]:
        check_run_count(sheet.file, sum(heading_of(column) is not None for column in columns) // MOST_HEADINGS_A_RUN)
        return find_signals(columns, choice, convention)

    def accept(columns: list[Column]) -> bool:
        return bool(runs(columns))

    def at(index: int, two_rows: bool) -> Table | None:
        if is_row_of_data(sheet.lines[index]) and not choice.by_number:
            return None
        table = table_at(sheet, index, accept)
        if two_rows or (table and not all(heading.name for heading in table.columns)):
            taller = _under_two_rows(sheet, index, table.separator if table else sheet.separator)
            if taller and len(runs(taller.columns)) > (len(runs(table.columns)) if table else 0):
                return taller
        return table if table and (not choice.by_number or _heads_rows(table, runs(table.columns)[0])) else None

    first = next(filter(None, (at(index, False) for index in filled_lines(sheet))), None)
    if not first and not choice.by_number:
        first = next(filter(None, (at(index, True) for index in sheet.text_lines[:_TWO_ROW_SEARCH_LINES])), None)
    if not first:
        return []
    tables = [first]
    for index in _possible_headings(first):
        if index >= tables[-1].start and (table := at(index, first.start - first.top > 1)):
            tables[-1:] = [replace(tables[-1], stop=index), table]
            check_run_count(sheet.file, len(tables))
    return [_to_its_last_row(table, runs(table.columns)) for table in tables]


def check_run_count(file: str, count: int) -> None:
    if count > input_limits.RUNS_IN_FILE:
        raise InputError(file, f"holds more than the limit of {input_limits.RUNS_IN_FILE:,} runs or steps.")


def _possible_headings(first: Table) -> Iterator[int]:
    """Lines of text. In a file that is full of them, only those like the first headings."""
    sheet = first.sheet
    below = (index for index in sheet.text_lines if index >= first.start)
    yield from islice(below, input_limits.HEADING_SEARCH_LINES)
    yield from (index for index in below if sheet.lines[index] == sheet.lines[first.top])


def _heads_rows(table: Table, signals: Signals) -> bool:
    """Columns given by number fit any line, so headings are the line just above the numbers."""
    below = (line for line in table.sheet.lines[table.start : table.start + 5] if not is_blank(line))
    cells = split(next(below, ""), table.separator)
    numbers = all(c.index < len(cells) and _NUMBER.match(cells[c.index]) for c in (signals.time, signals.mass))
    return numbers and not looks_numeric(signals.time.label) and not looks_numeric(signals.mass.label)


def _under_two_rows(sheet: Sheet, index: int, separator: str) -> Table | None:
    """'Mass (mg)' over 'Run 1', 'Run 2'. The upper heading reaches to the right, merged or not."""
    if separator == SPACES or index + 2 >= len(sheet.lines):
        return None
    upper, lower, third = (split(line, separator) for line in sheet.lines[index : index + 3])
    if any(re.fullmatch(r"[-+]?(\d*[.,]\d+|0)", cell) for cell in lower) or all(map(looks_numeric, lower)):
        return None
    columns, reaching = [], ""
    for position, (above, below) in enumerate(zip_longest(upper, lower, fillvalue="")):
        reaching = above or (reaching if below else "")
        both = column(position, f"{reaching} {below}".strip())
        columns.append(both if heading_of(both) or not below else column(position, below))
    if is_units_row(third):
        return Table(sheet, with_units(columns, third, separator), separator, index + 3, len(sheet.lines), index)
    return Table(sheet, columns, separator, index + 2, len(sheet.lines), index)


def _to_its_last_row(table: Table, runs: Sequence[Signals]) -> Table:
    """Without the summary, notes or other table that may follow."""
    sheet = table.sheet
    times = {run.time.index for run in runs}

    def has_time(index: int) -> bool:
        cells = split(sheet.lines[index], table.separator)
        is_total = Row(index, cells[: min(times)]).is_total
        return not is_total and any(_NUMBER.match(cells[at]) for at in times if at < len(cells))

    def is_row(index: int) -> bool:
        return not is_blank(sheet.lines[index]) and has_time(index)

    first = next(filter(is_row, range(table.start, table.stop)), None)
    if first is None:
        return table
    below = (index for index in sheet.text_lines if first < index < table.stop)
    after_a_gap = (index for index in below if not is_row(index - 1) and _are_headings(table, index))
    stop = next((index for index in after_a_gap if not _time_runs_on(table, runs[0].time, index)), table.stop)
    last = next(filter(is_row, reversed(range(first, stop))))
    if stop == table.stop and all(map(is_blank, sheet.lines[last + 1 : stop])):
        return table
    return replace(table, stop=last + 1)


def _time_runs_on(table: Table, time: Column, index: int) -> bool:
    """Across a remark that was typed among the rows."""
    before = table.cells_under(time, range(max(index - 5, table.start), index))
    after = table.cells_under(time, range(index + 1, min(index + 5, table.stop)))
    try:
        times = [
            [parse_number(cell, table.style) for cell in cells if looks_numeric(cell)] for cells in (before, after)
        ]
    except ValueError:
        return False
    return all(times) and times[0][-1] <= times[1][0]


def _are_headings(table: Table, index: int) -> bool:
    """Several words in cells of their own, other than a comment or a numbered step."""
    words = [cell for cell in split(table.sheet.lines[index], table.separator) if not is_missing(cell)]
    return len(words) > 1 and table.separator != SPACES and not re.match(r"#|\d+\)", words[0])
