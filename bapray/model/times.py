"""Which values of a model are times or rates, and converting those that carry a unit."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel

from bapray.errors import FieldError, InputError, suggest
from bapray.model.base import as_key, keyword
from bapray.model.units import SECONDS, UNITS, Dimension, TimeUnit, amount, factor, quantity

_DISTRIBUTIONS = ("service", "arrivals", "uptime", "repair", "setup")
_TIMES = ("mean", "sd", "value", "values", "min", "low", "mode", "high", "max", "shift")
_OF_THE_PLANT = ("transit", "transit_per_place", "return_time", "period", "open")
DIMENSIONS: dict[str, Dimension] = {
    **dict.fromkeys((*_DISTRIBUTIONS, *_TIMES, *_OF_THE_PLANT), "time"),
    "rate": "rate",
}
_HOLDERS = ("stations", "failure", "one loop", "one shift", *_DISTRIBUTIONS)
_LISTS = ("stations", "values", "failure", "open")
# Mappings whose keys are the user's names, and the key that each of their values counts as standing under.
BY_NAME = {
    "by_product": "service",
    "transit": "transit",
    "transit_per_place": "transit",
    "loops": "one loop",
    "shifts": "one shift",
}
_TIME_OF_DAY = re.compile(r"\s*(\d{1,3}):([0-5]\d)\s*")
_BARE = "has no unit, but other times have one; add it, as in `5 min`, or set `model.time_unit`"


@dataclass(frozen=True)
class Held:
    """The unit of the model that a time stands in, which it takes along into another. It has no part in comparing."""

    unit: TimeUnit | None = field(default=None, compare=False)


def held_units(value: Any) -> Iterator[TimeUnit | None]:
    """Of each `Distribution`, `Loop` or `Shift` object within; None for one that stands in no model with a unit."""
    if isinstance(value, BaseModel) and hasattr(value, "_held"):
        yield value._held.unit
    elif isinstance(value, BaseModel | dict):
        for key, item in (value if isinstance(value, dict) else vars(value)).items():
            if key == "by_product" and isinstance(item, dict):
                yield from held_units(list(item.values()))
            yield from held_units(item) if key in _HOLDERS else ()
    elif isinstance(value, list | tuple):
        for item in value:
            yield from held_units(item)


def read_unit(word: Any) -> TimeUnit:
    if not isinstance(word, str) or keyword(word) not in UNITS:
        raise ValueError(f"{word!r:.40} is no unit of time; {suggest('', SECONDS)}")
    return UNITS[keyword(word)]


def first_unit(value: Any, key: str) -> TimeUnit | None:
    """Of the times in a value that stands under `key`."""
    if isinstance(value, BaseModel):
        value = vars(value)
    if isinstance(value, dict) and key in BY_NAME:
        found = (first_unit(item, BY_NAME[key]) for item in value.values())
    elif isinstance(value, dict) and key in _HOLDERS:
        fields = {as_key(str(name)): item for name, item in value.items() if item}
        found = (first_unit(item, _role(name, fields)) for name, item in fields.items())
    elif isinstance(value, list | tuple) and key in _LISTS:
        found = (first_unit(item, key) for item in value if not isinstance(item, int | float))
    elif key == "unit":
        return UNITS.get(keyword(value)) if isinstance(value, str) else None
    else:
        given = quantity(_in_hours(value, key)) if key in DIMENSIONS else None
        return given.unit if given else None
    return next(filter(None, found), None)


def converted(value: Any, key: str, unit: TimeUnit | None, bare: TimeUnit | None) -> Any:
    """A value that stands under `key`, with plain numbers of `unit`. Its bare numbers are in `bare`."""
    if isinstance(value, BaseModel):
        held = set(held_units(value))
        if bare == unit and held <= {unit} and not first_unit(value, key):
            return value
        if hasattr(value, "_held"):
            bare = next(iter(held)) or bare
        value = _fields_of(value, unit, bare)
    if isinstance(value, dict) and key in BY_NAME:
        by_name = {}
        for name, item in value.items():
            with at(str(name)):
                is_misplaced = name == "dist"  # which validation will explain
                by_name[name] = item if is_misplaced else converted(item, BY_NAME[key], unit, bare)
        return by_name
    if isinstance(value, dict) and key in _HOLDERS:
        return _mapping(value, unit, bare)
    if isinstance(value, list | tuple) and key in _LISTS:
        items = []
        for index, item in enumerate(value):
            with at(index):
                items.append(converted(item, key, unit, bare))
        return items
    if key in _DISTRIBUTIONS and (given := quantity(value)) and given.dimension == "rate":
        raise ValueError(f"write {{dist: exponential, rate: {value}}}, or another `dist`")
    if key not in DIMENSIONS:
        return value
    return _number(_in_hours(value, key), DIMENSIONS[key], unit, bare)


def _fields_of(record: BaseModel, unit: TimeUnit | None, bare: TimeUnit | None) -> dict[str, Any]:
    """A station's transit times are plain numbers, in the unit that its service time is held in."""
    fields = {name: getattr(record, name) for name in record.model_fields_set}
    if own := next(held_units(fields.get("service")), None):
        for key in fields.keys() & {"transit", "transit_per_place"}:
            fields[key] = converted(fields[key], key, bare or unit, own)
    return fields


