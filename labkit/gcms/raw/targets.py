"""The target list: which compounds to look for in a raw run, where, and by which ions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from labkit import units
from labkit.errors import InputError, quoted, suggest
from labkit.files.account import account, used
from labkit.files.headings import Column, find
from labkit.files.source import InputFile
from labkit.files.table import Row, Table, describe_headings, find_table
from labkit.findings import Finding
from labkit.gcms.raw.ions import Ion, Transition
from labkit.provenance import FileRecord
from labkit.reading.recipes.composition import CAS_HEADINGS, NAME_HEADINGS

_HEADINGS = {
    "compound": NAME_HEADINGS,
    "cas": CAS_HEADINGS,
    "rt": ("rt", "retentiontime", "rettime", "rtime", "expectedrt", "retention", "tr"),
    "window": ("window", "rtwindow", "tolerance"),
    "start": ("start", "rtstart"),
    "end": ("end", "rtend"),
    "quantifier": (
        *("quantifier", "quantifierion", "quantifiermz", "quantion", "quantmz", "qion", "transition"),
        *("precursor", "precursorion", "ion", "mz"),
    ),
    "product": ("production", "productmz"),
    "ratio": ("qualifierratio", "ratio"),
    "internal_standard": ("internalstandard", "istd"),
}
_WHOLE_SIGNAL = ("tic", "fid", "total")
_NUMBER = r"\d{1,6}(?:\.\d+)?"
_ARROW = r"\s*(?:-?>|→)\s*"
_TRANSITION = re.compile(rf"({_NUMBER}){_ARROW}({_NUMBER})")
_QUALIFIER = re.compile(rf"({_NUMBER})(?:{_ARROW}({_NUMBER}))?(?:\s*[:=(]\s*({_NUMBER})\s*%?\)?)?")

Qualifier = tuple[Ion, float | None]  # with its expected percent of the quantifier


@dataclass(frozen=True)
class Target:
    compound: str
    start_min: float
    end_min: float
    rt_min: float | None  # without it, the largest peak in the window is taken
    quantifier: Ion | None  # None for the total signal
    qualifiers: tuple[Qualifier, ...] = ()
    internal_standard: str | None = None
    cas: str | None = None

    @property
    def expected_min(self) -> float:
        return (self.start_min + self.end_min) / 2 if self.rt_min is None else self.rt_min


@dataclass(frozen=True)
class TargetList:
    targets: list[Target]
    source: FileRecord
    findings: tuple[Finding, ...]


def _accept(columns: Sequence[Column]) -> bool:
    has = {key for key, names in _HEADINGS.items() if find(columns, *names)}
    return {"compound", "quantifier"} <= has and bool(has & {"rt", "start"})


def is_target_list(source: InputFile) -> bool:
    table = find_table(source, _accept)
    return table is not None and not find(table.columns, "area", "response", "conc", "concentration")


def read_target_list(source: InputFile, default_window_min: float) -> TargetList:
    table = find_table(source, _accept)
    if not table:
        cause = "is not a target list, which needs columns 'compound', 'rt_min' and 'quantifier'. "
        raise InputError(source.name, cause + describe_headings(source))
    columns = {key: find(table.columns, *names) for key, names in _HEADINGS.items()}
    rows = list(table.rows())
    targets = [_target(table, row, columns, default_window_min) for row in rows]
    if not targets:
        raise InputError(source.name, "lists no targets.")
    known = set()
    for row, target in zip(rows, targets, strict=True):
        if target.compound in known:
            raise table.error(row.index, f"{quoted(target.compound)} is listed twice. Give each peak its own name.")
        known.add(target.compound)
    for row, target in zip(rows, targets, strict=True):
        if (standard := target.internal_standard) and standard not in known:
            hint = suggest(standard, [target.compound for target in targets])
            raise table.error(row.index, f"the internal standard {quoted(standard)} has no row. {hint}")
    record, findings = account(source, used(table, *columns.values(), *_qualifier_columns(table)))
    return TargetList(targets, record, tuple(findings))


def _target(table: Table, row: Row, columns: dict[str, Column | None], default_window_min: float) -> Target:
    def minutes(key: str) -> float | None:
        column = columns[key]
        value = table.number(row, column)
        return None if value is None or column is None else value * units.MINUTES.get(column.unit, 1)

    rt, start, end = minutes("rt"), minutes("start"), minutes("end")
    if rt is not None and (start is None or end is None):
        half_window = minutes("window") or default_window_min
        start, end = rt - half_window, rt + half_window
    name = row[columns["compound"]]
    if not name or not row[columns["quantifier"]] or start is None or end is None or start >= end:
        raise table.error(row.index, "needs a name, a quantifier ion, and a retention time or a start before an end.")
    standard = row[columns["internal_standard"]]
    return Target(
        compound=name,
        start_min=start,
        end_min=end,
        rt_min=rt,
        quantifier=_quantifier(table, row, columns),
        qualifiers=_qualifiers(table, row, columns["ratio"]),
        internal_standard=standard if standard and standard != name else None,
        cas=row[columns["cas"]] or None,
    )


def _quantifier(table: Table, row: Row, columns: dict[str, Column | None]) -> Ion | None:
    text = row[columns["quantifier"]]
    if text.lower() in _WHOLE_SIGNAL:
        return None
    if transition := _TRANSITION.fullmatch(text.replace(",", ".")):
        return Transition(float(transition[1]), float(transition[2]))
    mz = table.number(row, columns["quantifier"])
    if mz is None or not 0 < mz < 1e6:
        raise table.error(row.index, "needs a mass, a transition like 91>65, or TIC.", columns["quantifier"])
    product = table.number(row, columns["product"])
    return Transition(mz, product) if product else mz


def _qualifier_columns(table: Table) -> list[Column]:
    return [column for column in table.columns if re.fullmatch(r"qualifiers?(ions?|mz|transitions?)?\d?", column.name)]


def _qualifiers(table: Table, row: Row, ratio_column: Column | None) -> tuple[Qualifier, ...]:
    qualifiers: list[Qualifier] = []
    for column in _qualifier_columns(table):
        text = row[column]
        if table.separator == ";" and re.fullmatch(r"\d+,(\d|\d{4,})", text):
            text = text.replace(",", ".")  # one mass with a decimal comma; "91,120" is two masses
        if _QUALIFIER.sub("", text).strip(" ,;/") or re.search(r"\d,(\d|\d{4,})\b", text):
            raise table.error(row.index, "write qualifiers like '120:45 91:12', each ion with its percent.", column)
        for mz, product, percent in _QUALIFIER.findall(text):
            ion = Transition(float(mz), float(product)) if product else float(mz)
            qualifiers.append((ion, float(percent) if percent else None))
    if len(qualifiers) == 1 and ratio_column and (ratio := table.number(row, ratio_column, "%")):
        is_percent = ratio_column.unit == "%" or "%" in row[ratio_column] or ratio > 3
        return ((qualifiers[0][0], ratio if is_percent else 100 * ratio),)
    return tuple(qualifiers)
