"""The names of several runs in one file, and which of them FILE#NAME picks."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from labkit.errors import InputError, quoted
from labkit.files.headings import key
from labkit.findings import listed
from labkit.reading.tga.curve import RawCurve
from labkit.reading.tga.layouts import Unreadable

_BLANK = r"(?i)(?<![a-z])(blank|baseline|empty[ _]?(pan|crucible)|leerwert)(?![a-z])|空白|ブランク"
_DERIVED = r"(?i)(?<![a-z])(mean|average|avg|median|mittelwert|sd|std ?dev)(?![a-z])|平均"


@dataclass(frozen=True)
class Entry:
    name: str  # empty for the only run of a file
    content: RawCurve | Unreadable
    groups: tuple[str, ...]  # other names that pick it, perhaps with others: its sheet, title and sample

    @property
    def is_blank(self) -> bool:
        return bool(self.name and re.search(_BLANK, self.name))

    @property
    def is_derived(self) -> bool:
        return bool(self.name and re.search(_DERIVED, self.name))


def named(found: Sequence[RawCurve | Unreadable]) -> list[Entry]:
    """By title, and by sheet where there are several. A run with neither has its number."""
    sheets = [run.sheet_name if isinstance(run, RawCurve) else (run.sheet.name or "").strip() for run in found]
    titles = [run.title if isinstance(run, RawCurve) else "" for run in found]
    samples = [(run.details.sample or "") if isinstance(run, RawCurve) else "" for run in found]
    on_sheet, place = Counter(sheets), Counter[str]()
    names = []
    for sheet, title in zip(sheets, titles, strict=True):
        place[sheet] += 1
        within = (title or str(place[sheet])) if on_sheet[sheet] > 1 else ""
        names.append(f"{sheet} {within}".strip() if len(on_sheet) > 1 else within)
    entries = zip(_distinct(names), found, zip(sheets, titles, samples, strict=True), strict=True)
    return [Entry(name, run, groups) for name, run, groups in entries]


def _distinct(names: Sequence[str]) -> list[str]:
    """Also fit to follow a file's name: a slash would be read as a folder."""
    names = [re.sub(r"[/\\]+", "-", name)[:100].strip() for name in names]
    times, seen = Counter(name.casefold() for name in names), Counter[str]()
    distinct = []
    for name in names:
        seen[name.casefold()] += 1
        distinct.append(f"{name} ({seen[name.casefold()]})" if times[name.casefold()] > 1 else name)
    return distinct


def picked(entries: Sequence[Entry], pick: str, file: str) -> list[Entry]:
    """By the run's name, or its sheet, title or sample, or its number from 1."""
    exact = [entry for entry in entries if entry.name.casefold() == pick.casefold()]
    in_group = [entry for entry in entries if pick.casefold() in map(str.casefold, entry.groups)]
    numbered = [entry for number, entry in enumerate(entries, 1) if pick == str(number)]
    spelt_alike = [entry for entry in entries if key(pick) and key(entry.name) == key(pick)]
    if found := exact or in_group or numbered or (spelt_alike if len(spelt_alike) == 1 else []):
        return found
    if len(entries) == 1:
        raise InputError(file, f"has no run {quoted(pick)}. It holds one run; give the file without #{pick}.")
    raise InputError(file, f"has no run {quoted(pick)}. It has: {listed([entry.name for entry in entries], 20)}.")
