"""USGS county estimates of pesticide use, in either layout, with each kilogram counted once."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from labkit import units
from labkit.errors import InputError, quoted
from labkit.findings import Finding, listed, note, plural, warning
from labkit.inventory.delivery import Delivery
from labkit.inventory.names import code_text
from labkit.inventory.reading import read_use_files
from labkit.provenance import FileRecord
from labkit.reading.long_table import LongTable
from labkit.reading.schema import load_schema
from labkit.remedy import Remedy
from labkit.spelling import key

_PLACE = ["year", "fips"]


@dataclass(eq=False)
class CountyUse:
    rows: pd.DataFrame = field(default_factory=pd.DataFrame)  # compound, year, fips, lb
    subtotal_lb: float = 0.0
    synthetic: bool = False
    inputs: list[FileRecord] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def read_county_use(delivery: Delivery, estimate: str, year: int | None) -> CountyUse:
    use = CountyUse()
    tables = list(read_use_files(delivery, load_schema("county_use"), use.findings))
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


def _whole_number(text: str, what: str, most: int) -> int:
    digits = code_text(text) or "0"
    if not (digits.isdecimal() and len(digits) < 9 and int(digits) <= most):
        raise ValueError(f"{quoted(text)} is not a {what}.")
    return int(digits)


def _rows(table: LongTable, estimate: str, findings: list[Finding]) -> pd.DataFrame:
    quantity = next((name for name in (f"{estimate}_estimate", "estimate") if name in table.rows), None)
    if not quantity:
        other = Remedy("estimate", "low" if estimate == "high" else "high", "To use the estimate that it has,")
        raise InputError(table.record.file, f"has no {estimate} estimate.", remedy=other)
    if quantity == "estimate":
        message = f"{table.record.file} has one estimate, and does not say whether it is USGS's low or high."
        findings.append(note("single-estimate", f"{message} EPA's method uses the high estimate."))
    kg = table.rows[quantity]
    county = table.converted("county", partial(_whole_number, what="FIPS code", most=99_999), int)
    state = table.converted("state", partial(_whole_number, what="FIPS code", most=99), int)
    fips = pd.Series(np.where(county < 1000, 1000 * state + county, county))
    table.refuse(table.rows["compound"] == "", "names no compound.", "compound")
    table.refuse((fips < 1000) | (fips % 1000 == 0), "needs the FIPS codes of both state and county.", "county")
    table.refuse((kg < 0) | (kg > 1e11), "is negative, or too large for a real amount.", quantity)
    if blank := int(kg.isna().sum()):
        message = f"{table.record.file}: {plural(blank, 'row')} with no {estimate} estimate, counted as 0."
        findings.append((note if quantity == "low_estimate" else warning)("blank-estimates", message))
    columns = {
        "compound": table.converted("compound", str.upper, object),
        "year": table.converted("year", partial(_whole_number, what="year", most=2200), int),
        "fips": fips,
        "lb": kg.fillna(0) / units.POUND_KG,
        "row": table.rows.index,
    }
    return pd.DataFrame(columns)


def _without_repeats(rows: pd.DataFrame, tables: list[LongTable], findings: list[Finding]) -> pd.DataFrame:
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


def _without_subtotals(rows: pd.DataFrame, use: CountyUse) -> pd.DataFrame:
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
