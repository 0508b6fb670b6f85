"""The job file's JSON Schema, with the short forms that validation accepts."""

from collections.abc import Callable
from typing import Any

from pydantic import TypeAdapter

from bapray.engines.settings import RUN_LENGTH
from bapray.job import Job
from bapray.model.documented import FIELDS_HEADING
from bapray.model.times import DIMENSIONS
from bapray.model.units import WithUnit
from bapray.search.settings import METHODS
from bapray.tables.choices import ASSUMABLE, OF_THE_MODEL

_PERCENTAGE = {"type": "string", "pattern": r"^[\d.]+ ?%$"}
_WITH_UNIT = TypeAdapter(WithUnit).json_schema()
_FOR_A_TABLE = {
    "columns": {
        "description": "For a table: the meaning of a column by its header, or `ignore`.",
        "type": "object",
        "additionalProperties": {"type": "string"},
    },
    "assume": {
        "description": "For a table: what it does not say, as in `mttr: 5 min`.",
        "type": "object",
        "properties": {key: {"type": ["string", "number"]} for key in (*ASSUMABLE, *OF_THE_MODEL)},
        "additionalProperties": False,
    },
}


def _is_share(form: dict[str, Any]) -> bool:
    return bool(0 < form.get("maximum", form.get("exclusiveMaximum", 0)) <= 1)


def _allow_for_a_plant(kinds: dict[str, Any], allow: Callable[..., None]) -> None:
    by_input = {
        "type": "object",
        "additionalProperties": {"anyOf": [{"type": "number"}, _WITH_UNIT]},
    }
    for key in ("transit", "transit_per_place"):
        allow("Station", key, _WITH_UNIT, by_input)
    allow("Loop", "return_time", _WITH_UNIT)
    allow("Shift", "period", _WITH_UNIT)
    hours = {"type": "array", "items": {"type": ["number", "string"]}, "minItems": 2, "maxItems": 2}
    allow("Shift", "open", {"type": "array", "items": hours})
    for kind in ("Loop", "Product"):  # beside a table, which may give the rest
        del kinds[kind]["required"]
    kinds["Product"] = {"anyOf": [kinds["Product"], {"type": "number"}, _PERCENTAGE]}


def job_schema() -> dict[str, Any]:
    schema = Job.model_json_schema()
    kinds = schema["$defs"]

    def allow(kind: str, key: str, *forms: dict[str, Any]) -> None:
        field = kinds[kind]["properties"][key]
        about = {
            name: field.pop(name) for name in ("title", "description", "default") if name in field
        }
        kinds[kind]["properties"][key] = about | {"anyOf": [field, *forms]}

    for definition in (schema, *kinds.values()):  # an editor shows each field's own text
        definition["description"] = definition.get("description", "").partition(FIELDS_HEADING)[0]
    for kind, definition in kinds.items():
        for key, field in list(definition.get("properties", {}).items()):
            if any(map(_is_share, field.get("anyOf", [field]))):
                allow(kind, key, _PERCENTAGE)
    for key in kinds["Distribution"]["properties"].keys() & DIMENSIONS.keys() - {"values"}:
        allow("Distribution", key, _WITH_UNIT)
    times = {"type": "array", "items": {"anyOf": [{"type": "number"}, _WITH_UNIT]}}
    allow("Distribution", "values", times)
    allow("Distribution", "scale", _WITH_UNIT)
    allow("Distribution", "cv", _PERCENTAGE)
    allow(
        "Distribution",
        "weights",
        {"type": "array", "items": {"anyOf": [{"type": "number"}, _PERCENTAGE]}},
    )
    for key in RUN_LENGTH:
        allow("Evaluation", key, _WITH_UNIT)
    _allow_for_a_plant(kinds, allow)
    allow("Search", "max_time", _WITH_UNIT)
    kinds["Model"]["properties"] |= _FOR_A_TABLE
    kinds["Distribution"] = {
        "anyOf": [kinds["Distribution"], {"type": "number", "exclusiveMinimum": 0}, _WITH_UNIT]
    }
    kinds["Choice"] = {"anyOf": [kinds["Choice"], {"type": "array", "minItems": 1}]}
    allow(
        "Model",
        "stations",
        {"type": "string", "description": "A station table, relative to this file."},
    )
    allow("Station", "name", {"type": "integer"})
    allow(
        "Station",
        "next",
        {"type": "integer"},
        {"type": "object", "additionalProperties": {"anyOf": [{"type": "number"}, _PERCENTAGE]}},
    )
    allow("Search", "method", {"enum": list(METHODS)})
    allow("Search", "objectives", {"type": "string"})
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
