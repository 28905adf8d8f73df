"""What one column's heading means, whether it stands in one row or is stacked in several."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import zip_longest

from labkit import units
from labkit.files.headings import Column, key
from labkit.numbers import is_missing, looks_numeric
from labkit.reading.peaks import vocabulary

MEASURES = ("area", "area_percent", "concentration")
_OF_A_PEAK = (*MEASURES, "rt", "chromatographic")
_LABELS = ("compound", "cas", "sample")
_BRACKETED = re.compile(r"(.*?)[\s/_,]*[(\[]([^()\[\]]*)[)\]]")
_UNIT_AT_END = (
    _BRACKETED,
    re.compile(r"(.*?)(?:\s+in\s+|[\s_,:]+)([^\s_,:]+(?:_(?:per_)?[mu]?[lL])?)"),
    re.compile(r"([^/]*?)\s*/\s*(.+)"),
    re.compile(r"(.+?)(%)"),
)
_MEAN_AND_SD = re.compile(r",? ?\(?(mean)? ?± ?S\.?[DE]\.?\)?$", re.IGNORECASE)
_LAST = 999
_WORD = re.compile(r"[^\W\d_]+|\d+|[%#]")


@dataclass(frozen=True)
class Heading:
    column: Column
    roles: Mapping[str, int] = field(default_factory=dict)  # what it can mean, each with its rank
    unit: str = ""  # as written
    title: str = ""  # the heading without its unit
    owner: str = ""  # the injection or compound that it names as well: 'A' of 'A Peak area'
    in_part: bool = False  # only a part of its text is known

    @property
    def index(self) -> int:
        return self.column.index

    @property
    def is_weak(self) -> bool:
        return self.in_part or self.column.name in vocabulary.words("weak")

    @property
    def first_word(self) -> str:
        return next(iter(_WORD.findall(self.column.label.lower())), "")

    @property
    def is_whole(self) -> bool:
        return bool(self.roles) and not self.in_part

    @property
    def is_measure(self) -> bool:
        return any(role in self.roles for role in MEASURES)


def _without_unit(text: str) -> tuple[str, str]:
    for pattern in _UNIT_AT_END:
        if (match := pattern.fullmatch(text)) and match[1]:
            unit = re.sub(r"_(?:per_)?(?=[mu]?[lL]$)", "/", match[2])
            plain = (len(unit) > 1 or unit in "%sh") and "area" not in unit.lower()
            if vocabulary.is_unit(unit) and (plain or text[-1] in ")]"):
                return match[1], unit
    return text, ""


@lru_cache(maxsize=4096)
def _read(text: str) -> Heading:
    text = _MEAN_AND_SD.sub("", text).replace("Μ", "µ")  # the micro sign, in capitals
    title, unit = _without_unit(text)
    name = key(text) if vocabulary.roles_of(key(text)) else key(title)
    roles = vocabulary.roles_of(name)
    if "concentration" in roles and not unit and re.search("%|percent", text, re.IGNORECASE):
        unit = "%"
    if not roles and (remarked := _BRACKETED.fullmatch(title)):
        # Such as 'Name (IUPAC)'. A number's brackets may name its injection instead.
        roles = {role: rank for role, rank in vocabulary.roles_of(key(remarked[1])).items() if role in _LABELS}
    if not roles and vocabulary.is_amount_unit(text):
        name, unit, roles = "amount", text.strip("[]()"), {"concentration": _LAST}
    heading = Heading(Column(0, text, name, units.canonical(unit)), roles, unit, title)
    return _by_unit(heading if roles else _in_part(heading))


def _in_part(heading: Heading) -> Heading:
    """A heading that starts or ends in known words, the longest that there are."""
    title = heading.title
    cuts = [word.start() for word in _WORD.finditer(title)][1:]
    readings = [(title[cut:], title[:cut]) for cut in cuts] + [(title[:cut], title[cut:]) for cut in cuts]
    for known, rest in sorted(readings, key=lambda reading: -len(key(reading[0]))):
        roles = {role: rank for role, rank in vocabulary.roles_of(key(known)).items() if role in _OF_A_PEAK}
        if roles and (key(known) == "amount" or key(known) not in vocabulary.words("weak")):
            owner = rest.strip(" :_-,.").removeprefix("datafile:")
            owner = owner[:-1] if owner.endswith((")", "]")) and not re.search(r"[(\[]", owner) else owner
            if not is_data_file(owner) and vocabulary.words("not_names") & set(_WORD.findall(owner.lower())):
                roles = {"other": 0}
            return replace(heading, roles=roles, owner=owner, in_part=True)
    return heading


def _by_unit(heading: Heading) -> Heading:
    """An area in percent, and an amount in area percent, are both area percent."""
    unit = heading.column.unit
    if "area" in heading.roles and "%" in unit:
        return replace(heading, roles={"area_percent": heading.roles["area"]})
    return heading


def is_data_file(name: str) -> bool:
    return re.search(r"\.(d|raw|mzml|mzxml|mzdata|cdf|qgd|gcd|wiff|dx)\b", name, re.IGNORECASE) is not None


def read_heading(index: int, parts: Sequence[str], unit: str = "") -> Heading:
    """The meaning of the cells above one column: together if they make a known heading, or else each alone."""
    filled = [part[:200].lstrip("#") or part for part in parts if part]
    suffix = f" ({unit})" if unit and not _read(" ".join(filled)).unit else ""
    label = " ".join(filled) + suffix
    heading = _read(label)
    for part in () if heading.is_whole else filled:
        alone = _read(part + suffix)
        if alone.is_whole:
            owner = next((other for other in reversed(filled) if other != part), "")
            heading = replace(alone, owner=owner)
            break
    if unit and not heading.unit:
        heading = replace(heading, unit=unit, column=replace(heading.column, unit=units.canonical(unit)))
    return replace(heading, column=replace(heading.column, index=index, label=label))


def read_headings(rows: Sequence[Sequence[str]]) -> list[Heading]:
    """Rows of heading cells. Below the first, a cell may be a unit, and a row may repeat the detector's name."""
    top, *lower = rows
    headings, spanning = [], ""
    for index, (first, *cells) in enumerate(zip_longest(top, *(r for r in lower if not is_channel(r)), fillvalue="")):
        unit = next((cell for cell in cells if _is_unit_cell(cell)), "")
        words = [cell for cell in cells if cell != unit and not is_missing(cell)]
        # A heading may span the columns to its right, as 'Area' does over the names of compounds.
        if first or not words:
            spanning = first if words and not _read(" ".join([first, *words])).is_whole else ""
        headings.append(read_heading(index, [first or spanning, *words], unit.strip("[]()")))
    owners = {heading.owner for heading in headings if heading.is_measure}
    return [_as_amount(heading) if heading.title in owners else heading for heading in headings]


