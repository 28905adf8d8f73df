"""Cutting the lines of a printed report into cells, by where its columns stand."""

import re
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile

from labkit.files.headings import heading_cells, key
from labkit.files.sheet import SPACES, Sheet
from labkit.reading.peaks import vocabulary

Cutter = Callable[[str], list[str]]
_LINES_TO_FIRST_ROW = 6
_LINES_MEASURED = 300
_RULE = re.compile(r"[\s|+:]*[-=_─]{2,}[-=_─\s|+:]*")
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\u200b\ufeff]")
_WORD = re.compile(r"\S+")


def is_rule(line: str) -> bool:
    return _RULE.fullmatch(line[:400].strip('\t,;"')) is not None


def as_printed(line: str) -> str:
    """Without the quotes and separators that a spreadsheet adds on saving, but with its indentation."""
    line = _INVISIBLE.sub("", line).rstrip(" \t,;")
    return (line[1:-1] if line.startswith('"') and line.endswith('"') else line).expandtabs()


def spaced_cutters(sheet: Sheet, span: range) -> Iterator[Cutter]:
    """By position, as in a printed report; or else at runs of spaces, or at each space."""
    ahead = (as_printed(sheet.lines[index][:400]) for index in span[:_LINES_MEASURED])
    lines = [line for line in ahead if line]
    first = next((n for n, line in enumerate(lines[:_LINES_TO_FIRST_ROW]) if _has_number(line)), 0)
    if not first:
        return
    headings = [line for line in lines[:first] if not is_rule(line)]
    rule = next(filter(is_rule, lines[1:first]), "")
    rows = list(takewhile(_is_a_row, lines[first:]))
    starts = column_starts(headings, rule, rows)
    if len(starts) > 1:
        yield lambda line: cut(as_printed(line), starts)
    if rule.count("|") > 1:
        return
    width = len(lines[first].split())
    if len(re.split(r"\s{2,}", lines[0].strip())) == len(re.split(r"\s{2,}", lines[first].strip())) > 1:
        yield lambda line: re.split(r"\s{2,}", line.strip())
    labels = heading_cells(lines[0], SPACES, width)
    names = (at for at, label in enumerate(labels) if list(vocabulary.roles_of(key(label))) == ["compound"])
    name_at = next(names, None)
    if name_at is not None and len(labels) <= width:
        yield lambda line: _around_the_name(heading_cells(line, SPACES, width), name_at, len(labels))
    elif len(labels) == width:
        yield lambda line: heading_cells(line, SPACES, width)


def _around_the_name(words: list[str], at: int, columns: int) -> list[str]:
    """Between single spaces, the words that are left over belong to the name."""
    end = max(at + 1, len(words) - (columns - at - 1))
    return [*words[:at], " ".join(words[at:end]), *words[end:]]


def _is_a_row(line: str) -> bool:
    return _has_number(line) and not re.search(r"^\s*total|:\s", line, re.IGNORECASE)


def _has_number(line: str) -> bool:
    return any(re.fullmatch(r"[-+]?[\d.,]*\d([eE][-+]?\d+)?%?", word) for word in line.split())


def column_starts(headings: Sequence[str], rule: str, rows: Sequence[str]) -> list[int]:
    """Where each column starts: after the marks of a rule, or else after the gaps that all the lines leave."""
    if rule.count("|") > 1:
        return [0, *(mark.end() for mark in re.finditer(r"\|(?=.)", rule))]
    if len(dashes := list(_WORD.finditer(rule))) > 2:
        return [0, *(dash.start() for dash in dashes[1:])]
    in_headings, in_rows = _filled(headings), _filled(rows)
    mask = "".join("x" if at in in_headings or at in in_rows else " " for at in range(max(in_headings | in_rows) + 1))
    starts: list[int] = []
    previous_end, previous_has_rows = -2, True
    for span in _WORD.finditer(mask):
        has_heading = not in_headings.isdisjoint(range(*span.span()))
        has_rows = not in_rows.isdisjoint(range(*span.span()))
        # One space parts the words of a heading; and a name's later words have no heading.
        same_heading = span.start() - previous_end == 1 and not (has_rows and previous_has_rows)
        if not starts or (has_heading and not same_heading):
            starts.append(span.start())
            previous_has_rows = False
        previous_end, previous_has_rows = span.end(), previous_has_rows or has_rows
    return starts


def _filled(lines: Sequence[str]) -> set[int]:
    return {at for line in lines for word in _WORD.finditer(line) for at in range(*word.span())}


def cut(line: str, starts: Sequence[int]) -> list[str]:
    """Each word goes to the column in which its middle stands, since a wide number may overhang."""
    cells: list[list[str]] = [[] for _ in starts]
    for word in _WORD.finditer(line):
        middle = (word.start() + word.end() - 1) / 2
        cells[max(bisect(starts, middle) - 1, 0)].append(word[0])
    return [" ".join(words) for words in cells]
