"""How the sheets of an OpenDocument workbook look. As for .xlsx, only the rows that matter are taken apart."""

import html
import re
import zipfile

from labkit.files.workbook import check_unpacked
from labkit.numbers import NOT_CALCULATED, is_error
from labkit.reading.grid import Merge, duration_text
from labkit.reading.workbooks.appearance import Appearance, check_cells, check_sheets, superscript

# A row with none of these holds only plain values, one to a cell.
_MARKERS = b'-repeated -spanned percentage time-value formula "error" visibility <text:span text:c='.split()
_DURATION = re.compile(rb"PT(\d{1,9})H(\d\d?)M(\d\d?(?:\.\d{1,9})?)S")
_CELL = re.compile(rb"<table:(?:covered-)?table-cell(?=[\s>/])")
_TAG = re.compile(rb"""(?:[^>"']|"[^"]*"|'[^']*')*+""")
_ATTRIBUTE = re.compile(rb"""([\w:-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_RAISED_STYLE = re.compile(rb'text-position="(?:super|[1-9])')
_STRUCK_STYLE = re.compile(rb'text-line-through-style="(?!none)')


def appearances(file: str, archive: zipfile.ZipFile) -> dict[str, Appearance]:
    styles, *tables = re.split(rb"<table:table(?=[\s>])", archive.read("content.xml"))
    check_sheets(file, len(tables))
    scan = _Scan(file, _styles_with(_RAISED_STYLE, styles), _styles_with(_STRUCK_STYLE, styles))
    return {_text(_attributes(table)[0].get(b"table:name", b"")): scan.sheet(table) for table in tables}


def _attributes(element: bytes) -> tuple[dict[bytes, bytes], bytes]:
    """Those of an element whose name has been cut off, and what follows its tag."""
    tag = _TAG.match(element)
    assert tag
    return {name: double or single for name, double, single in _ATTRIBUTE.findall(tag[0])}, element[tag.end() + 1 :]


def _text(xml: bytes) -> str:
    return html.unescape(re.sub(rb"<[^<>]*>", b"", xml).decode(errors="replace"))


def _count(attributes: dict[bytes, bytes], name: bytes) -> int:
    return max(int(attributes.get(b"table:number-" + name, b"1")), 1)


def _is_hidden(attributes: dict[bytes, bytes]) -> bool:
    return attributes.get(b"table:visibility", b"visible") != b"visible"


def _styles_with(mark: re.Pattern[bytes], styles: bytes) -> set[bytes]:
    marked = (style for style in styles.split(b"<style:style")[1:] if mark.search(style))
    return {_attributes(style)[0].get(b"style:name", b"?") for style in marked}


class _Scan:
    def __init__(self, file: str, raised_styles: set[bytes], struck_styles: set[bytes]) -> None:
        self.file, self.raised_styles, self.struck_styles = file, raised_styles, struck_styles
        self.earlier_cells = self.text_bytes = 0
        self.found, self.width = Appearance(), 0

    def sheet(self, table: bytes) -> Appearance:
        self.earlier_cells += self.found.cells
        self.found, self.width = Appearance(), 0
        columns, *rows = re.split(rb"<table:table-row(?=[\s>/])", table)
        self.columns(columns)
        markers = [marker for marker in _MARKERS if marker in table] + [b"style-name"] * bool(self.struck_styles)
        index = height = 0
        for row in rows:
            repeats, filled = 1, b"value" in row
            if markers and any(marker in row for marker in markers):
                repeats, filled = self.row(row, index)
            elif filled:
                self.width = max(self.width, (row.count(b"table-cell") + row.count(b"/>")) // 2)
            index += repeats
            height = index if filled else height
        self.found.cells = height * self.width
        check_cells(self.file, self.earlier_cells + self.found.cells)
        return self.found

    def columns(self, xml: bytes) -> None:
        index = 0
        for column in re.split(rb"<table:table-column(?=[\s>/])", xml)[1:]:
            attributes, _ = _attributes(column)
            span = range(index, index + _count(attributes, b"columns-repeated"))
            self.found.hidden_columns += [span] if _is_hidden(attributes) else []
            index = span.stop

    def row(self, xml: bytes, index: int) -> tuple[int, bool]:
        """How often the row is repeated, and whether it holds anything."""
        own, *cells = _CELL.split(xml)
        attributes, _ = _attributes(own)
        rows = range(index, index + _count(attributes, b"rows-repeated"))
        self.found.hidden_rows += [rows] if _is_hidden(attributes) else []
        filled, column = False, 0
        for cell in cells:
            attributes, content = _attributes(cell)
            columns = range(column, column + _count(attributes, b"columns-repeated"))
            column = columns.stop
            if any(b"value" in name or b"formula" in name for name in attributes):
                filled, self.width = True, max(self.width, columns.stop)
                check_cells(self.file, self.earlier_cells + rows.stop * self.width)
                self.cell(attributes, content, rows, columns)
        return rows.stop - rows.start, filled

    def cell(self, attributes: dict[bytes, bytes], content: bytes, rows: range, columns: range) -> None:
        spaces = sum(map(int, re.findall(rb"""text:c=["'](\d+)""", content))) if b"text:c=" in content else 0
        self.text_bytes += (
            (len(content) + spaces + len(attributes.get(b"office:string-value", b""))) * len(rows) * len(columns)
        )
        check_unpacked(self.file, self.text_bytes)
        if attributes.get(b"office:value-type") == b"percentage":
            for column in columns:
                self.found.percent_rows.setdefault((column, "0%"), []).extend(rows)
        if shown := self.shown(attributes, content):
            self.found.shown.update({(row, column): shown for row in rows for column in columns})
        if attributes.get(b"table:style-name") in self.struck_styles:
            self.found.struck_out += [(row, column) for row in rows for column in columns]
        down, across = _count(attributes, b"rows-spanned"), _count(attributes, b"columns-spanned")
        if down * across > 1:
            self.found.merged.append(Merge(range(rows[0], rows[0] + down), range(columns[0], columns[0] + across)))

    def shown(self, attributes: dict[bytes, bytes], content: bytes) -> str:
        """The cell's text, where its value would mislead."""
        content = content.rpartition(b"</office:annotation>")[2]
        if attributes.get(b"calcext:value-type") == b"error":
            return _text(content).strip() or "#VALUE!"
        if duration := _DURATION.fullmatch(attributes.get(b"office:time-value", b"")):
            hours, minutes, seconds = map(float, duration.groups())
            return duration_text(3600 * hours + 60 * minutes + seconds)
        if b"table:formula" in attributes:
            text = _text(content).strip()
            if is_error(text):
                return text
            return "" if b"office:value-type" in attributes or b"<text:p" in content else NOT_CALCULATED
        raised = re.sub(rb'<text:span text:style-name="([^"]*)">([^<]*)', self.raised, content)
        return _text(raised).strip() if raised != content else ""

    def raised(self, span: re.Match[bytes]) -> bytes:
        return superscript(span[2].decode(errors="replace")).encode() if span[1] in self.raised_styles else span[0]
