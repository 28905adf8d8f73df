"""Every curve of a file, whatever form each of its sheets is in, and the names by which FILE#NAME picks them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from labkit.errors import InputError, quoted
from labkit.findings import listed
from labkit.reading.account import Use, expected
from labkit.reading.grid import Grid
from labkit.reading.layout import Layout
from labkit.reading.tga.curve import FEWEST_ROWS, PLAIN, RawCurve, joined
from labkit.reading.tga.signals import check_run_count, has_word
from labkit.reading.tga.tables import signal_tables
from labkit.reading.tga.unclear import unnamed_masses, without_headings
from labkit.reading.tga.vendors import curves_of, ta_universal, trios_workbook
from labkit.spelling import key
from labkit.tga.run import RunDetails

_OPENING = re.compile(r'"?(CLOSED|Filename:?|#EXPORTTYPE:|#FORMAT:)(?![^\s,;"])')


@dataclass(frozen=True)
class Unreadable:
    """A sheet that holds a run and a fault. It does not keep the other sheets from being read."""

    problem: InputError
    uses: list[Use]
    title: str = ""
    details: RunDetails = field(default_factory=RunDetails)


@dataclass(frozen=True)
class Entry:
    name: str  # empty for the only run of a file
    content: RawCurve | Unreadable
    groups: tuple[str, ...]  # other names that pick it, perhaps with others: its sheet, title and sample

    @property
    def is_blank(self) -> bool:
        return has_word(self.name, "blanks")

    @property
    def is_derived(self) -> bool:
        return has_word(self.name, "derived_runs")


def sheet_curves(grids: Sequence[Grid], layout: Layout) -> list[RawCurve | Unreadable]:
    if curves := trios_workbook(grids, layout):
        return list(curves)
    found: list[RawCurve | Unreadable] = []
    for grid in grids:
        try:
            found += [curve for span in _exports(grid) for curve in _read(grid, span, layout)]
        except InputError as problem:
            found.append(Unreadable(problem, [expected(grid)]))
    found = list(_steps_joined(found)) if len(grids) > 1 else found
    check_run_count(grids[0].file, len(found))
    # An empty template or a summary has the same headings. The account of the file reports what it holds.
    return [run for run in found if not _is_too_short(run)] or found[:1]


def _read(grid: Grid, span: range, layout: Layout) -> list[RawCurve]:
    if curves := ta_universal(grid, span, layout):
        return curves
    if tables := signal_tables(grid, layout, span):
        return curves_of(tables, span, layout)
    return without_headings(grid, span, layout) or unnamed_masses(grid, layout)


def _exports(grid: Grid) -> list[range]:
    """The rows of a text file, cut wherever another export with its own header was appended to it."""
    opening = _OPENING.match(grid.text(0)) if grid.name is None else None
    again = (row for row in grid.word_rows if opening and grid.text(row).lstrip('"\ufeff').startswith(opening[1]))
    starts = [0, *(row for row in again if _follows_numbers(grid, row))]
    check_run_count(grid.file, len(starts))
    return [range(start, stop) for start, stop in pairwise([*starts, grid.height])]


def _follows_numbers(grid: Grid, row: int) -> bool:
    before = [grid.text(above) for above in range(max(row - 10, 0), row) if not grid.is_blank(above)]
    return bool(before) and re.fullmatch(r"[-+\d.,;eE\s]+", before[-1]) is not None


def _is_too_short(run: RawCurve | Unreadable) -> bool:
    if isinstance(run, Unreadable):
        return run.uses[0].sheet.height <= 2 * FEWEST_ROWS
    return len(run.values) < FEWEST_ROWS and not run.labelled


def _steps_joined(found: Sequence[RawCurve | Unreadable]) -> Iterator[RawCurve | Unreadable]:
    """Without its Details sheet, TRIOS's workbook is plain tables of one run, a sheet for each step."""
    for is_plain, group in groupby(found, lambda run: isinstance(run, RawCurve) and run.format == PLAIN):
        runs = list(group)
        yield from joined([run for run in runs if isinstance(run, RawCurve)]) if is_plain else runs


def named(found: Sequence[RawCurve | Unreadable]) -> list[Entry]:
    """By title, and by sheet where there are several. A run with neither has its number."""
    sheets = [(run.uses[0].sheet.name or "").strip() if run.uses else "" for run in found]
    on_sheet, place = Counter(sheets), Counter[str]()
    names = []
    for sheet, run in zip(sheets, found, strict=True):
        place[sheet] += 1
        within = (run.title or str(place[sheet])) if on_sheet[sheet] > 1 else ""
        names.append(f"{sheet} {within}".strip() if len(on_sheet) > 1 else within)
    entries = zip(_distinct(names), found, sheets, strict=True)
    return [Entry(name, run, (sheet, run.title, run.details.sample or "")) for name, run, sheet in entries]


def _distinct(names: Sequence[str]) -> list[str]:
    """Also fit to follow a file's name: a slash would be read as a folder."""
    names = [re.sub(r"[/\\]+", "-", name)[:100].strip() for name in names]
    times, seen = Counter(name.casefold() for name in names), Counter[str]()
    distinct = []
    for name in names:
        seen[name.casefold()] += 1
        distinct.append(f"{name} ({seen[name.casefold()]})" if times[name.casefold()] > 1 else name)
    return distinct


def picked(entries: Sequence[Entry], pick: str, file: str) -> list[Entry]:
    """By the run's name, or its sheet, title or sample, or its number from 1."""
    exact = [entry for entry in entries if entry.name.casefold() == pick.casefold()]
    in_group = [entry for entry in entries if pick.casefold() in map(str.casefold, entry.groups)]
    numbered = [entry for number, entry in enumerate(entries, 1) if pick == str(number)]
    spelt_alike = [entry for entry in entries if key(pick) and key(entry.name) == key(pick)]
    if found := exact or in_group or numbered or (spelt_alike if len(spelt_alike) == 1 else []):
        return found
    if len(entries) == 1:
        raise InputError(file, f"has no run {quoted(pick)}. It holds only one run, so give the file without #{pick}.")
    raise InputError(file, f"has no run {quoted(pick)}. It has: {listed([entry.name for entry in entries], 20)}.")
