"""A user's own table of MIRs and vapor pressures, which override the bundled ones and are credited to them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from labkit.chemistry.compound import Compound
from labkit.chemistry.lookup import identify
from labkit.chemistry.profile import Component, OwnValues, Profile
from labkit.errors import InputError, quoted
from labkit.files.account import account, used
from labkit.files.headings import Column, find
from labkit.files.source import InputFile
from labkit.files.table import describe_headings, find_table
from labkit.findings import Finding, gather
from labkit.provenance import FileRecord
from labkit.reading.recipes.composition import CAS_HEADINGS, NAME_HEADINGS
from labkit.reading.recipes.own_columns import own_columns, own_values


@dataclass(frozen=True)
class ValueTable:
    record: FileRecord
    values: dict[str, OwnValues]  # by identity, and for unknown substances also by name and CAS number
    findings: tuple[Finding, ...] = ()

    def of(self, compound: Compound) -> OwnValues | None:
        return next(filter(None, map(self.values.get, _keys(compound))), None)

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


def _keys(compound: Compound) -> list[str]:
    return [compound.identity] if compound.name else [compound.identity, compound.query.casefold()]


def _accept(columns: Sequence[Column]) -> bool:
    return bool(find(columns, *NAME_HEADINGS, *CAS_HEADINGS) and own_columns(columns).keys() - {"molar_mass"})


def read_values(source: InputFile) -> ValueTable:
    table = find_table(source, _accept)
    if not table:
        cause = "is not a table of values, which needs 'name' or 'cas', and 'mir' or 'vapor_pressure_pa'. "
        raise InputError(source.name, cause + describe_headings(source))
    name, cas, origin = (
        find(table.columns, *names) for names in (NAME_HEADINGS, CAS_HEADINGS, ("source", "reference"))
    )
    columns = own_columns(table.columns)
    values: dict[str, OwnValues] = {}
    for row in table.rows():
        credit = f"the user's table {source.name}" + (f": {row[origin]}" if row[origin] else "")
        own = replace(own_values(table, row, columns), mir_source=credit, pressure_source=credit)
        compound = identify(row[name], row[cas])
        if not compound.query or compound.identity in values:
            raise table.error(
                row.index, f"{quoted(compound.query)} is given twice." if compound.query else "has no name."
            )
        values |= dict.fromkeys(_keys(compound), own)
    record, findings = account(source, used(table, name, cas, origin, *columns.values()))
    return ValueTable(record=record, values=values, findings=tuple(findings))
