"""USGS county estimates of pesticide use, in either layout, with each kilogram counted once."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from labkit import units
from labkit.errors import InputError, quoted
from labkit.files.headings import key
from labkit.files.long_table import Layout, LongTable
from labkit.findings import Finding, listed, note, plural, warning
from labkit.inventory.delivery import Delivery
from labkit.inventory.reading import code_text, read_use_files
from labkit.provenance import FileRecord
from labkit.remedy import Remedy

_LAYOUT = Layout(
    "a USGS county estimate, which has columns COMPOUND, STATE_FIPS_CODE, COUNTY_FIPS_CODE, and KG or EPEST_HIGH_KG",
    {"high": ("epesthighkg", "highestimatekg"), "low": ("epestlowkg", "lowestimatekg"), "only": ("kg", "epestkg")},
    {
        "compound": ("compound",),
        "year": ("year",),
        "state": ("statefipscode", "statefips", "statecode"),
        "county": ("countyfipscode", "countyfips", "countycode", "fips"),
    },
    lambda found: "compound" in found and "county" in found and any(name in found for name in ("high", "low", "only")),
)
_PLACE = ["year", "fips"]


@dataclass(eq=False)
class CountyUse:
    rows: Any = None  # a data frame: compound, year, fips, lb
    subtotal_lb: float = 0.0
    synthetic: bool = False
    inputs: list[FileRecord] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def read_county_use(delivery: Delivery, estimate: str, year: int | None) -> CountyUse:
    use = CountyUse()
    tables = list(read_use_files(delivery, _LAYOUT, use.findings))
    use.inputs = [*delivery.archives, *(table.record for table in tables)]
    use.synthetic = any(table.synthetic for table in tables)
    rows = pd.concat([_rows(t, estimate, use.findings).assign(file=n) for n, t in enumerate(tables)], ignore_index=True)
    years = sorted(set(rows["year"].unique().tolist()) - {0})
    if year is not None and (rows := rows[rows["year"] == year]).empty:
        raise InputError("year", f"the files have no rows for {year}. They cover: {listed(list(map(str, years)), 30)}.")
    if year is None and len(years) > 1:
        message = f"The totals add up {len(years)} years, {years[0]} to {years[-1]}."
        use.findings.append(warning("several-years", message, Remedy("year", str(years[-1]), "For one year,")))
    use.rows = _without_subtotals(_without_repeats(rows, tables, use.findings), use)
    return use


def _whole_numbers(table: LongTable, name: str, most: int) -> Any:
    if name not in table.codes:
        return 0
    texts = [code_text(label) or "0" for label in table.labels[name]]
    for label, text in zip(table.labels[name], texts, strict=True):
        if not (text.isdecimal() and len(text) < 9 and int(text) <= most):
            raise table.label_error(
                name, label, f"{quoted(label)} is not a {'year' if name == 'year' else 'FIPS code'}."
            )
    return np.array(texts, int)[table.codes[name]]


def _rows(table: LongTable, estimate: str, findings: list[Finding]) -> Any:
    column = estimate if estimate in table.numbers else "only"
    if column not in table.numbers:
        other = Remedy("estimate", "low" if estimate == "high" else "high", "For the one that it has,")
        raise InputError(table.sheet.file, f"has no {estimate} estimate.", remedy=other)
    if column == "only":
        message = f"{table.record.file} has one estimate, and does not say whether it is USGS's low or high."
        findings.append(note("single-estimate", f"{message} EPA uses the high."))
    kg, county = table.numbers[column], _whole_numbers(table, "county", 99_999)
    fips = np.where(county < 1000, 1000 * _whole_numbers(table, "state", 99) + county, county)
    for wrong, cause, name in (
        (table.codes["compound"] == 0, "names no compound.", "compound"),
        ((fips < 1000) | (fips % 1000 == 0), "needs the FIPS codes of both state and county.", "county"),
        ((kg < 0) | (kg > 1e11), "is negative, or beyond any real use.", column),
    ):
        if wrong.any():
            raise table.error(int(wrong.argmax()), cause, name)
    if blank := int(np.isnan(kg).sum()):
        message = f"{table.record.file}: {plural(blank, 'row')} with no {estimate} estimate, counted as 0."
        findings.append((note if column == "low" else warning)("blank-estimates", message))
    names = np.array([label.upper() for label in table.labels["compound"]], object)[table.codes["compound"]]
    data = {"compound": names, "year": _whole_numbers(table, "year", 2200), "fips": fips}
    return pd.DataFrame(data | {"lb": np.nan_to_num(kg) / units.POUND_KG, "row": np.arange(len(kg))})


def _without_repeats(rows: Any, tables: list[LongTable], findings: list[Finding]) -> Any:
    repeated = rows.duplicated(["compound", *_PLACE])
    if not repeated.any():
        return rows
    differing = rows[repeated & ~rows.duplicated(["compound", *_PLACE, "lb"])]
    for row in differing.head(1).itertuples():
        cause = f"gives a second, different amount of {row.compound} for county {row.fips:05} in the same year."
        raise tables[row.file].error(row.row, f"{cause} Give one estimate for each year.")
    findings.append(warning("duplicate-rows", f"{plural(int(repeated.sum()), 'repeated row')}, counted once."))
    return rows[~repeated]


def parts_of(compound: str) -> list[str]:
    return [part.strip() for part in compound.split("&")]


def _without_subtotals(rows: Any, use: CountyUse) -> Any:
    """A compound 'A & B' is the sum of A and B. It keeps only what the listed parts leave unexplained."""
    names = rows["compound"].unique().tolist()
    for name in (name for name in names if "&" in name):
        parts = [other for other in names if key(other) in map(key, parts_of(name))]
        if not parts:
            continue
        own = rows[rows["compound"] == name]
        listed_parts = rows[rows["compound"].isin(parts)].groupby(_PLACE)["lb"].sum()
        explained = listed_parts.reindex(pd.MultiIndex.from_frame(own[_PLACE]), fill_value=0).to_numpy()
        # With all of its parts in the files, what is left in a county is rounding.
        rest = np.maximum(own["lb"].to_numpy() - explained, 0)
        rest[(explained > 0) & ((len(parts) == len(parts_of(name))) | (rest < 2))] = 0
        left_out = float(own["lb"].sum() - rest.sum())
        rows = pd.concat([rows.drop(own.index), own.assign(lb=rest)[rest > 0]])
        use.subtotal_lb += left_out
        message = f"{name} is a subtotal of {listed(parts)}, so its {left_out:,.0f} lb are not counted again."
        use.findings.append(note("subtotal", message))
    return rows
