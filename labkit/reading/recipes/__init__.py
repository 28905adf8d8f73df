"""Compositions, and users' own values."""

from labkit.reading.recipes.composition import find_composition
from labkit.reading.recipes.formulations import Formulation, read_formulations, single_formulation
from labkit.reading.recipes.values import read_values

__all__ = ["Formulation", "find_composition", "read_formulations", "read_values", "single_formulation"]
