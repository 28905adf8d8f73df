"""Gas traces: a time column, and a column for each gas or for the Gram–Schmidt intensity."""

import re

import numpy as np

from labkit import units
from labkit.errors import InputError, quoted
from labkit.evolved_gas.gases import TOTAL, gas_in, words
from labkit.evolved_gas.measurements import Signal, TraceTable, as_absorbance
from labkit.files.account import account, used
from labkit.files.headings import Column
from labkit.files.source import InputFile
from labkit.files.table import Table
from labkit.findings import gather, note, warning
from labkit.reading.spectra.axes import stem
from labkit.reading.spectra.grids import bare_table, headed_tables, numbers, text_sheets, titles, without_text
from labkit.reading.spectra.times import TIME_HEADING, in_minutes
from labkit.results import FloatArray

_HEADING_HINT = re.compile(r"time|zeit|temps|tiempo|\b(t|s|sec\w*|min\w*)\b|\bt_", re.IGNORECASE)
_FEWEST_ROWS = 10
_MOST_TRACES = 50
_NOT_A_GAS = re.compile(
    r"\b(temp\w*|mass\w*|weight|gewicht|tga?|dtg|dsc|dta|flow|purge|heat|index|mg|ml|wind|tic|m z|area|content)\b"
)
_INTENSITY = re.compile(r"(t|a|abs|absorbance|intensity|signal|value|y|ir|a u| )+")
_OTHER_GAS = re.compile(r"\b(ch4|nh3|so2|hcl|hcn|no2|n2o|methane|ammonia|chemigram|absorbance)\b")


def read(source: InputFile, *, asked: bool) -> TraceTable | None:
    """Unless gas data were `asked` for, a heading, the title or the file's name must show that this is a gas."""
    sheets = text_sheets(source)
    if not sheets:
        return None
    tables = headed_tables(source, _HEADING_HINT, lambda columns: bool(_time(columns) and _gases(columns)))
    if not tables and (bare := bare_table(sheets[0])) and len(bare.columns) == 2 and not _has_headings(bare):
        tables = [bare]
    tables = [table for table in tables if _says_gas(source, table, asked=asked)]
    if not tables:
        return None
    signals, findings, uses = [], [], []
    for table in tables:
        time = _time(table.columns) or table.columns[0]
        gases = without_text(table, _gases(table.columns)) or table.columns[1:]
        values, faults = numbers(table, [time, *gases])
        if len(values) < _FEWEST_ROWS and not asked:
            return None
        time_min, assumed = in_minutes(source.name, values[:, 0], time.unit or units.canonical(time.name))
        for column, cells in zip(gases, values.T[1:], strict=True):
            if np.isnan(cells).all():
                findings.append(warning("empty-columns", f"{source.name}: {quoted(column.label)} has no numbers."))
            else:
                signals.append(_signal(table, column, _name(source, table, column), time_min, cells))
        findings += [*faults, *assumed]
        uses.append(used(table, time, *gases))
    if not 0 < len(signals) <= _MOST_TRACES:
        raise InputError(source.name, f"holds {len(signals)} gas traces, where 1 to {_MOST_TRACES} are allowed.")
    record, unused = account(source, *uses)
    if all(not column.label for column in tables[0].columns):
        message = f"{source.name}: has no headings, and was read as time and {signals[0].name}."
        findings.append(note("columns-assumed", message))
    return TraceTable(
        format="table",
        inputs=(record,),
        findings=gather(findings, unused),
        synthetic=source.synthetic,
        signals=tuple(signals),
    )


def _time(columns: list[Column]) -> Column | None:
    return next((c for c in columns if TIME_HEADING.fullmatch(c.name) and c.unit in ("", *units.MINUTES)), None)


def _gases(columns: list[Column]) -> list[Column]:
    time = _time(columns)
    others = [column for column in columns if column.label and column is not time and column.unit not in ("c", "k")]
    return [c for c in others if not _NOT_A_GAS.search(words(c.label)) and c.unit not in units.MINUTES]


def _has_headings(table: Table) -> bool:
    return any(_NOT_A_GAS.search(words(line)) for line in titles(table)[-2:])


def _says_gas(source: InputFile, table: Table, *, asked: bool) -> bool:
    labels = [words(column.label) for column in _gases(table.columns)]
    if any(gas_in(label) or _OTHER_GAS.search(label) for label in labels):
        return True
    has_mass = any(re.search(r"\b(mass\w*|weight|gewicht|tga?)\b", words(c.label)) for c in table.columns)
    if asked:
        return not has_mass
    return all(map(_INTENSITY.fullmatch, labels)) and not has_mass and _named_outside(source, table) is not None


def _named_outside(source: InputFile, table: Table) -> str | None:
    places = [*titles(table), table.sheet.name or "", stem(source.name)]
    return next(filter(None, map(gas_in, places)), None)


def _name(source: InputFile, table: Table, column: Column) -> str:
    if column.label and not _INTENSITY.fullmatch(words(column.label)):
        return gas_in(column.label) or (TOTAL if words(column.label) == TOTAL else column.label)
    return _named_outside(source, table) or (TOTAL if column.label else stem(source.name))


def _signal(table: Table, column: Column, name: str, time_min: FloatArray, cells: FloatArray) -> Signal:
    measured = ~np.isnan(time_min) & ~np.isnan(cells)
    time_min, values = time_min[measured], cells[measured]
    place = f"column {quoted(column.label or name)}"
    if len(values) < _FEWEST_ROWS:
        raise InputError(table.sheet.file, f"has {len(values)} rows, and a trace needs {_FEWEST_ROWS}.", place)
    if max(np.abs(values).max(), np.abs(time_min).max()) > 1e15:
        raise InputError(table.sheet.file, "holds absurdly large numbers. It is damaged.", place)
    if time_min[0] > time_min[-1]:
        time_min, values = time_min[::-1], values[::-1]
    if (backward := np.flatnonzero(np.diff(time_min) <= 0)).size:
        cause = f"time does not advance after {time_min[backward[0]]:g} min. Give each run a file of its own."
        raise InputError(table.sheet.file, cause, place)
    # PerkinElmer labels its Gram–Schmidt profile %T, though that rises from zero. True transmittance starts near 100.
    if re.search(r"(?i)% ?t\b|transmi", column.label) and 80 < values[0] < 110:
        values = as_absorbance(values, "percent transmittance")
    return Signal(name, time_min, values)
