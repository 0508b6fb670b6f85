"""What the values of a sweep are, in a line's own units."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from bapray.job import Job, origin_of
from bapray.model.domains import is_number
from bapray.model.network import Model
from bapray.model.notes import Note
from bapray.model.paths import Path, Place, dimension_at, value_at
from bapray.model.units import ANOTHER_UNIT, SECONDS, UNIT_WORDS, TimeUnit, factor, with_unit

_MEANINGS = {  # of the columns that may give a value
    ("service",): ("cycle_time",),
    ("failure", "uptime"): ("mtbf",),
    ("failure", "repair"): ("mttr",),
    ("arrivals",): ("arrival_rate", "interarrival_time"),
}


def about_path(line: Model, text: str) -> dict[str, Any]:
    """Whether it is a time or a rate, and today's lowest and highest number."""
    places = Path.read(text, line).places(line)
    values = [value_at(place.owner(line), place.keys) for place in places]
    numbers = list(filter(is_number, values))
    return {
        "dimension": dimension_at(line, places[0]) if places else None,
        "today": [min(numbers), max(numbers)] if numbers else None,
    }


def in_common_unit(line: Model, text: str, value: Any, unit: TimeUnit | None) -> Any:
    """A bare number is in the sweep's unit, for a line in another too."""
    if unit is None or line.time_unit in (None, unit) or not is_number(value):
        return value
    dimension = about_path(line, text)["dimension"]
    return f"{value!r}{'/' if dimension == 'rate' else ' '}{unit}" if dimension else value


def unit_warnings(
    job: Job, vary: Mapping[str, Sequence[Any]], unit: TimeUnit | None
) -> Iterator[Note]:
    """For bare numbers that were probably meant in another unit than the sweep's."""
    if unit and job.model.time_unit is None:
        text = f"Its times have no unit, and were taken as {UNIT_WORDS[unit]}s, like the others'."
        yield Note("doubtful", text)
    elif unit and unit == job.model.time_unit:
        yield from filter(None, (_about_bare(job, text, x, unit) for text, x in vary.items()))


def _about_bare(job: Job, text: str, values: Sequence[Any], unit: TimeUnit) -> Note | None:
    bare, about = [x for x in values if is_number(x) and x > 0], about_path(job.model, text)
    if not (bare and (dimension := about["dimension"]) and about["today"] and about["today"][0]):
        return None
    low, high = about["today"]
    written = _unit_of_column(job, Path.read(text, job.model).places(job.model)[0]) or unit
    is_far = max(bare) * ANOTHER_UNIT <= low or min(bare) >= high * ANOTHER_UNIT
    if not is_far and written == unit:
        return None
    first, today = (with_unit(x, dimension, unit) for x in (bare[0], low))
    nearest = min(SECONDS, key=lambda x: abs(math.log(bare[0] * factor(x, unit, dimension) / low)))
    column = f", though the table gives it in {UNIT_WORDS[written]}s" * (written != unit)
    example = f"{bare[0]:g}{'/' * (dimension == 'rate')}{nearest if written == unit else written}"
    return Note(
        "far_from_today",
        f"{text}={bare[0]:g} means {first}: a number without a unit is in {UNIT_WORDS[unit]}s{column}. "
        f"Today it is {today}{' or more' * (high > low)}. Add the unit, as in {example}.",
    )


def _unit_of_column(job: Job, place: Place) -> TimeUnit | None:
    table, meanings = origin_of(job).table, _MEANINGS.get(place.keys[:-1], ())
    units = [table.written_in.get(meaning) for meaning in meanings] if table else []
    return next(filter(None, units), None)
