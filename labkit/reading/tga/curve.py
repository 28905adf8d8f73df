"""A run's numbers as its file has them, before units are settled."""

from dataclasses import dataclass, field, replace

from labkit.files.account import Use
from labkit.files.headings import Column
from labkit.findings import Finding, warning
from labkit.reading.tga.signals import Signals
from labkit.results import FloatArray
from labkit.tga.run import RunDetails

FEWEST_ROWS = 5
PLAIN = "plain table"


@dataclass
class RawCurve:
    """One column of `values` for each of `signals.columns`, and what the header says."""

    signals: Signals
    values: FloatArray
    findings: list[Finding] = field(default_factory=list)
    layout: str = PLAIN
    details: RunDetails = field(default_factory=RunDetails)
    header_mass_mg: float | None = None
    mass_is_offset: bool = False  # the mass column may have any zero, so only its changes count
    title: str = ""  # what the table calls this run, if anything
    labelled: bool = False  # the title comes from a column that says which run each row belongs to
    uses: list[Use] = field(default_factory=list)

    def __getitem__(self, column: Column) -> FloatArray:
        return self.values[:, self.signals.columns.index(column)]

    @property
    def sheet_name(self) -> str:
        return (self.uses[0].sheet.name or "").strip() if self.uses else ""

    def described(self, layout: str, details: RunDetails, header_mass_mg: float | None) -> "RawCurve":
        return replace(self, layout=layout, details=details, header_mass_mg=header_mass_mg)


def with_vendor_header(
    curves: list[RawCurve], layout: str, details: RunDetails, header_mass_mg: float | None
) -> list[RawCurve]:
    """One header above several runs does not say whose sample and mass it gives."""
    if len(curves) > 1:
        details, header_mass_mg = replace(details, sample=None), None
    return [curve.described(layout, details, header_mass_mg) for curve in curves]


def cut_short(where: str) -> Finding:
    return warning("truncated-file", f"the file ends {where}, so it was cut short. Copy or export it again.")
