"""Cells keep what the user saw, in each kind of workbook."""

import io
import re

import pytest
import xlsxwriter

from labkit import InputError
from labkit.files.source import InputFile
from labkit.reading.account import account, used
from labkit.reading.schema import load_schema
from labkit.reading.search import find_table
from labkit.reading.workbooks.appearance import shows_percent
from tests.files.spreadsheets import (
    WRITERS,
    Duration,
    Failed,
    Footnoted,
    Percent,
    Struck,
    Tab,
    Uncalculated,
    edited,
    ods,
    xlsx,
    zipped,
)  # fmt: skip

HEAD = ["name", "A", "B"]
SHEET = "xl/worksheets/sheet1.xml"
each_kind = pytest.mark.parametrize("writer", WRITERS)


def read(book):
    """The rows under HEAD, and the findings' messages by code."""
    source = InputFile("book", book)
    table = find_table(source, load_schema("recipes"), accept=lambda block: block.has("name"))
    findings = account(source, used(table)).findings
    return [row.cells for row in table.rows()], {finding.code: finding.message for finding in findings}


@each_kind
def test_formats(writer):
    rows = [["a", Percent(31.5), 2.315], ["b", Duration(99.5), Duration(1500)], ["c", Footnoted("5"), Percent(7)]]
    cells, findings = read(writer(Tab("S", [HEAD, *rows])))
    assert cells == [["a", "31.5%", "2.315"], ["b", "1:39:30", "25:00:00"], ["c", "5¹", "7%"]]
    assert not findings


@pytest.mark.parametrize(
    ("code", "percent"),
    [("0%", True), ("0.00\\ %", True), ("[Red]#,##0.0%;-0%", True), ('0.0"%"', False), ("0\\%", False), ("0_%", False)],
)
def test_only_a_bare_percent_sign_multiplies(code, percent):
    assert shows_percent(code, 0.4) is percent


@each_kind
def test_errors(writer):
    cells, findings = read(writer(Tab("S", [HEAD, ["a", 1, Failed("#DIV/0!")], [Failed(), 2, 3]])))
    assert cells == [["a", "1", "#DIV/0!"], ["#REF!", "2", "3"]]
    assert "#DIV/0!; #REF! at sheet 'S', rows 2–3" in findings["error-cells"]


@pytest.mark.parametrize("writer", [xlsx, ods])
def test_a_formula_with_no_stored_value(writer):
    _, findings = read(writer(Tab("S", [HEAD, ["a", 1, 2], ["b", Uncalculated()]])))
    assert "row 3" in findings["formula-not-calculated"]


@pytest.mark.parametrize(("stored", "doubted"), [((0, 0), True), ((0, 5), False)])
def test_zeros_that_a_program_stored_for_all_its_formulas(stored, doubted):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEAD)
        sheet.write(1, 0, "a")
        for column, value in enumerate(stored, 1):
            sheet.write_formula(1, column, "=2+3", None, value)
    assert ("formula-not-calculated" in read(stream.getvalue())[1]) is doubted


def test_a_formula_that_gives_empty_text_is_empty():
    book = xlsx(Tab("S", [HEAD, ["a", 1, Uncalculated()]]))
    cells, findings = read(edited(book, SHEET, lambda xml: xml.replace('<c r="C2"', '<c r="C2" t="str"')))
    assert (cells, findings) == ([["a", "1", ""]], {})


@each_kind
def test_merged_cells(writer):
    rows = [["A title"], HEAD, ["a", 50], ["b", "balance"], ["c", 1, 2], [None, 3, 4], ["A note"]]
    merged = [(0, 0, 0, 2), (2, 1, 2, 2), (3, 1, 3, 2), (4, 0, 5, 0), (6, 0, 6, 2)]
    cells, findings = read(writer(Tab("S", rows, merged=merged)))
    assert cells == [
        ["a", "50", "50"],
        ["b", "balance", "balance"],
        ["c", "1", "2"],
        ["c", "3", "4"],
        ["A note", "", ""],
    ]
    assert "(B3:C3) was read in each" in findings["merged-cells"]


@each_kind
def test_a_number_merged_over_rows_may_be_their_sum(writer):
    _, findings = read(writer(Tab("S", [HEAD, ["a", 50, 1], ["b", None, 2]], merged=[(1, 1, 2, 1)])))
    assert "If it is their sum" in findings["merged-cells"]


@each_kind
def test_what_is_hidden_or_struck_out(writer):
    rows = [HEAD, ["a", 1, 2], ["b", 3, 4], [Struck("c"), 5, 6]]
    cells, findings = read(writer(Tab("Old", rows, hidden=True), Tab("New", rows, hidden_rows=[2], hidden_columns=[2])))
    assert len(cells) == 3
    assert "'Old'" in findings["hidden-sheet"]
    assert "sheet 'New', row 3" in findings["hidden-rows"]
    assert "column C" in findings["hidden-columns"]
    assert "row 4" in findings["struck-out"]


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda xml: re.sub(r' r="[A-Z]*\d+"', "", xml),
        lambda xml: re.sub(r'<c (r="\w+") (s="\d+")', r"<c \2 \1", xml),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: re.sub(r'<dimension ref="[^"]*"', '<dimension ref="A1:A1"', xml),
        lambda xml: re.sub(r"(?<!<v)><", ">\n  <", xml),
        lambda xml: xml.replace('"', "'"),
    ],
)
def test_xlsx_from_other_programs(rewrite):
    book = xlsx(Tab("S", [HEAD, ["a", Percent(40), Failed()], ["b", 7]], hidden_rows=[2], merged=[(2, 1, 2, 2)]))
    cells, findings = read(edited(book, SHEET, rewrite))
    assert cells == [["a", "40%", "#REF!"], ["b", "7", "7"]]
    assert set(findings) == {"error-cells", "hidden-rows", "merged-cells"}


_FAR_ROW = '<row r="1000000"><c s="0" r="XFD1000000"><v>1</v></c></row></sheetData>'
_REPEATED = (
    '<table:table-row table:number-rows-repeated="{}"><table:table-cell table:number-columns-repeated="100" '
    'office:value-type="string"><text:p>{}</text:p></table:table-cell></table:table-row><table:table-row'
)
SMALL = Tab("S", [HEAD, *[["a", 1, 2]] * 50])


@pytest.mark.parametrize(
    ("book", "cause"),
    [
        (edited(xlsx(SMALL), SHEET, lambda xml: xml.replace("</sheetData>", _FAR_ROW)), "span more than"),
        (
            edited(ods(SMALL), "content.xml", lambda x: x.replace("<table:table-row", _REPEATED.format(10**9, 1), 1)),
            "span",
        ),
        (
            edited(
                ods(SMALL), "content.xml", lambda x: x.replace("<table:table-row", _REPEATED.format(999, "x" * 9999), 1)
            ),
            "unpacks to more",
        ),
        (xlsx(Tab("S", [["x" * 30_000] * 3] * 6000)), "unpacks to more"),
        (zipped({"word/document.xml": "<w/>"}), "is a Word document"),
        (zipped({"run.csv": "1,2,3"}), "is a zip archive"),
    ],
    ids=lambda _: "",
)
def test_refused_at_once(book, cause):
    with pytest.raises(InputError, match=cause):
        read(book)


def test_a_fraction_among_percentages():
    _, findings = read(xlsx(Tab("S", [HEAD, ["a", Percent(40), 0.5], ["b", 0.25, 2]])))
    assert "column 'A' has percentages, and a bare number under 1 at sheet 'S', row 3" in findings["mixed-percent"]
