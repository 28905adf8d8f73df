"""Mass loss and gas traces on one axis, after Figure 2 of Zeinali et al. (2011); and spectra over their fits."""

from collections.abc import Sequence

import numpy as np

from labkit.evolved_gas.delay import MassCurve
from labkit.evolved_gas.result import Fit, GasResult, Trace
from labkit.findings import listed
from labkit.render.chart import BLUE, INK, MUTED, Axis, Chart, Curve, Panel, Series, numbered, short
from labkit.reporting.figures.infrared import WAVENUMBER
from labkit.results import FloatArray

_MOST_PANELS, _MOST_COMPOUNDS = 7, 7
_FIT, _MEASURED = Series("fit", "#e69e66", width=2.2), Series("measured", BLUE, width=0.8)


def _grouped(result: GasResult) -> list[list[Trace]]:
    """The compounds share a panel, below the total; each band has its own."""
    compounds = [trace for trace in result.traces if trace.kind in ("compound", "candidate")]
    first, *others = ([trace] for trace in result.traces if trace not in compounds)
    return [panel for panel in (first, compounds[:_MOST_COMPOUNDS], *others) if panel][:_MOST_PANELS]


def _time(trace: Trace) -> FloatArray:
    return np.arange(1.0, len(trace.values) + 1) if trace.time_min is None else trace.time_min


def traces_height_in(result: GasResult) -> float:
    return 1.0 + sum(panel.height for panel in trace_charts(result)[0].panels)


def trace_charts(result: GasResult) -> list[Chart]:
    has_times = result.traces[0].time_min is not None
    run = result.run if has_times else None
    panels = [_gas_panel(traces, result.method.settings.min_band_absorbance) for traces in _grouped(result)]
    times = np.concatenate([_time(trace) for trace in result.traces])
    chart = Chart(
        Axis("Time, min" if has_times else "Spectrum", (min(0, times.min()), times.max())),
        [*_mass_panels(run), *panels] if run else panels,
        shared_label="Signal, as in the file" if result.kind == "trace" else "Absorbance",
        # A hold has one temperature at many times, so the temperatures are labels on the time axis.
        top=("Sample temperature, °C", run.temperature_at) if run else None,
    )
    return [chart]


def _mass_panels(run: MassCurve) -> list[Panel]:
    loss = Curve(Series("mass loss", INK), run.time_min, 100 - run.mass_percent)
    rate = Curve(Series("its rate", INK, width=1), *run.rate)
    return [
        Panel(Axis("%"), [loss], has_legend=True, height=0.75),
        Panel(Axis("%/min"), [rate], has_legend=True, height=0.55),
    ]


def _gas_panel(traces: Sequence[Trace], least_absorbance: float) -> Panel:
    curves = []
    for index, trace in enumerate(traces):
        name = "total absorbance" if trace.kind == "total" else short(trace.name, 24)
        name += ", candidate" if trace.kind == "candidate" else ""
        series = numbered(index, name) if trace.evolves else Series(name, MUTED, width=0.9)
        curves.append(Curve(series, _time(trace), trace.values))
    is_band = traces[0].kind == "band"
    # Noise should not fill the panel as a gas would.
    ceiling = least_absorbance if is_band and traces[0].values.max() < least_absorbance else None
    return Panel(Axis(limits=(None, ceiling)), curves, has_legend=True, height=0.5 if is_band else 0.8)


def fit_charts(fits: Sequence[Fit]) -> list[Chart]:
    panels = []
    for fit in fits:
        curves = [Curve(_FIT, fit.wavenumber, fit.fitted), Curve(_MEASURED, fit.wavenumber, fit.measured)]
        title = short(f"{short(fit.label, 30)}: {_contents(fit)}", 100)
        panels.append(Panel(Axis(), curves, title=title, has_legend=fit is fits[0]))
    return [Chart(Axis(WAVENUMBER, (3950, 650)), panels, shared_label="Absorbance")]


def _contents(fit: Fit) -> str:
    candidates = f"fitted with the candidate {listed(fit.unnamed, 2)}" if fit.unnamed else ""
    return ", ".join(filter(None, [listed(fit.named, 3) or "nothing named", candidates]))
