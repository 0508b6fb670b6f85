"""Machines that wait for one another: swapping their parts, and finding those that will never move again."""

from collections.abc import Iterator

from bapray.engines.rules.buffer import Buffer
from bapray.engines.rules.machine import Machine

Floor = list[list[Machine]]  # by station


def exchange_in_a_circle(floor: Floor, blocked: Machine) -> None:
    """If the machine has closed a circle of blocked ones, each puts its part into the next one's buffer."""
    home = blocked.station.index
    reached_by: dict[int, tuple[Machine, Buffer]] = {}
    pending = [blocked]
    for machine in pending:  # breadth first, for the shortest circle
        for buffer in machine.offer.options if machine.offer else ():
            if buffer.spec.station not in reached_by:
                reached_by[buffer.spec.station] = machine, buffer
                pending += floor[buffer.spec.station]
        if home in reached_by:
            break
    station = home if home in reached_by else None
    while station is not None:
        machine, buffer = reached_by[station]
        assert machine.offer
        machine.offer.move_to(buffer)
        floor[station][0].station.book_queues()
        station = None if machine is blocked else machine.station.index


def locked_stations(floor: Floor) -> set[int]:
    """Those in a circle of waiting that nothing can break, without the others that it holds up."""
    awaited = {index: set(_awaited(own)) for index, own in enumerate(floor) if not _is_moving(own)}
    dead = set(awaited)
    while freed := {station for station in dead if awaited[station] - dead}:
        dead -= freed
    while mere_victims := dead.difference(*(awaited[station] for station in dead)):
        dead -= mere_victims
    return dead


def _is_moving(machines: list[Machine]) -> bool:
    """Whether something will happen at the station without any other's doing."""
    station, loops = machines[0].station, machines[0].shared.loops
    wanted = [buffer for buffer in station.may_run_out if station.wants(buffer)]
    return (
        any(machine.state not in ("starved", "blocked") for machine in machines)
        or any(buffer.parts or (buffer.spec.is_main and station.spec.arrivals) for buffer in wanted)
        or any(x.circuit.first == station.index and x.ready.waiting and x.returning for x in loops)
    )


def _awaited(machines: list[Machine]) -> Iterator[int]:
    station = machines[0].station
    for machine in machines:
        yield from (
            buffer.spec.station for buffer in (machine.offer.options if machine.offer else ())
        )
    for buffer in filter(station.wants, station.may_run_out):
        yield from buffer.spec.origins
    for loop in machines[0].shared.loops:
        if loop.circuit.first == station.index and loop.ready.waiting:
            yield from loop.circuit.carried
        if loop.circuit.last == station.index and loop.track.waiting:
            yield loop.circuit.first
