"""Data sheets, as tables and as [[component]] entries. The rows are invented."""

import csv
import io

import pytest

import labkit
from labkit import InputError
from tests.support import codes, message


@pytest.fixture(params=["table", "product file"])
def sheet(request, write):
    """The profile of (name, amount) rows."""

    def profile(*rows, density=None):
        if request.param == "table":
            text = io.StringIO()
            csv.writer(text).writerows([("name", "mass_percent"), *rows, *([("Density", density)] if density else [])])
            return labkit.profile(write("sheet.csv", text.getvalue()))
        entries = "".join(f'[[component]]\nname = "{name}"\nmass_percent = "{amount}"\n' for name, amount in rows)
        return labkit.profile(write("product.toml", (f'density = "{density}"\n' if density else "") + entries))

    return profile


def masses(profile):
    return [part.mass_percent for part in profile.components]


def ranges(profile):
    return [part.range_percent for part in profile.components]


def test_the_balance_is_what_the_others_leave(sheet):
    profile = sheet(("toluene", ">= 10 - < 20"), ("acetone", "5"), ("water", "to 100"))
    assert (masses(profile), ranges(profile)) == ([15, 5, 80], [(10, 20), None, (75, 85)])


def test_two_balances_share_and_none_is_negative(sheet):
    assert masses(sheet(("toluene", "40"), ("acetone", "q.s."), ("water", "q.s."))) == [40, 30, 30]
    over = sheet(("toluene", "70"), ("acetone", "50"), ("water", "balance"))
    assert (masses(over), codes(over, "error")) == ([70, 50, 0], {"over-100"})


def test_an_open_range_counts_at_its_stated_end(sheet):
    profile = sheet(("toluene", ">1"), ("water", "62"))
    assert (masses(profile), ranges(profile)) == ([1, 62], [(1, 38), None])
    assert "open-range" in codes(profile, "warning")


def test_a_withheld_amount_is_anything_that_there_is_room_for(sheet):
    profile = sheet(("toluene", "Trade secret"), ("water", "50-70"))
    assert (masses(profile), ranges(profile)) == ([20, 60], [(0, 50), (50, 70)])
    assert "amount-withheld" in codes(profile, "warning")


def test_amounts_per_volume_go_by_the_density(sheet):
    profile = sheet(("toluene", "330 g/L"), ("acetone", "5.5 - 11 % w/v"), ("water", "to 1 L"), density="1.1 g/mL")
    assert masses(profile) == pytest.approx([30, 7.5, 62.5])
    assert ranges(profile)[:2] == [None, pytest.approx((5, 10))]
    assert "density-assumed" not in codes(profile)


def test_without_a_density_a_range_of_them_is_assumed(sheet):
    profile = sheet(("toluene", "280 g/L"))
    assert (masses(profile), ranges(profile)) == ([pytest.approx(28)], [pytest.approx((20, 35))])
    assert "density-assumed" in codes(profile, "warning")


def test_a_litre_weighs_at_least_what_it_holds(sheet):
    profile = sheet(("toluene", "300 g/L"), ("glycerol", "900 g/L"))
    assert (masses(profile), profile.valid) == (pytest.approx([25, 75]), True)
    assert not sheet(("toluene", "900 g/L"), ("glycerol", "900 g/L")).valid


def test_percent_by_volume_is_a_range_by_mass(sheet):
    profile = sheet(("ethanol", "50 % v/v"))
    assert (ranges(profile), codes(profile, "warning")) == ([pytest.approx((35, 65))], {"volume-percent"})


def test_a_product_files_density_converts_its_table(write):
    write("sheet.csv", "name,% w/v\ntoluene,30\n")
    profile = labkit.profile(write("product.toml", 'composition = "sheet.csv"\ndensity = "1.2 g/mL"'))
    assert (masses(profile), ranges(profile), codes(profile)) == ([pytest.approx(25)], [None], {"by-density"})


