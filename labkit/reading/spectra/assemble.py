"""From loose spectra, in one file or many, to a series or a library."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from labkit.errors import InputError
from labkit.evolved_gas.measurements import InfraredData, Library, Series, Spectrum
from labkit.findings import Finding, gather, listed, warning
from labkit.reading.spectra.axes import check_size, stem
from labkit.reading.spectra.times import minutes_in
from labkit.results import FloatArray

_FEWEST_TIMED, _FEWEST_NUMBERED = 3, 5
_MOST_OF = 0.8
_DAY_MIN = 24 * 60


def provenance(parts: Sequence[InfraredData], *more: Finding) -> dict[str, Any]:
    """The fields that a whole takes from its parts. What is said of every file of a folder is said once."""
    inputs = tuple(dict.fromkeys(record for part in parts for record in part.inputs))
    formats = ", ".join(dict.fromkeys(part.format for part in parts))
    alike: dict[tuple[str, str], list[Finding]] = {}
    for finding in gather(*(part.findings for part in parts)):
        remark = re.sub(r"[\d.]+", "", finding.message.partition(": ")[2])
        alike.setdefault((finding.code, remark), []).append(finding)
    findings = [
        replace(first, message=f"{first.message} The same holds for {len(rest):,} more.") if rest else first
        for first, *rest in alike.values()
    ]
    return {
        "format": formats if len(inputs) == 1 else f"{len(inputs):,} files: {formats}",
        "inputs": inputs,
        "findings": gather(findings, more),
        "synthetic": any(part.synthetic for part in parts),
    }


def assemble(spectra: Sequence[Spectrum]) -> Spectrum | Series | Library:
    """Spectra with times, or with one name and a number, are a series. Others are of separate samples."""
    if len(spectra) == 1:
        return spectra[0]
    one_to_a_file = len({spectrum.inputs for spectrum in spectra}) == len(spectra)
    labels = [stem(spectrum.file) if one_to_a_file else spectrum.name for spectrum in spectra]
    for times in ([s.time_min for s in spectra], [minutes_in(label) for label in labels]):
        timed = sorted(((t, s) for t, s in zip(times, spectra, strict=True) if t is not None), key=lambda pair: pair[0])
        if len(timed) >= max(_FEWEST_TIMED, _MOST_OF * len(spectra)) and timed[0][0] < timed[-1][0]:
            return _series([spectrum for _, spectrum in timed], np.array([time for time, _ in timed]), spectra)
    patterns = [re.sub(r"\d+([.,]\d+)?", "#", label.lower()) for label in labels]
    usual, count = Counter(patterns).most_common(1)[0]
    if count >= max(_FEWEST_NUMBERED, _MOST_OF * len(spectra)):
        return _numbered([s for s, pattern in zip(spectra, patterns, strict=True) if pattern == usual], spectra)
    return library_of(spectra)


def _numbered(members: list[Spectrum], spectra: Sequence[Spectrum]) -> Series:
    stamps = np.array([np.nan if spectrum.clock_min is None else spectrum.clock_min for spectrum in members])
    since_first = (stamps - stamps[0]) % _DAY_MIN
    if not (np.diff(since_first) > 0).all():
        return _series(members, None, spectra)
    series = _series(members, since_first, spectra)
    message = (
        f"{series.file}: times were counted from the first file's time of day. Check that the files carry the time "
        "of measuring, and not that of the export."
    )
    return replace(series, findings=gather(series.findings, [warning("times-from-clock", message)]))


def _series(members: list[Spectrum], time_min: FloatArray | None, spectra: Sequence[Spectrum]) -> Series:
    first = members[0]
    check_size(first.file, len(first.wavenumber), len(members))
    for spectrum in members:
        axis = spectrum.wavenumber
        if len(axis) != len(first.wavenumber) or np.abs(axis - first.wavenumber).max() > 0.1:
            cause = f"has {_extent(spectrum)}, and the series starts with {_extent(first)}. It may be cut short."
            raise InputError(spectrum.file, cause, spectrum.name)
        if spectrum.unit != first.unit:
            cause = f"reads as {spectrum.unit}, and the series starts in {first.unit}. State the unit in the headings."
            raise InputError(spectrum.file, cause, spectrum.name)
    if time_min is not None and (repeated := np.flatnonzero(np.diff(time_min) <= 0)).size:
        cause = f"is the second spectrum at {time_min[repeated[0]]:g} min. Give one run at a time."
        raise InputError(members[repeated[0] + 1].file, cause)
    taken = set(members)
    left_out = [s.name if s.inputs == first.inputs else s.file for s in spectra if s not in taken]
    message = f"Left out of the series, for lack of a time or a number like the others': {listed(left_out)}."
    return Series(
        **provenance(members, *([warning("spectra-left-out", message)] if left_out else [])),
        wavenumber=first.wavenumber,
        absorbance=np.array([spectrum.absorbance for spectrum in members]),
        time_min=time_min,
        unit=first.unit,
    )


def _extent(spectrum: Spectrum) -> str:
    axis = spectrum.wavenumber
    return f"{len(axis):,} points from {axis[0]:.0f} to {axis[-1]:.0f} cm⁻¹"


def library_of(spectra: Sequence[Spectrum]) -> Library:
    """An instrument may give every file one title. Files that share one, but no CAS number, go by their own names."""
    named_alike: dict[str, list[Spectrum]] = {}
    for spectrum in spectra:
        named_alike.setdefault(spectrum.name.casefold(), []).append(spectrum)
    entries = []
    for spectrum in spectra:
        namesakes = named_alike[spectrum.name.casefold()]
        one_compound = spectrum.cas and all(other.cas == spectrum.cas for other in namesakes)
        by_file = spectrum.format == "JCAMP-DX" and len(namesakes) > 1 and not one_compound
        entries.append(replace(spectrum, name=stem(spectrum.file)) if by_file else spectrum)
    return Library(**provenance(spectra), entries=tuple(entries))
