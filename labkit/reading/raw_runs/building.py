"""From the arrays of any format to a raw run, with the checks that show a damaged file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np
from numpy.typing import ArrayLike, NDArray

from labkit.errors import InputError
from labkit.files.source import InputFile
from labkit.findings import Finding, listed, plural, warning
from labkit.gcms.raw.run import RawRun, run_name
from labkit.gcms.raw.spectra import Spectra, Trace

_LARGEST_VALUE = 1e30  # netCDF fills what was never written with 1e37
_LONGEST_RUN_MIN = 1e5


def raw_run(source: InputFile, layout: str, used: str, tic: Trace) -> RawRun:
    """`used` says in words what was read."""
    sample = PurePath(run_name(source.name)).stem
    return RawRun(replace(source.record, used=used), layout, sample, checked(source, tic))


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
        raise InputError(source.name, f"holds {plural(len(time), 'scan')}, which is too few for a chromatogram.")
    if not _are_numbers(time, _LONGEST_RUN_MIN) or not _are_numbers(signal):
        raise InputError(source.name, "has times or signals that are not numbers, so it is damaged. Export it again.")
    if (backwards := np.flatnonzero(np.diff(time) < 0)).size:
        raise InputError(source.name, "its times run backwards here. Export it again.", f"scan {backwards[0] + 2}")
    if time[-1] == time[0]:
        raise InputError(source.name, "gives every scan the same time, so it is not a chromatogram.")
    return trace


def offsets(counts: ArrayLike) -> NDArray[np.int64]:
    """Where each scan starts among the points of them all, and where the last ends."""
    return np.append(0, np.cumsum(counts)).astype(np.int64)


def from_spectra(source: InputFile, layout: str, spectra: Spectra) -> RawRun:
    if not spectra.offsets[-1] == len(spectra.mz) == len(spectra.intensity):
        raise InputError(source.name, "its scans do not add up to its points, so it is damaged or cut short.")
    if not _are_numbers(spectra.mz) or not _are_numbers(spectra.intensity):
        raise InputError(source.name, "has masses or intensities that are not numbers, so it is damaged.")
    tic = checked(source, spectra.tic())
    kind = "SIM scan" if spectra.selected_ions else "full scan"
    masses = "accurate masses" if spectra.accurate_masses else "unit resolution"
    lightest, heaviest = spectra.mass_range
    used = f"{plural(len(tic.time_min), kind)}, m/z {lightest:.0f} to {heaviest:.0f}, {masses}"
    return replace(raw_run(source, layout, used, tic), spectra=spectra)
