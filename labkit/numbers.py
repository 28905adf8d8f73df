"""Numbers in any locale. A spelling with two readings is refused, never guessed."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from labkit.errors import quoted

_PLAIN = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?")
_NUMERIC = re.compile(r"[-+]?[.,]?\d[\d., ']*(?:[eE][-+]?\d+)?")
_TWO_READINGS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"([-+]?[1-9]\d{0,2}([., '])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?")
_AMOUNT = re.compile(r"[<>≤≥~=\s]*[-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?\s*(?:[-–]\s*[\d.,]+\s*)?%?")
# Full-width digits and signs, and other spaces. Superscripts stay as they are: 5¹ is not 51.
_TO_ASCII = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)} | str.maketrans(
    "−’。\xa0\u2007\u2009\u202f\u3000", "-'.     "
)
_RAISED = re.compile("[⁰¹²³⁴-⁹₀-₉①-⒛⓪-⓿❶-➓]")
_MISSING = {"", "nan", "na", "n/a", "n.a.", "null", "none", "-", "--", "---", "—", "–"}
_LONGEST = 60
_ERROR = re.compile(r"#(n/?[adv]|n/b|[¡¿]?\w+(/0)?[!?]|#{2,}|getting_data)|err:\d{3}", re.IGNORECASE)
NOT_CALCULATED = "#UNCALCULATED!"  # stands in a cell whose formula has no stored value


class AmbiguousNumberError(ValueError):
    """A number such as 1,234, whose mark may be decimal or may group thousands."""


@dataclass(frozen=True)
class NumberStyle:
    """What the other numbers of a table show. Each field is the reading of '1,234' or '1.234'; '' is unknown."""

    comma: str = ""
    point: str = "decimal"


def _tidy(text: str) -> str:
    text = text.strip()
    return text if text.isascii() else text.translate(_TO_ASCII)


def is_error(text: str) -> bool:
    """What a spreadsheet shows for a formula that failed, in any of its languages."""
    return _ERROR.fullmatch(text) is not None


def is_missing(text: str) -> bool:
    """An empty cell, a word for one, or a spreadsheet error such as #N/A."""
    text = text.strip().lower()
    return text in _MISSING or is_error(text)


def looks_numeric(text: str) -> bool:
    return len(text) <= _LONGEST and _NUMERIC.fullmatch(_tidy(text)) is not None


def has_mark(text: str) -> bool:
    """A raised, lowered or circled digit. Normalising the text would turn it into an ordinary one."""
    return _RAISED.search(text) is not None


def is_amount(text: str) -> bool:
    """A number, a percentage, a range or a bound: what makes a cell look like data."""
    return len(text) <= _LONGEST and _AMOUNT.fullmatch(text) is not None


def number_style(cells: Iterable[str], *, semicolons: bool = False, workbook: bool = False) -> NumberStyle:
    """Learn the decimal mark from the cells that allow only one reading."""
    decimal, grouping = set(), set()
    for cell in map(_tidy, cells):
        if not looks_numeric(cell) or _TWO_READINGS.fullmatch(cell):
            continue
        if grouped := _GROUPED.fullmatch(cell):
            grouping.add(grouped[2])
            decimal.add(grouped[3] or {",": ".", ".": ","}.get(grouped[2], ""))
        elif _PLAIN.fullmatch(cell.replace(",", ".")):
            decimal.update(mark for mark in ".," if mark in cell)
    decimal.discard("")
    if decimal == {","}:
        return NumberStyle("decimal", "decimal" if workbook else "grouping" if "." in grouping else "")
    if decimal == {"."}:
        return NumberStyle("grouping" if "," in grouping else "")
    return NumberStyle("decimal" if semicolons and not decimal else "")


def parse_number(text: str, style: NumberStyle = NumberStyle()) -> float:
    """A finite number. Raises ValueError with a cause fit for the user."""
    cell = _tidy(text)
    if len(cell) > _LONGEST:
        raise ValueError(f"{quoted(text)} is not a number")
    if has_mark(cell):
        raise ValueError(
            f"{quoted(text)} has a footnote mark or an exponent. Leave out the mark, or write it like 5e-3"
        )
    if _TWO_READINGS.fullmatch(cell):
        mark = cell[-4]
        reading = style.comma if mark == "," else style.point
        if not reading:
            whole = cell.replace(mark, "")
            raise AmbiguousNumberError(
                f"{quoted(cell)} could mean {cell.replace(',', '.')} or {whole}. Write {cell}0 or {whole}"
            )
        cell = cell.replace(mark, "." if reading == "decimal" else "")
    elif grouped := _GROUPED.fullmatch(cell):
        cell = f"{grouped[1].replace(grouped[2], '')}.{grouped[4] or 0}"
    else:
        cell = cell.replace(",", ".")
    if not _PLAIN.fullmatch(cell) or not math.isfinite(value := float(cell)):
        raise ValueError(f"{quoted(text)} is not a number")
    return value
