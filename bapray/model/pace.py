"""About how fast parts really pass, how busy that keeps crews, loops and conveyors, and how often things happen."""

from collections.abc import Iterator

import numpy as np

from bapray.model.base import MAX_BUFFER
from bapray.model.features import is_plant
from bapray.model.flow import Flow, chooses_by_room, free_flow, throttled_flow
from bapray.model.network import OUT, Model
from bapray.model.station import Failure
from bapray.model.workload import Workload, workloads
from bapray.numerics.arrays import Floats, Ints

_MOST_ROUNDS = 200  # where routes lead back


def likely_flow(model: Model, servers: Ints | None = None) -> Flow:
    """The throttled flow, slowed to what the scarcest crew, loop or conveyor allows. It is no bound."""
    flow = throttled_flow(model, servers)
    if not is_plant(model):
        return flow
    flow = _without_surplus(model, flow)
    slowing = max([1.0, *_loads(model, flow).values()])
    passed, inflow = flow.passed / slowing, flow.inflow / slowing
    return flow._replace(passed=passed, throughput=flow.throughput / slowing, inflow=inflow)


def shared_loads(model: Model) -> dict[str, float]:
    """What the machines' pace would take of each, were there no waiting. By names such as `the fitters`."""
    return _loads(model, needed_flow(model))


def scarcest_resource(model: Model) -> tuple[str, float] | None:
    """The crew or loop that allows the least throughput, with about how much; None if the machines allow less."""
    loads = shared_loads(model) if model.crews or model.loops else {}
    names = [name for name in (*model.crews, *model.loops) if loads.get(f"the {name}", 0) > 1]
    if not names:
        return None
    name = max(names, key=lambda name: loads[f"the {name}"])
    words = f"the {'crew' if name in model.crews else 'loop'} {name!r}"
    return words, free_flow(model).throughput / loads[f"the {name}"]


def needed_flow(model: Model) -> Flow:
    """The free flow, with no station making more than those after it use. It is an estimate."""
    return _without_surplus(model, free_flow(model))


def room_for_a_plant(model: Model) -> Ints:
    """By buffer: twice the parts that are under way, gathered for an operation, or made during a neighbour's night."""
    room = np.zeros(len(model.buffers), np.int64)
    if not is_plant(model):
        return room
    flow = needed_flow(model)
    for index, buffer in enumerate(model.buffers):
        ends = [model.stations[each] for each in (buffer.station, *buffer.origins)]
        shifts = {station.shift for station in ends} | ({None} if index in model.feeds else set())
        nights = [model.shifts[x].longest_pause for x in shifts if x and len(shifts) > 1]
        gathered = max(station.batch for station in ends) * buffer.needs
        room[index] = min(
            2 * (flow.inflow[index] * (buffer.transit + sum(nights)) + gathered), MAX_BUFFER
        )
    return room


def _without_surplus(line: Model, free: Flow) -> Flow:
    needs = np.array([buffer.needs for buffer in line.buffers])
    takers = [buffer.station for buffer in line.buffers]
    passed = free.passed.copy()

    def used_share(origin: int, target: int) -> float:
        if target == OUT:
            return 1.0
        buffer = line.buffer_between(origin, target)
        taken, offered = passed[target] * needs[buffer], free.inflow[buffer]
        return float(taken / offered) if taken < offered else 1.0

    for _ in range(1 if line.flow_order else _MOST_ROUNDS):
        previous = passed.copy()
        for index in reversed(line.flow_order or range(len(line.stations))):
            used = [used_share(index, x) for x in line.routes[index]]
            # With fixed shares it must make enough for the branch that uses most.
            can_spare_a_branch = chooses_by_room(line, index)
            passed[index] = free.passed[index] * (
                np.mean(used) if can_spare_a_branch else max(used)
            )
        if np.allclose(passed, previous, rtol=1e-9, atol=0):
            break
    return free._replace(passed=passed, inflow=passed[takers] * needs)


