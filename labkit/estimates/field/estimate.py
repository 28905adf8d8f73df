"""A screening estimate of the flux from sprayed patches, and of the air concentrations at receptors."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from labkit import input_limits, units
from labkit.errors import InputError, quoted
from labkit.estimates.ap42_tables import pesticide, pressure_range, similar_pesticide
from labkit.estimates.field import plume
from labkit.estimates.field.result import ByMethod, FieldEstimate, ReceptorResult, Step
from labkit.estimates.field.scenario import FieldActive, FieldCase, FieldScenario, FieldSettings, area
from labkit.estimates.field.source import METHODS, ap42_rate, knudsen_flux, released, woodrow_flux
from labkit.estimates.field.transport import Transport
from labkit.estimates.field.weather import Weather
from labkit.findings import Finding, error, gather, listed, note, warning
from labkit.results import FloatArray

_SCREENING = (
    f"This screening estimate uses a Gaussian area-source model with the coefficients of {plume.SOURCE}. It is not "
    "EPA's Fugitive Dust Model, and it leaves out spray drift. It was tested against a tracer gas in strong winds, "
    "but never against a pesticide in the field."
)


def field_estimate(case: FieldCase) -> FieldEstimate:
    scenario, weather, active = case.scenario, case.weather, case.scenario.active
    stated = units.quantity(active.vapor_pressure, units.PASCALS) if active.vapor_pressure else None
    known, synthetic = pesticide(active.name, stated), case.synthetic
    findings = [note("screening", _SCREENING), *known.findings, *weather.findings]
    findings += [note("synthetic", "This scenario is synthetic. It describes no real field.")] if synthetic else []
    inputs = (case.source, weather.record)
    result = FieldEstimate(case.name, known.name, synthetic, scenario, case.method, (), inputs, known.pressure_source)
    if known.fumigant:
        refusal = error("fumigant", f"{known.name} is a fumigant. These methods are for residues on a surface.")
        return replace(result, findings=(refusal,))
    if known.pressure_mmhg is None:
        cause = f"is needed, since labkit has none for {quoted(known.name)}.{similar_pesticide(known.name)}"
        raise InputError(case.source.file, cause, "active.vapor_pressure")
    result = _computed(result, weather, case.sprayed_h, known.pressure_mmhg * units.MMHG_PA)
    return replace(result, findings=gather(findings, result.findings))


def _step_edges(weather: Weather, sprayed: FloatArray, step_h: float, file: str) -> FloatArray:
    """From the first spray on, cut at every spray and every change of weather."""
    start, end = sprayed.min(), weather.edges_h[-1]
    if (end - start) / step_h > input_limits.FIELD_STEPS:
        raise InputError(
            file,
            f"needs more time steps than the limit of {input_limits.FIELD_STEPS:,}. Raise step_min, the length of a "
            "step.",
        )
    edges = np.concatenate([weather.edges_h[weather.edges_h > start], sprayed, np.arange(start, end, step_h)])
    return np.unique(np.round(edges * 3600)) / 3600


def _by_method(methods: Iterable[str], values: FloatArray) -> ByMethod:
    found = {name: None if math.isnan(v) else v for name, v in zip(methods, values.tolist(), strict=True)}
    return dict.fromkeys(METHODS) | found


def _fluxes(
    active: FieldActive,
    deposits: FloatArray,
    edges: FloatArray,
    pressure: FloatArray,
    celsius: FloatArray,
    settings: FieldSettings,
) -> dict[str, FloatArray]:
    release = partial(released, deposits, edges, math.log(2) / 24 / (active.half_life_days or math.inf))
    fluxes = {"ap42": release(rate=ap42_rate(pressure)), "woodrow": release(flux=woodrow_flux(pressure, settings))}
    if active.molar_mass:
        fluxes["knudsen"] = release(flux=knudsen_flux(pressure, celsius, active.molar_mass, settings))
    return fluxes


def _computed(result: FieldEstimate, weather: Weather, sprayed: FloatArray, reference_pa: float) -> FieldEstimate:
    scenario, settings, active = result.scenario, result.method.settings, result.scenario.active
    edges = _step_edges(weather, sprayed, settings.step_min / 60, result.inputs[1].file)
    hours = np.diff(edges)
    row = np.maximum(np.searchsorted(weather.edges_h, edges[:-1] + hours / 2) - 1, 0)
    celsius, speed = weather.temperature_c[row], weather.speed_m_s[row]
    pressure = reference_pa * np.exp((active.coefficient_per_c or 0) * (celsius - (active.at_temperature_c or 0)))
    outlines = [patch.outline for patch in scenario.patch]
    areas = np.array([area(outline) for outline in outlines])
    deposits = np.zeros((len(hours), len(outlines)))  # µg/m²
    for number, patch in enumerate(scenario.patch):
        step = np.abs(edges[:-1] - sprayed[number]).argmin()
        deposits[step, number] = 1e6 * units.quantity(patch.rate or scenario.rate or "", units.GRAMS_PER_M2)
    fluxes = _fluxes(active, deposits, edges, pressure, celsius, settings)
    flux, calm = np.array(list(fluxes.values())), speed < settings.calm_below_m_s
    winds: dict[tuple[float, str], list[int]] = {}
    for at in np.flatnonzero(~calm).tolist():
        winds.setdefault((weather.from_degrees[row[at]], weather.stability[row[at]]), []).append(at)
    weights = np.where(calm, 0, hours) / (hours[~calm].sum() or 1)
    transport = Transport(outlines, winds, flux / 3600 / np.maximum(speed, settings.least_wind_m_s)[:, None], weights)
    points = np.array([(r.x_m, r.y_m, r.height_m or settings.receptor_height_m) for r in scenario.receptor]).reshape(
        -1, 3
    )
    air, names = transport.series(points), scenario.receptor_names
    mean_flux = flux @ areas / ((deposits.cumsum(axis=0) > 0) @ areas)
    mean, peak = (np.nansum(air * weights[:, None], axis=1), np.nanmax(air, axis=1)) if winds else (air[:, 0],) * 2
    by_method = partial(_by_method, fluxes)
    series = (
        Step(
            weather.label(edges[at]),
            float(edges[at]),
            float(hours[at]),
            float(celsius[at]),
            float(pressure[at]),
            calm=bool(calm[at]),
            flux_ug_m2_h=by_method(mean_flux[:, at]),
            concentration_ug_m3={name: by_method(air[:, at, number]) for number, name in enumerate(names)},
        )
        for at in range(len(hours))
    )
    return replace(
        result,
        applied_kg=float(deposits.sum(axis=0) @ areas / 1e9),
        hours=float(hours.sum()),
        emitted_kg=by_method(flux @ areas @ hours / 1e9),
        peak_flux_ug_m2_h=by_method(mean_flux.max(axis=1)),
        receptors=tuple(
            ReceptorResult(name, x, y, height, by_method(mean[:, at]), by_method(peak[:, at]))
            for at, (name, (x, y, height)) in enumerate(zip(names, points.tolist(), strict=True))
        ),
        series=tuple(series),
        map=cache(partial(transport.map, points, settings.receptor_height_m, list(fluxes))) if winds else None,
        findings=(
            *_wind_findings(speed, hours, settings),
            *_active_findings(active, pressure),
            *_reach(scenario, outlines),
        ),
    )


def _wind_findings(speed: FloatArray, hours: FloatArray, settings: FieldSettings) -> Iterator[Finding]:
    calm, least = speed < settings.calm_below_m_s, settings.least_wind_m_s
    if calm.any():
        yield (error if calm.all() else warning)(
            "calm-wind",
            f"The wind is calm (under {settings.calm_below_m_s:g} m/s) for {hours[calm].sum():g} of {hours.sum():g} "
            "h. The model cannot handle calm air, so the means and peaks leave those hours out. Real peaks may be "
            "higher, because vapor builds up in a calm.",
        )
    if light_h := hours[~calm & (speed < least)].sum():
        message = (
            f"The wind is nearly calm for {light_h:g} h. It was raised to {least:g} m/s, the lowest speed that the "
            "model takes. Real concentrations may be higher in those hours."
        )
        yield warning("calm-wind", message)


def _active_findings(active: FieldActive, pressure_pa: FloatArray) -> Iterator[Finding]:
    if active.coefficient_per_c is None:
        yield warning(
            "constant-pressure",
            "The vapor pressure was kept the same at every temperature. To let it vary, add coefficient_per_c under "
            "[active] in the scenario file.",
        )
    if not active.molar_mass:
        yield warning(
            "no-molar-mass",
            "There is no result by the Knudsen method, which needs the molar mass. Add molar_mass under [active] in "
            "the scenario file.",
        )
    if not active.half_life_days:
        yield note(
            "no-half-life",
            "The deposit is lost only to the air, and does not degrade. To let it degrade, add half_life_days under "
            "[active] in the scenario file.",
        )
    if pressure_range(pressure_pa.min() / units.MMHG_PA) == "low":
        message = (
            "At times the vapor pressure is too low for AP-42's surface factors. Its soil factor was used for those "
            "times, which may understate the emission."
        )
        yield warning("no-surface-factor", message)


def _reach(scenario: FieldScenario, outlines: list[FloatArray]) -> Iterator[Finding]:
    starts = np.concatenate(outlines) @ np.array([1, 1j])
    sides = np.concatenate([np.roll(outline, -1, axis=0) for outline in outlines]) @ np.array([1, 1j]) - starts
    near, far = plume.FITTED_M
    outside = []
    for name, receptor in zip(scenario.receptor_names, scenario.receptor, strict=True):
        offset = complex(receptor.x_m, receptor.y_m) - starts
        along = np.clip(np.real(offset / np.where(sides == 0, 1, sides)), 0, 1)
        outside += [] if near <= np.abs(offset - along * sides).min() <= far else [name]
    if outside:
        message = f"The dispersion coefficients were fitted from {near} m to {far // 1000} km from a source"
        yield note("outside-fitted-range", f"{message}, and are extrapolated for {listed(outside)}.")
