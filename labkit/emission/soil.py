"""The soil of a scenario. Its values and their sources are in methods/soil.toml."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from labkit.numbers import parse_number
from labkit.settings import Number, Percent, Positive, Settings

Factor = Annotated[Number, Field(ge=1, le=100)]


def _half_life(value: Any) -> float | str:
    text = str(value).strip().lower()
    if text in ("none", "table"):
        return text
    try:
        days = parse_number(text) if isinstance(value, str | bool) else float(value)
    except (ValueError, TypeError):
        raise ValueError("write a number of days, 'table' or 'none'") from None
    if not 0.001 <= days <= 1e6:
        raise ValueError("a half-life must be between 0.001 and 1,000,000 days, or 'none'")
    return days


class Soil(Settings):
    depth_cm: Annotated[Number, Field(ge=0.001, le=200)]
    moisture_percent: Annotated[Positive, Field(le=100)]
    porosity_percent: Annotated[Number, Field(ge=5, le=100)]
    bulk_density_kg_m3: Annotated[Number, Field(ge=50, le=3000)]  # also catches g/cm³
    organic_carbon_percent: Percent
    boundary_layer_cm: Annotated[Number, Field(ge=0.001, le=100)]
    air_diffusion_m2_d: Positive
    water_diffusion_m2_d: Positive
    half_life_days: Annotated[float | Literal["none", "table"], PlainValidator(_half_life)]
    dry_below_percent: Percent
    measured_property_factor: Factor
    estimated_property_factor: Factor

    @model_validator(mode="after")
    def _water_fits(self) -> Self:
        if self.moisture_percent > self.porosity_percent:
            raise ValueError(
                f"moisture_percent is by volume, and cannot exceed the {self.porosity_percent:g} % of pores"
            )
        return self

    @property
    def water_share(self) -> float:
        return self.moisture_percent / 100

    @property
    def air_share(self) -> float:
        return (self.porosity_percent - self.moisture_percent) / 100
