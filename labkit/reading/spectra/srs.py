"""OMNIC series (.srs). The layout is known from one real file, so whatever does not fit it is refused.

A directory lists blocks by key. Block 301 holds a header and then the spectra, each with its time.
"""

import struct

import numpy as np

from labkit.errors import InputError
from labkit.evolved_gas.measurements import Series, as_absorbance
from labkit.files.source import InputFile
from labkit.reading.spectra.axes import check_size, rising, unit_of
from labkit.results import FloatArray
from labkit.spelling import clean

_SIGNATURE = b"Spectral Exte File"
_OTHER_OMNIC_FILE = b"Spectral Data File"
_ENTRY_COUNT_AT, _DIRECTORY_AT = 294, 304
_ENTRY = struct.Struct("<HQII4x")  # key, offset, length, set
_SPECTRA, _DETAILS, _GRAM_SCHMIDT = 301, 325, 112
_BLOCK_HEADER, _SPECTRUM_HEADER, _DETAILS_LENGTH = 196, 100, 94
_WAVENUMBERS, _ABSORBANCE = 1, 17
_TICKS_PER_MIN = 6000
_EXPORT = "In OMNIC, split the series and save its spectra as CSV, JCAMP-DX or SPC."


@np.errstate(invalid="ignore")  # bytes that are no number are refused below, without a warning from numpy
def read(source: InputFile) -> Series | None:
    if source.data.startswith(_OTHER_OMNIC_FILE):
        raise InputError(source.name, "is an OMNIC .spa or .spg file. In OMNIC, save it as CSV, JCAMP-DX or SPC.")
    if not source.data.startswith(_SIGNATURE):
        if source.name.lower().endswith(".srs"):
            raise _damaged(source, "does not start as an OMNIC series does", "byte 0")
        return None
    blocks = _blocks(source)
    wavenumber, time_min, values = _spectra(source, blocks[_SPECTRA])
    _check_details(source, blocks[_DETAILS], time_min)
    unit, findings = unit_of(source.name, "absorbance", values[:: max(1, len(values) // 20)])
    profile = blocks.get(_GRAM_SCHMIDT, b"")
    return Series(
        format="OMNIC SRS",
        inputs=(source.record,),
        findings=tuple(findings),
        wavenumber=wavenumber,
        absorbance=as_absorbance(values, unit),
        time_min=time_min,
        unit=unit,
        title=clean(bytes(blocks[_DETAILS][2:66]).split(b"\0")[0].decode("latin-1")),
        gram_schmidt=np.frombuffer(profile, "<f4").astype(float) if len(profile) == 4 * len(time_min) else None,
    )


def _damaged(source: InputFile, cause: str, place: str) -> InputError:
    advice = f"It is cut short, damaged, or of a kind that labkit has not seen. Copy it again. {_EXPORT}"
    return InputError(source.name, f"{cause}. {advice}", place)


def _blocks(source: InputFile) -> dict[int, memoryview]:
    data = memoryview(source.data)
    count = int.from_bytes(data[_ENTRY_COUNT_AT : _ENTRY_COUNT_AT + 2], "little")
    directory_end = _DIRECTORY_AT + count * _ENTRY.size
    if directory_end > len(data):
        raise _damaged(source, "ends before its directory does", f"byte {len(data):,}")
    blocks: dict[int, memoryview] = {}
    for key, offset, length, _ in _ENTRY.iter_unpack(data[_DIRECTORY_AT:directory_end]):
        if offset + length > len(data):
            raise _damaged(source, f"ends, though its directory lists {offset + length:,} bytes", f"byte {len(data):,}")
        if key == _SPECTRA and key in blocks:
            raise _damaged(source, "lists more than one series of spectra", "directory")
        blocks.setdefault(key, data[offset : offset + length])
    if len(blocks.get(_SPECTRA, b"")) <= _BLOCK_HEADER or len(blocks.get(_DETAILS, b"")) < _DETAILS_LENGTH:
        raise _damaged(source, "lists no series of spectra", "directory")
    return blocks


def _spectra(source: InputFile, block: memoryview) -> tuple[FloatArray, FloatArray, FloatArray]:
    points, x_unit, y_unit, *ends = struct.unpack_from("<IIIff", block, 4)
    if (x_unit, y_unit) != (_WAVENUMBERS, _ABSORBANCE):
        raise InputError(source.name, f"is not absorbance against wavenumber. Reprocess it to that. {_EXPORT}")
    count, left_over = divmod(len(block) - _BLOCK_HEADER, _SPECTRUM_HEADER + 4 * points)
    check_size(source.name, points, count)
    if left_over or not np.isfinite(ends).all():
        raise _damaged(source, f"does not hold a whole number of spectra of {points:,} points", "series header")
    layout = np.dtype([("before", "V4"), ("ticks", "<u4"), ("title", "V92"), ("values", "<f4", (points,))])
    records = np.frombuffer(block, layout, count, _BLOCK_HEADER)
    time_min = records["ticks"] / _TICKS_PER_MIN
    if (backward := np.flatnonzero(np.diff(time_min) <= 0)).size:
        raise _damaged(source, "time does not advance", f"spectrum {backward[0] + 2}")
    # The header gives the high end first, but the values run from low to high.
    axis = np.linspace(min(ends), max(ends), points)
    wavenumber, values = rising(source.name, axis, records["values"].astype(float))
    return wavenumber, time_min, values


def _check_details(source: InputFile, block: memoryview, time_min: FloatArray) -> None:
    """The file states its count and last time twice, which shows whether the layout was understood."""
    (last_min,) = struct.unpack_from("<f", block, 70)
    (count,) = struct.unpack_from("<I", block, 90)
    if count != len(time_min):
        raise _damaged(source, f"states {count:,} spectra and holds {len(time_min):,}", "series details")
    if not abs(last_min - time_min[-1]) <= 0.02 * time_min[-1] + 0.5:
        cause = f"states {last_min:.4g} min, and its last spectrum is at {time_min[-1]:.4g} min"
        raise _damaged(source, cause, "series details")
