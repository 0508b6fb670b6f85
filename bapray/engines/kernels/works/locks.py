"""Machines that wait for one another: swapping their parts, and finding those that will never move again."""

from bapray.engines.kernels.jit import routine, step
from bapray.engines.kernels.works.buffers import is_offering, move_offer
from bapray.engines.kernels.works.filling import input_of, note_peaks, wants
from bapray.engines.kernels.works.layout import BLOCKED, NONE, STARVED, Run
from bapray.numerics.arrays import Records


@routine
def exchange_in_a_circle(run: Run, blocked: int, now: int) -> None:
    """If the machine has closed a circle of blocked ones, each puts its part into the next one's buffer."""
    stations, agents, pending = run.actors.stations, run.actors.agents, run.floor.pairs
    home = agents[blocked].station
    pending[0, 0], pending[0, 1], done, count = blocked, 1, 0, 1  # ranges of slots
    while (
        done < count and stations[home].found_by == NONE
    ):  # breadth first, for the shortest circle
        slot = pending[done, 0]
        pending[done, 0] += 1
        pending[done, 1] -= 1
        done += pending[done, 1] == 0
        machine = agents[slot]
        for row in range(machine.first_option, machine.first_option + machine.options):
            number = run.works.routes[row].buffer
            target = stations[run.actors.buffers[number].station]
            if machine.ticket and target.found_by == NONE:
                target.found_by, target.found_at = slot, number
                pending[count, 0], pending[count, 1] = target.first_machine, target.servers
                count += 1
    index = home if stations[home].found_by != NONE else NONE
    while index != NONE:
        station = stations[index]
        move_offer(run, station.found_by, station.found_at, now)
        note_peaks(run, station)
        index = NONE if station.found_by == blocked else agents[station.found_by].station
    for row in range(1, count):
        stations[agents[pending[row, 0] + pending[row, 1] - 1].station].found_by = NONE


@step
def _note_pair(run: Run, count: int, waiter: int, awaited: int) -> int:
    run.floor.pairs[count, 0], run.floor.pairs[count, 1] = waiter, awaited
    return count + 1


@step
def _is_moving(run: Run, station: Records) -> bool:
    """Whether something will happen at the station without any other's doing."""
    for slot in range(station.first_machine, station.first_machine + station.servers):
        if run.actors.agents[slot].state != STARVED and run.actors.agents[slot].state != BLOCKED:
            return True
    for position in range(station.saturated, station.inputs):
        buffer = input_of(run, station, position)
        if wants(station, buffer) and (
            buffer.level > 0 or (position == 0 and station.has_arrivals)
        ):
            return True
    for link in run.works.links[station.first_link : station.first_link + station.links]:
        is_waiting = link.is_first and run.actors.pools[link.pool].first_waiting != NONE
        if is_waiting and run.actors.buffers[link.way_back].level > 0:
            return True
    return False


@step
def _list_waits(run: Run) -> int:
    """Each station that waits, with one that it waits for. Gives the number of such pairs."""
    stations, count = run.actors.stations, 0
    for row in range(len(run.works.routes)):
        route = run.works.routes[row]
        if route.buffer == NONE:
            continue
        origin, buffer = stations[route.station], run.actors.buffers[route.buffer]
        for slot in range(origin.first_machine, origin.first_machine + origin.servers):
            if is_offering(run.actors.agents[slot], row):
                count = _note_pair(run, count, route.station, buffer.station)
                break
        is_endless = route.buffer == buffer.station and stations[buffer.station].saturated
        if not is_endless and wants(stations[buffer.station], buffer):
            count = _note_pair(run, count, buffer.station, route.station)
    for link in run.works.links:
        if run.actors.pools[link.pool].first_waiting != NONE:
            count = _note_pair(run, count, link.first, link.station)
        if link.is_last and run.actors.pools[link.pool + 1].first_waiting != NONE:
            count = _note_pair(run, count, link.station, link.first)
    return count


@routine
def mark_locked(run: Run) -> None:
    """The stations in a circle of waiting that nothing can break, without the others that it holds up."""
    stations, pairs, count = run.actors.stations, run.floor.pairs, _list_waits(run)
    for station in stations:
        station.is_locked = not _is_moving(run, station)
    has_shrunk = True
    while has_shrunk:
        has_shrunk = False
        for row in range(count):
            if stations[pairs[row, 0]].is_locked and not stations[pairs[row, 1]].is_locked:
                stations[pairs[row, 0]].is_locked, has_shrunk = False, True
    has_shrunk = True
    while has_shrunk:
        has_shrunk = False
        for row in range(count):
            stations[pairs[row, 1]].is_awaited |= stations[pairs[row, 0]].is_locked
        for station in stations:
            if station.is_locked and not station.is_awaited:
                station.is_locked, has_shrunk = False, True
            station.is_awaited = False
