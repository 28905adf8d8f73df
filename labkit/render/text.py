"""Blocks as plain text for the terminal. Figures are left out."""

import textwrap
from collections.abc import Iterable, Iterator

from labkit.render.document import Answers, Block, Facts, Findings, Heading, Paragraph, Reliance, Table, ToDo
from labkit.render.top import arranged, unfolded

_MOST_ROWS = 200
_NARROWEST_TEXT = 40
_GAP = "  "


def render_text(blocks: Iterable[Block], width: int = 100) -> str:
    parts = ("\n".join(_lines(block, width)) for block in unfolded(arranged(blocks)))
    text = "\n\n".join(filter(None, parts))
    # Names come from files, and must not steer the terminal.
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def _wrapped(text: str, width: int, first: str = "") -> list[str]:
    indent = " " * len(first)
    return textwrap.wrap(
        text, width, initial_indent=first, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def _lines(block: Block, width: int) -> Iterator[str]:
    match block:
        case Heading(text):
            yield from (text, "-" * len(text))
        case Paragraph(text):
            yield from _wrapped(text, width)
        case Answers(answers):
            yield from (f"{a.label}: {a.value}" + (f"  ({a.detail})" if a.detail else "") for a in answers)
        case Reliance(_, text):
            yield from _wrapped(text, width)
        case ToDo(texts):
            for number, text in enumerate(texts, 1):
                yield from _wrapped(text, width, f"{number}. ")
        case Findings(findings):
            for finding in findings:
                yield from _wrapped(f"{finding.message} [{finding.code}]", width, f"{finding.severity.upper():8}")
        case Facts(_, facts):
            widest = max((len(label) for label, _ in facts), default=0)
            for label, value in facts:
                yield from _wrapped(value, width, f"{label:{widest}}  ")
        case Table() if block.rows:
            yield from _table(block, width)


def _table(table: Table, width: int) -> Iterator[str]:
    rows = [[column.label for column in table.columns], *table.text_rows()[:_MOST_ROWS]]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    wraps = not table.columns[-1].spec and len(widths) > 1
    if wraps:
        room = width - sum(widths[:-1]) - len(_GAP) * (len(widths) - 1)
        widths[-1] = min(widths[-1], max(room, _NARROWEST_TEXT))
    rows.insert(1, ["-" * own for own in widths])
    yield table.title
    for row in rows:
        cells = zip(row, widths, table.columns, strict=True)
        *first, last = (cell.rjust(own) if column.spec else cell.ljust(own) for cell, own, column in cells)
        start = "".join(cell + _GAP for cell in first)
        if wraps and len(last) > widths[-1]:
            yield from _wrapped(last, len(start) + widths[-1], start)
        else:
            yield (start + last).rstrip()
    if len(table.rows) > _MOST_ROWS:
        yield f"... and {len(table.rows) - _MOST_ROWS:,} more rows; --json gives them all."
