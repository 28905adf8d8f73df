"""California's pesticide use reports, from DPR's archive or a CalPIP export, as arrays with one entry for each row."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import repeat
from typing import Any

import numpy as np

from labkit import units
from labkit.bundled import bundled_rows
from labkit.errors import quoted
from labkit.files.arrays import Array, GrowingArrays, Vocabulary, combined, factorize, factorize_small
from labkit.files.headings import key
from labkit.files.long_table import Layout, LongTable
from labkit.files.sheet import Sheet
from labkit.findings import Finding
from labkit.inventory.delivery import Delivery
from labkit.inventory.names import CHEMICAL_HEADINGS, PRODUCT_HEADINGS, Names, chemical_named, product_named
from labkit.inventory.reading import code_text, read_use_files
from labkit.provenance import FileRecord
from labkit.reading.dates import DateError, month_number, parse_dates

CHEMICAL_KEYS = 2**31
_LAYOUT = Layout(
    "a California use report, which has a column lbs_prd_used or POUNDS_PRODUCT_APPLIED",
    {
        "use": ("useno", "usenumber"),
        "lb": ("lbsprdused", "poundsproductapplied"),
        "active_lb": ("lbschmused", "poundschemicalapplied"),
        "percent": ("prodchempct", "productchemicalpercent"),
        "amount": ("amtprdused", "amountproductapplied"),
        "area": ("acretreated", "amounttreated"),
    },
    {
        **PRODUCT_HEADINGS,
        **CHEMICAL_HEADINGS,
        "date": ("applicdt", "date", "applicationdate"),
        "year": ("year",),
        "month": ("applicationmonth", "month"),
        "county": ("countycd", "countycode", "countyname", "county", "comtrs"),
        "unit": ("unitofmeas", "unitproductapplied", "unitsproductapplied"),
        "area_unit": ("unittreated",),
        "method": ("fumecd", "fumigationmethod"),
        "delivery": ("aergndind", "aerialgroundindicator"),
        "record": ("recordid",),
        "flag": ("errorflag", "outlier"),
    },
    lambda found: "lb" in found,
)
# DPR's units of amount. An ounce may be fluid or dry; as a fluid ounce, a dry one looks like 8 lb a gallon.
_GALLONS = {"GA": 1, "QT": 1 / 4, "PT": 1 / 8, "OZ": 1 / 128, "LI": 1 / units.GALLON_L, "ML": 1e-3 / units.GALLON_L}
_POUNDS = {"LB": 1, "KG": 1 / units.POUND_KG, "GR": 1e-3 / units.POUND_KG}
_ACRES = {"A": 1, "S": 1 / 43_560}


@dataclass(eq=False)
class UseRows:
    """`day` is a position in `days`, whose entries are year, month and day, each 0 where unknown."""

    arrays: dict[str, Array] = field(default_factory=dict)
    products: Names = field(default_factory=lambda: Names(product_named))
    chemicals: Names = field(default_factory=lambda: Names(chemical_named))
    days: Vocabulary[tuple[int, int, int]] = field(default_factory=Vocabulary)
    methods: Vocabulary[str] = field(default_factory=Vocabulary)
    contents: dict[int, float] = field(default_factory=dict)  # by product × CHEMICAL_KEYS + chemical
    sheets: list[Sheet] = field(default_factory=list)
    inputs: list[FileRecord] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    synthetic: bool = False

    def __getitem__(self, name: str) -> Array:
        return self.arrays[name]

    def place(self, row: int) -> tuple[str, str]:
        sheet = self.sheets[self["file"][row]]
        return sheet.file, sheet.place(int(self["line"][row]))

    def where(self, row: int) -> str:
        return ", ".join(self.place(row))


@cache
def counties() -> dict[int, str]:
    return {int(row["code"]): row["name"] for row in bundled_rows("labkit.inventory", "california_counties.csv")}


def read_use_reports(delivery: Delivery, date_order: str | None) -> UseRows:
    rows, parts = UseRows(inputs=list(delivery.archives)), GrowingArrays()
    for table in read_use_files(delivery, _LAYOUT, rows.findings):
        arrays = _arrays(table, rows, date_order)
        table.codes.clear()  # a year in one file is large
        parts.append(arrays)
        rows.sheets.append(table.sheet)
        rows.inputs.append(table.record)
        rows.synthetic |= table.synthetic
    rows.arrays = parts.take()
    return rows


def _mapped(table: LongTable, name: str, convert: Callable[[str], Any], kind: type) -> Array:
    """A text column converted once for each distinct text."""
    if name not in table.codes:
        return np.full(len(table.lines), convert(""), kind)
    return np.array([convert(label) for label in table.labels[name]], kind).take(table.codes[name])


def _distinct(table: LongTable, *names: str) -> tuple[Array, list[tuple[str, ...]]]:
    """Each row's position among the combinations of these columns that occur, and those combinations."""
    present = [name for name in names if name in table.codes]
    if len(present) == 1:
        position, only = table.codes[present[0]], table.labels[present[0]]
        unused = int(position.all())  # the first label is the empty one
        texts = [only[unused:] if name in present else repeat("") for name in names]
        return position - unused, list(zip(*texts, strict=False))
    position = np.zeros(len(table.lines), np.int32)
    for name in present:
        position = factorize_small(combined(position, table.codes[name], len(table.labels[name])))[0]
    example = np.zeros(position.max() + 1, np.int64)
    example[position] = np.arange(len(position))
    return position, [
        tuple(table.labels[n][table.codes[n][row]] if n in present else "" for n in names) for row in example
    ]


