"""Small synthetic files in each vendor's layout."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import labkit
from labkit import InputError
from labkit.files.source import InputFile
from labkit.reading.any_file import read_any
from tests.support import SAMPLES, codes, workbook

CHEMSTATION = (SAMPLES / "I1" / "gcms" / "I1-1.txt").read_text()
GERMAN = """    Quantifizierungsbericht

  Datenpfad : C:\\x
  Datendatei : a.D
  Aufnahme : 1 Mai 2026  10:00
  Anwender :
  Probe : A
  Sonstiges :
  ALS-Position : 1   Probenmultiplikator: 2
   ------------------------------------------------------------
   Interne Standards
     1) Fluorbenzol     3,100   96   5000   20,00 ng/mL  -0,01
   Zielverbindungen
     2) 1,2-Xylol       4,500   91   1200m   2,50 ng/mL
   ------------------------------------------------------------
"""
MASSHUNTER = """Sample,,,X (a) Method,X (a) Results,,,,Qualifier (92.0) Results,Y (ISTD) Results,
Name,Type,Level,Exp. Conc.,RT,Resp.,Calc. Conc.,Final Conc.,Resp.,RT,Resp.
A,Sample,,,"4,500",1200,"1,25","2,5",7,"3,1",5000
B,Sample,,,"4,500",3,0,0,7,"3,1",5000
"""
SHIMADZU = """[Header]
Data File Name,C:\\Data\\A
[MS Quantitative Results]
# of IDs,2
ID#,Name,Type,Ret.Time,Area,Conc.,Mode,Calibration Curve,3rd,2nd,1st,Constant,Unit
1,1,2-Xylene,Target,4.500,1200,2.5,Auto,Linear,0,0,800,200,ppm
2,Cumene,Target,Not Identified,,,,Linear,0,0,800,200,ppm
"""
XCALIBUR = workbook(
    Xyl=[
        [], ["Component Name", "", "Curve Index"], ["Xylene", "", "Linear"], [],
        ["Filename", "Sample Type", "Exp Amt", "Calc Amt", "Area", "ISTD Area", "RT", "Dilution Factor"],
        ["A", "Unknown Sample", "NA", 2.5, 1200, 5000, 4.5, 2], ["B", "Unknown Sample", "NA", 0, 30, "??", 4.5, 1],
        [], ["Created By:"],
    ]
)  # fmt: skip
AREA_REPORT = """   Area Percent Report
  Data File : A.D
  1   4.500   857  860  878  BV 2  151  1200  100.00%  75.000%
  2   6.301   898  903  913   M  123   400  33.33%  25.000%
        Sum of corrected areas:    1600
