"""Which injections are the product, and which of their signals."""

import re
from collections.abc import Sequence
from dataclasses import replace

from labkit.errors import InputError, quoted
from labkit.findings import Finding, listed, note, warning
from labkit.gcms.library_names import named_by_time, stem
from labkit.gcms.preparation import GcmsSection, is_named
from labkit.gcms.table import Injection
from labkit.remedy import Remedy

SAME_PEAK_MIN = 0.05  # between injections of one product


def product_injections(injections: Sequence[Injection], section: GcmsSection) -> tuple[list[Injection], list[Finding]]:
    injections = joined_by_compound(injections)
    wanted = _wanted(injections, section)
    findings: list[Finding] = []
    chosen = _each_once([injection for injection, keep in zip(injections, wanted, strict=True) if keep], findings)
    if others := [injection.sample for injection, keep in zip(injections, wanted, strict=True) if not keep]:
        findings.append(
            note("injections-left-out", f"These injections were not counted as the product: {listed(others)}.")
        )
    if not section.samples and not look_like_replicates(chosen):
        message = (
            "These injections were averaged as one product, although their names differ: "
            f"{listed([i.sample for i in chosen])}."
        )
        findings.append(
            warning(
                "mixed-samples", message, Remedy("gcms.samples", lead="To choose which ones belong to the product,")
            )
        )
    chosen = [_one_signal(injection, section, findings) for injection in chosen]
    return _with_shared_names(chosen, findings), findings


def joined_by_compound(injections: Sequence[Injection]) -> list[Injection]:
    """Some software exports a file for each compound, so that one injection's peaks come from several."""
    joined: list[Injection] = []
    places: dict[tuple[str, str], int] = {}
    for injection in injections:
        names = {peak.compound for peak in injection.peaks}
        place = places.get((injection.sample, injection.data_file))
        if place is None or len(names) > 1 or any(peak.compound in names for peak in joined[place].peaks):
            places[injection.sample, injection.data_file] = len(joined)
            joined.append(injection)
        else:
            joined[place] = replace(joined[place], peaks=joined[place].peaks + injection.peaks)
    return joined


def look_like_replicates(injections: Sequence[Injection]) -> bool:
    """Whether their names differ only in a number or a letter at the end."""
    suffix = r"([\W_]+(rep|inj\w*|prep|run)?\d*[a-z]?\d*)+$"
    return len({re.sub(suffix, "", injection.sample[:80].lower()).lstrip("0123456789") for injection in injections}) < 2


def _wanted(injections: Sequence[Injection], section: GcmsSection) -> list[bool]:
    names = listed(list(dict.fromkeys(injection.sample for injection in injections)), 12)
    for pattern in (*section.samples, *section.sample_masses):
        if not any(is_named(injection, (pattern,)) for injection in injections):
            raise InputError("[gcms]", f"no injection is called {quoted(pattern)}. The files hold: {names}.")
    wanted = [is_named(i, section.samples) if section.samples else i.kind == "sample" for i in injections]
    if not any(wanted):
        remedy = Remedy("gcms.samples", lead="To say which injections are the product,")
        raise InputError("[gcms]", f"every injection looks like a blank, standard or QC: {names}.", remedy=remedy)
    return wanted


def _each_once(injections: Sequence[Injection], findings: list[Finding]) -> list[Injection]:
    """Two reports of one injection have the same times and areas. The one with more names is kept."""
    distinct: dict[object, Injection] = {}
    for injection in injections:
        measured = tuple((peak.rt_min, peak.area) for peak in injection.peaks if peak.rt_min and peak.area)
        identity = (stem(injection.data_file or injection.sample), measured) if len(measured) > 2 else injection
        distinct[identity] = max(distinct.get(identity, injection), injection, key=_named_peaks)
    if len(distinct) < len(injections):
        findings.append(warning("duplicate-injection", "An injection is given more than once, and was counted once."))
    return list(distinct.values())


def _named_peaks(injection: Injection) -> int:
    return sum(bool(peak.compound) for peak in injection.peaks)


def signals_of(injection: Injection) -> list[str]:
    """Its detectors or traces, the one that counts by default first: the first with amounts, or else the first."""
    calibrated = [peak.signal for peak in injection.peaks if peak.concentration and peak.status != "area-percent"]
    return list(dict.fromkeys(filter(None, [*calibrated, *(peak.signal for peak in injection.peaks)])))


def _one_signal(injection: Injection, section: GcmsSection, findings: list[Finding]) -> Injection:
    """Two detectors see the same compounds, so their peaks must not be added up."""
    signals = signals_of(injection)
    if len(signals) < 2 and not section.signal:
        return injection
    asked = (section.signal or "").casefold()
    fitting = [signal for signal in signals if signal.casefold() == asked]
    fitting += [signal for signal in signals if asked in signal.casefold()]
    if not fitting:
        cause = f"{injection.sample} has no signal {quoted(section.signal or '')}. It has: {listed(signals) or 'none'}."
        raise InputError("[gcms]", cause)
    if not section.signal:
        message = (
            f"The injections have more than one detector signal. Only {quoted(fitting[0])} was used, and not "
            f"{listed(list(map(quoted, signals[1:])))}."
        )
        findings.append(warning("signals-left-out", message, Remedy("gcms.signal", lead="To choose the signal,")))
    return replace(injection, peaks=tuple(peak for peak in injection.peaks if peak.signal in (None, fitting[0])))


def _with_shared_names(injections: list[Injection], findings: list[Finding]) -> list[Injection]:
    """A library search of one replicate names the peaks of those that were not searched."""
    searched = next((injection for injection in injections if any(peak.tentative for peak in injection.peaks)), None)
    unnamed = [injection.sample for injection in injections if not _named_peaks(injection)]
    if searched is None or not unnamed:
        return injections
    message = f"The names in {searched.sample} were given to the peaks at the same times in {listed(unnamed)}."
    findings.append(note("names-from-search", message))
    return [
        injection
        if _named_peaks(injection)
        else replace(injection, peaks=tuple(named_by_time(injection.peaks, searched.peaks, SAME_PEAK_MIN)))
        for injection in injections
    ]
