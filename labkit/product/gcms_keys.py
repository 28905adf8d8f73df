"""The [gcms] section of a new product file, with the keys that its files need.

A value that only the user knows is never guessed: its line is commented out, and holds a question mark.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from labkit import units
from labkit.chemistry.lookup import identify
from labkit.gcms.amounts import BY_CONVENTION, has_amount
from labkit.gcms.selection import joined_by_compound, look_like_replicates, signals_of
from labkit.gcms.table import ADDED, Injection, Peak, has_levels
from labkit.product.toml_lines import Line, toml_list, toml_text

_MOST_NAMES = 12
_MOST_SAMPLES = 60
_POOR_MATCH = 70  # only a suggestion, on a line that is commented out


@dataclass(frozen=True)
class GcmsFiles:
    injections: Sequence[Injection]  # of the peak tables
    has_raw_runs: bool = False
    standards: str = ""
    targets: str = ""


def gcms_lines(files: GcmsFiles) -> Iterator[Line]:
    injections = joined_by_compound(files.injections)
    samples = [injection for injection in injections if injection.kind == "sample"] or injections
    peaks = [peak for injection in samples for peak in _counted(injection)]
    amounts = [peak for peak in peaks if has_amount(peak)]
    if files.has_raw_runs:
        yield _list_line(
            "targets", files.targets, "a table of the compounds to integrate: compound, rt_min, quantifier"
        )
    if files.standards:
        yield Line(f"standards = {toml_text(files.standards)}", active=True)
        yield from _preparation()
    elif amounts:
        yield from _from_amounts(amounts)
    elif has_levels(injections):
        yield Line("calibrate = true", "from the standards' levels in the table", active=True)
        yield from _from_amounts([peak for injection in injections for peak in injection.peaks if peak.expected])
    else:
        yield from _from_areas(peaks)
    yield from _choices(injections, samples)
    best_named = max(map(_counted, samples), key=lambda own: sum(bool(peak.compound) for peak in own), default=[])
    yield from _names(best_named, by_area=not amounts)


def _counted(injection: Injection) -> list[Peak]:
    signal = next(iter(signals_of(injection)), None)
    return [peak for peak in injection.peaks if peak.signal in (None, signal) and peak.status not in ADDED]


def _list_line(key: str, file: str, what: str) -> Line:
    return Line(f"{key} = {toml_text(file)}", active=True) if file else Line(f'{key} = "?"', needed=what)


def _preparation() -> Iterator[Line]:
    yield Line('sample_mass = "? mg"', needed="the mass of product that was weighed out")
    yield Line('volume = "? mL"', needed="the volume that it was made up to")
    yield Line('dilutions = ["100 uL to 10 mL", "1 mL to 10 mL"]', "each further step, if any")
    yield Line('diluent = "toluene"', "is left out of the profile")


def _from_amounts(peaks: Sequence[Peak]) -> Iterator[Line]:
    stated = next((peak.unit or "" for peak in peaks if not _is_per_volume(peak.unit)), None)
    unit = units.canonical(stated or "")
    if "%" in unit:
        yield Line("", f"The amounts are in {stated!r}. Shares of the peaks are not percent of the product's mass.")
        yield _share_out()
        yield Line('unit = "?"', 'instead: "%", only if standards of each compound made them percent by mass')
        return
    if unit in BY_CONVENTION:
        yield Line(f"unit = {toml_text(BY_CONVENTION[unit])}", f"confirms what the file's {stated!r} means in the vial")
    elif stated is not None:
        seen = f"the file says {stated!r}, which is not a mass per volume" if stated else "the file states none"
        yield Line('unit = "?"', needed=f'the unit of the amounts in the vial, such as "ug/mL"; {seen}')
    yield from _preparation()
    if multiplier := next((peak.multiplier for peak in peaks if peak.multiplier != 1), None):
        question = f"true if the steps above include the multiplier of {multiplier:.4g} in the file, or else false"
        yield Line('dilutions_include_multiplier = "?"', needed=question)


def _is_per_volume(unit: str | None) -> bool:
    return units.canonical(unit or "") in units.MICROGRAMS_PER_ML


def _share_out() -> Line:
    needed = "the percent of the product's mass that the peaks make up, for a semi-quantitative profile"
    return Line('area_percent_total = "?"', needed=needed)


def _from_areas(peaks: Sequence[Peak]) -> Iterator[Line]:
    yield Line("", "The files give peak areas and no amounts. Area percent is not mass percent: it leaves out water")
    yield Line("", "and whatever else gives no peak, and takes every compound to respond alike.")
    yield _share_out()
    yield Line('diluent = "toluene"', "is left out before the areas are shared; name its peak below if it has no name")
    yield Line("", "For a quantitative profile, use these instead:")
    yield Line('standards = "standards.csv"', "each standard injection and its level: sample, concentration (ug/mL)")
    yield Line('product_concentration = "? ug/mL"', "of product in the vial")
    if poor := sum(peak.tentative and (peak.match_quality or 100) < _POOR_MATCH for peak in peaks):
        yield Line(f"min_match_quality = {_POOR_MATCH}", f"would count {poor} poorly matched peaks as unidentified")


def _choices(injections: Sequence[Injection], samples: Sequence[Injection]) -> Iterator[Line]:
    names = list(dict.fromkeys(injection.sample for injection in samples))
    line = f"samples = {toml_list(names[:_MOST_SAMPLES])}"
    if injections and not any(injection.kind == "sample" for injection in injections):
        yield Line(line, needed="the product's injections; by their names, all are blanks, standards or QCs")
    elif not look_like_replicates(samples):
        yield Line(line, needed="keep only the product's injections, or all of these are averaged")
    elif len(names) > 1:
        yield Line(line, "these are averaged; keep only the product's")
    signals = next((signals for signals in map(signals_of, samples) if len(signals) > 1), None)
    if signals:
        yield Line(f"signal = {toml_text(signals[0])}", f"only one is used; the others are {'; '.join(signals[1:])}")


def _names(peaks: Sequence[Peak], *, by_area: bool) -> Iterator[Line]:
    """The largest peaks that have no name, or one that labkit does not know."""
    counted = [peak for peak in peaks if by_area or has_amount(peak)]

    def size(peak: Peak) -> float:
        return (peak.area or peak.area_percent or 0) if by_area else peak.concentration or 0

    total = sum(map(size, counted))
    lines: dict[str, Line] = {}
    for peak in sorted(filter(size, counted), key=size, reverse=True):
        key = peak.compound or (f"@{peak.rt_min:.3f}" if peak.rt_min else "")
        if key and key not in lines and not (peak.compound and identify(peak.compound, peak.cas or "").cas):
            what = "not a name that labkit knows" if peak.compound else "no name"
            lines[key] = Line(f'{toml_text(key)} = "?"', f"{what}; {100 * size(peak) / total:.2g} % of all the peaks")
        if len(lines) == _MOST_NAMES:
            break
    if lines:
        yield Line("")
        yield Line("[gcms.names]", "a CAS number or name for each; a peak without one has no MIR", active=True)
        yield from lines.values()
