"""Look-ups in Tables 4-2 to 4-5 of EPA (1994)."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Any

from labkit.bundled import bundled_rows
from labkit.chemistry.compound import Compound
from labkit.chemistry.lookup import identify
from labkit.errors import InputError, quoted, suggest
from labkit.estimates.default_ep import formulation_code
from labkit.findings import Finding, note, warning
from labkit.method import bundled
from labkit.remedy import Remedy
from labkit.spelling import key
from labkit.units import MMHG_PA


@dataclass(frozen=True)
class Pesticide:
    name: str
    pressure_mmhg: float | None
    pressure_source: str
    findings: tuple[Finding, ...] = ()

    @property
    def fumigant(self) -> bool:
        return named_fumigant(self.name) or (self.pressure_mmhg or 0) >= rules()["fumigant_from_mmhg"]


def rules() -> dict[str, Any]:
    return bundled("ap42")["ap42"]


def named_fumigant(name: str) -> bool:
    words = [key(word) for word in re.split(r"[\s-]+", name[:200])]
    beginnings = {"".join(words[:count]) for count in range(1, len(words) + 1)}
    return any(key(known) in beginnings for known in rules()["fumigants"])


def pressure_range(mmhg: float) -> str:
    low, high = rules()["range_mmhg"]
    mmhg = float(f"{mmhg:.6g}")  # a value on a boundary stays there after a change of unit
    return "low" if mmhg < low else "high" if mmhg > high else "middle"


def emitted_fraction(application: str, mmhg: float) -> float:
    """Table 4-3. Its lowest range has no surface factor, and the source offers the soil's in its place."""
    band = pressure_range(mmhg)
    return float(rules()[application].get(band, rules()["soil"][band])) / 1000


@cache
def _pressures() -> dict[str, dict[str, str]]:
    rows = bundled_rows("labkit.estimates", "ap42_vapor_pressure.csv")
    names = ((name, row) for row in rows for name in (row["name"], row["cas"], *row["synonyms"].split(";")))
    return {key(name): row for name, row in names if name}


@cache
def _trade_names() -> dict[str, list[str]]:
    actives: dict[str, list[str]] = {}
    for row in bundled_rows("labkit.estimates", "ap42_trade_names.csv"):
        for name in row["trade_names"].split(";"):
            if key(name) != key(row["active"]):
                actives.setdefault(key(name), []).append(row["active"])
    return actives


def pesticide(typed: str, given_pa: float | None = None) -> Pesticide:
    """An active ingredient by its common or trade name. A given vapor pressure overrides the table's."""
    name, findings = re.sub("[®™]", "", typed).strip(), []
    sold_as = [] if key(name) in _pressures() else _trade_names().get(key(name), [])
    if len(sold_as) > 1 and given_pa is None:
        raise InputError(
            quoted(name),
            f"AP-42 lists this trade name for {' and '.join(sold_as)}. Give the active ingredient's own name instead.",
        )
    if len(sold_as) == 1:
        message = f"{name} was read as {sold_as[0]}, as in AP-42's list of 1994. Check it against today's label."
        name, findings = sold_as[0], [note("trade-name", message)]
    known = identify(name)
    row = _pressures().get(key(name)) or _pressures().get(key(known.cas or ""))
    if given_pa is not None:
        return Pesticide(name, given_pa / MMHG_PA, "given by the user", tuple(findings))
    if not row:
        return _from_the_substance_table(name, known, findings)
    mmhg, source = float(row["mmhg"]), ", ".join(filter(None, ("AP-42 Table 4-2", row["remark"])))
    if row["remark"] == "upper limit" and pressure_range(mmhg) != "low":
        message = f"AP-42 gives only an upper limit for the vapor pressure of {name}, so its factor may be too high."
        findings.append(warning("pressure-upper-limit", message))
    return Pesticide(row["name"], mmhg, source, tuple(findings))


def _from_the_substance_table(name: str, known: Compound, findings: list[Finding]) -> Pesticide:
    """AP-42's factors change at fixed pressures, so a rough estimate is not enough to choose one."""
    if known.vapor_pressure_pa is None or known.match not in ("name", "cas") or known.volatility == "surrogate":
        return Pesticide(name, None, "", tuple(findings))
    if known.active:
        message = f"{name} is not in AP-42's Table 4-2. Its vapor pressure is from {known.vapor_pressure_source}."
        findings = [*findings, note("pressure-outside-ap42", message)]
    return Pesticide(name, known.vapor_pressure_pa / MMHG_PA, known.vapor_pressure_source or "", tuple(findings))


def similar_pesticide(name: str) -> str:
    near = get_close_matches(key(name[:80]), _pressures(), n=1, cutoff=0.8)
    return f" Did you mean '{_pressures()[near[0]]['name']}'?" if near else ""


def inert_voc(formulation: str) -> tuple[str, float]:
    """Table 4-4's row for its own name, one word of a list such as 'granule/flake', or DPR's code or name."""
    table = rules()["inert_voc"]
    try:
        code = formulation_code(formulation)
    except ValueError:
        code = ""
    for name, entry in table.items():
        spellings = (name, *re.split(r"[/,(]", name.replace("(aqueous)", "")), re.sub(r"\(.*\)", "", name))
        if entry["code"] == code or key(formulation).rstrip("s") in {key(text).rstrip("s") for text in spellings}:
            return name, float(entry["percent"])
    cause = f"{quoted(formulation)} is not in AP-42's Table 4-4."
    if code:
        raise InputError(
            "formulation",
            cause,
            remedy=Remedy("inert_voc", lead="To give the percent of VOC in the inert portion yourself,"),
        )
    raise InputError("formulation", f"{cause} {suggest(formulation, table)}")
