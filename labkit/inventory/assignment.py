"""The EP of each product in the use reports: measured, by DPR's default rules, or none."""

from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from labkit.bundled import bundled_rows
from labkit.errors import InputError
from labkit.estimates.ap42_tables import named_fumigant
from labkit.estimates.default_ep import MEASURED, default_ep
from labkit.files.source import InputFile
from labkit.findings import warning
from labkit.inventory.names import CHEMICAL_COLUMNS, Name, code_text
from labkit.inventory.products import Entry, ProductTables
from labkit.inventory.use_reports import UseReports
from labkit.reading.account import account, used
from labkit.reading.schema import load_schema
from labkit.reading.search import find_table

BASES = ("measured", "default", "none")


@dataclass(frozen=True)
class Assignment:
    name: Name
    main_active: str  # the identity of a chemical
    fumigant: bool
    ep_percent: float | None = None
    rule: str | None = None
    source: str = ""  # or why there is no EP
    amaf: float | None = None
    ofp_g_per_g: float | None = None
    withheld_default: bool = False  # a rule by active ingredient would apply, were the product listed

    @property
    def basis(self) -> str:
        if self.ep_percent is None:
            return "none"
        return "measured" if self.rule == MEASURED else "default"


def chemical_names(reports: UseReports, source: InputFile | None) -> dict[str, Name]:
    """The archive has only codes. Its chemical.txt names them; labkit knows those that its rules need."""
    known = {row["code"]: row["name"] for row in bundled_rows("labkit.inventory", "dpr_chemicals.csv")}
    if source and (table := find_table(source, load_schema("chemical_codes"))):
        code, text = map(table.column, CHEMICAL_COLUMNS)
        known |= {code_text(row[code]): row[text] for row in table.rows()}
        record, findings = account(source, used(table, code, text, vendor=True))
        reports.inputs.append(record)
        reports.findings += findings
    elif source:
        message = (
            f"{source.name} was not used to name the chemicals, because it lacks the column chem_code or chemname."
        )
        reports.findings.append(warning("unused-columns", message))
    return {
        identity: replace(name, text=name.text or known.get(name.number, ""))
        for identity, name in reports.chemicals.items()
    }


def _contents(rows: pd.DataFrame) -> dict[str, dict[str, float]]:
    """Each product's percentage of each chemical: as stated, or else from the pounds of its largest application."""
    pair = ["product", "chemical"]
    stated = rows.groupby(pair, observed=True, sort=False)["active_percent"].last()
    is_usable = rows["active_percent"].isna() & (rows["product_lb"] > 0) & (rows["active_lb"] >= 0)
    usable = rows.loc[is_usable, [*pair, "product_lb", "active_lb"]]
    largest = usable.loc[usable.groupby(pair, observed=True)["product_lb"].idxmax()].set_index(pair)
    worked_out = (100 * largest["active_lb"] / largest["product_lb"]).to_dict()
    contents: dict[str, dict[str, float]] = {}
    for (product, chemical), percent in stated.items():
        known = worked_out.get((product, chemical), 0.0) if pd.isna(percent) else percent
        contents.setdefault(product, {})[chemical] = round(known, 4)
    return contents


def assignments(
    reports: UseReports, chemicals: dict[str, Name], tables: ProductTables, unlisted: bool
) -> dict[str, Assignment]:
    fumigants = {identity: named_fumigant(chemical.text) for identity, chemical in chemicals.items()}
    result = {}
    for product, content in _contents(reports.rows).items():
        name = reports.products[product]
        main = max(content, key=content.__getitem__)
        actives = {chemicals[chemical].text or chemical: percent for chemical, percent in content.items()}
        base, entries = Assignment(name, main, fumigants[main]), tables.matching(name)
        options = [_assigned(base, actives, entry) for entry in entries or [{}]]
        if len({(option.ep_percent, option.amaf) for option in options}) > 1:
            result[product] = replace(base, source="several products of this name have different values")
        elif entries or (unlisted and name.identity):
            result[product] = options[0]
        else:
            result[product] = replace(base, source="in no products table", withheld_default=bool(options[0].rule))
    return result


def _assigned(base: Assignment, actives: dict[str, float], entry: Entry) -> Assignment:
    name = Name(base.name.number, base.name.registration, base.name.text or entry.get("name", ""))
    known = partial(
        Assignment, name, base.main_active, base.fumigant, amaf=entry.get("amaf"), ofp_g_per_g=entry.get("ofp")
    )
    # Percentages that cannot all be true, such as two recipes under one name, must not pick a rule.
    actives = actives if min(actives.values(), default=0) >= 0 and sum(actives.values()) <= 100.5 else {}
    try:
        found = default_ep(entry.get("formulation"), actives, *map(entry.get, ("ep", "water", "inorganic")))
    except InputError as problem:
        return known(source=str(problem))
    source = entry["origin"] if found.rule == MEASURED else found.explanation
    return known(found.ep_percent, found.rule, source)
