"""Loss of an active ingredient that is mixed into soil: equations 1 and 2 of EPA (1994), after Jury et al."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from labkit.settings import AnyCase, Positive, Settings

Share = Annotated[Positive, Field(le=1)]


class Soil(Settings):
    air_diffusion_m2_d: Positive
    water_diffusion_m2_d: Positive
    porosity: Share
    water_content: Share
    bulk_density_kg_m3: Positive
    organic_carbon: Share
    boundary_layer_m: Positive
    days: Positive
    depth_m: Positive
    category: Annotated[Literal["auto", "i", "ii", "iii"], AnyCase]

    @model_validator(mode="after")
    def _water_fits(self) -> Self:
        if self.water_content > self.porosity:
            raise ValueError("water_content cannot exceed porosity")
        return self


def soil_loss(henry: float, koc_m3_kg: float, soil: Soil) -> tuple[float, int]:
    """The fraction lost, and the equation that gave it. The soil has no bottom, so the fraction can pass 1."""
    air = soil.porosity - soil.water_content
    capacity = soil.bulk_density_kg_m3 * soil.organic_carbon * koc_m3_kg + soil.water_content + air * henry
    transport = soil.air_diffusion_m2_d * henry * air ** (10 / 3)
    transport += soil.water_diffusion_m2_d * soil.water_content ** (10 / 3)
    # Each equation integrated over the period, per unit concentration: a depth of soil emptied.
    through_soil = 2 * math.sqrt(transport * soil.days / (soil.porosity**2 * math.pi * capacity))
    through_air = soil.air_diffusion_m2_d * henry * soil.days / (soil.boundary_layer_m * capacity)
    if soil.category == "iii" or (soil.category == "auto" and through_air < through_soil):
        return through_air / soil.depth_m, 2
    return through_soil / soil.depth_m, 1
