"""What the lines above a table say of it: 'Sample Name: A', or a label and its value in neighbouring cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import PureWindowsPath

from labkit.numbers import is_missing
from labkit.reading.grid import SPACES, Grid, unpadded
from labkit.reading.peaks.groups import SCHEMA, lenient_number
from labkit.spelling import key

_TRACE = re.compile(r"[+-]?\s*(?:\w+ )?(?:TIC|EIC|BPC|FID\d?\w?|Ion)\b.*?([^\s\\:]+\.d)\b.*", re.IGNORECASE)
_PATH = re.compile(r"(data file)\s+([a-z]:\\.*)", re.IGNORECASE)
_MOST_LINES = 200


@dataclass(frozen=True)
class Preamble:
    sample: str = ""
    data_file: str = ""
    type: str = ""
    signal: str = ""
    compound: str = ""
    name: str = ""  # of whatever the table is about
    factor: float | None = None  # dilution times multiplier
    weight: float | None = None
    title: str = ""  # the last line that is not 'label: value'
    text: str = ""

    def after(self, earlier: "Preamble") -> "Preamble":
        """With what was said above an earlier table of the same injection."""
        if self.sample not in ("", earlier.sample):
            return self
        return replace(earlier, **{fact: value for fact, value in vars(self).items() if value})


def read_preamble(grid: Grid, span: Sequence[int]) -> Preamble:
    rows = [row for row in span if not grid.is_blank(row) and not grid.is_rule(row)][-_MOST_LINES:]
    stated: dict[str, tuple[int, str]] = {}
    title, after_trace = "", False
    for row in rows:
        line, cells, pairs = grid.text(row)[:600], _cells(grid, row), list(labelled(grid, row))
        for fact, rank, value in pairs:
            if not is_missing(value) and "not used" not in line and rank <= stated.get(fact, (rank, ""))[0]:
                stated[fact] = rank, value
        trace = _TRACE.fullmatch(pairs[0][2] if pairs else unpadded(line).strip('#"'))
        if trace:
            stated.setdefault("data_file", (99, trace[1]))
            stated.setdefault("signal", (99, trace[0]))
        elif not pairs and len(cells) == 1 and ":" not in line:
            title = cells[0]
            if after_trace:  # ChemStation puts the sample's name under the signal's
                stated.setdefault("sample", (99, title))
        after_trace = bool(trace)
    facts = {fact: value for fact, (_, value) in stated.items()}
    numbers = (facts.pop(fact, "").partition(" ")[0] for fact in ("multiplier", "dilution", "weight"))
    multiplier, dilution, weight = map(lenient_number, numbers)
    facts["data_file"] = PureWindowsPath(facts.get("data_file", "")).name
    factor = (multiplier or 1) * (dilution or 1) if multiplier or dilution else None
    text = " ".join(grid.text(row)[:600] for row in rows)
    return Preamble(**facts, factor=factor, weight=weight, title=title, text=text)


@cache
def _labels() -> dict[str, tuple[str, int]]:
    """What each label states, and its rank."""
    return {key(label): (fact, rank) for fact, own in SCHEMA.data["labels"].items() for rank, label in enumerate(own)}


def _cells(grid: Grid, row: int) -> list[str]:
    """A printed report's lines above the table are not in its columns. Wide gaps part them."""
    if grid.separator != SPACES:
        return [cell for cell in grid.cells(row) if cell]
    line = grid.text(row)[:600]
    line = re.sub(r"(\s*[:：])+\s*", ": ", _PATH.sub(r"\1: \2", line) if ":\\" not in line[:3] else line, count=1)
    line = re.sub(r"(?<=[^\W\d])\s+:\s+", ": ", line)
    return [cell for cell in re.split(r"\s{2,}|\t", unpadded(line)) if cell]


def labelled(grid: Grid, row: int) -> Iterator[tuple[str, int, str]]:
    """Each fact that a row states, with the rank of its label."""
    cells = _cells(grid, row)
    for cell, following in zip(cells, [*cells[1:], ""], strict=False):
        label, _, value = cell.replace("：", ":").partition(":")
        known = _labels().get(key(re.sub(r"(?<=[^\W\d]) \d+$", "", label)))
        if known and (value.strip() or not following.endswith(":")):
            yield *known, value.strip() or following


def is_label(grid: Grid, row: int) -> bool:
    """Whether the row starts with a label. 'Sample 1' may be a sample's name."""
    first, *others = _cells(grid, row) or [""]
    is_alone = not others or grid.separator == SPACES
    if first.endswith(":") or (is_alone and re.match(r"[^\W\d][^:]{2,30}:\s", first)):
        return True
    return (":" in first or " " in first) and key(first.partition(":")[0]) in _labels()
