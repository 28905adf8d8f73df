"""What was understood from an infrared file or folder."""

from functools import partial

from labkit.evolved_gas.bands import total_absorbance
from labkit.evolved_gas.measurements import GasCalibration, Library, Series, Spectrum, TraceTable
from labkit.findings import listed
from labkit.reading.spectra import Infrared
from labkit.render.document import Block, Column, Facts, Figure, Table
from labkit.reporting.figures.infrared import series_charts, signal_charts, spectrum_charts

_MOST_DRAWN = 6


def infrared_blocks(content: Infrared) -> list[Block]:
    kind, facts = _facts(content)
    used = content.inputs[0].used if len(content.inputs) == 1 else ""
    rows = [("File", content.file), ("Format", f"{kind}, {content.format}"), ("Used", used), *facts]
    blocks: list[Block] = [Facts("Infrared data", [(label, value) for label, value in rows if value])]
    if isinstance(content, GasCalibration):
        columns = [Column("Gas"), Column("mmol", ".3g"), Column("Slope", ".6g"), Column("Intercept", ".4g")]
        lines = [(line.gas, line.range_mmol, line.slope, line.intercept, line.r) for line in content.lines]
        blocks.append(Table("Area against amount", [*columns, Column("r", ".5f")], lines))
    return blocks


def _facts(content: Infrared) -> tuple[str, list[tuple[str, str]]]:
    seen = content.to_dict()
    if isinstance(content, GasCalibration):
        return "gas calibration", [("Data", f"{seen['points']} standards")]
    if isinstance(content, TraceTable):
        data = f"{seen['points']:,} points over {seen['duration_min']:.2f} min, from {seen['start_min']:.2f} min"
        peaks = [f"{trace['name']} at {trace['peak_time_min']:.2f} min" for trace in seen["traces"]]
        return "gas traces", [("Data", data), ("Highest", listed(peaks))]
    axis = f"{seen['points']:,} points from {seen['wavenumber_min']:.0f} to {seen['wavenumber_max']:.0f} cm⁻¹"
    if isinstance(content, Library):
        return "infrared library", [("Data", f"{seen['spectra']:,} spectra, {axis}"), ("Names", listed(seen["names"]))]
    strongest = f"{seen['peak_value']:.4g} at {seen['peak_wavenumber']:.0f} cm⁻¹"
    if isinstance(content, Spectrum):
        facts = [("Name", content.name), ("CAS", content.cas), ("Data", f"{axis}, in {content.unit}")]
        return "infrared spectrum", [*facts, ("Strongest band", strongest)]
    times = "not given, only the order"
    if content.time_min is not None:
        times = f"{content.time_min[0]:.2f} to {content.time_min[-1]:.2f} min"
        strongest += f" and {seen['peak_time_min']:.2f} min"
    facts = [("Title", content.title), ("Data", f"{seen['spectra']:,} spectra of {axis}, in {content.unit}")]
    return "infrared series", [*facts, ("Times", times), ("Highest absorbance", strongest)]


def infrared_figure(content: Infrared) -> Figure | None:
    if isinstance(content, Series):
        total = total_absorbance(content.wavenumber, content.absorbance)
        return Figure(
            "Total absorbance, as read, and the strongest spectrum.", partial(series_charts, content, total), 3.9
        )
    if isinstance(content, TraceTable):
        signals = content.signals[:_MOST_DRAWN]
        return Figure("The gas traces, as read.", partial(signal_charts, signals), 1.2 + 1.0 * len(signals))
    if isinstance(content, GasCalibration):
        return None
    spectra = content.entries[:_MOST_DRAWN] if isinstance(content, Library) else (content,)
    caption = "The spectrum, as absorbance." if len(spectra) == 1 else f"The first {len(spectra)} spectra."
    return Figure(caption, partial(spectrum_charts, spectra), 1.6 + 0.9 * len(spectra))
