"""Agilent MassHunter Quant batch table, as CSV or Excel: one row for each injection.

The first heading row names blocks ('X Method', 'X Results', 'Y (ISTD) Results', 'Qualifier (...) Results') and the
second their fields. Qualifier and internal-standard blocks belong to the target before them.
"""

import re
from dataclasses import dataclass, field, replace

from labkit.errors import InputError
from labkit.files.account import account, expected, used
from labkit.files.headings import Column, find
from labkit.files.sheet import split
from labkit.files.source import InputFile
from labkit.files.table import Row, Table, find_table
from labkit.gcms.table import GcmsTable, Injection, Peak, Status, flag_lost_standards, kind_of, status_of

_BLOCK = re.compile(r"(?P<name>.+?)(?P<istd> \(ISTD\))? (Method|Results)")


@dataclass
class _Compound:
    name: str
    columns: list[Column] = field(default_factory=list)
    standard: "_Compound | None" = None


def _accept(columns: list[Column]) -> bool:
    return bool(find(columns, "name", "datafile") and find(columns, "rt", "resp", "area", "finalconc", "calcconc"))


def read(source: InputFile) -> GcmsTable | None:
    if not any(" Results" in line for sheet in source.sheets for line in sheet.lines[:20]):
        return None
    table = find_table(source, _accept)
    titles = split(table.sheet.lines[table.start - 2], table.separator) if table and table.start > 1 else []
    # With a row for each compound, the blocks are all called 'Compound', and it is an ordinary table.
    if not table or not any(_BLOCK.fullmatch(title) for title in titles) or "Compound Results" in titles:
        return None
    sample_columns, targets = _blocks(table, titles)
    name, data_file, kind = (find(sample_columns, heading) for heading in ("name", "datafile", "type"))
    injections = []
    for row in table.rows():
        if len(row.cells) < len(table.columns) and table.sheet.lines[-1] and row.index == table.stop - 1:
            raise table.error(row.index, "the file ends in the middle of this row. Export it again.")
        standards = {t.standard.name: _standard(table, row, t.standard) for t in targets if t.standard}
        levelled = kind is None or row[kind].lower() in ("cal", "qc", "cc")
        peaks = [_target(table, row, t, standards[t.standard.name] if t.standard else None, levelled) for t in targets]
        sample = row[name] or row[data_file]
        injections.append(Injection(sample, (*peaks, *standards.values()), kind_of(row[kind], sample), row[data_file]))
    if not injections:
        raise InputError(source.name, "is a MassHunter table with no injections.")
    helpers = [expected(sheet) for sheet in source.sheets if sheet.name == "ValueList_Helper"]
    record, findings = account(source, used(replace(table, heading=table.start - 2), vendor=True), *helpers)
    return GcmsTable(record, "MassHunter Quant batch table", flag_lost_standards(injections), tuple(findings))


def _blocks(table: Table, titles: list[str]) -> tuple[list[Column], list[_Compound]]:
    sample = current = _Compound("")
    targets: list[_Compound] = []
    for column in table.columns:
        block = _BLOCK.fullmatch(titles[column.index]) if column.index < len(titles) else None
        if block and block["name"].startswith("Qualifier"):
            current = _Compound("")
        elif block and block["istd"] and targets:
            current = targets[-1].standard = targets[-1].standard or _Compound(block["name"])
        elif block:
            if not targets or targets[-1].name != block["name"]:
                targets.append(_Compound(block["name"]))
            current = targets[-1]
        current.columns.append(column)
    return sample.columns, targets


def _standard(table: Table, row: Row, compound: _Compound) -> Peak:
    rt, area, added = (table.number(row, find(compound.columns, *n)) for n in (["rt"], ["resp", "area"], ["expconc"]))
    return Peak(compound.name, "internal-standard", rt, area, added)


def _target(table: Table, row: Row, compound: _Compound, standard: Peak | None, levelled: bool) -> Peak:
    def number(*names: str) -> float | None:
        return table.number(row, find(compound.columns, *names))

    area, calculated, final = number("resp", "area"), number("calcconc"), number("finalconc")
    concentration = calculated if final is None else final
    manual = row[find(compound.columns, "mi")].lower() == "true"
    status: Status = status_of(manual, False)
    if area == 0 or (area is None and not concentration):
        status = "not-detected"
    elif not concentration:
        # MassHunter writes 0 for a result under the intercept.
        status = "uncalibrated" if concentration is None else "below-calibration"
    return Peak(
        compound.name,
        status,
        number("rt"),
        area,
        concentration or None,
        row[find(compound.columns, "units", "unit")] or None,
        manual=manual,
        multiplier=round(final / calculated, 9) if final and calculated else 1.0,
        expected=number("expconc") if levelled else None,
        internal_standard=standard.compound if standard else None,
        internal_standard_area=standard.area if standard else None,
    )
