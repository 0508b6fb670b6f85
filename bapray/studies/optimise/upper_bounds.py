"""Upper bounds for the buffers and servers that a job leaves open."""

import math
from collections.abc import Callable

import numpy as np

from bapray.job import Job, search_of, space_of
from bapray.model.base import MAX_BUFFER
from bapray.model.decisions import Size, design_of, size_names
from bapray.model.features import is_plant
from bapray.model.flow import free_flow
from bapray.model.network import Model
from bapray.model.notes import Note
from bapray.model.pace import room_for_a_plant
from bapray.model.paths import buffer_place, changed_model
from bapray.search.bounds import Bounds, read_bounds

UNSTABLE_BOUND = 50  # places, for a buffer that would grow without end
# Of the machines kept busy; with so many more a station all but never blocks.
_DEVIATIONS_TO_SPARE = 4
_MORE_AT_A_SOURCE = 3  # machines above `min`, where the supply sets no limit
_AMPLE = 10**6  # machines
_MOST_NAMED = 12


def with_upper_bounds(job: Job, notes: list[Note]) -> Job:
    endless: set[int] = set()
    job, servers = _filled(job, "servers", _enough_servers)
    if servers:
        text = f"No `max` was given for servers, so it is set well above each station's workload: {servers}."
        notes.append(Note("bounds_chosen", text))
    job, places = _filled(
        job, "buffers", lambda line, bounds: _enough_places(job, line, bounds, endless)
    )
    if places:
        text = f"No `max` was given for buffers, so it comes from a pilot with unlimited ones: {places}."
        notes.append(Note("bounds_chosen", text))
    if endless:
        names = ", ".join(job.model.buffer_names[index] for index in sorted(endless)[:_MOST_NAMED])
        beyond = ", beyond twice what conveyors, batches and shifts put there" * is_plant(job.model)
        text = (
            f"The buffer would grow without end at {names}; it is bounded at {UNSTABLE_BOUND} places{beyond}. "
            "Set `search.buffers.max` to choose another bound."
        )
        notes.append(Note("bounds_chosen", text))
    return job


def _filled(
    job: Job, kind: Size, enough: Callable[[Model, Bounds], dict[int, int]]
) -> tuple[Job, str]:
    """The job with bounds that are enough at both ends of its `vary`, and a list of those in words."""
    search, space = search_of(job), space_of(job)
    allocation = getattr(search, kind)
    if allocation is None or not (bounds := read_bounds(job.model, search, kind)).open_ended:
        return job, ""
    ends = space.designs(space.extremes()[: 2 if search.vary else 1])
    wanted = [enough(space.decisions.changed(end, space.decisions.varied), bounds) for end in ends]
    highs = {
        size_names(job.model, kind)[index]: max(low, *(each[index] for each in wanted))
        for index, low in bounds.open_ended.items()
    }
    given = allocation.max if isinstance(allocation.max, dict) else {}
    job = job.replace(search=search.replace(**{kind: allocation.replace(max=given | highs)}))
    pairs = [f"{name} {high}" for name, high in highs.items()]
    return job, ", ".join(pairs[:_MOST_NAMED]) + (", ..." if len(pairs) > _MOST_NAMED else "")


def _enough_servers(line: Model, bounds: Bounds) -> dict[int, int]:
    ample = np.array(line.servers)
    for index, low, high in zip(bounds.stations, bounds.low, bounds.high, strict=True):
        at_a_source = max(2 * line.servers[index], low + _MORE_AT_A_SOURCE)
        ample[index] = high or (at_a_source if line.saturated[index] else _AMPLE)
    flow = free_flow(line, ample)
    kept_busy = flow.passed / flow.capacity * ample
    enough = {}
    for index in bounds.open_ended:
        with_spare = (
            math.ceil(kept_busy[index] + _DEVIATIONS_TO_SPARE * kept_busy[index] ** 0.5) + 1
        )
        enough[index] = (
            int(ample[index]) if line.saturated[index] else max(line.servers[index], with_spare)
        )
    return enough


def _enough_places(job: Job, line: Model, bounds: Bounds, endless: set[int]) -> dict[int, int]:
    """Adds to `endless` the stations whose queue has no bound."""
    from bapray.engines.pilot import overloaded, peak_queues

    def roomy(index: int) -> int | str:
        """A conveyor that grows slower with each place cannot be endless."""
        buffer = line.buffers[index]
        return (
            max(UNSTABLE_BOUND, 2 * int(buffer.places)) if buffer.transit_per_place else "unlimited"
        )

    roomiest = {
        buffer_place(line, index): roomy(index) if high is None else high
        for index, high in zip(bounds.stations, bounds.high, strict=True)
    }
    design = design_of(changed_model(line, roomiest))
    peaks = peak_queues(line, job.evaluation, design)
    growing = [
        index
        for index in overloaded(line, design)
        if index in bounds.open_ended and peaks[index] > 1
    ]
    peaks[growing] = UNSTABLE_BOUND + room_for_a_plant(line)[growing]
    endless.update(growing)
    return {index: min(int(peaks[index]), MAX_BUFFER) for index in bounds.open_ended}
