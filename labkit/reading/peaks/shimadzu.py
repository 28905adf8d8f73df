"""Shimadzu GCMSsolution and LabSolutions ASCII exports: [Section] blocks, in which each [Header] starts an injection.

'Conc.' is area percent in a GC-MS peak table. LabSolutions has a peak table and compound results for each channel.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import PureWindowsPath

from labkit.errors import InputError
from labkit.files.account import Use, account, used
from labkit.files.sheet import Sheet, is_blank, split
from labkit.files.source import InputFile
from labkit.files.table import Row, Table
from labkit.findings import Finding, about, gather, warning
from labkit.gcms.area_percent import with_area_percent_marked
from labkit.gcms.columns import RECOGNISED
from labkit.gcms.library_names import library_findings, named_by_number
from labkit.gcms.table import GcmsTable, Injection, Peak, kind_of
from labkit.reading.peaks.blocks import Block, sections
from labkit.reading.peaks.entries import Entry, entries_of
from labkit.reading.peaks.factors import factor_findings
from labkit.reading.peaks.general import use_of
from labkit.reading.peaks.headings import read_headings
from labkit.reading.peaks.layout import groups_of
from labkit.reading.peaks.preamble import Preamble, read_preamble
from labkit.reading.peaks.shimadzu_quant import quantified
from labkit.reading.peaks.vocabulary import KnownLayout

_CHANNEL = re.compile(r"(?:Peak Table|Compound Results) ?\((.*)\)")
_TYPES = ("target", "istd", "reference", "i.s.", "istd & ref.", "istd&ref", "surrogate")
_SEARCH = "MS Similarity Search Results for Spectrum Process Table"
_GC_MS = KnownLayout("Shimadzu ASCII", library=True)
_GC = KnownLayout("Shimadzu LabSolutions ASCII", multiplied=True)

Sections = dict[str, range]


@dataclass
class _Export:
    sheet: Sheet
    findings: list[Finding] = field(default_factory=list)
    uses: list[Use] = field(default_factory=list)


def read(source: InputFile) -> GcmsTable | None:
    export = _Export(source.sheets[0])
    runs: list[Sections] = []
    for title, span in sections(export.sheet):
        if title == "Header" or not runs:
            runs.append({})
        runs[-1][title] = span
    titles = {title for run in runs for title in run}
    is_gc_ms = bool(titles & {"MS Quantitative Results", "MC Peak Table"})
    if not is_gc_ms and not any(map(_CHANNEL.fullmatch, titles)):
        return None
    injections = [_gc_ms(export, run) if is_gc_ms else _gc(export, run) for run in runs]
    if not any(injection.peaks for injection in injections):
        raise InputError(source.name, "is a Shimadzu export with no peaks.")
    injections = with_area_percent_marked(injections, export.findings)
    record, leftovers = account(source, *export.uses)
    findings = about(source.name, [*export.findings, *library_findings(injections)])
    return GcmsTable(record, (_GC_MS if is_gc_ms else _GC).name, tuple(injections), gather(findings, leftovers))


def _preamble(sheet: Sheet, run: Sections) -> Preamble:
    lines = [sheet.lines[index] for title in ("Header", "Sample Information") for index in run.get(title, ())]
    separator = re.search(r"[\t,;]", "".join(lines))
    return read_preamble(lines, separator[0] if separator else "\t")


def _gc_ms(export: _Export, run: Sections) -> Injection:
    peaks: list[Peak] = []
    if results := _block(export.sheet, run.get("MS Quantitative Results"), _GC_MS):
        peaks = quantified(results.table, results.rows, export.findings)
        export.uses.append(used(results.table, vendor=True))
        if left := _block(export.sheet, run.get("MC Peak Table"), _GC_MS):
            place = export.sheet.places([row.index for row in left.rows])
            message = f"the quantitative results were used, and not the peak table at {place}."
            export.findings.append(warning("unused-rows", message))
    else:
        entries = _entries(export, run.get("MC Peak Table"), _GC_MS)
        hits = {hit.number: hit.peak for hit in _entries(export, run.get(_SEARCH), _GC_MS)}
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
        integrated = [entry.peak for entry in _entries(export, span_of.get("Peak"), _GC)]
        compounds = [entry.peak for entry in _entries(export, span_of.get("Compound"), _GC)]
        names = {peak.compound for peak in compounds}
        others = [peak for peak in integrated if peak.compound not in names]
        peaks += [replace(peak, signal=signal, multiplier=preamble.factor or 1.0) for peak in compounds + others]
    export.findings += factor_findings(peaks, {"a sample amount": preamble.weight})
    name = preamble.sample or preamble.data_file or PureWindowsPath(export.sheet.file).name
    return Injection(name, tuple(peaks), kind_of(preamble.type, name), preamble.data_file)


def _entries(export: _Export, section: range | None, layout: KnownLayout) -> list[Entry]:
    block = _block(export.sheet, section, layout)
    if block is None or not block.groups:
        return []
    export.uses.append(use_of(block))
    return entries_of(block, export.findings)


def _block(sheet: Sheet, section: range | None, layout: KnownLayout) -> Block | None:
    lines = sheet.lines
    found = ((index, re.match(r'"?(?:ID|Peak|Spectrum)#"?([\t,;])', lines[index])) for index in section or ())
    top, heading = next(((index, match) for index, match in found if match), (0, None))
    if section is None or heading is None:
        return None
    headings = read_headings([split(lines[top], heading[1])])
    table = Table(sheet, [heading.column for heading in headings], heading[1], top + 1, section.stop)
    rows = list(_rows(table, section))
    return Block(table, headings, groups_of(headings, RECOGNISED, rows), rows, known=layout) if rows else None


def _rows(table: Table, section: range) -> Iterator[Row]:
    lines, separator, width = table.sheet.lines, table.separator, len(table.columns)
    filled = [index for index in range(table.start, table.stop) if not is_blank(lines[index])]
    stated = re.match(r"# of (?:IDs|Peaks)[\t,;](\d{1,9})", lines[section.start])
    # Users delete rows such as the solvent's, so only a missing last row means damage.
    if stated and int(stated[1]) > len(filled) and not (filled and lines[filled[-1]].startswith(stated[1] + separator)):
        raise table.error(section.start, f"states {stated[1]} rows, and {len(filled)} follow. It was cut short.")
    name = next((column for column in table.columns if column.name == "name"), None)
    for index in filled:
        cells = split(lines[index], separator)
        if index == len(lines) - 1 and len(cells) < width:
            raise table.error(index, "the file ends in the middle of this row. It was cut short.")
        if separator == "," and name and '"' not in lines[index]:
            # Commas in a name are not quoted. It ends before the Type, or else takes the cells that are left over.
            typed = (at for at in range(name.index + 1, len(cells)) if cells[at].lower() in _TYPES)
            end = next(typed, name.index + 1 + max(len(cells) - width, 0))
            cells[name.index : end] = [",".join(lines[index].split(",")[name.index : end]).strip()]
        yield Row(index, cells[:width])
