"""What makes a result traceable: settings with their sources, and each input's hash."""

from collections.abc import Iterable
from typing import Any

from labkit.method import Method
from labkit.provenance import FileRecord
from labkit.render.document import Block, Column, Paragraph, Table, shown
from labkit.tga.ep import EpResult


def _setting(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return shown(value) if isinstance(value, int | float) else str(value or "none")


def settings_table(method: Method[Any]) -> Table:
    """Settings that share a source share a row, which keeps the table to part of a page."""
    by_source: dict[str, list[str]] = {}
    for key, value in method.settings:
        by_source.setdefault(method.sources[key], []).append(f"{key} = {_setting(value)}")
    rows = [("; ".join(settings), source) for source, settings in by_source.items()]
    return Table(f"Settings of {method.name}", [Column("Settings"), Column("Source")], rows, fine_print=True)


def inputs_table(inputs: Iterable[FileRecord]) -> Table:
    """A file that was read in several parts has one row."""
    parts: dict[tuple[str, str], list[str]] = {}
    for record in dict.fromkeys(inputs):
        parts.setdefault((record.file, record.sha256), []).append(record.used)
    rows = []
    for (file, sha256), used in parts.items():
        said = "; ".join(filter(None, used))
        rows.append((f"{file}: {said}" if said else file, sha256))
    # A third column would leave no room for the name beside the hash.
    return Table("Input files", [Column("File, and the part used"), Column("SHA-256")], rows, fine_print=True)


def tga_provenance(result: EpResult) -> list[Block]:
    text = (
        "DPR's own method sheet was not available to labkit's authors. The procedure is as published by Zeinali "
        "et al. (2011), with the assumptions marked below. Meeting it is not approval by DPR."
    )
    return [Paragraph(text), *(settings_table(ep.method) for ep in (result, result.superseded) if ep)]
