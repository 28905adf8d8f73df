"""Which time and temperature go with each mass, among a table's headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from labkit.files.headings import Column, key
from labkit.reading.tga.vocabulary import CHANGE, MASS_UNITS, ROLES, Heading, Role, corrected_run, uncorrected_run


@dataclass(frozen=True)
class Signals:
    time: Column
    temperature: Column
    mass: Column  # absolute if the file has that, else percent
    percent: Column | None = None  # a second mass column, which implies the starting mass
    tag: str = ""  # the run's name in the heading of its mass
    doubtful: bool = False  # that heading says more than is understood

    @property
    def columns(self) -> list[Column]:
        return [column for column in (self.time, self.temperature, self.mass, self.percent) if column]


def paired(headings: Sequence[Heading]) -> list[Signals]:
    if {heading.role for heading in headings} != set(ROLES):
        return []
    runs = []
    for block in _blocks(headings):
        masses = _masses(block)
        for position, mass in enumerate(masses):
            time, temperature = (
                _partner(role, masses, position, block) or _partner(role, [mass], 0, headings, nearest=True)
                for role in ROLES[:2]
            )
            if time and temperature:
                doubtful = mass.loose and len(masses) == 1 and mass.tag != time.tag
                twin = _twin(masses, position, block)
                runs.append(Signals(time.column, temperature.column, mass.column, twin, mass.tag, doubtful))
    return runs


def _blocks(headings: Sequence[Heading]) -> list[list[Heading]]:
    """Cut where the first signal comes round again after a time and a mass."""
    blocks: list[list[Heading]] = [[]]
    roles: set[Role] = set()
    for heading in headings:
        if heading.role == headings[0].role and {"time", "mass"} <= roles:
            blocks.append([])
            roles = set()
        blocks[-1].append(heading)
        roles.add(heading.role)
    if len(blocks) > 1 and not {"time", "mass"} <= roles:
        blocks[-2:] = [blocks[-2] + blocks[-1]]
    return blocks


def _mass_preference(heading: Heading) -> tuple[bool, bool, bool, bool, int]:
    """A mass in percent says more than a change in mg, which needs the sample's mass as well."""
    column = heading.column
    is_change = re.fullmatch(CHANGE, column.name) is not None
    return heading.loose, is_change, not column.unit, column.unit not in MASS_UNITS, heading.rank


def _masses(block: Sequence[Heading]) -> list[Heading]:
    """The best mass column for each tag, and every repeat of its heading."""
    masses = sorted((heading for heading in block if heading.role == "mass"), key=_mass_preference)
    # A mass before and after its correction is one run, and not two replicates.
    corrected = {corrected_run(mass.tag) for mass in masses}
    masses = [mass for mass in masses if uncorrected_run(mass.tag) not in corrected]
    best: dict[str, Heading] = {}
    for mass in masses:
        if mass.loose == masses[0].loose or (mass.loose and masses[0].tag):
            best.setdefault(key(mass.tag), mass)
    kept = [mass for mass in masses if (first := best.get(key(mass.tag))) and _alike(mass, first)]
    return sorted(kept, key=lambda mass: mass.column.index)


def _alike(one: Heading, other: Heading) -> bool:
    return (one.column.name, one.column.unit) == (other.column.name, other.column.unit)


def _partner(
    role: Role, masses: Sequence[Heading], position: int, among: Sequence[Heading], *, nearest: bool = False
) -> Heading | None:
    """A mass's time or temperature: the one with its tag, or in its place, or else the nearest to its left."""
    mass = masses[position]
    candidates = [heading for heading in among if heading.role == role]
    if mass.tag and (tagged := [heading for heading in candidates if key(heading.tag) == key(mass.tag)]):
        return min(tagged, key=lambda heading: heading.rank)
    candidates = [heading for heading in candidates if not heading.loose]
    if not candidates:
        return None
    best = min(candidates, key=_preference)
    alike = [heading for heading in candidates if _alike(heading, best)]
    if len(masses) == 1 and not nearest:
        return best
    if len(alike) == len(masses):
        return alike[position]
    return next((heading for heading in reversed(alike) if heading.column.index < mass.column.index), best)


def _preference(heading: Heading) -> float:
    """A bare 'Time' beside 'Elapsed (min)' is the time of day."""
    is_bare_time = heading.role == "time" and not heading.column.unit
    return heading.rank + 2.5 * is_bare_time


def _twin(masses: Sequence[Heading], position: int, block: Sequence[Heading]) -> Column | None:
    mass = masses[position]
    if mass.column.unit == "%":
        return None
    taken = {other.column.index for other in masses}
    rest = (heading for heading in block if heading.column.index not in taken)
    same = [h for h in rest if (h.column.name, key(h.tag)) == (mass.column.name, key(mass.tag))]
    twins = [h for h in same if h.column.unit == "%"] or [h for h in same if not h.column.unit]
    namesakes = [other for other in masses if key(other.tag) == key(mass.tag)]
    if not twins or (len(namesakes) > 1 and len(twins) != len(namesakes)):
        return None
    return twins[namesakes.index(mass)].column
