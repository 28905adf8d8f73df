"""mzML: spectra, or a chromatogram for each ion or MS/MS transition. One file can mix minutes and seconds."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from labkit import units
from labkit.errors import InputError, quoted
from labkit.files.source import InputFile
from labkit.findings import note, plural
from labkit.gcms.raw.ions import Ion, Transition
from labkit.gcms.raw.run import RawRun, recorded_ions
from labkit.gcms.raw.spectra import Trace
from labkit.reading.raw_runs.building import checked, passed_over, raw_run
from labkit.reading.raw_runs.xml_runs import Scan, counted, from_scans, nothing_usable, parsing, scan_kind

_UNIT_TERMS = {"uo:0000028": "ms", "millisecond": "ms", "uo:0000010": "s", "uo:0000031": "min", "uo:0000032": "h"}
_UNIT_TERMS |= {"ms:1000039": "s", "ms:1000038": "min"}  # in older files
_NO_POINTS = np.empty(0)
_MOST_SUMMED_POINTS = 20_000


@dataclass
class _Chromatograms:
    total: Trace | None = None
    ions: list[tuple[float, Trace]] = field(default_factory=list)
    transitions: list[tuple[Transition, Trace]] = field(default_factory=list)
    others: list[str] = field(default_factory=list)


def read(source: InputFile) -> RawRun:
    from labkit.reading.raw_runs.mzml_parser import Parser

    with parsing(source, "mzML") as unpacker:
        scans = [_scan(source, spectrum) for spectrum in Parser(source, source.data, unpacker)]
        traces = _Chromatograms()
        for chromatogram in Parser(source, _without_spectra(source.data), unpacker).iterfind("chromatogram"):
            _sort_into(traces, source, chromatogram)

    if run := from_scans(source, "mzML", scans):
        single_ions = [f"the chromatograms of {recorded_ions([mz for mz, _ in traces.ions])}"] if traces.ions else []
        run = replace(run, findings=run.findings + passed_over(source, single_ions, "Ions are taken from the scans."))
    else:
        run = _from_chromatograms(source, scans, traces)
    if traces.transitions:
        transitions = plural(len(traces.transitions), "MS/MS transition")
        record = replace(run.source, used=f"{run.source.used}, and {transitions}")
        run = replace(run, source=record, transitions=tuple(traces.transitions))
    return replace(run, findings=run.findings + passed_over(source, traces.others))


def _without_spectra(data: bytes) -> bytes:
    """Spares parsing the spectra a second time on the way to the chromatograms."""
    start, end = data.find(b"<spectrumList"), data.rfind(b"</spectrumList>")
    return data[:start] + data[end + len(b"</spectrumList>") :] if 0 <= start < end else data


def _minutes_per(source: InputFile, unit: str | None) -> float:
    if not unit:
        raise InputError(source.name, "does not say whether its times are minutes or seconds. Convert it again.")
    if minutes := units.MINUTES.get(_UNIT_TERMS.get(unit.lower()) or units.canonical(unit)):
        return minutes
    raise InputError(source.name, f"has times in an unknown unit, {quoted(unit)}. Convert it again.")


def _scan(source: InputFile, spectrum: dict[str, Any]) -> Scan:
    terms = _terms(spectrum)
    polarity = next((sign for sign in ("positive", "negative") if f"{sign} scan" in terms), "")
    mz = spectrum.get("m/z array", _NO_POINTS)
    intensity = spectrum.get("intensity array", _NO_POINTS)
    if "electromagnetic radiation spectrum" in terms or ("m/z array" not in spectrum and len(intensity)):
        return Scan("spectra of another detector", "", 0, _NO_POINTS, _NO_POINTS)
    level = spectrum.get("ms level", 1)
    kind = scan_kind(level, "SIM spectrum" in terms)
    if level > 1:
        return Scan(kind, polarity, 0, _NO_POINTS, _NO_POINTS)
    time = spectrum.get("scanList", {}).get("scan", [{}])[0].get("scan start time")
    if time is None:
        raise InputError(source.name, "has no retention time.", f"spectrum {quoted(str(spectrum.get('id')))}")
    return Scan(kind, polarity, float(time) * _minutes_per(source, time.unit_info), mz, intensity)


def _terms(entry: dict[str, Any]) -> set[str]:
    """pyteomics files a term that has no value as a key, or under 'name'."""
    names = entry.get("name", [])
    return {*entry, *([names] if isinstance(names, str) else names)}


def _sort_into(traces: _Chromatograms, source: InputFile, chromatogram: dict[str, Any]) -> None:
    terms = _terms(chromatogram)
    name = str(chromatogram.get("id", ""))
    if terms & {"basepeak chromatogram", "base peak chromatogram"}:
        return  # it only repeats the other data
    is_total = ("total ion current chromatogram" in terms or name == "TIC") and traces.total is None
    ion = _ion_of(chromatogram)
    has_points = len(chromatogram.get("intensity array", ())) > 1 and "time array" in chromatogram
    if not has_points or not (is_total or ion):
        if not is_total:
            traces.others.append(f"the trace {quoted(name)}")
        return
    time_min = chromatogram["time array"] * _minutes_per(source, chromatogram["time array unit"])
    trace = Trace(time_min, chromatogram["intensity array"])
    if is_total:
        traces.total = trace
    elif _repeats(ion, trace, traces):
        traces.others.append(f"the trace {quoted(name)}, which has the masses and times of an earlier one")
    elif isinstance(ion, Transition):
        traces.transitions.append((ion, checked(source, trace)))
    elif ion:
        traces.ions.append((ion, checked(source, trace)))


def _repeats(ion: Ion | None, trace: Trace, traces: _Chromatograms) -> bool:
    """Whether an earlier trace of this ion covers the same times, as at another collision energy."""
    start, end = trace.time_min[[0, -1]]
    slack = 0.05 * (end - start)
    earlier = traces.transitions if isinstance(ion, Transition) else traces.ions
    spans = (other.time_min[[0, -1]] for other_ion, other in earlier if other_ion == ion)
    return any(first <= start + slack and last >= end - slack for first, last in spans)


def _ion_of(chromatogram: dict[str, Any]) -> Ion | None:
    name = str(chromatogram.get("id", ""))[:200]
    precursor = _isolated(chromatogram.get("precursor")) or _number_after(r"Q1=|SIC ", name)
    product = _isolated(chromatogram.get("product")) or _number_after(r"Q3=|SRM SIC [\d.]+,", name)
    if precursor and product and "selected ion monitoring chromatogram" not in _terms(chromatogram):
        return Transition(precursor, product)
    return precursor or product


def _isolated(stage: Any) -> float | None:
    first = stage[0] if isinstance(stage, list) else stage
    window = (first or {}).get("isolationWindow") or {}
    return float(window.get("isolation window target m/z") or 0) or None


def _number_after(pattern: str, text: str) -> float | None:
    found = re.search(rf"(?:{pattern})\s*(\d+(?:\.\d+)?)", text)
    return float(found[1]) if found else None


def _from_chromatograms(source: InputFile, scans: list[Scan], traces: _Chromatograms) -> RawRun:
    parts = [trace for _, trace in (*traces.ions, *traces.transitions)]
    if not parts and (scans or traces.total is None):
        raise nothing_usable(source, scans, traces.others)
    used = "the file's total ion current" if traces.total else "the sum of the traces as the total signal"
    if traces.ions:
        used += f", and {plural(len(traces.ions), 'ion chromatogram')}"
    findings = passed_over(source, counted(scans))
    if not parts:
        findings += (note("total-signal-only", f"{source.name}: holds only the total ion current, and no ions."),)
    run = raw_run(source, "mzML", used, traces.total or _summed(parts))
    return replace(run, chromatograms=tuple(traces.ions), findings=findings)


def _summed(traces: list[Trace]) -> Trace:
    time = np.unique(np.concatenate([trace.time_min for trace in traces]))
    most_points = max(_MOST_SUMMED_POINTS, *(len(trace.time_min) for trace in traces))
    time = time[:: -(-len(time) // most_points)]  # hundreds of transitions each have times of their own
    signal = np.zeros_like(time)
    for trace in traces:
        signal += np.interp(time, *trace, left=0, right=0)
    return Trace(time, signal)
