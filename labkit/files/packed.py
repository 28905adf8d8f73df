"""Single files packed with gzip."""

import zlib
from dataclasses import replace

from labkit import input_limits
from labkit.errors import InputError
from labkit.files.source import InputFile

_GZIP = b"\x1f\x8b\x08"
_WITH_GZIP_HEADER = 31


def unpacked(source: InputFile) -> InputFile:
    """The file inside a .gz file, or else the file itself."""
    if not source.data.startswith(_GZIP):
        return source
    stream = zlib.decompressobj(_WITH_GZIP_HEADER)
    try:
        data = stream.decompress(source.data, input_limits.FILE_BYTES + 1)
    except zlib.error:
        raise InputError(source.name, "is a damaged .gz file. Copy it again.") from None
    if len(data) > input_limits.FILE_BYTES:
        raise InputError(source.name, f"unpacks to more than the limit of {input_limits.FILE_BYTES // 10**6} MB.")
    if not stream.eof or not data:
        raise InputError(source.name, "is a .gz file that is empty or cut short. Copy it again.")
    if stream.unused_data.strip(b"\0"):
        raise InputError(source.name, "is a .gz file of several parts. Unpack it first.")
    return replace(source, data=data)
