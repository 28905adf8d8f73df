"""A long text file as stretches of whole lines."""

import codecs
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from labkit import input_limits
from labkit.errors import InputError
from labkit.files.decoding import decode

PART_BYTES = 16_000_000
_HEAD_BYTES = 100_000


def below(data: bytes, lines: int) -> memoryview:
    breaks = islice(re.finditer(rb"\r{0,2}\n|\r", data), lines - 1, None)
    return next((memoryview(data)[match.end() :] for match in breaks), memoryview(b""))


def line_count(data: memoryview) -> int:
    values = np.frombuffer(data, np.uint8)

    def count(byte: bytes) -> int:
        return sum(int(np.count_nonzero(values[at : at + 2**19] == byte[0])) for at in range(0, len(values), 2**19))

    return (count(b"\n") or count(b"\r")) + (data[-1] not in b"\r\n")


def head(data: bytes) -> bytes:
    end = max(data.find(b"\n", _HEAD_BYTES), 0) or max(data.find(b"\r", _HEAD_BYTES), 0)
    return data[: end or None]


def read_parts(path: Path, seen: Callable[[bytes], None]) -> Iterator[bytes]:
    """Stretches of whole lines, in UTF-8 or whatever code page the file has."""
    try:
        if path.stat().st_size > input_limits.USE_FILE_BYTES:
            raise InputError(path, f"is larger than the limit of {input_limits.USE_FILE_BYTES // 10**9} GB.")
        with path.open("rb") as stream:
            encoding, rest = decode(stream.read(2000))[1], b""
            wide = (
                codecs.getincrementaldecoder(encoding)("replace") if encoding.startswith(("utf-16", "utf-3")) else None
            )
            stream.seek(0)
            while block := stream.read(PART_BYTES):
                seen(block)
                data = rest + (wide.decode(block).encode() if wide else block)
                end = len(data) if len(block) < PART_BYTES else data.rfind(b"\n") + 1 or data.rfind(b"\r") + 1
                if not end:
                    raise InputError(path, f"has a line over the limit of {input_limits.LINE_CHARACTERS:,} characters.")
                yield data[:end]
                rest = data[end:]
            if rest:
                yield rest
    except OSError as problem:
        raise InputError(path, f"cannot be read ({problem.strerror}). Is it open in another program?") from None
