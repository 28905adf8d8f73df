"""A product's emission potential, from its TGA runs."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from labkit.files.source import InputFile
from labkit.product.load import Product
from labkit.product.run_files import RunFiles
from labkit.product.schema import ProductFile, TgaSection
from labkit.reading.layout import Layout
from labkit.reading.taught import layout_inputs
from labkit.tga.ep import Deductions, EpResult, emission_potential


def measured_ep(product: Product) -> EpResult | None:
    section = product.spec.tga
    if not section:
        return None
    layout = product.layout("tga")
    runs, set_aside = run_files(product, section).read(layout)
    return with_layout(emission_potential(runs, product.tga_method(), deductions_of(product.spec), set_aside), layout)


def with_layout(result: EpResult, layout: Layout) -> EpResult:
    return replace(result, inputs=(*result.inputs, *layout_inputs(layout)))


def run_files(product: Product, section: TgaSection) -> RunFiles:
    runs = product.open(section.files)
    set_aside = [(file, entry.reason) for entry in section.set_aside for file in _named(entry.file, runs, product)]
    return RunFiles(runs=runs, blanks=product.open(section.blank), set_aside=set_aside)


def _named(name: str, runs: Sequence[InputFile], product: Product) -> list[InputFile]:
    """A run may be named without its folder, if only one file has that name."""
    same_name = {run.name for run in runs if PurePosixPath(run.name).name.casefold() == name.casefold()}
    return product.open(same_name if len(same_name) == 1 else name)


def deductions_of(spec: ProductFile) -> Deductions:
    if not spec.tga:
        return Deductions()
    return Deductions(
        water_percent=spec.tga.water_percent,
        exempt_percent=spec.tga.exempt_percent or 0.0,
        solid=spec.state == "solid",
    )
