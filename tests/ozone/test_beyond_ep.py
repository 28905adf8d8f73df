import pytest

import labkit
from labkit.ozone.undisclosed import beyond_ep
from labkit.product.cases import Conditions, product_case
from labkit.product.components import required_profile
from labkit.product.load import load_product
from labkit.reading.scenarios import scenario


def test_only_heavy_voc_is_beyond_an_ep_and_the_ep_limits_the_room_for_it(write):
    rows = "light,20,4,500\nheavy,10,3,0.1\nwater,30,,\nOther ingredients,40,,"
    write("recipe.csv", f"name,mass_percent,mir,vapor_pressure_pa\n{rows}")
    product = load_product(write("product.toml", 'composition = "recipe.csv"\nep_percent = 35'))
    case = product_case(product, required_profile(product), None, Conditions(scenario(None)))
    beyond = beyond_ep(case.blend, case.knowledge.mirs, case.knowledge.undisclosed, case.method.settings)
    # Of the undisclosed 40 %, the EP leaves 35 − 20 to be VOC.
    assert (beyond.ozone, beyond.highest_mir, beyond.room) == pytest.approx((0.1 * 3, 3, 0.40 - 0.15))


def test_a_mixture_explains_as_much_of_an_ep_as_it_weighs(write):
    write("recipe.csv", "name,mass_percent\nAromatic 100,20 to 30\nOther ingredients,Balance")
    product = load_product(write("product.toml", 'composition = "recipe.csv"\nep_percent = 45'))
    gap = product_case(product, required_profile(product), None, Conditions(scenario(None))).knowledge.undisclosed.gap
    assert (gap.likely, gap.most) == pytest.approx((0.45 - 0.25, 0.45 - 0.20), abs=0.002)


@pytest.mark.parametrize(("pressure_pa", "ofp"), [(10, 0), (10.1, 0.8)])
def test_the_volatile_basis_counts_only_what_is_above_the_cutoff(write, pressure_pa, ofp):
    recipe = write("recipe.csv", f"name,mass_percent,mir,vapor_pressure_pa\nsolvent,20,4,{pressure_pa}")
    assert labkit.ofp(recipe).bases["volatile"] == pytest.approx(ofp)
