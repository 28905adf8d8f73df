"""Horizontal bars with their values written beside them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from labkit.render.chart import BLUE, INK, short
from labkit.render.document import Figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

_MOST_BARS = 25


@dataclass(frozen=True)
class Bar:
    label: str
    value: float | None  # None draws the whisker alone
    low: float | None = None  # the whisker's ends
    high: float | None = None


def bar_chart(caption: str, axis_label: str, bars: Sequence[Bar], spec: str = ".2f") -> Figure:
    if len(bars) > _MOST_BARS:
        caption, bars = f"{caption} The first {_MOST_BARS} of {len(bars):,} are shown.", bars[:_MOST_BARS]

    def draw(canvas: "Canvas") -> None:
        axes = canvas.subplots()
        axes.barh(range(len(bars)), [bar.value or 0 for bar in bars], height=0.62, color=BLUE)
        for row, bar in enumerate(bars):
            value = bar.value or 0
            ends = [value if end is None else end for end in (bar.low, bar.high)]
            span = f"{ends[0]:{spec}} to {ends[1]:{spec}}"
            label = span if bar.value is None else format(value, spec)
            if ends[0] != ends[1]:
                label = span if bar.value is None else f"{label} ({span})"  # it stands at the whisker's end
                axes.plot(ends, [row, row], color=INK, linewidth=0.9, marker="|", markersize=5)
            at = (max(*ends, value, 0), row)
            axes.annotate(label, at, (5, 0), textcoords="offset points", va="center", fontsize=8)
        axes.set_yticks(range(len(bars)), [short(bar.label) for bar in bars])
        axes.set(xlabel=axis_label, ylim=(len(bars) - 0.4, -0.6))
        axes.tick_params(axis="y", length=0)
        axes.grid(False, axis="y")
        axes.margins(x=0.22 if any(bar.high for bar in bars) else 0.1)

    return Figure(caption, lambda: draw, 0.7 + 0.24 * max(len(bars), 1))
