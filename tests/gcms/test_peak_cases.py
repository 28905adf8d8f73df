"""Invented peak tables that an earlier labkit got wrong. The OFPs are sums of share times listed MIR."""

import pytest

import labkit
from labkit import InputError
from labkit.files.source import InputFile
from labkit.reading.layout import NO_LAYOUT, make_layout
from labkit.reading.peaks import read_table
from tests.reading.meddling import silent_changes
from tests.support import FIXTURES, codes

CASES = FIXTURES / "cases" / "gcms_more"


def values(table, *keys):
    return [tuple(row[key] for key in keys) for row in table.rows()]


def read(text, **taught):
    return read_table(InputFile("table.csv", text.encode()), make_layout(taught) if taught else NO_LAYOUT)


@pytest.mark.parametrize(
    ("product", "percents", "ofp"),
    [
        ("bracket-names", [20, 60, 20], 2.784),
        ("several-runs", [31.667, 68.333], 7.929),
        ("summary-columns", [23.438, 64.843, 11.719], 8.638),
        ("quoted-names", [25, 75], 8.3125),
        ("totals-totale", [25, 75], 8.3125),
        ("totals-somme", [25, 75], 8.3125),
        ("totals-xiaoji", [25, 75], 8.3125),
    ],
)
def test_products(product, percents, ofp):
    found = [part.mass_percent for part in labkit.profile(CASES / product).components]
    assert sorted(found) == pytest.approx(sorted(percents), abs=0.001)
    assert labkit.ofp(CASES / product).ofp_estimate_g_per_g == pytest.approx(ofp, abs=0.001)


@pytest.mark.parametrize(
    "name", ["(E)-2-Hexenal", "Bis(2-ethylhexyl) adipate", "[1,1'-Biphenyl]-2-ol", "Benzene, (1-methylethyl)-"]
)
def test_a_name_between_spaces_keeps_every_character(name):
    table = read(f"Peak# R.Time Area Name\n1 4.210 200 Toluene\n2 6.480 600 {name}\n")
    assert values(table, "compound") == [("Toluene",), (name,)]


@pytest.mark.parametrize(
    ("file", "areas"),
    [
        ("several-runs/rteres.txt", {"lotA.D": 100000, "lotB.D": 120000, "lotC.D": 150000}),
        ("missing-sum-line.txt", {"lotA.D": 100000, "lotB.D": 120000, "lotC.D": 150000}),
        ("injection-file-column.csv", {"lotA.D": 1000, "lotB.D": 1000}),
        ("summary-columns/alignment.txt", {"run_a": 4500, "run_b": 5100, "run_c": 5700}),
        ("abundance.csv", {"abundance": 100_000_000}),
        ("chinese-report.txt", {"lot1": 1000}),
    ],
)
def test_injections_and_their_areas(file, areas):
    table = labkit.read(CASES / file)
    assert {each.sample: sum(peak.area for peak in each.peaks) for each in table.injections} == areas


def test_a_report_in_chinese():
    table = labkit.read(CASES / "chinese-report.txt")
    assert values(table, "compound", "rt_min", "area_percent") == [("Toluene", 4.21, 25), ("m-Xylene", 5.9, 75)]


def test_a_blob_table():
    assert values(labkit.read(CASES / "blob-table.csv"), "injection", "rt_min", "area", "match_quality") == [
        (1, 4.21, 2500.5, 91.2),
        (1, 5.9, 7500.5, 93.4),
        (1, 11.4, 1200.5, 95.1),
    ]


@pytest.mark.parametrize("cell", ["412.5 s, 0.71 s", "412.5, 0.71", "412.5 s", "6.875 min; 0.71 s", "6:52.5"])
def test_of_two_times_the_first(cell):
    table = read(f'Name,R.T. (s),Area\nToluene,"{cell}",600\n')
    assert values(table, "rt_min") == [(pytest.approx(6.875),)]


def test_heights_are_called_heights():
    table = labkit.read(CASES / "Height_0_alignment.txt")
    assert (len(table.injections), len(table.rows())) == (3, 9)
    assert "heights-as-areas" in codes(table, "warning")


@pytest.mark.parametrize(("file", "count"), [("unlabelled-areas.csv", 4), ("unlabelled-areas-no-times.csv", 5)])
def test_bare_numbers_are_asked_about(file, count):
    assert "numbers-assumed" in codes(labkit.read(CASES / file), "warning")
    table = read((CASES / file).read_text(), numbers="area")
    assert values(table, "sample", "compound", "area", "concentration")[0] == ("L1", "Toluene", 24_000_000, None)
    assert sum(area is not None for (area,) in values(table, "area")) == count
    assert not codes(table, "warning")


