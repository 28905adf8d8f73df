"""Finding every peak table of a sheet: its headings, its rows, where it ends, and what stands above it."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from labkit import input_limits
from labkit.files.headings import key
from labkit.files.sheet import SEPARATORS, SPACES, Sheet, is_blank, split
from labkit.files.table import Row, Table
from labkit.gcms.columns import PeakColumns
from labkit.numbers import looks_numeric
from labkit.reading.peaks import vocabulary
from labkit.reading.peaks.evidence import is_peak_table
from labkit.reading.peaks.extent import extent_of
from labkit.reading.peaks.headings import MEASURES, Heading, read_headings, roles_among
from labkit.reading.peaks.layout import Group, groups_of
from labkit.reading.peaks.preamble import Preamble, read_preamble
from labkit.reading.peaks.printed import Cutter, spaced_cutters
from labkit.reading.peaks.stack import heading_rows, is_title, with_a_corner, with_its_line_breaks, with_line_above
from labkit.reading.peaks.vocabulary import KnownLayout
from labkit.spelling import clean

_HAS_WORD = re.compile(r"[^\W\d_eE]")
_SECTION = re.compile(r'"?\[([^\]]+)\]["\t,; ]*')
_SPREAD = re.compile(r"(?<=\d) ?± ?[\d.,]+$")


@dataclass(frozen=True, eq=False)
class Block:
    table: Table
    headings: Sequence[Heading]
    groups: Sequence[Group]
    rows: Sequence[Row]
    total: Row | None = None
    known: KnownLayout | None = None
    preamble: Preamble = field(default_factory=Preamble)
    samples: Mapping[int, str] = field(default_factory=dict)  # named between the rows, by the row that follows

    def has(self, *roles: str) -> bool:
        return any(role in self.groups[0].roles for role in roles)


def sections(sheet: Sheet) -> list[tuple[str, range]]:
    """The title of each [Section], and its lines."""
    titled = ((index, _SECTION.fullmatch(clean(line))) for index, line in enumerate(sheet.lines) if "[" in line[:3])
    titles = {index: match[1] for index, match in titled if match}
    stops = [*list(titles)[1:], len(sheet.lines)]
    return [(title, range(start + 1, stop)) for (start, title), stop in zip(titles.items(), stops, strict=False)]


def find_blocks(sheet: Sheet, choice: PeakColumns, span: range | None = None) -> Iterator[Block]:
    span = range(len(sheet.lines)) if span is None else span
    blocks = list(_candidates(sheet, choice, span))
    if any(block.has("rt") and block.has(*MEASURES) for block in blocks):
        # Beside a true peak table, names over numbers are a report's other lists, such as its internal standards.
        blocks = [b for b in blocks if not b.has("value") and (b.has("rt") or b.table.separator != SPACES)]
    reached = span.start
    for block in blocks:
        yield replace(block, preamble=read_preamble(sheet.lines[reached : block.table.top], block.table.separator))
        reached = block.table.stop


def _candidates(sheet: Sheet, choice: PeakColumns, span: range) -> Iterator[Block]:
    index, tried = span.start, 0
    while index < span.stop and tried < input_limits.HEADING_SEARCH_LINES:
        worded = choice.by_number or _HAS_WORD.search(sheet.lines[index]) is not None
        if worded and (block := _block_at(sheet, range(index, span.stop), choice)):
            yield block
            index, tried = block.table.stop, 0
        else:
            index, tried = index + 1, tried + worded


def _block_at(sheet: Sheet, span: range, choice: PeakColumns) -> Block | None:
    line, _ = with_its_line_breaks(sheet.lines, span)
    for separator in ("\t",) if sheet.has_cells else SEPARATORS[:-1]:
        if separator in line and (block := _block(sheet, span, choice, separator, _splitter(separator))):
            return block
    words = [key(word) for word in line[:400].split()]
    if sheet.has_cells or len(words) < 2 or not (choice.named() or any(map(vocabulary.roles_of, words))):
        return None
    if _is_over_separated_headings(sheet, span):
        return None
    for cutter in spaced_cutters(sheet, span):
        if block := _block(sheet, span, choice, SPACES, cutter):
            return block
    return None


def _is_over_separated_headings(sheet: Sheet, span: range) -> bool:
    """A title such as 'Result Table' has words of headings, but not the separator of the table below it."""
    title = sheet.lines[span.start]
    below = next((sheet.lines[index] for index in span[1:4] if not is_blank(sheet.lines[index])), "")
    separators = [separator for separator in "\t;," if separator in below and separator not in title]
    return any(len(roles_among(read_headings([split(below, separator)]))) > 1 for separator in separators)


def _splitter(separator: str) -> Cutter:
    return lambda line: split(line, separator)


def _block(sheet: Sheet, span: range, choice: PeakColumns, separator: str, cut: Cutter) -> Block | None:
    line, after = with_its_line_breaks(sheet.lines, span)
    top = with_a_corner(cut(line))
    words = [cell for cell in top if cell and not cell[0].isdigit()]
    if sum(map(bool, top)) < 2 or not (choice.named() or roles_among(read_headings([words]))):
        return None
    stack, start = heading_rows(top, sheet.lines, range(after, span.stop), cut)
    if choice.by_number and any(map(looks_numeric, top)):
        stack, start = [[""] * len(top)], span.start  # a table without headings
    elif is_title(stack):
        return None
    above = cut(sheet.lines[span.start - 1]) if span.start else []
    headings = with_line_above(stack, above)
    names = [name for heading in headings for name in (heading.column.name, key(heading.column.label))]
    known = vocabulary.known_layout(names, printed=separator == SPACES)
    ignored = set(map(key, known.ignore if known else ()))
    headings = [
        replace(h, roles={"other": 0}) if ignored & {h.column.name, key(h.column.label)} else h for h in headings
    ]
    groups = groups_of(headings, choice, above=above)
    if not groups or not (_states_a_measure(choice) or is_peak_table(groups, headings)):
        return None
    table = Table(sheet, [heading.column for heading in headings], separator, start, span.stop, span.start)
    extent = extent_of(map(_plain, _rows(table, cut)), table, groups)
    rows = extent.rows
    groups = groups_of(headings, choice, rows, above) if rows else []
    if not groups or not (_states_a_measure(choice) or is_peak_table(groups, headings)):
        return None
    return Block(
        table=replace(table, stop=extent.stop),
        headings=headings,
        groups=groups,
        rows=rows,
        total=extent.total,
        known=known,
        samples=extent.samples,
    )


def _plain(row: Row) -> Row:
    """Some software fills an empty cell with dashes, and people write a mean with its ± spread."""
    if not any("---" in cell or "±" in cell for cell in row.cells):
        return row
    return replace(row, cells=[_SPREAD.sub("", cell) if cell.strip("-") else cell[:1] for cell in row.cells])


def _states_a_measure(choice: PeakColumns) -> bool:
    return bool(choice.area or choice.area_percent or choice.concentration)


def _rows(table: Table, cut: Cutter) -> Iterable[Row]:
    if table.separator != SPACES:
        return table.rows(checked=False)
    lines = table.sheet.lines
    return (Row(index, cut(lines[index])) for index in range(table.start, table.stop) if not is_blank(lines[index]))
