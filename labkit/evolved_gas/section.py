"""The keys under [gas] in a product file."""

from typing import Annotated, Any

from pydantic import Field

from labkit.settings import Number, Positive, Settings, Texts

Offset = Annotated[Number, Field(ge=-1e6, le=1e6)]


class Timing(Settings):
    offset_s: Offset = 0.0  # how long after the TGA the spectrometer started
    interval_s: Positive | None = None  # between spectra, for files that give no times


class GasSection(Timing):
    files: Annotated[Texts, Field(min_length=1)]
    library: Texts = ()
    tga: str | None = None  # the run during which the gas was measured
    settings: dict[str, Any] = Field(default_factory=dict)

    def paths(self) -> list[str]:
        return [*self.files, *self.library, *([self.tga] if self.tga else [])]
