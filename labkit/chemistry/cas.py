"""CAS registry numbers, however they were typed."""

import re
from datetime import timedelta

from labkit.units import EXCEL_DAY_ZERO, MONTHS

_HYPHENATED = re.compile(r"0*(\d{2,7}) ?[-‐‑–—−] ?(\d{1,2}) ?[-‐‑–—−] ?(\d)")
_BARE = re.compile(r"0*([1-9]\d{1,6})(\d\d)(\d)(?:\.0)?")
_LAST_SERIAL = 2_958_466  # the year 10000
_LABEL = re.compile(r"^\s*'?(?:cas(?:[ -]?(?:rn|no|nr|number))?[ .:#]*)?", re.IGNORECASE)
_IN_A_LIST = re.compile(r"(?<![\d-])\d{2,7}-\d\d-\d(?![\d-])")
# EC, REACH and index numbers
_OTHER_NUMBER = re.compile(r"(?<![\d-])(?:[2-9]\d\d-\d{3}-\d|01-\d{10}-\d\d|\d{3}-\d{3}-\d\d-[\dX])(?!\d)")
_WITHHELD = re.compile(
    r"propriet|secret|confiden|\bcbi\b|mixture|blend|polymer|various|multiple|unknown|unassigned|withheld|exempt|"
    r"\bnot? |^none|^n\.? ?[ade]\.?$|^[-–—*?]+$",
    re.IGNORECASE,
)


def has_valid_check_digit(cas: str) -> bool:
    *digits, check = (int(character) for character in cas if character != "-")
    return sum(weight * digit for weight, digit in enumerate(reversed(digits), 1)) % 10 == check


def cas_shaped(text: str) -> str | None:
    """The standard spelling of something shaped like a CAS number: padded, spaced or without hyphens."""
    bare = _LABEL.sub("", text[:60]).strip()
    match = _HYPHENATED.fullmatch(bare) or _BARE.fullmatch(bare)
    return f"{int(match[1])}-{int(match[2]):02}-{match[3]}" if match else None


def parse_cas(text: str) -> str | None:
    cas = cas_shaped(text)
    return cas if cas and has_valid_check_digit(cas) else None


def all_in(cell: str) -> list[str]:
    """The valid numbers in a cell that may hold several, or a remark beside one."""
    return list(dict.fromkeys(filter(None, map(parse_cas, _IN_A_LIST.findall(cell[:300])))))


def is_no_number(cell: str) -> bool:
    """What data sheets print where there is no CAS number: 'Proprietary', 'Not assigned', or an EC number."""
    cell = cell[:300].strip()
    return not _IN_A_LIST.search(cell) and bool(_WITHHELD.search(cell) or _OTHER_NUMBER.search(cell))


def from_excel_date(text: str) -> list[str]:
    """The valid CAS numbers that Excel could have turned into this date: 75-09-2 becomes 2 September 1975."""
    text = re.sub(r"[ T]0?0:00(:00)?$", "", text[:40].strip())
    numbers = [int(number) for number in re.findall(r"[0-9]+", text)]
    month = next((n for n, name in enumerate(MONTHS, 1) if name in text.lower()), None)
    dates: list[tuple[int, int, int]] = []
    if re.fullmatch(r"[0-9]{5,7}(\.0)?", text) and numbers[0] < _LAST_SERIAL:
        day = EXCEL_DAY_ZERO + timedelta(numbers[0])
        dates = [(day.year, day.month, day.day)]
    elif month and len(numbers) == 2:
        dates = [(max(numbers), month, min(numbers))]
    elif re.fullmatch(r"[0-9]{4}([-/.])[0-9]{1,2}\1[0-9]{1,2}", text):
        dates = [(numbers[0], numbers[1], numbers[2])]
    elif re.fullmatch(r"[0-9]{1,2}([-/.])[0-9]{1,2}\1([0-9]{2}|[0-9]{4})", text):
        dates = [(numbers[2], numbers[0], numbers[1]), (numbers[2], numbers[1], numbers[0])]
    # Excel reads a first part of 50 to 99 as a year of the 1900s.
    candidates = (
        f"{y}-{m:02}-{d}"
        for year, m, d in dates
        for y in (year - 1900 if 1950 <= year < 2000 else 0, year)
        if y >= 50 and d < 10 and m <= 12
    )
    return [cas for cas in dict.fromkeys(candidates) if has_valid_check_digit(cas)]


def looks_like_date(text: str) -> bool:
    return (
        re.fullmatch(r"\d{4}([-/.])\d\d?\1\d\d( .*)?|\d\d?([/.])\d\d?\3\d{2,4}|\d\d?[- ][A-Za-z]{3}[- ]\d{2,4}", text)
        is not None
    )
