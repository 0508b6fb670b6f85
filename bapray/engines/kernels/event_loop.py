"""The event loop for lines and networks that use none of a plant's features.

Each machine and each outside feed has one pending event. Of simultaneous ones, machines come in the order listed,
and arrivals last.

On request it also traces the critical path: the chain of events, each the cause of the next, that ends at the
horizon. Wherever that chain waits for room in a buffer, one more place would have saved it about one part's time.
"""

from typing import NamedTuple

import numpy as np

from bapray.engines.kernels.bulk_draws import fill
from bapray.engines.kernels.draws import ARRIVAL, uniform
from bapray.engines.kernels.jit import kernel, routine, step
from bapray.engines.kernels.plant import (
    BLOCK,
    CALENDAR,
    DRAWN,
    LEAVE,
    NEVER,
    NOBODY,
    Plant,
    install_machine,
    open_streams,
    outages_while_waiting,
    visit,
)
from bapray.engines.kernels.tournament import SLOT_BITS, set_event
from bapray.numerics.arrays import Floats, Ints, Records

# A door: as usual, since an arrival was lost, and once room has come free again.
OPEN, FULL, FREED = range(3)


class Floor(NamedTuple):
    """The changing state of one replication."""

    stations: Records
    machines: Records
    agenda: Ints  # the tournament tree; node 1 is the next event
    services: Floats  # drawn ahead, by station
    gaps: Floats  # times between arrivals, drawn ahead, by feed
    first_queues: Ints  # by station: the parts that wait there at the start
    waiting: Ints  # one element: the parts in all buffers
    waits: Ints  # the waits for room so far, each with the one before it on its chain and its station; may be empty
    trail: Ints  # the last wait on the chain of the event in hand, and how many waits there are; 0 is none


@step
def _start(plant: Plant, floor: Floor, station: Records, slot: int, now: int) -> None:
    machine = floor.machines[slot]
    machine.cause = floor.trail[0]
    set_event(
        floor.agenda, slot, visit(plant, station, machine, floor.services[machine.station], now)
    )


@step
def _note_wait(floor: Floor, index: int) -> None:
    wait = floor.trail[1] + 1
    if wait < len(floor.waits):
        floor.waits[wait, 0], floor.waits[wait, 1] = floor.trail[0], index
        floor.trail[0] = floor.trail[1] = wait


@step
def _change_queue(floor: Floor, station: Records, change: int, now: int) -> None:
    station.queue += change
    station.queue_area -= change * now
    floor.waiting[0] += change


@routine
def _prefer_machine_that_is_up(plant: Plant, floor: Floor, station: Records, now: int) -> None:
    """Move the first idle machine that is up, if there is one, to the top of the idle stack."""
    above, slot = np.uint32(NOBODY), station.top_idle
    while slot != NOBODY:
        machine = floor.machines[slot]
        station.down_idle += outages_while_waiting(plant, machine, now)
        if now < machine.fails_at:
            if above != NOBODY:
                floor.machines[above].link = machine.link
                machine.link = station.top_idle
                station.top_idle = slot
            return
        above, slot = slot, machine.link


@step
def _admit(plant: Plant, floor: Floor, station: Records, now: int) -> bool:
    """Take a part onto a machine or into the buffer, if there is room."""
    if station.idle > 0:
        if station.clock == CALENDAR:
            _prefer_machine_that_is_up(plant, floor, station, now)
        slot = station.top_idle
        station.top_idle = floor.machines[slot].link
        station.idle -= 1
        station.idle_area += now
        _start(plant, floor, station, slot, now)
        return True
    if station.queue < station.places:
        _change_queue(floor, station, 1, now)
        station.peak_queue = max(station.peak_queue, station.queue)
        return True
    return False


