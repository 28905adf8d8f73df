"""How the product was diluted for injection: the [gcms] section of a product file."""

import re
from fnmatch import fnmatchcase
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from labkit import units
from labkit.errors import quoted
from labkit.gcms.peak_limits import PeakLimits
from labkit.gcms.table import Injection
from labkit.numbers import parse_number
from labkit.settings import OneOrMore, Percent, Settings, Texts, with_unit


def dilution_factor(text: str) -> float:
    """'100 uL to 10 mL', '1:100' and '100x' are each 100. Raises ValueError."""
    parts = re.split(r"\s+(?:to|into|in)\s+|\s*(?:->|→|:)\s*", text.strip())
    if len(parts) == 1:
        factor = parse_number(re.sub(r"\s*(x|×|-?fold)$", "", parts[0], flags=re.IGNORECASE))
    elif len(parts) == 2 and re.search(r"[A-Za-z]", "".join(parts)):
        aliquot, final = (units.quantity(part, units.MILLILITRES, "100 uL to 10 mL") for part in parts)
        factor = final / aliquot
    elif len(parts) == 2 and parse_number(parts[0]) > 0:
        factor = parse_number(parts[1]) / parse_number(parts[0])
    else:
        raise ValueError(f"{quoted(text)} is not a dilution. Write it like '100 uL to 10 mL'")
    if factor < 1:
        raise ValueError(f"{quoted(text)} would concentrate the sample. Give the aliquot, then the final volume")
    return factor


def _checked_dilution(text: str) -> str:
    dilution_factor(text)
    return text


def is_named(injection: Injection, patterns: tuple[str, ...]) -> bool:
    labels = (injection.sample.lower(), injection.data_file.lower())
    return any(fnmatchcase(label, pattern.lower().replace("[", "[[]")) for pattern in patterns for label in labels)


Mass = Annotated[str, with_unit(units.MILLIGRAMS, "50.2 mg")]


class GcmsSection(Settings):
    files: Annotated[Texts, Field(min_length=1)]
    sample_mass: Mass | None = None
    sample_masses: dict[str, Mass] = Field(default_factory=dict)  # by sample name, for separate weighings
    volume: Annotated[str, with_unit(units.MILLILITRES, "10 mL")] | None = None
    dilutions: Annotated[tuple[Annotated[str, AfterValidator(_checked_dilution)], ...], OneOrMore] = ()
    product_concentration: Annotated[str, with_unit(units.MICROGRAMS_PER_ML, "5 ug/mL")] | None = None
    dilutions_include_multiplier: bool | None = None
    unit: str | None = None
    diluent: Texts = ()
    internal_standards: Texts = ()
    samples: Texts = ()
    standards: str | None = None
    targets: str | None = None
    calibrate: bool = False  # from the levels in the vendor's table, in place of its concentrations
    method: str | None = None
    settings: dict[str, Any] = Field(default_factory=dict)
    area_percent_total: Percent | None = None
    signal: str | None = None
    min_match_quality: Percent | None = None
    peak_limits: Annotated[tuple[PeakLimits, ...], OneOrMore] = ()
    names: dict[str, str] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _one_description(self) -> Self:
        weighed = bool(self.sample_mass or self.sample_masses)
        if self.product_concentration and (weighed or self.volume or self.dilutions):
            raise ValueError("give product_concentration, or sample_mass with volume and dilutions, but not both")
        if weighed != bool(self.volume):
            raise ValueError("sample_mass and volume (the flask it was made up in) are needed together")
        return self

    def product_ug_per_ml(self, injection: Injection) -> float | None:
        """The product's concentration in this injection's vial."""
        if self.product_concentration:
            return units.quantity(self.product_concentration, units.MICROGRAMS_PER_ML)
        own = (mass for pattern, mass in self.sample_masses.items() if is_named(injection, (pattern,)))
        mass = next(own, self.sample_mass)
        if not mass or not self.volume:
            return None
        concentration = 1000 * units.quantity(mass, units.MILLIGRAMS) / units.quantity(self.volume, units.MILLILITRES)
        for step in self.dilutions:
            concentration /= dilution_factor(step)
        return concentration
