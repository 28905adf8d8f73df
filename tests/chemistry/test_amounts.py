"""Amounts as data sheets print them. The limits are read off the text."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labkit.reading.recipes.amounts import Unit, read_amount

FRACTION = Unit("mass", 100)
PER_VOLUME = "mass-per-volume"


@pytest.mark.parametrize(
    "text",
    [
        "10-20", "10 – 20 %", ">= 10 - < 20", "≥10 - ≤20", "10 - <20%", "10% ≤ C < 20%", "10 <= x % < 20", ">10 <20",
        "> 10,0 - <= 20,0", "10 to 20", "10 a 20", "10 bis 20", "１０～２０％", "10 - 20 *", "10-20 Trade Secret",
        "15 ± 5", "15 +/- 5 %", "10 - 20 % W/W", "10-20 wt.%", "10 - 20% by weight", "100 - 200 g/kg",
    ],
)  # fmt: skip
def test_ways_to_write_10_to_20(text):
    amount = read_amount(text)
    assert (amount.low, amount.high, amount.form, amount.basis) == (10, 20, "range", "mass")


@pytest.mark.parametrize(
    ("form", "limits", "texts"),
    [
        ("range", (0, 5), ["< 5", "≤5%", "< 5,0%", "max. 5", "5 max", "less than 5 %", "up to 5", "not more than 5"]),
        ("at-least", (5, 100), [">5", "> 5%", "≥ 5", "min. 5", "5 % min", "at least 5", "5+", "more than 5"]),
        ("exact", (5, 5), ["5", "5.", "5,0 %", "ca. 5", "~5", "approx. 5%", "5*", "50 g/kg", "50000 ppm", "5 % p/p"]),
        ("exact", (44.9, 44.9), ["480 g/L (44.9% w/w)", "44.9% (480 g/l)"]),
        ("withheld", (0, 100), ["Trade secret", "Proprietary", "CBI", "confidential", "Not disclosed", "*"]),
        (
            "balance",
            (0, 100),
            ["Balance", "bal.", "to 100", "To 100 % w/w", "up to 100%", "q.s.", "QS to 100", "q.s.p. 1 L", "ad 100"],
        ),
        ("balance", (0, 100), ["A UN LITRO", "c.s.p. 100 g", "Rest", "remainder", "to 1000 mL", "balance to 1 litre"]),
    ],
)
def test_other_wordings(form, limits, texts):
    for text in texts:
        amount = read_amount(text)
        assert (amount.form, (amount.low, amount.high), amount.basis) == (form, pytest.approx(limits), "mass"), text


@pytest.mark.parametrize(
    ("text", "percent", "basis"),
    [
        ("60 g/l", 6, PER_VOLUME),
        ("60 g a.i./L", 6, PER_VOLUME),
        ("60 mg/mL", 6, PER_VOLUME),
        ("6 % w/v", 6, PER_VOLUME),
        ("6 g/100 mL", 6, PER_VOLUME),
        ("4 lb/gal", 4 * 453.59237 / 37.85411784, PER_VOLUME),
        ("6 % v/v", 6, "volume"),
        ("6 vol%", 6, "volume"),
    ],
)
def test_units_by_volume(text, percent, basis):
    amount = read_amount(text)
    assert (amount.low, amount.high, amount.basis) == (pytest.approx(percent), pytest.approx(percent), basis)


def test_a_cells_unit_wins_over_its_columns():
    assert (read_amount("0.05-0.1", FRACTION).high, read_amount("5-10%", FRACTION).high) == (10, 10)
    assert read_amount("5%", Unit(PER_VOLUME, 1)).basis == PER_VOLUME
    assert read_amount("5 % w/w", Unit(PER_VOLUME, 1)).basis == read_amount("5%", Unit(PER_VOLUME, 0.1)).basis == "mass"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("30-10", "not a range"),
        ("50-150", "not a range"),
        ("5 mg", "not a number"),
        ("5¹", "raised digit"),
        ("30-Oct", "is a date"),
        ("1,000 g/L", "could mean"),
        ("10 % (20 %)", "not a number"),
        ("-5", "negative"),
    ],
)
def test_what_has_no_one_reading_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_amount(text)


@given(st.lists(st.sampled_from([*"0125.,-<>=%()±* ", "g/L", "to", "max", "w/v", "q.s."]), max_size=9).map("".join))
def test_any_text_gives_ordered_limits_or_a_clear_error(text):
    with contextlib.suppress(ValueError):
        amount = read_amount(text)
        assert amount is None or 0 <= amount.low <= amount.high
