"""From a job's `buffers` and `servers` to each station's bounds."""

from collections.abc import Iterator
from typing import NamedTuple

from bapray.errors import FieldError, suggest
from bapray.model.base import MAX_BUFFER
from bapray.model.decisions import Size, size_names, size_today
from bapray.model.network import Model
from bapray.search.choice import TODAY
from bapray.search.settings import Allocation, Search


class Bounds(NamedTuple):
    stations: list[int]  # or buffers, by their numbers
    low: list[int]
    high: list[int | None]  # None where a pilot has to say
    total: int | None = None
    is_exact: bool = False  # otherwise the total is the most

    @property
    def open_ended(self) -> dict[int, int]:
        """The lower bounds of the stations that have no upper one."""
        columns = zip(self.stations, self.low, self.high, strict=True)
        return {index: low for index, low, high in columns if high is None}


def allocations(search: Search) -> Iterator[tuple[Size, Allocation]]:
    if search.buffers is not None:
        yield "buffers", search.buffers
    if search.servers is not None:
        yield "servers", search.servers


def read_bounds(model: Model, search: Search, kind: Size) -> Bounds:
    """Raises a FieldError if no design meets them."""
    allocation: Allocation = getattr(search, kind)
    stations = _searched(model, kind, allocation)
    # A station needs a machine, and a conveyor a place.
    floors = [int(kind == "servers" or model.buffers[index].is_conveyor) for index in stations]
    given = _given(model, kind, allocation, "min", stations)
    low = [max(floor, bound or 0) for floor, bound in zip(floors, given, strict=True)]
    high = _given(model, kind, allocation, "max", stations)
    key, total = "max_total", allocation.max_total
    if allocation.add is not None:
        today = _today(model, kind, "add", stations)
        low = list(map(max, low, today))
        key, total = "add", sum(today) + allocation.add
    elif allocation.total is not None:
        key, total = "total", allocation.total
    for index, lowest, highest in zip(stations, low, high, strict=True):
        if highest is not None and highest < lowest:
            passed = "today's number" if key == "add" or allocation.min == TODAY else "`min`"
            if kind == "buffers" and highest == 0 and model.buffers[index].is_conveyor:
                passed = "the one place that a conveyor needs"
            problem = f"is below {passed} at {size_names(model, kind)[index]!r}; raise it to {lowest} or more"
            raise FieldError(("search", kind, "max"), problem)
    if total is None:
        return Bounds(stations, low, high)
    spare, name = total - sum(low), "`add`" if key == "add" else "the total"
    if spare < 0:
        raise FieldError(
            ("search", kind, key), f"the minimums add up to {sum(low)}; raise {name} or lower `min`"
        )
    ceilings = [MAX_BUFFER if highest is None else highest for highest in high]
    reachable = [
        min(lowest + spare, ceiling) for lowest, ceiling in zip(low, ceilings, strict=True)
    ]
    if key != "max_total" and sum(reachable) < total:
        problem = f"the maximums add up to {sum(reachable)}; lower {name} or raise `max`"
        raise FieldError(("search", kind, key), problem)
    return Bounds(stations, low, list(reachable), total, key != "max_total")


def _given(
    model: Model, kind: Size, allocation: Allocation, key: str, stations: list[int]
) -> list[int | None]:
    bound, names = getattr(allocation, key), [size_names(model, kind)[index] for index in stations]
    if bound == TODAY:
        return list(_today(model, kind, key, stations))
    # An assembly's own name stands for each of its buffers.
    owners = [model.names[model.buffers[index].station] for index in stations]
    for name in bound if isinstance(bound, dict) else ():
        if name not in names and name not in owners:
            problem = f"{name!r} is not among the searched stations; {suggest(name, names)}"
            raise FieldError(("search", kind, key), problem)
    given = [
        bound.get(name, bound.get(owner)) if isinstance(bound, dict) else bound
        for name, owner in zip(names, owners, strict=True)
    ]
    if kind == "servers" and 0 in given:
        raise FieldError(("search", kind, key), "a station needs a server; write 1 or more")
    return given


def _today(model: Model, kind: Size, key: str, stations: list[int]) -> list[int]:
    counts = [size_today(model, kind, index) for index in stations]
    if "unlimited" in counts:
        name = model.buffer_names[stations[counts.index("unlimited")]]
        problem = f"needs today's places, but the buffer of {name!r} is unlimited; give it a size"
        raise FieldError(("search", kind, key), problem)
    return list(map(int, counts))


def _searched(model: Model, kind: Size, allocation: Allocation) -> list[int]:
    eligible = model.buffered if kind == "buffers" else tuple(range(len(model.stations)))
    if allocation.stations is None:
        if not eligible and (
            allocation.total or allocation.add or allocation.min not in (None, 0, {}, TODAY)
        ):
            raise FieldError(
                ("search", kind), "no station has a buffer to allocate; search `servers` instead"
            )
        finite = [index for index in eligible if size_today(model, kind, index) != "unlimited"]
        return finite or list(eligible)
    path, names = ("search", kind, "stations"), size_names(model, kind)
    chosen: set[int] = set()
    for name in allocation.stations:
        if name not in names and name not in model.names:
            raise FieldError(path, f"there is no station {name!r}; {suggest(name, names)}")
        meant = {x for x in eligible if name in (names[x], model.names[model.buffers[x].station])}
        if not meant:
            raise FieldError(
                path, f"{name!r} is never starved, so it has no buffer to allocate; leave it out"
            )
        if meant & chosen:
            raise FieldError(path, f"{name!r} is listed twice; keep one")
        chosen |= meant
    return [index for index in eligible if index in chosen]
