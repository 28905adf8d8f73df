"""The settings of a TGA method. Their values and sources are in methods/."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field

from labkit.method import Method, MethodChoice, load_method
from labkit.settings import AnyCase, NotNegative, Number, Percent, Positive, Settings

DEFAULT_METHOD = "dpr-115c"


class TgaSettings(Settings):
    hold_temperature_c: Number
    temperature_tolerance_c: Positive
    start_temperature_c: Number
    ramp_c_per_min: Positive
    stability_percent: Positive
    stability_window_min: Annotated[Positive, Field(ge=0.1, le=1000)]
    stability_basis: Annotated[Literal["initial", "current"], AnyCase]
    stability_rule: Annotated[Literal["window", "minute"], AnyCase]
    final_hold_min: NotNegative
    max_time_min: Positive
    fixed_hold_min: NotNegative
    fixed_hold_shortfall_min: NotNegative
    replicates: Annotated[int, Field(ge=1)]
    fallback: Annotated[Literal["", "dpr-55c"], AnyCase]
    initial_mass: Annotated[Literal["recorded", "first-row"], AnyCase]
    initial_gap_percent: Percent
    max_early_loss_percent: Percent
    max_early_gain_percent: Percent
    max_overshoot_c: NotNegative
    max_overshoot_min: NotNegative
    sample_mass_mg: Positive
    sample_mass_tolerance_percent: NotNegative
    ramp_tolerance_percent: NotNegative
    start_tolerance_c: NotNegative
    max_late_start_min: NotNegative
    max_gap_min: Positive
    max_sd_percent: Positive
    max_range_percent: Positive
    max_resolution_percent: Positive
    max_gain_percent: Positive
    max_jump_percent: Positive
    water_sd_percent: Percent


TgaMethod = Method[TgaSettings]


def tga_method(choice: MethodChoice = None, overrides: Mapping[str, Any] | None = None) -> TgaMethod:
    return load_method(TgaSettings, "tga", DEFAULT_METHOD, choice, overrides)
