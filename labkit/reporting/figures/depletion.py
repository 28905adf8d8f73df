"""What is left of each component over time, and the ozone that the emission can form."""

import numpy as np

from labkit.ozone.simulation import EmittedComponent, Simulation, TimeSeries
from labkit.render.chart import BLUE, MUTED, Axis, Chart, Curve, Panel, Series, numbered

MOST_CURVES = 7
_TICKS_H = {
    "1 s": 1 / 3600, "10 s": 1 / 360, "1 min": 1 / 60, "10 min": 1 / 6, "1 h": 1, "6 h": 6, "24 h": 24,
    "7 days": 168, "30 days": 720, "1 year": 8760,
}  # fmt: skip


def is_followed(part: EmittedComponent) -> bool:
    """Every VOC, and on soil also what evaporates too slowly to be one."""
    return not part.left_out or bool(part.soil and part.soil.properties)


def _largest(simulation: Simulation) -> list[int]:
    parts = simulation.components
    followed = [index for index, part in enumerate(parts) if is_followed(part)]
    return sorted(followed, key=lambda index: -parts[index].mass_percent)[:MOST_CURVES]


def _span_h(simulation: Simulation, series: TimeSeries) -> tuple[float, float]:
    """A start after 0 asks for a logarithmic axis: only that shows both, if some go far sooner than others."""
    time, left = series.time_h, series.remaining_fraction[:, _largest(simulation)]
    if simulation.surface == "soil":
        return time[time >= min(simulation.hours, 24) * 1e-4][0], simulation.hours
    gone = time[np.all(left < 0.001, axis=1) & (time > 0)]
    end = min(1.1 * gone[0], simulation.hours) if gone.size else simulation.hours
    halved = time[np.any(left < 0.5, axis=1)]
    if halved.size and halved[0] < end / 60:
        return max(halved[0] / 10, time[1]), end
    return 0, end


def _time_axis(start_h: float, end_h: float) -> tuple[Axis, float]:
    """The axis, and its units in an hour."""
    if start_h:
        ticks = {label: at for label, at in _TICKS_H.items() if start_h <= at <= end_h}
        return Axis("Time after application (logarithmic)", (start_h, end_h), "log", ticks=ticks), 1
    per_hour, unit = (60, "min") if end_h <= 3 else (1, "h")
    return Axis(f"Time after application, {unit}", (0, per_hour * end_h)), per_hour


def depletion_charts(simulation: Simulation) -> list[Chart]:
    series = simulation.series
    assert series
    axis, per_hour = _time_axis(*_span_h(simulation, series))
    time = per_hour * series.time_h
    left = []
    for order, index in enumerate(_largest(simulation)):
        part = simulation.components[index]
        left.append(Curve(numbered(order, part.name), time, part.mass_percent * series.remaining_fraction[:, index]))
    panels = [Panel(Axis("Left, % of product", (0, None)), left, has_legend=True, height=1.5)]
    if simulation.surface == "soil":
        inert = Curve(Series("From an inert surface", MUTED, "--"), time, series.inert_ofp_estimate_g_per_g)
        soil = Curve(Series("From soil", BLUE), time, series.ofp_estimate_g_per_g)
        panels.append(Panel(Axis("OFP so far, g O₃/g", (0, None)), [inert, soil], has_legend=True))
    return [Chart(axis, panels)]
