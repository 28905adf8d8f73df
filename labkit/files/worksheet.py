"""The old form of a worksheet, for readers that have not moved to reading/."""

from labkit.files.sheet import Sheet
from labkit.reading.grid import Grid, TextGrid
from labkit.reading.workbooks import read_workbook as read_grids


def read_workbook(file: str, data: bytes) -> list[Sheet]:
    sheets = []
    for grid in read_grids(file, data):
        is_text = isinstance(grid, TextGrid)
        rows = ([_quoted(cell) for cell in _cells(grid, row)] for row in range(grid.height))
        lines = grid.lines if isinstance(grid, TextGrid) else [*("\t".join(r) if any(r) else "" for r in rows), ""]
        sheets.append(Sheet(file, lines, grid.name, not is_text, hidden=grid.hidden, formatting=grid.formatting))
    return sheets


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def _cells(grid: Grid, row: int) -> list[str]:
    first, *others = grid.cells(row)
    return ["  " * grid.text(row).startswith("  ") + first, *others]
