"""Dates in any common spelling. Whether 01/02 is January is learnt from the whole column, or said aloud."""

import datetime
import re
from collections.abc import Sequence
from functools import lru_cache

from labkit.errors import InputError, quoted, suggest
from labkit.findings import Finding, warning
from labkit.numbers import is_missing
from labkit.remedy import Remedy, advised
from labkit.units import EXCEL_DAY_ZERO, MONTHS

ORDERS = ("month-first", "day-first")
_DAY_FIRST = Remedy("dates", "day-first", "Or, if the day is first,")
_MONTH_FIRST = Remedy("dates", "month-first", "Or say which, as day-first or month-first:")
_REWRITE = "Write the dates like 2018-05-31."
# Hours ahead of UTC. Other names of zones mean different things in different countries.
_NAMED_ZONES = {"Z": 0, "UTC": 0, "GMT": 0, "PST": -8, "PDT": -7, "MST": -7, "MDT": -6, "EST": -5, "EDT": -4}
ZONE = rf"(?:UTC|GMT)? ?[-+−]\d\d?(?::?\d\d)?|{'|'.join(_NAMED_ZONES)}"
_CLOCK = re.compile(rf"[T ,]+(\d{{1,2}}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([AP]M)? ?(?P<zone>{ZONE})?$", re.IGNORECASE)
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
def _day_part(text: str) -> str:
    return _RUN_TOGETHER.sub(r"\1/\2/\3", _CLOCK.sub("", text[:60]))


def is_date(text: str) -> bool:
    """Whether it is written like one, with or without a time of day."""
    day = _day_part(text).lower()
    return any(spelling.fullmatch(day) for spelling in (_YEAR_FIRST, _YEAR_LAST, _NAMED))


def seconds_of(text: str) -> float:
    clock = _CLOCK.search(text[:60])
    return float(clock[3] or 0) if clock else 0.0


def zone_of(text: str) -> datetime.timedelta | None:
    """How far a time is ahead of UTC, if it says so."""
    clock = _CLOCK.search(f" {text[:60]}")
    return zone_offset(clock["zone"]) if clock and clock["zone"] else None


def zone_offset(zone: str) -> datetime.timedelta | None:
    """Of 'Z', 'PDT' or 'UTC-07:00'."""
    if offset := re.fullmatch(r"(?:UTC|GMT)? ?([-+−])(\d\d?):?(\d\d)?", zone.upper()):
        size = datetime.timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return size if offset[1] == "+" else -size
    return datetime.timedelta(hours=_NAMED_ZONES[zone.upper()]) if zone.upper() in _NAMED_ZONES else None


def without_zone(text: str) -> str:
    clock = _CLOCK.search(f" {text[:60]}")
    return text[: clock.start("zone") - 1].rstrip() if clock and clock["zone"] else text


@lru_cache(maxsize=20_000)
def parse_date(text: str, day_first: bool) -> datetime.datetime | None:
    """With its time of day to the minute, as its own zone's clock shows it. None for an empty cell."""
    if is_missing(text):
        return None
    if _SERIAL.fullmatch(text):
        return EXCEL_DAY_ZERO + datetime.timedelta(minutes=round(float(text) * 1440))
    day, clock = _day_part(text), _CLOCK.search(text[:60])
    parts = (0, 0, 0)
    if match := _YEAR_FIRST.fullmatch(day):
        year, month, number = (int(part) for part in match.groups() if part)
        parts = (year, month, number)
    elif match := _YEAR_LAST.fullmatch(day):
        parts = (_year(match[3]), int(match[1 + day_first]), int(match[2 - day_first]))
    elif match := _NAMED.fullmatch(day.lower()):
        parts = (_year(match[5]), month_number(match[2] or match[3]) or 0, int(match[1] or match[4]))
    hour, minute = (int(clock[1]), int(clock[2])) if clock else (0, 0)
    if clock and clock[4]:
        hour = hour % 12 + (12 if clock[4].upper() == "PM" else 0)
    try:
        if 1900 <= parts[0] < 2200 and hour <= 24 and minute < 60:
            return datetime.datetime(*parts) + datetime.timedelta(hours=hour, minutes=minute)
    except ValueError:
        pass
    raise DateError(text, "is not a date. Write it like 2018-05-31.")


def parse_dates(
    texts: Sequence[str], file: str, order: str | None = None, *, choosable: bool = True
) -> tuple[list[datetime.datetime | None], list[Finding]]:
    """The dates of one column. `choosable` says that the user can set their `order`. Raises DateError."""
    if order not in (None, *ORDERS):
        raise InputError("dates", f"{quoted(str(order))} is not known. {suggest(str(order), ORDERS)}")
    pairs = {text: (int(m[1]), int(m[2])) for text in texts if (m := _YEAR_LAST.fullmatch(_day_part(text)))}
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
