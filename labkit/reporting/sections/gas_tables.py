"""The tables of a gas screen."""

from collections.abc import Sequence

import numpy as np

from labkit.evolved_gas.result import Fit, GasResult, Trace
from labkit.render.document import Cell, Column, Table
from labkit.results import FloatArray

_STATUS = {"both": "declared and seen", "gas only": "seen only in the gas", "not seen": "declared, not seen"}
_NAMED = {False: "named", True: "named by its own band"}
_SHARE = Column("Absorbance share, %", ".0f")


def _filled(title: str, columns: Sequence[Column], rows: Sequence[Sequence[Cell]], *keep: int) -> Table:
    """Without the columns that are empty, other than those to `keep`."""
    kept = [i for i in range(len(columns)) if i in keep or any(row[i] not in (None, "") for row in rows)]
    return Table(title, [columns[i] for i in kept], [[row[i] for i in kept] for row in rows])


def compounds_table(result: GasResult) -> Table:
    columns = [
        Column("Library entry"),
        Column("MIR, g/g", ".2f"),
        Column("Taken as"),
        Column("Score", ".2f"),
        Column("Peak, min", ".1f"),
        Column("At, °C", ".0f"),
        _SHARE,
    ]
    rows: list[list[Cell]] = []
    for c in result.compounds:
        other_name = c.compound if c.compound and c.compound.casefold() != c.name.casefold() else ""
        rows.append([c.name, c.mir, other_name, c.score, c.peak_min, c.temperature_c, c.absorbance_share_percent])
    return _filled("Named compounds", columns, rows, 1)


def ingredients_table(result: GasResult) -> Table:
    columns = [
        Column("Ingredient"),
        Column("Result"),
        Column("Declared, % by mass", ".3g"),
        Column("MIR, g/g", ".2f"),
        _SHARE,
        Column("Remark"),
    ]
    rows = [
        (row.name, _STATUS[row.status], row.mass_percent, row.mir, row.absorbance_share_percent, row.remark)
        for row in result.ingredients
    ]
    return _filled("The gas compared with the ingredients", columns, rows)


def label_of(trace: Trace) -> str:
    if trace.kind == "total":
        return "total absorbance"
    return f"{trace.name} (a candidate)" if trace.kind == "candidate" else trace.name


def peaks_table(result: GasResult) -> Table:
    columns = [
        Column("Trace"),
        Column("Peak, min", ".1f"),
        Column("Spectrum", ".0f"),
        Column("At, °C", ".0f"),
        Column("Height", ".3g"),
        Column("Delay, s", ".0f"),
        Column("R²", ".3f"),
    ]
    rows = [
        (
            label_of(t),
            p.time_min,
            p.spectrum if p.time_min is None else None,
            p.temperature_c,
            p.height,
            p.delay_s,
            p.r_squared,
        )
        for t in result.traces
        for p in t.peaks
    ]
    return _filled("Peaks of the traces", columns, rows)


def bands_table(result: GasResult) -> Table:
    return Table("Bands", [Column("Band"), Column("Mean absorbance", ".3g")], list(result.bands.items()))


def candidates_table(result: GasResult) -> Table:
    columns = [
        Column("Sample"),
        Column("Library entry"),
        Column("Score", ".3f"),
        Column("Best at, min", ".1f"),
        Column("Result"),
    ]
    rows = [(c.sample, c.name, c.score, c.time_min, c.reason or _NAMED[c.by_band]) for c in result.candidates]
    return _filled("Candidates", columns, rows)


def _cells(values: FloatArray) -> list[Cell]:
    return [None if np.isnan(value) else float(value) for value in values]


def traces_table(result: GasResult) -> Table:
    """Traces from separate files may have times of their own; each then fills only its own rows."""
    timed = result.traces[0].time_min is not None
    axes = [np.arange(1.0, len(t.values) + 1) if t.time_min is None else t.time_min for t in result.traces]
    times = np.unique(np.concatenate(axes))
    columns, cells = [Column("Time, min" if timed else "Spectrum", ".6g")], [_cells(times)]
    if result.run and timed:
        for label, values in (("Sample, °C", result.run.temperature_c), ("Mass, %", result.run.mass_percent)):
            columns.append(Column(label, ".2f"))
            cells.append(_cells(np.interp(times, result.run.time_min, values, left=np.nan, right=np.nan)))
    for trace, axis in zip(result.traces, axes, strict=True):
        values = np.full(len(times), np.nan)
        values[np.searchsorted(times, axis)] = trace.values
        columns.append(Column(label_of(trace), ".4g"))
        cells.append(_cells(values))
    return Table("Gas traces", columns, list(zip(*cells, strict=True)))


def trace_tables(result: GasResult) -> list[Table]:
    return [traces_table(result)]


def numbers_table(result: GasResult) -> Table:
    """What a CSV file gets."""
    if result.traces:
        return traces_table(result)
    return candidates_table(result) if result.candidates else bands_table(result)


def fit_tables(fits: Sequence[Fit]) -> list[Table]:
    columns = [Column("Wavenumber, cm⁻¹", ".0f"), Column("Measured", ".4g"), Column("Fit", ".4g")]
    return [
        Table(
            f"Fit, {fit.label}",
            columns,
            list(zip(*map(_cells, (fit.wavenumber, fit.measured, fit.fitted)), strict=True)),
        )
        for fit in fits
    ]
