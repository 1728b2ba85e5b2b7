"""Settings, each declared once with its unit, range and meaning. Unknown keys are refused."""

import re
import reprlib
from collections.abc import Mapping
from typing import Any, Self, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from neurochair.core.errors import UserError, suggest

T = TypeVar("T")

_FRACTION = re.compile(r"[-+]?\d+([.,]\d+|([.,]\d*)?[eE][-+]?\d+)")
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def setting(
    default: T, meaning: str, unit: str = "", low: float | None = None, high: float | None = None
) -> T:
    """Declare a field of a `Settings` class. `low` and `high` are inclusive."""
    return Field(default, description=meaning, ge=low, le=high, json_schema_extra={"unit": unit})


class Settings(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, values: object) -> object:
        """Here rather than in `parse`, so that nested settings suggest their own keys."""
        for key in map(str, values if isinstance(values, Mapping) else ()):
            if key.isdecimal():  # what is left of {speed: 0,5}
                raise ValueError(f"unknown setting '{key}'. Write decimals with a point, not a comma")
            if key not in cls.model_fields:
                raise ValueError(f"unknown setting '{key}'. {suggest(key, cls.model_fields)}")
        return values

    @field_validator("*", mode="before")
    @classmethod
    def _read_numbers_as_typed(cls, value: object, info: ValidationInfo) -> object:
        if cls.model_fields[str(info.field_name)].annotation not in {int, float}:
            return value
        if isinstance(value, bool):  # YAML's `yes` and `off` would pass for 1 and 0
            raise ValueError("it should be a number")
        return _number(value) if isinstance(value, str) else value

    @classmethod
    def parse(cls, values: Mapping[str, Any], where: str) -> Self:
        """Check a user's values. `where` says in a refusal whose they were."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise UserError(f"{where}: {_in_words(error.errors()[0])}") from None

    @classmethod
    def describe(cls, name: str) -> str:
        """A field's meaning, followed by its range and unit."""
        field = cls.model_fields[name]
        extra = field.json_schema_extra
        unit = str(extra["unit"]) if isinstance(extra, dict) else ""
        limits = [f"{getattr(m, key):g}" for m in field.metadata for key in ("ge", "le") if hasattr(m, key)]
        detail = f"{' to '.join(limits)} {unit}".strip()
        return f"{field.description} ({detail})" if detail else str(field.description)


def _number(text: str) -> float | str:
    """Takes 1e-3, a typeset minus and a decimal comma. Other text is left for pydantic to judge."""
    text = text.strip().replace("\N{MINUS SIGN}", "-")
    if _THOUSANDS_OR_DECIMALS.fullmatch(text):
        raise ValueError(f"that may mean {text.replace(',', '')} or {text.replace(',', '.')}. Write either")
    return float(text.replace(",", ".")) if _FRACTION.fullmatch(text) else text


def _in_words(problem: Mapping[str, Any]) -> str:
    name = ".".join(str(part) for part in problem["loc"])
    cause: str = problem["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    cause = cause.replace("a valid tuple", "a list, such as [one, two]")
    cause = cause if cause.endswith((".", "?")) else f"{cause}."
    if not name:
        return cause
    if problem["type"] == "missing":
        return f"{name} is missing. Add it."
    if cause.startswith("unknown setting"):
        return f"in {name}, {cause}"
    return f"{name} is {reprlib.repr(problem['input'])}, but {cause}"
