"""The EP of each product in the use reports: measured, by DPR's default rules, or none."""

from dataclasses import dataclass, replace
from functools import partial

from labkit.bundled import bundled_rows
from labkit.errors import InputError
from labkit.estimates.ap42_tables import named_fumigant
from labkit.estimates.default_ep import MEASURED, default_ep
from labkit.files.account import account, used
from labkit.files.headings import find
from labkit.files.source import InputFile
from labkit.files.table import find_table
from labkit.inventory.names import CHEMICAL_HEADINGS, Name
from labkit.inventory.products import Entry, ProductTables
from labkit.inventory.reading import code_text
from labkit.inventory.use_reports import CHEMICAL_KEYS, UseRows

BASES = ("measured", "default", "none")


@dataclass(frozen=True)
class Assignment:
    name: Name
    main_active: int  # a position among the chemicals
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


def chemical_names(rows: UseRows, source: InputFile | None) -> list[Name]:
    """The archive has only codes. Its chemical.txt names them; labkit knows those that its rules need."""
    known = {row["code"]: row["name"] for row in bundled_rows("labkit.inventory", "dpr_chemicals.csv")}
    if source and (
        table := find_table(source, lambda columns: all(find(columns, *h) for h in CHEMICAL_HEADINGS.values()))
    ):
        code, text = (find(table.columns, *headings) for headings in CHEMICAL_HEADINGS.values())
        known |= {code_text(row[code]): row[text] for row in table.rows()}
        record, findings = account(source, used(table, code, text, vendor=True))
        rows.inputs.append(record)
        rows.findings += findings
    return [replace(name, text=name.text or known.get(name.number, "")) for name in rows.chemicals.labels]


def _contents(rows: UseRows) -> list[dict[int, float]]:
    contents: list[dict[int, float]] = [{} for _ in rows.products.labels]
    for pair, percent in rows.contents.items():
        contents[pair // CHEMICAL_KEYS][pair % CHEMICAL_KEYS] = round(percent, 4)
    return contents


def assignments(rows: UseRows, chemicals: list[Name], tables: ProductTables, unlisted: bool) -> list[Assignment]:
    fumigants, result = [named_fumigant(chemical.text) for chemical in chemicals], []
    for name, content in zip(rows.products.labels, _contents(rows), strict=True):
        main = max(content, key=content.__getitem__, default=0)
        actives = {chemicals[at].text or chemicals[at].identity: percent for at, percent in content.items()}
        base, entries = Assignment(name, main, fumigants[main]), tables.matching(name)
        options = [_assigned(base, actives, entry) for entry in entries or [{}]]
        if len({(option.ep_percent, option.amaf) for option in options}) > 1:
            result.append(replace(base, source="several products of this name have different values"))
        elif entries or (unlisted and name.identity):
            result.append(options[0])
        else:
            result.append(replace(base, source="in no products table", withheld_default=bool(options[0].rule)))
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
