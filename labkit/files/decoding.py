"""Bytes to text, whatever program saved them."""

import codecs
import re

from labkit.files import code_pages

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_NAME = "Windows-1252"
GUESSED_ENCODINGS = (_WESTERN_NAME, *code_pages.NAMES)
_WESTERN = {byte: bytes([byte]).decode("cp1252", "ignore") or "\ufffd" for byte in range(0x80, 0x100)}
_STRAY_BYTES = {0xDC00 + byte: character for byte, character in _WESTERN.items()}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def decode(data: bytes) -> tuple[str, str]:
    """The text and the name of its encoding: by byte-order mark, then UTF-8, then the code page that reads best."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace"), encoding
    head = data[:2000]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > 0.35 * len(head) and head[1 - offset :: 2].count(0) < 0.02 * len(head):
            return data.decode(encoding, "replace"), encoding
    try:
        return data.decode("utf-8-sig"), "utf-8"
    except UnicodeDecodeError:
        if not looks_binary(head.decode("latin-1")) and (guessed := code_pages.in_another_code_page(data)):
            return guessed
        # Keeps whatever is valid UTF-8, for files that were edited in two programs.
        return data.decode("utf-8-sig", "surrogateescape").translate(_STRAY_BYTES), _WESTERN_NAME


def looks_binary(text: str) -> bool:
    head = text[:4000]
    return len(_CONTROL.findall(head)) > 2 + 0.02 * len(head)


def split_lines(text: str) -> list[str]:
    """Lines as an editor numbers them. The last is empty if the file ends in a line break."""
    for character in "\v\f\x1c\x1d\x1e\x85\u2028\u2029":  # splitlines() would break at these too
        if character in text:
            text = text.replace(character, " ")
    if "\r\r\n" in text[:2000]:
        text = text.replace("\r\r\n", "\n")
    lines = text.splitlines()
    if not lines or text.endswith(("\n", "\r")):
        lines.append("")
    return lines
