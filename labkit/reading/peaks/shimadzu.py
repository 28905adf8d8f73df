"""Shimadzu GCMSsolution and LabSolutions ASCII exports: [Section] blocks, in which each [Header] starts an injection.

'Conc.' is area percent in a GC-MS peak table. LabSolutions has a peak table and compound results for each channel.
"""

import re
from dataclasses import dataclass, field, replace
from pathlib import PureWindowsPath
from statistics import median

from labkit.files.source import InputFile
from labkit.findings import Finding, warning
from labkit.gcms.area_percent import with_area_percent_marked
from labkit.gcms.library_names import named_by_number
from labkit.gcms.table import GcmsTable, Injection, Peak, Status, kind_of, status_of
from labkit.reading.account import Use, used
from labkit.reading.block import Block, Row
from labkit.reading.columns import Column
from labkit.reading.grid import Grid, TextGrid
from labkit.reading.grids import grids
from labkit.reading.layout import Layout
from labkit.reading.peaks.entries import Entry, entries_of
from labkit.reading.peaks.general import table_of, use_of
from labkit.reading.peaks.groups import SCHEMA, Cells, by_heading, groups_of
from labkit.reading.peaks.injections import factor_findings
from labkit.reading.peaks.preamble import Preamble, read_preamble
from labkit.reading.peaks.tables import PeakTable
from labkit.reading.search import headed_block, sections

_CHANNEL = re.compile(r"(?:Peak Table|Compound Results) ?\((.*)\)")
_TYPES = ("target", "istd", "reference", "i.s.", "istd & ref.", "istd&ref", "surrogate")
_SEARCH = "MS Similarity Search Results for Spectrum Process Table"
_GC_MS = Layout("Shimadzu ASCII", library=True)
_GC = Layout("Shimadzu LabSolutions ASCII", multiplied=True)

Sections = dict[str, range]


@dataclass
class _Export:
    sheet: Grid
    layout: Layout
    findings: list[Finding] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)


def read(source: InputFile) -> GcmsTable | None:
    sheet = grids(source)[0]
    runs: list[Sections] = []
    for title, span in sections(sheet):
        if title == "Header" or not runs:
            runs.append({})
        runs[-1][title] = span
    titles = {title for run in runs for title in run}
    is_gc_ms = bool(titles & {"MS Quantitative Results", "MC Peak Table"})
    if not is_gc_ms and not any(map(_CHANNEL.fullmatch, titles)):
        return None
    export = _Export(sheet, _GC_MS if is_gc_ms else _GC)
    injections = [_gc_ms(export, run) if is_gc_ms else _gc(export, run) for run in runs]
    injections = with_area_percent_marked(injections, export.findings)
    return table_of(source, export.layout.name, injections, *export.uses, findings=export.findings)


def _gc_ms(export: _Export, run: Sections) -> Injection:
    if results := _table(export, run.get("MS Quantitative Results")):
        peaks = _quantified(results, export.findings)
        export.uses.append(used(results.block, vendor=True))
        if left := _table(export, run.get("MC Peak Table")):
            place = export.sheet.places([row.index for row in left.rows])
            message = f"the quantitative results were used, and not the peak table at {place}."
            export.findings.append(warning("unused-rows", message))
    else:
        entries = _entries(export, run.get("MC Peak Table"))
        hits = {hit.number: hit.peak for hit in _entries(export, run.get(_SEARCH))}
        peaks = [replace(e.peak, status="area-percent", area_percent=e.peak.concentration) for e in entries]
        peaks = named_by_number(peaks, [entry.number for entry in entries], hits)
    if any(peak.status == "area-percent" and peak.concentration is not None for peak in peaks):
        export.findings.append(warning("area-percent", "'Conc.' is area percent, and not a concentration."))
    name = _preamble(export.sheet, run).data_file or PureWindowsPath(export.sheet.file).name
    return Injection(name, tuple(peaks), kind_of(name), name)


def _gc(export: _Export, run: Sections) -> Injection:
    preamble = _preamble(export.sheet, run)
    spans: dict[str, dict[str, range]] = {}
    for title, span in run.items():
        if channel := _CHANNEL.fullmatch(title):
            spans.setdefault(channel[1], {})[title.split()[0]] = span
    peaks = []
    for signal, span_of in spans.items():
        integrated = [entry.peak for entry in _entries(export, span_of.get("Peak"))]
        compounds = [entry.peak for entry in _entries(export, span_of.get("Compound"))]
        names = {peak.compound for peak in compounds}
        others = [peak for peak in integrated if peak.compound not in names]
        peaks += [replace(peak, signal=signal, multiplier=preamble.factor or 1.0) for peak in compounds + others]
    export.findings += factor_findings(peaks, {"a sample amount": preamble.weight})
    name = preamble.sample or preamble.data_file or PureWindowsPath(export.sheet.file).name
    return Injection(name, tuple(peaks), kind_of(preamble.type, name), preamble.data_file)


