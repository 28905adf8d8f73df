"""What to tell the user about a tray's grouping: files with no place, and names that disagree."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import PurePath

from labkit.findings import Finding, listed, note, warning
from labkit.reading.samples import SampleTable
from labkit.remedy import Remedy
from labkit.tga.names import name_key
from labkit.tray.declared import is_about
from labkit.tray.grouping import Placement, by_file_names

Doubted = tuple[Finding, set[str | None]]
_ADVICE = "If that is wrong, give each file's product in the sample table."


def grouping_findings(placements: Sequence[Placement], table: SampleTable) -> list[Finding]:
    return [
        *_unplaced(placements),
        *_table_mismatches(placements, table),
        *(finding for finding, _ in name_doubts(placements)),
        *_assumed_lots(placements, table),
    ]


def name_doubts(placements: Sequence[Placement]) -> list[Doubted]:
    """Each finding that a run may be with the wrong product, and the products that it touches."""
    without_lots = [replace(p, product=p.lot.product) if p.lot else p for p in placements]
    return [*_name_conflicts(without_lots), *_unnamed(placements)]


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
    products |= {name_key(placement.lot.product) for placement in placements if placement.lot}
    absent = [row.file for row in table.rows if row.file and row not in matched]
    absent += [row.product for row in table.rows if not row.file and name_key(row.product) not in products | {""}]
    if absent:
        message = f"These are in the sample table, but not in the tray: {listed(absent, 20)}."
        yield warning("not-in-tray", f"{message} Add the runs, or correct the names.")
    unlisted = [p.file for p in placements if p.role in ("run", "rerun") and not p.rows]
    if unlisted and any(row.file and row.product and not row.set_aside for row in table.rows):
        yield warning(
            "not-in-table",
            f"These files are not in the sample table, so they were grouped by name: {listed(unlisted, 20)}.",
        )


def _name_conflicts(placements: Sequence[Placement]) -> Iterator[Doubted]:
    """Sample names are retyped from run to run, and one that was left unchanged puts a run in the wrong product."""
    products = {name_key(p.product): p.product for p in placements if p.product}
    file_groups: dict[str, Counter[str]] = defaultdict(Counter)
    for placement, file_key in zip(placements, by_file_names(placements), strict=True):
        if placement.grouped_by != "sample name" or not placement.product or placement.item.part:
            continue
        if placement.role == "run" and not placement.lot and not placement.lot_unclear:
            file_groups[placement.product][file_key] += 1
        other = products.get(file_key, placement.product)
        if other != placement.product:
            seen = f"is named like a run of {other}, but its sample name puts it with {placement.product}"
            yield warning("name-conflict", f"{placement.file} {seen}. {_ADVICE}"), {other, placement.product}
    for product, sizes in file_groups.items():
        if (sets := sum(size > 1 for size in sizes.values())) > 1:
            seen = f"By their file names, the runs of {product} are {sets} sets, but their sample names make them one."
            yield warning("name-conflict", f"{seen} {_ADVICE}"), {product}


def _assumed_lots(placements: Sequence[Placement], table: SampleTable) -> Iterator[Finding]:
    lots = defaultdict(list)
    for lot in dict.fromkeys(placement.lot for placement in placements if placement.lot):
        lots[lot.product].append(lot)
    for product, own in lots.items():
        labels = listed([lot.label for lot in own])
        if not own[0].is_stated:
            yield warning(
                "lots-assumed",
                f"{product} has the same run numbers more than once, so it was split into lots by its "
                f"{own[0].told_by}: {labels}. To confirm or correct this, give each file its lot in the sample table.",
            )
        for row in table.rows:
            names_a_lot = row.lot and not row.file and name_key(row.product) == name_key(product)
            if names_a_lot and not any(is_about(row, lot) for lot in own):
                yield warning(
                    "not-in-tray",
                    f"The sample table's row for {product}, lot {row.lot}, was not used: the tray's lots are {labels}. "
                    "Give each file its lot in the sample table.",
                )


def _unnamed(placements: Sequence[Placement]) -> Iterator[Doubted]:
    """A folder for each product is a way to name them. The tray's only folder is not."""
    unnamed = [p.file for p in placements if p.grouped_by == "folder name" and p.product]
    folders = {PurePath(placement.item.source.file).parent for placement in placements}
    if unnamed and len(folders) == 1:
        message = f"These runs name no product, so they were taken as one: {listed(unnamed)}. {_ADVICE}"
        yield warning("unnamed-runs", message), {p.product for p in placements if p.file in unnamed}
