"""The keys under [[active]] and [[component]] in a product file."""

from typing import Annotated, Any, Self

from pydantic import PlainValidator, model_validator

from labkit import units
from labkit.chemistry.amounts import Amount
from labkit.chemistry.profile import OwnValues, Role
from labkit.chemistry.typed import Entry
from labkit.reading.recipes.amounts import read_amount
from labkit.settings import NotNegative, Number, Positive, Settings, with_unit


def _as_on_a_sheet(value: Any) -> float | str:
    """A number, or text as in a composition table. A pair of numbers is a range."""
    if isinstance(value, bool):
        raise ValueError("a number is needed, not true or false")
    is_pair = isinstance(value, list | tuple) and len(value) == 2
    text = " to ".join(map(str, value)) if is_pair else str(value).strip()
    amount = read_amount(text)
    if amount is None:
        raise ValueError("an amount is needed, such as 25, '10 - 20', '480 g/L', 'balance' or 'trade secret'")
    if amount.basis == "mass" and amount.low > 100:
        raise ValueError(f"should be less than or equal to 100, not {text}")
    return amount.low if amount == Amount(amount.low, amount.low) else text


class Ingredient(Settings):
    name: str = ""
    cas: str = ""
    mass_percent: Annotated[float | str, PlainValidator(_as_on_a_sheet)]
    part_of: str | None = None
    non_volatile: bool = False
    mir: Number | None = None
    molar_mass: Positive | None = None
    henry_pa_m3_mol: Positive | None = None
    koc_l_kg: Positive | None = None
    half_life_days: Positive | None = None
    vapor_pressure_pa: NotNegative | None = None
    vapor_pressure: Annotated[str, with_unit(units.PASCALS, "1.5e-5 mmHg")] | None = None

    @model_validator(mode="after")
    def _named(self) -> Self:
        if not self.name and not self.cas:
            raise ValueError("a name or a cas is needed")
        if self.vapor_pressure and self.vapor_pressure_pa is not None:
            raise ValueError("give vapor_pressure or vapor_pressure_pa, not both")
        return self

    @property
    def pressure_pa(self) -> float | None:
        return units.quantity(self.vapor_pressure, units.PASCALS) if self.vapor_pressure else self.vapor_pressure_pa

    def entry(self, role: Role) -> Entry:
        stated = self.mass_percent
        own = OwnValues(
            mir=self.mir,
            vapor_pressure_pa=self.pressure_pa,
            molar_mass=self.molar_mass,
            henry_pa_m3_mol=self.henry_pa_m3_mol,
            koc_l_kg=self.koc_l_kg,
            half_life_days=self.half_life_days,
        )
        return Entry(
            name=self.name,
            cas=self.cas,
            amount=read_amount(stated) if isinstance(stated, str) else Amount(stated, stated),
            role="non-volatile" if self.non_volatile else role,
            own=own,
            part_of=self.part_of or None,
            added_by_itself=self.part_of == "",
        )
