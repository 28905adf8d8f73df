"""How a reader accounts for a file: it says what it used, and whatever else looks like data becomes a finding.

record, findings = account(source, used(table, name_column, amount_column))
"""

from dataclasses import replace
from typing import NamedTuple

from labkit.errors import InputError, quoted
from labkit.files.cell_findings import cell_findings
from labkit.files.leftovers import leftover_findings
from labkit.files.source import InputFile
from labkit.files.usage import Use, described, expected, used, whole
from labkit.findings import Finding, about, gather, listed
from labkit.provenance import FileRecord

__all__ = ["Account", "Use", "account", "expected", "used", "whole"]


class Account(NamedTuple):
    record: FileRecord  # its `used` names the sheets, rows and columns
    findings: list[Finding]  # each starts with the file's name


def account(source: InputFile, *uses: Use, picked: bool = False) -> Account:
    """`picked` says that the reader has itself honoured the NAME of FILE#NAME, where that is not a sheet."""
    if source.pick and not picked and source.picked_sheet is None:
        names = [sheet.name for sheet in source.all_sheets if sheet.name]
        offer = f"Its sheets are: {listed(names)}." if names else "Give the file without it."
        raise InputError(source.name, f"has no part named {quoted(source.pick)}. {offer}")
    findings = gather(leftover_findings(source, uses), cell_findings(uses))
    return Account(replace(source.record, used=described(uses)), about(source.name, findings))
