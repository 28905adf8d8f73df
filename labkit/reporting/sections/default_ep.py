"""The result of asking for DPR's default EP on its own."""

from labkit.estimates.default_ep import MEASURED, DefaultEp
from labkit.render.document import Answers, Block, Findings, Heading, Paragraph, Reliance
from labkit.reporting.sections.tga import default_ep_answers


def default_ep_blocks(result: DefaultEp) -> list[Block]:
    blocks: list[Block] = [Answers(default_ep_answers(result))]
    if result.rule == MEASURED:
        blocks.append(Reliance("", "This is the measured EP that you gave. labkit has not seen its TGA runs."))
    elif result.rule:
        blocks.append(Reliance("", "This is an estimate by DPR's rules of 2002. A measured EP may be quite different."))
    return [*blocks, Findings(result.findings), Heading("Source", folded=True), Paragraph(f"{result.source}.")]
