"""A real OMNIC series against a library of 381 spectra, and ten times as many spectra. Needs the corpus."""

from pathlib import Path

import numpy as np

import labkit
from benchmarks.measure import LABKIT, Rows, allocated_mb, compared, pandas_script, peak_mb, seconds, size
from tests.evolved_gas.layouts import srs
from tests.support import CORPUS

_SERIES = CORPUS / "ftir" / "series" / "omnic_tga_ir.srs"
_LIBRARY = CORPUS / "ftir" / "library" / "vapor_library.csv.gz"


def run(folder: Path) -> Rows:
    if not _SERIES.exists():
        print("skip gas: the corpus of real files is absent; set LABKIT_CORPUS")
        return
    arguments = ("gas", _SERIES, "--library", _LIBRARY)
    baseline = "a script that reads the library with pandas", pandas_script(_LIBRARY), 8
    yield from compared("335 spectra against 381", arguments, baseline)
    yield "its peak memory, MB", peak_mb(*LABKIT, *arguments), 500

    real = labkit.read(_SERIES)
    time_min = real.time_min[0] * np.arange(1, 10 * len(real.time_min) + 1)
    large = folder / "large.srs"
    large.write_bytes(srs(time_min, np.tile(real.absorbance, (10, 1)), real.wavenumber))
    for label, library in (("with", _LIBRARY), ("without", None)):
        slow, quick = seconds(
            lambda library=library: labkit.gas(large, library=library),
            lambda library=library: labkit.gas(_SERIES, library=library),
            repeats=size(3, 1),
        )
        yield f"time for ten times the spectra, {label} the library", slow / quick, 11
    growth = allocated_mb(lambda: labkit.gas(large)) / allocated_mb(lambda: labkit.gas(_SERIES))
    yield "memory for ten times the spectra", growth, 11
