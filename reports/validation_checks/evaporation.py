"""The emission simulation, on an inert surface and on soil."""

import csv
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import labkit
from labkit.ozone.simulation import EmittedComponent

from .check import REFERENCE, Capability, Check, agreeing
from .field_studies import AIM, AP42_LOSSES, DIAZINON_CAS, DIAZINON_FLUXES, DIAZINON_KG_HA, LOSSES
from .soil_column import by_finite_volumes, coefficients

_BUTYL_ACETATE = "123-86-4"
_SETTINGS = (
    "The soil was fixed before any comparison was run, and not changed afterwards: EPA's default soil (30 % water by "
    "volume, 1.25 % organic carbon, 5 mm of still air), a depth of 1 mm, 25 °C, no degradation and the bundled "
    "properties. The measured values were known at the time. Only the studies' abstracts were read, and they give no "
    "soil or temperature. Diazinon's gives no rate either: 1 kg/ha is assumed, and the flux is proportional to it."
)


def _simulated(columns: dict[str, object], soil: dict[str, object] | None = None, **options: Any) -> EmittedComponent:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "pure.csv"
        path.write_text(f"mass_percent,{','.join(columns)}\n100,{','.join(map(str, columns.values()))}\n")
        return labkit.simulate(path, settings={"draws": 100} | (soil or {}), **options).components[0]


def _on_soil(cas: str, kg_ha: float, hours: float, **soil: object) -> EmittedComponent:
    return _simulated({"cas": cas}, soil, surface="soil", rate=f"{kg_ha} kg/ha", hours=hours)


def _rate_errors(flux: str) -> list[float]:
    """The factor between each solvent's listed rate and labkit's, both relative to n-butyl acetate."""
    rows = csv.DictReader((REFERENCE / "solvent_evaporation/relative_rates.csv").read_text("utf-8").splitlines())
    standard = _simulated({"cas": _BUTYL_ACETATE}, flux=flux).flux_g_m2_h
    errors = []
    for row in rows:
        if row["cas"] and (ours := _simulated({"cas": row["cas"]}, flux=flux).flux_g_m2_h):
            ratio = ours / standard / float(row["relative_rate"])
            errors.append(max(ratio, 1 / ratio))
    return errors


def _inert() -> Capability:
    checks = []
    for flux, label in (("van-wesenbeeck", "The paper's flux"), ("mackay", "Mackay's flux")):
        errors = _rate_errors(flux)
        close = sum(error <= 2 for error in errors)
        checks.append(
            Check(
                f"{label}: solvents within a factor of 2", len(errors), close, 0, f"Median factor {median(errors):.2f}."
            )
        )
    paper, mackay = checks
    return Capability(
        name="Evaporation from an inert surface",
        position=70,
        strongest="A distributor's relative evaporation rates of solvents, which is a weak test",
        result=f"{paper.labkit} of {paper.reference} within a factor of 2; {mackay.labkit} with Mackay's flux",
        unchecked="Absolute rates, and the mixture model.",
        outside=checks,
        notes=["The rates are from A.G. Layne's guide, which calls them approximate, names no method and has errors."],
    )


def _three_studies() -> Iterator[Check]:
    for name, cas, kg_ha, days, percent, source in LOSSES:
        part = _on_soil(cas, kg_ha, 24 * days)
        remark = f"{source} An inert surface gives {100 * part.soil.inert_emitted_fraction:.0f} %."
        yield Check(f"{name}, % lost in {days:g} days", percent, 100 * part.emitted_fraction, AIM, remark, True)
    for soil, moisture, measured in DIAZINON_FLUXES:
        flux = 1e6 * _on_soil(DIAZINON_CAS, DIAZINON_KG_HA, 24, moisture_percent=moisture).flux_g_m2_h
        remark = f"Reichman et al. (2011); run at {moisture} % moisture."
        yield Check(f"Diazinon on {soil} soil, first flux, µg/m²/h", measured, flux, AIM, remark, True)


def _further_studies() -> Iterator[Check]:
    for name, cas, hours, percent in AP42_LOSSES:
        ours = 100 * _on_soil(cas, 1, hours).emitted_fraction
        yield Check(f"{name}, % lost in {hours:g} h", percent, ours, AIM, "EPA (1994), Table 4-1; moist soil.", True)


def _closed_forms() -> Iterator[Check]:
    def made_up(henry: float, koc: float, hours: float, **soil: object) -> EmittedComponent:
        columns = {"name": "substance x", "vapor_pressure_pa": 1e4, "mir": 1, "henry_pa_m3_mol": henry, "koc": koc}
        return _simulated(columns, soil, surface="soil", rate="1 g/ha", hours=hours)

    first = 100 * 2 * math.sqrt(coefficients(100, 2000)[0] * 720 / np.pi)
    ours = 100 * made_up(100, 2000, 720, depth_cm=100, boundary_layer_cm=0.001).emitted_fraction
    yield Check("Deep layer, no film: EPA's equation 1, % lost", first, ours, first / 1000)
    second = 100 * coefficients(1e-3, 2000)[1] * 1 / 0.1
    ours = 100 * made_up(1e-3, 2000, 1, depth_cm=10).emitted_fraction
    yield Check("Only the film resists: EPA's equation 2, % lost", second, ours, second / 100)
    part = made_up(2, 15, 24, depth_cm=1, half_life_days=0.3)
    shares = {"emitted": part.emitted_fraction, "left": part.soil.remaining_fraction}
    shares["degraded"] = part.soil.degraded_fraction
    numerical = by_finite_volumes(lambda hour: coefficients(2, 15), 0.01, 24, 7.2)
    for (fate, share), expected in zip(shares.items(), numerical, strict=True):
        yield Check(f"Mass balance against a finite-volume solution, % {fate}", 100 * expected, 100 * share, 0.1)


def _ratios(checks: list[Check]) -> str:
    return ", ".join(f"{check.labkit / check.reference:.2g}" for check in checks)


def _soil() -> Capability:
    three, further = list(_three_studies()), list(_further_studies())
    return Capability(
        name="Emission from soil",
        position=71,
        strongest="Field losses of triallate and metolachlor, and diazinon's first flux on wet, moist and dry soil",
        result=f"{agreeing(three)} within a factor of {AIM}: {_ratios(three)} times the measurements. "
        f"Of older losses in AP-42, {agreeing(further)}",
        unchecked="Any solvent, so the OFP on soil. Dry soil, rain, rising water and crops are not modelled.",
        outside=[*three, *further],
        internal=list(_closed_forms()),
        notes=[_SETTINGS],
    )


def capabilities() -> Iterator[Capability]:
    yield _inert()
    yield _soil()