@pytest.mark.parametrize(
    "rows",
    [
        [("Aromatic 150", "60"), ("contains naphthalene", "6")],
        [("Aromatic 150", "60"), ("of which: naphthalene", "6")],
        [("Aromatic 150", "60"), ("- naphthalene", "6")],
        [("Aromatic 150", "60"), ("(naphthalene)", "6")],
        [("Aromatic 150", "60"), ("naphthalene", "(6)")],
        [("Aromatic 150", "60"), ("Naphthalene (component of solvent)", "6")],
        [("Aromatic 150", "60"), ("Naphthalene (in Aromatic 150)", "6")],
        [("Aromatic 150, contains:", "60"), ("naphthalene", "6"), ("cumene", "1")],
        [("Aromatic 150", "60"), ("naphthalene", "< 6")],
        [("Aromatic 150", "50-70"), ("1,2,4-trimethylbenzene", "6")],
    ],
    ids=str,
)
def test_constituents_are_not_added_twice(sheet, rows):
    profile = sheet(*rows, ("water", "balance"))
    solvent, *constituents, water = profile.components
    assert (solvent.mass_percent, water.mass_percent) == (60, 40)
    assert {(part.mass_percent, part.part_of) for part in constituents} == {(None, "Aromatic 150")}


def test_an_unmarked_constituent_goes_by_the_total(sheet):
    assert masses(sheet(("water", "40"), ("Aromatic 100", "60"), ("cumene", "2"))) == [40, 60, None]
    whole = sheet(("water", "38"), ("Aromatic 100", "60"), ("cumene", "2"))
    assert (masses(whole), whole.findings) == ([38, 60, 2], ())
    unsure = sheet(("Aromatic 100", "60"), ("cumene", "2"))
    assert (masses(unsure), codes(unsure)) == ([60, 2], {"maybe-in-solvent"})


def test_a_second_solvent_is_no_constituent(sheet):
    assert masses(sheet(("Aromatic 100", "30-50"), ("xylene", "20-40"), ("NMP", "1-5"))) == [40, 30, 3]
    assert masses(sheet(("Aromatic 100", ">15"), ("toluene", "25"))) == [15, 25]
    assert masses(sheet(("- toluene", "30"), ("- acetone", "20"))) == [30, 20]


def test_the_role_solvent_says_that_it_was_added(write):
    profile = labkit.profile(write("a.csv", "name,mass_percent,role\nAromatic 100,50-60,\nxylene,1-5,solvent\n"))
    assert masses(profile) == [55, 3]


def test_what_is_named_within_undisclosed_matter_counts_and_comes_off_it(sheet):
    profile = sheet(("water", "40"), ("Other ingredients, including:", "60"), ("xylene", "20"))
    assert (masses(profile), profile.components[1].undisclosed) == ([40, 40, 20], True)


@pytest.mark.parametrize(
    "name",
    [
        "Other ingredients", "OTHER INGREDIENTS*", "Inerts", "INERT INGREDIENTS (INCLUDING SURFACTANT)", "Coadjuvants",
        "Proprietary blend", "Trade secret", "Non-hazardous ingredients", "Technical product impurities", "Balance",
        "Ingredientes inertes", "Water and minor formulating ingredients", "Related compounds", "Co-formulants",
        "Other components below reportable levels", "Proprietary ingredient 2", "Sonstige Bestandteile",
    ],
)  # fmt: skip
def test_names_that_disclose_nothing(sheet, name):
    (part,) = sheet((name, "50")).components
    assert (part.name, part.undisclosed, part.cas) == (name, True, None)


def test_what_the_user_or_a_cas_number_discloses(write):
    rows = "Trade secret,108-88-3,5,,\nInerts,,5,non-volatile,\nOthers,,5,,2\nfoo ether,Proprietary,5,,\nfoo,,5,,\n"
    profile = labkit.profile(write("a.csv", f"name,cas,mass_percent,role,mir\n{rows}"))
    assert [part.undisclosed for part in profile.components] == [False, False, False, True, False]


@pytest.mark.parametrize(
    "text",
    [
        "Chemical name,Concentration (% w/w)\ntoluene,20\n",
        "Components;% by wt.\ntoluene;20\n",
        "Ingredient,Min %,Max %\ntoluene,10,30\n",
        "name,amount\ntoluene,200 g/kg\n",
        "Component,Amount,Unit\ntoluene,220,g/L\nSpecific gravity,1.1,\n",
        "Density: 1.1 g/mL\nIngredient,Content (g/L)\ntoluene,220\n",
        "name,% w/v,density (g/mL)\ntoluene,22,1.1\n",
        "name,g/L,% w/w\ntoluene,220,20\n",
        "name,wt%\nACTIVE INGREDIENT:,\ntoluene,20\n* a footnote,\n",
    ],
)
def test_headings_of_data_sheets(write, text):
    assert masses(labkit.profile(write("sheet.csv", text))) == [pytest.approx(20)]


