"""One reader for each layout of infrared data, chosen by the file's content."""

from dataclasses import replace

from labkit.evolved_gas.measurements import GasCalibration, Library, Series, Spectrum, TraceTable
from labkit.files.packed import unpacked
from labkit.files.source import InputFile
from labkit.reading.spectra import gas_tables, jcamp, spc, spectrum_table, srs
from labkit.reading.spectra.assemble import assemble

Infrared = Spectrum | Series | Library | TraceTable | GasCalibration


def spectra_in(source: InputFile, *, by_shape: bool = True) -> Series | list[Spectrum] | None:
    """An OMNIC series, or else the file's spectra one by one. None for a file of another kind.

    Without `by_shape`, only a signature or headings count, and not a first column that looks like wavenumbers.
    """
    inner = unpacked(source)
    found = srs.read(inner) or spc.read(inner) or jcamp.read(inner) or spectrum_table.read(inner, by_shape=by_shape)
    if inner is source or found is None:
        return found
    # The hash must be that of the file which the user has.
    if isinstance(found, Series):
        return replace(found, inputs=(source.record,))
    return [replace(each, inputs=(replace(source.record, used=each.inputs[0].used),)) for each in found]


def try_read_spectra(source: InputFile, by_shape: bool = True) -> Spectrum | Series | Library | None:
    found = spectra_in(source, by_shape=by_shape)
    return assemble(found) if isinstance(found, list) else found


def try_read_traces(source: InputFile, *, asked: bool = False) -> TraceTable | GasCalibration | None:
    """A TGA table may have gas columns too, so try that reader first. `asked` says that the user called it gas data."""
    return gas_tables.read_traces(source, asked=asked) or gas_tables.read_calibration(source)
