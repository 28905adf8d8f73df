"""One composition table, or a spreadsheet of many formulations: stacked, side by side, or a sheet each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from labkit import units
from labkit.chemistry.amounts import PERCENT, read_amount, unit_in
from labkit.chemistry.data_sheet import settled_profile
from labkit.chemistry.profile import Component, Profile
from labkit.chemistry.typed import Entry, typed_components
from labkit.errors import InputError, quoted
from labkit.files.account import Account, Use, account, used
from labkit.files.headings import Column, column, find
from labkit.files.source import InputFile
from labkit.files.table import Row, Table, describe_headings, encoding_findings, find_tables
from labkit.findings import Finding, listed
from labkit.reading.recipes.composition import (
    CompositionColumns,
    composition_columns,
    composition_tables,
    is_peak_table,
    peak_columns,
)
from labkit.reading.recipes.composition_rows import (
    area_doubts,
    cell_amount,
    is_remark,
    row_components,
    row_doubts,
    unit_doubts,
)
from labkit.reading.recipes.details import detail_key, details_above, with_unit

_FORMULATION = ("formulation", "formulationname", "product", "productname", "recipe", "formula", "formulationid")
_NOT_AMOUNTS = re.compile(r"area|ppm|ppb|[mnuµμ]g/m?l|g/ml|^(rt|no\.?|#|total|sum)$|price|cost", re.IGNORECASE)
_IDENTIFIERS = re.compile(r"(ec|einecs|index|reach|registration)(no|nr|number)?")


@dataclass(frozen=True)
class Formulation:
    profile: Profile
    details: dict[str, str]  # keys of a product file, as typed


@dataclass(frozen=True)
class _Draft:
    name: str
    components: list[Component]
    details: dict[str, str]
    findings: list[Finding] = field(default_factory=list)


def read_formulations(source: InputFile, default_name: str) -> list[Formulation]:
    """All of them, or the one that FILE#NAME picks."""
    tables = composition_tables(source)
    names = [table.sheet.name if tables[1:] or source.picked_sheet else default_name for table in tables]
    read = [_stacked(table, name or "") for table, name in zip(tables, names, strict=True)]
    if not tables:
        read = [_wide(table) for table in find_tables(source, _is_wide, over_numbers=True) if not is_peak_table(table)]
    drafts = [draft for found, _ in read for draft in found]
    if not drafts:
        raise InputError(source.name, _why_not_a_composition(source, has_headings=bool(tables)))
    accounted = account(source, *(use for _, use in read), picked=True)
    return [_formulation(source, draft, accounted) for draft in _picked(source, drafts)]


def single_composition(source: InputFile, name: str) -> Profile:
    formulation, *others = read_formulations(source, name)
    if others:
        raise InputError(
            source.name, f"holds {len(others) + 1} formulations, and one is needed here. Use 'labkit rank'."
        )
    return formulation.profile


def _why_not_a_composition(source: InputFile, has_headings: bool) -> str:
    if has_headings:
        return "has headings but no components."
    named = find_tables(source, lambda columns: bool(composition_columns(columns).name))
    if any(map(is_peak_table, named)):
        return (
            "is not a composition table. It looks like a chromatogram's peak table, whose percentages are usually "
            "area percent, which is not mass percent. List the file as a product's GC data; 'labkit init' writes "
            "the keys that it needs."
        )
    needs = "a column 'name' or 'cas' and a column 'mass_percent'"
    return f"is not a composition table, which needs {needs}. {describe_headings(source)}"


def _picked(source: InputFile, drafts: list[_Draft]) -> list[_Draft]:
    if not source.pick or source.picked_sheet:
        return drafts
    if chosen := [draft for draft in drafts if draft.name.casefold() == source.pick.casefold()]:
        return chosen
    names = listed([draft.name for draft in drafts])
    raise InputError(source.name, f"has no formulation {quoted(source.pick)}. It has: {names}.")


def _formulation(source: InputFile, draft: _Draft, accounted: Account) -> Formulation:
    if not draft.components:
        raise InputError(source.name, f"has headings but no components for {quoted(draft.name)}.")
    try:
        density = draft.details.get("density")
        density_g_ml = units.quantity(density, units.GRAMS_PER_ML, "1.05 g/mL") if density else None
    except ValueError as problem:
        raise InputError(source.name, f"{problem}.", f"{draft.name}, density") from None
    texts = [draft.name, *(part.name for part in draft.components)]
    findings = [*encoding_findings(source, texts), *draft.findings, *accounted.findings]
    profile = settled_profile(draft.name, draft.components, density_g_ml, findings, [accounted.record])
    return Formulation(profile, draft.details)


