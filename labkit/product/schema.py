"""The keys of product.toml. docs/product-files.md describes each one."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from labkit.emission.scenario import Density, Rate
from labkit.emission.section import SimulationSection
from labkit.estimates.default_ep import formulation_code
from labkit.evolved_gas.section import GasSection
from labkit.gcms.preparation import GcmsSection
from labkit.product.ingredient import Ingredient
from labkit.reading.taught import GcmsColumns, Numbers, TgaColumns
from labkit.settings import AnyCase, OneOrMore, Percent, Settings, Texts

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
    layout: str | None = None
    columns: TgaColumns = Field(default_factory=TgaColumns)
    settings: dict[str, Any] = Field(default_factory=dict)


class GcmsKeys(GcmsSection):
    """[gcms], with the keys that say how its tables are read."""

    layout: str | None = None
    numbers: Numbers | None = None
    columns: GcmsColumns = Field(default_factory=GcmsColumns)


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
    layout: str | None = None  # it serves the section of its kind
    tga: TgaSection | None = None
    gcms: GcmsKeys | None = None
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
        named = [self.composition, self.values, self.layout]
        named += [*tga.files, *tga.blank, tga.method, tga.layout] if tga else []
        named += [run.file for run in tga.set_aside] if tga else []
        named += [*gcms.files, gcms.standards, gcms.targets, gcms.method, gcms.layout] if gcms else []
        named += self.gas.paths() if self.gas else []
        return [path for path in named if path]

    @model_validator(mode="after")
    def _one_profile(self) -> Self:
        if self.composition and self.gcms:
            raise ValueError("give composition or [gcms], not both. Add what GC-MS does not see as [[component]]")
        if self.layout and not (self.tga or self.gcms):
            raise ValueError("a layout is for the files of [tga] or [gcms], and this product has neither")
        return self
