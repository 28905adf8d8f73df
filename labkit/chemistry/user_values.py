"""A user's own table of MIRs and vapor pressures, which override the bundled ones and are credited to them."""

from dataclasses import dataclass, replace

from labkit.chemistry.compound import Compound
from labkit.chemistry.lookup import identify
from labkit.chemistry.profile import Component, OwnValues, Profile
from labkit.findings import Finding, gather
from labkit.provenance import FileRecord


@dataclass(frozen=True)
class ValueTable:
    record: FileRecord
    values: dict[str, OwnValues]  # by identity, and for unknown substances also by name and CAS number
    findings: tuple[Finding, ...] = ()

    def of(self, compound: Compound) -> OwnValues | None:
        return next(filter(None, map(self.values.get, keys_of(compound))), None)

    def applied_to(self, profile: Profile) -> Profile:
        """A value in the composition itself still wins."""

        def with_values(part: Component) -> Component:
            values = self.of(identify(part.name, part.typed_cas))
            return part.with_values(part.own.over(values)) if values else part

        return replace(
            profile,
            components=tuple(map(with_values, profile.components)),
            findings=gather(profile.findings, self.findings),
            inputs=(*profile.inputs, self.record),
        )

    def looked_up(self, compound: Compound) -> Compound:
        own = self.of(compound)
        if not own:
            return compound
        if compound.name is None:
            compound = replace(compound, name=compound.query, match="cas" if compound.cas else "name", suggestions=())
        if own.mir is not None:
            compound = replace(compound.with_listed_mir(own.mir, own.mir_source), findings=())
        if own.vapor_pressure_pa is not None:
            compound = replace(
                compound, vapor_pressure_pa=own.vapor_pressure_pa, vapor_pressure_source=own.pressure_source
            )
        return compound


def keys_of(compound: Compound) -> list[str]:
    return [compound.identity] if compound.name else [compound.identity, compound.query.casefold()]
