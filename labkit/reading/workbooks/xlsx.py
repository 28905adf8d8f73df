"""How the sheets of an .xlsx workbook look.

Their XML is searched for the few cells that matter, because parsing all of it in Python takes ten times as long as
calamine needs for the values.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache
from xml.etree import ElementTree

from labkit.files.workbook import check_unpacked
from labkit.numbers import NOT_CALCULATED
from labkit.reading.grid import Merge, column_letters
from labkit.reading.workbooks.appearance import Appearance, Place, check_cells, check_sheets
from labkit.reading.workbooks.xlsx_styles import Shared, raised_text

_ADDRESS = re.compile(rb"([A-Z]{1,7})(\d{1,12})")
_CELL = rb'<c r="([A-Z]{1,7})(\d{1,12})"'
_UNUSUAL_CELL = re.compile(rb'<c[\s>/](?!r="[A-Z]{1,7}\d{1,12}")')
_DIMENSION = re.compile(rb'<dimension ref="A1:([A-Z]{1,2})(\d{1,7})"')
_FORMULA_END = rb"(?:</f>|<f\b[^<>]*/>)\s*+"


def appearances(file: str, archive: zipfile.ZipFile) -> dict[str, Appearance]:
    shared = Shared(archive)
    check_sheets(file, len(shared.sheet_parts))
    size = sum(archive.getinfo(part).file_size for part in shared.sheet_parts.values())
    check_unpacked(file, size)
    found: dict[str, Appearance] = {}
    for name, part in shared.sheet_parts.items():
        xml = archive.read(part)
        cells = _stated_cells(xml)
        if cells is None:
            xml = _in_usual_form(xml)
            cells = _counted_cells(xml)
        check_cells(file, cells + sum(sheet.cells for sheet in found.values()))
        size += _string_bytes(xml, shared.string_lengths)
        check_unpacked(file, size)
        found[name] = _appearance(xml, cells, shared)
    return found


@cache
def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _place(letters: bytes, row: bytes) -> Place:
    return int(row) - 1, _column(letters)


def _stated_cells(xml: bytes) -> int | None:
    """The size that a well-filled sheet states, if every cell is in the usual form and about within it."""
    stated = _DIMENSION.search(xml, 0, 3000)
    if not stated:
        return None
    letters, row = stated.groups()
    cells = (_column(letters) + 1) * int(row)
    columns = b"[A-%b]" % letters if len(letters) == 1 else b"[A-%b]?[A-Z]" % letters[:1]
    rows = rb"[1-%b]?\d{0,%d}" % (row[:1], len(row) - 1)
    outside = re.compile(rb'<c[\s>/](?!r="%b%b")' % (columns, rows))
    return cells if 10 * cells < len(xml) and not outside.search(xml) else None


def _counted_cells(xml: bytes) -> int:
    filled = re.findall(_CELL + rb"[^<>]*(?<!/)>(?!</c>)", xml)
    width = max(map(_column, {letters for letters, _ in filled}), default=-1) + 1
    return width * max(map(int, {row for _, row in filled}), default=0)


def _in_usual_form(xml: bytes) -> bytes:
    """As Excel writes it: no prefixes, and each cell's address first. Other programs may leave addresses out."""
    if b"<sheetData" in xml and not _UNUSUAL_CELL.search(xml) and not re.search(rb":c[\s>]", xml):
        return xml
    parts, row = [], 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        element.tag = element.tag.rpartition("}")[2]
        if element.tag == "row":
            row = int(element.attrib.setdefault("r", str(row + 1)))
            _give_addresses(element, row)
        if element.tag in ("row", "cols", "mergeCells"):
            parts.append(ElementTree.tostring(element))
            element.clear()
    return b"".join(parts)


def _give_addresses(row: ElementTree.Element, number: int) -> None:
    column = -1
    for cell in row.iterfind("c"):
        stated = _ADDRESS.fullmatch(cell.attrib.pop("r", "").upper().encode())
        column = _column(stated[1]) if stated else column + 1
        cell.attrib = {"r": f"{column_letters(column)}{int(stated[2]) if stated else number}", **cell.attrib}


