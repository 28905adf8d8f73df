"""What the lines above a table say of it: 'Sample Name: A', or a label and its value in neighbouring cells."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

from labkit.files.headings import key
from labkit.files.sheet import SPACES, is_blank, split, unpadded
from labkit.numbers import NumberStyle, is_missing, parse_number
from labkit.reading.peaks import vocabulary
from labkit.reading.peaks.printed import is_rule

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


def read_preamble(lines: Sequence[str], separator: str) -> Preamble:
    lines = [line[:600] for line in lines if not is_blank(line) and not is_rule(line)][-_MOST_LINES:]
    stated: dict[str, tuple[int, str]] = {}
    title, after_trace = "", False
    for line in lines:
        pairs = list(labelled(line, separator))
        for fact, rank, value in pairs:
            if not is_missing(value) and "not used" not in line and rank <= stated.get(fact, (rank, ""))[0]:
                stated[fact] = rank, value
        trace = _TRACE.fullmatch(pairs[0][2] if pairs else unpadded(line).strip('#"'))
        if trace:
            stated.setdefault("data_file", (99, trace[1]))
            stated.setdefault("signal", (99, trace[0]))
        elif not pairs and len(_cells(line, separator)) == 1 and ":" not in line:
            title = _cells(line, separator)[0]
            if after_trace:  # ChemStation puts the sample's name under the signal's
                stated.setdefault("sample", (99, title))
        after_trace = bool(trace)
    facts = {fact: value for fact, (_, value) in stated.items()}
    multiplier, dilution = _number(facts.get("multiplier", "")), _number(facts.get("dilution", ""))
    return Preamble(
        sample=facts.get("sample", ""),
        data_file=PureWindowsPath(facts.get("data_file", "")).name,
        type=facts.get("type", ""),
        signal=facts.get("signal", ""),
        compound=facts.get("compound", ""),
        name=facts.get("name", ""),
        factor=(multiplier or 1) * (dilution or 1) if multiplier or dilution else None,
        weight=_number(facts.get("weight", "")),
        title=title,
        text=" ".join(lines),
    )


def _cells(line: str, separator: str) -> list[str]:
    cells = re.split(r"\s{2,}|\t", unpadded(line)) if separator == SPACES else split(line, separator)
    return [cell for cell in cells if cell]


def labelled(line: str, separator: str) -> Iterator[tuple[str, int, str]]:
    """Each fact that a line states, with the rank of its label."""
    if separator == SPACES:
        line = re.sub(r"(\s*[:：])+\s*", ": ", _PATH.sub(r"\1: \2", line) if ":\\" not in line[:3] else line, count=1)
        line = re.sub(r"(?<=[^\W\d])\s+:\s+", ": ", line)
    cells = _cells(line, separator)
    for cell, following in zip(cells, [*cells[1:], ""], strict=False):
        label, _, value = cell.replace("：", ":").partition(":")
        known = vocabulary.labels().get(key(re.sub(r"(?<=[a-z]) \d+$", "", label)))
        if known and (value.strip() or not following.endswith(":")):
            yield *known, value.strip() or following


def _number(text: str) -> float | None:
    with suppress(ValueError):
        return parse_number(text.partition(" ")[0], NumberStyle("decimal")) or None
    return None
