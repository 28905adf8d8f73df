"""From each patch's flux to air concentrations, step by step."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from labkit.estimates.field.plume import NODES, dilution
from labkit.estimates.field.result import Map
from labkit.parallel import runner
from labkit.results import FloatArray

_MAP_POINTS = 61
_MAP_NODES = 8


@dataclass(frozen=True, eq=False)
class Transport:
    outlines: list[FloatArray]
    winds: dict[tuple[float, str], list[int]]  # the steps of each direction and stability class; calms have none
    strength: FloatArray  # flux ÷ wind speed in µg/m³, by method, step and patch
    weights: FloatArray  # each step's share of the mean

    def _dilutions(self, points: FloatArray, wind: tuple[float, str], nodes: int = NODES) -> FloatArray:
        return np.array([dilution(outline, points, *wind, nodes) for outline in self.outlines])

    def series(self, points: FloatArray) -> NDArray[np.float64]:
        """By method, step and point. NaN in a calm."""
        result = np.full((*self.strength.shape[:2], len(points)), np.nan)
        for wind, steps in self.winds.items() if len(points) else ():
            result[:, steps] = self.strength[:, steps] @ self._dilutions(points, wind)
        return result

    def map(self, receptors: FloatArray, height_m: float, methods: list[str]) -> Map:
        shown = np.vstack([*self.outlines, receptors[:, :2]])
        reach = 0.85 * np.ptp(shown, axis=0).max()
        x, y = (middle + np.linspace(-reach, reach, _MAP_POINTS) for middle in (shown.min(0) + shown.max(0)) / 2)
        points = np.column_stack([*(grid.ravel() for grid in np.meshgrid(x, y)), np.full(x.size * y.size, height_m)])
        mean = np.zeros((len(methods), len(points)))
        for done, (wind, steps) in enumerate(self.winds.items(), 1):
            mean += self.weights[steps] @ self.strength[:, steps] @ self._dilutions(points, wind, nodes=_MAP_NODES)
            if len(self.winds) * sum(map(len, self.outlines)) > 2000:
                runner.get().progress("Winds mapped", done, len(self.winds))
        return Map(x, y, dict(zip(methods, mean.reshape(-1, y.size, x.size), strict=True)))
