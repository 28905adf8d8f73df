"""The thresholds of the gas screen. Their values and sources are in methods/evolved-gas.toml."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from labkit.method import Method, MethodChoice, load_method
from labkit.settings import NotNegative, Number, Percent, Settings

Fraction = Annotated[Number, Field(ge=0, le=1)]


class GasSettings(Settings):
    baseline_spectra: Annotated[int, Field(ge=0, le=1000)]
    min_band_absorbance: NotNegative
    min_carbon_dioxide_absorbance: NotNegative
    signal_to_noise: NotNegative
    min_band_correlation: Fraction
    max_delay_s: Annotated[Number, Field(ge=5, le=1800)]
    min_delay_r_squared: Fraction
    min_score: Fraction
    min_lead: Fraction
    min_gain_percent: Percent
    min_total_gain_percent: Percent
    min_cosine: Fraction
    max_likeness: Fraction
    max_unexplained_percent: Percent


GasMethod = Method[GasSettings]


def gas_method(choice: MethodChoice = None, overrides: Mapping[str, Any] | None = None) -> GasMethod:
    return load_method(GasSettings, "gas", "evolved-gas", choice, overrides)
