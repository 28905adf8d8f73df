"""Thermo Xcalibur Quan long report (Excel): a sheet for each compound, with a row for each injection.

'Calc Amt' includes 'Dilution Factor'. NF, NA and ?? stand in columns of numbers, and a missing internal standard
comes with a false amount of 0.
"""

from collections import Counter
from dataclasses import replace

from labkit.errors import InputError
from labkit.files.account import account, expected, used
from labkit.files.headings import Column, find, key
from labkit.files.sheet import is_blank, split
from labkit.files.source import InputFile
from labkit.files.table import Row, Table, find_tables
from labkit.gcms.table import GcmsTable, Injection, Peak, Status, flag_lost_standards, kind_of, status_of
from labkit.numbers import looks_numeric

_NOT_COMPOUNDS = ("Component", "mdlCalcs")
_FIT_WORDS: dict[str, tuple[str, dict[str, object]]] = {
    "curveindex": ("model", {"linear": "linear", "quadratic": "quadratic", "averagerf": "mean-rf"}),
    "weightingindex": ("weight", {"equal": "none", "1x": "1/x", "1x2": "1/x2"}),
    "originindex": ("through_origin", {"ignore": False, "force": True}),
}


def _accept(columns: list[Column]) -> bool:
    return bool(find(columns, "filename") and find(columns, "sampletype") and find(columns, "calcamt"))


def read(source: InputFile) -> GcmsTable | None:
    if not any("Component Name" in line for sheet in source.sheets for line in sheet.lines[:4]):
        return None
    peaks: dict[tuple[str, int], list[Peak]] = {}
    types, fits = {}, {}
    uses = [expected(sheet) for sheet in source.all_sheets if sheet.name in _NOT_COMPOUNDS]
    if not (tables := find_tables(source, _accept)):
        return None
    for table in tables:
        stated = _stated(table)
        if not (name := stated.get("componentname")) or table.sheet.name in _NOT_COMPOUNDS:
            continue
        fits[name] = {
            setting: words[word]
            for heading, (setting, words) in _FIT_WORDS.items()
            if (word := key(stated.get(heading, ""))) in words
        }
        lines = table.sheet.lines
        table = replace(table, stop=next((i for i in range(table.start, table.stop) if is_blank(lines[i])), table.stop))
        uses.append(used(table, vendor=True))
        seen: Counter[str] = Counter()
        for row in table.rows():
            file = row[find(table.columns, "filename")]
            seen[file] += 1
            peaks.setdefault((file, seen[file]), []).append(_peak(table, row, name))
            types[file] = row[find(table.columns, "sampletype")]
    if not peaks:
        raise InputError(source.name, "is an Xcalibur report with no injections. Export the long Quan report.")
    injections = [Injection(file, tuple(found), kind_of(types[file], file), file) for (file, _), found in peaks.items()]
    record, findings = account(source, *uses)
    return GcmsTable(record, "Xcalibur Quan long report", flag_lost_standards(injections), tuple(findings), fits)


def _stated(table: Table) -> dict[str, str]:
    """The values under 'Component Name', 'Curve Index' and their neighbours."""
    above = [split(line, table.separator) for line in table.sheet.lines[: table.start] if not is_blank(line)]
    at = next((index for index, cells in enumerate(above[:-1]) if "Component Name" in cells), None)
    return {} if at is None else dict(zip(map(key, above[at]), above[at + 1], strict=False))


def _peak(table: Table, row: Row, name: str) -> Peak:
    def text(heading: str) -> str:
        return row[find(table.columns, heading)]

    def number(heading: str) -> float | None:
        return table.number(row, find(table.columns, heading)) if looks_numeric(text(heading)) else None

    area, amount = number("area"), number("calcamt")
    if text("responsetype") == "NA":
        return Peak(name, "internal-standard", number("rt"), area)
    internal = text("istdarea") not in ("", "NA")
    manual = "manual" in text("peakstatus").lower() or text("integcode") == "MM"
    status: Status = status_of(manual, "ion ratio" in text("peakstatus").lower())
    if area is None:
        status, amount = "not-detected", None
    elif internal and not number("istdarea"):
        status, amount = "no-internal-standard", None
    elif amount is None:
        status = "uncalibrated"
    elif amount <= 0:
        status, amount = "below-calibration", amount or None
    return Peak(
        name,
        status,
        number("rt"),
        area,
        amount,
        text("units") or None,
        manual=manual,
        qualifier_failed=status == "failed-qualifier",
        multiplier=number("dilutionfactor") or 1.0,
        expected=None if "excluded" in text("peakstatus").lower() else number("expamt"),
        internal_standard=f"internal standard of {name}" if internal else None,
        internal_standard_area=number("istdarea"),
    )