def _down_a_column(name: str, table: Table, rows: Sequence[Row], columns: CompositionColumns) -> _Draft:
    """Rows such as 'density' or 'EP (%)' are details of the product. A row called 'active' is a component."""
    details, recipe = {}, []
    for row in rows:
        key = detail_key(row[columns.name])
        if key is None or key == "active_percent":
            recipe.append(row)
        elif row[columns.amount]:
            details[key] = with_unit(key, row[columns.amount], column(0, row[columns.name]))
    components = row_components(table, recipe, columns)
    findings = [
        *row_doubts(name, components, columns),
        *unit_doubts(name, table, recipe, columns),
        *area_doubts(name, table, recipe, columns),
    ]
    return _Draft(name=name, components=components, details=details, findings=findings)


def _stacked(table: Table, default_name: str) -> tuple[list[_Draft], Use]:
    columns = composition_columns(table.columns)
    label = find([heading for heading in table.columns if heading is not columns.name], *_FORMULATION)
    details = {
        key: heading
        for heading in table.columns
        if (key := detail_key(heading.label)) and (key != "active_percent" or heading.unit == "%")
    }
    groups: dict[str, list[Row]] = {}
    name = default_name
    for row in table.rows():
        if not (row.is_total or is_remark(row, columns)):
            name = row[label] or name  # a merged cell is filled only on its first row
            groups.setdefault(name, []).append(row)
    above = details_above(table)
    drafts = []
    for name, rows in groups.items():
        draft = _down_a_column(name, table, rows, columns)
        drafts.append(replace(draft, details=above | draft.details | dict(_beside(name, table, rows, details))))
    return drafts, used(table, *columns.found, label, *details.values())


def _beside(name: str, table: Table, rows: Sequence[Row], details: dict[str, Column]) -> Iterator[tuple[str, str]]:
    for key, heading in details.items():
        values = list(dict.fromkeys(row[heading] for row in rows if row[heading]))
        if len(values) > 1:
            raise table.error(rows[0].index, f"{quoted(name)} has both {values[0]} and {values[1]}.", heading)
        if values:
            yield key, with_unit(key, values[0], heading)


def _other_columns(columns: Sequence[Column]) -> list[Column]:
    known = [*composition_columns(columns).found, find(columns, *_FORMULATION)]
    named = (heading for heading in columns if heading.label and not _IDENTIFIERS.fullmatch(heading.name))
    return [heading for heading in named if heading not in known and not detail_key(heading.label)]


def _is_wide(columns: Sequence[Column]) -> bool:
    found, others = composition_columns(columns), _other_columns(columns)
    labelled = found.name or found.cas or find(columns, *_FORMULATION)
    foreign = [
        other for other in others if _NOT_AMOUNTS.search(other.label) and other.name not in ("total", "sum", "no")
    ]
    return bool(labelled) and len(others) > 1 and not foreign and not peak_columns(columns)


def _holds_amounts(heading: Column, rows: Sequence[Row]) -> bool:
    for cell in filter(None, (row[heading] for row in rows)):
        try:
            amount = read_amount(cell)
        except ValueError:
            amount = None
        if re.match(r"[<>≤≥= ]*\d", cell) or (amount and amount.form != "withheld"):
            return not _NOT_AMOUNTS.search(heading.label)
    return False


def _title(heading: Column) -> tuple[str, str]:
    """The heading's own words, and its unit."""
    match = re.fullmatch(r"(.+?)\s*[(\[]?((?:wt ?)?%(?: ?[wmv]/[wmv])?|g/l|g/kg)[)\]]?", heading.label, re.IGNORECASE)
    return (match[1], match[2]) if match else (heading.label, "")


def _wide(table: Table) -> tuple[list[_Draft], Use]:
    """An empty cell means that the formulation does not have that component."""
    columns = composition_columns(table.columns)
    rows = [row for row in table.rows() if not row.is_total]
    amounts = [heading for heading in _other_columns(table.columns) if _holds_amounts(heading, rows)]
    if not (columns.name or columns.cas):
        return _a_row_each(table, rows, amounts)
    drafts = []
    for amount in amounts if amounts[1:] else ():
        name, unit = _title(amount)
        own_columns = replace(columns, amount=amount, unit=unit_in(unit) or PERCENT)
        drafts.append(_down_a_column(name, table, [row for row in rows if row[amount]], own_columns))
    return drafts, used(table, *columns.found, *amounts)


def _a_row_each(table: Table, rows: Sequence[Row], amounts: Sequence[Column]) -> tuple[list[_Draft], Use]:
    label = find(table.columns, *_FORMULATION)
    details = {key: heading for heading in table.columns if (key := detail_key(heading.label))}
    titles = {heading: (name, unit_in(unit) or PERCENT) for heading in amounts for name, unit in [_title(heading)]}
    drafts = []
    for row in rows:
        entries = [
            Entry(name=name, cas="", amount=cell_amount(table, row, heading, unit))
            for heading, (name, unit) in titles.items()
            if row[heading]
        ]
        components = list(typed_components(entries))
        if components:
            findings = list(row_doubts(row[label], components, replace(composition_columns([]), unit=PERCENT)))
            drafts.append(_Draft(row[label], components, dict(_beside(row[label], table, [row], details)), findings))
    return drafts, used(table, label, *amounts, *details.values())
