"""Cutting lines whose columns are parted only by spaces, as in a printed report."""

import re
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import takewhile
from unicodedata import east_asian_width

from labkit.reading.grid import Cutter, TextGrid, unpadded

_LINES_TO_FIRST_ROW = 6
_LINES_MEASURED = 300
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\u200b\ufeff]")
_WORD = re.compile(r"\S+")
_NUMBER = re.compile(r"[-+]?[\d.,:]*\d([eE][-+]?\d+)?%?")
_HEADING = re.compile(r"\S+(?: [(\[][^)\]]*[)\]](?!\S))?")


def as_printed(line: str) -> str:
    """Without the quotes and separators that a spreadsheet adds on saving, but with its indentation."""
    line = _INVISIBLE.sub("", line).rstrip(" \t,;")
    return (line[1:-1] if line.startswith('"') and line.endswith('"') else line).expandtabs()


def spaced_cutters(grid: TextGrid, span: range, holds_names: Callable[[str], bool]) -> Iterator[Cutter]:
    """Ways to cut the table whose headings start this span: at each space, by position, or at runs of spaces."""
    rows = [row for row in span[:_LINES_MEASURED] if not grid.is_blank(row)]
    lines = [as_printed(grid.lines[row][:2000]) for row in rows]
    first = next((n for n, line in enumerate(lines[:_LINES_TO_FIRST_ROW]) if n and _has_number(line)), 0)
    if not first:
        return
    width = len(lines[first].split())
    headings = _headings(lines[0], width)
    if len(headings) == width and all(map(_NUMBER.fullmatch, lines[first].split())):
        yield partial(_at_each_space, width=width, name_at=None)
    rule = next((lines[n] for n in range(1, first) if grid.is_rule(rows[n])), "")
    above = [lines[n] for n in range(first) if not grid.is_rule(rows[n])]
    body = list(takewhile(_is_a_row, lines[first:]))
    if len({len(_at_wide_gaps(line)) for line in (*above, *body)}) == 1 and len(_at_wide_gaps(lines[0])) > 1:
        yield _at_wide_gaps  # no cell is empty, so the columns need not be aligned
    starts = _column_starts(list(map(_as_wide_as_shown, above)), rule, list(map(_as_wide_as_shown, body)))
    if len(starts) > 1:
        yield partial(_by_position, starts=starts)
    if rule.count("|") > 1:
        return
    if len(_at_wide_gaps(lines[0])) == len(_at_wide_gaps(lines[first])) > 1:
        yield _at_wide_gaps
    name_at = next((at for at, heading in enumerate(headings) if holds_names(heading)), None)
    if len(headings) == width or (name_at is not None and len(headings) < width):
        yield partial(_at_each_space, width=len(headings), name_at=name_at)


def _headings(line: str, width: int) -> list[str]:
    """A heading may itself hold spaces. The reading with as many columns as the rows have wins."""
    text = unpadded(line)
    readings = (_HEADING.findall(text), _at_wide_gaps(text), re.split(r"(?<=[)\]])\s+", text))
    return next((cells for cells in readings if len(cells) == width), readings[0])


def _at_wide_gaps(line: str) -> list[str]:
    return re.split(r"\s{2,}", line.strip())


def _at_each_space(line: str, width: int, name_at: int | None) -> list[str]:
    """The words that are left over belong to the name. Under headings, a missing word is the first column's."""
    words = [word.strip('"') for word in unpadded(line).split()]
    if not _has_number(line):
        headings = _headings(line, width)
        return ["", *headings] if len(headings) == width - 1 > 1 else headings
    if name_at is None:
        return words
    end = max(name_at + 1, len(words) - (width - name_at - 1))
    return [*words[:name_at], " ".join(words[name_at:end]), *words[end:]]


def _by_position(line: str, starts: Sequence[int]) -> list[str]:
    """Each word goes to the column in which its middle stands, since a wide number may overhang."""
    cells: list[list[str]] = [[] for _ in starts]
    for word in _WORD.finditer(_as_wide_as_shown(as_printed(line))):
        middle = (word.start() + word.end() - 1) / 2
        cells[max(bisect(starts, middle) - 1, 0)].append(word[0])
    return [" ".join(words) for words in cells]


def _as_wide_as_shown(line: str) -> str:
    """A Chinese character takes two places. The second gets an invisible one, which is taken out of each cell again."""
    return line if line.isascii() else "".join(c + "\u200b" * (east_asian_width(c) in "WF") for c in line)


def _is_a_row(line: str) -> bool:
    return _has_number(line) and not re.search(r"^\s*total|[:：]\s", line, re.IGNORECASE)


def _has_number(line: str) -> bool:
    return any(map(_NUMBER.fullmatch, unpadded(line).split()))


def _column_starts(headings: Sequence[str], rule: str, rows: Sequence[str]) -> list[int]:
    """Where each column starts: after the marks of a rule, or else after the gaps that all the lines leave."""
    if rule.count("|") > 1:
        return [0, *(mark.end() for mark in re.finditer(r"\|(?=.)", rule))]
    if len(dashes := list(_WORD.finditer(rule))) > 2:
        return [0, *(dash.start() for dash in dashes[1:])]
    in_headings, in_rows = _filled(headings), _filled(rows)
    filled = in_headings | in_rows
    mask = "".join("x" if at in filled else " " for at in range(max(filled, default=0) + 1))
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
