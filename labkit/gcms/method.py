"""The settings of calibration and integration. Their values and sources are in methods/gcms.toml."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from labkit.method import Method, MethodChoice, load_method
from labkit.settings import AnyCase, NotNegative, Positive, Settings

Model = Literal["linear", "quadratic", "mean-rf"]
Weight = Literal["none", "1/x", "1/x2"]


def _weight(value: Any) -> Any:
    return str(value).lower().replace("²", "2").replace("^", "")


class GcmsSettings(Settings):
    model: Annotated[Model, AnyCase]
    weight: Annotated[Weight, BeforeValidator(_weight)]
    through_origin: bool
    standard: Annotated[Literal["auto", "external"], AnyCase]
    min_levels: int
    min_r_squared: NotNegative
    accuracy_tolerance_percent: Positive
    lowest_level_tolerance_percent: Positive
    max_rf_rsd_percent: Positive
    min_internal_standard_percent: NotNegative
    max_internal_standard_percent: Positive
    max_blank_percent: NotNegative
    detection_factor: Positive
    quantitation_factor: Positive
    rt_window_min: Positive
    signal_to_noise: Positive
    mass_tolerance_ppm: Positive
    qualifier_tolerance_percent: Positive
    solvent_end_min: NotNegative
    max_unexplained_percent: NotNegative


GcmsMethod = Method[GcmsSettings]


def gcms_method(choice: MethodChoice = None, overrides: Mapping[str, Any] | None = None) -> GcmsMethod:
    return load_method(GcmsSettings, "gcms", "gcms", choice, overrides)
