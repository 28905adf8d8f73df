"""Agilent data.ms and dataSim.ms, from a .D folder.

Big-endian. Each scan is its length in 16-bit words, the time in ms, a point count at byte 12 and, from byte 18,
pairs of 20 × m/z and an intensity whose top two bits are a power of 8.
"""

import struct
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from labkit.errors import InputError
from labkit.files.paths import visible
from labkit.files.source import InputFile
from labkit.findings import Finding
from labkit.gcms.raw.run import RawRun
from labkit.gcms.raw.spectra import Spectra
from labkit.reading.raw_runs.building import from_spectra, offsets, passed_over

_SCAN_COUNT, _FIRST_SCAN = 0x116, 0x10A
_SCAN_HEADER = 18
_CONTENTS = {"data.ms": "the full scans", "datasim.ms": "the SIM data"}


def read(source: InputFile) -> RawRun:
    times, scans = _scans(source)
    mz, packed = np.frombuffer(b"".join(scans), ">u2").reshape(-1, 2).T
    intensity = (packed & 0x3FFF) * 8.0 ** (packed >> 14)
    counts = [len(scan) // 4 for scan in scans]
    is_sim = PurePath(source.name).name.lower() == "datasim.ms"
    spectra = Spectra(np.array(times), offsets(counts), mz / 20, intensity, stated_sim=is_sim)
    return replace(from_spectra(source, "Agilent data.ms", spectra), findings=_other_signals(source))


def _scans(source: InputFile) -> tuple[list[float], list[bytes]]:
    data = source.data
    times: list[float] = []
    scans = []
    try:
        (count,) = struct.unpack_from(">I", data, _SCAN_COUNT)
        (first_word,) = struct.unpack_from(">H", data, _FIRST_SCAN)
        at = 2 * max(first_word - 1, 0)
        for _ in range(count):
            words, milliseconds, points = struct.unpack_from(">HI6xH", data, at)
            points_end = at + _SCAN_HEADER + 4 * points
            scan_end = at + 2 * words
            if not points_end <= scan_end <= len(data):
                raise struct.error
            times.append(milliseconds / 60_000)
            scans.append(data[at + _SCAN_HEADER : points_end])
            at = scan_end
    except struct.error:
        raise InputError(source.name, "is damaged or cut short. Copy it again.", f"scan {len(times) + 1}") from None
    if not count:
        raise InputError(source.name, "lists no scans. The run was stopped, or copied before it had ended.")
    return times, scans


def _other_signals(source: InputFile) -> tuple[Finding, ...]:
    """What else the instrument recorded in this injection."""
    own = source.path
    if own is None or not (own.name.lower() in _CONTENTS or own.parent.suffix.lower() == ".d"):
        return ()
    others = [path for path in visible(own.parent) if path.name.lower() != own.name.lower()]
    findings: tuple[Finding, ...] = ()
    for path in others:
        if path.suffix.lower() == ".ms":
            signal = f"{path.name} beside it, with {_CONTENTS.get(path.name.lower(), 'more spectra')}"
            advice = f"To use that instead, name the file and not its folder: */{path.name}."
            findings += passed_over(source, [signal], advice)
    detectors = [f"{path.name} beside it" for path in others if path.suffix.lower() in (".ch", ".uv")]
    return findings + passed_over(source, detectors, "To use another detector's signal, export it as ANDI netCDF.")
