"""What to tell the user about a tray's grouping: files with no place, and names that disagree."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import PurePath

from labkit.findings import Finding, listed, note, warning
from labkit.reading.samples import SampleTable
from labkit.remedy import Remedy
from labkit.tga.names import name_key
from labkit.tray.grouping import Placement, by_file_names

_ADVICE = "If that is wrong, give each file's product in the sample table."


def grouping_findings(placements: Sequence[Placement], table: SampleTable) -> list[Finding]:
    return [
        *_unplaced(placements),
        *_table_mismatches(placements, table),
        *_name_conflicts(placements),
        *_unnamed(placements),
    ]


def _unplaced(placements: Sequence[Placement]) -> Iterator[Finding]:
    for placement in placements:
        if placement.item.is_sample_table:
            message = f"{placement.file} looks like a sample table, and was not used."
            yield warning("sample-table-not-used", message, Remedy("samples", placement.file, "If it is one,"))
        elif placement.role == "not a run":
            yield warning("not-a-run", f"Not used for any product: {placement.item.problem}")
        elif placement.reason and not placement.product:
            yield note("file-set-aside", f"{placement.file} was set aside. Reason given: {placement.reason}")


def _table_mismatches(placements: Sequence[Placement], table: SampleTable) -> Iterator[Finding]:
    matched = {row for placement in placements for row in placement.rows}
    products = {name_key(placement.product) for placement in placements if placement.product}
    absent = [row.file for row in table.rows if row.file and row not in matched]
    absent += [row.product for row in table.rows if not row.file and name_key(row.product) not in products | {""}]
    if absent:
        yield warning("not-in-tray", f"In the sample table, but not in the tray: {listed(absent, 20)}.")
    unlisted = [p.file for p in placements if p.role in ("run", "rerun") and not p.rows]
    if unlisted and any(row.file and row.product and not row.set_aside for row in table.rows):
        yield warning("not-in-table", f"Not in the sample table, and grouped by name: {listed(unlisted, 20)}.")


def _name_conflicts(placements: Sequence[Placement]) -> Iterator[Finding]:
    """Sample names are retyped from run to run, and one that was left unchanged puts a run in the wrong product."""
    products = {name_key(p.product): p.product for p in placements if p.product}
    file_groups: dict[str, Counter[str]] = defaultdict(Counter)
    for placement, file_key in zip(placements, by_file_names(placements), strict=True):
        if placement.grouped_by != "sample name" or not placement.product or placement.item.part:
            continue
        if placement.role == "run":
            file_groups[placement.product][file_key] += 1
        other = products.get(file_key, placement.product)
        if other != placement.product:
            seen = f"is named like a run of {other}, but its sample name puts it with {placement.product}"
            yield warning("name-conflict", f"{placement.file} {seen}. {_ADVICE}")
    for product, sizes in file_groups.items():
        if (sets := sum(size > 1 for size in sizes.values())) > 1:
            seen = f"By their file names, the runs of {product} are {sets} sets, but their sample names make them one."
            yield warning("name-conflict", f"{seen} {_ADVICE}")


def _unnamed(placements: Sequence[Placement]) -> Iterator[Finding]:
    """A folder for each product is a way to name them. The tray's only folder is not."""
    unnamed = [p.file for p in placements if p.grouped_by == "folder name" and p.product]
    folders = {PurePath(placement.item.source.file).parent for placement in placements}
    if unnamed and len(folders) == 1:
        yield warning(
            "unnamed-runs", f"No name tells these apart, so they are one product: {listed(unnamed)}. {_ADVICE}"
        )