def test_formulations_side_by_side_take_the_same_wordings(write):
    path = write("r.csv", "name,A,B (g/L)\ntoluene,>10,220\nwater,balance,to 1 L\ndensity,,1.1\n")
    assert masses(labkit.profile(f"{path}#A")) == [10, 90]
    assert masses(labkit.profile(f"{path}#B")) == pytest.approx([20, 80])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,amount\ntoluene,200\nacetone,50\n", "not a composition table"),
        ("name,amount\ntoluene,200 g/L\nacetone,50\n", "line 3.*has no unit"),
        ("Compound,RT,Conc. (%)\ntoluene,3.1,10\n", "area percent"),
        ("Name,Ret. Time,%\ntoluene,3.1,10\n", "area percent"),
        ("Area Percent Report\nCompound,%\ntoluene,10\n", "area percent"),
        ("Compound,RI,Oil 1,Oil 2\ntoluene,770,10,12\n", "area percent"),
        ("Compound,% of total,Rel. abundance\ntoluene,10,11\n", "area percent"),
    ],
)
def test_what_is_not_percent_of_a_product_is_refused(write, text, cause):
    with pytest.raises(InputError, match=cause):
        labkit.profile(write("table.csv", text))


def test_mass_percent_in_proportion_to_the_areas_is_doubted(write):
    text = "Compound,Area,wt%\ntoluene,100,10\nacetone,{},80\nhexane,100,10\n"
    assert "probably area percent" in message(labkit.profile(write("a.csv", text.format(800))), "area-percent")
    assert "area-percent" not in codes(labkit.profile(write("b.csv", text.format(500))))


def test_soil_properties_are_read_under_their_own_names(write):
    text = "name,mass_percent,henry_pa_m3_mol,koc_l_kg,DT50 ({})\ntoluene,50,1,2,3\n"
    own = labkit.profile(write("a.csv", text.format("days"))).components[0].own
    assert (own.henry_pa_m3_mol, own.koc_l_kg, own.half_life_days) == (1, 2, 3)
    assert labkit.profile(write("b.csv", text.format("h"))).components[0].own.half_life_days == pytest.approx(3 / 24)
    with pytest.raises(InputError, match="unit"):
        labkit.profile(write("c.csv", text.format("mg/kg")))


def test_another_table_below_is_left_out_and_reported(write):
    text = "name,wt%\ntoluene,20\n\n{}\npH,7\nflash point,60\nviscosity,3\n"
    profile = labkit.profile(write("a.csv", text.format("Property,Value")))
    assert (masses(profile), "unused-rows" in codes(profile)) == ([20], True)
    with pytest.raises(InputError, match="line 4"):
        labkit.profile(write("b.csv", text.format("acetone,lots")))


def test_two_members_of_a_family_are_two_ingredients(sheet):
    assert "repeated-component" not in codes(sheet(("peppermint oil", "5"), ("rosemary oil", "5")))


@pytest.mark.parametrize(
    "headings",
    [
        "Components in Formulation,CAS No.,% by Weight",
        "ACTIVE INGREDIENT:,CAS Reg. No.,% BY WT.",
        "Product/ingredient name,Identifiers,%",
        "Name of substance,CAS-No. EC-No. Index-No.,Concentration (% w/w)",
        "Chemical name and common name,EC No. / CAS No.,Weight %",
    ],
)
def test_a_sheets_own_headings(write, headings):
    rows = (
        "Solvent A,REACH #: 01-2119453616-35 EC: 203-631-1 CAS: 108-94-1 Index: 606-010-00-7,60\n"
        "toluene,REACH #: 01-2119471310-51 EC: 203-625-9,40\n"
    )
    profile = labkit.profile(write("sheet.csv", f"{headings}\n{rows}"))
    assert [(part.name, part.cas) for part in profile.components] == [
        ("Solvent A", "108-94-1"),
        ("toluene", "108-88-3"),
    ]
    assert codes(labkit.ofp(profile.inputs[0].path), "warning") == set()


@pytest.mark.parametrize(("amount", "assumed"), [("10 %", False), ("100 g/kg", False), ("10", True), ("5 to 10", True)])
def test_only_a_bare_number_has_its_unit_assumed(write, amount, assumed):
    profile = labkit.profile(write("sheet.csv", f"Component,Content\nxylene,40 %\nethanol,{amount}\nwater,to 100\n"))
    assert ("unit-assumed" in codes(profile)) is assumed
