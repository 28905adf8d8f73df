"""What a reviewer should know about a gas screen."""

from collections.abc import Iterator

from labkit.evolved_gas.bands import BANDS
from labkit.evolved_gas.baseline import Stretch
from labkit.evolved_gas.declared import Declaration
from labkit.evolved_gas.gases import C_H
from labkit.evolved_gas.result import GasResult
from labkit.findings import Finding, listed, note, warning
from labkit.remedy import Remedy

_SMALL_LIBRARY = 100


def baseline_findings(empty: Stretch | None, wanted: int) -> Iterator[Finding]:
    if empty is None and wanted:
        message = "Every part of the series shows absorption bands, so no baseline could be subtracted."
        yield note("no-baseline", f"{message} A film on the cell's windows would count as gas.")
    elif empty and empty.start:
        message = (
            f"The first spectra already show gas, so spectra {empty.start + 1} to {empty.stop} were used as the "
            "baseline."
        )
        yield note("later-baseline", message)


def trace_findings(result: GasResult) -> Iterator[Finding]:
    if result.kind == "spectrum":
        if result.run:
            yield warning("tga-not-used", "A single spectrum has no time, so the TGA run was not used.")
        return
    # Total absorbance rises with the baseline's drift alone.
    if not any(trace.evolves for trace in result.traces if trace.kind != "total"):
        advice = "Check the transfer line, and that this is the right file."
        yield warning("no-gas", f"No gas was seen: every trace stays within its noise. {advice}")
    missing = [band for band in BANDS if band not in {trace.name for trace in result.traces}]
    if missing and result.kind == "series":
        yield warning(
            "bands-not-covered",
            f"The spectra do not cover the band of {listed(missing)}, so there is no trace for it. Export a wider "
            "range of wavenumbers.",
        )
    yield from _timing_findings(result)


def _timing_findings(result: GasResult) -> Iterator[Finding]:
    if result.traces[0].time_min is None:
        message = (
            "The files give no times, so the traces are plotted by spectrum number. They cannot be matched to the "
            "TGA's mass loss or temperature."
        )
        yield warning("no-times", message, Remedy("gas.interval_s", lead="To give the seconds between spectra,"))
        return
    if not result.run or not any(trace.evolves for trace in result.traces):
        return
    offset = Remedy("gas.offset_s", lead="If the spectrometer started later than the TGA,")
    if result.delay_s is None:
        message = (
            f"No gas peak follows the mass loss in {result.run.source.file} within "
            f"{result.method.settings.max_delay_s:g} s, so the peaks' temperatures are in doubt. Check that the files "
            "are of the same run. Gases that absorb very unequally can also cause this."
        )
        yield warning("no-delay", message, offset)
    elif result.delay_s < 0:
        message = f"The gas seems to arrive {-result.delay_s:.0f} s before the mass is lost, so the clocks may differ."
        yield warning("negative-delay", message, offset)


def search_findings(result: GasResult, *, organic_named: bool) -> Iterator[Finding]:
    if result.kind == "trace":
        if result.library_entries:
            yield warning(
                "library-not-used",
                "These files hold gas traces and no spectra, so the library was not searched. To name compounds, "
                "export the spectra.",
            )
        return
    if not result.library_entries:
        yield note(
            "no-library",
            "No library of reference spectra was given, so no compound can be named.",
            Remedy("gas.library", lead="To add one,"),
        )
        return
    unexplained = result.unexplained_percent or 0
    if not result.named:
        message = "No library entry matches well enough to be named. The gas may be a mixture, or not in the library."
        yield warning("nothing-named", message)
    elif unexplained > result.method.settings.max_unexplained_percent:
        message = f"The named compounds leave {unexplained:.0f} % of the spectral signal unexplained."
        yield warning(
            "gas-unexplained",
            f"{message} Another gas is present, or the bands are saturated. Look at the plots of the fits.",
        )
    elif not organic_named and any(trace.name == C_H and trace.evolves for trace in result.traces):
        yield warning(
            "organic-not-named",
            "The C–H band shows that an organic compound comes off, but it could not be named. Add the likely "
            "solvents' spectra to the library.",
        )
    elif unnamed := [fit.label for fit in result.fits if not fit.named]:
        yield note(
            "peak-not-named",
            f"No compound could be named at {listed(unnamed)}. See the table of candidates and the plots of the fits.",
        )
    if organic_named and result.library_entries < _SMALL_LIBRARY:
        message = (
            f"The library is small ({result.library_entries} to choose from). "
            "A close relative that it lacks, such as the next alcohol or alkane, could pass for a named compound."
        )
        yield note("small-library", message)
    if unknown := [compound.name for compound in result.compounds if not compound.compound]:
        message = f"labkit's tables do not know the name of {listed(unknown)}, so no MIR is shown."
        yield note("entry-not-known", f"{message} Give the entry the compound's usual name or its CAS number.")


def declaration_findings(result: GasResult, declared: Declaration) -> Iterator[Finding]:
    if declared.water and result.water_evolves is False:
        message = (
            f"{declared.water:.3g} % water is declared, but none was seen in the gas. Check the water determination. "
            "Infrared can miss a little water, or water lost before the run."
        )
        yield warning("water-not-seen", message)
    elif declared.water and result.water_evolves is None:
        yield note(
            "water-not-checked", "The declared water was not checked, because the files have no signal for water."
        )
    elif not declared.water and result.water_evolves:
        message = (
            "Water was seen in the gas, but none is declared. Measure the water content, because water that is not "
            "subtracted counts as VOC. Damp purge gas can also give this signal."
        )
        yield warning("water-not-declared", message)
    extra = [row.name for row in result.ingredients if row.status == "gas only" and row.entry]
    if extra:
        message = f"These compounds were found in the gas, but are not among the ingredients: {listed(extra)}."
        yield warning("gas-not-declared", f"{message} Look at the fit, and confirm by GC-MS.")
    left = result.declared_unexplained_percent
    if left is not None and left > result.method.settings.max_unexplained_percent:
        message = f"The declared ingredients leave {left:.0f} % of the spectral signal unexplained."
        yield warning(
            "ingredients-incomplete",
            f"{message} A main part of the gas is either not declared or not in the library. Identify it by GC-MS.",
        )
