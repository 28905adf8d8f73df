import math

import pytest

from labkit.tga.uncertainty import student_t_95


@pytest.mark.parametrize(
    ("freedom", "expected"),
    [(1, math.tan(0.475 * math.pi)), (2, 0.95 * math.sqrt(2 / (1 - 0.95**2))), (math.inf, 1.96)],
)
def test_students_t_against_its_closed_forms(freedom, expected):
    assert student_t_95(freedom) == pytest.approx(expected, rel=2e-4)
