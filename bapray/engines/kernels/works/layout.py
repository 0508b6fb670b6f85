"""A plant as the kernels see it. Indices are unsigned, which spares numba the test for negative ones."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from bapray.engines.kernels.jit import step
from bapray.numerics.arrays import Floats, Ints, Records

Index: TypeAlias = Any  # an unsigned 32-bit number
NONE = 2**32 - 1  # in place of an index
AGAINST = 2**30  # added to a buffer's number, for a wait that one more would bring on
# Each has a slot on the agenda: a machine, one of its calendar stops, a conveyor, or an outside feed.
MACHINE, OUTAGE, BELT, FEED = range(4)
BUSY, STARVED, BLOCKED, DOWN, SETUP, WAITING, HALTED, UP = range(8)  # the first six are reported
REPORTED_STATES = ("busy", "starved", "blocked", "down", "setup", "waiting")
DRAWN, FIRST_FREE, SHORTEST_QUEUE, IN_TURN = range(4)  # how a station routes


def _record(indices: str, counts: str = "", reals: str = "") -> np.dtype:
    groups = ((indices, "u4"), (counts, "i8"), (reals, "f8"))
    return np.dtype([(name, kind) for names, kind in groups for name in names.split()], align=True)


# A level's area up to time t is its `_area` plus level * t: a change of +1 at t subtracts t.
STATION = _record(
    "first_input inputs first_machine servers first_route routes routing first_option options "
    "first_link links shift operator setups saturated has_arrivals top_idle filling "
    "is_on_a_circle is_locked is_awaited found_by found_at",
    "batch joins idle holding claimed arrived lost entered left scrapped joined turn "
    "product lot_left lots lot_key reworks rework_key routings route_key",
    "rework holding_area claimed_area good_age scrap_age",
)
# Beyond the model's own buffers, one for each loop holds the pallets on their way back to `pool`.
BUFFER = _record(
    "station pool belt shift first_route head tail first_on_the_way",
    "needs places transit fixed_transit transit_per_place level ready offers lacking peak binding",
    "level_area",
)
AGENT = _record(
    "kind station number phase state next_state is_awake is_loaded has_asked is_under_way has_task "
    "has_event is_timed link cause crew person task_state owner first_stop stops "
    "cursor head tail product drawn_row first_option options",
    "halts repairs_under_way since wanted time started ends work operations raw_parts ticket",
)
STOP = _record("station number clock crew uptime repair", "life failures uptime_key repair_key")
PART = _record("link product cause", "entered_at ready_at")
# A wait for a loop's pallets counts on the critical path as one at `traced_as`, and one for its track against that.
POOL = _record("first_waiting last_waiting traced_as", "free")
# Between a station and a loop that it lies on. A loop's places on the track are the pool after its pallets.
LINK = _record("station pool way_back first is_first is_last", "carried")
# `same_buffer` chains the rows that lead to one buffer.
ROUTE = _record("station buffer same_buffer", "fate", "below")
STREAM = _record("law station purpose number", "key drawn")
SHIFT = _record("first_window windows", "period per_period")
LOT = _record("", "size", "below")
STATE = _record(
    "free_part used_parts first_woken woken trail last_good waits",
    "stock tickets most_at_once",
)


class Works(NamedTuple):
    """What stays the same through a design's replications. Times are in ticks."""

    laws: Records
    table: Floats
    routes: Records
    inputs: Ints  # the buffers, station after station
    links: Records
    services: Ints  # the stream of each station and product
    lots: Records
    shifts: Records
    windows: Ints
    exchanges: bool
    seed: int
    warmup: int
    horizon: int


class Actors(NamedTuple):
    """What changes in a replication. A second set holds it as it is at the start."""

    stations: Records
    buffers: Records
    agents: Records
    stops: Records
    pools: Records
    streams: Records


class Floor(NamedTuple):
    """Room to work in."""

    state: Records  # one STATE
    agenda: Ints  # a tournament tree; node 1 is the next event
    woken: Ints  # a ring of the agents that go on at this tick, before any further event
    parts: Records
    drawn: Floats  # ahead, by stream
    time_in: Floats  # by station and state
    good_parts: Ints  # by product
    waits: Ints  # the waits for room, each with the one before it on its chain and its buffer; may be empty
    pairs: Ints  # for the searches of `locks`


class Run(NamedTuple):
    works: Works
    actors: Actors
    floor: Floor


@step
def signed(index: int) -> int:
    """numba's `int` leaves an index unsigned, and would mix it with a signed number as a float."""
    return np.int64(index)  # type: ignore[return-value]
