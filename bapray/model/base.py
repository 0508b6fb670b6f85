"""The frozen, validated base of everything that a job file describes, and its number types."""

import re
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from bapray.errors import FieldError, suggest
from bapray.model.documented import Documented

MAX_STATIONS = 2_000
MAX_MACHINES = 60_000
MAX_BUFFER = 1_000_000
MAX_NAME_LENGTH = 200

_PERCENTAGE = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*%\s*")


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"write a number, not {str(value).lower()}")
    return value


def percentage(value: Any) -> float | None:
    """The share that a text such as `2%` stands for; None for anything else."""
    match = _PERCENTAGE.fullmatch(value) if isinstance(value, str) else None
    return float(f"{match[1]}e-2") if match else None


def _share(value: Any) -> Any:
    share = percentage(value)
    return _number(value) if share is None else share


def _name(value: Any) -> Any:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return str(value)
    if isinstance(value, str) and re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", value.strip()):
        raise ValueError("a name cannot hold line breaks or control characters; remove them")
    return value.strip() if isinstance(value, str) else value


def keyword(value: Any) -> Any:
    """A word of the job file's own vocabulary, in whatever letter case it was typed."""
    return value.strip().lower() if isinstance(value, str) else value


def as_key(text: str) -> str:
    return text.strip().lower().replace("-", "_").replace(" ", "_")


AnyCase = BeforeValidator(keyword)
AsShare = BeforeValidator(_share)
Whole = Annotated[int, BeforeValidator(_number)]
Real = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_number)]
Positive = Annotated[float, Field(ge=1e-30, le=1e30, allow_inf_nan=False), BeforeValidator(_number)]
NonNegative = Annotated[float, Field(ge=0, le=1e30, allow_inf_nan=False), BeforeValidator(_number)]
Share = Annotated[float, Field(ge=0, le=1, allow_inf_nan=False), AsShare]
Name = Annotated[str, Field(min_length=1, max_length=MAX_NAME_LENGTH), BeforeValidator(_name)]


def keys_of(kind: type[Documented]) -> list[str]:
    """As a job file spells them; `from` cannot be a field's name."""
    return [field.alias or name for name, field in kind.model_fields.items()]


class Frozen(Documented):
    """Immutable, with no unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    @classmethod
    def _expand(cls, value: Any) -> Any:
        """Turn a short form, such as a bare number, into the full mapping."""
        return value

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, value: Any) -> Any:
        value = cls._expand(value)
        if not isinstance(value, dict):
            return value
        cleaned: dict[str, Any] = {}
        for key, item in value.items():
            name = as_key(str(key))
            if name not in cls.model_fields and name not in keys_of(cls):
                raise FieldError((str(key),), f"unknown key; {suggest(name, keys_of(cls))}")
            if name in cleaned:
                raise FieldError((str(key),), "this key is given twice; keep one")
            cleaned[name] = item
        return cleaned

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return type(self)(**{name: getattr(self, name) for name in self.model_fields_set} | changes)
