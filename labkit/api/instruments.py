"""Reading one file."""

from collections.abc import Mapping

from labkit.chemistry.profile import Profile
from labkit.errors import InputError
from labkit.evolved_gas.measurements import InfraredData
from labkit.files.paths import matches
from labkit.files.source import PathLike, open_input
from labkit.gcms.columns import names_peak_columns, peak_columns
from labkit.gcms.raw.run import RawRun
from labkit.product.injections import integrate_alone
from labkit.reading.any_file import Measurement, read_any
from labkit.reading.injection_folders import run_file
from labkit.reading.peaks import read_table
from labkit.reading.spectra import spectra_in
from labkit.reading.spectra.collect import opened, read_gas_data, try_read_folder
from labkit.reading.tga.signals import column_choice
from labkit.render.drawing import write_figure
from labkit.reporting.sections.measurement import measurement_figure


def read(
    file: PathLike,
    *,
    columns: Mapping[str, str] | None = None,
    targets: PathLike | None = None,
    plot: PathLike | None = None,
) -> Measurement:
    """What is understood from one instrument file or composition table, recognised by its content.

    FILE#NAME picks one run or sheet. A file of several TGA runs gives the first, and all of them as its `runs`.
    `columns` names a table's columns and units. With `targets`, a raw GC-MS run is integrated.
    `plot` is a .png or .svg file to draw the curve in.
    """
    content = _content(file, columns)
    if targets is not None:
        if not isinstance(content, RawRun):
            raise InputError(file, "is not a raw GC-MS run, so there is nothing to integrate.")
        content = integrate_alone(content, open_input(targets))
    if plot is not None:
        figure = measurement_figure(content)
        if figure is None:
            raise InputError(file, "is a table, which has no curve to plot.")
        inputs = content.inputs if isinstance(content, InfraredData | Profile) else [content.source]
        write_figure(figure, plot, inputs)
    return content


def _content(file: PathLike, columns: Mapping[str, str] | None) -> Measurement:
    """A folder may be one GC-MS run. A folder or a wildcard may be the spectra of one run."""
    path, *others = matches(file)
    if others:
        if path.is_file() and spectra_in(open_input(path)):
            return read_gas_data(opened(file))
        raise InputError(file, f"matches {len(others) + 1} files. Read them one at a time.")
    if path.is_dir():
        inside = run_file(path, raw=True)
        if not inside and (spectra := try_read_folder(path)):
            return spectra
        path = inside or path
    source = open_input(path)
    if names_peak_columns(columns):
        return read_table(source, peak_columns(columns))
    return read_any(source, column_choice(columns))