def _in_hours(value: Any, key: str) -> Any:
    """A shift's hours may be written as on a clock."""
    clock = key == "open" and isinstance(value, str) and _TIME_OF_DAY.fullmatch(value)
    return f"{60 * int(clock[1]) + int(clock[2])} min" if clock else value


def in_unit(value: Any, dimension: Dimension | None, unit: TimeUnit | None) -> Any:
    """A text such as `5 min` as a number of the model's unit; anything else as it is."""
    return float(amount(given, dimension, unit)) if (given := quantity(value)) else value


def in_seconds(limit: float | str) -> float:
    """A limit on the time for a run."""
    with suppress(ValueError):
        if 0 < (seconds := float(in_unit(limit, "time", "s"))) < math.inf:
            return seconds
    raise InputError(
        f"--max-time: {limit!r:.40} will not do; write seconds, or a time such as 5min"
    )


def _mapping(given: dict[Any, Any], unit: TimeUnit | None, bare: TimeUnit | None) -> dict[Any, Any]:
    fields = {as_key(str(name)): item for name, item in given.items() if item is not None}
    kind = keyword(fields.get("dist"))
    if kind and "unit" in fields:
        with at("unit"):
            bare = read_unit(fields["unit"])
        given = {name: item for name, item in given.items() if as_key(str(name)) != "unit"}
    if kind == "poisson" and (first_unit(fields, "service") or bare) != unit:
        problem = "a poisson time is a whole number of the model's unit, and cannot be converted"
        raise FieldError((), f"{problem}; for events at random, write `dist: exponential`")
    counts_cycles = keyword(fields.get("clock")) == "cycles"
    result = {}
    for name, item in given.items():
        key = as_key(str(name))
        with at(str(name)):
            _require_fitting_key(key, item)
            is_count = counts_cycles and key == "uptime"
            result[name] = item if is_count else converted(item, _role(key, fields), unit, bare)
    return result


def _role(key: str, fields: dict[str, Any]) -> str:
    """Beside a shape alone, the scale is the time. A station's shift is a name, and no time."""
    if key == "shift" and "dist" not in fields:
        return "name"
    is_time = key == "scale" and "shape" in fields and not fields.keys() & {"mean", "rate"}
    return "mean" if is_time else key


def _require_fitting_key(key: str, value: Any) -> None:
    if (
        (given := quantity(value))
        and key in ("mean", "rate")
        and given.dimension != DIMENSIONS[key]
    ):
        other = "mean" if key == "rate" else "rate"
        raise ValueError(f"{value} is a {given.dimension}; write `{other}: {value}` instead")


def _number(value: Any, dimension: Dimension, unit: TimeUnit | None, bare: TimeUnit | None) -> Any:
    if given := quantity(value):
        return float(amount(given, dimension, unit))
    number = None
    with suppress(TypeError, ValueError, OverflowError):  # which validation will name
        number = None if isinstance(value, bool) else float(value)
    if bare == unit or not number:
        return value
    if bare is None or unit is None:
        raise ValueError(_BARE)
    return number * float(factor(bare, unit, dimension))


@contextmanager
def at(*steps: str | int) -> Iterator[None]:
    """Adds the steps to the path of an error inside."""
    try:
        yield
    except FieldError as error:
        raise FieldError((*steps, *error.path), error.problem) from None
    except ValueError as error:
        raise FieldError(steps, str(error)) from None