def _arrays(table: LongTable, rows: UseRows, date_order: str | None) -> dict[str, Array]:
    size = len(table.lines)

    def number(name: str) -> Array:
        return table.numbers.pop(name) if name in table.numbers else np.full(size, np.nan)

    def per(name: str, amount: Array, factors: dict[str, float]) -> Array:
        below = amount * _mapped(table, name, lambda unit: factors.get(unit.upper(), np.nan), float)
        return np.asarray(pounds / np.where(below > 1e-9, below, np.nan), np.float32)

    pounds, amount = number("lb"), number("amount")
    for name, values in (("lb", pounds), ("use", table.numbers.get("use", pounds[:0]))):
        if (wrong := np.abs(values) > 1e11).any():
            raise table.error(int(wrong.argmax()), f"{values[wrong][0]:g} is beyond any real record.", name)
    at, products = _distinct(table, *PRODUCT_HEADINGS)
    product = rows.products.numbers(products).take(at)
    _refuse_totals(table, pounds)
    at, chemicals = _distinct(table, *CHEMICAL_HEADINGS)
    chemical = rows.chemicals.numbers(chemicals).take(at)
    active_lb = number("active_lb")
    _note_contents(rows.contents, product, chemical, number("percent"), pounds, active_lb)
    at, methods = _distinct(table, "method", "delivery")
    return {
        "file": np.full(size, len(rows.sheets), np.int16),
        "line": table.lines,
        "use": number("use"),
        "lb": pounds,
        "active_lb": active_lb,
        "lb_per_gallon": per("unit", amount, _GALLONS),
        "lb_per_lb": per("unit", amount, _POUNDS),
        "lb_per_acre": per("area_unit", number("area"), _ACRES),
        "product": product,
        "chemical": chemical,
        "method": rows.methods.numbers(code_text(own or delivery).upper() for own, delivery in methods).take(at),
        "day": _days(table, rows, date_order),
        "county": _mapped(table, "county", lambda text: _county(table, text), np.int8),
        "summary": _mapped(table, "record", lambda text: text.upper() == "C", bool),
        "flagged": _mapped(table, "flag", lambda text: text.upper() not in ("", "N", "NO", "0", "FALSE"), bool),
    }


def _note_contents(
    contents: dict[int, float], product: Array, chemical: Array, percent: Array, pounds: Array, active_lb: Array
) -> None:
    """Each chemical's percentage of each product: as stated, or else from the pounds of its largest application."""
    at, pairs = factorize(combined(product, chemical, CHEMICAL_KEYS))
    found = np.full(len(pairs), np.nan)
    found[at] = percent
    usable = np.flatnonzero(np.isnan(found).take(at) & (pounds > 0) & (active_lb >= 0))
    usable = usable[np.argsort(pounds[usable])]
    found[at[usable]] = 100 * active_lb[usable] / pounds[usable]
    known = ~np.isnan(found)
    contents.update((pair, 0.0) for pair in pairs[~known].tolist() if pair not in contents)
    contents.update(zip(pairs[known].tolist(), found[known].tolist(), strict=True))


def _refuse_totals(table: LongTable, pounds: Array) -> None:
    stated = [table.codes[name] != 0 for name in (*PRODUCT_HEADINGS, "date", "month") if name in table.codes]
    if len(stated) > 1 and (bare := ~np.logical_or.reduce(stated) & (pounds > 0)).any():
        raise table.error(int(bare.argmax()), "has pounds but no product and no date. If it is a total, delete it.")


@cache
def _county_codes() -> dict[str, int]:
    return {text: code for code, name in counties().items() for text in (key(name), f"{key(name)}county", str(code))}


def _county(table: LongTable, text: str) -> int:
    section = "county" in table.columns and table.columns["county"].name == "comtrs"
    code = _county_codes().get(key(code_text(text[:2] if section else text))) if text else 0
    if code is None:
        cause = f"{quoted(text)} is not a California county or DPR's code for one, 1 to 58."
        raise table.label_error("county", text, cause)
    return code


def _days(table: LongTable, rows: UseRows, order: str | None) -> Array:
    texts = table.labels.get("date", [""])
    try:
        parsed, findings = parse_dates(texts, table.record.file, order)
    except DateError as problem:
        raise table.label_error("date", problem.text, problem.statement, problem.remedy) from None
    rows.findings += findings
    dates, days = dict(zip(texts, parsed, strict=True)), []
    at, found = _distinct(table, "date", "year", "month")
    for text, year, month in found:
        if year and not (len(code_text(year)) == 4 and code_text(year).isdecimal()):
            raise table.label_error("year", year, f"{quoted(year)} is not a year.")
        if date := dates[text]:
            days.append((date.year, date.month, date.day))
        elif month and not month_number(code_text(month)):
            raise table.label_error("month", month, f"{quoted(month)} is not a month.")
        else:
            days.append((int(code_text(year) or 0), month_number(code_text(month)) or 0, 0))
    # An archive file is one year, so that is the year of its undated rows too.
    years = {year for year, _, _ in days if year}
    only = years.pop() if len(years) == 1 else 0
    return rows.days.numbers((year or only, month, day) for year, month, day in days).take(at)