def test_compounds_across():
    table = read((CASES / "compounds-across.csv").read_text(), numbers="area")
    assert (len(table.injections), len(table.rows())) == (2, 6)
    assert values(table, "sample", "compound", "area")[0] == ("A", "toluene", 25000)


@pytest.mark.parametrize(
    ("text", "role", "first"),
    [
        ((CASES / "compounds-down.csv").read_text(), "compound", ("A.0H", "Toluene", 250.5)),
        ("Probennummer,toluene,m-xylene\nA,25000,70000\n", "sample", ("A", "toluene", 25000)),
    ],
)
def test_the_advice_for_a_wide_table_works(write, text, role, first):
    path = write("wide.csv", text)
    with pytest.raises(InputError, match=f"--column {role}=1"):
        labkit.read(path)
    assert values(labkit.read(path, columns={role: "1"}), "sample", "compound", "concentration")[0] == first
    assert values(read(text, numbers="area", columns={role: "1"}), "sample", "compound", "area")[0] == first


@pytest.mark.parametrize(
    ("text", "advice", "columns"),
    [
        ("Stoffname,Blorp\nToluene,600\n", "--column area=", {"compound": "1", "area": "2"}),
        ("Compound,Height,Blorp\n", "no rows", {}),
    ],
)
def test_the_advice_for_unknown_headings_works(write, text, advice, columns):
    path = write("table.csv", text)
    with pytest.raises(InputError, match=advice):
        labkit.read(path)
    if columns:
        assert values(labkit.read(path, columns=columns), "compound", "area") == [("Toluene", 600)]


@pytest.mark.parametrize("heading", ["Height", "a.mzML Peak height"])
def test_the_advice_for_a_table_of_heights_works(write, heading):
    path = write("table.csv", f"Compound,RT,{heading}\nToluene,4.2,600\n")
    with pytest.raises(InputError, match="--numbers height"):
        labkit.read(path)
    table = labkit.read(path, numbers="height")
    assert (values(table, "compound", "area"), codes(table)) == ([("Toluene", 600)], {"heights-as-areas"})


@pytest.mark.parametrize(
    ("last", "compounds", "warnings"),
    [
        ("Total identified,400", 2, set()),
        ("Sum of all peaks,400", 2, set()),
        ("Total xylenes,250", 3, set()),
        ("Acetone,400", 3, set()),
        ("Jumlah,400", 3, {"maybe-total"}),
    ],
)
def test_a_total_is_known_by_its_word_and_its_number(last, compounds, warnings):
    table = read(f"Compound,Area\nToluene,100\nCumene,300\n{last}\n")
    assert (len(table.rows()), codes(table)) == (compounds, warnings)


def test_a_trace_is_called_a_trace():
    with pytest.raises(InputError, match=r"detector's trace.*integrated peaks"):
        labkit.read(CASES / "fid-trace.csv")


def test_an_unused_column_that_parts_the_injections_is_named():
    text = "Lauf,RT,Area\nx,4.2,250\nx,5.9,750\ny,4.2,400\ny,5.9,600\n"
    assert "unused-columns" in codes(read(text), "warning")
    assert values(read(text, columns={"sample": "1"}), "sample") == [("x",), ("x",), ("y",), ("y",)]


@pytest.mark.parametrize(
    ("heading", "key"),
    [("Area", "area"), ("Conc. (ug/mL)", "concentration"), ("Area (%)", "area_percent")],
)
def test_meddling_with_an_amount_is_never_silent(heading, key):
    def outcome(text):
        table = read(text)
        return [row[key] or row["area"] for row in table.rows()], table.findings

    rows = [["Compound", "RT (min)", heading], ["Toluene", "4.2", "25"], ["Cumene", "5.9", "70"]]
    assert silent_changes(rows, [(0, 2), (1, 2)], outcome, keeps_unit=True) == []


def test_meddling_with_a_time_is_never_silent():
    def outcome(text):
        table = read(text)
        return [row["rt_min"] for row in table.rows()], table.findings

    rows = [["Compound", "RT (s)", "Area"], ["Toluene", "252", "25"], ["Cumene", "354", "75"]]
    assert silent_changes(rows, [(0, 1), (1, 1)], outcome) == []
