"""Every table of an inventory is read whole: a unit is converted or refused, and never passed over."""

import pytest

import labkit
from labkit.files.source import InputFile
from labkit.inventory.amafs import read_amafs
from labkit.inventory.assignment import chemical_names
from labkit.inventory.names import Name
from labkit.inventory.products import read_products
from labkit.inventory.use_reports import UseReports
from labkit.reading import long_table
from tests.reading.meddling import silent_changes
from tests.support import codes, workbook

LB = 0.45359237  # kg, by definition
ACRE = 0.40468564224  # ha, by definition
USES = "use_no,prodno,chem_code,lbs_prd_used,applic_dt\n1,10,616,100,05/13/2018\n"
EPS = "prodno,ep\n10,30\n"
COUNTY_USE = "COMPOUND,STATE_FIPS_CODE,COUNTY_FIPS_CODE,KG\n" + f'"2,4-D",12,011,{2000 * LB}\n'


@pytest.fixture
def dpr(write):
    def run(uses=USES, products=EPS, amafs=None, **options):
        factors = amafs and write("a.csv", amafs)
        return labkit.inventory_dpr(write("u.txt", uses), products=write("p.csv", products), amafs=factors, **options)

    return run


@pytest.fixture
def nei(write):
    def run(uses=COUNTY_USE, ep_table=None, areas=None, **options):
        tables = {"ep_table": ep_table and write("e.csv", ep_table), "areas": areas and write("a.csv", areas)}
        return labkit.inventory_nei(write("u.txt", uses), **tables, **options)

    return run


@pytest.mark.parametrize(
    ("tables", "voc_lb"),
    [
        ({"products": "prodno,EP (g/kg)\n10,300\n"}, 30),
        ({"products": "prodno,EP (fraction)\n10,0.3\n"}, 30),
        ({"products": "prodno,EP (% w/w)\n10,30\n"}, 30),
        ({"products": "prodno,EP (SD),EP (mean)\n10,2,30\n"}, 30),
        ({"amafs": "chem_code,AMAF (%)\n616,0.5\n"}, 0.15),
        ({"amafs": "chem_code,AMAF\n616,50%\n"}, 15),
        ({"amafs": "AMAFs in %\nchem_code,AMAF\n616,0.5\n"}, 0.15),
        ({"uses": USES.replace("lbs_prd", "kg_prd")}, 30 / LB),
        ({"uses": USES.replace("lbs_prd_used", "Product applied (kg)").replace(",100,", ",100 kg,")}, 30 / LB),
        ({"uses": USES.replace(",100,", ",100 lb,")}, 30),
    ],
)
def test_units_are_converted(dpr, tables, voc_lb):
    assert dpr(**tables).voc_lb == pytest.approx(voc_lb)


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"products": "prodno,EP (g/L)\n10,30\n"}, "g/L"),
        ({"products": "prodno,EP (% w/v)\n10,30\n"}, "w/v"),
        ({"products": "prodno,EP (SD)\n10,3\n"}, "SD"),
        ({"products": "prodno,formulation,EP (SD)\n10,B0,3\n"}, "SD"),
        ({"products": "prodno,EP,unit\n10,30,g/L\n"}, "g/L"),
        ({"products": "All EPs in g/L\nprodno,EP\n10,30\n"}, "g/L"),
        ({"products": "prodno,EP,OFP (lb/acre)\n10,30,2\n"}, "lb/acre"),
        ({"uses": USES.replace("lbs_prd_used", "lbs_prd_used (kg)")}, "two units"),
        ({"uses": USES.replace("lbs_prd_used", "lbs_prd_used/acre")}, "acre"),
        ({"uses": USES.replace(",100,", ",100 kg,")}, "line 2.*in kg and in lb"),
    ],
)
def test_what_cannot_be_converted_is_refused(dpr, tables, cause):
    with pytest.raises(labkit.InputError, match=cause):
        dpr(**tables)


def test_national_units_are_converted(nei):
    in_pounds = 'COMPOUND,FIPS,EPEST_HIGH_LB\n"2,4-D",12011,2000\n'
    assert nei(in_pounds).active_lb == pytest.approx(2000)
    in_hectares = nei(areas=f"fips,hectares_treated\n12011,{1000 * ACRE}\n02020,{100 * ACRE}\n")
    assert in_hectares.extrapolated_voc_tons == pytest.approx(0.0827)
    own = nei(ep_table='product,active,Active (g/kg),EP (%)\nAmine,"2,4-D",400,10\n')
    assert own.voc_tons == pytest.approx(0.25)


