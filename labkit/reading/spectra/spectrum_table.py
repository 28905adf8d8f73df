"""Spectra in text files and workbooks."""

import re
from dataclasses import replace

import numpy as np

from labkit.evolved_gas.measurements import Spectrum
from labkit.files.account import Use, account, used
from labkit.files.headings import key
from labkit.files.source import InputFile
from labkit.reading.spectra.axes import check_size, rising, stated_unit, stem, unit_of
from labkit.reading.spectra.grids import bare_table, filled, headed_tables, text_sheets, titles
from labkit.reading.spectra.spectrum_layouts import HEADING_HINT, Curves, holds_spectra, read_bare, read_headed
from labkit.reading.spectra.times import clock_minutes, minutes_in

_UNIT_REMARK = re.compile(r"(?i)[\s_]*[(\[]?\s*(absorbance|\babs\b\.?|% ?T\b|(% ?)?transmi\w+|\ba\.u\.)[\s%]*[)\]]?")
_NO_NAME = re.compile(r"(a|t|y|au|value|values|intensity|signal|data|spectrum|percent|units?|extinktion)?")


def read(source: InputFile) -> list[Spectrum] | None:
    sheets = text_sheets(source)
    if not sheets:
        return None
    headed = headed_tables(source, HEADING_HINT, holds_spectra)
    found = [read_headed(table) for table in headed]
    if not headed:
        found = [each for table in filter(None, map(bare_table, sheets)) if (each := read_bare(table))]
    if not found:
        return None
    uses: list[Use] = [used(each.table, *each.columns) for each in found]
    record, unused = account(source, *uses)
    spectra = [spectrum for each in found for spectrum in _spectra(source, each, several=len(found) > 1)]
    return [replace(spectrum, inputs=(record,), findings=(*spectrum.findings, *unused)) for spectrum in spectra]


def _spectra(source: InputFile, found: Curves, *, several: bool) -> list[Spectrum]:
    above = titles(found.table)
    check_size(source.name, len(found.curves[0][1]), len(found.curves))
    own_name = (several and found.table.sheet.name) or stem(source.name)
    title_time = next(filter(None, (minutes_in(line) for line in above if re.match(r"(?i)\W*time\b", line))), None)
    stated_above = next(filter(None, (_unit_line(source, line) for line in reversed(above))), "")
    synthetic = source.synthetic
    spectra: list[Spectrum] = []
    for index, (label, axis, cells) in enumerate(found.curves):
        measured = ~np.isnan(axis) & ~np.isnan(cells)
        check_size(f"{source.name}, {label}" if len(found.curves) > 1 else source.name, int(measured.sum()))
        wavenumber, values = rising(source.name, axis[measured], cells[measured])
        # A series has one unit, and its empty spectra cannot show which.
        if found.times_min is None or not spectra:
            sample = values if found.times_min is None else filled(np.concatenate([c[2][::7] for c in found.curves]))
            unit, assumed = unit_of(source.name, stated_unit(source.name, label) or stated_above, sample)
        name = _UNIT_REMARK.sub("", label).strip(" _-")
        time_min = found.times_min[index] if found.times_min is not None else _time_in(label, title_time)
        spectra.append(
            Spectrum(
                format="table",
                inputs=(),
                findings=(*found.findings, *assumed),
                synthetic=synthetic,
                name=own_name if _NO_NAME.fullmatch(key(name)) else name,
                wavenumber=wavenumber,
                values=values,
                unit=unit,
                time_min=time_min,
            )
        )
    return spectra


def _unit_line(source: InputFile, line: str) -> str:
    """A title may mention anything, so it counts only if it names one unit and no other."""
    named = {word[:3].lower() for word in re.findall(r"(?i)absorbance|transmittance|%T\b", line)}
    return stated_unit(source.name, "absorbance" if "abs" in named else "%T") if len(named) == 1 else ""


def _time_in(label: str, otherwise: float | None) -> float | None:
    return next((time for time in (minutes_in(label), clock_minutes(label)) if time is not None), otherwise)
