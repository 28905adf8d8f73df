"""Agilent ChemStation's XML export (Result.xml): one injection.

Each signal lists its integrated peaks. The results list those that the method reports, with names and amounts.
"""

import re
from dataclasses import replace
from pathlib import PureWindowsPath
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from labkit import units
from labkit.errors import InputError
from labkit.files.source import InputFile
from labkit.findings import Finding
from labkit.gcms.area_percent import with_area_percent_marked
from labkit.gcms.library_names import partners
from labkit.gcms.table import GcmsTable, Injection, Peak, Status, kind_of
from labkit.numbers import is_missing, parse_number
from labkit.reading.peaks.general import table_of
from labkit.reading.peaks.groups import DECIMAL

_SAME_PEAK_MIN = 0.001


def read(source: InputFile) -> GcmsTable | None:
    if source.is_workbook or not re.search(r"<ChemStationResult[\s>]", source.text[:2000]):
        return None
    if "<!DOCTYPE" in source.text:  # its entities could expand without limit
        raise InputError(source.name, "has a DOCTYPE, which ChemStation does not write. Export it again.")
    try:
        root = ElementTree.fromstring(source.text[source.text.index("<ChemStationResult") :])
        peaks = _peaks(root)
    except ElementTree.ParseError as problem:
        raise InputError(source.name, f"is a ChemStation result that is damaged or cut short ({problem}).") from None
    except ValueError as problem:
        raise InputError(source.name, f"{problem}.") from None
    paths = (PureWindowsPath(element.text or "") for element in root.iter("RawdataFile"))
    data_file = next((part for path in paths for part in path.parts if part.lower().endswith(".d")), "")
    sample = _text(root, ".//SampleName") or PureWindowsPath(data_file).stem or source.name
    injection = Injection(sample, tuple(peaks), kind_of(_text(root, ".//SampleType"), sample), data_file)
    findings: list[Finding] = []
    injections = with_area_percent_marked([injection], findings)
    table = table_of(source, "ChemStation Result.xml", injections, findings=findings)
    return replace(table, source=replace(table.source, used="the integrated peaks and the results"))


def _text(element: Element, path: str) -> str:
    return " ".join(element.findtext(path, "").split())


def _number(element: Element, path: str) -> float | None:
    text = _text(element, path)
    return None if is_missing(text) else parse_number(text, DECIMAL)


def _unit(element: Element, path: str) -> str:
    found = element.find(path)
    return "" if found is None else found.get("Unit", "").strip()


def _peaks(root: Element) -> list[Peak]:
    multiplier = (_number(root, ".//Multiplier") or 1) * (_number(root, ".//Dilution") or 1)
    reported: dict[str | None, list[Peak]] = {}
    for element in root.iterfind("Results/ResultsGroup/Peak"):
        peak = _reported(element, multiplier)
        reported.setdefault(peak.signal, []).append(peak)
    peaks = []
    for signal in root.iterfind("Chromatograms/Signal"):
        name = _text(signal, "Description") or None
        integrated = [_integrated(element, name) for element in signal.iterfind("IntegrationResults")]
        peaks += _joined(integrated, reported.pop(name, []))
    return peaks + [peak for rest in reported.values() for peak in rest]


def _integrated(element: Element, signal: str | None) -> Peak:
    time, area, percent = (_number(element, path) for path in ("RetTime", "Area", "AreaPercent"))
    return Peak("", "area-percent", time, area, area_percent=percent, signal=signal)


def _reported(element: Element, multiplier: float) -> Peak:
    minutes = units.MINUTES.get(units.canonical(_unit(element, "MeasRetTime")), 1)
    time, area, amount = _number(element, "MeasRetTime"), _number(element, "Area"), _number(element, "Amount")
    status: Status = "ok"
    if not time or area == 0:
        status = "not-detected"
    elif not amount:
        status = "uncalibrated"
    return Peak(
        compound=_text(element, "Name").strip("?"),
        status=status,
        rt_min=time * minutes if time else None,
        area=area or None,
        concentration=amount if status == "ok" else None,
        unit=_unit(element, "Amount") or None,
        multiplier=multiplier,
        signal=_text(element, "SignalDesc") or None,
    )


def _joined(integrated: list[Peak], reported: list[Peak]) -> list[Peak]:
    """Each integrated peak once, as the results have it if they do; then the compounds that were not found."""
    results = partners(integrated, reported, _SAME_PEAK_MIN)
    calibrated = any(peak.concentration for peak in reported)
    peaks = []
    for position, peak in enumerate(integrated):
        if result := results.get(position):
            peaks.append(replace(result, area=peak.area, area_percent=peak.area_percent))
        else:
            peaks.append(replace(peak, status="uncalibrated") if calibrated else peak)
    matched = set(results.values())
    return peaks + [peak for peak in reported if peak not in matched]