"""
RESULTS_CSV = """[contents]
Name=,D:\\A
[INT TIC: A]
Header=,"Peak","R.T.","PK  TY","Area"
1=,  1,  4.500,"  M ", 1200
"""
UNKNOWNS = "Component RT,Base Peak Area,Component Area,Compound Name,Match Factor,Sample Name\n4.5,9,1200,Xylene,91,A\n"


@pytest.mark.parametrize(
    ("content", "concentration", "multiplier", "statuses"),
    [
        (GERMAN, 2.5, 2, ["internal-standard", "manual"]),
        (MASSHUNTER, 2.5, 2, ["ok", "internal-standard", "below-calibration", "internal-standard"]),
        (SHIMADZU, 2.5, 2, ["ok", "not-detected"]),
        (XCALIBUR, 2.5, 2, ["ok", "no-internal-standard"]),
        (AREA_REPORT, None, 1, ["area-percent"] * 2),
        (RESULTS_CSV, None, 1, ["area-percent"]),
        (UNKNOWNS, None, 1, ["uncalibrated"]),
    ],
    ids=["chemstation", "masshunter", "shimadzu", "xcalibur", "rteres", "results", "unknowns"],
)
def test_layouts(write, content, concentration, multiplier, statuses):
    rows = labkit.read(write("renamed", content)).rows()
    (row,) = (row for row in rows if row["area"] == 1200)
    assert (row["sample"], row["rt_min"], row["concentration"], row["multiplier"]) == (
        "A",
        4.5,
        concentration,
        multiplier,
    )
    assert [row["status"] for row in rows] == statuses
    assert all(row["concentration"] != 0 for row in rows)


@pytest.mark.parametrize(
    "table",
    [
        'compound,RT,Inj 1 (ug/mL),Inj 2 (ug/mL),Mean\n"1,2-xylene",4.5,1.0,2.0,1.5\nbenzene,2.1,ND,ND,\n',
        'sample,"1,2-xylene (ug/mL)",benzene (ug/mL)\nP-1,1.0,ND\nP-2,2.0,ND\nMean,1.5,\n',
    ],
)
def test_wide_tables(write, table):
    write("wide.csv", table)
    part = labkit.profile(
        write("product.toml", '[gcms]\nfiles = "wide.csv"\nproduct_concentration = "5 ug/mL"')
    ).components[0]
    assert (part.cas, part.mass_percent, part.sd_percent) == ("95-47-6", pytest.approx(30), pytest.approx(200**0.5))


def test_area_percent_only_on_request(write):
    write("A.D/rteres.txt", AREA_REPORT)
    assert "area-percent" in codes(labkit.profile(write("product.toml", '[gcms]\nfiles = "."')), "error")
    text = '[gcms]\nfiles = "A.D"\narea_percent_total = 40\n[gcms.names]\n"@4.52" = "95-47-6"'
    result = labkit.profile(write("product.toml", text))
    assert [(p.name, p.mass_percent, p.status) for p in result.components] == [
        ("o-xylene", 30, "semi-quantitative"), ("unidentified peaks", 10, "semi-quantitative"),
    ]  # fmt: skip


def test_two_isomers_cut_to_one_name_stay_apart_until_they_are_named(write):
    cut = CHEMSTATION.replace("1,3,5-Trimethylbenzene", "Benzene, trimethyl...").replace(
        "1,2,4-Trimethylbenzene", "Benzene, trimethyl..."
    )
    write("A.txt", cut)
    text = '[gcms]\nfiles = "A.txt"\nproduct_concentration = "5.04 ug/mL"\n'
    unnamed = labkit.ofp(write("product.toml", text))
    assert [part.mir for part in unnamed.components if "..." in part.name] == [None, None]
    assert "truncated-name" in codes(unnamed, "warning")
    names = '[gcms.names]\n"Benzene, trimethyl..." = "108-67-8"\n"Benzene, trimethyl... #2" = "95-63-6"'
    named = {part.cas: part.mass_percent for part in labkit.profile(write("product.toml", text + names)).components}
    assert (named["108-67-8"], named["95-63-6"]) == pytest.approx((4.6, 17.5), rel=0.06)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(AREA_REPORT[:-40], "cut short"), (SHIMADZU[:-55], "cut short"), (AREA_REPORT.replace("400", "900"), "add up to")],
)
def test_damage_is_noticed(write, content, cause):
    with pytest.raises(InputError, match=cause):
        labkit.read(write("table.txt", content))


@given(
    content=st.sampled_from([CHEMSTATION, GERMAN, MASSHUNTER, SHIMADZU, AREA_REPORT, RESULTS_CSV, UNKNOWNS]),
    start=st.floats(0, 1),
    length=st.integers(0, 300),
    junk=st.text('0123456789.,;"[]()\t\n x-', max_size=8),
)
def test_any_damage_gives_a_table_or_a_message(content, start, length, junk):
    at = int(start * len(content))
    try:
        assert read_any(InputFile("table", (content[:at] + junk + content[at + length :]).encode())).to_dict()["kind"]
    except InputError as problem:
        assert str(problem).startswith("table")
