"""Which files a layout file fits, and making the layout that fits a file."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from labkit.errors import InputError
from labkit.files.output import write_output
from labkit.files.remembered import remembered
from labkit.files.source import InputFile, PathLike
from labkit.provenance import FileRecord
from labkit.reading.block import Block
from labkit.reading.columns import Column
from labkit.reading.grids import grids
from labkit.reading.layout import NO_LAYOUT, AnyOf, Layout
from labkit.reading.refusal import describe, misfit
from labkit.reading.schema import load_schema
from labkit.reading.search import find_blocks
from labkit.reading.taught import FORMAT_VERSION, KINDS
from labkit.spelling import key

_COMMENTS = {
    "headings": "A table must have all of these headings. Of a list within the list, any one will do.",
    "ignore": "These headings do not mean what they seem to.",
    "numbers": "What the numbers under the other headings are: area, height, concentration or percent.",
    "injections": "Whether the injections run down the rows or across the columns.",
    "columns": "Which column is what: its heading, or its number counted from 1.",
    "units": "These units hold whatever the table says.",
    "unsaid_units": "These units hold where the table gives none.",
}


@dataclass(frozen=True)
class Offered(Layout):
    """A layout file among the mixed files of a tray or a drop. Those that it does not fit are read without it."""

    otherwise: Layout = NO_LAYOUT


def offered(layout: Layout, otherwise: Layout = NO_LAYOUT) -> Layout:
    return Offered(**vars(layout), otherwise=otherwise) if layout.source else layout


def layout_for(source: InputFile, layout: Layout) -> Layout:
    """The layout to read this file with. A layout file that does not fit is refused, unless it was only offered."""
    if not layout.source or fits(source, layout):
        return layout
    if isinstance(layout, Offered):
        return layout.otherwise
    raise does_not_fit(source, layout)


@remembered
def fits(source: InputFile, layout: Layout) -> bool:
    try:
        block = _table(source, layout)
    except InputError:  # such as a binary file, which has no tables
        return False
    if block and layout.by_number:  # numbers alone would fit any table, so they are for columns without headings
        return not any(key(column.heading) for column in block.columns if column.taught)
    return block is not None


def does_not_fit(source: InputFile, layout: Layout) -> InputError:
    assert layout.source
    cause = f"does not fit the layout {layout.source.file}, which is for {KINDS[layout.kind]}"
    try:
        if layout.headings:
            return misfit(source, layout)
        headless = " whose columns have no headings" if layout.by_number else ""
        return InputError(source.name, f"{cause}{headless}. {describe(source)}")
    except InputError as problem:
        return InputError(source.name, f"{cause} in text files and workbooks. The file {problem.cause}")


def _table(source: InputFile, layout: Layout) -> Block | None:
    return next(
        (block for grid in grids(source) for block in find_blocks(grid, load_schema(layout.kind), layout)), None
    )


def learned_layout(source: InputFile, layout: Layout, kind: str) -> Layout:
    """What the user said about this file, in a form that fits the same export next week, and no other."""
    layout = replace(layout, kind=kind)
    try:
        block = _table(source, layout)
    except InputError:
        block = None
    if not block:
        raise InputError(source.name, "has no plain table of which a layout could be saved. labkit needs none for it.")
    uses = Counter(key(column.heading) for column in block.columns)
    taught = [column for column in block.columns if column.taught and column.quantity]
    columns = []
    for quantity, names in layout.columns:
        own = [column for column in taught if column.quantity == quantity]
        by_heading = own and all(_has_a_heading(column) and uses[key(column.heading)] == 1 for column in own)
        columns.append((quantity, tuple(column.heading for column in own) if by_heading else names))
    # Should a later export state a unit where this one has none, the export is right.
    stating = _stating_a_unit(block)
    unsaid = dict(layout.unsaid_units) | {name: unit for name, unit in layout.units if name not in stating}
    learned = replace(
        layout,
        headings=tuple(dict.fromkeys(_identifying_headings(block, layout))),
        columns=tuple(columns),
        units=tuple((name, unit) for name, unit in layout.units if name in stating),
        unsaid_units=tuple(unsaid.items()),
    )
    if not learned.teaches or not fits(source, learned):
        cause = "has no headings by which a layout could know it again. Name its columns by their numbers."
        raise InputError(source.name, cause)
    return learned


def _has_a_heading(column: Column) -> bool:
    """In a layout, a heading that is a whole number would be taken for a column's number."""
    return bool(key(column.heading)) and not column.heading.isdecimal()


def _stating_a_unit(block: Block) -> set[str]:
    """The quantities whose own heading gives a unit, before the user's units are applied."""
    as_written = replace(block.layout, units=(), unsaid_units=())
    span = range(block.top, block.limit)
    again = next(find_blocks(block.grid, block.schema, as_written, lambda _: True, span), block)
    return {column.quantity for column in again.columns if column.unit or column.written_unit}


def _identifying_headings(block: Block, layout: Layout) -> Iterator[AnyOf]:
    """The names of injections and replicates change from week to week, and so may the compounds that were found."""
    headed = list(filter(_has_a_heading, block.columns))
    fixed = [column for column in headed if column.taught or (column.whole and column.name and not column.label)]
    others = [column for column in headed if column not in fixed]
    yield from ((column.heading,) for column in fixed)
    if layout.kind == "tga":
        for quantity in dict.fromkeys(column.quantity for column in others if column.whole):
            yield tuple(column.heading for column in others if column.quantity == quantity)
    elif others and _has_compounds_across(block, layout):
        yield tuple(column.heading for column in others)


def _has_compounds_across(block: Block, layout: Layout) -> bool:
    if layout.injections:
        return layout.injections == "down"
    return block.has("sample", "injection", "data_file") and not block.has("compound", "cas", "rt")


def layout_text(layout: Layout) -> str:
    lines = [f"# A labkit layout. It says how to read one kind of export of {KINDS[layout.kind]}."]
    lines += [f"format_version = {FORMAT_VERSION}", f"kind = {_toml(layout.kind)}"]
    for name in ("name", "printed", "library", "multiplied", "ending", "headings", "ignore", "numbers", "injections"):
        if value := getattr(layout, name):
            comment = ["", f"# {_COMMENTS[name]}"] if name in _COMMENTS else []
            lines += [*comment, f"{name} = {_toml(value)}"]
    for name in ("columns", "units", "unsaid_units"):
        if pairs := getattr(layout, name):
            lines += ["", f"# {_COMMENTS[name]}", f"[{name}]"]
            lines += [f"{quantity} = {_toml(value, bare=True)}" for quantity, value in pairs]
    return "\n".join([*lines, ""])


def _toml(value: str | bool | Sequence[str | AnyOf], *, bare: bool = False) -> str:
    """JSON's texts and truth values are also TOML's. With `bare`, a list of one is written as that one."""
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    items = [_toml(item, bare=True) for item in value]
    return items[0] if bare and len(items) == 1 else f"[{', '.join(items)}]"


def write_layout(layout: Layout, path: PathLike, inputs: Sequence[FileRecord]) -> None:
    if Path(path).suffix.lower() != ".toml":
        raise InputError(path, "a layout's name must end in .toml.")
    if Path(path).is_file() and b"labkit layout" not in Path(path).read_bytes()[:200]:
        raise InputError(path, "already exists, and is not a layout that labkit saved. Choose another name.")
    write_output(path, layout_text(layout), inputs)
