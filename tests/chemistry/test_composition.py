import pytest

import labkit
from labkit import InputError
from tests.support import codes, workbook


@pytest.mark.parametrize(
    "content",
    [
        'name,cas,mass_percent\n"1,2,4-trimethylbenzene",95-63-6,12.5\ntoluene,,10\n',
        "Recipe 7\n\nCompound;Mass %\n1,2,4-trimethylbenzene;12,5\n;\ntoluene;10\nTotal;22,5\n",
        "CAS No.\t% w/w\n95-63-6\t12.5 %\n108-88-3\t10%\n",
        'Component,Weight percent (%)\n"1,2,4-trimethylbenzene",12.5\ntoluene,10',
        'Ingredient,Content\n,wt%\n"1,2,4-trimethylbenzene",12.5\ntoluene,10',
        "cas,mass_fraction\n95-63-6,0.125\n108-88-3,0.1\n",
        workbook(recipe=[["Name", "wt%"], ["1,2,4-trimethylbenzene", 12.5], ["toluene", 10]]),
    ],
    ids=lambda _: "",
)
def test_forms_of_one_table(write, content):
    profile = labkit.profile(write("recipe.csv", content))
    assert [(part.cas, part.mass_percent) for part in profile.components] == [("95-63-6", 12.5), ("108-88-3", 10)]
    assert not profile.findings


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("toluene,lots", "line 2, column 'mass_percent': 'lots' is not a number"),
        ("toluene,-5", "negative"),
        ("1,2,4-trimethylbenzene,5", "in quotes"),
        (",5", "no name"),
        ('"toluene,5\nbenzene,3', "line 2: a quotation mark"),
        ("", "no components"),
    ],
)
def test_faults_name_the_place(write, rows, cause):
    with pytest.raises(InputError, match=cause):
        labkit.profile(write("recipe.csv", f"name,mass_percent\n{rows}\n"))


@pytest.mark.parametrize(
    ("rows", "code"),
    [
        ("toluene,\nbenzene,5", "no-amount"),
        ("toluene,0.3\nbenzene,0.7", "fractions-as-percent"),
        ("toluene,30\n108-88-3,5", "repeated-component"),
    ],
)
def test_doubts_are_warnings(write, rows, code):
    assert codes(labkit.profile(write("recipe.csv", f"name,mass_percent\n{rows}\n")), "warning") == {code}


def test_area_percent_is_not_a_composition(write):
    with pytest.raises(InputError, match="not a composition table"):
        labkit.profile(write("areas.csv", "name,area %\ntoluene,100\n"))


@pytest.mark.parametrize("margin", [[], [None]])
@pytest.mark.parametrize("title", ["配方", "Formulation"])
def test_a_title_over_the_suppliers_does_not_make_them_formulations(write, title, margin):
    rows = [[title], ["Supplier", "Name", "Weight %"], ["Total", "toluene", 10], ["Shell", "acetone", 5]]
    profile = labkit.profile(write("recipe.xlsx", workbook(recipe=[margin + row for row in rows])))
    assert [part.mass_percent for part in profile.components] == [10, 5]
