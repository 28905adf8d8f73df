"""Whether a run has the signals that the targets ask for, and whether each is unambiguous."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from labkit.errors import InputError, quoted
from labkit.findings import Finding, listed, note, warning
from labkit.gcms.method import GcmsSettings
from labkit.gcms.raw.integrated import TargetPeak
from labkit.gcms.raw.ions import Ion, Transition, decimals, ion_label, same_nominal
from labkit.gcms.raw.matching import find_targets
from labkit.gcms.raw.run import RawRun, recorded_ions
from labkit.gcms.raw.targets import Target
from labkit.remedy import Remedy


def with_transitions(target: Target, run: RawRun) -> Target:
    """In an MS/MS run, a bare mass stands for the transition from it, provided that there is only one."""
    if run.spectra or not run.transitions:
        return target

    def meant(ion: Ion) -> Ion:
        if isinstance(ion, Transition) or any(same_nominal(ion, mz) for mz, _ in run.chromatograms):
            return ion
        candidates = {
            transition: None
            for transition, trace in run.transitions
            if same_nominal(ion, transition.precursor) and trace.between(target.start_min, target.end_min).signal.size
        }
        if len(candidates) > 1:
            example = ion_label(next(iter(candidates))).removeprefix("m/z ")
            cause = (
                f"{ion_label(ion)} is ambiguous for {quoted(target.compound)}: the run has "
                f"{recorded_ions(list(candidates))}. In the target list, name the transition, like {example}."
            )
            raise InputError(run.source.file, cause)
        return next(iter(candidates), ion)

    return replace(
        target,
        quantifier=None if target.quantifier is None else meant(target.quantifier),
        qualifiers=tuple((meant(ion), percent) for ion, percent in target.qualifiers),
    )


def signal_findings(run: RawRun, peaks: Sequence[TargetPeak], settings: GcmsSettings) -> Iterator[Finding]:
    file = run.source.file
    if absent := [peak.target.compound for peak in peaks if not peak.integration and not peak.measured]:
        message = (
            f"{file}: the run did not record the quantifier ion at the retention time of {listed(absent)}. Check the "
            "ion and the time in the target list."
        )
        if not (run.spectra or run.chromatograms or run.transitions):
            message += " This run has one signal and no ions, so write TIC as the quantifier."
        yield warning("not-measured", message)
    unchecked = [
        f"{peak.target.compound} ({ion_label(ion)})"
        for peak in peaks
        for (ion, _), ratio in zip(peak.target.qualifiers, peak.ratios, strict=False)
        if ratio is None
    ]
    if unchecked:
        message = (
            f"{file}: these qualifier ions were not recorded, so they cannot confirm the compound: {listed(unchecked)}."
        )
        yield warning("qualifier-not-measured", message)
    yield from _mass_findings(run, peaks, settings)
    yield from _unused_traces(run, peaks)


def _mass_findings(run: RawRun, peaks: Sequence[TargetPeak], settings: GcmsSettings) -> Iterator[Finding]:
    file = run.source.file
    coarsened, nominal, missed = [], [], []
    for peak in peaks:
        target, mz = peak.target, peak.target.quantifier
        if mz is None or isinstance(mz, Transition) or not run.spectra:
            continue
        if run.resolves(mz):
            if not peak.integration and _found_at_unit_resolution(run, target, settings):
                missed.append(target.compound)
        elif run.spectra.accurate_masses:
            nominal.append(target.compound)
        elif decimals(mz) > 2:
            coarsened.append(target.compound)
    if coarsened:
        message = (
            "the run has no accurate masses. These compounds were read at unit resolution, so other ions of the same "
            "nominal mass may add to their areas"
        )
        yield warning("unit-resolution", f"{file}: {message}: {listed(coarsened)}.")
    if nominal:
        message = (
            "the run has accurate masses, but these compounds' quantifier ions have fewer than two decimals. They "
            "were read over a whole mass unit"
        )
        yield note("nominal-mass", f"{file}: {message}: {listed(nominal)}.")
    if missed:
        message = (
            f"no peak was found within {settings.mass_tolerance_ppm:g} ppm of the quantifier ion of {listed(missed)}"
        )
        remedy = Remedy("gcms.settings.mass_tolerance_ppm", lead="If the instrument's masses are that far off,")
        yield warning("mass-off-target", f"{file}: {message}. There is one within the same mass unit.", remedy)


def _found_at_unit_resolution(run: RawRun, target: Target, settings: GcmsSettings) -> bool:
    trace = run.trace(target.quantifier, target.start_min - 1, target.end_min + 1)
    return any(find_targets(trace, [target], settings.signal_to_noise))


def _unused_traces(run: RawRun, peaks: Sequence[TargetPeak]) -> Iterator[Finding]:
    targets = [peak.target for peak in peaks]
    wanted = [ion for target in targets for ion in (target.quantifier, *dict(target.qualifiers)) if ion is not None]
    masses = [ion for ion in wanted if not isinstance(ion, Transition)]
    transitions = [ion for ion in wanted if isinstance(ion, Transition)]
    unused: list[Ion] = [mz for mz, _ in run.chromatograms if not any(same_nominal(ion, mz) for ion in masses)]
    unused += [recorded for recorded, _ in run.transitions if not any(ion.matches(recorded) for ion in transitions)]
    if unused:
        yield note(
            "trace-not-used", f"{run.source.file}: the run also recorded {recorded_ions(unused)}, which no target uses."
        )
    if run.vendor_peaks:
        yield note(
            "vendor-peaks-not-used",
            f"{run.source.file}: labkit integrated the peaks itself. The areas in the file's own peak table were "
            "not used.",
        )
