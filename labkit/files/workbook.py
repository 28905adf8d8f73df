"""Telling workbooks and zip archives by their first bytes, and opening an archive within the limits."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from labkit import input_limits
from labkit.errors import InputError

ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, _OLD_EXCEL))


@contextmanager
def opened_zip(file: str, data: bytes) -> Iterator[zipfile.ZipFile]:
    """An archive whose unpacked size is within the limit. Damage met while reading it becomes an InputError."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            check_unpacked(file, sum(member.file_size for member in archive.infolist()))
            yield archive
    except InputError:
        raise
    except Exception as problem:  # zipfile and its decompressors raise a dozen types
        raise InputError(file, f"is damaged or cut short ({problem}). Copy or export it again.") from None


def check_unpacked(file: str, size: int) -> None:
    if size > input_limits.UNPACKED_BYTES:
        raise InputError(file, f"unpacks to more than the limit of {input_limits.UNPACKED_BYTES // 10**6} MB.")
