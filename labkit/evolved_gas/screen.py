"""The gas screen: from what was read to one result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from labkit.errors import InputError
from labkit.evolved_gas import checks, shapes
from labkit.evolved_gas.bands import BANDS, band_absorbance
from labkit.evolved_gas.declared import Declaration, compare, entries_for
from labkit.evolved_gas.delay import MassCurve
from labkit.evolved_gas.gases import TOTAL, WATER
from labkit.evolved_gas.measurements import Library, Series, Spectrum, TraceTable
from labkit.evolved_gas.method import GasMethod, GasSettings
from labkit.evolved_gas.naming import Searcher
from labkit.evolved_gas.references import Reference, prepared
from labkit.evolved_gas.result import GasResult, NamedCompound, Trace
from labkit.evolved_gas.section import Timing
from labkit.evolved_gas.series import Run, compound_curves, survey_of
from labkit.evolved_gas.survey import Look, Survey, candidates, fit_of
from labkit.evolved_gas.traces import delay_s, imported_curve, timed, with_temperatures
from labkit.findings import gather, note, warning
from labkit.results import FloatArray

_FEWEST_SEARCHED_POINTS = 50
_MOST_SAMPLES = 60


@dataclass(frozen=True, kw_only=True)
class GasCase:
    data: Spectrum | Series | Library | TraceTable
    method: GasMethod
    timing: Timing
    library: Library | None = None
    run: MassCurve | None = None
    declared: Declaration | None = None


def screen(case: GasCase) -> GasResult:
    references, library_findings = prepared(case.library)
    sources = [case.data, *([case.library] if case.library else [])]
    inputs = [record for source in sources for record in source.inputs]
    inputs += [*([case.run.source] if case.run else []), *(case.declared.inputs if case.declared else ())]
    result = GasResult(
        kind="spectrum",
        file=case.data.file,
        synthetic=any(source.synthetic for source in sources),
        library_entries=len(references),
        method=case.method,
        findings=gather(*(source.findings for source in sources), library_findings),
        inputs=tuple(dict.fromkeys([*inputs, *case.method.inputs])),
        run=case.run,
    )
    survey = None
    if isinstance(case.data, TraceTable):
        result = _of_traces(result, case.data, case)
    elif isinstance(case.data, Series):
        result, survey = _of_series(result, case.data, case, references)
    else:
        result, survey = _of_spectra(result, case.data, references)
    named = survey.named if survey else []
    if survey and references:
        result = _with_names(result, survey, references)
    findings = [
        *checks.trace_findings(result),
        *checks.search_findings(result, organic_named=any(not references[entry].gas for entry in named)),
    ]
    if case.declared:
        result = _with_declaration(result, case.declared, survey, references)
        findings += checks.declaration_findings(result, case.declared)
    return replace(result, findings=gather(result.findings, findings))


def searcher_for(data: Spectrum | Series, references: Sequence[Reference], settings: GasSettings) -> Searcher:
    if np.sum(shapes.FITTED & shapes.covered_by(data.wavenumber)) < _FEWEST_SEARCHED_POINTS:
        extent = f"{data.wavenumber[0]:.0f} to {data.wavenumber[-1]:.0f} cm⁻¹"
        raise InputError(
            data.file, f"covers only {extent}. A library search needs more of the range from 700 to 3750 cm⁻¹."
        )
    return Searcher(references, data.wavenumber, settings)


def _with_traces(result: GasResult, traces: Sequence[Trace]) -> GasResult:
    delay = delay_s(traces)
    water = next((trace.evolves for trace in traces if trace.name == WATER), None)
    completed = tuple(with_temperatures(trace, result.run, delay) for trace in traces)
    return replace(result, traces=completed, delay_s=delay, water_evolves=water)


def _of_traces(result: GasResult, table: TraceTable, case: GasCase) -> GasResult:
    settings, offset_min = case.method.settings, case.timing.offset_s / 60
    if case.timing.interval_s:
        unused = note(
            "interval-not-used",
            "The traces have their own times, so the time between spectra that you gave was not used.",
        )
        result = replace(result, findings=(*result.findings, unused))
    traces = [
        timed(imported_curve(signal, settings), "imported", signal.time_min + offset_min, case.run, settings)
        for signal in table.signals
    ]
    return _with_traces(replace(result, kind="trace"), traces)


def _clock(series: Series, timing: Timing) -> FloatArray | None:
    """The first spectrum is complete one interval after the start."""
    time_min = series.time_min
    if timing.interval_s:
        numbers = np.arange(1.0, len(series.absorbance) + 1) if series.numbers is None else series.numbers
        time_min = numbers * timing.interval_s / 60
    return None if time_min is None else time_min + timing.offset_s / 60


def _of_series(
    result: GasResult, series: Series, case: GasCase, references: Sequence[Reference]
) -> tuple[GasResult, Survey]:
    settings, time_min = case.method.settings, _clock(series, case.timing)
    run = Run(series, time_min, searcher_for(series, references, settings))
    survey = survey_of(run)
    traces = [timed(c, "total" if c.name == TOTAL else "band", time_min, case.run, settings) for c in run.curves]
    named = survey.named
    # A candidate that fits closely gets a trace too, unless its name is only a second entry of a named compound.
    followed = [m.entry for m in survey.matches if m.entry in named or (m.fits and not m.named)]
    curves = compound_curves(run, survey, [entry for entry in followed if entry not in survey.by_band])
    for entry, curve in sorted(curves.items(), key=lambda pair: np.nanargmax(pair[1].values)):
        traces.append(timed(curve, "compound" if entry in named else "candidate", time_min, None, settings))
    findings = [*result.findings, *checks.baseline_findings(run.empty, settings.baseline_spectra)]
    if case.timing.interval_s and series.time_min is not None:
        findings = [finding for finding in findings if finding.code not in ("time-unit-assumed", "times-from-clock")]
        findings.append(
            warning("times-replaced", "The time between spectra that you gave replaces the times in the files.")
        )
    return _with_traces(replace(result, kind="series", findings=tuple(findings)), traces), survey


def _of_spectra(
    result: GasResult, data: Spectrum | Library, references: Sequence[Reference]
) -> tuple[GasResult, Survey]:
    spectra = data.entries if isinstance(data, Library) else (data,)
    if len(spectra) > _MOST_SAMPLES:
        cause = f"holds {len(spectra):,} spectra with neither times nor numbers, and the limit is {_MOST_SAMPLES}."
        raise InputError(data.file, f"{cause} If it is a library, give it as the library.")
    looks = []
    searchers: dict[bytes, Searcher] = {}
    for position, spectrum in enumerate(spectra):
        extent = shapes.covered_by(spectrum.wavenumber).tobytes()
        searcher = searchers.get(extent) or searcher_for(spectrum, references, result.method.settings)
        searchers[extent] = searcher
        found = searcher.identify(shapes.on_grid(spectrum.wavenumber, spectrum.absorbance))
        looks.append(Look(label=spectrum.name, position=position, time_min=None, found=found, searcher=searcher))
    # Separate samples count alike, whatever their units.
    whole = [(look.searcher, look.found.spectrum / (np.ptp(look.found.spectrum) or 1)) for look in looks]
    if isinstance(data, Library):
        message = (
            f"These {len(spectra)} spectra have neither times nor numbers, so each was searched as its own sample."
        )
        result = replace(result, findings=(*result.findings, warning("separate-spectra", message)))
    else:
        heights = {gas: band_absorbance(band, data.wavenumber, data.absorbance) for gas, band in BANDS.items()}
        result = replace(result, bands={gas: float(height) for gas, height in heights.items() if height is not None})
    return result, Survey(looks=looks, shown=looks, whole=whole)


def _with_names(result: GasResult, survey: Survey, references: Sequence[Reference]) -> GasResult:
    named = survey.named
    separate = result.kind == "spectrum" and len(survey.looks) > 1
    unexplained, shares = survey.explain(named)
    if separate or unexplained is None or unexplained > result.method.settings.max_unexplained_percent:
        shares = {}
    scores = {match.entry: match.score for match in survey.matches}
    compounds = [_named(references[entry], scores[entry], shares.get(entry), result.traces) for entry in named]
    compounds.sort(key=lambda compound: compound.peak_min or 0)
    return replace(
        result,
        named=tuple(compound.name for compound in compounds),
        compounds=tuple(compounds),
        candidates=tuple(candidates(survey, separate=separate)),
        unexplained_percent=unexplained,
        fits=tuple(fit_of(look, survey.gases_at(look)) for look in survey.shown),
    )


def _named(reference: Reference, score: float, share: float | None, traces: Sequence[Trace]) -> NamedCompound:
    own = (trace.highest for trace in reversed(traces) if trace.name in (reference.name, reference.gas))
    peak = next(filter(None, own), None)
    return NamedCompound(
        name=reference.name,
        compound=reference.compound.name or reference.gas,
        cas=reference.compound.cas,
        mir=reference.compound.mir,
        score=score,
        peak_min=peak.time_min if peak else None,
        temperature_c=peak.temperature_c if peak else None,
        absorbance_share_percent=share,
    )


def _with_declaration(
    result: GasResult, declared: Declaration, survey: Survey | None, references: Sequence[Reference]
) -> GasResult:
    entries = list(dict.fromkeys(entry for part in declared.components for entry in entries_for(part, references)))
    unexplained, shares = survey.explain(entries) if survey and entries else (None, {})
    if unexplained is None or unexplained > result.method.settings.max_unexplained_percent:
        shares = {}
    named = survey.named if survey else []
    rows = compare(declared, references if survey else [], named, result.candidates, shares, result.water_evolves)
    return replace(result, ingredients=tuple(rows), declared_unexplained_percent=unexplained)
