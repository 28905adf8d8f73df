"""The parts of an .xlsx workbook that its sheets share: their names, the cell styles and the strings."""

import posixpath
import zipfile
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from labkit.reading.workbooks.appearance import may_show_percent, superscript

_BUILT_IN_PERCENT = {"9": "0%", "10": "0.00%"}
_MOST_FORMATS = 20
_YES = ("1", "true")


class Shared:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        folder = next(posixpath.dirname(n) for n in sorted(members, key=len) if posixpath.basename(n) == "workbook.xml")

        def content(name: str) -> bytes:
            member = members.get(posixpath.join(folder, name))
            return archive.read(member) if member else b"<none/>"

        book = ElementTree.fromstring(content("workbook.xml"))
        links = ElementTree.fromstring(content("_rels/workbook.xml.rels"))
        targets = {link.get("Id"): _member(link.get("Target", ""), folder) for link in links}
        sheets = filter(_link, book.iterfind("{*}sheets/{*}sheet"))
        self.sheet_parts = {sheet.get("name", ""): members[targets[_link(sheet)]] for sheet in sheets}
        # A program that leaves its formulas to Excel asks for them to be calculated.
        self.never_calculated = any(mark.get("fullCalcOnLoad") in _YES for mark in book.iterfind("{*}calcPr"))
        styles = ElementTree.fromstring(content("styles.xml"))
        self.percent_styles = _percent_styles(styles)  # by number format
        self.struck_styles = _struck_styles(styles)
        strings = content("sharedstrings.xml")
        self.raised_strings = _raised_strings(strings)  # those with a superscript, by their number
        self.string_lengths = list(map(len, strings.split(b"</si>")))


def _link(sheet: Element) -> str:
    return next((value for name, value in sheet.items() if name.endswith("}id")), "")


def _member(target: str, folder: str) -> str:
    from_top = target.startswith(("/", "xl/"))
    return posixpath.normpath(target.lstrip("/") if from_top else posixpath.join(folder, target)).lower()


def _percent_styles(styles: Element) -> dict[str, list[int]]:
    own = {each.get("numFmtId", ""): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/{*}numFmt")}
    found: dict[str, list[int]] = {}
    for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        code = (_BUILT_IN_PERCENT | own).get(style.get("numFmtId", "0"), "")
        if may_show_percent(code):
            # Without a condition they are all alike, and the sheet is searched for them once.
            found.setdefault(code if ";" in code and len(found) < _MOST_FORMATS else "0%", []).append(number)
    return found


def _struck_styles(styles: Element) -> list[int]:
    fonts = enumerate(styles.iterfind("{*}fonts/{*}font"))
    struck = {str(n) for n, font in fonts if any(mark.get("val", "1") in _YES for mark in font.iterfind("{*}strike"))}
    return [n for n, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("fontId") in struck]


def _raised_strings(strings: bytes) -> dict[int, str]:
    if b"superscript" not in strings:
        return {}
    texts = enumerate(map(raised_text, ElementTree.fromstring(strings).iterfind("{*}si")))
    return {number: text for number, text in texts if text}


def raised_text(string: Element) -> str:
    """Rich text with its superscripts kept, so that 5¹ is not 51. Empty if it has none."""
    runs = [
        (run.findtext("{*}t", ""), run.find("{*}rPr/{*}vertAlign[@val='superscript']"))
        for run in string.iterfind("{*}r")
    ]
    if all(raised is None for _, raised in runs):
        return ""
    return string.findtext("{*}t", "") + "".join(text if raised is None else superscript(text) for text, raised in runs)
