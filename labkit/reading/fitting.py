"""Which files a layout file fits. It is never used for another file, nor passed over in silence."""

from dataclasses import dataclass

from labkit.errors import InputError
from labkit.files.remembered import remembered
from labkit.files.source import InputFile
from labkit.reading.block import Block
from labkit.reading.grids import grids
from labkit.reading.layout import NO_LAYOUT, Layout
from labkit.reading.refusal import describe, misfit
from labkit.reading.schema import load_schema
from labkit.reading.search import find_blocks
from labkit.reading.taught import KINDS
from labkit.spelling import key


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
    block = table_for(source, layout)
    if not block or (layout.numbers and _heads_its_numbers(block, layout)):
        return False
    # Columns' numbers alone would fit any table, so they are only for columns without headings.
    return not layout.by_number or not any(key(column.heading) for column in block.columns if column.taught)


def table_for(source: InputFile, layout: Layout) -> Block | None:
    """The file's first table that has the layout's headings."""
    try:
        if layout.kind == "peaks":
            from labkit.reading.peaks import first_block  # slow to import, and `labkit ep` needs none of it

            return first_block(source, layout)
        return next((block for grid in grids(source) for block in find_blocks(grid, load_schema("tga"), layout)), None)
    except InputError:  # such as a binary file, which has no tables
        return None


def _heads_its_numbers(block: Block, layout: Layout) -> bool:
    """A wide table's layout may know only the heading 'Compound', which a table with 'Area' beside it has too."""
    known = {key(heading) for headings in layout.headings for heading in headings}
    measures = [column for name in ("area", "area_percent", "concentration") for column in block.columns_of(name)]
    headed = [column for column in measures if column.name and not (column.label or column.taught)]
    return any(known.isdisjoint((key(column.heading), key(column.title))) for column in headed)


def does_not_fit(source: InputFile, layout: Layout) -> InputError:
    assert layout.source
    cause = f"does not fit the layout {layout.source.file}, which is for {KINDS[layout.kind]}"
    try:
        seen = describe(source)
    except InputError as problem:
        return InputError(source.name, f"{cause} in text files and workbooks. The file {problem.cause}")
    if layout.headings and not table_for(source, layout):
        return misfit(source, layout)
    if layout.numbers:
        cause += " whose numbers stand under the names of injections or compounds"
    elif layout.by_number:
        cause += " whose columns have no headings"
    return InputError(source.name, f"{cause}. {seen}")
