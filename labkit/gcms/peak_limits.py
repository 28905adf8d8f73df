"""A chemist's own limits for one peak in one injection, with the reason for them."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, model_validator

from labkit.settings import AnyCase, NotNegative, Settings


def _in_words(reason: str) -> str:
    if not any(character.isalpha() for character in reason):
        raise ValueError("give a reason for setting this peak's limits by hand. The report shows the reason")
    return " ".join("".join(c if c.isprintable() else " " for c in reason).split())


class PeakLimits(Settings):
    sample: str
    compound: str
    start_min: NotNegative
    end_min: NotNegative
    reason: Annotated[str, AfterValidator(_in_words)]
    # "ends" joins the signal at the two limits. "drop" keeps labkit's baseline, and drops a line to it at each limit.
    baseline: Annotated[Literal["ends", "drop"], AnyCase] = "ends"

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.start_min >= self.end_min:
            raise ValueError(f"the peak's start ({self.start_min:g} min) must be before its end ({self.end_min:g} min)")
        return self
