"""The report of one gas screen."""

from labkit.evolved_gas.result import GasResult
from labkit.render.document import Block, Document, Findings, Heading
from labkit.reporting.sections.gas import gas_evidence, gas_top
from labkit.reporting.sections.provenance import inputs_table, settings_table


def gas_report(result: GasResult) -> Document:
    blocks: list[Block] = [
        *gas_top(result),
        Findings(result.findings),
        *gas_evidence(result),
        Heading("Settings and sources", folded=True),
        settings_table(result.method),
        inputs_table(result.inputs),
    ]
    return Document("Evolved gas", result.file, blocks, result.inputs, result.synthetic)
