"""Figures as SVG or PNG, in one style."""

import io
import re
import threading
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

from labkit.errors import InputError
from labkit.files.output import write_output
from labkit.files.source import PathLike
from labkit.provenance import FileRecord
from labkit.render.document import Figure
from labkit.render.palette import GRID, INK, MUTED

WIDTH_IN = 7.2
_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans"],
    "text.parse_math": False,  # a name such as $x$ is text
    "text.color": INK,
    "svg.fonttype": "none",  # the reader's fonts draw the text, so any script shows
    "svg.hashsalt": "labkit",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": GRID,
    "grid.linewidth": 0.6,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.4,
}
_STYLE_IS_GLOBAL = threading.Lock()
_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")


def render_figure(figure: Figure, kind: Literal["svg", "png"] = "svg") -> bytes:
    import matplotlib
    from matplotlib.figure import Figure as Canvas

    # A user's matplotlibrc must not change a report. Setting the backend would import pyplot.
    defaults = {key: matplotlib.rcParamsDefault[key] for key in matplotlib.rcParamsDefault if key != "backend"}
    stream = io.BytesIO()
    with _STYLE_IS_GLOBAL, matplotlib.rc_context(defaults | _STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = Canvas(figsize=(WIDTH_IN, figure.height_in), layout="constrained")
        figure.draw(canvas)
        unstamped = dict.fromkeys(("Creator", "Date", "Format", "Type") if kind == "svg" else ("Software",))
        canvas.savefig(stream, format=kind, dpi=150, metadata=unstamped)
    data = stream.getvalue()
    return _NOT_XML.sub(b" ", data[data.index(b"<svg") :]) if kind == "svg" else data


def write_figure(figure: Figure, out: PathLike, inputs: Iterable[FileRecord]) -> None:
    suffix = Path(out).suffix.lower()
    if suffix not in (".png", ".svg"):
        raise InputError(out, "a picture's name must end in .png or .svg.")
    write_output(out, render_figure(figure, "png" if suffix == ".png" else "svg"), inputs)
