"""What came off during the TGA run."""

from functools import partial

from labkit.evolved_gas.result import GasResult
from labkit.findings import listed
from labkit.render.document import Answer, Answers, Block, Figure, Heading, Paragraph, Reliance
from labkit.reporting.figures.gas import fit_charts, trace_charts, traces_height_in
from labkit.reporting.sections.gas_tables import (
    bands_table,
    candidates_table,
    compounds_table,
    fit_tables,
    ingredients_table,
    peaks_table,
    trace_tables,
)

_MOST_FITS = 6
_SCREEN = "This is a screening result: it shows what comes off, and when. It changes neither the EP nor the OFP."
_LIMITS = (
    "A compound that is not named may still be there. A share of the absorbance is not a share of the mass, because "
    "solvents differ several-fold in absorbance per gram."
)


def gas_top(result: GasResult) -> list[Block]:
    return [Answers(gas_answers(result)), Reliance("", _SCREEN)]


def gas_answers(result: GasResult) -> list[Answer]:
    answers = [_named_answer(result)]
    if result.traces:
        answers.append(_traces_answer(result))
    if result.run and result.traces:
        known = result.delay_s is not None
        value = f"{result.delay_s:.0f} s" if known else "Not found"
        answers.append(
            Answer(
                "Delay",
                value,
                "from the loss of mass until the gas is seen",
                "" if known else "caution",
                result.delay_s,
            )
        )
    return answers


def _named_answer(result: GasResult) -> Answer:
    label = "Named in the gas"
    if result.kind == "trace":
        return Answer(label, "Not searched", "the files hold traces, not spectra")
    if not result.library_entries:
        return Answer(label, "Not searched", "no library of spectra was given")
    if not result.named:
        best = [f"the best candidate is {c.name}: {c.reason}" for c in result.candidates[:1]]
        return Answer(label, "Nothing", "".join(best), "caution")
    unexplained = result.unexplained_percent or 0
    doubtful = unexplained > result.method.settings.max_unexplained_percent
    share = "under 1" if unexplained < 1 else f"{unexplained:.0f}"
    detail = f"{share} % of the spectral signal is unexplained"
    return Answer(label, listed(result.named, 6), detail, "caution" if doubtful else "")


def _traces_answer(result: GasResult) -> Answer:
    own = [trace for trace in result.traces if trace.kind in ("band", "imported")]
    rising = [trace.name for trace in own if trace.evolves]
    flat = [trace.name for trace in own if not trace.evolves]
    return Answer("Signals that rise", listed(rising) or "None", f"not seen: {listed(flat)}" if flat else "")


def gas_summary(result: GasResult) -> list[Block]:
    """The tables, without figures."""
    tables = [f(result) for f in (compounds_table, ingredients_table, peaks_table, bands_table, candidates_table)]
    return [*(table for table in tables if table.rows), *_limits(result)]


def _limits(result: GasResult) -> list[Block]:
    return [Paragraph(_LIMITS)] if result.candidates or result.ingredients else []


def gas_evidence(result: GasResult) -> list[Block]:
    """All that follows the answers and the findings."""
    blocks: list[Block] = []
    if result.traces:
        draw, data = partial(trace_charts, result), partial(trace_tables, result)
        blocks.append(Figure(_traces_caption(result), draw, traces_height_in(result), data))
    tables = [f(result) for f in (compounds_table, ingredients_table, peaks_table, bands_table)]
    blocks += [*(table for table in tables if table.rows), *_limits(result)]
    if fits := result.fits[:_MOST_FITS]:
        some = f" The first {len(fits)} of {len(result.fits)} are shown." if len(fits) < len(result.fits) else ""
        caption = (
            "Each measured spectrum with its fit, after smoothing and subtracting the baseline. Water and carbon "
            f"dioxide are subtracted unless they are the gas shown. 2240 to 2400 cm⁻¹ is left out.{some}"
        )
        figure = Figure(caption, partial(fit_charts, fits), 0.8 + 1.25 * len(fits), partial(fit_tables, fits))
        blocks += [figure, candidates_table(result)]
    return blocks


def _traces_caption(result: GasResult) -> str:
    sentences = ["Mass loss and each gas trace, on the TGA's clock." if result.run else "Each gas trace."]
    if result.delay_s:
        sentences.append(f"The traces are drawn as measured; the delay of {result.delay_s:.0f} s is not taken off.")
    if any(trace.kind in ("compound", "candidate") for trace in result.traces):
        sentences.append(
            "A compound's trace is the absorbance of its strongest band, with gaps where unknown gas hides it."
        )
    sentences.append("Each panel has its own scale; a gray trace shows no gas.")
    return " ".join(sentences)


def gas_section(result: GasResult) -> list[Block]:
    """For a product's report."""
    return [
        Heading("Evolved gas, by TGA-FTIR"),
        Answers(gas_answers(result)),
        Paragraph(_SCREEN),
        *gas_evidence(result),
    ]
