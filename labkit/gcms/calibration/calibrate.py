"""Fit each compound's standards, and quantify every injection from its curve."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from labkit.findings import Finding, error, gather, listed, note, warning
from labkit.gcms.calibration.acceptance import StandardDrift, batch_findings, curve_findings, standard_drift
from labkit.gcms.calibration.curve import Curve
from labkit.gcms.calibration.levels import StandardPeak, curve_from
from labkit.gcms.calibration.response import (
    quantified,
    with_equal_internal_standards,
    with_inherited_doubts,
    without_internal_standards,
)
from labkit.gcms.method import GcmsMethod, GcmsSettings
from labkit.gcms.raw.integrated import IntegratedRun, IntegratedTable
from labkit.gcms.table import ADDED, GcmsTable, Injection, flag_lost_standards, rows_of
from labkit.provenance import FileRecord
from labkit.remedy import Remedy
from labkit.results import Result, frame

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Calibration(Result):
    curves: tuple[Curve, ...]
    internal_standards: tuple[StandardDrift, ...]
    runs: tuple[IntegratedRun, ...]
    method: GcmsMethod
    findings: tuple[Finding, ...]
    inputs: tuple[FileRecord, ...]
    injections: tuple[Injection, ...] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"rows": rows_of(self.injections)}

    def to_frame(self) -> "pd.DataFrame":
        return frame(rows_of(self.injections))


def calibrate(
    tables: Sequence[GcmsTable], method: GcmsMethod, inputs: Sequence[FileRecord] = (), known: Sequence[Finding] = ()
) -> Calibration:
    """`inputs` are the batch's other files, and `known` the findings from reading them."""
    injections: Sequence[Injection] = [injection for table in tables for injection in table.injections]
    if method.settings.standard == "external":
        injections = [without_internal_standards(injection) for injection in injections]
    injections = [with_inherited_doubts(injection) for injection in injections]
    injections = with_equal_internal_standards(injections)
    injections = flag_lost_standards(injections)

    findings = [finding for table in tables for finding in table.findings]
    vendor_fits = {compound: fit for table in tables for compound, fit in table.vendor_fits.items()}
    standards = _standards_by_compound(injections)
    curves = {}
    for compound, peaks in standards.items():
        settings = _with_vendor_fit(method, vendor_fits.get(compound, {}))
        curve, faults = curve_from(compound, peaks, settings)
        findings += faults
        if curve is None:
            continue
        curves[compound] = curve
        findings += curve_findings(curve, settings)
        if settings != method.settings:
            findings.append(note("vendor-fit", "The model and weighting are those stated in the vendor's report."))

    injections = tuple(_quantified(injection, curves) for injection in injections)
    drift = standard_drift(injections)
    findings += _without_curve(list(standards), curves)
    findings += batch_findings(injections, curves, drift, method.settings)
    return Calibration(
        curves=tuple(curves.values()),
        internal_standards=drift,
        runs=tuple(table.integrated for table in tables if isinstance(table, IntegratedTable)),
        method=method,
        findings=gather(known, findings),
        inputs=(*(table.source for table in tables), *inputs, *method.inputs),
        injections=injections,
    )


def _standards_by_compound(injections: Sequence[Injection]) -> dict[str, list[StandardPeak]]:
    """Every compound that wants a curve, even one that is in no standard."""
    standards: dict[str, list[StandardPeak]] = {}
    for injection in injections:
        for peak in injection.peaks:
            if peak.status in ADDED or not peak.compound:
                continue
            levels = standards.setdefault(peak.compound, [])
            if injection.kind == "standard" and peak.expected is not None:
                levels.append((injection.sample, peak))
    return standards


def _with_vendor_fit(method: GcmsMethod, vendor_fit: Mapping[str, object]) -> GcmsSettings:
    """The vendor's model and weighting apply unless the user has stated their own."""
    not_overruled = {key: value for key, value in vendor_fit.items() if key not in method.given}
    return method.settings.model_copy(update=not_overruled)


def _quantified(injection: Injection, curves: Mapping[str, Curve]) -> Injection:
    peaks = tuple(quantified(peak, curves.get(peak.compound)) for peak in injection.peaks)
    return replace(injection, peaks=peaks)


def _without_curve(compounds: list[str], curves: Mapping[str, Curve]) -> Iterator[Finding]:
    if not curves:
        message = (
            "No compound has enough standards for a calibration curve. Export the peak table again with each "
            "standard's concentration in it."
        )
        yield error(
            "no-standards", message, Remedy("gcms.standards", lead="To give the concentrations in a separate table,")
        )
    elif missing := [compound for compound in compounds if compound not in curves]:
        yield warning(
            "no-curve",
            f"These compounds were not quantified, because they have too few usable standards: {listed(missing)}. "
            "Check their peaks in the standards.",
        )
