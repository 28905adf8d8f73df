import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import labkit
from labkit import input_limits
from labkit.inventory.calpip_page import page_as_text
from reports.validation_checks.use_totals import DOWNLOAD_KEYS, DOWNLOADS
from tests.support import codes, corpus, workbook

ROWS = [
    ("DATE", "COUNTY NAME", "PRODUCT NAME", "POUNDS PRODUCT APPLIED", "CHEMICAL NAME", "POUNDS CHEMICAL APPLIED"),
    ("01-AUG-13", "YOLO", "WEED & FEED", "10.5", "DICAMBA", "1"),
    ("01-JAN-13", "YOLO", "BUG OFF", ".25", "BIFENTHRIN", ""),
]
TEXT = "\t".join(ROWS[0]).replace(" ", "_") + "\n" + "".join("\t".join(row) + "\n" for row in ROWS[1:])


def page(rows=ROWS, stated=2):
    body = "".join("<tr>" + "".join(f"<td>{c.replace('&', '&amp;')}</td>" for c in row) + "</tr>\n" for row in rows)
    head = "<html>\n<head><Title>Calpip Data - HTML</title><style>.content {font-size: 71%;}</style></head>\n"
    return f"{head}<p><b>There are {stated} records returned.</b></p>\n<table border='1'>\n{body}</table></html>"


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize("file", DOWNLOADS)
def test_real_downloads(cli, file):
    seen = cli("inventory", "dpr", corpus(f"use/calpip_download/{file}"), "--json").json
    assert [seen[key] for key in DOWNLOAD_KEYS] == pytest.approx(DOWNLOADS[file])


@pytest.mark.parametrize(
    "files",
    [
        {"q.html": page()},
        {"q.html": page().replace("</td>", "").replace("</tr>", "")},
        {"q.html": page().encode("utf-16")},
        {"q.html": page().replace("\n", "")},
        {"q.xls": page()},
        {"q.zip": zipped({"q.html": page(), "q.txt": TEXT})},
        {"q.ZIP": zipped({"q.html": page()})},
        {"q.zip": zipped({"a/q.txt": TEXT, "__MACOSX/a/._q.txt": "x", "a/Thumbs.db": "x", "guide.pdf": "%PDF"})},
        {"q.zip": zipped({"q.xlsx": workbook(Data=ROWS)})},
        {"q.html": page(), "q.txt": TEXT},
        {"renamed.html": page(), "q.txt": TEXT},
        {"q.zip": zipped({"q.html": page(), "q.txt": TEXT}), "q.txt": TEXT, "q.html": page()},
        {"q.zip": zipped({"q.html": page(), "q.txt": TEXT}), "q.html": page()},
    ],
)
def test_each_record_counts_once_however_it_is_delivered(write, files):
    paths = [write(name, content) for name, content in files.items()]
    for given_as in (paths, paths[0].parent):
        result = labkit.inventory_dpr(given_as)
        assert (result.applications, result.product_lb, result.product_lb_may_oct) == (2, 10.75, 10.5)
        assert {product.product for product in result.products} == {"WEED & FEED", "BUG OFF"}


def test_the_download_is_what_a_result_is_traced_to_and_is_never_overwritten(write):
    path = write("q.html", page())
    assert [record.file for record in labkit.inventory_dpr(path).inputs] == [str(path)]
    with pytest.raises(labkit.InputError):
        labkit.inventory_dpr(path, out=path)
    assert path.read_text() == page()


def test_a_report_in_the_folder_is_not_read_back(write, tmp_path):
    write("q.zip", zipped({"q.txt": TEXT}))
    for _ in range(2):
        assert labkit.inventory_dpr(tmp_path, out=tmp_path / "report.html").product_lb == 10.75


def test_an_archive_with_its_look_up_tables(write):
    uses = "use_no,prodno,chem_code,lbs_prd_used,county_cd\n1,10,9999,5,10\n"
    members = {"pur/udc18_10.txt": uses, "pur/chemical.txt": "chem_code,chemname\n9999,EXAMPLIN\n"}
    result = labkit.inventory_dpr(write("pur.zip", zipped(members)))
    assert result.actives[0].active == "EXAMPLIN" and "not-use-records" in codes(result)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("q.html", page()[:-60], "middle of its table"),
        ("q.html", page(stated=3), "has 3 records, but its table has 2"),
        ("q.html", "<html><p>No records</p></html>", "no table"),
        ("q.html", page().replace("10.5", "ten"), r"q\.html, line 6"),
        ("q.zip", zipped({"q.txt": TEXT.replace("10.5", "ten")}), r"q\.zip/q\.txt, line 2"),
        ("q.zip", zipped({"q.txt": TEXT})[:-30], "cannot be unpacked"),
        ("q.zip", zipped({"guide.pdf": "%PDF"}), "No use records"),
        ("q.zip", zipped({"a.zip": zipped({"q.txt": TEXT})}), "further archives"),
    ],
)
def test_bad_downloads(write, name, content, cause):
    with pytest.raises(labkit.InputError, match=cause):
        labkit.inventory_dpr(write(name, content))


def test_the_limit_on_unpacked_size(write, monkeypatch):
    monkeypatch.setattr(input_limits, "USE_FILE_BYTES", 100)
    with pytest.raises(labkit.InputError, match="unpacks to more"):
        labkit.inventory_dpr(write("q.zip", zipped({"q.txt": TEXT})))


@given(st.lists(st.lists(st.text("ab1&;.,", max_size=6), min_size=2, max_size=2), min_size=1, max_size=5))
def test_a_page_gives_back_its_cells(rows):
    text = page_as_text("q.html", page(rows, stated=len(rows) - 1))
    assert [line.split("\t") for line in text.split("\n") if line] == rows
