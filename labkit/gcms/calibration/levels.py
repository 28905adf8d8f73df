"""From one compound's standards to its curve, with each level read back."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from labkit import units
from labkit.errors import InputError
from labkit.findings import Finding, listed, warning
from labkit.gcms.calibration.curve import Curve, Level, effective_weight, fit_curve, terms
from labkit.gcms.calibration.response import response_of
from labkit.gcms.method import GcmsSettings
from labkit.gcms.table import Peak

StandardPeak = tuple[str, Peak]  # the standard's name, and the compound's peak in it


def curve_from(
    compound: str, standards: Sequence[StandardPeak], settings: GcmsSettings
) -> tuple[Curve | None, list[Finding]]:
    usable = [(sample, peak) for sample, peak in standards if _is_usable(peak, settings)]
    peaks = [peak for _, peak in usable]
    distinct_levels = {peak.expected for peak in peaks}
    if len(distinct_levels) < len(terms(settings)) or not any(distinct_levels):
        return None, []
    if len({bool(peak.internal_standard) for peak in peaks}) > 1:
        raise InputError(compound, "has an internal standard in only some of its standards.")

    findings = []
    if lost := [sample for sample, peak in standards if peak.expected and not _is_usable(peak, settings)]:
        message = f"{compound}: there is no usable peak in {listed(lost)}. The curve was fitted to the other standards."
        findings.append(warning("standard-not-used", message))

    unit = next((peak.unit for peak in peaks if peak.unit), None)
    concentrations = [_level_in(unit, peak, compound) for peak in peaks]
    responses = [response_of(peak) or 0.0 for peak in peaks]
    curve = fit_curve(compound, np.array(concentrations, float), np.array(responses, float), settings)
    slope_at_lowest = curve.slope(curve.lowest)
    slope_at_middle = curve.slope(median(concentrations))
    if slope_at_lowest <= 0 or slope_at_middle <= 0:
        findings.append(
            warning(
                "curve-not-rising",
                f"{compound}: the response does not rise with concentration, so there is no curve. "
                "Check the standards' concentrations, and that this is the right peak.",
            )
        )
        return None, findings

    samples = [sample for sample, _ in usable]
    levels = [_read_back(curve, *level) for level in zip(samples, concentrations, responses, strict=True)]
    sd_at_lowest = curve.response_sd(curve.lowest) / slope_at_lowest
    curve = replace(
        curve,
        detection_limit=settings.detection_factor * sd_at_lowest,
        quantitation_limit=settings.quantitation_factor * sd_at_lowest,
        unit=unit,
        internal_standard=peaks[0].internal_standard,
        levels=tuple(sorted(levels, key=lambda level: level.concentration)),
    )
    return curve, findings


def _is_usable(peak: Peak, settings: GcmsSettings) -> bool:
    if not response_of(peak) or peak.status == "no-internal-standard" or peak.expected is None:
        return False
    if peak.expected == 0:
        return effective_weight(settings) == "none"  # 1/x has no value there
    return peak.expected > 0


def _level_in(unit: str | None, peak: Peak, compound: str) -> float:
    level = peak.expected or 0.0
    wanted = units.canonical(unit or "")
    own = units.canonical(peak.unit) if peak.unit else wanted
    if own == wanted:
        return level
    if own not in units.MICROGRAMS_PER_ML or wanted not in units.MICROGRAMS_PER_ML:
        raise InputError(compound, f"its standards are in both {unit} and {peak.unit}. Use one unit.")
    level_ug_per_ml = level * units.MICROGRAMS_PER_ML[own]
    return level_ug_per_ml / units.MICROGRAMS_PER_ML[wanted]


def _read_back(curve: Curve, sample: str, concentration: float, response: float) -> Level:
    found = curve.concentration(response)
    accuracy_percent = 100 * found / concentration if concentration and found is not None else None
    return Level(sample=sample, concentration=concentration, response=response, accuracy_percent=accuracy_percent)
