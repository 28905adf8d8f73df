"""Infrared data as they were read."""

from collections.abc import Sequence

import numpy as np

from labkit.evolved_gas.measurements import Series, Signal, Spectrum
from labkit.render import chart
from labkit.render.chart import BLUE, Axis, Chart, Curve, Panel, short
from labkit.results import FloatArray

WAVENUMBER = "Wavenumber, cm⁻¹"
_SPECTRUM, _TRACE = chart.Series("spectrum", BLUE, width=0.8), chart.Series("trace", BLUE)


def _spectra_chart(spectra: Sequence[tuple[str, FloatArray, FloatArray]]) -> Chart:
    panels = [Panel(Axis("Absorbance"), [Curve(_SPECTRUM, x, y)], title=short(name, 80)) for name, x, y in spectra]
    limits = max(x[-1] for _, x, _ in spectra), min(x[0] for _, x, _ in spectra)
    return Chart(Axis(WAVENUMBER, limits), panels)


def spectrum_charts(spectra: Sequence[Spectrum]) -> list[Chart]:
    return [_spectra_chart([(spectrum.name, spectrum.wavenumber, spectrum.absorbance) for spectrum in spectra])]


def series_charts(series: Series, total: FloatArray) -> list[Chart]:
    """The total absorbance, and the strongest spectrum."""
    strongest = int(np.argmax(total))
    if series.time_min is None:
        time, label, when = np.arange(1.0, len(total) + 1), "Spectrum", f"Spectrum {strongest + 1}"
    else:
        time, label, when = series.time_min, "Time, min", f"At {series.time_min[strongest]:.1f} min"
    trace = Panel(Axis("Total absorbance"), [Curve(_TRACE, time, total)], title=short(series.file, 80))
    return [Chart(Axis(label), [trace]), _spectra_chart([(when, series.wavenumber, series.absorbance[strongest])])]


def signal_charts(signals: Sequence[Signal]) -> list[Chart]:
    panels = [
        Panel(Axis(), [Curve(_TRACE, each.time_min, each.values)], title=short(each.name, 80)) for each in signals
    ]
    return [Chart(Axis("Time, min"), panels)]
