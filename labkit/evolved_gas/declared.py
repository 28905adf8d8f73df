"""The gas beside what the product is said to hold. A declaration never makes a name more likely."""

from collections.abc import Sequence
from dataclasses import dataclass

from labkit.chemistry.compound import WATER_CAS, Compound
from labkit.chemistry.lookup import identify
from labkit.chemistry.profile import Component, Profile
from labkit.evolved_gas.references import Reference
from labkit.evolved_gas.result import Candidate, Ingredient
from labkit.provenance import FileRecord


@dataclass(frozen=True)
class Declaration:
    profile: Profile | None = None  # the recipe, or the GC-MS profile
    water_percent: float | None = None  # stated apart from it
    inputs: tuple[FileRecord, ...] = ()

    @property
    def components(self) -> list[Component]:
        """A target that GC-MS looked for and did not find is not declared."""
        parts = self.profile.components if self.profile else ()
        return [part for part in parts if part.mass_percent != 0 and part.status != "not-detected"]

    @property
    def water(self) -> float | None:
        listed = sum(part.mass_percent or 0 for part in self.components if part.cas == WATER_CAS)
        return max(listed, self.water_percent or 0) or None


def _compound(part: Component) -> Compound:
    return identify(part.name, part.typed_cas)


def entries_for(part: Component, references: Sequence[Reference]) -> list[int]:
    """The library's entries for an ingredient, or for the constituents of a blend."""
    compound = _compound(part)
    identities = {compound.identity, *(constituent.identity for constituent, _ in compound.parts)}
    return [
        index
        for index, reference in enumerate(references)
        if reference.name.casefold() == part.name.casefold() or reference.compound.identity in identities
    ]


def compare(
    declared: Declaration,
    references: Sequence[Reference],
    named: Sequence[int],
    candidates: Sequence[Candidate],
    shares: dict[int, float],
    water_evolves: bool | None,
) -> list[Ingredient]:
    """Those seen in both, then those only in the gas, then those not seen. Water goes by its band."""
    rows, accounted = [], set[int]()
    for part in declared.components:
        if part.cas == WATER_CAS:
            continue
        entries = entries_for(part, references)
        seen = [entry for entry in entries if entry in named]
        accounted.update(entries)
        rows.append(
            Ingredient(
                name=part.name,
                status="both" if seen else "not seen",
                mass_percent=part.mass_percent,
                entry="; ".join(references[entry].name for entry in seen or entries[:1]) or None,
                mir=_compound(part).mir if part.own.mir is None else part.own.mir,
                remark="" if seen else _why_not_seen(part, [references[e].name for e in entries], candidates),
                absorbance_share_percent=sum(shares.get(entry, 0) for entry in entries) if shares and entries else None,
            )
        )
    for reference in (references[entry] for entry in named if entry not in accounted):
        if reference.compound.cas != WATER_CAS:
            remark = (
                "" if reference.compound.name else "labkit does not know this name, so it may be a declared ingredient"
            )
            rows.append(
                Ingredient(reference.name, "gas only", entry=reference.name, mir=reference.compound.mir, remark=remark)
            )
    water_named = any(references[entry].compound.cas == WATER_CAS for entry in named)
    rows += _water(declared.water, water_named or water_evolves)
    return sorted(rows, key=lambda row: ("both", "gas only", "not seen").index(row.status))


def _why_not_seen(part: Component, entries: list[str], candidates: Sequence[Candidate]) -> str:
    if part.role == "non-volatile" or _compound(part).non_volatile:
        return "not expected to evaporate"
    if not entries:
        return "not in the library, so not looked for"
    nearly = next((candidate for candidate in candidates if candidate.name in entries), None)
    return f"a candidate, with score {nearly.score:.2f}" if nearly else "in the library, but not found"


def _water(percent: float | None, evolves: bool | None) -> list[Ingredient]:
    if evolves:
        return [Ingredient("water", "both" if percent else "gas only", mass_percent=percent, remark="by its band")]
    if percent:
        remark = "there is no trace of it to check" if evolves is None else "its band does not rise"
        return [Ingredient("water", "not seen", mass_percent=percent, remark=remark)]
    return []
