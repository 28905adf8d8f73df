"""TOML files that chemists write by hand: forgiving about form, strict about meaning."""

import re
import tomllib
from itertools import accumulate, chain
from typing import Any

from labkit import input_limits
from labkit.errors import InputError, quoted
from labkit.files.decoding import GUESSED_ENCODINGS, split_lines
from labkit.files.source import InputFile
from labkit.settings import tidy_keys

_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\.|"(?!""))*+(?:"{3,5})?|"(?:[^"\\\n]|\\.)*+"?' r"|'''.*?(?:'{3,5}|\Z)|'[^'\n]*'?|#[^\n]*",
    re.DOTALL,
)
_DOT_IN_KEY = re.compile(r"[\w-]\s*\.\s*(?=[\w-])")


def read_toml(source: InputFile, newest_version: int) -> dict[str, Any]:
    """The file's contents, without format_version. A file that states none is version 1."""
    if len(source.data) > input_limits.SETTINGS_BYTES:
        raise InputError(source.name, f"is larger than the limit of {input_limits.SETTINGS_BYTES // 10**6} MB.")
    lines = ["" if line.startswith("```") else line for line in split_lines(source.text.replace("\xa0", " "))]
    text = "\n".join(lines)
    if _is_too_deep(text):
        raise InputError(source.name, f"is nested deeper than the limit of {input_limits.SETTINGS_DEPTH} levels.")
    try:
        data = tomllib.loads(text)
    except ValueError as problem:
        raise _syntax_error(source, str(problem), lines) from None
    data = tidy_keys(data, source.name)
    version = data.pop("format_version", 1)
    if str(version) not in {text for known in range(1, newest_version + 1) for text in (f"{known}", f"{known}.0")}:
        raise InputError(
            source.name,
            f"this labkit reads version {newest_version} of the file format, not {quoted(str(version))}. A newer "
            "labkit may read it.",
            "format_version",
        )
    return data


def _is_too_deep(text: str) -> bool:
    """Checked before parsing, because a dotted key takes memory by the square of its length."""
    bare = _STRING_OR_COMMENT.sub("s", text)
    brackets = accumulate(1 if bracket in "[{" else -1 for bracket in re.findall(r"[\[\]{}]", bare))
    keys = (part for part in re.split(r"[=,\n\[\]{}]", bare) if part.count(".") >= input_limits.SETTINGS_DEPTH)
    levels = chain(brackets, (len(_DOT_IN_KEY.findall(key)) + 1 for key in keys))
    return any(level > input_limits.SETTINGS_DEPTH for level in levels)


def _syntax_error(source: InputFile, message: str, lines: list[str]) -> InputError:
    file = source.name
    at = re.search(r" \(at line (\d+), column \d+\)", message)
    if not at:
        return InputError(file, f"is not valid TOML: {message}.")
    line = lines[int(at[1]) - 1]
    hints = (
        (r"\\", "Write paths with / instead of \\."),
        (r"[“”‘’]", 'Use straight quotes (").'),
        (r"=\s*\d+,\d", "Use a decimal point, or put the number in quotes."),
        (r"=\s*[^\s\"'\[{]", 'Text, and numbers with a unit, need quotes: key = "10 mg".'),
    )
    hint = next((hint for pattern, hint in hints if re.search(pattern, line)), "Each line is key = value.")
    if source.encoding in GUESSED_ENCODINGS and not line.isascii():
        hint += " Save the file as UTF-8."
    if "overwrite" in message or "twice" in message:
        hint = "It is given twice."
    return InputError(file, f"{quoted(line.strip())} cannot be read ({message[: at.start()]}). {hint}", f"line {at[1]}")
