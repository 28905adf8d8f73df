"""The general reader of peak tables, on synthetic files."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import labkit
from labkit import InputError
from labkit.files.source import InputFile
from labkit.reading.peaks import read_table, resemblance, try_read_table
from labkit.reading.peaks.groups import SCHEMA
from labkit.reading.taught import taught_layout
from labkit.spelling import key
from tests.gcms.peak_tables import AREAS_ONLY, LABSOLUTIONS, LIBRARY_REPORT, NAMED, REPORT_TXT, RESULT_XML
from tests.support import FIXTURES, codes, workbook

CASES = FIXTURES / "cases" / "peak_tables"


def source(content):
    return InputFile("table", content if isinstance(content, bytes) else content.encode())


def rows(content, *keys, **columns):
    return [
        tuple(row[key] for key in keys) for row in read_table(source(content), taught_layout("peaks", columns)).rows()
    ]


@pytest.mark.parametrize("layout", NAMED)
def test_one_injection_in_every_layout(write, layout):
    table = labkit.read(write("renamed", NAMED[layout]))
    (injection,) = (injection for injection in table.injections if injection.kind == "sample")
    signal = injection.peaks[0].signal
    found = [(p.compound, p.rt_min, p.area) for p in injection.peaks if p.area in (600, 400) and p.signal == signal]
    assert found == [("Toluene", pytest.approx(3.1), 600), ("o-Xylene", pytest.approx(4.9), 400)]
    assert codes(table, "warning") <= {"library-names", "area-percent"}
    assert table.source.used


def test_a_printed_report_over_two_pages_and_two_signals():
    assert rows(REPORT_TXT, "sample", "injection", "compound", "status", "concentration", "multiplier") == [
        ("Lot 7", 1, "Benzene", "not-detected", None, 10),
        ("Lot 7", 1, "Toluene", "manual", 12.5, 10),
        ("Lot 7", 1, "o-Xylene", "ok", 11, 10),
        ("Lot 7", 1, "Nonane", "internal-standard", 20, 10),
        ("Lot 7", 1, "Toluene", "ok", 13, 10),
    ]


def test_labsolutions_zeros_are_not_amounts():
    assert rows(LABSOLUTIONS, "compound", "status", "concentration", "multiplier") == [
        ("Toluene", "ok", 12.5, 10),
        ("o-Xylene", "ok", 11, 10),
        ("Cumene", "not-detected", None, 10),
        ("", "uncalibrated", None, 10),
    ]


def test_a_library_report_gives_the_best_hit_whole():
    assert rows(LIBRARY_REPORT, "compound", "cas", "match_quality", "tentative", "area", "area_percent") == [
        ("Toluene", "108-88-3", 95, True, None, 60),
        ("Benzene, 1,2-dimethyl- with a tailing name", "95-47-6", 61, True, None, 40),
    ]


def test_an_injection_to_each_sheet():
    assert rows(AREAS_ONLY, "sample", "injection") == [("Lot 7", 1), ("Lot 7", 1), ("Lot 7b", 2), ("Lot 7b", 2)]


def test_a_numbered_peak_has_no_name_and_a_match_is_out_of_100():
    assert rows(NAMED["leco"], "compound", "match_quality") == [("Toluene", 95.1), ("", None), ("o-Xylene", 90.2)]


@pytest.mark.parametrize(
    ("body", "injections"),
    [
        ("toluene,3.10,5\nxylene,4.20,3\nxylene,4.90,2\n", [1, 1, 1]),
        ("toluene,3.10,5\nxylene,4.85,3\nxylene,4.90,2\n", [1, 1, 1]),
        ("xylene,4.20,3\nxylene,4.90,2\n", [1, 1]),
        ("toluene,3.10,5\nxylene,4.90,3\ntoluene,3.11,5\nxylene,4.91,3\n", [1, 1, 2, 2]),
        ("toluene,3.10,5\ntoluene,3.11,5\nxylene,4.90,3\nxylene,4.91,3\n", [1, 1, 2, 2]),
    ],
)
def test_a_repeated_name_is_a_replicate_only_at_the_same_time(body, injections):
    assert [number for (number,) in rows(f"Name,RT,Area\n{body}", "injection")] == injections


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Analyte,Result,Qual,Units\nToluene,12.5,,mg/L\nCumene,1,U,mg/L\n", [("Toluene", 12.5), ("Cumene", None)]),
        ("Name,Toluene,Cumene\nLot 7,12.5,<0.5\n", [("Toluene", 12.5), ("Cumene", None)]),
        (",Lot 7 (ug/mL)\nToluene,12.5\n", [("Toluene", 12.5)]),
        ("Compound,A,A\n,ng,Response\nToluene,12.5,600\n", [("Toluene", 12.5)]),
        ("Sample,Compound,Conc\nLOQ,Toluene,12.5\nMean,Toluene,9\n", [("Toluene", 12.5)]),
    ],
)
def test_amounts(content, expected):
    assert rows(content, "compound", "concentration") == expected


def test_several_area_reports_in_one_file():
    report = "Area Percent Report\n  Data File : {}.D\n  1 4.500 8 9 10 BV 15 1200 100.00% 100.000%\n"
    joined = "".join(report.format(name) + "  Sum of corrected areas: 1200\n" for name in "AB")
    assert rows(joined, "sample", "status") == [("A", "area-percent"), ("B", "area-percent")]


def test_case_repeated_name():
    profile = labkit.profile(CASES / "repeated_name.toml")
    assert [(part.name, part.mass_percent) for part in profile.components] == [("Toluene", 25), ("Xylene", 25)]
    assert {"repeated-name", "single-injection"} <= codes(profile)


def test_case_peak_name():
    profile = labkit.profile(CASES / "peak_name.toml")
    assert [part.mass_percent for part in profile.components] == pytest.approx([0.25, 0.198, 25])


def test_case_numbered_empty_rows():
    table = labkit.read(CASES / "numbered_empty_rows.csv")
    assert [(row["area_percent"], row["status"]) for row in table.rows()] == [
        (0.4, "area-percent"),
        (99.6, "area-percent"),
    ]
    assert not table.findings


def test_names_under_an_unknown_heading_are_never_averaged_as_one_compound():
    table = read_table(source("Stoffbezeichnung,Area,Amount (ug/mL)\nToluene,500,12.5\nCumene,300,2.5\n"))
    assert [(row["injection"], row["compound"]) for row in table.rows()] == [(1, "Toluene"), (1, "Cumene")]
    assert "column-guessed" in codes(table, "warning")


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("Wat,Wanneer,Hoeveel\nToluene,186,600\n", {"compound": "wat", "rt": "Wanneer", "area": "3"}),
        ("Toluene,186,600\n", {"compound": "1", "rt": "2", "area": "3"}),
        ("Wat,Wanneer,Hoeveel\nToluene,186,600\n", {"compound": "1", "rt": "2", "area": "3"}),
        ("Name,RT,Area,Height\nToluene,186,9,600\n", {"area": "Height"}),
    ],
)
def test_the_user_names_the_columns(content, columns):
    assert rows(content, "compound", "rt_min", "area", rt_unit="s", **columns) == [("Toluene", 3.1, 600)]


def test_a_named_column_that_is_absent_is_refused():
    with pytest.raises(InputError, match="'Flaeche' \\(area\\)"):
        rows("Name,RT,Area\nToluene,3.1,600\n", area="Flaeche")


def test_times_without_a_unit_that_cannot_be_minutes():
    table = read_table(source("Name,RT,Area\nToluene,186,600\nNaphthalene,1200,400\n"))
    assert ([row["rt_min"] for row in table.rows()], codes(table)) == ([3.1, 20], {"time-unit-assumed"})


@pytest.mark.parametrize(
    "content",
    [
        "Sample,Time,Temp,Weight\nA,0,25,10\nA,1,30,9.9\n",
        "Name,Temperature (C),Mass (mg)\nA,25,10\nA,30,9.9\n",
        "Sample,Ts,Tr,Value\nA,25,25,10\nA,30,31,9.9\n",
        "Sample,Initial,Final\nA,10.1,6.2\nB,10.3,6.4\n",
        "sample_name,temperature_C,mass_percent\nA,25,100\nA,30,99\n",
        "name,cas,pounds\ntoluene,108-88-3,1400\n",
        "Time (min),Signal\n0.01,5\n0.02,6\n",
        "Name,Amount,Price\nbolts,5,1.5\nnuts,6,2\n",
    ],
)
def test_a_weak_resemblance_is_not_enough(content):
    assert (try_read_table(source(content)), resemblance(source(content))) == (None, None)


@pytest.mark.parametrize(
    ("content", "lack"), [("Name,RT,Height\ntoluene,3.1,500\n", "no column of areas"), ("Name,RT,Area\n", "no rows")]
)
def test_a_refusal_says_what_is_lacking(content, lack):
    assert f"looks like a peak table, but has {lack}" in str(resemblance(source(content)))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (REPORT_TXT[: REPORT_TXT.index("Instrument 1")], "cut short"),
        (REPORT_TXT[: REPORT_TXT.index("Totals without ISTD(s) :                    13")], "cut short"),
        (RESULT_XML[:-40], "cut short"),
        (LIBRARY_REPORT[: LIBRARY_REPORT.index("  2   4.9")], "cut short"),
        ("Name,RT,Area\nToluene,3.1,6OO\nCumene,5.9,400\n", "line 2, column 'Area'"),
        ("compound,conc\ntoluene,lots\ncumene,4\n", "line 2, column 'conc'"),
        ("compound,conc\ncumene,4\n1,2-xylene,5\n", "line 3"),
    ],
)
def test_damage_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        read_table(source(content))


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("Name,RT,Area\nToluene,3.1,600\nTotal,,1000\n", "total-differs"),
        ("Name,RT,Net area,Gross area\nToluene,3.1,500,600\n", "columns-as-injections"),
        (REPORT_TXT.replace("RetTime  Type  ISTD    Area     Amt/Area    Amount", "Garbled", 1), "unused-rows"),
        ("Sample,Compound,Conc (ug/mL),Dilution\nA,toluene,5,10\n", "vendor-factor-unknown"),
        (
            workbook(Peaks=[["Name", "RT", "Area"], ["a", 1, 2]], Means=[["Name", "Conc"], ["a", 1], ["b", 2]]),
            "unused-sheet",
        ),
    ],
    ids=["total", "two-areas", "lost-table", "dilution", "sheet"],
)
def test_what_is_not_used_or_does_not_add_up(content, code):
    assert code in codes(read_table(source(content)), "warning")


def test_no_heading_has_two_meanings_that_hold_numbers():
    roles = ("rt", "area", "area_percent", "concentration", "expected", "internal_standard_area")
    spellings = [name for role in roles for name in set(map(key, SCHEMA.quantities[role].names))]
    assert len(spellings) == len(set(spellings))


@given(
    order=st.permutations(range(5)),
    name=st.sampled_from(["Name", "COMPOUND", "Peak Name", "Component name"]),
    time=st.sampled_from([("RT", 1), ("Ret. Time [min]", 1), ("R.T. (s)", 60), ("retention_time_s", 60)]),
    area=st.sampled_from(["Area", "Peak area (counts)", "Area [pA*s]", "Response"]),
    separator=st.sampled_from(",;\t"),
    title=st.sampled_from(["", "Results of 3 May\n\n", "Operator: A. B.\nSample Name: Lot 7\n"]),
    areas=st.lists(st.integers(1, 10**9), min_size=1, max_size=6),
)
def test_any_order_and_spelling_of_headings(order, name, time, area, separator, title, areas):
    table = [["Peak #", name, time[0], area, "Height"]]
    table += [[n, f"compound {'abcdef'[n - 1]}", n * 1.5 * time[1], size, 7] for n, size in enumerate(areas, 1)]
    text = title + "".join(separator.join(str(row[at]) for at in order) + "\n" for row in table)
    assert rows(text, "injection", "compound", "rt_min", "area") == [
        (1, f"compound {'abcdef'[n - 1]}", pytest.approx(n * 1.5), size) for n, size in enumerate(areas, 1)
    ]


@given(
    content=st.sampled_from(
        [REPORT_TXT, RESULT_XML, LIBRARY_REPORT, *(text for text in NAMED.values() if isinstance(text, str))]
    ),
    start=st.floats(0, 1),
    length=st.integers(0, 120),
    junk=st.text('0123456789.,;:"[]()%|\t\n x-', max_size=8),
)
def test_any_damage_gives_a_table_or_a_message(content, start, length, junk):
    at = int(start * len(content))
    try:
        assert read_table(source(content[:at] + junk + content[at + length :])).injections
    except InputError as problem:
        assert str(problem).startswith("table")


def test_a_vendors_file_without_peaks_is_refused():
    with pytest.raises(InputError, match="lists no peaks"):
        read_table(source("<ChemStationResult></ChemStationResult>"))


def test_a_vendors_names_in_a_guessed_encoding_are_doubted():
    table = read_table(source(LABSOLUTIONS.replace("Toluene", "Toluène").encode("cp1252")))
    assert "encoding-guessed" in codes(table, "warning")
