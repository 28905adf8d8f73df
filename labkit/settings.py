"""Settings that chemists write by hand, checked against their models."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from labkit import units
from labkit.errors import InputError, quoted, suggest
from labkit.numbers import parse_number


class Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        defer_build=True,
        coerce_numbers_to_str=True,
        str_strip_whitespace=True,
    )


def _typed_number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("a number is needed, not true or false")
    return parse_number(value.strip().removesuffix("%")) if isinstance(value, str) else value


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def with_unit(allowed: units.Units, example: str) -> AfterValidator:
    """For text such as '10 mL', which is kept as typed so that reports can show it."""

    def check(text: str) -> str:
        units.quantity(text, allowed, example)
        return text

    return AfterValidator(check)


AnyCase = BeforeValidator(_lower)
OneOrMore = BeforeValidator(_as_list)
Number = Annotated[float, BeforeValidator(_typed_number)]
Positive = Annotated[Number, Field(gt=0, le=1e12)]
NotNegative = Annotated[Number, Field(ge=0, le=1e12)]
Percent = Annotated[Number, Field(ge=0, le=100)]
Texts = Annotated[tuple[str, ...], OneOrMore]
S = TypeVar("S", bound=Settings)


def tidy_keys(table: dict[str, Any], file: str) -> dict[str, Any]:
    tidy = {re.sub(r"[\s-]+", "_", name.strip().lower()): value for name, value in table.items()}
    if len(tidy) < len(table):
        raise InputError(file, "one key is given twice, in two spellings.")
    return tidy


def _inner_model(annotation: Any) -> type[Settings] | None:
    if isinstance(annotation, type) and issubclass(annotation, Settings):
        return annotation
    return next(filter(None, map(_inner_model, get_args(annotation))), None)


def _sections(model: type[Settings]) -> dict[str, type[Settings]]:
    return {name: inner for name, field in model.model_fields.items() if (inner := _inner_model(field.annotation))}


def _tidy_for(model: type[Settings], data: Any, file: str) -> Any:
    """Tidy the keys that name settings. Keys that are the user's own text, such as compound names, stay."""
    if isinstance(data, list):
        return [_tidy_for(model, item, file) if isinstance(item, dict) else item for item in data]
    if not isinstance(data, dict):
        return data
    sections = _sections(model)
    return {k: _tidy_for(sections[k], v, file) if k in sections else v for k, v in tidy_keys(data, file).items()}


def _unknown_key(model: type[Settings], location: tuple[int | str, ...]) -> str:
    *parents, name = (part for part in location if isinstance(part, str))
    owner = model
    for parent in parents:
        owner = _sections(owner).get(parent, owner)
    if parents and name in model.model_fields:
        return "this key belongs at the top of the file, above the first [section]."
    if home := next((section for section, inner in _sections(model).items() if name in inner.model_fields), None):
        return f"this key belongs under [{home}]."
    return f"unknown key. {suggest(name, owner.model_fields)}"


def validate(model: type[S], data: Mapping[str, Any], file: str) -> S:
    try:
        return model.model_validate(_tidy_for(model, dict(data), file))
    except ValidationError as problems:
        # A misspelt key also shows up as a missing one; the misspelling is the cause.
        first = min(problems.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
    if first["type"] == "extra_forbidden":
        cause = _unknown_key(model, first["loc"])
    elif first["type"] == "missing":
        cause = "this key is needed."
    elif first["type"] == "value_error":
        cause = first["msg"].removeprefix("Value error, ").rstrip(".") + "."
    else:
        cause = f"{first['msg'].replace('Input should', 'should')}, not {quoted(str(first['input']))}."
    place = ".".join(str(part + 1) if isinstance(part, int) else quoted(part)[1:-1] for part in first["loc"])
    raise InputError(file, cause, place)
