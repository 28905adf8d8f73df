"""ANDI (AIA) netCDF: mass spectra, or one chromatogram with the vendor's peaks. Times are seconds unless stated."""

import io
import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labkit.errors import InputError, quoted
from labkit.files.source import InputFile
from labkit.findings import Finding, listed, note, plural, warning
from labkit.gcms.raw.run import RawRun
from labkit.gcms.raw.spectra import Spectra, Trace
from labkit.gcms.table import Peak
from labkit.reading.raw_runs.building import from_spectra, offsets, raw_run
from labkit.results import FloatArray

_MINUTES_PER = {r"ms|msecs?|milli-?seconds?": 1 / 60_000, r"s|secs?|seconds?": 1 / 60, r"mins?|minutes?": 1.0}
_UNWRITTEN = 1e30  # netCDF's filler is above this; ANDI's own is -9999


def read(source: InputFile) -> RawRun:
    from scipy.io import netcdf_file

    damaged = InputError(source.name, "is a netCDF file that is damaged or cut short. Export it again.")
    try:
        file = netcdf_file(io.BytesIO(source.data), mmap=False)
    except Exception:  # scipy raises whatever the damage leads to
        raise damaged from None
    try:
        with np.errstate(all="ignore"):
            return _run(source, file)
    except InputError:
        raise
    except KeyError as missing:
        raise InputError(source.name, f"is a netCDF file, but not a whole ANDI run: {missing} is missing.") from None
    except (ValueError, TypeError, IndexError):
        raise damaged from None


def _run(source: InputFile, file: Any) -> RawRun:
    if "mass_values" in file.variables:
        return _spectra(source, file)
    if "ordinate_values" in file.variables:
        return _chromatogram(source, file)
    if "total_intensity" in file.variables:
        tic = Trace(_minutes(source, file, "scan_acquisition_time"), _values(file, "total_intensity"))
        used = f"the total signal, {plural(len(tic.signal), 'point')}; the file has no spectra"
        return raw_run(source, "ANDI-MS netCDF", used, tic)
    held = listed([quoted(name, 30) for name in file.variables]) or "nothing"
    raise InputError(source.name, f"is a netCDF file with no ANDI spectra or chromatogram. It holds {held}.")


def _values(file: Any, name: str) -> FloatArray:
    variable = file.variables[name]
    scale = float(getattr(variable, "scale_factor", 1))
    offset = float(getattr(variable, "add_offset", 0))
    stored = np.asarray(variable.data, float).ravel()
    return np.asarray(stored * scale + offset)


def _text(value: object) -> str:
    """Text ends at its first zero byte; what follows is whatever was in the writer's memory."""
    if not isinstance(value, bytes):
        return ""
    written = value.partition(b"\0")[0]
    try:
        text = written.decode("utf-8")
    except UnicodeDecodeError:
        text = written.decode("cp1252", "replace")
    return "".join(character for character in text if character.isprintable()).strip()


def _minutes(source: InputFile, file: Any, name: str) -> FloatArray:
    """A variable of times, by its own unit or else the file's."""
    own_unit = _text(getattr(file.variables[name], "units", None))
    unit = own_unit or _text(getattr(file, "retention_unit", None)) or "seconds"
    for words, minutes in _MINUTES_PER.items():
        if re.search(rf"(?<![a-z])({words})(?![a-z])", unit.lower()):
            return _values(file, name) * minutes
    raise InputError(source.name, f"has times in an unknown unit, {quoted(unit)}. Export it in seconds.", name)


def _spectra(source: InputFile, file: Any) -> RawRun:
    time_min = _minutes(source, file, "scan_acquisition_time")
    mz = _values(file, "mass_values")
    intensity = _values(file, "intensity_values")
    starts, counts = _scan_places(file, len(mz))
    ends = starts + counts
    filled = counts > 0
    overlapping = starts[filled][1:] < ends[filled][:-1]
    outside = (starts[filled] < 0) | (ends[filled] > min(len(mz), len(intensity)))
    if (counts < 0).any() or overlapping.any() or outside.any():
        raise InputError(source.name, "its scan_index does not fit its points, so it is damaged. Export it again.")

    place_in_scan = np.arange(counts.sum()) - np.repeat(offsets(counts)[:-1], counts)
    points = np.repeat(starts, counts) + place_in_scan
    run = from_spectra(source, "ANDI-MS netCDF", Spectra(time_min, offsets(counts), mz[points], intensity[points]))
    if unused := len(mz) - len(points):
        message = f"{source.name}: {unused:,} stored values belong to no scan. They are flags or padding, not ions."
        return replace(run, findings=(note("points-not-used", message),))
    return run


