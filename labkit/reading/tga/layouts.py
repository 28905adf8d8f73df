"""Every run of a file, whichever vendor's layout each of its sheets is in."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from labkit.errors import InputError
from labkit.files.sheet import Sheet
from labkit.files.source import InputFile
from labkit.reading.tga import (
    mettler,
    netzsch,
    netzsch_ngb,
    plain,
    pyris,
    setaram,
    ta_binary,
    ta_trios,
    ta_universal,
    unnamed,
)
from labkit.reading.tga.curve import FEWEST_ROWS, PLAIN, RawCurve
from labkit.reading.tga.signals import ColumnChoice
from labkit.reading.tga.steps import joined
from labkit.reading.tga.tables import check_run_count

# Each finds nothing in what is not its own. Plain tables come last because they are the least particular.
_BINARY_READERS = (netzsch_ngb, ta_binary)
_SHEET_READERS = (ta_universal, netzsch, pyris, mettler, setaram, ta_trios, plain, unnamed)
_OPENING = re.compile(r'"?(CLOSED|Filename:?|#EXPORTTYPE:|#FORMAT:)(?![^\s,;"])')


@dataclass(frozen=True)
class Unreadable:
    """A sheet that holds a run and a fault. It does not keep the other sheets from being read."""

    sheet: Sheet
    problem: InputError


def binary_curves(source: InputFile, choice: ColumnChoice) -> list[RawCurve]:
    return next(filter(None, (reader.read(source, choice) for reader in _BINARY_READERS)), [])


def sheet_curves(sheets: Sequence[Sheet], choice: ColumnChoice) -> list[RawCurve | Unreadable]:
    if curves := ta_trios.read_workbook(sheets, choice):
        return list(curves)
    found: list[RawCurve | Unreadable] = []
    for sheet in sheets:
        try:
            found += [curve for export in _exports(sheet) for curve in _read(export, choice)]
        except InputError as problem:
            found.append(Unreadable(sheet, problem))
    found = list(_steps_joined(found)) if len(sheets) > 1 else found
    check_run_count(sheets[0].file, len(found))
    # An empty template or a summary has the same headings. The account of the file reports what it holds.
    return [run for run in found if not _is_too_short(run)] or found[:1]


def _is_too_short(run: RawCurve | Unreadable) -> bool:
    if isinstance(run, Unreadable):
        return len(run.sheet.lines) <= 2 * FEWEST_ROWS
    return len(run.values) < FEWEST_ROWS and not run.labelled


def _read(sheet: Sheet, choice: ColumnChoice) -> list[RawCurve]:
    return next(filter(None, (reader.read(sheet, choice) for reader in _SHEET_READERS)), [])


def _exports(sheet: Sheet) -> list[Sheet]:
    """A text file, cut wherever another export with its own header was appended to it."""
    opening = _OPENING.match(sheet.lines[0]) if sheet.name is None else None
    if not opening:
        return [sheet]
    again = [
        index for index in sheet.text_lines if index and sheet.lines[index].lstrip('"\ufeff').startswith(opening[1])
    ]
    starts = [0, *(index for index in again if _follows_numbers(sheet, index)), len(sheet.lines)]
    if len(starts) == 2:
        return [sheet]
    check_run_count(sheet.file, len(starts) - 1)
    return [Sheet(sheet.file, [*sheet.lines[start:stop], ""], lines_before=start) for start, stop in pairwise(starts)]


def _follows_numbers(sheet: Sheet, index: int) -> bool:
    before = [line for line in sheet.lines[max(index - 10, 0) : index] if line.strip()]
    return bool(before) and re.fullmatch(r"[-+\d.,;eE\s]+", before[-1]) is not None


def _steps_joined(found: Sequence[RawCurve | Unreadable]) -> Iterator[RawCurve | Unreadable]:
    """Without its Details sheet, TRIOS's workbook is plain tables of one run, a sheet for each step."""
    for is_plain, group in groupby(found, lambda run: isinstance(run, RawCurve) and run.layout == PLAIN):
        runs = list(group)
        yield from joined([run for run in runs if isinstance(run, RawCurve)]) if is_plain else runs
