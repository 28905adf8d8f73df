"""The parts of an .xlsx workbook that its sheets share: their names, the cell styles and the strings."""

import posixpath
import zipfile
from dataclasses import dataclass
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from labkit.reading.workbooks.appearance import may_show_percent, superscript

_BUILT_IN_PERCENT = {"9": "0%", "10": "0.00%"}
_MOST_FORMATS = 20
_YES = ("1", "true")


@dataclass(frozen=True)
class Shared:
    sheet_parts: dict[str, str]  # each sheet's member of the zip
    percent_styles: dict[str, list[int]]  # by number format
    struck_styles: list[int]
    raised_strings: dict[int, str]  # those with a superscript, by their number
    string_lengths: list[int]
    never_calculated: bool  # written by a program that leaves its formulas to Excel


def read_shared(archive: zipfile.ZipFile) -> Shared:
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def content(name: str) -> bytes:
        return archive.read(members[name]) if name in members else b"<none/>"

    home = next(name for name in sorted(members, key=len) if posixpath.basename(name) == "workbook.xml")
    folder = posixpath.dirname(home)
    book, styles = (ElementTree.fromstring(content(name)) for name in (home, posixpath.join(folder, "styles.xml")))
    links = ElementTree.fromstring(content(posixpath.join(folder, "_rels/workbook.xml.rels")))
    targets = {link.get("Id"): _member(link.get("Target", ""), folder) for link in links}
    strings = content(posixpath.join(folder, "sharedstrings.xml"))
    return Shared(
        sheet_parts={
            s.get("name", ""): members[targets[_link(s)]] for s in book.iterfind("{*}sheets/{*}sheet") if _link(s)
        },
        percent_styles=_percent_styles(styles),
        struck_styles=_struck_styles(styles),
        raised_strings=_raised_strings(strings),
        string_lengths=list(map(len, strings.split(b"</si>"))),
        never_calculated=any(c.get("fullCalcOnLoad") in _YES for c in book.iterfind("{*}calcPr")),
    )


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
