"""The user's tables of products: EPs, formulation codes, AMAFs and OFPs, or labkit's own results."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from labkit.errors import InputError
from labkit.estimates.default_ep import formulation_code
from labkit.files.account import account, used
from labkit.files.headings import Column, find, key
from labkit.files.paths import matches
from labkit.files.source import InputFile, open_input
from labkit.files.table import Row, Table, describe_headings, find_table
from labkit.findings import Finding, warning
from labkit.inventory.names import EP_HEADINGS, PRODUCT_HEADINGS, Name, product_named
from labkit.numbers import is_missing
from labkit.provenance import FileRecord

Entry = dict[str, Any]
# Each number's headings, and its largest value.
_NUMBERS = {
    "ep": (EP_HEADINGS, 100),
    "amaf": (("amaf",), 1),
    "ofp": (("ofpgperg", "ofp"), 30),
    "water": (("waterpercent", "water"), 100),
    "inorganic": (("inorganicpercent", "inorganic"), 100),
}
_TEXTS = {"formulation": ("formulacd", "formulationcode", "formulation"), "labkit": ("labkit", "labkitresult")}


@dataclass
class ProductTables:
    by_number: dict[str, Entry] = field(default_factory=dict)
    by_other: dict[str, list[Entry]] = field(default_factory=dict)  # by registration number or name
    inputs: list[FileRecord] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    synthetic: bool = False

    def matching(self, name: Name) -> list[Entry]:
        """By product number, else registration number, else name. A name can belong to several products."""
        if name.number in self.by_number:
            return [self.by_number[name.number]]
        for text in _other_keys(name):
            if found := [e for e in self.by_other.get(text, ()) if not (name.number and e["number"])]:
                return found
        return []

    def entry_for(self, name: Name) -> Entry:
        """The entry that a table's row adds to."""
        same = self.matching(name)
        if len(same) == 1 and (same[0]["number"] == name.number or not name.number):
            entry = same[0]
        else:
            entry = {"number": name.number}
            if not name.number:
                self.by_other |= {text: [] for text in _other_keys(name)[:1]}
        if name.number:
            self.by_number[name.number] = entry
        for text in _other_keys(name):
            if all(other is not entry for other in self.by_other.setdefault(text, [])[-50:]):
                self.by_other[text].append(entry)
        return entry


def _other_keys(name: Name) -> list[str]:
    return [text for text in (name.registration and f"@{name.registration}", key(name.text)) if text]


def naming_columns(columns: Sequence[Column]) -> list[Column | None]:
    return [find(columns, *headings) for headings in PRODUCT_HEADINGS.values()]


def names_products(columns: Sequence[Column]) -> bool:
    return any(naming_columns(columns))


def bounded(table: Table, row: Row, column: Column | None, most: float) -> float | None:
    value = table.number(row, column, "%" if most == 100 else "")
    if value is not None and not 0 <= value <= most:
        raise table.error(row.index, f"{value:g} is outside 0 to {most:g}.", column)
    return value


def read_products(paths: Sequence[Path]) -> ProductTables:
    """A later table overrides an earlier one, value by value."""
    tables = ProductTables()
    for path in paths:
        source = open_input(path)
        tables.synthetic |= source.synthetic
        eps = [values["ep"] for values in _added(source, tables) if values.get("ep")]
        if len(eps) > 1 and max(eps) <= 1:
            message = f"{source.name}: no EP is above 1. They were read as percent; fractions would be 100 times that."
            tables.findings.append(warning("ep-may-be-fraction", message))
    return tables


def _is_dprs(table: Table) -> bool:
    """DPR's own product.txt has some thirty columns that no inventory needs."""
    return bool(find(table.columns, "formulacd") and find(table.columns, "mfgfirmno", "showregno"))


def _added(source: InputFile, tables: ProductTables) -> Iterator[Entry]:
    wanted = [headings for headings, _ in _NUMBERS.values()] + list(_TEXTS.values())
    table = find_table(source, lambda found: names_products(found) and any(find(found, *each) for each in wanted))
    if not table:
        needs = "needs a column prodno or product_name, and one of ep_percent, formulation or labkit."
        raise InputError(source.name, f"{needs} {describe_headings(source)}")
    numbers = {
        name: (column, most) for name, (each, most) in _NUMBERS.items() if (column := find(table.columns, *each))
    }
    formulation, result = (find(table.columns, *headings) for headings in _TEXTS.values())
    naming = naming_columns(table.columns)
    read = used(
        table, *naming, formulation, result, *(column for column, _ in numbers.values()), vendor=_is_dprs(table)
    )
    record, findings = account(source, read)
    tables.inputs.append(record)
    tables.findings += findings
    seen: dict[str, tuple[int, Entry]] = {}
    for row in table.rows():
        name, values = product_named(*map(row.__getitem__, naming)), Entry()
        if not name.identity:
            raise table.error(row.index, "names no product.")
        try:
            values |= _from_labkit(row[result], source, tables) if row[result] else {}
            values |= {} if is_missing(row[formulation]) else {"formulation": formulation_code(row[formulation])}
        except ValueError as problem:
            raise table.error(row.index, f"{str(problem).rstrip('. ')}.") from None
        values |= {
            n: v for n, (column, most) in numbers.items() if (v := bounded(table, row, column, most)) is not None
        }
        earlier, same = seen.setdefault(name.identity, (row.index, values))
        if same != values:
            raise table.error(row.index, f"gives other values for the product on {table.sheet.place(earlier)}.")
        entry = tables.entry_for(name)
        entry |= values | ({"name": name.text} if name.text else {})
        entry |= {"origin": f"{source.name}, {table.sheet.place(row.index)}"} if "ep" in values else {}
        yield values


def _from_labkit(pattern: str, table: InputFile, tables: ProductTables) -> Entry:
    """The EP and OFP of a product folder, or of what 'labkit ep' or 'labkit report' printed with --json."""
    path = matches(pattern, table.path.parent if table.path else Path())[0]
    if path.suffix.lower() == ".json":
        tables.inputs.append((source := open_input(path)).record)
    else:
        # Imported here, because most tables name no product folder.
        from labkit.product.assessment import assess
        from labkit.product.load import load_product

        product = load_product(path)
        assessment = assess(product, product.scenario())
        tables.inputs += assessment.inputs
    try:
        result = json.loads(source.text) if path.suffix.lower() == ".json" else assessment.to_dict()
        values = _values_in(result)
    except (ValueError, TypeError, AttributeError, KeyError, RecursionError):
        raise InputError(path, "is not what 'labkit ep' or 'labkit report' prints with --json") from None
    if not values.keys() & {"ep", "formulation"}:
        raise InputError(path, "has no valid EP")
    tables.synthetic |= bool(result.get("synthetic"))
    return values


def _values_in(result: dict[str, Any]) -> Entry:
    ep, ozone = (result.get("ep", result) or {}).get("ep_percent"), result.get("ozone")
    values: Entry = {"formulation": (result.get("default_ep") or {}).get("formulation")}
    if ep is not None and "rule" not in result:
        values["ep"] = float(ep)
    if ozone:
        # The inventory applies its own AMAF.
        dpr, amaf = ozone["bases"]["dpr"], ozone["method"]["settings"]["amaf"]
        values["ofp"] = dpr / amaf if dpr is not None and amaf else ozone["bases"]["total"]
    return {name: value for name, value in values.items() if value is not None}
