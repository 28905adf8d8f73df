import datetime

import pytest

import labkit
from labkit import InputError
from tests.support import SAMPLES, codes, message, workbook

STACKED = """formulation,name,mass_percent,role,rate (kg/ha),ep_percent
A,toluene,50,,1,50
A,fooazole,10,active,,
B,m-xylene,30,,4,30
B,fooazole,40,active,,
"""
VALUES = "name,vapor_pressure_pa,source\nfooazole,1e-5,our study 7\n"


@pytest.mark.parametrize(
    "content",
    [
        "Product,Component,wt%\nA,toluene,50\n,acetone,10\nB,m-xylene,30\n",
        "Trial 7, with one solvent each\nname,A,B\ntoluene,50,\nacetone,10,\nm-xylene,,30\nTotal,60,30\n",
        "Recipe;toluene (%);acetone (%);m-xylene (%)\nA;50;10;\nB;;;30\n",
        workbook(A=[["name", "wt%"], ["toluene", 50], ["acetone", 10]], B=[["name", "wt%"], ["m-xylene", 30]]),
    ],
    ids=["stacked", "side by side", "a row each", "a sheet each"],
)
def test_spreadsheets_of_many_formulations(write, content):
    path = write("recipes.dat", content)
    assert {p.name: p.ofp_g_per_g for p in labkit.rank(path).products} == pytest.approx({"B": 2.925, "A": 2.036})
    assert labkit.ofp(f"{path}#b").ofp_g_per_g == pytest.approx(2.925)
    with pytest.raises(InputError, match="holds 2 products"):
        labkit.ofp(path)


@pytest.mark.parametrize(
    ("per", "expected"),
    [("product", {"B": 2.925, "A": 2}), ("active", {"A": 20, "B": 2.925 / 0.4}), ("hectare", {"B": 11.7, "A": 2})],
)
def test_per_product_active_and_hectare(write, per, expected):
    ranking = labkit.rank(write("recipes.csv", STACKED), per=per, values=write("ours.csv", VALUES))
    assert [(p.name, p.value) for p in ranking.products] == [
        (name, pytest.approx(value)) for name, value in expected.items()
    ]
    assert ("A is no. 1 by EP but no. 2 by ozone" in message(ranking, "ep-misleads")) == (per == "product")


def test_the_users_table_is_credited(write, tmp_path):
    write("ours.csv", "name,mir,source\ntoluene,3,our study 7\n")
    product = write("product.toml", 'values = "ours.csv"\n[[component]]\ncas = "108-88-3"\nmass_percent = 50')
    assert labkit.report(product, tmp_path / "report.html").ozone.ofp_g_per_g == 1.5
    assert "table ours.csv: our study 7" in (tmp_path / "report.html").read_text("utf-8")
    assert labkit.lookup("toluol", values=tmp_path / "ours.csv").compounds[0].mir == 3


@pytest.mark.parametrize(
    ("text", "limits"), [("10-30 %", (10, 30)), (">= 10 - < 30", (10, 30)), ("< 5", (0, 5)), ('"2,5 to 10"', (2.5, 10))]
)
def test_ranges_are_uniform_in_the_interval(write, text, limits):
    result = labkit.ofp(write("recipe.csv", f"name,mass_percent\ntoluene,{text}\n"), settings={"draws": 20000})
    low, high = (0.04 * limit for limit in limits)
    assert result.ofp_g_per_g == pytest.approx((low + high) / 2)
    assert result.intervals["total"] == pytest.approx(
        (low + 0.025 * (high - low), high - 0.025 * (high - low)), abs=0.003
    )


def test_ranges_whose_middles_pass_100_and_a_range_that_excel_made_a_date(write):
    profile = labkit.profile(write("recipe.csv", "name,mass_percent\ntoluene,60-100\nacetone,20-60\n"))
    assert ([part.mass_percent for part in profile.components], profile.valid) == ([70, 30], True)
    with pytest.raises(InputError, match="is a date"):
        labkit.profile(write("recipe.xlsx", workbook(a=[["name", "wt%"], ["toluene", datetime.date(2026, 10, 30)]])))


