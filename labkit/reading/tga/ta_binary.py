"""TA Instruments Q-series binary (.001).

The UTF-16 header of the text export; a form feed; one byte with the number of signals; then records of that many
little-endian floats. A time of -100 ends them, and other negative times mark events.
"""

import re

import numpy as np

from labkit.errors import InputError
from labkit.files.decoding import split_lines
from labkit.files.sheet import SPACES
from labkit.files.source import InputFile
from labkit.reading.tga.curve import RawCurve, cut_short
from labkit.reading.tga.header import Header, cell_pairs
from labkit.reading.tga.signals import ColumnChoice
from labkit.reading.tga.ta_universal import described, signals_of

_HEADER = re.compile(rb"\xff\xfe((?:..){1,50000}?)\x0c\x00([\x01-\x1f])(?!\x00(?:[\n\d.\- ]\x00){2})", re.DOTALL)
_END_TIME = -100


def read(source: InputFile, choice: ColumnChoice) -> list[RawCurve]:
    if "Nsig".encode("utf-16-le") not in source.data[:50_000] or b"\x0c\x00" not in source.data[:100_000]:
        return []
    match = _HEADER.match(source.data)
    if not match:
        return []
    header = Header(cell_pairs(split_lines(match[1].decode("utf-16-le", "replace")), SPACES))
    width = match[2][0]
    if header.get("nsig") != str(width):
        return []
    columns, signals = signals_of(source.name, header, choice)
    if len(columns) != width:
        raise InputError(source.name, "its header does not name every signal, so it is damaged. Copy it again.")
    count = (len(source.data) - match.end()) // (4 * width)
    records = np.frombuffer(source.data, "<f4", count * width, match.end()).reshape(count, width)
    ends = np.flatnonzero(records[:, 0] == _END_TIME)
    last = ends[0] if ends.size else count
    with np.errstate(invalid="ignore"):
        values = records[:last, [column.index for column in signals.columns]].astype(float)
    values = values[~(values[:, 0] < 0)]
    back = np.flatnonzero(np.diff(values[:, 0]) < 0)
    if back.size:
        cause = "time runs backwards, so the file is damaged. Copy it again."
        raise InputError(source.name, cause, f"record {back[0] + 2}")
    findings = [] if ends.size else [cut_short("without its end record")]
    return described([RawCurve(signals, values, findings)], "TA Q-series binary", header)
