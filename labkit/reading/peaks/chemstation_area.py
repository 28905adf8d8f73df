"""Agilent MSD ChemStation area-percent reports (rteres.txt, RESULTS.CSV): one injection, with a table for each signal.

The text report is known by the shape of its rows, which translations keep, and checked against its sums.
"""

import re
from dataclasses import replace
from itertools import groupby
from pathlib import PureWindowsPath

from labkit.errors import InputError
from labkit.files.account import account, whole
from labkit.files.source import InputFile
from labkit.files.table import encoding_findings
from labkit.findings import Finding, about
from labkit.gcms.columns import RECOGNISED
from labkit.gcms.library_names import library_findings, named_by_time
from labkit.gcms.table import GcmsTable, Injection, Peak, Status, kind_of
from labkit.numbers import NumberStyle, parse_number
from labkit.reading.peaks.blocks import find_blocks, sections
from labkit.reading.peaks.chemstation_quant import injection_of, report_lines
from labkit.reading.peaks.entries import entries_of
from labkit.reading.peaks.general import use_of
from labkit.spelling import clean

_ROW = re.compile(
    r"\d+ (?P<rt>\d+[.,]\d+) \d+ \d+ \d+ (?P<type>.*?) ?\d+ (?P<area>\d+) [\d.,]+% (?P<percent>\d+(?:[.,]\d+)?)%"
)
_DECIMAL = NumberStyle("decimal")


def read(source: InputFile) -> GcmsTable | None:
    lines = report_lines(source)
    if lines[0].lower().lstrip('"').startswith("[contents]"):
        return _results_csv(source)
    if any(_ROW.fullmatch(clean(line[:200]).strip('",; ')) for line in lines[:60]):
        return _text_reports(source, lines)
    return None


def _status(signal: int) -> Status:
    """Only the first signal's peaks, normally the TIC's, stand for the whole."""
    return "area-percent" if signal == 1 else "uncalibrated"


def _text_reports(source: InputFile, lines: list[str]) -> GcmsTable:
    """People join several reports in one file."""
    titles = [index for index, line in enumerate(lines) if "Area Percent Report" in line[:200]]
    starts = [0]
    for title in titles[1:]:
        if any("Sum of corrected" in line for line in lines[max(starts[-1], title - 12) : title]):
            starts.append(title)
    spans = zip(starts, [*starts[1:], len(lines)], strict=True)
    injections = tuple(_text_report(source, lines[start:stop], start) for start, stop in spans)
    record, findings = account(source, whole(source.sheets[0]))
    return GcmsTable(record, "ChemStation area percent report", injections, tuple(findings))


def _text_report(source: InputFile, lines: list[str], lines_before: int) -> Injection:
    peaks: list[Peak] = []
    signal, name, unsummed = 1, "", 0.0
    for number, line in enumerate((clean(line[:200]).strip('",; ') for line in lines), lines_before + 1):
        if row := _ROW.fullmatch(line):
            peaks.append(_peak(row, _status(signal), name or f"signal {signal}"))
            unsummed += float(row["area"])
        elif stated := re.fullmatch(r"Signal ?: ?(.+)", line):
            name = stated[1]
        elif unsummed and (total := re.fullmatch(r"\D*[:：] ?(\d+)", line)):
            if abs(float(total[1]) - unsummed) > len(peaks):
                cause = f"the areas above add up to {unsummed:.0f}, not {total[1]}. A row is damaged or missing."
                raise InputError(source.name, cause, f"line {number}")
            signal, name, unsummed = signal + 1, "", 0.0
    if unsummed:
        raise InputError(source.name, "is an area percent report without its sum of areas. It was cut short.")
    return injection_of(source, lines, peaks)


def _peak(row: re.Match[str], status: Status, signal: str) -> Peak:
    return Peak(
        compound="",
        status=status,
        rt_min=parse_number(row["rt"], _DECIMAL),
        area=float(row["area"]),
        manual="M" in row["type"],
        area_percent=parse_number(row["percent"], _DECIMAL),
        signal=signal,
    )


def _results_csv(source: InputFile) -> GcmsTable:
    """[INT ...] sections hold the peaks, and a [PBM ...] section their library search."""
    sheet = source.sheets[0]
    peaks: list[Peak] = []
    hits: list[Peak] = []
    findings: list[Finding] = []
    uses, signal = [], 0
    for title, span in sections(sheet):
        signal += title.startswith("INT")
        for block in find_blocks(sheet, RECOGNISED, span):
            found = [entry.peak for entry in entries_of(block, findings)]
            if cut := next((row for row in block.rows if len(row.cells) < len(block.headings)), None):
                raise block.table.error(cut.index, "is not a whole row of the peak table.")
            if title.startswith("INT"):
                peaks += [replace(peak, status=_status(signal), signal=title[4:]) for peak in found]
            else:
                hits += found
            uses.append(replace(use_of(block), vendor=True))
    if not peaks and not hits:
        raise InputError(source.name, "is a ChemStation results file without integrated peaks.")
    paths = (line.partition("=")[2].strip('",;\t ') for line in sheet.lines[:10] if re.match('"?Name=', line))
    name = PureWindowsPath(next(paths, source.name)).name
    # An FID beside the mass spectrometer sees the same peaks.
    named = [peak for _, own in groupby(peaks, lambda peak: peak.signal) for peak in named_by_time(list(own), hits)]
    injections = (Injection(name, tuple(named or hits), kind_of(name), name),)
    record, leftovers = account(source, *uses)
    findings = about(source.name, [*findings, *library_findings(injections)]) + leftovers
    findings += encoding_findings(source, [hit.compound for hit in hits])
    return GcmsTable(record, "ChemStation RESULTS.CSV", injections, tuple(findings))