def test_intervals_match_the_normal_closed_form_and_repeat(write):
    write("recipe.csv", "name,mass_percent,sd\ntoluene,30,1\n")
    product = write("product.toml", 'composition = "recipe.csv"\nep_percent = 31\n[ozone]\ndraws = 20000')
    intervals = labkit.ofp(product).intervals
    assert intervals["total"] == pytest.approx((1.2 - 1.96 * 0.04, 1.2 + 1.96 * 0.04), abs=0.003)
    assert intervals["dpr"] == pytest.approx((1.24 - 1.96 * 0.04, 1.24 + 1.96 * 0.04), abs=0.003)
    assert intervals == labkit.ofp(product).intervals != labkit.ofp(product, settings={"seed": 1}).intervals


def test_vapor_pressure_and_missing_mirs_widen_the_interval(write):
    exact = {"composition_rsd_percent": 0, "draws": 20000, "missing_mir": "uniform"}
    slow = labkit.simulate(write("a.csv", "name,mass_percent\nNMP,60\n"), scenario="zeinali-2011", settings=exact)
    assert slow.interval_g_per_g[1] / slow.ofp_g_per_g == pytest.approx(1.3 ** (1.96 * 0.933), rel=0.01)
    unknown = labkit.ofp(write("b.csv", "name,mass_percent\ntoluene,50\nmystery,10\n"), settings=exact)
    assert unknown.intervals["total"] == pytest.approx((2 + 0.025 * 1.85, 2 + 0.975 * 1.85), abs=0.01)


def test_which_places_are_distinct_and_which_change_with_the_basis(write):
    ranking = labkit.rank(write("r.csv", "name,A,B,C\ntoluene,30,29.5,\n2-methylnaphthalene,,,80\n"))
    assert [(p.name, p.distinct_from_next, p.rank_interval) for p in ranking.products] == [
        ("C", True, (1, 1)), ("A", False, (2, 3)), ("B", None, (2, 3)),
    ]  # fmt: skip
    assert "more volatile VOC, C moves from place 1 to 3" in message(ranking, "place-depends-on-basis")


def test_compare_and_swap(cli, write, tmp_path):
    a, b = (
        write("a.csv", "name,mass_percent\ntoluene,50\nNMP,10\n"),
        write("b.csv", "cas,mass_percent\n108-88-3,20\n872-50-4,10\n67-64-1,30\n"),
    )
    result = cli("compare", a, b, "--json", "--out", tmp_path / "c.html").json
    assert [part["change_g_per_g"] for part in result["components"]] == pytest.approx([-1.2, 0.108, 0])
    assert result["change_g_per_g"] == pytest.approx(-1.092)
    assert cli("compare", a, "--swap", "toluol=acetone", "--json").json["ofp_b_g_per_g"] == pytest.approx(0.18 + 0.241)
    assert "has no 'benzene'" in cli("compare", a, "--swap", "benzene=acetone").err


def test_the_sample_spreadsheet():
    ranking = labkit.rank(SAMPLES / "examples" / "formulations.csv", per="hectare")
    assert ranking.products[1].value == pytest.approx(0.65 * 7.38 * 2 * 0.95)
    assert codes(ranking, "warning") == {"amount-ranges", "undisclosed"}  # the ranges' middles leave 12.5 %


@pytest.mark.parametrize(
    ("name", "doubt"), [("Inerts", "10 % of it is undisclosed"), ("mystery", "no MIR is known for mystery")]
)
def test_the_first_line_admits_what_is_not_known_of_its_product(cli, write, name, doubt):
    recipe = write("recipe.csv", f"name,mass_percent\ntoluene,40\n{name},10\nwater,50\n")
    assert doubt in cli("rank", recipe).out.splitlines()[0]
