"""The laboratory's library, made ready for searching."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from labkit.chemistry.compound import Compound
from labkit.chemistry.lookup import identify
from labkit.evolved_gas import shapes
from labkit.evolved_gas.gases import gas_in
from labkit.evolved_gas.measurements import Library, Spectrum
from labkit.findings import Finding, listed, warning
from labkit.results import FloatArray

NEEDED_CM1 = (900, 3100)  # without the fingerprint region or the C–H stretches, relatives look the same
_SAME_GAS = 0.8
_CONDITIONS = re.compile(r"(_[a-z])?\s+(at \d+ ?°?C\b|[\d.]+ ?ppm\b).*", re.IGNORECASE)


def wide_enough(wavenumber: FloatArray) -> bool:
    return bool(wavenumber[0] <= NEEDED_CM1[0] and wavenumber[-1] >= NEEDED_CM1[1])


@dataclass(frozen=True, eq=False)
class Reference:
    entry: Spectrum
    shape: FloatArray  # on the grid, with its strongest band 1 high

    @property
    def name(self) -> str:
        return self.entry.name

    @cached_property
    def gas(self) -> str | None:
        """Water, carbon dioxide or carbon monoxide, if both its name and its shape say so."""
        gas = gas_in(self.name) or gas_in(self.entry.title)
        known = shapes.background_gases().get(gas or "")
        alike = known is not None and shapes.correlation(self.slopes, shapes.slopes(known)) > _SAME_GAS
        return gas if alike else None

    @cached_property
    def compound(self) -> Compound:
        """The title comes first, since an index or a CAS name says more than an abbreviation."""
        names = [self.gas or "", _CONDITIONS.sub("", self.entry.title), self.name, self.name.replace("_", " ")]
        tried = (identify(name, self.entry.cas) for name in names if name)
        return next((compound for compound in tried if compound.name), None) or identify(self.name, self.entry.cas)

    @cached_property
    def slopes(self) -> FloatArray:
        return shapes.slopes(self.shape)

    @cached_property
    def fingerprint(self) -> FloatArray:
        return shapes.fingerprints(self.shape)

    @cached_property
    def area(self) -> float:
        return float(shapes.bands(self.shape)[shapes.FITTED].sum())

    def is_same_compound(self, other: "Reference") -> bool:
        """Two spectra of one compound are not rivals."""
        if self.name.casefold() == other.name.casefold():
            return True
        return self.compound.match in ("cas", "name") and self.compound.identity == other.compound.identity


def prepared(library: Library | None) -> tuple[list[Reference], list[Finding]]:
    references, flat = [], []
    for entry in library.entries if library else ():
        shape = shapes.on_grid(entry.wavenumber, entry.absorbance)
        height = float(shapes.bands(shape).max())
        if height > 1e-9 * np.abs(shape).max():
            references.append(Reference(entry, shape / height))
        else:
            flat.append(entry.name)
    short = [reference.name for reference in references if not wide_enough(reference.entry.wavenumber)]
    return references, list(_findings(flat, short))


def _findings(flat: list[str], short: list[str]) -> Iterator[Finding]:
    if flat:
        yield warning("empty-entries", f"These library entries have no bands, and were left out: {listed(flat)}.")
    if short:
        low, high = NEEDED_CM1
        message = f"These library spectra do not cover {low} to {high} cm⁻¹, so their compounds may be missed"
        yield warning("short-entries", f"{message}: {listed(short)}.")
