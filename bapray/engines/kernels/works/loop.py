"""The event loop for plants.

Machines, their calendar stops, conveyors and feeds are agents. Each has one event at most on the agenda, and
simultaneous ones go by slot. An agent that another wakes goes on before any further event, as a SimPy process does.

As the plain event loop does, it can trace the critical path: the chain of causes that ends with the last good part.
"""

from typing import NamedTuple

import numpy as np

from bapray.engines.kernels.jit import kernel, routine, step
from bapray.engines.kernels.plant import NEVER
from bapray.engines.kernels.tournament import SLOT_BITS, set_event
from bapray.engines.kernels.works.agenda import book_time, wake
from bapray.engines.kernels.works.buffers import (
    append,
    change_level,
    discard,
    new_part,
    new_record,
    pop,
    put,
)
from bapray.engines.kernels.works.chance import next_time, open_streams
from bapray.engines.kernels.works.filling import fill, has_room
from bapray.engines.kernels.works.hours import open_time
from bapray.engines.kernels.works.layout import (
    AGAINST,
    BELT,
    MACHINE,
    NONE,
    OUTAGE,
    Actors,
    Floor,
    Run,
    Works,
    signed,
)
from bapray.engines.kernels.works.locks import mark_locked
from bapray.engines.kernels.works.machines import step_machine
from bapray.engines.kernels.works.pools import give
from bapray.engines.kernels.works.tasks import ASLEEP, GO_ON, pursue, step_outage, tell_machine
from bapray.numerics.arrays import Floats, Ints, Records


class Log(NamedTuple):
    """By replication; the first two also by mark."""

    stations: Records
    buffers: Records
    pools: Records
    time_in: Floats
    good_parts: Ints
    time_at_level: Ints  # from the first mark on, at each number of waiting parts


@step
def _reach_the_end(run: Run, belt: Records) -> tuple[int, int]:
    """Of a conveyor, or of a loop's way back. Gives when the next does, and the station to fill."""
    buffer = run.actors.buffers[belt.owner]
    following = run.floor.parts[buffer.first_on_the_way].link
    buffer.first_on_the_way = following
    if buffer.pool == NONE:
        buffer.ready += 1
    else:
        discard(run.floor, pop(run.floor, buffer))
        buffer.level -= 1
        give(run, buffer.pool, 1)
    if following == NONE:
        return NEVER, signed(buffer.station)
    belt.cause = run.floor.parts[following].cause
    return int(run.floor.parts[following].ready_at), signed(buffer.station)


@step
def _arrive(run: Run, feed: Records, now: int) -> tuple[int, int]:
    """Likewise."""
    station, buffer, to_fill = (
        run.actors.stations[feed.station],
        run.actors.buffers[feed.station],
        NONE,
    )
    if feed.phase > 0:
        station.arrived += 1
        if has_room(run, buffer):
            put(run, buffer, new_part(run, station, now), now)
            to_fill = signed(feed.station)
        else:
            station.lost += 1
    feed.phase = 1
    return now + next_time(run.works, run.actors, run.floor.drawn, feed.owner), to_fill


@step
def _act(run: Run, slot: int, now: int) -> None:
    """Until the agent has to wait. Each large piece is called from one place, which keeps the kernel small."""
    agent, state = run.actors.agents[slot], run.floor.state[0]
    # A stop has no cause of its own, and must not cut its machine's chain of them.
    state.trail = run.actors.agents[agent.owner].cause if agent.kind == OUTAGE else agent.cause
    agent.is_awake, until = True, GO_ON
    while until == GO_ON:
        to_fill = NONE
        if agent.has_task:
            until = pursue(run, agent, slot, now)
            if until != GO_ON:
                break
        if agent.kind == MACHINE:
            is_awake, to_fill = step_machine(run, agent, slot, now)
            until = GO_ON if is_awake else ASLEEP
        elif agent.kind == OUTAGE:
            step_outage(run, agent, now)
        else:
            until, to_fill = (
                _reach_the_end(run, agent) if agent.kind == BELT else _arrive(run, agent, now)
            )
            set_event(
                run.floor.agenda, slot, until
            )  # before the filling, which may load the conveyor anew
        if to_fill != NONE:
            fill(run, np.uint32(to_fill), now)  # type: ignore[arg-type]
    agent.is_awake = False
    if agent.kind > OUTAGE:
        return
    if agent.next_state != agent.state:
        if agent.kind == MACHINE:
            book_time(run, agent, now)
        else:
            tell_machine(run, agent, now)
        agent.state = agent.next_state
    if until != ASLEEP or agent.has_event:
        set_event(run.floor.agenda, slot, NEVER if until == ASLEEP else until)
    agent.has_event = until != ASLEEP


