"""An input file: read once, hashed, and offered as bytes or text."""

import hashlib
import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from labkit import input_limits
from labkit.errors import InputError
from labkit.files.decoding import decode, looks_binary
from labkit.files.workbook import is_workbook
from labkit.provenance import FileRecord

PathLike = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class InputFile:
    name: str
    data: bytes
    path: Path | None = None
    pick: str = ""  # the NAME of FILE#NAME: a sheet, a run or a formulation

    @cached_property
    def record(self) -> FileRecord:
        return FileRecord(self.name, hashlib.sha256(self.data).hexdigest(), self.path)

    @cached_property
    def _decoded(self) -> tuple[str, str]:
        return decode(self.data)

    @property
    def is_workbook(self) -> bool:
        return is_workbook(self.data)

    @property
    def encoding(self) -> str:
        return "" if self.is_workbook else self._decoded[1]

    @cached_property
    def text(self) -> str:
        text = self._decoded[0]
        if looks_binary(text) or text.startswith("%PDF"):
            raise InputError(self.name, "is not a text file or a workbook. Export the data as text, CSV or Excel.")
        return text


def split_pick(path: PathLike) -> tuple[str, str]:
    """FILE#NAME as the file and the name. A folder, the file and the name may each have a # of their own."""
    text = os.fspath(path)
    if "#" not in text or os.path.exists(text):  # noqa: PTH110 (Path.exists raises on names that Windows forbids)
        return text, ""
    for mark in reversed([match.start() for match in re.finditer("#", text)]):
        if os.path.isfile(text[:mark]):  # noqa: PTH113
            return text[:mark], text[mark + 1 :].strip()
    return text, ""


def open_input(path: PathLike, name: str | None = None, limit: int = input_limits.FILE_BYTES) -> InputFile:
    """Read FILE or FILE#NAME. `name` is what messages and reports call the file."""
    whole, pick = split_pick(path)
    file = Path(whole)
    name = name or whole
    try:
        if not file.is_file():
            raise InputError(name, "is a folder, where a file is needed." if file.is_dir() else "no such file.")
        if file.stat().st_size > limit:
            raise InputError(name, f"is larger than the limit of {limit // 10**6} MB.")
        data = file.read_bytes()
    except OSError as problem:
        raise InputError(name, f"cannot be read ({problem.strerror}). Is it open in another program?") from None
    if not data:
        raise InputError(name, "is empty. Export it again.")
    return InputFile(name, data, file, pick)
