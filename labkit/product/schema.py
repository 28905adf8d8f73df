"""The keys of product.toml. docs/product-files.md describes each one."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from labkit.emission.scenario import Density, Rate
from labkit.emission.section import SimulationSection
from labkit.estimates.default_ep import formulation_code
from labkit.evolved_gas.section import GasSection
from labkit.gcms.preparation import GcmsSection
from labkit.product.ingredient import Ingredient
from labkit.settings import AnyCase, OneOrMore, Percent, Settings
from labkit.tga.section import TgaSection

FORMAT_VERSION = 1
FILE_NAME = "product.toml"


class Identity(Settings):
    """Who and what a submission is about."""

    registrant: str = ""
    registration_number: str = ""
    lot: str = ""
    laboratory: str = ""
    laboratory_address: str = ""
    study: str = ""
    analyst: str = ""


class Formula(Settings):
    """For DPR's default by subtraction."""

    water_percent: Percent | None = None
    inorganic_percent: Percent | None = None


class ProductFile(Settings):
    name: str = ""
    description: str = ""
    synthetic: bool = False
    state: Annotated[Literal["liquid", "solid"], AnyCase] = "liquid"
    formulation: Annotated[str, AfterValidator(formulation_code)] | None = None
    limit_percent: Percent | None = None
    application_rate: Rate | None = None
    density: Density | None = None
    ep_percent: Percent | None = None  # a known EP, used where there are no runs
    active_percent: Percent | None = None  # all active ingredients, where they are not listed
    values: str | None = None
    composition: str | None = None
    tga: TgaSection | None = None
    gcms: GcmsSection | None = None
    gas: GasSection | None = None
    active: Annotated[tuple[Ingredient, ...], OneOrMore] = ()
    component: Annotated[tuple[Ingredient, ...], OneOrMore] = ()
    ozone: dict[str, Any] = Field(default_factory=dict)
    simulation: SimulationSection = Field(default_factory=SimulationSection)
    formula: Formula = Field(default_factory=Formula)
    submission: Identity = Field(default_factory=Identity)

    def paths(self) -> list[str]:
        """Every key that can name a file."""
        tga, gcms = self.tga, self.gcms
        named = [self.composition, self.values]
        named += [*tga.files, *tga.blank, tga.method] if tga else []
        named += [run.file for run in tga.set_aside] if tga else []
        named += [*gcms.files, gcms.standards, gcms.targets, gcms.method] if gcms else []
        named += self.gas.paths() if self.gas else []
        return [path for path in named if path]

    @model_validator(mode="after")
    def _one_profile(self) -> Self:
        if self.composition and self.gcms:
            raise ValueError("give composition or [gcms], not both. Add what GC-MS does not see as [[component]]")
        return self
