"""What to tell the user about a set of replicates as a whole."""

from collections.abc import Iterator, Sequence
from statistics import stdev

from labkit.findings import Finding, error, listed, note, plural, warning
from labkit.remedy import Remedy
from labkit.tga import spread
from labkit.tga.deductions import Deductions
from labkit.tga.evaluate import RunResult
from labkit.tga.method import TgaMethod, TgaSettings
from labkit.tga.set_aside import how_to_set_aside


def outlier(results: Sequence[RunResult], settings: TgaSettings) -> RunResult | None:
    measured = [result for result in results if result.mass_loss_percent is not None]
    position = spread.outlier([result.mass_loss_percent or 0.0 for result in measured], settings)
    return None if position is None else measured[position]


def mixed_products(results: Sequence[RunResult], settings: TgaSettings) -> Iterator[Finding]:
    """Losses that are too far apart. One run far from the others is named, with or without an EP."""
    measured = [(result.mass_loss_percent, result.file) for result in results if result.mass_loss_percent is not None]
    losses = [loss for loss, _ in measured]
    if not losses:
        return
    too_wide = spread.too_wide(losses, settings)
    if (odd := spread.outlier(losses, settings)) is not None:
        (loss, file), others = measured[odd], [*losses[:odd], *losses[odd + 1 :]]
        seen = f"{file} is an outlier: it lost {loss:.1f} %, and the other {len(others)} runs {_span(others)} %."
        remedy = how_to_set_aside(file, "To set a faulty run aside,")
        if too_wide:
            yield error("mixed-products", f"{seen} There is no EP while it counts. Look at its curve.", remedy)
        elif stdev(losses) > settings.max_sd_percent:
            yield warning("outlier-run", f"{seen} It is in the EP. Look at its curve.", remedy)
    elif too_wide or spread.separate_sets(losses, settings):
        span = f"span {max(losses) - min(losses):.1f} points (limit {settings.max_range_percent:g})"
        groups = [
            f"{_span(group)} % ({listed([file for loss, file in measured if loss in group], 12)})"
            for group in spread.groups(losses, settings)
        ]
        needed = spread.range_that_admits(losses, settings)
        yield error(
            "mixed-products",
            f"There is no EP, because the mass losses {span if too_wide else 'form separate sets'}: "
            f"{', '.join(groups)}. Check which product each run belongs to.",
            Remedy("settings.max_range_percent", str(needed), "If they really are one very uneven product,"),
        )


def _span(losses: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(f"{loss:.1f}" for loss in (min(losses), max(losses))))


def set_findings(
    replicates: int, mean: float | None, sd: float | None, method: TgaMethod, deductions: Deductions
) -> Iterator[Finding]:
    settings = method.settings
    if method.changed:
        changes = [f"{key} = {getattr(settings, key)} (not {was})" for key, was in method.changed.items()]
        yield note("method-modified", f"Settings differ from {method.based_on}: {listed(changes, 30)}.")
    if replicates < settings.replicates:
        seen = f"Only {plural(replicates, 'run')}; the method asks for {settings.replicates}."
        advice = "" if mean is None else f" Make {settings.replicates - replicates} more."
        yield warning("few-replicates", seen + advice)
    if mean is None:
        return
    if sd is not None and sd > settings.max_sd_percent:
        yield warning(
            "replicate-spread",
            f"The runs disagree: their SD is {sd:.2f} points (limit {settings.max_sd_percent:g}). "
            "Check that all runs are of one product and that it was well mixed.",
        )
    if not deductions.water_percent and not deductions.solid:
        yield warning(
            "water-not-stated",
            "No water content was given, so any water counts as VOC. For a liquid product, state it, even if it is 0.",
            Remedy("tga.water_percent"),
        )
    if mean < deductions.total_percent:
        yield warning(
            "negative-ep",
            f"The mass loss, {mean:.2f} %, is less than the {deductions.total_percent:.2f} % of water and exempt "
            "compounds. The EP is reported as 0. Check the water and exempt contents.",
        )