@pytest.mark.parametrize(
    "tables",
    [
        {"uses": COUNTY_USE.replace("KG", "KG (lb)")},
        {"uses": COUNTY_USE.replace("KG", "KG/ha")},
        {"areas": "fips,Acres (ha)\nUS,1000\n02020,100\n"},
        {"areas": "fips,acres\nUS,1000\n02020,100 ha\n"},
        {"areas": "fips,Population (thousands)\n12011,2\n72001,1\n"},
        {"ep_table": 'product,active,Active (lb/gal),EP\nAmine,"2,4-D",4,10\n'},
        {"ep_table": 'product,active,Active (% a.e.),EP\nAmine,"2,4-D",40,10\n'},
    ],
)
def test_national_tables_that_cannot_be_converted(nei, tables):
    with pytest.raises(labkit.InputError):
        nei(**tables)


def headings_and_cells(*columns, row=1):
    return [(each, column) for column in columns for each in (0, row)]


def test_meddling_with_a_use_report(dpr):
    def read(text):
        result = dpr(uses=text)
        return [result.product_lb, result.active_lb, result.voc_lb_may_oct], result.findings

    rows = [["use_no", "prodno", "lbs_prd_used", "lbs_chm_used", "date"], [1, 10, 100, 40, "05/13/2018"]]
    assert silent_changes(rows, headings_and_cells(2, 3), read) == []


def test_meddling_with_products(write):
    def read(text):
        tables = read_products([write("p.csv", text)])
        return [tables.by_number["10"].get(name) for name in ("ep", "ofp", "water")], tables.findings

    rows = [["prodno", "EP (%)", "OFP", "water_percent"], [10, 30, 2, 20]]
    assert silent_changes(rows, headings_and_cells(1, 2, 3), read) == []


def test_meddling_with_amafs():
    def read(text):
        amafs = read_amafs(InputFile("a.csv", text.encode()))
        return amafs.of(Name(), Name("616"), "G", None), amafs.findings

    rows = [["chem_code", "AMAF", "method"], [616, 0.5, "F"], [616, 0.9, ""]]
    assert silent_changes(rows, headings_and_cells(1, row=2), read) == []
    assert silent_changes(rows[:2], [(0, 2)], read, keeps_unit=True) == []


def test_meddling_with_the_list_of_chemicals():
    def read(text):
        reports = UseReports(chemicals={"#9999": Name("9999")})
        return [chemical_names(reports, InputFile("chemical.txt", text.encode()))["#9999"].text], reports.findings

    rows = [["chem_code", "chemname"], [9999, "EXAMPLIN"]]
    assert silent_changes(rows, [(0, 0), (0, 1)], read, keeps_unit=True) == []


@pytest.mark.parametrize(
    ("table", "rows", "places"),
    [
        ("uses", [["COMPOUND", "FIPS", "EPEST_HIGH_KG"], ["2,4-D", 12011, 100]], headings_and_cells(2)),
        ("uses", [["COMPOUND", "FIPS", "KG"], ["2,4-D", 12011, 100]], headings_and_cells(2)),
        (
            "ep_table",
            [["product", "active", "Active (%)", "EP (%)"], ["Amine", "2,4-D", 40, 10]],
            headings_and_cells(2, 3),
        ),
        (
            "areas",
            [["fips", "acres_treated", "population"], [12011, 1000, 500], ["02020", 100, ""], [72001, "", 5]],
            headings_and_cells(1, 2),
        ),
    ],
)
def test_meddling_with_the_national_tables(nei, table, rows, places):
    def read(text):
        result = nei(**{table: text})
        return result.voc_tons, result.findings

    assert silent_changes(rows, places, read) == []


def test_a_heading_that_is_half_understood_is_reported(dpr):
    assert "unused-columns" in codes(dpr(uses=USES.replace("applic_dt", "Date sold")), "warning")
    assert "unused-columns" not in codes(dpr(uses=USES.replace("chem_code", "SITE_NAME")))


