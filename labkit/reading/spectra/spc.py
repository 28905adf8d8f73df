"""Galactic SPC, old (0x4D) and new (0x4B), after Galactic's header file SPC.H.

A header is followed by one or more subfiles, each a 32-byte header and its values, as floats or scaled integers.
"""

import math
import re
import struct
from dataclasses import dataclass

import numpy as np

from labkit.errors import InputError
from labkit.evolved_gas.measurements import Spectrum
from labkit.files.decoding import decode, looks_binary
from labkit.files.source import InputFile
from labkit.findings import warning
from labkit.reading.spectra.axes import check_size, rising, stem, unit_of
from labkit.reading.times import minutes_in
from labkit.results import FloatArray
from labkit.spelling import clean

_NEW, _OLD = b"K", b"M"
_SHORT_VALUES, _SEVERAL, _OWN_TIMES, _OWN_AXES, _LISTED_AXIS = 1, 4, 8 | 16, 64, 128
_FLOATS = -128
_SUBHEADER = 32
_Y_UNITS = {0: "", 2: "absorbance", 128: "transmittance"}  # 0 is what a program writes when it states none
_OTHER_Y_UNITS = {1: "interferogram", 3: "Kubelka-Munk", 129: "reflectance", 130: "single-beam", 131: "emission"}
_MINUTES_PER_Z_UNIT = {4: 1 / 60, 5: 1.0, 30: 60.0}


@dataclass(frozen=True)
class _Header:
    old: bool
    flags: int
    exponent: int
    points: int
    ends: tuple[float, float]
    count: int
    x_unit: int
    y_unit: int
    z_unit: int
    memo: bytes
    length: int  # up to the axis or the first subfile


def read(source: InputFile) -> list[Spectrum] | None:
    if not _is_spc(source):
        return None
    header = _header(source)
    axis, start = _axis(source, header)
    if header.y_unit not in _Y_UNITS:
        kind = _OTHER_Y_UNITS.get(header.y_unit, f"SPC type {header.y_unit}")
        raise InputError(source.name, f"holds {kind} data. Export it as absorbance or transmittance.")
    size = _SUBHEADER + header.points * (2 if header.flags & _SHORT_VALUES else 4)
    _need(source, start + header.count * size)
    starts = range(start, start + header.count * size, size)
    wavenumber, rows = rising(source.name, axis, np.array([_values(source, header, at) for at in starts]))
    unit, findings = unit_of(source.name, _Y_UNITS[header.y_unit], rows)
    if not header.x_unit:
        findings.append(warning("unit-assumed", f"{source.name}: its axis has no unit, and was read as cm⁻¹."))
    memo = clean(header.memo.split(b"\0")[0].decode("latin-1"))
    # A memo is a remark, so the file's name is the entry's, unless that is only a code.
    name = stem(source.name) if re.search(r"[^\W\d_]{4}|^[A-Z]+\d?[A-Z]*$", stem(source.name)) or not memo else memo
    times = _times_min(source, header, starts) if header.count > 1 else [minutes_in(memo)]
    return [
        Spectrum(
            format=f"Galactic SPC ({'old' if header.old else 'new'})",
            inputs=(source.record,),
            findings=tuple(findings),
            name=name if header.count == 1 else f"{name} {number}",
            title=memo,
            wavenumber=wavenumber,
            values=values,
            unit=unit,
            time_min=time_min,
        )
        for number, (values, time_min) in enumerate(zip(rows, times, strict=True), 1)
    ]


def _is_spc(source: InputFile) -> bool:
    """SPC has no signature but one letter, which a zip file and much text have too."""
    binary = looks_binary(decode(source.data[:512])[0]) and not source.is_workbook
    if source.name.lower().endswith(".spc"):
        return binary or len(source.data) < 32
    return binary and source.data[1:2] in (_NEW, _OLD) and source.data[:2] not in (b"PK", b"BM", b"MM")


def _need(source: InputFile, length: int) -> None:
    if len(source.data) < length:
        cause = f"ends, though its header needs {length:,} bytes. It is cut short or damaged; copy or export it again."
        raise InputError(source.name, cause, f"byte {len(source.data):,}")


