"""Why a file is not the table that was asked for: what it lacks, and what it most nearly is."""

import re
from itertools import islice

from labkit.errors import InputError, quoted
from labkit.files.source import InputFile
from labkit.findings import listed
from labkit.numbers import looks_numeric
from labkit.reading.block import Block
from labkit.reading.grid import SEPARATORS, SPACES, Grid, TextGrid
from labkit.reading.grids import all_grids, grids
from labkit.reading.layout import NO_LAYOUT, Layout
from labkit.reading.schema import Schema, load_schema
from labkit.reading.schema_files import kinds
from labkit.reading.search import block_at, find_blocks, find_table

_ROWS_SEARCHED = 200
_MARKUP = {
    r"<(!doctype html|html|table)\b": "It is a web page, whatever its name. Open it in Excel and save it as .xlsx.",
    r"urn:schemas-microsoft-com:office:spreadsheet|<office:document\b": (
        "It is a spreadsheet saved as XML. Open it in Excel and save it as .xlsx."
    ),
    r"\A\s*\{\\rtf": "It is a rich-text document. Copy its table into Excel and save that.",
    r"\A\s*<\?xml": "It is an XML file. Export the data as text, CSV or Excel.",
    r'\A\s*\[?\s*\{\s*"': "It is a JSON file. Export the data as text, CSV or Excel.",
}


def required_table(source: InputFile, schema: Schema, layout: Layout = NO_LAYOUT) -> Block:
    """The file's one table of this kind."""
    if table := find_table(source, schema, layout):
        return table
    raise refusal(source, schema, layout)


def refusal(source: InputFile, schema: Schema, layout: Layout = NO_LAYOUT) -> InputError:
    if layout.headings and not layout.bundled:
        return misfit(source, layout)
    nearest = near_miss(source, schema)
    lacking = [group for group in schema.needs if not nearest.has(*group)] if nearest else []
    for column in nearest.columns if nearest else ():
        if nearest and column.name and column.rest and any(column.quantity in group for group in lacking):
            return nearest.not_understood(column)
    return InputError(source.name, f"is not {schema.title}, which needs {schema.data['wants']}. {describe(source)}")


def misfit(source: InputFile, layout: Layout) -> InputError:
    name = layout.source.file if layout.source else layout.name
    wanted = listed([" or ".join(quoted(name, 30) for name in names[:3]) for names in layout.headings], 12)
    cause = f"does not fit the layout {name}, which is for a table with the headings {wanted}."
    return InputError(source.name, f"{cause} {describe(source)}")


def near_miss(source: InputFile, schema: Schema) -> Block | None:
    """The table that has the most of what this kind needs, if it has more than one name that is known."""

    def merit(block: Block) -> tuple[int, int]:
        named = {column.quantity for column in block.columns if column.name}
        return sum(block.has(*group) for group in schema.needs), sum(not named.isdisjoint(g) for g in schema.needs)

    def accept(block: Block) -> bool:
        met, named = merit(block)
        return (met > 0 or named == len(schema.needs)) and sum(bool(column.name) for column in block.columns) > 1

    spans = ((grid, range(grid.height)) for grid in grids(source))
    found = (block for grid, span in spans for block in islice(find_blocks(grid, schema, accept=accept, span=span), 5))
    return max(found, key=merit, default=None)


def describe(source: InputFile) -> str:
    """Sentences on what the file seems to hold."""
    head = "" if source.is_workbook else source.text[:2000]
    if markup := next((said for mark, said in _MARKUP.items() if re.search(mark, head, re.IGNORECASE)), None):
        return markup
    return _seen(source) + hidden_sheets(source)


def hidden_sheets(source: InputFile) -> str:
    names = [quoted(grid.name or "") for grid in all_grids(source) if grid.hidden and grid not in grids(source)]
    return f" The hidden sheet {', '.join(names[:5])} was left out; unhide it to have it read." if names else ""


def headings_seen(block: Block) -> str:
    return ", ".join(quoted(column.heading, 30) for column in block.columns[:12] if column.heading)


def _seen(source: InputFile) -> str:
    candidates = [found for grid in grids(source) for found in _rows_of_words(grid)]
    if candidates:
        grid, row, headings = max(candidates, key=lambda found: len(found[2]))
        title = _nearest_kind(grid, range(row, min(row + 20, grid.height)))
        guess = f" They look like those of {title}." if title else ""
        return f"Columns seen: {', '.join(quoted(heading, 30) for heading in headings[:12])}.{guess}"
    grid = grids(source)[0]
    if (first := grid.first_row_of_numbers()) is not None:
        return f"It has no headings; its first row is {', '.join(grid.cells(first)[:12])}."
    return "No column headings were seen."


def _nearest_kind(grid: Grid, span: range) -> str:
    """The kind of table that knows the most of these headings, if they are all that it needs or at least three."""

    def known(block: Block) -> int:
        return len({column.quantity for column in block.columns if column.whole and column.name})

    def accept(block: Block) -> bool:
        return known(block) > 2 or (known(block) > 1 and block.has_its_needs)

    blocks = filter(None, (block_at(grid, span, load_schema(kind), accept=accept) for kind in kinds()))
    best = max(blocks, key=lambda block: (known(block), block.has_its_needs, len(block.schema.needs)), default=None)
    return best.schema.title if best else ""


def _rows_of_words(grid: Grid) -> list[tuple[Grid, int, list[str]]]:
    is_separated = isinstance(grid, TextGrid) and grid.separator != SPACES
    cuts = [grid.cut(mark) for mark in SEPARATORS] if isinstance(grid, TextGrid) and is_separated else [grid]
    rows = [row for row in islice(grid.filled_rows(), _ROWS_SEARCHED) if not grid.is_rule(row)]
    found = ((grid, row, [cell for cell in cut.cells(row) if cell]) for row in rows for cut in cuts)
    return [each for each in found if len(each[2]) > 1 and not any(map(looks_numeric, each[2]))]
