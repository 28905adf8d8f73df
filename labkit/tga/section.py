"""The keys under [tga] in a product file."""

from typing import Annotated, Any

from pydantic import AfterValidator, Field

from labkit.reading.tga.signals import AUTOMATIC, ColumnChoice
from labkit.settings import OneOrMore, Percent, Settings, Texts


def _stated(reason: str) -> str:
    if not reason.strip():
        raise ValueError("a run may be set aside only with a reason")
    return reason.strip()


class SetAsideEntry(Settings):
    file: str
    reason: Annotated[str, AfterValidator(_stated)]


class TgaSection(Settings):
    files: Annotated[Texts, Field(min_length=1)]
    method: str | None = None
    water_percent: Annotated[tuple[Percent, ...], OneOrMore] = ()
    exempt_percent: Percent | None = None
    blank: Texts = ()
    set_aside: Annotated[tuple[SetAsideEntry, ...], OneOrMore] = ()
    columns: ColumnChoice = AUTOMATIC
    settings: dict[str, Any] = Field(default_factory=dict)