def _header(source: InputFile) -> _Header:
    data, old = source.data, source.data[1:2] == _OLD
    _need(source, 256 if old else 512 + _SUBHEADER)
    flags = data[0]
    if data[1:2] not in (_NEW, _OLD) or flags & _OWN_AXES or (old and flags & (_SEVERAL | _LISTED_AXIS)):
        cause = "is damaged, or a kind of SPC file that labkit does not read. Export it as JCAMP-DX or CSV."
        raise InputError(source.name, cause, "header")
    if old:
        exponent, points, first, last, x_unit, y_unit = struct.unpack_from("<hfffBB", data, 2)
        count, z_unit = 1, 0
    else:
        exponent, points, first, last, count, x_unit, y_unit, z_unit = struct.unpack_from("<bIddIBBB", data, 3)
        count = max(count, 1) if flags & _SEVERAL else 1
    check_size(source.name, points, count)
    return _Header(
        old=old,
        flags=flags,
        exponent=exponent,
        points=int(points),
        ends=(first, last),
        count=count,
        x_unit=x_unit,
        y_unit=y_unit,
        z_unit=z_unit,
        memo=data[64:194] if old else data[88:218],
        length=256 - _SUBHEADER if old else 512,
    )


def _axis(source: InputFile, header: _Header) -> tuple[FloatArray, int]:
    """The wavenumbers, and where the first subfile starts."""
    if header.x_unit not in (0, 1):
        raise InputError(source.name, "is not an infrared spectrum: its axis is not wavenumbers.", "header")
    if header.flags & _LISTED_AXIS:
        end = header.length + 4 * header.points
        _need(source, end)
        return _floats(source.data, header.points, header.length), end
    if not all(0 <= end < 1e5 for end in header.ends):
        raise InputError(source.name, "the ends of its axis are not wavenumbers. It is damaged.", "header")
    return np.linspace(*header.ends, header.points), header.length


def _floats(data: bytes, count: int, at: int) -> FloatArray:
    with np.errstate(invalid="ignore"):
        return np.frombuffer(data, "<f4", count, at).astype(float)


def _values(source: InputFile, header: _Header, subfile: int) -> FloatArray:
    data, at = source.data, subfile + _SUBHEADER
    own_exponent = header.flags & _SEVERAL and header.exponent != _FLOATS
    exponent = struct.unpack_from("b", data, subfile + 1)[0] if own_exponent else header.exponent
    if not _FLOATS <= exponent <= 127 or (exponent == _FLOATS and header.flags & _SHORT_VALUES):
        raise InputError(source.name, f"has the impossible exponent {exponent}. It is damaged.", "header")
    if exponent == _FLOATS:
        return _floats(data, header.points, at)
    if header.flags & _SHORT_VALUES:
        return np.frombuffer(data, "<i2", header.points, at).astype(np.float64) * math.ldexp(1, exponent - 16)
    words = np.frombuffer(data, "<u2", 2 * header.points, at).reshape(-1, 2)
    low_word_first = words[:, ::-1] if header.old else words
    integers = low_word_first.copy().view("<i4")[:, 0]
    return integers.astype(np.float64) * math.ldexp(1, exponent - 32)


def _times_min(source: InputFile, header: _Header, starts: range) -> list[float | None]:
    """Each subfile has its own time, or else the first one gives the start and the step."""
    if header.z_unit not in _MINUTES_PER_Z_UNIT:
        return [None] * header.count
    times = [struct.unpack_from("<f", source.data, at + 4)[0] for at in starts]
    if not header.flags & _OWN_TIMES:
        (stated_step,) = struct.unpack_from("<f", source.data, 312)
        (second,) = struct.unpack_from("<f", source.data, starts[0] + 8)
        times = [times[0] + index * (stated_step or second - times[0]) for index in range(header.count)]
    if not all(abs(time) < 1e7 for time in times):
        raise InputError(source.name, "its times are not numbers. It is damaged.", "subfile headers")
    return [time * _MINUTES_PER_Z_UNIT[header.z_unit] for time in times]
