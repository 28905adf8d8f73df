"""Which columns of a table make a peak. A long table has one peak in a row, and a wide one has several."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

from labkit.numbers import NumberStyle, is_missing, looks_numeric, parse_number
from labkit.reading.block import Block, Row, is_summary_word
from labkit.reading.cells import stated_number
from labkit.reading.columns import Column, read_column
from labkit.reading.schema import load_schema
from labkit.spelling import key

SCHEMA = load_schema("peaks")
MEASURES = ("area", "area_percent", "concentration")
NUMBERS = (*MEASURES, "expected", "value")  # 'value' is a bare number of a wide table
INJECTION_LABELS = ("sample", "injection", "data_file")
LABELS = ("compound", "cas", *INJECTION_LABELS)
OF_A_CHROMATOGRAM = ("chromatographic", "height")
DECIMAL = NumberStyle("decimal")

_DATA_FILE = re.compile(r"\.(d|raw|mzml|mzxml|mzdata|cdf|qgd|gcd|wiff|dx)\b", re.IGNORECASE)
_AMOUNT_UNITS = SCHEMA.quantities["concentration"].factors
_ROWS_ABOVE = 5

Roles = Mapping[str, Column]


@dataclass(frozen=True)
class Group:
    """The columns of one peak. In a wide table, `owner` is the injection or compound that they stand under."""

    roles: Roles
    owner: str = ""


@dataclass(frozen=True)
class Cells:
    """The cells of one peak, by their roles."""

    block: Block
    row: Row
    roles: Roles

    def text(self, role: str) -> str:
        return self.row[self.roles.get(role)]

    def number(self, role: str) -> float | None:
        return stated_number(self.block, self.row, self.roles.get(role))


def by_heading(columns: Sequence[Column]) -> dict[str, Column]:
    """In a vendor's own form, a column's role is its heading as key() spells it, with or without its unit."""
    return {key(name): column for column in reversed(columns) for name in (column.title, column.heading)}


def lenient_number(cell: str) -> float | None:
    """For a cell that the result does not rest on."""
    text = cell.rstrip(" %")
    with suppress(ValueError):
        return parse_number(text, DECIMAL) if looks_numeric(text) else None
    return None


def owner_of(column: Column) -> str:
    """The injection or compound that a heading names besides its quantity: the A of 'A Peak area'."""
    return (column.label or column.rest).removeprefix("datafile:")


def is_weak(column: Column) -> bool:
    """Whether many other kinds of table could have this heading."""
    return not column.taught and (bool(owner_of(column)) or column.name in SCHEMA.words("weak"))


def readings(column: Column) -> list[Column]:
    """What a heading can mean. Nothing, if it may be the name of an injection or a compound."""
    found = [own for reading in (column, *column.others) if (own := column.read_as(reading.quantity)) and own.quantity]
    if not column.rest:
        return found
    title = key(column.title)
    is_at_an_end = title.startswith(column.name) or title.endswith(column.name)
    is_telling = column.name == "amount" or column.name not in ("", *SCHEMA.words("weak"))
    if not found or SCHEMA.quantities[column.quantity].labels != "any" or not (is_at_an_end and is_telling):
        return []
    words = set(re.findall(r"[^\W\d_]+", column.rest.lower()))
    if not _DATA_FILE.search(column.rest) and (column.is_derived or words & SCHEMA.words("not_names")):
        return [replace(column, quantity="other")]
    return found


def groups_of(block: Block, rows: Sequence[Row] = ()) -> list[Group]:
    """`rows`, once they are known, tell apart what the headings cannot."""
    rows = rows[:: max(1, len(rows) // 200)]
    known = [reading for column in _with_names_told_apart(block) for reading in readings(column)]
    if block.layout.numbers == "height" and not any(column.quantity == "area" for column in known):
        known = [replace(column, quantity="area") if column.quantity == "height" else column for column in known]
    taught = {column.quantity: column for column in reversed(known) if column.taught}
    if "area" in taught and taught["area"].unit == "%":  # calling a percentage an area does not make it one
        taught["area_percent"] = replace(taught.pop("area"), quantity="area_percent")
    free = [column for column in known if not column.taught]
    shared = _only_time(free) | _best([column for column in free if not owner_of(column)], rows) | taught
    if any(role in taught for role in MEASURES):
        return [Group(shared)]
    has_areas = any(column.quantity == "area" for column in free)
    if block.layout.numbers and not has_areas and (bare := _bare(block, _without_measures(shared), rows)):
        return bare
    return _owned(block, free, shared, rows) or _repeated(block, free, shared, rows) or _bare(block, shared, rows)


def _with_names_told_apart(block: Block) -> list[Column]:
    """MassHunter has one 'Name' under 'Sample', and another under 'Compound Method'."""
    columns = list(block.columns)
    names = [column for column in columns if column.heading == "Name" and not column.taught]
    for column in names if len(names) > 1 and block.top else ():
        title = next(filter(None, reversed(block.grid.cells(block.top - 1)[: column.index + 1])), "")
        named = read_column(column.index, f"{title.partition(' ')[0]} Name", SCHEMA)
        columns[column.index] = named if named.whole else column
    return columns


def _only_time(columns: Sequence[Column]) -> dict[str, Column]:
    """The only column of times serves every peak of its row, whatever else its heading says."""
    times = [column for column in columns if column.quantity == "rt"]
    return {"rt": times[0]} if len(times) == 1 and not _DATA_FILE.search(times[0].rest) else {}


def _best(columns: Sequence[Column], rows: Sequence[Row]) -> dict[str, Column]:
    """For each quantity, its best-ranked column among those that have something in them."""

    def order(column: Column) -> tuple[bool, int, bool]:
        return all(is_missing(row[column]) for row in rows), column.rank, column.unit == "%"

    fitting = [column for column in columns if _fits(column, columns, rows)]
    roles = dict.fromkeys(column.quantity for column in fitting)
    best = {role: min((c for c in fitting if c.quantity == role), key=order) for role in roles}
    share = best.get("concentration")
    is_a_chromatogram = any(role in best for role in ("rt", *OF_A_CHROMATOGRAM))
    if share and is_a_chromatogram and share.name in SCHEMA.words("shares") and "%" in (share.unit or share.heading):
        best.setdefault("area_percent", replace(best.pop("concentration"), quantity="area_percent"))
    names = [column for column in fitting if (column.quantity, column.name) == ("compound", "name")]
    about_injections = "data_file" in best and "number" not in best
    if names and "sample" not in best and best["compound"] is not names[0] and about_injections:
        best["sample"] = names[0]
    return best


def _fits(column: Column, among: Sequence[Column], rows: Sequence[Row]) -> bool:
    """'Peak' may head names or numbers, and 'Signal' areas or a detector."""
    role = column.quantity
    cells = [cell for row in rows if not is_missing(cell := row[column])]
    if role == "compound" and any((c.index, c.quantity) == (column.index, "number") for c in among):
        return 2 * sum(map(looks_numeric, cells)) < len(cells)
    if role == "compound" and is_weak(column) and cells:
        return not all(map(str.isdecimal, cells))
    if cells and (role in ("number", "hit", "match_quality") or (role in (*NUMBERS, "rt") and is_weak(column))):
        return any(map(SCHEMA.is_value, cells)) and not re.match(r"\d+[-/]\d+[-/]\d", cells[0])
    return True


def _without_measures(shared: Roles) -> dict[str, Column]:
    return {role: column for role, column in shared.items() if role not in MEASURES}


def _owned(block: Block, columns: Sequence[Column], shared: Roles, rows: Sequence[Row]) -> list[Group]:
    """Headings that name their injection or compound, such as 'A.mzML Peak area' or 'Area 2'."""
    by_owner: dict[str, list[Column]] = {}
    for column in columns:
        if owner_of(column) and column.quantity in (*MEASURES, "rt"):
            by_owner.setdefault(owner_of(column), []).append(column)
    by_owner = {owner: own for owner, own in by_owner.items() if any(c.quantity in MEASURES for c in own)}
    for column in block.columns:  # beside an injection's 'Area', its name over a unit heads its amounts
        if column.unit in _AMOUNT_UNITS and not readings(column) and column.title in by_owner:
            by_owner[column.title].append(replace(column, quantity="concentration", rest=column.title))
    if any(role in shared for role in MEASURES):
        by_owner = {owner: own for owner, own in by_owner.items() if _DATA_FILE.search(owner)}
    groups = [Group(_without_measures(shared) | _best(own, rows), owner) for owner, own in by_owner.items()]
    if _are_one_peak(groups, shared):
        return [Group({role: column for group in groups for role, column in group.roles.items()})]
    return groups


def _are_one_peak(groups: Sequence[Group], shared: Roles) -> bool:
    """Such as 'Net area' and 'Final amount'. But beside samples, 'Toluene area' names its compound."""
    measures = {role for group in groups for role in MEASURES if role in group.roles}
    names_a_compound = "sample" in shared and "compound" not in shared and len(groups) == 1
    names_a_file = any(_DATA_FILE.search(group.owner) for group in groups)
    return 0 < len(groups) == len(measures) and not (names_a_compound or names_a_file)


def _repeated(block: Block, columns: Sequence[Column], shared: Roles, rows: Sequence[Row]) -> list[Group]:
    """The same headings again for each injection, whose name may stand above the first of them."""
    times = Counter(column.heading for column in block.columns)
    count = max((times[shared[role].heading] for role in MEASURES if role in shared), default=0)
    if count < 2:
        return [Group(shared)] if any(role in shared for role in NUMBERS) else []
    members: list[list[Column]] = [[] for _ in range(count)]
    seen: Counter[tuple[str, str]] = Counter()
    for column in columns:
        if times[column.heading] == count:
            members[seen[column.heading, column.quantity]].append(column)
            seen[column.heading, column.quantity] += 1
    owners = _owners(members, block.grid.cells(block.top - 1) if block.top else [])
    return [Group({**shared, **_best(own, rows)}, owner) for own, owner in zip(members, owners, strict=True)]


def _owners(members: Sequence[Sequence[Column]], above: Sequence[str]) -> list[str]:
    owners = []
    for own in members:
        over = [above[column.index] for column in own if column.index < len(above)]
        to_the_left = reversed(above[: own[0].index])
        owners.append(next(filter(None, chain(over, to_the_left)), ""))
    if all(owners) and len(set(owners)) > 1:
        return owners
    return [f"injection {number}" for number in range(1, len(members) + 1)]


def _bare(block: Block, shared: Roles, rows: Sequence[Row]) -> list[Group]:
    """Numbers under headings that are only the names of injections, or of compounds."""
    if "match_quality" in shared and "feature" not in shared and not block.layout.numbers:
        return [Group(shared)]
    if not any(role in shared for role in (*LABELS, "rt")):
        if not (corner := _corner(block)):
            return []
        shared = {**shared, **corner}
    named = list(_bare_columns(block))
    if "feature" in shared:
        # The list's own columns come first, and end in the last that holds text.
        texts = [c.index for c in block.columns if any(" " in row[c] or ":" in row[c] for row in rows)]
        named = [column for column in named if column.index > max(texts, default=0)]
    numeric = [column for column in named if not rows or any(_is_a_result(row[column]) for row in rows)]
    return [Group({**shared, "value": column}, column.title) for column in numeric]


def _corner(block: Block) -> dict[str, Column]:
    """The names of a wide table need no heading where the user or a unit says what its numbers are."""
    first, second, *_ = *block.columns, None
    has_unit = second is not None and second.unit in _AMOUNT_UNITS and not first.heading
    if readings(first) or not (block.layout.numbers or has_unit):
        return {}
    role = "sample" if block.layout.injections == "down" else "compound"
    return {role: replace(first, quantity=role, name="name", rest="", taught=bool(block.layout.injections))}


def _bare_columns(block: Block) -> Iterator[Column]:
    """A mean of the injections is none of them, also where only a row above its heading says so."""
    above = [block.row(index) for index in range(max(block.top - _ROWS_ABOVE, 0), block.top)]
    for column in block.columns[1:] if _corner(block) else block.columns:
        plain = replace(column, quantity="", rest="")
        is_derived = is_summary_word(column.title) or any(is_summary_word(row[column]) for row in above)
        is_derived |= plain.is_derived and not _DATA_FILE.search(column.title) and not re.search(r"\d", column.title)
        if not is_missing(column.title) and not (readings(column) or column.taught or is_derived):
            yield plain


def _is_a_result(cell: str) -> bool:
    return looks_numeric(cell.rstrip(" %")) or (len(cell) > 1 and SCHEMA.value_word(cell) is not None)


def is_peak_table(block: Block, groups: Sequence[Group]) -> bool:
    """Whether the headings say enough. One everyday word, such as 'Time', beside another does not."""
    if not groups:
        return False
    roles = groups[0].roles
    numbers = [roles[role] for role in NUMBERS if role in roles]
    if block.layout.numbers or any(column.taught for column in numbers):
        return bool(numbers)
    is_labelled = any(role in roles for role in LABELS)
    is_a_chromatogram = any(role in roles for role in OF_A_CHROMATOGRAM)
    has_a_time_each = len({group.roles.get("rt") for group in groups}) > 1
    has_retention = "rt" in roles and (not is_weak(roles["rt"]) or is_a_chromatogram or has_a_time_each)
    first_words = {key(re.split(r"[\W\d_]", column.heading.lstrip("#"))[0]) for column in block.columns}
    is_telling = any(role in roles and not is_weak(roles[role]) for role in ("area", "compound"))
    if first_words & SCHEMA.words("thermal") and not is_telling:
        return False
    if not numbers:  # it may be the hits of a library search
        return "compound" in roles and (has_retention or "number" in roles)
    if "value" not in roles and not all(map(is_weak, numbers)):
        areas_in_time = "rt" in roles and "concentration" not in roles
        return is_labelled or has_retention or areas_in_time or len(numbers) > 1
    # To a TGA, 'Tr' is the reference temperature.
    if has_retention and roles["rt"].name != "tr":
        return is_labelled or len(block.columns) > 2
    if "value" not in roles and "compound" in roles and not is_weak(roles["compound"]):
        return True
    foreign = (key(column.title) in SCHEMA.words("foreign") for column in block.columns if not column.taught)
    return not ("rt" in roles or any(foreign)) and (is_labelled or len(numbers) > 1)