def _loads(model: Model, flow: Flow) -> dict[str, float]:
    own = workloads(model)
    on_the_way = [  # by Little's law, in open hours
        rate * buffer.transit_with(buffer.places) / own[buffer.station].open_share
        for rate, buffer in zip(flow.inflow, model.buffers, strict=True)
    ]
    people = dict.fromkeys(model.crews, 0.0)
    for crew, at_work in _people_at_work(model, flow, own):
        people[crew] += at_work
    loads = {name: x / _people_present(model, name) for name, x in people.items() if x}
    for buffer, parts in zip(model.buffers, on_the_way, strict=True):
        if parts and buffer.places != "unlimited":
            loads[f"conveyor to {buffer.name}"] = parts / int(buffer.places)
    for circuit in model.circuits:
        returning = flow.passed[circuit.first] / own[circuit.first].open_share
        pallets = returning * circuit.loop.return_time + sum(on_the_way[x] for x in circuit.buffers)
        for index, carried in circuit.carried.items():
            pallets += carried * flow.passed[index] * own[index].occupancy / own[index].open_share
        loads[circuit.name] = pallets / circuit.loop.count
    return {f"the {name}": float(load) for name, load in loads.items()}


def _people_at_work(model: Model, flow: Flow, own: list[Workload]) -> Iterator[tuple[str, float]]:
    """A crew, and how many of it one duty keeps busy on average."""
    for station, operations, load in zip(
        model.stations, _operations(model, flow), own, strict=True
    ):
        if station.operator:
            yield station.operator, operations * (load.work + load.setup)
    for _, stop, rate in _stop_rates(model, np.array(model.servers), flow):
        if stop.crew:
            yield stop.crew, rate * stop.repair.moments().mean


def _people_present(model: Model, crew: str) -> float:
    """On average: they are there whenever one of their stations is open."""
    shifts = {
        station.shift
        for station in model.stations
        if crew in (station.operator, *(stop.crew for stop in station.stops))
    }
    hours = sum(model.shifts[shift].open_share if shift else 1.0 for shift in shifts)
    return model.crews[crew] * min(hours, 1.0)


def _operations(model: Model, flow: Flow) -> Floats:
    return np.asarray(flow.passed / [station.batch for station in model.stations])


def stop_rates(model: Model, servers: Ints) -> list[tuple[int, Failure, float]]:
    """Each kind of stop with its station, and how often it occurs per time unit."""
    if not any(station.stops for station in model.stations):
        return []
    return _stop_rates(model, servers, likely_flow(model, servers))


def _stop_rates(model: Model, servers: Ints, flow: Flow) -> list[tuple[int, Failure, float]]:
    operations, found = _operations(model, flow), []
    for index, (station, own) in enumerate(zip(model.stations, workloads(model), strict=True)):
        for stop in station.stops:
            ageing = {
                "busy": operations[index] * own.work,
                "cycles": operations[index] / (1 - station.rework),
                "calendar": servers[index] * own.open_share,
            }
            repair = stop.repair.moments().mean if stop.clock == "calendar" else 0
            found.append((index, stop, ageing[stop.clock] / (stop.uptime.moments().mean + repair)))
    return found


def failure_rates(model: Model, servers: Ints) -> Floats:
    """Failures per time unit at each station."""
    rates = np.zeros(len(model.stations))
    for index, _, rate in stop_rates(model, servers):
        rates[index] += rate
    return rates


def event_rate(model: Model, servers: Ints | None = None) -> float:
    """Roughly how many arrivals, operations and failures a simulation meets per time unit.

    Each part of a batch counts, since it is handed on by itself.
    """
    servers = np.array(model.servers) if servers is None else servers
    arrivals = sum(1 / gap.moments().mean for gap in model.feeds.values())
    flow = likely_flow(model, servers)
    operations = flow.passed / [1 - station.rework for station in model.stations]
    stops = sum(rate for _, _, rate in _stop_rates(model, servers, flow))
    return float(arrivals + operations.sum() + stops)
