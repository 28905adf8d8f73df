"""DPR's emission potential for a product without TGA data (Spurlock 2002). The figures are in methods/."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from labkit.ep_limit import LimitCheck, check_limit
from labkit.errors import InputError, quoted, suggest
from labkit.findings import Finding, error, gather, note, warning
from labkit.method import bundled
from labkit.results import Result
from labkit.spelling import key

METAM, MEASURED = "metam-sodium", "measured"
_ACTIVES = {
    METAM: r"met(h?)am(sodium|na)|sodiumn?methyldithiocarbamate|137428",
    "sodium-chlorate": r"sodiumchlorate|7775099",
    "sulfur": r"(elemental)?sul(f|ph)ur|7704349",
    "oil": r"(white)?mineraloil|petroleumoil(unclassified)?|petroleumormineraloil",
}
_ABBREVIATIONS = {"ec": "B0", "wp": "P0", "sp": "N0", "df": "R0", "dust": "A0", "granular": "E0", "granule": "E0"}


@dataclass(frozen=True)
class DefaultEp(Result):
    ep_percent: float | None
    rule: str | None
    explanation: str
    formulation: str | None = None
    limit: LimitCheck | None = None
    findings: tuple[Finding, ...] = ()
    source: str = "Spurlock (2002), DPR memorandum of 7 January 2002"

    def against(self, limit_percent: float | None) -> "DefaultEp":
        if limit_percent is None or self.ep_percent is None:
            return self
        return replace(self, limit=check_limit(limit_percent, self.ep_percent, self.ep_percent, "the assigned value"))


def _rules() -> dict[str, Any]:
    return bundled("default-ep")["default-ep"]


@lru_cache(maxsize=256)
def formulation_code(text: str) -> str:
    """DPR's code, from the code or the formulation's name. Raises ValueError."""
    formulations = _rules()["formulations"]
    names = {entry["name"]: code for code, entry in formulations.items()}
    code = re.sub(r"^(.)O$", r"\g<1>0", text.strip().upper())  # the zero is often typed as a letter
    found = (
        code if code in formulations else ({key(name): c for name, c in names.items()} | _ABBREVIATIONS).get(key(text))
    )
    if not found:
        raise ValueError(
            f"{quoted(text)} is not a DPR formulation code (A0 to U0) or name. {suggest(text, names).rstrip('.')}"
        )
    return str(found)


@lru_cache(maxsize=4096)
def _class_of(name: str) -> str:
    return next((rule for rule, pattern in _ACTIVES.items() if re.fullmatch(pattern, key(name))), name)


def mitc_share(name_or_cas: str) -> float | None:
    """The share of metam sodium's mass that counts as VOC. None for anything else."""
    return float(_rules()["mitc_per_metam_sodium"]) if _class_of(name_or_cas) == METAM else None


def default_ep(
    formulation: str | None,
    actives: Mapping[str, float],
    measured_percent: float | None = None,
    water_percent: float | None = None,
    inorganic_percent: float | None = None,
) -> DefaultEp:
    """The first rule that applies, in the memo's order."""
    parts = [percent for percent in (water_percent, inorganic_percent) if percent is not None]
    if (
        min([*actives.values(), *parts, measured_percent or 0]) < 0
        or max(sum(actives.values()), sum(parts), measured_percent or 0) > 100.5
    ):
        raise InputError("percentages", "must not be negative, nor add up to more than 100.")
    try:
        code = formulation_code(formulation) if formulation else None
    except ValueError as problem:
        raise InputError("formulation", str(problem)) from None
    amounts: dict[str, float] = {}
    for name, percent in actives.items():
        amounts[_class_of(name)] = amounts.get(_class_of(name), 0) + percent
    amounts = {name: percent for name, percent in amounts.items() if percent}
    ep, rule, why = next(_applicable(code, amounts, measured_percent, parts))
    advice = "A TGA measurement is needed." if code else "Give the code, or measure the EP by TGA."
    findings = [
        *_doubts(amounts, rule),
        *([error("no-default", f"{why} {advice}")] if ep is None else []),
    ]
    return DefaultEp(ep, rule, why, code, findings=gather(findings))


def _applicable(
    code: str | None, amounts: dict[str, float], measured: float | None, subtracted: list[float]
) -> Iterator[tuple[float | None, str | None, str]]:
    rules = _rules()
    if metam := amounts.get(METAM):
        factor = rules["mitc_per_metam_sodium"]
        yield (
            factor * metam,
            METAM,
            f"Metam sodium counts as the MITC it forms, {factor} × {metam:g} %, even if TGA data exist.",
        )
    if measured is not None:
        yield measured, MEASURED, "The EP measured by TGA is used."
    if amounts.get("sodium-chlorate", 0) >= (least := rules["sodium_chlorate_from_percent"]):
        yield (
            float(rules["sodium_chlorate_ep"]),
            "sodium-chlorate",
            f"Products with at least {least} % sodium chlorate have no VOC.",
        )
    for rule, name in (("sulfur", "sulfur"), ("oil", "petroleum or mineral oil")):
        if len(amounts) == 1 and amounts.get(rule, 0) >= (least := rules[f"{rule}_from_percent"]):
            yield (
                rules[f"{rule}_ep"],
                rule,
                f"DPR's median for products with at least {least} % {name} and no other active ingredient.",
            )
    if subtracted:
        why = f"Everything but the {sum(subtracted):g} % of water and inorganics counts as VOC."
        yield max(100.0 - sum(subtracted), 0), "water-inorganic-subtraction", why
    if code is None:
        yield None, None, "No rule applies without a formulation code."
    elif "ep" in (entry := rules["formulations"][code]):
        yield float(entry["ep"]), "formulation-median", f"The default for formulation {code}, {entry['name']}."
    else:
        yield None, None, f"DPR's memo gives no default for formulation {code}, {entry['name']}."


def _doubts(amounts: dict[str, float], rule: str | None) -> Iterator[Finding]:
    if rule == METAM and len(amounts) > 1:
        yield warning("other-actives", "The metam sodium rule leaves out the product's other active ingredients.")
    for name in sorted(amounts.keys() - _ACTIVES.keys()) if rule != MEASURED else ():
        if re.search(r"met(h?)am\b|dithiocarbamate|chlorate|sul(f|ph)ur\b|\boil\b|petroleum", name, re.IGNORECASE):
            named = "metam sodium, sodium chlorate, sulfur, petroleum oil or mineral oil"
            message = f"DPR has special rules for {named}. {quoted(name)} was not taken as one of these."
            yield warning("similar-active", f"{message} If it is one, give it that name.")
    if rule not in (None, MEASURED):
        yield note("default-ep", "This EP is DPR's 2002 default, not a measurement.")
