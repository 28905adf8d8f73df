"""Each run's place in a tray: by the sample table, else the sample name in the file, else the file's name."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from labkit.reading.samples import SampleRow, SampleTable
from labkit.tga.method import TgaSettings, tga_method
from labkit.tga.names import RunName, name_key, product_names, says_nothing
from labkit.tray.lots import with_lots_apart, with_repeated_sets_joined
from labkit.tray.placement import Basis, Role
from labkit.tray.placement import Placement as Placement
from labkit.tray.reading import BLANK_WORD, TrayItem
from labkit.tray.table_rows import rows_by_item

_OVERSHOOT_C = 25


def _is_rerun(item: TrayItem, settings: TgaSettings) -> bool:
    """By its furnace program: it never comes near the method's temperature, and does reach the fallback's."""
    if not item.run or not settings.fallback:
        return False
    fallback = tga_method(settings.fallback).settings
    above = item.run.smooth_temperature.value.max() - fallback.hold_temperature_c
    return bool(-fallback.temperature_tolerance_c <= above <= _OVERSHOOT_C)


def _own_name(item: TrayItem) -> tuple[str, Basis]:
    names: tuple[tuple[str, Basis], ...] = (
        (item.sample, "sample name"),
        (item.part, "run name"),
        (item.stem, "file name"),
    )
    folder = Path(item.source.file).absolute().parent.name
    return next(((name, basis) for name, basis in names if not says_nothing(name)), (folder, "folder name"))


def _by_names(items: Sequence[TrayItem], settings: TgaSettings) -> list[Placement]:
    names = [_own_name(item) for item in items]
    reruns = [_is_rerun(item, settings) for item in items]
    products = product_names([RunName(name, rerun) for (name, _), rerun in zip(names, reruns, strict=True)])
    placements = []
    for item, (name, basis), rerun, product in zip(items, names, reruns, products, strict=True):
        role: Role = "rerun" if rerun else "run"
        placements.append(
            Placement(
                file=item.file,
                product=name if basis == "folder name" else product,
                role=role if item.run else "unreadable",
                grouped_by=basis,
                item=item,
            )
        )
    return with_repeated_sets_joined(placements)


def by_file_names(placements: Sequence[Placement]) -> list[str]:
    return [name_key(name) for name in product_names([RunName(p.item.stem, p.role == "rerun") for p in placements])]


def _settled(placements: Sequence[Placement]) -> Iterator[Placement]:
    """Blanks and unreadable files, which are placed by the products that the sound runs make."""
    file_keys = by_file_names(placements)
    products = {}
    in_files_named = defaultdict(set)
    for placement, file_key in zip(placements, file_keys, strict=True):
        if placement.product and placement.item.run and not placement.item.empty_pan:
            products[name_key(placement.product)] = placement.product
            in_files_named[file_key].add(placement.product)

    for placement, file_key in zip(placements, file_keys, strict=True):
        item = placement.item
        known = name_key(placement.product or "") in products and placement.grouped_by != "folder name"
        if item.is_sample_table:
            yield replace(placement, role="not a run", product=None)
        elif item.empty_pan and (item.named_as_blank or not known):
            owner = name_key(BLANK_WORD.sub("", placement.product or ""))
            yield replace(placement, role="blank", product=products.get(owner))
        elif item.run or known:
            yield placement
        elif len(in_files_named[file_key]) == 1 and not item.sample and not item.part:
            yield replace(placement, product=min(in_files_named[file_key]), grouped_by="file name")
        elif (item.is_tga or file_key != name_key(item.stem)) and not item.named_as_blank:
            yield placement  # a damaged run, or a file that is numbered like one
        else:
            yield replace(placement, role="not a run", product=None)


def _corrected(placement: Placement, rows: Sequence[SampleRow]) -> Placement:
    item = placement.item
    product = next((row.product for row in rows if row.product), "")
    reason = next((row.set_aside for row in rows if row.set_aside), "")
    if item.empty_pan and BLANK_WORD.fullmatch(product):
        placement = replace(placement, product=None, role="blank", grouped_by="sample table")
    elif product:
        role = placement.role
        if role == "not a run" or (role == "blank" and not item.named_as_blank):
            role = "run" if item.run else "unreadable"
        placement = replace(placement, product=product, role=role, grouped_by="sample table")
    if reason:
        owner = None if placement.role == "blank" else placement.product
        placement = replace(placement, product=owner, role="set aside", reason=reason)
    return replace(placement, rows=tuple(rows))


def grouped(items: Sequence[TrayItem], table: SampleTable, settings: TgaSettings) -> list[Placement]:
    rows = rows_by_item(items, table)
    placements = [
        _corrected(placement, rows[placement.item]) if placement.item in rows else placement
        for placement in _settled(_by_names(items, settings))
    ]
    spelling = {name_key(row.product): row.product for row in reversed(table.rows) if row.product}
    spelt = [replace(p, product=spelling.get(name_key(p.product), p.product)) if p.product else p for p in placements]
    return with_lots_apart(spelt)