def _scan_places(file: Any, points: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Where each scan starts, and its number of points. Some writers put flags between the scans."""

    def whole(name: str) -> NDArray[np.int64]:
        return np.clip(_values(file, name), -1, points + 1).astype(np.int64)

    flags = np.maximum(whole("flag_count"), 0) if "flag_count" in file.variables else 0
    if "scan_index" not in file.variables:
        return offsets(whole("point_count") + flags)[:-1], whole("point_count")
    starts = whole("scan_index")
    if "point_count" not in file.variables:
        return starts, np.asarray(np.diff(starts, append=points) - flags, np.int64)
    return starts, whole("point_count")


def _chromatogram(source: InputFile, file: Any) -> RawRun:
    signal = _values(file, "ordinate_values")
    if "raw_data_retention" in file.variables:
        time_min = _minutes(source, file, "raw_data_retention")
    else:
        delay = _minutes(source, file, "actual_delay_time") if "actual_delay_time" in file.variables else 0
        time_min = delay + _minutes(source, file, "actual_sampling_interval") * np.arange(len(signal))
    peaks = _vendor_peaks(source, file) if "peak_retention_time" in file.variables else ()
    used = f"one detector's signal, {plural(len(signal), 'point')}"
    if peaks:
        used += f", and the vendor's table of {plural(len(peaks), 'peak')}"
    run = raw_run(source, "ANDI chromatography netCDF", used, Trace(time_min, signal))
    sample = _text(getattr(file, "sample_name", None)) or run.sample
    return replace(run, sample=sample, vendor_peaks=peaks, findings=_peak_findings(source, peaks, run.tic))


def _vendor_peaks(source: InputFile, file: Any) -> tuple[Peak, ...]:
    times = _minutes(source, file, "peak_retention_time").tolist()

    def numbers(name: str) -> list[float | None]:
        if name not in file.variables:
            return [None] * len(times)
        return [value if 0 < value < _UNWRITTEN else None for value in _values(file, name).tolist()]

    names = [""] * len(times)
    if "peak_name" in file.variables and times:
        names = [_text(row.tobytes()) for row in file.variables["peak_name"].data.reshape(len(times), -1)]
    unit = _text(getattr(file, "peak_amount_unit", None))
    is_amount = bool(unit) and not re.search(r"area|height|norm", unit.lower())

    peaks = []
    columns = (numbers("peak_area"), numbers("peak_amount"), numbers("manually_reintegrated_peaks"))
    for name, rt_min, area, amount, by_hand in zip(names, times, *columns, strict=True):
        was_found = 0 < rt_min < _UNWRITTEN and bool(area or amount or "peak_area" not in file.variables)
        peak = Peak(name, "area-percent", rt_min=rt_min, area=area, manual=bool(by_hand))
        if not was_found:
            peak = Peak(name, "not-detected")
        elif is_amount and amount and name:
            peak = replace(peak, status="manual" if by_hand else "ok", concentration=amount, unit=unit)
        elif is_amount:
            peak = replace(peak, status="uncalibrated")
        else:
            peak = replace(peak, vendor_concentration=amount)
        if was_found or name:
            peaks.append(peak)
    return tuple(peaks)


def _peak_findings(source: InputFile, peaks: tuple[Peak, ...], tic: Trace) -> tuple[Finding, ...]:
    findings = []
    if any(peak.vendor_concentration for peak in peaks):
        message = "the vendor's amounts have no unit of concentration and may be area percent, so they were not used."
        findings.append(note("amounts-not-used", f"{source.name}: {message}"))
    if any(peak.rt_min and not tic.time_min[0] <= peak.rt_min <= tic.time_min[-1] for peak in peaks):
        message = "some of the vendor's peaks lie outside the chromatogram. The two may be in different units of time."
        findings.append(warning("peaks-outside-run", f"{source.name}: {message}"))
    return tuple(findings)