@step
def _block(floor: Floor, station: Records, slot: int, target: int, now: int) -> None:
    machine, full = floor.machines[slot], floor.stations[target]
    machine.waits_for, machine.link = target, NOBODY
    if full.first_waiting == NOBODY:
        full.first_waiting = slot
    else:
        floor.machines[full.last_waiting].link = slot
    full.last_waiting = slot
    station.blocked += 1
    station.blocked_area -= now
    full.held_up += 1
    full.held_up_area -= now
    set_event(floor.agenda, slot, NEVER)


@step
def _unblock_longest_waiting(plant: Plant, floor: Floor, station: Records, now: int) -> None:
    machine = floor.machines[station.first_waiting]
    origin = floor.stations[machine.station]
    station.first_waiting = machine.link
    machine.waits_for = NOBODY
    origin.blocked -= 1
    origin.blocked_area += now
    station.held_up -= 1
    station.held_up_area += now
    if origin.clock == CALENDAR:
        origin.down_blocked += outages_while_waiting(plant, machine, now)


@step
def _refill(plant: Plant, floor: Floor, slot: int, now: int) -> None:
    """Give an emptied machine its next part. That may free a blocked machine upstream, and so on."""
    while slot != NOBODY:
        station = floor.stations[floor.machines[slot].station]
        freed = station.first_waiting
        if station.door == FULL:
            station.door, station.room_cause = FREED, floor.trail[0]
        if freed != NOBODY:
            # One part out, one in: the queue stays full.
            _unblock_longest_waiting(plant, floor, station, now)
        elif station.queue > 0:
            _change_queue(floor, station, -1, now)
        elif station.saturated:
            station.entered += 1
        else:
            floor.machines[slot].link = station.top_idle
            station.top_idle = slot
            station.idle += 1
            station.idle_area -= now
            set_event(floor.agenda, slot, NEVER)
            return
        _start(plant, floor, station, slot, now)
        if freed != NOBODY:
            _note_wait(floor, floor.machines[slot].station)
        slot = freed


@step
def _route(plant: Plant, station: Records) -> np.uint32:
    if station.target != DRAWN:
        return np.uint32(station.target)
    share = uniform(station.route_key, station.routings)
    station.routings += 1
    row = station.first_route
    while share >= plant.routes[row].below:
        row += 1
    return np.uint32(plant.routes[row].target)


@routine
def _find_knot(floor: Floor) -> bool:
    """Mark the stations whose machines all wait for marked stations: they will never move again."""
    for station in floor.stations:
        station.in_knot = station.blocked == station.servers
    shrunk = True
    while shrunk:
        shrunk = False
        for machine in floor.machines:
            station = floor.stations[machine.station]
            if station.in_knot and not floor.stations[machine.waits_for].in_knot:
                station.in_knot = False
                shrunk = True
    stuck = 0
    for station in floor.stations:
        stuck += station.in_knot
    return stuck > 0


@step
def _finish(plant: Plant, floor: Floor, slot: int, now: int) -> bool:
    """Hand a finished part on, or block. False means deadlock."""
    station = floor.stations[floor.machines[slot].station]
    floor.trail[0] = floor.machines[slot].cause
    target = _route(plant, station)
    if target == LEAVE:
        station.left += 1
    elif target > LEAVE:
        station.scrapped += 1
    elif not _admit(plant, floor, floor.stations[target], now):
        _block(floor, station, slot, target, now)  # type: ignore[arg-type]
        full = floor.stations[target]
        return not (plant.looped and full.blocked == full.servers and _find_knot(floor))
    _refill(plant, floor, slot, now)
    return True


@step
def _expect_arrival(plant: Plant, floor: Floor, feed: int, now: int) -> None:
    index = plant.feeds[feed]
    station = floor.stations[index]
    position = station.arrived & (BLOCK - 1)
    if position == 0:
        fill(
            plant.laws[index, ARRIVAL],
            plant.table,
            station.arrival_key,
            station.arrived,
            floor.gaps[feed],
        )
    set_event(floor.agenda, len(floor.machines) + feed, now + int(floor.gaps[feed, position]))


