"""Which lines of a sheet make up one table's headings."""

import re
from collections.abc import Sequence
from itertools import islice

from labkit.files.sheet import is_blank
from labkit.reading.peaks import printed, vocabulary
from labkit.reading.peaks.headings import Heading, continues, read_headings, roles_among
from labkit.reading.peaks.layout import is_value
from labkit.reading.peaks.printed import Cutter

_MOST_HEADING_ROWS = 5
_MOST_LINE_BREAKS = 30


def with_a_corner(top: list[str]) -> list[str]:
    """The names of a wide table need no heading where its other headings have a unit."""
    if len(top) < 2 or top[0] or not top[1]:
        return top
    headings = read_headings([top])
    is_wide = not roles_among(headings) and vocabulary.is_amount_unit(headings[1].unit)
    return ["Name", *top[1:]] if is_wide else top


def with_its_line_breaks(lines: Sequence[str], span: range) -> tuple[str, int]:
    """A quoted heading may run over several lines. Gives them as one, and the line after."""
    text = lines[span.start]
    for index in span[1:_MOST_LINE_BREAKS] if text.count('"') % 2 else ():
        text += " " + lines[index]
        if text.count('"') % 2 == 0:
            return text, index + 1
    return lines[span.start], span.start + 1


def heading_rows(top: list[str], lines: Sequence[str], span: range, cut: Cutter) -> tuple[list[list[str]], int]:
    """The rows of headings, and the line after them."""
    stack, start = [top], span.start
    for index in islice((index for index in span[:12] if not is_blank(lines[index])), _MOST_HEADING_ROWS):
        if not printed.is_rule(lines[index]) or "-" in cut(lines[index]):
            if not continues(stack, cut(lines[index])):
                break
            stack.append(cut(lines[index]))
        start = index + 1
    return stack, start


def is_title(stack: Sequence[Sequence[str]]) -> bool:
    """Whether the first row adds nothing to the headings below it, or is itself a row of values."""
    if any(cell.endswith(":") for cell in stack[0][:1]):
        return True
    together = read_headings(stack)
    if len(stack) > 1:
        below = read_headings(stack[1:])
        if any(heading.is_measure for heading in below):
            whole = roles_among([heading for heading in together if not heading.owner])
            return len(roles_among(below)) >= len(whole)
    # Injections may be numbered, but no heading has decimals.
    return any(is_value(cell) and re.fullmatch(r"\d+[.,]\d+", cell) for cell in stack[0][:3])


def with_line_above(stack: Sequence[Sequence[str]], above: Sequence[str]) -> list[Heading]:
    """A column with no heading of its own may have one in the line above, beside the names of injections."""
    top = list(stack[0])
    for index, cell in enumerate(above[: len(top)]):
        if not top[index] and roles_among(read_headings([[cell]])):
            top[index] = cell
    if top.count("Name") > 1:  # as under 'Sample' and under 'Compound Method'
        top = [_named_by(above[: index + 1]) if cell == "Name" else cell for index, cell in enumerate(top)]
    return read_headings([top, *stack[1:]])


def _named_by(above: Sequence[str]) -> str:
    title = next(filter(None, reversed(above)), "")
    label = f"{title.partition(' ')[0]} Name"
    return label if roles_among(read_headings([[label]])) else "Name"
