"""Which columns hold time, temperature and mass, for each run of a table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated

from pydantic import AfterValidator

from labkit import input_limits, units
from labkit.errors import quoted
from labkit.files.headings import Column, key
from labkit.reading.layout import Layout
from labkit.reading.tga.pairing import Signals as Signals
from labkit.reading.tga.pairing import paired
from labkit.reading.tga.vocabulary import ROLES, UNITS, Heading, Role, heading_of
from labkit.settings import Settings, validate

Convention = Mapping[str, tuple[str, str]]  # a vendor's column name: the usual name, and the unit that goes unsaid
MOST_HEADINGS_A_RUN = 4


def _one_of(allowed: Sequence[str]) -> AfterValidator:
    def check(unit: str) -> str:
        if units.canonical(unit) not in allowed:
            raise ValueError(f"{quoted(unit)} is not one of {', '.join(allowed)}")
        return units.canonical(unit)

    return AfterValidator(check)


class ColumnChoice(Settings):
    """Columns that the user names, by heading or by number from 1, and their units."""

    time: str = ""
    temperature: str = ""
    mass: str = ""
    time_unit: Annotated[str, _one_of(UNITS["time"])] = ""
    temperature_unit: Annotated[str, _one_of(UNITS["temperature"])] = ""
    mass_unit: Annotated[str, _one_of(UNITS["mass"])] = ""

    @property
    def by_number(self) -> bool:
        return all(name.isdecimal() for name in (self.time, self.temperature, self.mass))


AUTOMATIC = ColumnChoice.model_construct()


def column_choice(columns: Mapping[str, str] | None) -> ColumnChoice:
    return validate(ColumnChoice, columns, "columns") if columns else AUTOMATIC


def as_choice(layout: Layout | ColumnChoice) -> ColumnChoice:
    if isinstance(layout, ColumnChoice):
        return layout
    named = {quantity: names[0] for quantity, names in layout.columns if quantity in ROLES}
    return column_choice(named | {f"{quantity}_unit": unit for quantity, unit in layout.units if quantity in ROLES})


def find_signals(
    columns: Sequence[Column], choice: ColumnChoice = AUTOMATIC, convention: Convention | None = None
) -> list[Signals]:
    """One for each run: side by side, or as several masses beside one time and temperature."""
    if convention:
        columns = [_by_convention(column, convention) for column in columns]
    headings = list(filter(None, map(heading_of, columns)))
    if len(headings) > MOST_HEADINGS_A_RUN * (input_limits.RUNS_IN_FILE + 1):
        return []
    automatic = paired(headings)
    if choice == AUTOMATIC:
        return automatic
    for role in ROLES:
        if name := getattr(choice, role):
            chosen = _chosen(columns, role, name)
            headings = [h for h in headings if _stays(h, role, chosen, automatic)] + chosen
    runs = paired(sorted(headings, key=lambda heading: heading.column.index))
    if choice.mass:
        runs = [replace(run, percent=_twin_in(automatic, run.mass), doubtful=False) for run in runs]
    return [_in_units(run, choice) for run in runs]


def _by_convention(column: Column, convention: Convention) -> Column:
    if column.name not in convention:
        return column
    name, unit = convention[column.name]
    return replace(column, name=name, unit=column.unit or unit)


def _chosen(columns: Sequence[Column], role: Role, name: str) -> list[Heading]:
    if by_number := [column for column in columns if name == str(column.index + 1)]:
        heading = _as_role(by_number[0], role)
        unit = heading.column.unit if heading.column.unit in UNITS[role] else ""
        return [replace(heading, column=replace(heading.column, unit=unit))]
    by_label = [column for column in columns if key(name) == key(column.label)]
    return [_as_role(column, role) for column in by_label or [c for c in columns if key(name) == c.name]]


def _as_role(column: Column, role: Role) -> Heading:
    heading = heading_of(column)
    return replace(heading, loose=False) if heading and heading.role == role else Heading(role, column, 0)


def _stays(heading: Heading, role: Role, chosen: Sequence[Heading], automatic: Sequence[Signals]) -> bool:
    """To choose the time of one of several runs is to choose that run."""
    indices = {other.column.index for other in chosen}
    if heading.role == role or heading.column.index in indices:
        return False
    own = [run for run in automatic if getattr(run, role).index in indices]
    others = {column.index for run in automatic for column in run.columns} - {c.index for r in own for c in r.columns}
    return not own or heading.column.index not in others


def _twin_in(runs: Sequence[Signals], mass: Column) -> Column | None:
    return next((run.percent for run in runs if run.mass.index == mass.index), None)


def _in_units(run: Signals, choice: ColumnChoice) -> Signals:
    return replace(
        run,
        time=replace(run.time, unit=choice.time_unit or run.time.unit),
        temperature=replace(run.temperature, unit=choice.temperature_unit or run.temperature.unit),
        mass=replace(run.mass, unit=choice.mass_unit or run.mass.unit),
        percent=None if choice.mass_unit == "%" else run.percent,
    )
