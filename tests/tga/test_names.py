import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labkit.tga.names import RunName, product_names, says_nothing


def products(names):
    return product_names([RunName(name, "55" in name) for name in names.split(", ")])


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("SC-12_1, SC-12_2, SC-120_1, SC-120_2", "SC-12, SC-12, SC-120, SC-120"),
        ("SC-12, SC-12, SC-13, SC-13", "SC-12, SC-12, SC-13, SC-13"),
        ("SC-12, SC-13, SC-120", "SC-12, SC-13, SC-120"),
        ("SC-1, SC-1, SC-1, SC-2", "SC-1, SC-1, SC-1, SC-2"),
        ("SC-1, SC-1_2, SC-1_3, SC-2", "SC-1, SC-1, SC-1, SC-2"),
        ("SC-12-1, SC-12-2, sc 12 3", "SC-12, SC-12, SC-12"),
        ("SC-12a, SC-12b, SC-12 C", "SC-12, SC-12, SC-12"),
        ("SC-12A_1, SC-12A_2, SC-12B_1", "SC-12A, SC-12A, SC-12B"),
        ("Product A, Product B, Product C", "Product A, Product B, Product C"),
        ("Alpha rep 1, Alpha_Rep2, Alpha (3), Alpha run 12, Alpha-R5", "Alpha, Alpha, Alpha, Alpha, Alpha"),
        ("H2_115C_1, H2_55C_1, H2 55 °C 2, H2_3 (55C), H2_55_4", "H2, H2, H2, H2, H2"),
        ("EC-7_1, EC-7_2, EC-7_2 rerun", "EC-7, EC-7, EC-7"),
        ("EC-7_1, EC-7_2, EC-7_2", "EC-7, EC-7, EC-7"),
        ("01_SC-12, 02_SC-12, 03_EC-7, 04_EC-7", "SC-12, SC-12, EC-7, EC-7"),
        ("SC-12_014, SC-12_015, SC-13_016", "SC-12, SC-12, SC-13"),
        ("2026-01-15_SC-12_1, 2026-01-16_SC-12_2, SC-12_3_20260116", "SC-12, SC-12, SC-12"),
        ("2,4-D ester 1, 2,4-D ester 2, 2,4-D amine 1", "2,4-D ester, 2,4-D ester, 2,4-D amine"),
        ("Mix 1.5_1, Mix 15_1, Mix 1.5+_1", "Mix 1.5, Mix 15, Mix 1.5+"),
        ("乳油_1, 乳油_2, 水剂_1", "乳油, 乳油, 水剂"),
    ],
)
def test_products_from_names(names, expected):
    assert products(names) == expected.split(", ")


@pytest.mark.parametrize("name", ["", "Sample", "Run 2", "run3", "Sheet1", "2", "001", "Mass 1", "unknown", "115C_1"])
def test_names_that_say_nothing(name):
    assert says_nothing(name)


@pytest.mark.parametrize("name", ["A", "Sample 2", "SC-12", "H2", "F1", "A1", "12345"])
def test_names_that_say_something(name):
    assert not says_nothing(name)


@given(st.sets(st.integers(1, 300), min_size=1, max_size=8), st.sampled_from(["_{}", "-{}", " rep {}", "_0{}", ""]))
def test_numbered_products_stay_apart_in_any_order(numbers, suffix):
    runs = [(f"SC-{number}", f"SC-{number}{suffix.format(n)}") for number in numbers for n in (1, 2, 3)]
    random.Random(0).shuffle(runs)
    assert product_names([RunName(name) for _, name in runs]) == [product for product, _ in runs]
