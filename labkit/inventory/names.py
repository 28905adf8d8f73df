"""How use records and the tables beside them name products and chemicals."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from labkit.spelling import key

# The quantities of the schemas that name each.
PRODUCT_COLUMNS = ("product_number", "registration", "product_name")
CHEMICAL_COLUMNS = ("chemical_code", "chemical_name")


@dataclass(frozen=True)
class Name:
    """How the records name a product or a chemical. Any part may be empty."""

    number: str = ""
    registration: str = ""
    text: str = ""

    @cached_property
    def identity(self) -> str:
        return f"#{self.number}" if self.number else f"@{self.registration}" if self.registration else key(self.text)


@lru_cache(maxsize=100_000)
def product_named(number: str, registration: str, text: str) -> Name:
    return Name(code_text(number), registration.replace(" ", "").upper(), text)


@lru_cache(maxsize=100_000)
def chemical_named(code: str, text: str) -> Name:
    return Name(code_text(code), text=text)


@lru_cache(maxsize=100_000)
def code_text(text: str) -> str:
    """A numeric code without the zeros, decimals and thousands separators that spreadsheets add or remove."""
    if re.fullmatch(r"[1-9]\d{0,2}([,. '\u2019]\d{3})+", text):
        return re.sub(r"\D", "", text)
    match = re.fullmatch(r"""[='"+]*0*(\d+)(?:[.,]0+)?"?""", text[:60])
    return match[1] if match else text
