"""Batches of standards and samples in a form of their own: MassHunter Quant, Xcalibur Quan and NIST's check data."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import filterfalse, islice

from labkit.files.source import InputFile
from labkit.gcms.table import GcmsTable, Injection, Peak, Status, flag_lost_standards, kind_of, status_of
from labkit.numbers import looks_numeric
from labkit.reading.account import expected, used
from labkit.reading.block import Block, Row
from labkit.reading.columns import Column
from labkit.reading.grid import SEPARATORS, SPACES, TextGrid
from labkit.reading.grids import all_grids, grids
from labkit.reading.peaks.general import table_of
from labkit.reading.peaks.groups import SCHEMA, Cells, by_heading
from labkit.reading.search import bare_block, headed_block
from labkit.spelling import key

_BLOCK = re.compile(r"(?P<name>.+?)(?P<istd> \(ISTD\))? (Method|Results)")

_NOT_COMPOUNDS = ("Component", "mdlCalcs")
_FIT_WORDS: dict[str, tuple[str, dict[str, object]]] = {
    "curveindex": ("model", {"linear": "linear", "quadratic": "quadratic", "averagerf": "mean-rf"}),
    "weightingindex": ("weight", {"equal": "none", "1x": "1/x", "1x2": "1/x2"}),
    "originindex": ("through_origin", {"ignore": False, "force": True}),
}


def read(source: InputFile) -> GcmsTable | None:
    return _xcalibur(source) or _masshunter(source) or _nist(source)


def _below(source: InputFile, signature: str, accept: Callable[[Block], bool]) -> Iterator[Block]:
    """Each sheet's table, whose one row of headings stands within a few rows below the vendor's signature."""
    for grid in grids(source):
        marked = next((row for row in range(min(grid.height, 20)) if signature in grid.text(row)), grid.height)
        cuts = [grid.cut(separator) for separator in SEPARATORS] if isinstance(grid, TextGrid) else [grid]
        rows = range(marked + 1, min(marked + 6, grid.height))
        blocks = (headed_block(cut, range(row, grid.height), SCHEMA) for row in rows for cut in cuts)
        yield from islice(filter(accept, blocks), 1)


@dataclass
class _Compound:
    name: str
    roles: dict[str, Column] = field(default_factory=dict)
    standard: "_Compound | None" = None


def _is_batch_table(block: Block) -> bool:
    headings = by_heading(block.columns).keys()
    return bool(headings & {"name", "datafile"} and headings & {"rt", "resp", "area", "finalconc", "calcconc"})


def _masshunter(source: InputFile) -> GcmsTable | None:
    """A row for each injection, under two rows of headings.

    The first names blocks ('X Method', 'X Results', 'Y (ISTD) Results', 'Qualifier (...) Results') and the second
    their fields. Qualifier and internal-standard blocks belong to the target before them.
    """
    table = next(_below(source, " Results", _is_batch_table), None)
    titles = table.grid.cells(table.top - 1) if table else []
    # With a row for each compound, the blocks are all called 'Compound', and it is an ordinary table.
    if not table or not any(_BLOCK.fullmatch(title) for title in titles) or "Compound Results" in titles:
        return None
    of_sample, targets = _blocks(table, titles)
    name, data_file, kind = map(of_sample.get, ("name", "datafile", "type"))
    injections = []
    for row in filterfalse(table.is_remark, table.all_rows()):
        table.check(row)
        if len(row.cells) < len(table.columns) and row.index == table.grid.height - 1:
            raise table.error(row.index, "the file ends in the middle of this row. Export it again.")
        standards = {t.standard.name: _standard(table, row, t.standard) for t in targets if t.standard}
        levelled = kind is None or row[kind].lower() in ("cal", "qc", "cc")
        peaks = [_target(table, row, t, standards[t.standard.name] if t.standard else None, levelled) for t in targets]
        sample = row[name] or row[data_file]
        injections.append(Injection(sample, (*peaks, *standards.values()), kind_of(row[kind], sample), row[data_file]))
    helpers = [expected(sheet) for sheet in grids(source) if sheet.name == "ValueList_Helper"]
    use = used(replace(table, top=table.top - 1), vendor=True)
    return table_of(source, "MassHunter Quant batch table", flag_lost_standards(injections), use, *helpers)


def _blocks(table: Block, titles: list[str]) -> tuple[dict[str, Column], list[_Compound]]:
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
        current.roles = by_heading([column]) | current.roles
    return sample.roles, targets


def _standard(table: Block, row: Row, compound: _Compound) -> Peak:
    number = Cells(table, row, compound.roles).number
    area = number("resp" if "resp" in compound.roles else "area")
    return Peak(compound.name, "internal-standard", number("rt"), area, number("expconc"))


def _target(table: Block, row: Row, compound: _Compound, standard: Peak | None, levelled: bool) -> Peak:
    number = Cells(table, row, compound.roles).number
    area = number("resp" if "resp" in compound.roles else "area")
    calculated, final = number("calcconc"), number("finalconc")
    concentration = calculated if final is None else final
    manual = row[compound.roles.get("mi")].lower() == "true"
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
        row[compound.roles.get("units") or compound.roles.get("unit")] or None,
        manual=manual,
        multiplier=round(final / calculated, 9) if final and calculated else 1.0,
        expected=number("expconc") if levelled else None,
        internal_standard=standard.compound if standard else None,
        internal_standard_area=standard.area if standard else None,
    )


def _is_long_report(block: Block) -> bool:
    return by_heading(block.columns).keys() >= {"filename", "sampletype", "calcamt"}


def _xcalibur(source: InputFile) -> GcmsTable | None:
    """A sheet for each compound, with a row for each injection.

    'Calc Amt' includes 'Dilution Factor'. NF, NA and ?? stand in columns of numbers, and a missing internal standard
    comes with a false amount of 0.
    """
    if not (tables := list(_below(source, "Component Name", _is_long_report))):
        return None
    peaks: dict[tuple[str, int], list[Peak]] = {}
    types, fits = {}, {}
    uses = [expected(sheet) for sheet in all_grids(source) if sheet.name in _NOT_COMPOUNDS]
    for table in tables:
        stated = _stated(table)
        if not (name := stated.get("componentname")) or table.grid.name in _NOT_COMPOUNDS:
            continue
        fits[name] = {
            setting: words[word]
            for heading, (setting, words) in _FIT_WORDS.items()
            if (word := key(stated.get(heading, ""))) in words
        }
        table = replace(table, limit=next(filter(table.grid.is_blank, range(table.start, table.stop)), table.stop))
        uses.append(used(table, vendor=True))
        seen: Counter[str] = Counter()
        roles = by_heading(table.columns)
        for row in table.all_rows():
            file = row[roles["filename"]]
            seen[file] += 1
            peaks.setdefault((file, seen[file]), []).append(_xcalibur_peak(Cells(table, row, roles), name))
            types[file] = row[roles["sampletype"]]
    injections = [Injection(file, tuple(found), kind_of(types[file], file), file) for (file, _), found in peaks.items()]
    report = table_of(source, "Xcalibur Quan long report", flag_lost_standards(injections), *uses)
    return replace(report, vendor_fits=fits)


def _stated(table: Block) -> dict[str, str]:
    """The values under 'Component Name', 'Curve Index' and their neighbours."""
    above = [table.grid.cells(row) for row in table.titles]
    at = next((index for index, cells in enumerate(above[:-1]) if "Component Name" in cells), None)
    return {} if at is None else dict(zip(map(key, above[at]), above[at + 1], strict=False))


def _xcalibur_peak(cells: Cells, name: str) -> Peak:
    text = cells.text

    def number(heading: str) -> float | None:
        return cells.number(heading) if looks_numeric(text(heading)) else None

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


def _nist(source: InputFile) -> GcmsTable | None:
    """A Statistical Reference Dataset, to check the calibration by. After 'Data: y x' come responses and levels."""
    sheet = grids(source)[0]
    if not isinstance(sheet, TextGrid):
        return None
    start = next((i for i, line in enumerate(sheet.lines[:100]) if re.fullmatch(r"Data:\s+y\s+x\s*", line)), None)
    if start is None:
        return None
    name = next((line.split()[2] for line in sheet.lines[:start] if re.match(r"Dataset Name:\s+\S", line)), "data")
    table = bare_block(sheet.cut(SPACES), range(start + 1, sheet.height), SCHEMA, headings=["y", "x"])
    points = (Cells(table, row, by_heading(table.columns)) for row in table.rows())
    peaks = (Peak(name, "uncalibrated", area=point.number("y"), expected=point.number("x")) for point in points)
    injections = [Injection(f"point {number}", (peak,), "standard") for number, peak in enumerate(peaks, 1)]
    return table_of(source, "NIST StRD", injections, used(table, vendor=True))
