"""An input file: read once, hashed, and offered as bytes, text or sheets."""

import hashlib
import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from labkit import input_limits
from labkit.errors import InputError
from labkit.files.decoding import decode, looks_binary, split_lines
from labkit.files.sheet import Sheet, is_blank, unpadded
from labkit.files.workbook import is_workbook
from labkit.provenance import FileRecord

PathLike = str | os.PathLike[str]
_HAS_AMOUNT = r"[,;\t|][\s<>\"]*\d[-\d.,\s%\"]*([,;\t|]|$)"
_TITLE_LINES = 3
_HEADER_LINES = 60
_COMMENT = re.compile(r"(?i)(comment|remark|misc)s?\b")
_SYNTHETIC = r"(?i)(?<!not )(?<!non-)\bsynthetic\b"
_SYNTHETIC_MATTER = r"(?i)synthetic (\w+ )?(silica|pyrethr|oil|wax|latex|resin|rubber|iso|auxin)"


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

    @cached_property
    def all_sheets(self) -> list[Sheet]:
        from labkit.files.worksheet import read_workbook

        sheets = read_workbook(self.name, self.data) if self.is_workbook else [self._text_sheet()]
        if all(is_blank(line) for sheet in sheets for line in sheet.lines):
            raise InputError(self.name, "is empty. Export it again.")
        return sheets

    @property
    def picked_sheet(self) -> Sheet | None:
        if not self.pick or not self.is_workbook:
            return None
        return next((s for s in self.all_sheets if (s.name or "").strip().casefold() == self.pick.casefold()), None)

    @cached_property
    def sheets(self) -> list[Sheet]:
        """Those to be read: the one that FILE#NAME picks, or else all that are not hidden."""
        if picked := self.picked_sheet:
            return [picked]
        return [sheet for sheet in self.all_sheets if not sheet.hidden] or self.all_sheets

    @property
    def synthetic(self) -> bool:
        """Whether a title or a header's comment labels the file as made up. Synthetic silica in a recipe does not."""
        for sheet in self.sheets:
            top = [unpadded(line[:500]).lstrip("# ") for line in sheet.lines[:_HEADER_LINES]]
            comments = [line for line in top if _COMMENT.match(line)]
            if any(map(_labels_as_synthetic, top[:_TITLE_LINES] + comments)):
                return True
        return False

    def _text_sheet(self) -> Sheet:
        text = self.text
        # A very large file is counted first, because splitting it is what takes the memory.
        lines = (
            None if len(text) > 25e6 and max(map(text.count, "\n\r")) > input_limits.TEXT_LINES else split_lines(text)
        )
        if lines is None or len(lines) > input_limits.TEXT_LINES:
            raise InputError(self.name, f"has more than the limit of {input_limits.TEXT_LINES:,} lines.")
        half = input_limits.LINE_CHARACTERS // 2
        # Measuring every line is slow, and is needed only if some stretch has no line break.
        unbroken = any(text.find("\n", start, start + half) < 0 for start in range(0, len(text) - half, half))
        if unbroken and max(map(len, lines)) > input_limits.LINE_CHARACTERS:
            raise InputError(self.name, f"has a line over the limit of {input_limits.LINE_CHARACTERS:,} characters.")
        if "，" in text:  # a Chinese keyboard's comma separates cells where nothing else does
            lines = [line if re.search(r"[,;\t|]", line) else line.replace("，", ",") for line in lines]
        return Sheet(self.name, lines)


def _labels_as_synthetic(line: str) -> bool:
    if not re.search(_SYNTHETIC, line) or re.search(_SYNTHETIC_MATTER, line):
        return False
    return line.startswith("SYNTHETIC") or not re.search(_HAS_AMOUNT, line)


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
