"""Agilent MSD ChemStation quantitation report (epatemp.txt): one injection.

'key : value' lines, then a table between dashed rules. A row is a number, the name, retention time, quantifier
ion, response, concentration, unit and marks. Translations change the labels but not the shape of the rows.
"""

import re
from bisect import bisect
from dataclasses import replace
from pathlib import PureWindowsPath

from labkit.errors import InputError, quoted
from labkit.files.account import account, whole
from labkit.files.decoding import split_lines
from labkit.files.source import InputFile
from labkit.gcms.table import GcmsTable, Injection, Peak, Status, kind_of, status_of
from labkit.numbers import NumberStyle, parse_number
from labkit.spelling import clean

_RULE = re.compile(r"\s*-{40,}\s*$")
_NUMBERED = re.compile(r"\s*\d+[)\]] ")
_ROW = re.compile(
    r"\d+[)\]] (?P<name>.+?) (?P<rt>\d+[.,]\d{2,3})f? (?:(?P<ion>\d+(?:[.,]\d+)?|TIC)\+? )?"
    r"(?P<area>-?\d+)(?P<manual>m)?(?: (?P<rest>.*))?"
)
# A GC report has a narrow column of letters, such as T for a target, between the number and the name.
_TYPE_CODE = re.compile(r"^(\s*\d+[)\]] )[A-Za-z,]{1,3} {2,3}(?=[^\s\d]|\d+[,-][^\s.]*[A-Za-z])")
_AMOUNT = re.compile(r"(?P<value>-?\d+[.,]\d+)(?: (?P<unit>[^\s#\d-]\S*))?")
_TITLES = {"gbk": "定量报告"}
_SECTIONS: dict[Status | None, str] = {
    "internal-standard": r"internal standards|内标",
    "surrogate": r"system monitoring|系统监",
    None: r"target compounds|目标化合物",
}
_DECIMAL = NumberStyle("decimal")


def report_lines(source: InputFile) -> list[str]:
    """The lines of a ChemStation report, which is in the code page of the software's language."""
    for encoding, title in _TITLES.items():
        if title.encode(encoding) in source.data[:400]:
            return split_lines(source.data.decode(encoding, "replace"))
    return source.sheets[0].lines


def header_value(lines: list[str], labels: str) -> str:
    pattern = re.compile(rf"(?:^\s*|\s\s)(?:{labels})\s*[:：](.*)", re.IGNORECASE)
    return next((clean(match[1]) for line in lines[:40] if (match := pattern.search(line[:400]))), "")


def _by_position(lines: list[str], position: int) -> str:
    """For a language whose labels are not known: the header's lines are in the same order in all."""
    values = [clean(re.split("[:：]", line, maxsplit=1)[1]) for line in lines[:12] if re.search("[:：]", line)]
    known = any(re.match(r"\s*(data file|数据文件)", line, re.IGNORECASE) for line in lines[:12])
    return values[position] if not known and len(values) >= 7 else ""


def injection_of(source: InputFile, lines: list[str], peaks: list[Peak]) -> Injection:
    data_file = header_value(lines, "data file|数据文件")
    sample = (
        header_value(lines, "sample|样品") or _by_position(lines, 4) or PureWindowsPath(data_file).stem or source.name
    )
    return Injection(sample, tuple(peaks), kind_of(sample), data_file)


