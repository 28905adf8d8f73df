"""What was understood from one file, of whatever kind."""

from collections.abc import Sequence
from functools import partial

from labkit.gcms.raw.integrated import IntegratedTable
from labkit.gcms.raw.run import RawRun
from labkit.gcms.table import GcmsTable
from labkit.provenance import FileRecord
from labkit.reading.any_file import Measurement
from labkit.reading.spectra import Infrared
from labkit.render.document import Block, Facts, Figure
from labkit.reporting.figures.gcms import tic_charts
from labkit.reporting.figures.tga import file_charts
from labkit.reporting.sections.gcms_table import gcms_blocks
from labkit.reporting.sections.infrared import infrared_blocks, infrared_figure
from labkit.reporting.sections.profile import profile_blocks
from labkit.reporting.sections.raw_run import integration_figure, limits_table, raw_blocks
from labkit.reporting.sections.tga_run import run_facts
from labkit.tga.run import TgaRun


def measurement_blocks(content: Measurement) -> list[Block]:
    if isinstance(content, TgaRun):
        return [run_facts(run) for run in content.runs]
    if isinstance(content, Infrared):
        return infrared_blocks(content)
    if isinstance(content, RawRun):
        return raw_blocks(content)
    if isinstance(content, IntegratedTable):
        return [*gcms_blocks(content), limits_table(content.integrated)]
    if isinstance(content, GcmsTable):
        return [*gcms_blocks(content), *_used([content.source])]
    return [*profile_blocks(content), *_used(content.inputs)]


def _used(records: Sequence[FileRecord]) -> list[Block]:
    return [Facts("Read from the file", [("Used", record.used)]) for record in records if record.used]


def measurement_figure(content: Measurement) -> Figure | None:
    if isinstance(content, TgaRun) and content.others:
        return Figure("Each run of the file, as read.", partial(file_charts, content.runs), 3.9)
    if isinstance(content, TgaRun):
        return Figure("The whole run, as read.", partial(file_charts, [content]), 3.9)
    if isinstance(content, Infrared):
        return infrared_figure(content)
    if isinstance(content, RawRun):
        return Figure("Total ion current.", partial(tic_charts, content.tic, content.source.file), 2.6)
    return integration_figure(content.integrated, None) if isinstance(content, IntegratedTable) else None
