"""Each peak's percent of the product's mass.

Mass percent = concentration in the vial ÷ concentration of product in the vial (Zeinali et al. 2011, section 2).
Areas give one only on request, as shares of a total that the user states.
"""

import re
from collections.abc import Iterator, Sequence

from labkit import units
from labkit.errors import quoted
from labkit.findings import Finding, error, note, warning
from labkit.gcms.area_percent import adds_up_to_100, follows_areas
from labkit.gcms.preparation import GcmsSection
from labkit.gcms.table import QUANTIFIED, Injection, Peak
from labkit.remedy import Remedy

BY_CONVENTION = {"ppm": "ug/ml", "ppb": "ng/ml"}
_NOT_BY_MASS = re.compile(r"v/v|vol|mol|area")
_SHARE_OUT = Remedy("gcms.area_percent_total", lead="For a semi-quantitative profile,")
_ENOUGH_PEAKS = 3


def has_amount(peak: Peak) -> bool:
    return peak.status in QUANTIFIED and (peak.concentration or 0) > 0


def area_shares(peaks: Sequence[Peak], total_percent: float) -> list[float | None]:
    """By area, or else by area percent, or else by the numbers of a table that does not say what they are."""
    measures = (
        [peak.area for peak in peaks],
        [peak.area_percent for peak in peaks],
        [peak.concentration if peak.status == "area-percent" or peak.unit in (None, "%") else None for peak in peaks],
    )
    sizes = [max(size or 0, 0) for size in next(filter(any, measures), measures[0])]
    total = sum(sizes)
    return [total_percent * size / total if size else None for size in sizes]


def mass_percents(
    peaks: Sequence[Peak], injection: Injection, section: GcmsSection, findings: list[Finding]
) -> list[float | None]:
    as_percent = units.canonical(section.unit or "") == "%"
    if as_percent and (problem := _not_mass_percent(peaks)):
        findings.append(problem)
        return [None] * len(peaks)
    findings += _doubts_about_amounts(peaks, as_percent=as_percent)
    if as_percent:
        return [peak.concentration if has_amount(peak) else None for peak in peaks]
    product = section.product_ug_per_ml(injection)
    return [_from_vial(peak, product, section, findings) if has_amount(peak) else None for peak in peaks]


def _not_mass_percent(peaks: Sequence[Peak]) -> Finding | None:
    stated = next((peak.unit for peak in peaks if has_amount(peak) and peak.unit), "")
    if _NOT_BY_MASS.search(units.canonical(stated)):
        return error("concentration-unit", f"The amounts are in {quoted(stated)}, which is not percent by mass.")
    if follows_areas(peaks):
        message = (
            "Every amount is its peak's area times the same factor. That makes them area percent, which is not mass "
            "percent."
        )
        return error("area-percent", message, _SHARE_OUT)
    return None


def _doubts_about_amounts(peaks: Sequence[Peak], *, as_percent: bool) -> Iterator[Finding]:
    amounts = [peak for peak in peaks if has_amount(peak)]
    if len(amounts) >= _ENOUGH_PEAKS and follows_areas(amounts) and not any(p.concentration_sd for p in amounts):
        yield warning(
            "one-response-factor",
            "Every amount is its peak's area times the same factor, as if all compounds responded alike. The profile "
            "is only semi-quantitative. Calibrate each compound with its own standard.",
        )
    if as_percent and len(amounts) > 1 and adds_up_to_100(amounts):
        yield warning(
            "normalised-amounts",
            "The amounts add up to 100 %, so they are probably shares of the peaks. That overstates them if the "
            "product holds water, salt or anything else that gives no peak. Check how they were calculated.",
        )
    elif as_percent and any(peak.rt_min for peak in amounts) and not any(peak.area for peak in amounts):
        message = (
            "The amounts were taken as mass percent, as you stated. The file has no peak areas to check that "
            "against. Make sure that they are not area percent."
        )
        yield warning("percent-unchecked", message)


def _from_vial(peak: Peak, product: float | None, section: GcmsSection, findings: list[Finding]) -> float | None:
    unit = units.canonical(section.unit or peak.unit or "")
    if unit in BY_CONVENTION:
        message = f"The unit '{unit}' can mean several things. It was read as {BY_CONVENTION[unit]} in the vial."
        findings.append(warning("unit-assumed", message, Remedy("gcms.unit", BY_CONVENTION[unit], "To confirm it,")))
        unit = BY_CONVENTION[unit]
    if problems := list(_obstacles(peak, unit, product, section)):
        findings += problems
        return None
    assert product and peak.concentration
    in_vial = peak.concentration / (peak.multiplier if section.dilutions_include_multiplier else 1)
    return 100 * in_vial * units.MICROGRAMS_PER_ML[unit] / product


def _obstacles(peak: Peak, unit: str, product: float | None, section: GcmsSection) -> Iterator[Finding]:
    if "%" in unit:
        message = f"The amounts are in {quoted(peak.unit or unit)}, which may be percent of area, of volume or of mass."
        yield error("concentration-unit", f"{message} Shares of the peaks are not mass percent.", _SHARE_OUT)
        lead = "If each compound was calibrated with a standard to give percent of the product's mass,"
        yield note(
            "calibrated-percent",
            "These percentages can be used if they are calibrated results.",
            Remedy("gcms.unit", "%", lead),
        )
        return
    if unit not in units.MICROGRAMS_PER_ML:
        seen = f"are in {quoted(section.unit or peak.unit or '')}, not in mass per volume" if unit else "have no unit"
        lead = "To state their unit in the vial, such as ug/mL,"
        yield error("concentration-unit", f"The concentrations {seen}.", Remedy("gcms.unit", lead=lead))
    if product is None:
        message = (
            "The sample preparation is missing for one or more injections, so concentrations in the vial cannot be "
            "turned into percent of the product."
        )
        lead = "Along with the volume and any dilutions,"
        yield error("no-preparation", message, Remedy("gcms.sample_mass", lead=lead))
    if peak.multiplier != 1 and section.dilutions_include_multiplier is None:
        message = (
            f"The vendor's concentrations already include a multiplier of {peak.multiplier:.4g}. A dilution could "
            "therefore be counted twice."
        )
        lead = "To say whether your preparation includes that step too (true or false),"
        yield error("multiplier-applied", message, Remedy("gcms.dilutions_include_multiplier", lead=lead))


def route_findings(peaks: Sequence[Peak], section: GcmsSection, *, has_levels: bool) -> Iterator[Finding]:
    """What it means that the peaks have areas and no amounts."""
    if section.area_percent_total is not None:
        yield warning(
            "semi-quantitative",
            f"The profile is semi-quantitative: {section.area_percent_total:g} % of the product was shared out by "
            "peak area, as if every compound responded alike. For true amounts, calibrate with standards.",
        )
        return
    advice = "Calibrate with standards, or state the percent of the product that the peaks make up."
    if any(peak.status == "area-percent" for peak in peaks):
        yield error("area-percent", f"The data are area percent, which is not mass percent. {advice}", _SHARE_OUT)
    elif any(peak.area for peak in peaks) and all(peak.concentration is None for peak in peaks):
        if section.standards or section.calibrate:
            return
        if has_levels:
            remedy = Remedy("gcms.calibrate", "true", "To calibrate with the standards in these files,")
            yield error("areas-only", "The peaks have areas but no amounts.", remedy)
        else:
            yield error("areas-only", f"The peaks have areas but no amounts. {advice}", _SHARE_OUT)
