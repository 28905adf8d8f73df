"""Dates in any common spelling. Whether 01/02 is January is learnt from the whole column, or said aloud."""

import datetime
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from labkit.errors import InputError, quoted, suggest
from labkit.findings import Finding, warning
from labkit.numbers import is_missing
from labkit.reading.times import find_clock
from labkit.remedy import Remedy, advised
from labkit.units import EXCEL_DAY_ZERO, MONTHS

ORDERS = ("month-first", "day-first")
_DAY_FIRST = Remedy("dates", "day-first", "Or, if the day is first,")
_MONTH_FIRST = Remedy("dates", "month-first", "Or say which, as day-first or month-first:")
_REWRITE = "Write the dates like 2018-05-31."
_YEAR_FIRST = re.compile(r"(\d{4})[-/.年 ] ?(\d{1,2})[-/.月 ] ?(\d{1,2})[.日]?|((?:19|20)\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/. ] ?(\d{1,2})[-/. ] ?(\d{4}|\d\d)")
_NAMED = re.compile(
    r"(?:[a-z]+day,? |(?:mon|tue|wed|thu|fri|sat|sun),? )?"
    r"(?:(\d{1,2})(?:st|nd|rd|th)?[-/. ]*([a-z]{3,9})|([a-z]{3,9})[-/. ]+(\d{1,2})(?:st|nd|rd|th)?\b)"
    r"[-/., ]*(\d{4}|\d\d)"
)
_RUN_TOGETHER = re.compile(r"^(0[1-9]|1[0-2])([0-3]\d)((?:19|20)\d\d)$")
_SERIAL = re.compile(r"[2-6]\d{4}(?:\.\d+)?")


class DateError(ValueError):
    def __init__(self, text: str, cause: str, remedy: Remedy | None = None) -> None:
        self.text, self.statement, self.remedy = text, f"{quoted(text)} {cause}", remedy
        super().__init__(advised(self.statement, remedy))


def month_number(text: str) -> int | None:
    if text.isdecimal():
        return int(text) if len(text) < 3 and 1 <= int(text) <= 12 else None
    return MONTHS.index(text[:3].lower()) + 1 if text[:3].lower() in MONTHS else None


def _year(text: str) -> int:
    return int(text) + (0 if len(text) == 4 else 1900 if int(text) >= 70 else 2000)


@lru_cache(maxsize=20_000)
def _day_and_minutes(text: str) -> tuple[str, float]:
    day, minutes = text[:60], 0.0
    if (clock := find_clock(day)) and not clock.after:
        day, minutes = clock.before.rstrip("Tt ,"), clock.minutes
    return _RUN_TOGETHER.sub(r"\1/\2/\3", day.lower()), minutes


def is_date(text: str) -> bool:
    """Whether it is written like one, with or without a time of day."""
    day, _ = _day_and_minutes(text)
    return any(spelling.fullmatch(day) for spelling in (_YEAR_FIRST, _YEAR_LAST, _NAMED))


def seconds_of(text: str) -> float:
    return round(60 * (_day_and_minutes(text)[1] % 1), 6)


@lru_cache(maxsize=20_000)
def parse_date(text: str, day_first: bool) -> datetime.datetime | None:
    """With its time of day to the minute, as its own zone's clock shows it. None for an empty cell."""
    if is_missing(text):
        return None
    if _SERIAL.fullmatch(text):
        return EXCEL_DAY_ZERO + datetime.timedelta(minutes=round(float(text) * 1440))
    day, minutes = _day_and_minutes(text)
    parts = (0, 0, 0)
    if match := _YEAR_FIRST.fullmatch(day):
        year, month, number = (int(part) for part in match.groups() if part)
        parts = (year, month, number)
    elif match := _YEAR_LAST.fullmatch(day):
        parts = (_year(match[3]), int(match[1 + day_first]), int(match[2 - day_first]))
    elif match := _NAMED.fullmatch(day):
        parts = (_year(match[5]), month_number(match[2] or match[3]) or 0, int(match[1] or match[4]))
    with suppress(ValueError):
        if 1900 <= parts[0] < 2200 and minutes < 25 * 60:
            return datetime.datetime(*parts) + datetime.timedelta(minutes=int(minutes))
    raise DateError(text, "is not a date. Write it like 2018-05-31.")


def parse_dates(
    texts: Sequence[str], file: str, order: str | None = None, *, choosable: bool = True
) -> tuple[list[datetime.datetime | None], list[Finding]]:
    """The dates of one column. `choosable` says that the user can set their `order`. Raises DateError."""
    if order not in (None, *ORDERS):
        raise InputError("dates", f"{quoted(str(order))} is not known. {suggest(str(order), ORDERS)}")
    pairs = {text: (int(m[1]), int(m[2])) for text in texts if (m := _YEAR_LAST.fullmatch(_day_and_minutes(text)[0]))}
    day_first, findings = (order == "day-first", []) if order else _order(pairs, file, choosable)
    dates = [parse_date(text, day_first) for text in texts]
    converted = [date for text, date in zip(texts, dates, strict=True) if date and text not in pairs]
    # A spreadsheet set to the other order converts the dates that it can, swapped, and leaves the rest as text.
    if not order and pairs and converted and min(map(max, pairs.values())) > 12 >= max(date.day for date in converted):
        raise DateError(
            next(iter(pairs)),
            "was left as text where others became dates, so a spreadsheet may have swapped their days and months. "
            "Use the file as it was downloaded.",
        )
    return dates, findings


def _order(pairs: dict[str, tuple[int, int]], file: str, choosable: bool) -> tuple[bool, list[Finding]]:
    day_first = next((text for text, (first, second) in pairs.items() if first > 12 >= second), None)
    month_first = next((text for text, (first, second) in pairs.items() if second > 12 >= first), None)
    if day_first and month_first:
        raise DateError(day_first, f"has the day first, but {quoted(month_first)} has the month first. Use one order.")
    doubtful = next((text for text, (first, second) in pairs.items() if first != second), None)
    if day_first or month_first or not doubtful:
        return bool(day_first), []
    # Monthly summaries are all dated the first, so 01/02, 01/03, 01/04 may well be months.
    if "/" not in doubtful or (len(pairs) > 2 and all(first == 1 for first, _ in pairs.values())):
        cause = f"could have the month or the day first, and no other date shows which. {_REWRITE}"
        raise DateError(doubtful, cause, _MONTH_FIRST if choosable else None)
    message = f"{file}: no date shows whether the month or the day is first. {quoted(doubtful)} was read with the "
    message += f"month first, as in the United States. {_REWRITE}"
    return False, [warning("date-order-assumed", message, _DAY_FIRST if choosable else None)]