@routine
def _advance(run: Run, now: int, until: int, time_at_level: Ints) -> bool:
    """Handle all events up to and at `until`. False if the parts have outgrown their room."""
    floor, state, top_level = run.floor, run.floor.state[0], len(time_at_level) - 1
    while state.used_parts + state.most_at_once <= len(floor.parts):
        is_timed = state.woken == 0
        if is_timed:
            time, slot = (
                floor.agenda[1] >> SLOT_BITS,
                np.uint32(floor.agenda[1] & (2**SLOT_BITS - 1)),
            )
            if top_level > 0:
                time_at_level[np.uint64(min(state.stock, top_level))] += min(time, until) - now
            if time > until:
                return True
            now = time
        else:
            slot = floor.woken[state.first_woken]
            state.first_woken = (state.first_woken + 1) & (len(floor.woken) - 1)
            state.woken -= 1
        run.actors.agents[slot].is_timed = is_timed
        _act(run, slot, now)  # type: ignore[arg-type]
    return False


@routine
def _reset(run: Run, start: Actors, replication: int) -> None:
    """A buffer's `peak` at the start says how many parts to lay out in it."""
    actors, floor, state = run.actors, run.floor, run.floor.state[0]
    open_streams(run.works, start, actors, replication)
    state.free_part = NONE
    state.used_parts = state.first_woken = state.woken = state.stock = 0
    state.trail = state.last_good = state.waits = 0
    for node in range(len(floor.agenda)):
        floor.agenda[node] = NEVER << SLOT_BITS
    for index in range(len(start.pools)):
        actors.pools[index] = start.pools[index]
    for index in range(len(start.buffers)):
        actors.buffers[index] = start.buffers[index]
        buffer = actors.buffers[index]
        for _ in range(buffer.peak):
            part = new_record(floor)
            floor.parts[part].product = floor.parts[part].entered_at = 0
            append(floor, buffer, part)
        change_level(floor, buffer, buffer.peak, 0)
        buffer.ready = buffer.level
    for slot in range(len(start.agents)):
        actors.agents[slot] = start.agents[slot]
        agent = actors.agents[slot]
        if agent.kind != BELT:
            agent.since = open_time(
                run.works, actors.stations[agent.station].shift, run.works.warmup
            )
            wake(run, np.uint32(slot))  # type: ignore[arg-type]


@routine
def _close(run: Run) -> None:
    for agent in run.actors.agents:
        if agent.kind == MACHINE:
            book_time(run, agent, run.works.horizon)
    wait = run.floor.state[0].last_good
    while wait > 0:
        traced_as = run.floor.waits[wait, 1]
        run.actors.buffers[traced_as & (AGAINST - 1)].binding += -1 if traced_as & AGAINST else 1
        wait = run.floor.waits[wait, 0]


@kernel
def replicate(
    works: Works, start: Actors, actors: Actors, floor: Floor, first: int, marks: Ints, log: Log
) -> bool:
    """Run replications from `first` on, and fill the log; the last mark is the horizon. False as for `_advance`."""
    for number in range(len(log.stations)):
        state, agenda, woken, parts, drawn, _, _, waits, pairs = floor
        own = Floor(
            state,
            agenda,
            woken,
            parts,
            drawn,
            log.time_in[number],
            log.good_parts[number],
            waits,
            pairs,
        )
        run, now = Run(works, actors, own), 0
        _reset(run, start, first + number)
        for mark in range(len(marks)):
            levels = log.time_at_level.shape[1] if mark > 0 else 0
            if not _advance(run, now, marks[mark], log.time_at_level[number, :levels]):
                return False
            now = marks[mark]
            mark_locked(run)
            if mark == len(marks) - 1:
                _close(run)
            for index in range(len(actors.stations)):
                log.stations[number, mark, index] = actors.stations[index]
            for index in range(len(actors.buffers)):
                log.buffers[number, mark, index] = actors.buffers[index]
        for index in range(len(actors.pools)):
            log.pools[number, index] = actors.pools[index]
    return True
