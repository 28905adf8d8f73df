"""A run of a pure compound as an entry for the laboratory's library."""

import csv
import io

import numpy as np

from labkit.errors import InputError
from labkit.evolved_gas import shapes
from labkit.evolved_gas.baseline import Stretch
from labkit.evolved_gas.measurements import Series, Spectrum
from labkit.evolved_gas.screen import GasCase, searcher_for
from labkit.evolved_gas.series import Run
from labkit.findings import Finding, note, warning
from labkit.results import FloatArray

_STRONG = 0.2  # of the peak's strength
_SATURATED_ABSORBANCE = 2


def library_entry(case: GasCase, name: str) -> tuple[str, list[Finding]]:
    """The text of a CSV file: the spectrum around the run's peak, less its baseline, water and carbon dioxide."""
    data, settings = case.data, case.method.settings
    if not isinstance(data, Series | Spectrum):
        raise InputError(data.file, "is not one series or one spectrum, so it cannot be saved as a library entry.")
    searcher = searcher_for(data, [], settings)
    findings = []
    if isinstance(data, Series):
        run = Run(data, data.time_min, searcher)
        if not run.peaks:
            raise InputError(data.file, "shows no gas but water and carbon dioxide, so there is no entry to save.")
        stretch = Stretch.around(run.peaks[0])
        spectrum, origin = run.mean(stretch), f"spectra {stretch.start + 1} to {stretch.stop} of {data.file}"
        findings += _purity(run, spectrum, settings.min_cosine)
    else:
        spectrum, origin = shapes.on_grid(data.wavenumber, data.absorbance), data.file
    spectrum = _without_purge(spectrum, searcher.fitter.purge_in(spectrum))
    if spectrum.max() - np.median(spectrum) > _SATURATED_ABSORBANCE:
        message = f"The entry's strongest band is over {_SATURATED_ABSORBANCE} absorbance, and may be distorted."
        findings.append(warning("entry-saturated", f"{message} Use less sample."))
    findings.append(note("entry-saved", f"The library entry '{name}' is from {origin}."))
    stream = io.StringIO()
    writer = csv.writer(stream)
    writer.writerow([f"{'SYNTHETIC l' if data.synthetic else 'L'}ibrary entry saved by labkit from {origin}"])
    writer.writerow([f"SHA-256 of {data.inputs[0].file} is {data.inputs[0].sha256}"])
    writer.writerow(["Wavenumber (cm-1)", f"{name} (absorbance)"])
    covered = searcher.covered
    writer.writerows((f"{x:g}", f"{y:.5e}") for x, y in zip(shapes.GRID[covered], spectrum[covered], strict=True))
    return stream.getvalue(), findings


def _without_purge(spectrum: FloatArray, purge: FloatArray) -> FloatArray:
    """Carbon dioxide's main band is bridged, since it is never searched and cannot be subtracted well."""
    usable = shapes.OUTSIDE_CO2
    return np.interp(shapes.GRID, shapes.GRID[usable], (spectrum - purge)[usable])


def _purity(run: Run, spectrum: FloatArray, min_cosine: float) -> list[Finding]:
    fitter = run.searcher.fitter
    entry = shapes.unit_length(fitter.beyond_purge(fitter.slopes(spectrum)))
    strong = np.flatnonzero(run.strength > max(_STRONG * run.strength.max(), run.least_strength))
    cosines = shapes.unit_length(run.signals[strong]) @ entry
    if not cosines.size or cosines.min() >= min_cosine:
        return []
    message = f"The gas changes during the run: spectrum {strong[np.argmin(cosines)] + 1} differs from the saved entry."
    return [
        warning("entry-not-pure", f"{message} Use the entry only if you are sure that the sample is one pure compound.")
    ]
