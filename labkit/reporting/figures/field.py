"""A field estimate's time series and map."""

from typing import TYPE_CHECKING

import numpy as np

from labkit.estimates.field.result import ByMethod, FieldEstimate
from labkit.estimates.field.source import METHODS
from labkit.render.chart import INK, Axis, Band, Chart, Curve, Panel, numbered, short
from labkit.results import FloatArray

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

MOST_RECEPTORS = 4


def _steps(result: FieldEstimate, hours: FloatArray, values: list[ByMethod], unit: str) -> tuple[Axis, list[Curve]]:
    """Each method's values, level between the hours at which steps begin and end."""
    levels = {name: np.array([each[name] for each in values], float) for name in METHODS if result.emitted_kg[name]}
    top = np.nan_to_num(list(levels.values())).max()
    curves = [
        Curve(numbered(index, METHODS[name]), hours.repeat(2)[1:-1], np.maximum(level, top * 1e-9).repeat(2))
        for index, (name, level) in enumerate(levels.items())
    ]
    return Axis(unit, (top * 2e-5, top * 2), "log") if top > 0 else Axis(unit), curves


def field_charts(result: FieldEstimate) -> list[Chart]:
    steps = result.series
    hours = np.array([*(step.hour for step in steps), steps[-1].hour + steps[-1].duration_h]) - steps[0].hour
    changes = np.flatnonzero(np.diff([False, *(step.calm for step in steps), False]))
    calms = [Band((start, end)) for start, end in hours[changes].reshape(-1, 2)]
    flux = _steps(result, hours, [step.flux_ug_m2_h for step in steps], "µg/m²/h")
    panels = [Panel(*flux, title="Flux", has_legend=True)]
    for receptor in sorted(result.receptors, key=lambda each: -(each.mean_ug_m3["ap42"] or 0))[:MOST_RECEPTORS]:
        air = _steps(result, hours, [step.concentration_ug_m3[receptor.name] for step in steps], "µg/m³")
        panels.append(Panel(*air, bands=calms, title=f"Air at {short(receptor.name)}"))
    return [Chart(Axis(f"Hours after the first spray, at {steps[0].time}", (0, hours[-1])), panels)]


def draw_map(result: FieldEstimate, canvas: "Canvas") -> None:
    """The only map, so it is drawn here and not described."""
    from matplotlib import colormaps

    assert result.map
    grid, axes = result.map(), canvas.subplots()
    values = grid.mean_ug_m3["ap42"]
    decade = np.floor(np.log10(max(values.max(), 1e-30)))
    steps = [step * 10 ** (decade + power) for power in range(-3, 2) for step in (1, 3)]
    levels = [level for level in steps if level < 3.34 * values.max()][-7:] or steps[:2]
    colours = colormaps["Blues"](np.linspace(0.1, 0.8, len(levels) - 1))
    filled = axes.contourf(grid.x_m, grid.y_m, values, levels, colors=colours)
    canvas.colorbar(filled, format="{x:g}", label="Mean concentration, µg/m³", shrink=0.85)
    box = {"facecolor": "white", "alpha": 0.8, "edgecolor": "none", "pad": 1.2}
    for patch in result.scenario.patch:
        axes.fill(*patch.outline.T, fill=False, edgecolor=INK, linewidth=0.9)
        if patch.name:
            x, y = patch.outline.mean(axis=0)
            axes.text(x, y, short(patch.name, 16), ha="center", va="center", fontsize=7, bbox=box)
    for receptor in result.receptors:
        at = (receptor.x_m, receptor.y_m)
        axes.plot(*at, marker="^", color=INK, markeredgecolor="white", markersize=8)
        axes.annotate(short(receptor.name, 20), at, (7, 2), textcoords="offset points", fontsize=8, bbox=box)
    axes.set(aspect="equal", xlabel="East, m", ylabel="North, m")
    axes.grid(False)
