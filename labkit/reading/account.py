"""How a reader accounts for a file: it says what it used, and whatever else looks like data becomes a finding.

record, findings = account(source, used(block, name_column, amount_column))
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from labkit.errors import InputError, quoted
from labkit.files.decoding import GUESSED_ENCODINGS
from labkit.files.source import InputFile
from labkit.findings import Finding, about, gather, listed, warning
from labkit.provenance import FileRecord
from labkit.reading.cell_findings import cell_findings
from labkit.reading.grids import all_grids, picked_grid
from labkit.reading.leftovers import leftover_findings
from labkit.reading.usage import Use, described, expected, used, whole

__all__ = ["Account", "Use", "account", "encoding_findings", "expected", "used", "whole"]


class Account(NamedTuple):
    record: FileRecord  # its `used` names the sheets, rows and columns
    findings: list[Finding]  # each starts with the file's name


def account(source: InputFile, *uses: Use, picked: bool = False) -> Account:
    """`picked` says that the reader has itself honoured the NAME of FILE#NAME, where that is not a sheet."""
    if source.pick and not picked and picked_grid(source) is None:
        names = [grid.name for grid in all_grids(source) if grid.name]
        offer = f"Its sheets are: {listed(names)}." if names else "Give the file without it."
        raise InputError(source.name, f"has no part named {quoted(source.pick)}. {offer}")
    findings = gather(leftover_findings(source, uses), cell_findings(uses))
    # Other code pages have ² and ³ in the place of Mac Roman's ≤ and ≥.
    signs = re.findall(r"[≤≥] ?[\d.]+", source.text) if source.encoding == "Mac Roman" else []
    record = replace(source.record, used=described(uses))
    return Account(record, [*about(source.name, findings), *encoding_findings(source, signs)])


def encoding_findings(source: InputFile, texts: Sequence[str]) -> list[Finding]:
    """Say so when a name's letters depend on a guessed code page."""
    doubtful = next((text for text in texts if not text.isascii()), None)
    # Chinese and Japanese are chosen only where they give everyday characters.
    if doubtful is None or source.encoding not in GUESSED_ENCODINGS or source.encoding in ("GBK", "Shift-JIS"):
        return []
    message = f"{source.name}: the file does not state its encoding and was read as {source.encoding}."
    return [warning("encoding-guessed", f"{message} If {quoted(doubtful)} looks wrong, save it as UTF-8.")]
