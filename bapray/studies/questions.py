"""The usual questions about a line, as a job's `search`."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from bapray.errors import InputError
from bapray.job import Job, decisions_of, origin_of, with_origin
from bapray.model.base import MAX_BUFFER
from bapray.model.flow import free_flow
from bapray.model.network import Model
from bapray.model.notes import Note
from bapray.model.pace import room_for_a_plant
from bapray.model.times import in_unit
from bapray.model.units import UNIT_WORDS, quantity

_NO_SUMS = dict.fromkeys(["total", "max_total", "add"])
_LEAST_BOUND = 50  # places in one buffer
_REPAIRS_BRIDGED = 5  # more room than that gains next to nothing
_OTHER_UNIT = 5  # times the most that buffers could give


class Question(NamedTuple):
    """Each part replaces that of the job's own search, and leaves the rest of it."""

    total_buffers: int | None = None
    add_buffers: int | None = None
    add_machines: int | None = None
    target: str | None = None
    front: bool = False

    @property
    def trades_room(self) -> bool:
        """Then a number of places is the most, and not the exact one."""
        return self.front or self.target is not None


def asked(job: Job, question: Question) -> Job:
    if question.total_buffers is not None and question.add_buffers is not None:
        raise InputError("--total-buffers and --add-buffers exclude each other; give one")
    if question == Question():
        return job
    search, notes = job.search.model_dump() if job.search else {}, list[Note]()
    if question.add_machines is not None:
        search["servers"] = (
            (search.get("servers") or {}) | _NO_SUMS | {"add": question.add_machines}
        )
    if sums := _sum_of_places(job.model, question):
        search["buffers"] = (search.get("buffers") or {}) | _NO_SUMS | sums
    elif question.trades_room and job.search is None:
        search["buffers"] = {"max": _ample_room(job.model, notes)}
    if question.trades_room:
        search |= _goals(job.replace(search=search), question)
    origin = origin_of(job)
    return with_origin(job.replace(search=search), replace(origin, notes=(*origin.notes, *notes)))


def with_usual_question(job: Job) -> Job:
    """A table that asks nothing asks whether today's places could stand better."""
    places = _places_today(job.model)
    if job.search is not None or origin_of(job).table is None or not places:
        return job
    return job.replace(search={"buffers": {"total": places}})


def _limited_buffers(line: Model) -> list[int]:
    sizes = [line.buffers[index].places for index in line.buffered]
    return [size for size in sizes if isinstance(size, int)]


def _places_today(line: Model) -> int:
    return sum(_limited_buffers(line))


def _sum_of_places(line: Model, question: Question) -> dict[str, Any]:
    if question.total_buffers is not None:
        return {"max_total" if question.trades_room else "total": question.total_buffers}
    if question.add_buffers is None:
        return {}
    if question.trades_room:
        return {"min": "today", "max_total": _places_today(line) + question.add_buffers}
    return {"add": question.add_buffers}


def _ample_room(line: Model, notes: list[Note]) -> int:
    repairs = [stop.repair.moments().mean for x in line.stations for stop in x.stops]
    repairs += [x.setup.moments().mean for x in line.stations if x.setup]
    bridging = _REPAIRS_BRIDGED * max(repairs, default=0) * free_flow(line).throughput
    bridging += room_for_a_plant(line).max()
    wanted = max(_LEAST_BOUND, bridging, 2 * max(_limited_buffers(line), default=0))
    grain = 10 ** (math.floor(math.log10(wanted)) - 1)
    places = int(min(math.ceil(wanted / grain) * grain, MAX_BUFFER))
    text = f"Each buffer may have up to {places:,} places. --total-buffers sets a limit on all instead."
    notes.append(Note("bounds_chosen", text))
    return places


def _goals(job: Job, question: Question) -> dict[str, Any]:
    assert job.search is not None
    goals: dict[str, Any] = {}
    if question.target is not None:
        floor = {"throughput": {"min": _checked_target(job.model, question.target)}}
        goals["require"] = job.search.model_dump()["require"] | floor
    objectives = job.search.objectives
    if question.front and len(objectives) == 1:
        other = _effort(job) if objectives == ("throughput",) else objectives[0]
        goals["objectives"] = ["throughput", other]
    elif objectives == ("throughput",):
        goals["objectives"] = [_effort(job)]
    return goals


def _effort(job: Job) -> str:
    """What is to be spared: money, if all that may be chosen has a price."""
    search, line = job.search, job.model
    assert search is not None
    are_places_priced = all(
        line.stations[line.buffers[x].station].buffer_cost for x in line.buffered
    )
    if decisions_of(job).are_priced and (search.buffers is None or are_places_priced):
        return "cost"
    if search.buffers is None and search.servers is None:
        raise InputError("--target and --front need something to spare; give `vary` its `costs`")
    return "total_buffers" if search.buffers is not None else "total_servers"


def _checked_target(line: Model, text: str) -> float | str:
    try:
        given = text if quantity(text) else float(text)
    except ValueError:
        raise InputError(f"--target {text:.40}: write a rate, such as 55/h or 440/8h") from None
    try:
        rate = in_unit(given, "rate", line.time_unit)
    except ValueError as error:
        raise InputError(f"--target {text}: {error}") from None
    if not 0 < rate < math.inf:
        raise InputError(f"--target {text}: write a rate above 0")
    is_far = not 1 / _OTHER_UNIT < rate / free_flow(line).throughput < _OTHER_UNIT
    if is_far and line.time_unit and not quantity(text):
        raise InputError(
            f"--target {text}: without a unit that is {text} parts in one {UNIT_WORDS[line.time_unit]}, "
            f"far from what this line makes; add the unit, as in {text}/h"
        )
    return given
