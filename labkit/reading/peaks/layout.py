"""Which columns of a table make a peak. A long table has one peak in a row, and a wide one has several."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from labkit import units
from labkit.files.headings import key
from labkit.files.table import Row
from labkit.gcms.columns import PeakColumns
from labkit.numbers import is_missing, looks_numeric
from labkit.reading.peaks import vocabulary
from labkit.reading.peaks.headings import MEASURES, Heading, is_data_file

Roles = Mapping[str, Heading]
NUMBERS = (*MEASURES, "expected", "value")  # 'value' is a bare number of a wide table
LABELS = ("compound", "cas", "sample", "data_file", "injection")
_SAMPLED_ROWS = 200


@dataclass(frozen=True)
class Group:
    """The columns of one peak. In a wide table, `owner` is the injection or compound that they stand under."""

    roles: Roles
    owner: str = ""


def is_value(cell: str) -> bool:
    """Whether a cell may stand in a column of numbers."""
    return bool(re.match(r"[-+−]?[.,]?\d", cell) or vocabulary.status_word(cell))


def groups_of(
    headings: Sequence[Heading], choice: PeakColumns, rows: Sequence[Row] = (), above: Sequence[str] = ()
) -> list[Group]:
    """`rows`, once they are known, tell apart what the headings cannot. `above` is the line over the headings."""
    rows = rows[:: max(1, len(rows) // _SAMPLED_ROWS)]
    chosen = _chosen(headings, choice)
    if len(chosen) < len(choice.named()):
        return []
    taken = {heading.index for heading in chosen.values()}
    free = [heading for heading in headings if heading.index not in taken]
    shared = _best([heading for heading in free if not heading.in_part], rows) | chosen
    shared = _remarked(free, shared) | shared
    if any(role in chosen for role in MEASURES):
        groups = [Group(shared)]
    else:
        groups = _owned(free, shared, rows) or _repeated(free, shared, rows, above) or _bare(free, shared, rows)
    return [_with_units(group, choice) for group in groups]


def _chosen(headings: Sequence[Heading], choice: PeakColumns) -> dict[str, Heading]:
    chosen = {}
    for role, name in choice.named().items():
        matches = (
            [h for h in headings if name == str(h.index + 1)]
            or [h for h in headings if key(name) == key(h.column.label)]
            or [h for h in headings if key(name) == key(h.title)]
        )
        if matches:
            # Calling a percentage an area does not make it one.
            in_percent = role == "area" and "area_percent" in matches[0].roles
            chosen["area_percent" if in_percent else role] = replace(matches[0], in_part=False)
    return chosen


def _remarked(headings: Sequence[Heading], shared: Roles) -> dict[str, Heading]:
    """The only column of its kind, under a heading such as 'RT FID' or 'Amount (mg/100 g)'."""
    remarked = {}
    for role in ("rt", *MEASURES):
        found = [heading for heading in headings if role in heading.roles]
        if len(found) != 1 or not found[0].in_part or is_data_file(found[0].owner):
            continue
        (heading,) = found
        if role == "rt":
            remarked[role] = replace(heading, owner="", in_part=False)
        elif heading.title.endswith((")", "]")) and "compound" in shared:
            unit = heading.unit or heading.owner
            column = replace(heading.column, unit=units.canonical(unit))
            remarked[role] = replace(heading, column=column, unit=unit, owner="", in_part=False)
    return remarked


def _with_units(group: Group, choice: PeakColumns) -> Group:
    roles = dict(group.roles)
    stated = {"rt": choice.rt_unit, "concentration": choice.concentration_unit, "value": choice.concentration_unit}
    for role, unit in stated.items():
        if unit and (heading := roles.get(role)):
            roles[role] = replace(heading, unit=unit, column=replace(heading.column, unit=units.canonical(unit)))
    return replace(group, roles=roles)


def _best(headings: Sequence[Heading], rows: Sequence[Row]) -> dict[str, Heading]:
    """For each role, its best-ranked heading among those that have something under them."""
    candidates: dict[str, list[Heading]] = {}
    for heading in headings:
        for role in heading.roles:
            if _fits(role, heading, rows):
                candidates.setdefault(role, []).append(heading)

    def order(role: str, heading: Heading) -> tuple[bool, int, bool]:
        empty = all(is_missing(row[heading.column]) for row in rows)
        return empty, heading.roles[role], heading.column.unit == "%"

    best = {role: min(found, key=lambda heading: order(role, heading)) for role, found in candidates.items()}
    share = best.get("concentration")
    if share and _is_only_a_share(share) and ("rt" in best or "chromatographic" in best):
        best.setdefault("area_percent", best.pop("concentration"))
    names = [h for h in candidates.get("compound", ()) if h.column.name == "name"]
    about_injections = "data_file" in best and "number" not in best
    if names and "sample" not in best and best["compound"] is not names[0] and about_injections:
        best["sample"] = names[0]
    return best


def _is_only_a_share(heading: Heading) -> bool:
    """In a table of peaks, '%' or 'Content (%)' is area percent unless it says otherwise."""
    return heading.column.unit == "%" and heading.column.name in vocabulary.words("shares")


def _fits(role: str, heading: Heading, rows: Sequence[Row]) -> bool:
    """'Peak' may head names or numbers, and 'Signal' areas or a detector."""
    cells = [cell for row in rows if not is_missing(cell := row[heading.column])]
    if role == "compound" and "number" in heading.roles:
        return 2 * sum(map(looks_numeric, cells)) < len(cells)
    if role == "compound" and heading.is_weak and cells:
        return not all(map(str.isdecimal, cells))
    if cells and (role in ("number", "hit", "match_quality") or (role in (*NUMBERS, "rt") and heading.is_weak)):
        return any(map(is_value, cells)) and not re.match(r"\d+[-/]\d+[-/]\d", cells[0])
    return True


def _without_measures(shared: Roles) -> dict[str, Heading]:
    return {role: heading for role, heading in shared.items() if role not in MEASURES}


def _owned(headings: Sequence[Heading], shared: Roles, rows: Sequence[Row]) -> list[Group]:
    """Headings that name their injection or compound, such as 'A.mzML Peak area' or 'Area 2'."""
    by_owner: dict[str, list[Heading]] = {}
    for heading in headings:
        if heading.owner and (heading.is_measure or "rt" in heading.roles):
            by_owner.setdefault(heading.owner, []).append(heading)
    by_owner = {owner: own for owner, own in by_owner.items() if any(heading.is_measure for heading in own)}
    if any(role in shared and not shared[role].owner for role in MEASURES):
        by_owner = {owner: own for owner, own in by_owner.items() if is_data_file(owner)}
    groups = [Group(_without_measures(shared) | _best(own, rows), owner) for owner, own in by_owner.items()]
    if _are_one_peak(groups, shared):
        return [Group({role: heading for group in groups for role, heading in group.roles.items()})]
    return groups


def _are_one_peak(groups: Sequence[Group], shared: Roles) -> bool:
    """Such as 'FID area' and 'Found amount'. But beside samples, 'Toluene area' names its compound."""
    measures = {role for group in groups for role in MEASURES if role in group.roles}
    names_a_compound = "sample" in shared and "compound" not in shared and len(groups) == 1
    names_a_file = any(is_data_file(group.owner) for group in groups)
    return 0 < len(groups) == len(measures) and not (names_a_compound or names_a_file)


def _repeated(headings: Sequence[Heading], shared: Roles, rows: Sequence[Row], above: Sequence[str]) -> list[Group]:
    """The same headings again for each injection, whose name may stand above the first of them."""
    times = Counter(heading.column.label for heading in headings if heading.roles)
    count = max((times[shared[role].column.label] for role in MEASURES if role in shared), default=0)
    if count < 2:
        return [Group(shared)] if any(role in shared for role in NUMBERS) else []
    members: list[list[Heading]] = [[] for _ in range(count)]
    seen: Counter[str] = Counter()
    for heading in headings:
        if times[label := heading.column.label] == count:
            members[seen[label]].append(heading)
            seen[label] += 1
    owners = _owners(members, above)
    return [Group({**shared, **_best(own, rows)}, owner) for own, owner in zip(members, owners, strict=True)]


def _owners(members: Sequence[Sequence[Heading]], above: Sequence[str]) -> list[str]:
    owners = []
    for own in members:
        over = [above[heading.index] for heading in own if heading.index < len(above)]
        to_the_left = reversed(above[: own[0].index])
        owners.append(next(filter(None, chain(over, to_the_left)), ""))
    if all(owners) and len(set(owners)) > 1:
        return owners
    return [f"injection {number}" for number in range(1, len(members) + 1)]


def _bare(headings: Sequence[Heading], shared: Roles, rows: Sequence[Row]) -> list[Group]:
    """Numbers under headings that are only the names of injections, or of compounds."""
    if "match_quality" in shared and "feature" not in shared:
        return [Group(shared)]
    if not any(role in shared for role in (*LABELS, "rt")):
        return []
    unknown = [h for h in headings if h.title and not h.roles and not vocabulary.is_summary(h.title)]
    if "feature" in shared:
        # The list's own columns come first, and end in the last that holds text.
        texts = [h.index for h in headings if any(" " in row[h.column] or ":" in row[h.column] for row in rows)]
        unknown = [heading for heading in unknown if heading.index > max(texts, default=0)]
    numeric = [h for h in unknown if not rows or any(_is_a_result(row[h.column]) for row in rows)]
    return [Group({**shared, "value": heading}, heading.title) for heading in numeric]


def _is_a_result(cell: str) -> bool:
    return looks_numeric(cell.rstrip(" %")) or (len(cell) > 1 and vocabulary.status_word(cell) is not None)
