"""Agilent MSD ChemStation library search report: one injection, with area percent and no areas.

A peak's line is followed by its hits, best first. A hit's name wraps in mid-word onto lines with no numbers.
"""

import re
from collections.abc import Sequence

from labkit.errors import InputError
from labkit.files.account import account, whole
from labkit.files.source import InputFile
from labkit.findings import about
from labkit.gcms.library_names import library_findings
from labkit.gcms.table import GcmsTable, Peak
from labkit.numbers import NumberStyle, parse_number
from labkit.reading.peaks.chemstation_quant import header_value, injection_of, report_lines
from labkit.reading.peaks.peaks import as_library_hit
from labkit.reading.peaks.printed import as_printed

_HEADING = re.compile(r"\s*\S+\s+\S+\s+\S+ ?%\s+\S.*\sCAS ?#\s+\S+", re.IGNORECASE)
_PEAK = re.compile(r" {0,4}(?P<number>\d+) +(?P<rt>\d+[.,]\d+) +(?P<percent>-?\d+[.,]\d+)(?: .*)?")
_HIT = re.compile(r"(?P<indent> *)(?P<name>\S.*?) +\d+ (?P<cas>\d{6,7}-\d\d-\d) +(?P<quality>\d+)")
_NAME_WIDTH = 34
_DECIMAL = NumberStyle("decimal")


def read(source: InputFile) -> GcmsTable | None:
    lines = report_lines(source)
    if not any(_HEADING.fullmatch(as_printed(line[:200])) and "  " in line for line in lines[:60]):
        return None
    lines = [as_printed(line[:400]) for line in lines]
    starts = [index for index, line in enumerate(lines) if _PEAK.fullmatch(line)]
    if not any(map(_HIT.fullmatch, lines)):
        return None
    peaks = [_peak(lines[start:stop]) for start, stop in zip(starts, [*starts[1:], len(lines)], strict=False)]
    if not peaks:
        raise InputError(source.name, "is a library search report that lists no peaks.")
    _check_whole(source, lines, starts, peaks)
    injections = (injection_of(source, lines, peaks),)
    record, findings = account(source, whole(source.sheets[0]))
    findings += about(source.name, library_findings(injections))
    return GcmsTable(record, "ChemStation library search report", injections, tuple(findings))


def _peak(lines: Sequence[str]) -> Peak:
    row = _PEAK.fullmatch(lines[0])
    assert row
    rt_min, percent = parse_number(row["rt"], _DECIMAL), parse_number(row["percent"], _DECIMAL)
    # A page may break between a peak and its first hit.
    at, hit = next(((at, hit) for at, line in enumerate(lines) if (hit := _HIT.fullmatch(line))), (0, None))
    if hit is None:
        return Peak("", "area-percent", rt_min=rt_min, area_percent=percent)
    name, indent = hit["name"].ljust(_NAME_WIDTH), hit["indent"]
    for line in lines[at + 1 :]:
        if not line.strip() or not line.startswith(indent) or _HIT.fullmatch(line):
            break
        name += line[len(indent) :].ljust(_NAME_WIDTH)
    peak = Peak(" ".join(name.split()), "area-percent", rt_min=rt_min, cas=hit["cas"], area_percent=percent)
    return as_library_hit(peak, float(hit["quality"]))


def _check_whole(source: InputFile, lines: list[str], starts: Sequence[int], peaks: Sequence[Peak]) -> None:
    firsts = [start for start in starts if lines[start].split()[0] == "1"]
    if len(firsts) > 1:
        raise InputError(source.name, "a second report starts here. Keep one in each file.", f"line {firsts[1] + 1}")
    total = sum(peak.area_percent or 0 for peak in peaks)
    has_footer = any(re.search(r"\d:\d\d", line) for line in lines[starts[-1] :])
    if total < 99 and not has_footer and header_value(lines, "data file"):
        cause = f"is a library search report whose peaks add up to {total:.4g} %. It was cut short; copy it again."
        raise InputError(source.name, cause)
