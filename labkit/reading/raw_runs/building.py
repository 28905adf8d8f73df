"""From the arrays of any format to a raw run, with the checks that show a damaged file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np
from numpy.typing import ArrayLike

from labkit.errors import InputError
from labkit.files.source import InputFile
from labkit.findings import Finding, listed, plural, warning
from labkit.gcms.raw.run import RawRun, run_name
from labkit.gcms.raw.spectra import Spectra, Trace
from labkit.provenance import FileRecord

_LARGEST_VALUE = 1e30  # netCDF fills what was never written with 1e37
_LONGEST_RUN_MIN = 1e5


def sample_name(source: InputFile) -> str:
    return PurePath(run_name(source.name)).stem


def record_of(source: InputFile, used: str) -> FileRecord:
    return replace(source.record, used=used)


def passed_over(source: InputFile, signals: Sequence[str], advice: str = "") -> tuple[Finding, ...]:
    if not signals:
        return ()
    return (warning("signal-not-used", f"{source.name}: not used: {listed(signals)}. {advice}".rstrip()),)


def _are_numbers(values: ArrayLike, largest: float = _LARGEST_VALUE) -> bool:
    return bool((np.abs(values) < largest).all())


def checked(source: InputFile, trace: Trace) -> Trace:
    time, signal = trace
    if len(time) != len(signal):
        raise InputError(source.name, f"has {len(time):,} times for {len(signal):,} values, so it is damaged.")
    if len(time) < 2:
        raise InputError(source.name, f"holds {plural(len(time), 'scan')}, which is no chromatogram.")
    if not _are_numbers(time, _LONGEST_RUN_MIN) or not _are_numbers(signal):
        raise InputError(source.name, "has times or signals that are no numbers, so it is damaged.")
    if (backwards := np.flatnonzero(np.diff(time) < 0)).size:
        raise InputError(source.name, "its times run backwards here. Export it again.", f"scan {backwards[0] + 2}")
    if time[-1] == time[0]:
        raise InputError(source.name, "gives every scan the same time, so it is no chromatogram.")
    return trace


def from_spectra(
    source: InputFile,
    layout: str,
    time_min: ArrayLike,
    counts: ArrayLike,
    mz: ArrayLike,
    intensity: ArrayLike,
    *,
    stated_sim: bool = False,
) -> RawRun:
    spectra = Spectra(
        time_min=np.asarray(time_min, float),
        offsets=np.append(0, np.cumsum(counts)).astype(np.int64),
        mz=np.asarray(mz, float),
        intensity=np.asarray(intensity, float),
        stated_sim=stated_sim,
    )
    if not spectra.offsets[-1] == len(spectra.mz) == len(spectra.intensity):
        raise InputError(source.name, "its scans do not add up to its points, so it is damaged or cut short.")
    if not _are_numbers(spectra.mz) or not _are_numbers(spectra.intensity):
        raise InputError(source.name, "has masses or intensities that are no numbers, so it is damaged.")
    tic = checked(source, spectra.tic())
    kind = "SIM scan" if spectra.selected_ions else "full scan"
    masses = "accurate masses" if spectra.accurate_masses else "unit resolution"
    lightest, heaviest = spectra.mass_range
    used = f"{plural(len(tic.time_min), kind)}, m/z {lightest:.0f} to {heaviest:.0f}, {masses}"
    return RawRun(source=record_of(source, used), format=layout, sample=sample_name(source), tic=tic, spectra=spectra)
