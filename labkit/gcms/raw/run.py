"""One raw run, as every reader delivers it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

import numpy as np

from labkit.findings import Finding, listed
from labkit.gcms.raw.ions import Ion, Transition, accurate_window, decimals, ion_label, same_nominal, unit_window
from labkit.gcms.raw.spectra import NOT_MEASURED, Spectra, Trace
from labkit.gcms.table import Peak
from labkit.provenance import FileRecord
from labkit.results import Result, plain

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class RawRun(Result):
    source: FileRecord
    format: str
    sample: str
    tic: Trace
    spectra: Spectra | None = None
    chromatograms: tuple[tuple[float, Trace], ...] = ()  # single ions, in a SIM run without spectra
    vendor_peaks: tuple[Peak, ...] = ()
    findings: tuple[Finding, ...] = ()
    transitions: tuple[tuple[Transition, Trace], ...] = ()

    @property
    def data_file(self) -> str:
        return run_name(self.source.file)

    def resolves(self, ion: Ion | None) -> bool:
        """Whether this is an accurate mass, in a run that has accurate masses."""
        if ion is None or isinstance(ion, Transition) or self.spectra is None:
            return False
        return decimals(ion) >= 2 and self.spectra.accurate_masses

    def trace(self, ion: Ion | None, start_min: float, end_min: float, tolerance_ppm: float | None = None) -> Trace:
        """One ion's signal, or with None the total. Empty if the run did not measure it then.

        Without a tolerance, every mass is read at unit resolution.
        """
        if ion is None:
            return self.tic.between(start_min, end_min)
        if isinstance(ion, Transition):
            recorded = [trace for transition, trace in self.transitions if ion.matches(transition)]
        elif self.spectra:
            window = accurate_window(ion, tolerance_ppm) if tolerance_ppm and self.resolves(ion) else unit_window(ion)
            return self.spectra.trace(*window, start_min, end_min)
        else:
            nearest_first = sorted(self.chromatograms, key=lambda chromatogram: abs(chromatogram[0] - ion))
            recorded = [trace for mz, trace in nearest_first if same_nominal(ion, mz)]
        # One ion can be recorded in several time segments.
        middle = (start_min + end_min) / 2
        covering = [trace for trace in recorded if trace.time_min[0] <= middle <= trace.time_min[-1]]
        parts = [trace.between(start_min, end_min) for trace in covering[:1] or recorded]
        return max(parts, key=lambda part: len(part.time_min), default=NOT_MEASURED)

    def to_dict(self) -> dict[str, Any]:
        summary = {
            "kind": "gcms-raw",
            "format": self.format,
            **plain(self.source),
            "sample": self.sample,
            "scans": len(self.spectra.time_min) if self.spectra else 0,
            "start_min": self.tic.time_min[0],
            "end_min": self.tic.time_min[-1],
            "tic_apex_min": self.tic.time_min[np.argmax(self.tic.signal)],
            "selected_ions": [mz for mz, _ in self.chromatograms],
            "transitions": [transition._asdict() for transition, _ in self.transitions],
            "injections": 1,
            "rows": [{"sample": self.sample, **plain(peak)} for peak in self.vendor_peaks],
            "findings": self.findings,
        }
        return {key: plain(value) for key, value in summary.items()}

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame({"time_min": self.tic.time_min, "tic": self.tic.signal})


def run_name(file: str) -> str:
    """A run is named by its file, or by its .D folder."""
    path = PurePath(file)
    in_folder = path.name.lower() in ("data.ms", "datasim.ms") or path.parent.suffix.lower() == ".d"
    return path.parent.name if in_folder and path.suffix.lower() == ".ms" and path.parent.name else path.name


def recorded_ions(ions: Sequence[Ion]) -> str:
    return listed(list(dict.fromkeys(ion_label(ion) for ion in ions)))
