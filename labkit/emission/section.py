"""The keys under [simulation] in a product file."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator

from labkit.emission.scenario import Flux, Surface, WithSoil
from labkit.emission.temperature import stated_temperature
from labkit.settings import AnyCase, Positive


def _stated_temperature(text: str) -> str:
    if stated_temperature(text, 0) is None:
        raise ValueError("write it like '25 C' or '15 to 32 C'")
    return text


class SimulationSection(WithSoil):
    scenario: Annotated[Literal["field", "zeinali-2011"], AnyCase] | None = None
    model: Annotated[Literal["constant", "mixture"], AnyCase] | None = None
    temperature: Annotated[str, AfterValidator(_stated_temperature)] | None = None
    hours: Positive | None = None
    flux: Flux | None = None
    surface: Surface | None = None
    soil: dict[str, Any] | None = None