def _string_bytes(xml: bytes, lengths: list[int]) -> int:
    """A string is stored once and copied into every cell that uses it."""
    if max(lengths) < 1000:
        return 0
    numbers = map(int, re.findall(rb't="s"[^<>]*>\s*<v>(\d{1,9})<', xml))
    return sum(lengths[min(number, len(lengths) - 1)] for number in numbers)


def _appearance(xml: bytes, cells: int, shared: Shared) -> Appearance:
    found = Appearance(cells)
    for number_format, styles in shared.percent_styles.items():
        for letters, row in _cells_in_style(xml, styles):
            found.percent_rows.setdefault((_column(letters), number_format), []).append(int(row) - 1)
    found.struck_out = [_place(*cell) for cell in _cells_in_style(xml, shared.struck_styles)]
    found.shown = {**dict(_superscripts(xml, shared)), **dict(_uncalculated(xml, shared)), **dict(_errors(xml))}
    below_the_cells = xml[max(xml.rfind(b"</row>"), 0) :]
    for first, last in re.findall(rb'<mergeCell ref="([A-Z]{1,3}\d{1,7}):([A-Z]{1,3}\d{1,7})"', below_the_cells):
        (top, left), (bottom, right) = (_place(*_ADDRESS.findall(corner)[0]) for corner in (first, last))
        found.merged.append(Merge(range(top, bottom + 1), range(left, right + 1)))
    for mark in re.finditer(rb'hidden="(?:1|true)"', xml):
        tag = xml[xml.rfind(b"<", 0, mark.start()) : xml.find(b">", mark.end())]
        numbers = {name: int(value) for name, value in re.findall(rb'\s(r|min|max)="(\d{1,9})"', tag)}
        if tag.startswith(b"<row") and b"r" in numbers:
            found.hidden_rows.append(range(numbers[b"r"] - 1, numbers[b"r"]))
        elif tag.startswith(b"<col "):
            found.hidden_columns.append(range(numbers[b"min"] - 1, numbers[b"max"]))
    return found


def _cells_in_style(xml: bytes, styles: list[int]) -> list[tuple[bytes, bytes]]:
    if not styles:
        return []
    wanted = {b"%d" % style for style in styles}
    if len(styles) > 50:
        return [cell[:2] for cell in re.findall(_CELL + rb'[^<>]*? s="(\d+)"', xml) if cell[2] in wanted]
    return re.findall(_CELL + rb'(?: t="\w+")? s="(?:%b)"' % b"|".join(wanted), xml)


def _cell_around(xml: bytes, position: int) -> tuple[Place, bytes]:
    start = xml.rindex(b'<c r="', 0, position)
    cell = xml[start : xml.index(b"</c>", position)]
    return _place(*_ADDRESS.findall(cell[:30])[0]), cell


def _errors(xml: bytes) -> Iterator[tuple[Place, str]]:
    for mark in re.finditer(rb't="e"(?<= t="e")[^<>/]*>', xml):
        place, cell = _cell_around(xml, mark.start())
        stored = re.search(rb"<v>(#[^<]{1,20})<", cell)
        yield place, stored[1].decode(errors="replace") if stored else "#VALUE!"


def _uncalculated(xml: bytes, shared: Shared) -> Iterator[tuple[Place, str]]:
    """Programs that cannot calculate store nothing for a formula, or a zero for every one."""
    if not re.search(rb"<f[ >]", xml):
        return
    only_zeros = shared.never_calculated and not re.search(_FORMULA_END + rb"<v>(?!0?<)", xml)
    for mark in re.finditer(_FORMULA_END + (b"" if only_zeros else rb"(?!<v(?: [^<>/]*)?>[^<]|<is>)"), xml):
        place, cell = _cell_around(xml, mark.start())
        if b't="str"' not in cell or b"<v" not in cell:  # a formula may well give empty text
            yield place, NOT_CALCULATED


def _superscripts(xml: bytes, shared: Shared) -> Iterator[tuple[Place, str]]:
    if shared.raised_strings:
        for letters, row, number in re.findall(_CELL + rb'[^<>]* t="s"[^<>]*>\s*<v>(\d{1,9})<', xml):
            if text := shared.raised_strings.get(int(number)):
                yield _place(letters, row), text
    for mark in re.finditer(rb'val="superscript"', xml):
        place, cell = _cell_around(xml, mark.start())
        yield place, raised_text(ElementTree.fromstring(cell + b"</c>").findall("is")[0])