def read(source: InputFile) -> GcmsTable | None:
    lines = report_lines(source)
    rules = [index for index, line in enumerate(lines) if _RULE.match(line)]
    titled = any("quantitation report" in line.lower() for line in lines[:10])
    if not titled and not (rules and any(_NUMBERED.match(line) for line in lines[rules[0] : rules[0] + 8])):
        return None
    if (
        not rules
        and not any(_NUMBERED.match(line) for line in lines)
        and not header_value(lines, "data path|data file")
    ):
        return None  # another vendor's report of that title
    if not rules or any(_NUMBERED.match(line) for line in lines[rules[-1] :]) or len(rules) < 2:
        cause = "is a ChemStation quantitation report whose table does not end. It was cut short; copy it again."
        raise InputError(source.name, cause)
    multiplier = _multiplier(source, lines)
    section: Status | None = None
    peaks: list[tuple[int, Peak]] = []
    for index in range(rules[0] + 1, rules[-1]):
        line = clean(_TYPE_CODE.sub(r"\1", lines[index][:300]))
        if _NUMBERED.match(line):
            peaks.append((int(re.split(r"\D", line)[0][:9]), _peak(source, index, line, section, multiplier)))
        elif re.search(r"quantitation report|定量报告", line, re.IGNORECASE) and _another(lines, index):
            raise InputError(source.name, "a second report starts here. Keep one in each file.", f"line {index + 1}")
        else:
            section = next((s for s, title in _SECTIONS.items() if re.match(title, line, re.IGNORECASE)), section)
    if not peaks:
        raise InputError(source.name, "is a ChemStation quantitation report that lists no compounds.")
    injection = injection_of(source, lines, _with_standards(peaks))
    record, findings = account(source, whole(source.sheets[0]))
    return GcmsTable(record, "ChemStation quantitation report", (injection,), tuple(findings))


def _with_standards(numbered: list[tuple[int, Peak]]) -> list[Peak]:
    """The report does not say which internal standard serves a target. It is the nearest before it in number."""
    standards = sorted(
        ((n, peak) for n, peak in numbered if peak.status == "internal-standard"), key=lambda pair: pair[0]
    )
    peaks = []
    for number, peak in numbered:
        if standards and peak.status != "internal-standard":
            standard = standards[max(bisect(standards, number, key=lambda pair: pair[0]) - 1, 0)][1]
            peak = replace(peak, internal_standard=standard.compound, internal_standard_area=standard.area)
        peaks.append(peak)
    return peaks


def _another(lines: list[str], index: int) -> bool:
    """A printed report repeats its header on each page; a different data file is another injection."""
    return header_value(lines[index : index + 40], "data file|数据文件") != header_value(lines, "data file|数据文件")


def _multiplier(source: InputFile, lines: list[str]) -> float:
    text = header_value(lines, "sample multiplier|multiplr|样品乘积因子")
    text = text or "".join(re.split("[:：]", _by_position(lines, 6))[1:])
    try:
        return parse_number(text.split()[0], _DECIMAL) or 1.0 if text.strip() else 1.0
    except ValueError as problem:
        raise InputError(source.name, f"{problem}.", "Sample Multiplier") from None


def _peak(source: InputFile, index: int, line: str, section: Status | None, multiplier: float) -> Peak:
    row = _ROW.fullmatch(line[:300])
    if not row:
        raise InputError(source.name, f"{quoted(line)} is not a whole row of the report.", f"line {index + 1}")
    rest, area = row["rest"] or "", float(row["area"])
    if rest.startswith("N.D.") or area == 0:
        return Peak(row["name"], "not-detected" if section is None else section)
    amount = _AMOUNT.match(rest)
    # Only an internal standard's row ends in a deviation, which tells it apart under a translated title.
    if amount and re.search(r"\S -?\d+[.,]\d\d$", rest[amount.end("value") :]):
        section = section or "internal-standard"
    manual, failed = bool(row["manual"]) or "m" in rest.split(), "#" in rest
    status: Status = (
        status_of(manual, failed) if amount else "below-calibration" if "below" in rest.lower() else "uncalibrated"
    )
    return Peak(
        compound=row["name"],
        status=section or status,
        rt_min=parse_number(row["rt"], _DECIMAL),
        area=area,
        concentration=parse_number(amount["value"], _DECIMAL) if amount else None,
        unit=amount["unit"] if amount else None,
        manual=manual,
        qualifier_failed=failed,
        multiplier=multiplier,
    )