def _as_amount(heading: Heading) -> Heading:
    """Beside an injection's 'Area', its name over a unit heads its amounts."""
    if heading.roles or not vocabulary.is_amount_unit(heading.unit):
        return heading
    return replace(heading, roles={"concentration": _LAST}, owner=heading.title)


def _is_unit_cell(cell: str) -> bool:
    if len(cell) < 2:
        return cell in ("%", "s")
    return cell[0] + cell[-1] == "[]" or (vocabulary.is_unit(cell) and not vocabulary.roles_of(key(cell)))


def is_channel(cells: Sequence[str]) -> bool:
    """A row that repeats the detector's name."""
    filled = [cell for cell in cells if cell]
    word, times = Counter(filled).most_common(1)[0] if filled else ("", 0)
    repeated = times > 1 and (times == len(filled) or (4 * times > 3 * len(filled) and cells[0] == word))
    return repeated and not (vocabulary.is_unit(word) or vocabulary.roles_of(key(word)))


def continues(rows: Sequence[Sequence[str]], cells: Sequence[str]) -> bool:
    """Whether this row is more of the headings above it, and not the first of the peaks."""
    filled = [cell for cell in cells if not is_missing(cell)]
    if not filled or any(looks_numeric(cell) or vocabulary.status_word(cell) for cell in filled):
        return False
    above = read_headings(rows)
    under_names = [cell for heading, cell in zip(above, cells, strict=False) if "compound" in heading.roles and cell]
    if is_channel(cells) or not under_names:
        return len(filled) > 1 or _is_unit_cell(filled[0]) or _gains(above, [*rows, cells])
    return all(_is_unit_cell(cell) or vocabulary.roles_of(key(cell)) for cell in under_names) and len(filled) > 1


def _gains(above: Sequence[Heading], rows: Sequence[Sequence[str]]) -> bool:
    return len(roles_among(read_headings(rows))) > len(roles_among(above))


def roles_among(headings: Sequence[Heading]) -> set[str]:
    return {next(iter(heading.roles)) for heading in headings if heading.roles}