@step
def _arrive(plant: Plant, floor: Floor, feed: int, now: int) -> None:
    station = floor.stations[plant.feeds[feed]]
    station.arrived += 1
    _expect_arrival(plant, floor, feed, now)
    floor.trail[0] = station.arrival_cause
    # After a loss, the feed has in effect waited for the room that has since come free.
    if station.door == FREED:
        floor.trail[0], station.door = station.room_cause, OPEN
        _note_wait(floor, plant.feeds[feed])
        station.arrival_cause = floor.trail[0]
    if _admit(plant, floor, station, now):
        station.entered += 1
    else:
        station.lost += 1
        station.door = FULL


@routine
def _advance(plant: Plant, floor: Floor, now: int, until: int, time_at_level: Ints) -> bool:
    """Handle all events up to and at `until`. False means deadlock."""
    top_level = len(time_at_level) - 1
    while True:
        event = floor.agenda[1]
        time, slot = event >> SLOT_BITS, np.uint32(event & (2**SLOT_BITS - 1))
        if top_level > 0:
            time_at_level[np.uint64(min(floor.waiting[0], top_level))] += min(time, until) - now
        if time > until:
            return True
        now = time
        if slot >= len(floor.machines):
            _arrive(plant, floor, np.uint32(slot - len(floor.machines)), now)  # type: ignore[arg-type]
        elif not _finish(plant, floor, slot, now):  # type: ignore[arg-type]
            return False


@routine
def _reset(plant: Plant, floor: Floor, design: Ints, replication: int) -> None:
    """Lay out the first queues, with all machines new, and start those that have a part."""
    for node in range(len(floor.agenda)):
        floor.agenda[node] = NEVER << SLOT_BITS
    floor.waiting[0] = floor.trail[0] = floor.trail[1] = 0
    slot = 0
    for index in range(len(floor.stations)):
        floor.stations[index] = plant.stations[index]
        station = floor.stations[index]
        station.places, station.servers = design[index], design[len(floor.stations) + index]
        open_streams(plant, station, index, replication)
        _change_queue(floor, station, floor.first_queues[index], 0)
        for number in range(station.servers):
            install_machine(plant, floor.machines[slot], index, number, replication)
            _refill(plant, floor, np.uint32(slot), 0)  # type: ignore[arg-type]
            slot += 1
    for feed in range(len(plant.feeds)):
        _expect_arrival(plant, floor, np.uint32(feed), 0)  # type: ignore[arg-type]


@routine
def _sum_down_times(plant: Plant, floor: Floor) -> None:
    for machine in floor.machines:
        station = floor.stations[machine.station]
        station.down_working += machine.down_working
        if station.clock == CALENDAR and machine.since < plant.horizon:
            down = outages_while_waiting(plant, machine, plant.horizon)
            if machine.waits_for == NOBODY:
                station.down_idle += down
            else:
                station.down_blocked += down


@routine
def _count_critical_waits(floor: Floor) -> None:
    wait = floor.trail[0]
    while wait > 0:
        floor.stations[floor.waits[wait, 1]].binding += 1
        wait = floor.waits[wait, 0]


@kernel
def replicate(
    plant: Plant,
    floor: Floor,
    design: Ints,
    first: int,
    marks: Ints,
    log: Records,
    time_at_level: Ints,
) -> None:
    """Run replications from `first` on, and copy the stations into `log` at each mark; the last is the horizon.

    `time_at_level` gets, from the first mark on, the time spent at each number of waiting parts.
    """
    for run in range(len(log)):
        _reset(plant, floor, design, first + run)
        alive, now = True, 0
        for mark in range(len(marks)):
            levels = time_at_level.shape[1] if mark > 0 else 0
            alive = alive and _advance(plant, floor, now, marks[mark], time_at_level[run, :levels])
            now = marks[mark]
            if alive and mark == len(marks) - 1:
                _sum_down_times(plant, floor)
                _count_critical_waits(floor)
            for index in range(len(floor.stations)):
                log[run, mark, index] = floor.stations[index]
