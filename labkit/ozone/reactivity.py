"""The one sum behind every basis: Σ amount × MIR, in which a missing MIR is never a silent zero."""

from dataclasses import dataclass

import numpy as np

from labkit.chemistry.blend import Blend
from labkit.ozone.method import OzoneSettings
from labkit.results import FloatArray

BASES = ("total", "volatile", "simulated", "dpr")
# What each basis counts, for a sentence.
COUNTS = {
    "total": "every VOC",
    "volatile": "only the more volatile VOC",
    "simulated": "only the VOC that evaporates in the period",
    "dpr": "VOC by DPR's formula",
}


@dataclass(frozen=True, eq=False)
class Counted:
    """What one basis counts, per mass of product. Monte Carlo draws add a leading axis."""

    substances: FloatArray
    undisclosed: FloatArray

    def ozone(self, mirs: FloatArray, undisclosed_mir: FloatArray | float) -> FloatArray:
        return np.asarray(np.einsum("...i,...i->...", self.substances, mirs) + self.undisclosed * undisclosed_mir)


@dataclass(frozen=True)
class ListedSum:
    """The OFP from listed MIRs alone, in g O3 per g of product."""

    value: float | None  # None if there may be VOC and none of it has an MIR
    upper: float
    coverage_percent: float


def total_basis(blend: Blend, undisclosed_voc: FloatArray) -> Counted:
    """Zeinali et al. (2011), eq. 3."""
    return Counted(blend.mass_fraction * blend.is_voc, undisclosed_voc)


def volatile_basis(blend: Blend, undisclosed_voc: FloatArray, settings: OzoneSettings) -> Counted:
    """An unknown vapor pressure counts as volatile."""
    too_heavy = blend.pressure_pa <= settings.volatile_cutoff_pa
    return Counted(blend.mass_fraction * blend.is_voc * ~too_heavy, undisclosed_voc)


def simulated_basis(blend: Blend, undisclosed_voc: FloatArray, emitted: FloatArray) -> Counted:
    """Zeinali et al. (2011), eq. 5. Undisclosed VOC counts as emitted."""
    return Counted(blend.mass_fraction * blend.is_voc * emitted, undisclosed_voc)


def dpr_basis(blend: Blend, undisclosed_voc: FloatArray, ep_percent: FloatArray, settings: OzoneSettings) -> Counted:
    """Zeinali et al. (2011), eqs. 1 and 2. The EP excludes exempt compounds, so the shares do too."""
    regulated = blend.mass_fraction * blend.is_voc * ~blend.exempt
    all_voc = regulated.sum(axis=-1) + undisclosed_voc
    emitted = ep_percent / 100 * settings.amaf
    per_voc = np.asarray(emitted / np.maximum(all_voc, 1e-100))
    return Counted(regulated * per_voc[..., None], undisclosed_voc * per_voc)


def listed_sum(counted: Counted, mirs: FloatArray, unlisted_mir: float) -> ListedSum:
    """`mirs` is NaN where the scale lists none."""
    is_listed = ~np.isnan(mirs)
    ozone = float(counted.substances[is_listed] @ mirs[is_listed])
    covered = float(counted.substances[is_listed].sum())
    uncovered = float(counted.substances[~is_listed].sum() + counted.undisclosed)
    return ListedSum(
        value=ozone if covered or not uncovered else None,
        upper=ozone + uncovered * unlisted_mir,
        coverage_percent=100 * covered / (covered + uncovered) if uncovered else 100.0,
    )
