"""From loose spectra, in one file or many, to a series or a library."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import Any

import numpy as np

from labkit.errors import InputError, quoted
from labkit.evolved_gas.measurements import InfraredData, Library, Series, Spectrum
from labkit.findings import Finding, gather, listed, warning
from labkit.reading.spectra.axes import check_size, stem
from labkit.reading.times import since_first, times_in
from labkit.results import FloatArray

_FEWEST_TIMED, _FEWEST_NUMBERED = 3, 5
_MOST_OF = 0.8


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
    for times in _sources_of_times(spectra, labels):
        timed = sorted(((t, s) for t, s in zip(times, spectra, strict=True) if t is not None), key=lambda pair: pair[0])
        if len(timed) >= max(_FEWEST_TIMED, _MOST_OF * len(spectra)) and timed[0][0] < timed[-1][0]:
            return _series([spectrum for _, spectrum in timed], np.array([time for time, _ in timed]), spectra)
    patterns = [re.sub(r"\d+([.,]\d+)?", "#", label.lower()) for label in labels]
    usual, count = Counter(patterns).most_common(1)[0]
    if count >= max(_FEWEST_NUMBERED, _MOST_OF * len(spectra)):
        alike = {s: label for s, label, pattern in zip(spectra, labels, patterns, strict=True) if pattern == usual}
        return _numbered(alike, spectra)
    return library_of(spectra)


def _sources_of_times(spectra: Sequence[Spectrum], labels: Sequence[str]) -> Iterator[list[float | None]]:
    """The best first: titles, what else the files state, and their names."""
    yield times_in(spectra[0].file, [spectrum.title for spectrum in spectra])
    yield [spectrum.time_min for spectrum in spectra]
    yield times_in(spectra[0].file, labels)


def _numbered(labels: dict[Spectrum, str], spectra: Sequence[Spectrum]) -> Series:
    """In the order of their numbers, whatever order they were given in."""
    if len(set(labels.values())) == 1:  # the folders may be numbered, or else the columns stand in order
        one_file = len({spectrum.file for spectrum in labels}) == 1
        labels = {spectrum: str(place) if one_file else spectrum.file for place, spectrum in enumerate(labels, 1)}
    numbers = dict(zip(labels, _numbers_in(list(labels.values())), strict=True))
    members = sorted(labels, key=lambda spectrum: (numbers[spectrum], spectrum.file))
    for earlier, later in pairwise(members):
        if numbers[earlier] == numbers[later]:
            cause = f"is the second spectrum named {quoted(labels[later])}. Give one run at a time."
            raise InputError(later.file, cause)
    clock = np.array([spectrum.clock_min for spectrum in members], float)
    if np.isfinite(clock).all() and (np.diff(stamps := since_first(clock)) > 0).all():
        message = "times were counted from the first file's time of day. Check that the files carry the time of "
        return _warned(_series(members, stamps, spectra), "times-from-clock", f"{message}measuring, not of export.")
    return _with_gaps(_series(members, None, spectra), np.array([numbers[spectrum][-1] for spectrum in members]))


def _numbers_in(labels: Sequence[str]) -> list[tuple[float, ...]]:
    """Those that differ between the labels. If only the 9 of 'run1.9' does, its point is no decimal mark."""

    def differing(number: str) -> list[tuple[float, ...]]:
        found = [[float(text.replace(",", ".")) for text in re.findall(number, label)] for label in labels]
        return [column for column in zip_longest(*found, fillvalue=-1.0) if len(set(column)) > 1]

    whole = differing(r"\d{1,18}")
    columns = whole if len(whole) == 1 else differing(r"\d{1,18}(?:[.,]\d+)?")
    return list(zip(*columns, strict=True)) or [()] * len(labels)


def _with_gaps(series: Series, numbers: FloatArray) -> Series:
    """Spectra that are counted one by one keep their places when some are missing."""
    steps = np.diff(numbers)
    if (steps == 1).all() and numbers[0] <= 1:
        return series
    if steps.min() == 1 and np.median(steps) == 1:
        series = replace(series, numbers=numbers - numbers[0] + 1)
        gaps = [f"between {numbers[at]:.0f} and {numbers[at + 1]:.0f}" for at in np.flatnonzero(steps > 1)]
        where = listed([f"before {numbers[0]:.0f}"] * bool(numbers[0] > 1) + gaps)
        message = f"no spectra are numbered {where}. Time is counted from the first one, and missing ones leave a gap."
    else:
        message = "the spectra are not numbered 1, 2, 3 and so on. They were taken as evenly spaced, with none missing."
    return _warned(series, "spectra-missing", message)


def _warned(series: Series, code: str, message: str) -> Series:
    return replace(series, findings=gather(series.findings, [warning(code, f"{series.file}: {message}")]))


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
    message = f"Left out of the series, because they have no time or number like the others: {listed(left_out)}."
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
    namesakes = Counter(spectrum.name.casefold() for spectrum in spectra)
    same_compound = Counter((spectrum.name.casefold(), spectrum.cas) for spectrum in spectra if spectrum.cas)
    entries = []
    for spectrum in spectra:
        name = spectrum.name.casefold()
        by_file = spectrum.format == "JCAMP-DX" and namesakes[name] > max(same_compound[name, spectrum.cas], 1)
        entries.append(replace(spectrum, name=stem(spectrum.file)) if by_file else spectrum)
    return Library(**provenance(spectra), entries=tuple(entries))
