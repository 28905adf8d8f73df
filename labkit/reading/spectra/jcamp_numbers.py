"""The rows of a JCAMP-DX table, plain or compressed.

In the compressed forms a letter stands for a number's sign and first digit, and says what the number is: a value
(SQZ), a difference from the last value (DIF), or how often the last item occurs (DUP). The `jcamp` package is not
used, because it misreads a difference that comes before a value, and a repeated value, without an error.
"""

import re
from dataclasses import dataclass

_PLAIN = r"[-+]?(?:\d+\.?\d*|\.\d+)"
_UNCOMPRESSED = re.compile(rf"{_PLAIN}(?:[eE][-+]?\d+)?|[^\s,;]")
_COMPRESSED = re.compile(rf"{_PLAIN}(?:[eE][-+]\d\d(?=[\s,;]))?|[@%A-Za-s]\d*\.?\d*|[^\s,;]")
_COMPRESSION = re.compile(r"[@%A-DF-Za-df-s]")


def _digits(zero: str, positive: str, negative: str) -> dict[str, str]:
    signed = {letter: f"-{digit}" for digit, letter in enumerate(negative, 1)}
    return {zero: "0"} | {letter: str(digit) for digit, letter in enumerate(positive, 1)} | signed


_VALUE = _digits("@", "ABCDEFGHI", "abcdefghi")
_DIFFERENCE = _digits("%", "JKLMNOPQR", "jklmnopqr")
_REPEATS = {letter: str(digit) for digit, letter in enumerate("STUVWXYZs", 1)}


@dataclass(frozen=True)
class Row:
    numbers: list[float]
    ends_in_difference: bool  # the next row then repeats the last value, as a check


def is_compressed(lines: list[str]) -> bool:
    return any(_COMPRESSION.search(line) for line in lines)


def read_row(line: str, *, compressed: bool, most: int) -> Row:
    """Raises ValueError with a cause fit for the user."""
    numbers: list[float] = []
    step = None
    for item in (_COMPRESSED if compressed else _UNCOMPRESSED).findall(line + " "):
        letter, rest = item[0], item[1:]
        if compressed and letter in _REPEATS and len(numbers) > 1:
            more = int(float(_REPEATS[letter] + rest[:12])) - 1
            if len(numbers) + more > most:
                raise ValueError("holds more values than the header states")
            last = numbers[-1]
            numbers += [last + (step or 0) * times for times in range(1, more + 1)]
        elif compressed and letter in _DIFFERENCE and len(numbers) > 1:
            step = float(_DIFFERENCE[letter] + rest)
            numbers.append(numbers[-1] + step)
        else:
            step = None
            numbers.append(_number(_VALUE[letter] + rest if compressed and letter in _VALUE else item))
    return Row(numbers, ends_in_difference=step is not None)


def _number(item: str) -> float:
    if item == "?":  # a point that was not measured
        return float("nan")
    try:
        return float(item)
    except ValueError:
        raise ValueError(f"holds {item[:20]!r}, which is not a number") from None