def _entries(export: _Export, section: range | None) -> list[Entry]:
    table = _table(export, section)
    if table is None or not table.groups:
        return []
    export.uses.append(use_of(table))
    return entries_of(table, export.findings)


def _preamble(sheet: Grid, run: Sections) -> Preamble:
    rows = [index for title in ("Header", "Sample Information") for index in run.get(title, ())]
    separator = re.search(r"[\t,;]", "".join(map(sheet.text, rows)))
    return read_preamble(sheet.cut(separator[0]) if separator and isinstance(sheet, TextGrid) else sheet, rows)


def _table(export: _Export, section: range | None) -> PeakTable | None:
    sheet = export.sheet
    found = ((index, re.match(r'"?(?:ID|Peak|Spectrum)#"?([\t,;])', sheet.text(index))) for index in section or ())
    top, heading = next(((index, match) for index, match in found if match), (0, None))
    if section is None or heading is None:
        return None
    cut = sheet.cut(heading[1]) if isinstance(sheet, TextGrid) else sheet
    block = headed_block(cut, range(top, section.stop), SCHEMA)
    name = by_heading(block.columns).get("name")
    rows = [_whole_row(block, row, name) for row in block.all_rows()]
    stated = re.match(r"# of (?:IDs|Peaks)[\t,;](\d{1,9})", sheet.text(section.start))
    # Users delete rows such as the solvent's, so only a missing last row means damage.
    if stated and int(stated[1]) > len(rows) and not (rows and rows[-1].cells[0] == stated[1]):
        raise block.error(section.start, f"states {stated[1]} rows, and {len(rows)} follow. It was cut short.")
    return PeakTable(block, groups_of(block, rows), rows, known=export.layout) if rows else None


def _whole_row(block: Block, row: Row, name: Column | None) -> Row:
    cells, width, line = list(row.cells), len(block.columns), block.grid.text(row.index)
    if row.index == block.grid.height - 1 and len(cells) < width:
        raise block.error(row.index, "the file ends in the middle of this row. It was cut short.")
    if block.grid.separator == "," and name and '"' not in line:
        # Commas in a name are not quoted. It ends before the Type, or else takes the cells that are left over.
        typed = (at for at in range(name.index + 1, len(cells)) if cells[at].lower() in _TYPES)
        end = next(typed, name.index + 1 + max(len(cells) - width, 0))
        cells[name.index : end] = [",".join(line.split(",")[name.index : end]).strip()]
    return Row(row.index, cells[:width])


def _quantified(table: PeakTable, findings: list[Finding]) -> list[Peak]:
    """'Conc.' is area percent where the curve is 'Default'. Otherwise it includes a factor that the file leaves out."""
    roles = by_heading(table.block.columns)
    found = [_peak(Cells(table.block, row, roles)) for row in table.rows]
    peaks = [peak for peak, _ in found]
    factors = [factor for _, factor in found if factor]
    if factors and not any(peak.status == "internal-standard" for peak in peaks):
        factor = float(f"{median(factors):.4g}")
        return [replace(peak, multiplier=1.0 if abs(factor - 1) < 0.01 else factor) for peak in peaks]
    if any(peak.status in ("ok", "manual") for peak in peaks):
        message = (
            "'Conc.' includes any sample amount and dilution factor set in the software, which the "
            "export does not state. Leave those steps out of the preparation, or they count twice."
        )
        findings.append(warning("vendor-factor-unknown", message))
    return peaks


def _peak(cells: Cells) -> tuple[Peak, float | None]:
    """The peak, and for a straight line the factor between its curve and its 'Conc.'."""
    text, number = cells.text, cells.number
    internal = text("type").lower().startswith(("istd", "i.s"))
    if text("rettime")[:1].isalpha() or not number("area"):
        return Peak(text("name"), "internal-standard" if internal else "not-detected"), None
    area, value, manual = number("area") or 0.0, number("conc"), text("mode").lower() == "manual"
    curve = [number(name) for name in ("constant", "1st", "2nd", "3rd")]
    status: Status = status_of(manual, False)
    if internal:
        status = "internal-standard"
    elif text("calibrationcurve").lower() == "default" and value:
        status = "area-percent"
    elif value is None or all(coefficient == 0 for coefficient in curve) or (value == 0 and not any(curve)):
        status, value = "uncalibrated", None
    elif value <= 0:
        status, value = "below-calibration", value or None
    constant, slope = curve[0] or 0.0, curve[1]
    straight = slope and not any(curve[2:]) and area != constant and status in ("ok", "manual")
    factor = value * slope / (area - constant) if straight and value and slope else None
    return Peak(text("name"), status, number("rettime"), area, value, text("unit") or None, manual=manual), factor
