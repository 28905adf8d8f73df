"""What the sample table declares for one product, gathered from all of its rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from labkit.errors import InputError
from labkit.reading.samples import SampleRow, SampleTable
from labkit.tga.deductions import Deductions


@dataclass(frozen=True)
class Declared:
    deductions: Deductions
    limit_percent: float | None
    lot: str
    registrant: str
    laboratory: str


def declared(product: str, rows: Sequence[SampleRow], table: SampleTable) -> Declared:
    def only(field: str) -> Any:
        """A value may stand on any of the product's rows, or on all."""
        stating = [row for row in rows if getattr(row, field) not in (None, "")]
        for row in stating[1:]:
            first, other = getattr(stating[0], field), getattr(row, field)
            if other != first:
                what = field.removesuffix("_percent")
                raise table.error(row, f"the {what} of {product} is {other} here and {first} above. Give one.")
        return getattr(stating[0], field) if stating else None

    exempt, state = only("exempt_percent"), only("state")
    try:
        deductions = Deductions(water_percent=_water(rows), exempt_percent=exempt or 0.0, solid=state == "solid")
    except InputError as problem:
        raise table.error(rows[0], f"the {problem.file} of {product} {problem.cause}") from None
    return Declared(
        deductions=deductions,
        limit_percent=only("limit_percent"),
        lot=only("lot") or "",
        registrant=only("registrant") or "",
        laboratory=only("laboratory") or "",
    )


def _water(rows: Sequence[SampleRow]) -> tuple[float, ...]:
    """Values that were merged or filled down the rows count once. Different ones are replicates."""
    stated = [row.water_percent for row in rows if row.water_percent]
    fullest = max(stated, key=len, default=())
    if all(set(values) <= set(fullest) for values in stated):
        return fullest
    return tuple(value for values in stated for value in values)
