"""The columns of a peak table, as the user names them when their headings are not recognised."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import AfterValidator

from labkit import units
from labkit.errors import quoted
from labkit.settings import Settings, validate


def _time_unit(unit: str) -> str:
    if units.canonical(unit) not in units.MINUTES:
        raise ValueError(f"{quoted(unit)} is not one of {', '.join(units.MINUTES)}")
    return units.canonical(unit)


class PeakColumns(Settings):
    """Each column by its heading, or by its number from 1."""

    compound: str = ""
    cas: str = ""
    rt: str = ""
    area: str = ""
    area_percent: str = ""
    concentration: str = ""
    sample: str = ""
    injection: str = ""
    match_quality: str = ""
    rt_unit: Annotated[str, AfterValidator(_time_unit)] = ""
    concentration_unit: str = ""

    def named(self) -> dict[str, str]:
        """The heading or number that was given for each role."""
        return {role: heading for role, heading in self if heading and not role.endswith("_unit")}

    @property
    def by_number(self) -> bool:
        return bool(self.named()) and all(map(str.isdecimal, self.named().values()))


RECOGNISED = PeakColumns.model_construct()


def names_peak_columns(columns: Mapping[str, str] | None) -> bool:
    """Whether the user's choice is about a peak table, and not about a TGA run."""
    return any(role in PeakColumns.model_fields for role in columns or {})


def peak_columns(columns: Mapping[str, str] | None) -> PeakColumns:
    return validate(PeakColumns, columns, "columns") if columns else RECOGNISED
