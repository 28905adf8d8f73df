"""A cell of water that could be one number or two. The runs are synthetic."""

import pytest

import labkit
from tests.support import SAMPLES, codes


@pytest.mark.parametrize(("cell", "doubted"), [("20, 5", True), ("20; 5", False), ("20.1, 20.3", False)])
def test_a_comma_and_a_space_between_whole_numbers_is_doubted(write, cell, doubted):
    tray = labkit.batch(SAMPLES / "I1" / "tga", samples=write("samples.csv", f'product,water\nI1,"{cell}"\n'))
    assert ("water-columns-joined" in codes(tray, "warning")) == doubted
