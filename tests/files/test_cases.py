"""Small inputs that once gave a wrong number without a word, or were refused for a false reason."""

import io
import shutil
import tracemalloc
import zipfile
from xml.etree import ElementTree

import pytest

import labkit
from labkit import InputError, units
from labkit.files.source import InputFile
from labkit.reading.grids import grids
from labkit.render import workbook as workbook_output
from labkit.render.document import Column, Document, Table
from tests.support import FIXTURES, SAMPLES, codes, message

CASES = FIXTURES / "cases" / "spreadsheets"


def amounts(name):
    return [part["mass_percent"] for part in labkit.profile(CASES / name).to_dict()["components"]]


def test_an_ep_formatted_as_percent():
    result = labkit.inventory_dpr(SAMPLES / "examples" / "use_report.txt", products=CASES / "percent-ep.xlsx")
    assert result.to_dict()["voc_lb"] == pytest.approx(515, abs=0.5)


def test_percent_cells_beside_a_range():
    assert amounts("percent-and-range.xlsx") == [40, 25, 7.5]


def test_a_supplier_called_total():
    assert amounts("supplier-total.csv") == [50, 10]


def test_an_error_cell():
    assert {"no-amount", "error-cells"} <= codes(labkit.rank(CASES / "error-cell.xlsx"))


def test_a_number_merged_across_formulations():
    assert amounts("merged-across.xlsx#B") == [50, 25, 5]


def test_a_footnote_mark_is_no_digit():
    with pytest.raises(InputError, match="line 2, column 'mass_percent': '5¹'"):
        amounts("footnote.csv")


def test_a_hidden_sheet_is_left_out_and_named():
    ranking = labkit.rank(CASES / "hidden-sheet.xlsx")
    assert len(ranking.products) == 1
    assert "'Old'" in message(ranking, "hidden-sheet")


def test_mega_is_not_milli():
    (toluene,) = labkit.ofp(CASES / "megapascal.toml").to_dict()["components"]
    assert toluene["vapor_pressure_pa"] == pytest.approx(3800)
    assert units.quantity("3.8 mPa", units.PASCALS) == units.quantity("3.8 mpa", units.PASCALS) == pytest.approx(0.0038)
    with pytest.raises(ValueError, match="millipascals or megapascals"):
        units.quantity("3.8 MPA", units.PASCALS)
    with pytest.raises(ValueError, match="does not fit"):
        units.quantity("2 Mg/ha", units.GRAMS_PER_M2)


def test_a_time_formatted_as_a_duration():
    assert labkit.read(CASES / "duration.xlsx").to_dict()["duration_min"] == pytest.approx(99.5)


def test_dots_in_a_text_are_no_nesting():
    assert [part["mass_percent"] for part in labkit.profile(CASES / "dots.toml").to_dict()["components"]] == [40]


@pytest.mark.parametrize("text", ['"a".' * 20_000 + "a = 1", "[" + "'a' . " * 20_000 + "a]", "a = {b = " * 5_000])
def test_deep_toml_is_refused_before_it_is_parsed(write, text):
    path = write("deep.toml", text)
    labkit.ofp(CASES / "recipe.csv")
    tracemalloc.start()
    with pytest.raises(InputError, match="nested deeper"):
        labkit.ofp(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


@pytest.mark.parametrize("name", ["stray-cell.ods", "ten-sparse-sheets.xlsx"])
def test_sparse_workbooks_are_refused(name):
    with pytest.raises(InputError, match="limit of 20,000,000 cells"):
        amounts(name)


def test_a_message_holds_no_escape_character():
    with pytest.raises(InputError, match="unknown key") as refusal:
        labkit.ofp(CASES / "escape-key.toml")
    assert str(refusal.value).isprintable()


def test_a_name_like_rich_text_stays_text(tmp_path):
    labkit.rank(CASES / "rich-text-name.csv", out=tmp_path / "r.xlsx")
    with zipfile.ZipFile(io.BytesIO((tmp_path / "r.xlsx").read_bytes())) as book:
        texts = "".join(ElementTree.fromstring(book.read("xl/sharedStrings.xml")).itertext())
    assert "<r>" in texts


def test_a_formulation_in_a_folder_with_a_hash(tmp_path):
    folder = shutil.copytree(SAMPLES / "examples", tmp_path / "Lot #3")
    assert labkit.profile(f"{folder}/formulations.csv#Water-based").to_dict()["name"] == "Water-based"


def test_a_wildcard_passes_over_what_windows_hides(tmp_path):
    product = shutil.copytree(SAMPLES / "I2", tmp_path / "I2")
    for litter in ("desktop.ini", "Thumbs.db", "._run.txt", "~$run.xlsx"):
        (product / "tga" / litter).write_text("[.ShellClassInfo]")
    expanded_by_a_shell = sorted((product / "tga").iterdir())
    clean = labkit.ep(SAMPLES / "I2" / "tga").ep_percent
    assert labkit.ep(f"{product}/tga/*").ep_percent == labkit.ep(expanded_by_a_shell).ep_percent == clean


def test_a_table_too_long_for_a_sheet_goes_on_to_the_next(monkeypatch):
    monkeypatch.setattr(workbook_output, "SHEET_ROWS", 41)
    table = Table(
        "Curve", [Column("Time", ".1f"), Column("Remark")], [(float(n), "x" * (n == 7) * 40_000) for n in range(100)]
    )
    summary, *parts = grids(InputFile("out", workbook_output.render_workbook(Document("T", "", [table], ()))))
    assert [part.cell(row, 0) for part in parts for row in range(1, part.height)] == [str(n) for n in range(100)]
    assert "Curve (rows 81 to 100 of 100)" in summary.text(summary.height - 1)
    assert "[cut: 8,000 more characters" in parts[0].text(8)


@pytest.mark.parametrize(
    ("text", "codec"),
    [
        ("名称,CAS号,质量分数(%)\n甲苯,108-88-3,40\n合计,,40\n", "gbk"),
        ("成分名,CAS番号,含有量（％）\nトルエン,108-88-3,40\n", "cp932"),
        ("组分，CAS号，含量/%\n甲苯，108-88-3，40\n", "utf-8"),
    ],
)
def test_a_composition_in_chinese_or_japanese(write, text, codec):
    (part,) = labkit.read(write("recipe.csv", text, codec)).components
    assert (part.cas, part.mass_percent) == ("108-88-3", 40)
