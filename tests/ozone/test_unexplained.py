"""VOC that an EP shows, or that a sheet's limits leave room for, and that no row names.

MIRs are Carter's (2010): toluene 4.00, acetone 0.36, m-xylene 9.75; the scale's highest is 20.19.
"""

import pytest

import labkit
from tests.support import SAMPLES, codes, message

HIGHEST = 20.19
EXACT = {"composition_rsd_percent": 0, "stated_ep_sd_percent": 0}
LIMITS = "toluene,< 81\nm-xylene,< 13\nacetone,< 5"


@pytest.fixture
def table(write):
    return lambda rows, name="recipe": write(f"{name}.csv", f"name,mass_percent,role\n{rows}\n")


def test_f1_keeps_the_papers_sum_and_allows_for_what_gcms_missed(cli):
    result = labkit.ofp(SAMPLES / "F1")
    assert (result.ofp_g_per_g, result.unexplained_voc_percent) == pytest.approx((0.26, 26), rel=0.02)
    for low, high in result.intervals.values():
        assert low < 0.26 and 0.26 + 0.26 * HIGHEST < high < 0.28 + 0.28 * HIGHEST
    assert "closure-gap" in codes(result, "warning")
    for command in ("ofp", "simulate"):
        assert "only 21 of the EP's 47 points" in cli(command, SAMPLES / "F1").out.splitlines()[0]


@pytest.mark.parametrize(
    "rows",
    ["toluene,20", "toluene,20\nthe active,80,non-volatile", "toluene,20\nInerts,5\nthe active,75,non-volatile"],
    ids=["a list of VOC", "nothing is undisclosed", "too little is undisclosed"],
)
def test_the_interval_allows_for_the_rest_of_the_ep_on_every_basis(table, rows):
    path = table(f"{rows}\nEP,50")
    result, limits = labkit.ofp(path, settings=EXACT), pytest.approx((0.8, 0.8 + 0.3 * HIGHEST))
    assert (result.ofp_g_per_g, result.unexplained_voc_percent) == pytest.approx((0.8, 30))
    assert all(interval == limits for interval in result.intervals.values())
    assert labkit.rank(path, settings=EXACT).products[0].interval == limits
    assert labkit.simulate(path).interval_g_per_g[1] > 0.8 + 0.3 * HIGHEST
    assert result.next_steps[0].spread_g_per_g == pytest.approx(0.3 * HIGHEST)


@pytest.mark.parametrize(
    ("rows", "unexplained"),
    [
        ("toluene,40\nEP,44.3", 0),  # 1.96 × √(2² + 1²) is 4.38
        ("toluene,40\nEP,44.5", 4.5),
        ("toluene,2\nEP,5", 3),
        ("toluene,40\nEP,20", 0),
        ("toluene,20-40\nwater,balance\nEP,41", 0),  # the range explains it
        ("toluene,20\nInerts,80\nEP,50", 0),  # the undisclosed matter holds it
    ],
)
def test_a_gap_counts_beyond_the_uncertainty_of_both_figures(table, rows, unexplained):
    assert labkit.ofp(table(rows)).unexplained_voc_percent == pytest.approx(unexplained)


def test_a_default_ep_shows_no_gap(write, table):
    table("toluene,5")
    product = write("product.toml", 'composition = "recipe.csv"\nformulation = "B0"')
    assert labkit.ofp(product, settings=EXACT).ofp_interval_g_per_g == pytest.approx((0.2, 0.2))


def test_a_missed_peak_is_no_sure_improvement(cli, table):
    whole, missed = table("toluene,20\nm-xylene,30\nEP,50", "whole"), table("toluene,20\nEP,50", "missed")
    assert labkit.compare(whole, missed).verdict == "cannot tell"
    assert [product.rank_interval for product in labkit.rank([whole, missed]).products] == [(1, 2), (1, 2)]
    assert "30 points of its EP are unexplained" in cli("rank", whole, missed).out.splitlines()[0]


def test_two_products_gaps_do_not_cancel_but_a_swap_keeps_its_own(table):
    a, b = table("toluene,30\nEP,50", "a"), table("toluene,20\nEP,40", "b")
    assert labkit.compare(a, b).verdict == "cannot tell"
    swap = labkit.compare(a, swap={"toluene": "acetone"}, settings=EXACT)
    assert swap.change_interval_g_per_g == pytest.approx((0.3 * (0.36 - 4),) * 2)


@pytest.mark.parametrize("rows", [LIMITS, f"{LIMITS}\nwater,< 1", f"{LIMITS}\nwater,< 5"])
def test_upper_limits_that_nearly_fill_a_product_leave_no_harmless_half(cli, table, rows):
    result = labkit.ofp(table(rows))
    assert result.undisclosed_percent == pytest.approx(50, abs=2.1)
    # Both the amounts at their limits, and half of the product as a very reactive solvent.
    assert result.ofp_interval_g_per_g[1] > 0.5 * HIGHEST > 0.81 * 4 + 0.13 * 9.75
    assert "near those limits or something is undisclosed" in message(result, "undisclosed")
    assert "disclosed" in cli("ofp", table(rows)).out.splitlines()[0]


@pytest.mark.parametrize(
    ("known", "vague"),
    [
        ("toluene,45\nm-xylene,25\nwater,30", "toluene,40-70\nwater,30"),
        ("toluene,81\nm-xylene,13\nacetone,5", LIMITS),
        ("toluene,40\nm-xylene,55\nacetone,5", LIMITS),
    ],
)
def test_giving_limits_in_place_of_amounts_is_no_sure_improvement(table, known, vague):
    assert labkit.compare(table(known, "known"), table(vague, "vague")).verdict == "cannot tell"