def test_following_the_advice(dpr, nei):
    with pytest.raises(labkit.InputError, match=r"needs a unit, as in 'prd_used \(lb\)'"):
        dpr(uses=USES.replace("lbs_prd_used", "prd_used"))
    assert dpr(uses=USES.replace("lbs_prd_used", "prd_used (lb)")).voc_lb == pytest.approx(30)

    unclear = USES.replace("05/13/2018", "05.01.2018")
    with pytest.raises(labkit.InputError) as refused:
        dpr(uses=unclear)
    assert dpr(uses=unclear, dates=refused.value.remedy.value).months[0].month == 5

    only_low = COUNTY_USE.replace("KG", "EPEST_LOW_KG")
    with pytest.raises(labkit.InputError, match="no high estimate") as refused:
        nei(only_low)
    assert nei(only_low, estimate=refused.value.remedy.value).active_lb == pytest.approx(2000)

    unknown = COUNTY_USE.replace("2,4-D", "TEFLUTHRIN")
    with pytest.raises(labkit.InputError, match="nothing to average") as refused:
        nei(unknown, average="weighted")
    assert nei(unknown, average=refused.value.remedy.value).voc_tons == pytest.approx(0.4)


def test_following_the_advice_of_findings(dpr, nei):
    def remedy(result, code):
        return next(finding.remedy for finding in result.findings if finding.code == code)

    unlisted = {"uses": USES.replace("chem_code", "prodchem_pct,chem_code").replace("616", "42,616")}
    unlisted["products"] = "prodno,ep\n99,1\n"
    assert remedy(dpr(**unlisted), "defaults-available").value == "true"
    assert dpr(**unlisted, settings={"unlisted_defaults": "true"}).voc_lb == pytest.approx(0.566 * 42)
    assert remedy(dpr(), "no-amaf") and "no-amaf" not in codes(dpr(amafs="chem_code,amaf\n616,0.5\n"))

    two_years = "COMPOUND,YEAR,FIPS,KG\nDIURON,2016,1001,10\nDIURON,2017,1001,20\n"
    assert nei(two_years, year=int(remedy(nei(two_years), "several-years").value)).active_lb == pytest.approx(20 / LB)
    isomer = COUNTY_USE.replace("2,4-D", "NAPROPAMIDE-M")
    name, factor = remedy(nei(isomer), "similar-compound").value.split("=")
    assert nei(isomer, factors={name: float(factor)}).voc_tons == pytest.approx(float(factor))


@pytest.mark.parametrize("stretch_bytes", [5_000, 10**6])
def test_irregular_rows_amid_a_long_file(dpr, monkeypatch, stretch_bytes):
    monkeypatch.setattr(long_table, "STRETCH_BYTES", stretch_bytes)
    monkeypatch.setattr(long_table, "SHORT_STRETCH_BYTES", 500)
    heading = "use_no,product_name,lbs_prd_used,date\n"
    lines = [f"{use},MIX,2,05/13/2018\n" for use in range(1000)]
    lines[300] = "300,TOTAL,2,05/13/2018\n"  # a product of that name
    lines[400] += ",Subtotal,802,\n\n# checked, so far\n" + heading
    lines[600] = "600,MIX,#REF!,05/13/2018\n"
    result = dpr(uses=heading + "".join(lines))
    assert (result.applications, result.product_lb) == (1000, 1998)
    assert "line 606" in next(finding.message for finding in result.findings if finding.code == "error-cells")
    lines[900] = "900,MIX,2²,05/13/2018\n"
    with pytest.raises(labkit.InputError, match="line 906, column 'lbs_prd_used'"):
        dpr(uses=heading + "".join(lines))


def test_a_workbook_names_its_sheet_and_row(dpr):
    rows = [["use_no", "prodno", "lbs_prd_used"], [1, 10, 5.5], [2, 10, "lots"]]
    with pytest.raises(labkit.InputError, match="sheet 'Uses', row 3"):
        dpr(uses=workbook(Uses=rows))


@pytest.mark.parametrize(
    ("heading", "pounds"), [("LBSPRDUSED", 100), ("POUNDSPRODUCTAPPLIED", 100), ("KGPRDUSED", 100 / LB)]
)
def test_a_heading_run_together_with_its_unit(dpr, heading, pounds):
    assert dpr(USES.replace("lbs_prd_used", heading)).product_lb == pytest.approx(pounds)
