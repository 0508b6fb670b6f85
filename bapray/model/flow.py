"""Upper limits on the mean flows through a network, which give its time scale."""

from typing import NamedTuple

import numpy as np

from bapray.model.network import OUT, Model
from bapray.model.station import Failure
from bapray.model.workload import workloads
from bapray.numerics.arrays import Bools, Floats, Ints

_MOST_ROUNDS = 2_000  # around a loop, which is plenty unless nearly every part returns
# By buffer: each station that feeds it, with the share of that station's finished parts.
Inflows = list[list[tuple[int, float]]]


class Flow(NamedTuple):
    """Per time unit. A station counts in the parts that it finishes, and a buffer in those that it holds."""

    offered: Floats  # that reach each station, a saturated supply aside
    capacity: Floats
    passed: Floats
    throughput: float
    inflow: Floats  # by buffer

    @property
    def load(self) -> Floats:
        return self.offered / self.capacity


def free_flow(model: Model, servers: Ints | None = None) -> Flow:
    """With the model's own servers, unless others are given. Pallets and people are ample."""
    capacity = _capacities(model, servers)
    return _flow_within(model, capacity, _inflows(model, capacity))


def throttled_flow(
    model: Model, servers: Ints | None = None, is_unlimited: Bools | None = None
) -> Flow:
    """Likewise, but no station passes more than those beyond a limited buffer can take."""
    capacity = _capacities(model, servers)
    inflows = _inflows(model, capacity)
    limited = ~(unlimited_buffers(model) if is_unlimited is None else is_unlimited)
    flow = _flow_within(model, _throttled(model, capacity, limited), inflows)
    joins = [index for index, own in enumerate(model.inputs) if len(own) > 1]
    if joins:  # which take no more of one input than the others allow
        capacity[joins] = flow.passed[joins]
        flow = _flow_within(model, _throttled(model, capacity, limited), inflows)
    return flow


def likely_flow(model: Model, servers: Ints | None = None) -> Flow:
    """The throttled flow, slowed to what the scarcest crew, loop or conveyor allows. It is no bound."""
    flow = throttled_flow(model, servers)
    slowing = max([1.0, *resource_loads(model, flow).values()])
    offered, passed, inflow = (
        rates / slowing for rates in (flow.offered, flow.passed, flow.inflow)
    )
    return Flow(offered, flow.capacity, passed, flow.throughput / slowing, inflow)


def resource_loads(model: Model, flow: Flow) -> dict[str, float]:
    """How much of each crew, loop and conveyor the flow would need, were there no waiting."""
    loads, operations = workloads(model), _operations(model, flow)
    people = dict.fromkeys(model.crews, 0.0)
    for index, (station, own) in enumerate(zip(model.stations, loads, strict=True)):
        if station.operator:
            people[station.operator] += operations[index] * (own.work + own.setup)
        for stop in filter(lambda stop: stop.crew and stop.clock != "calendar", station.stops):
            wear = own.work if stop.clock == "busy" else 1 / (1 - station.rework)
            down = wear * stop.repair.moments().mean / stop.uptime.moments().mean
            people[str(stop.crew)] += operations[index] * down
    found = {f"the {name}": x / _people_present(model, name) for name, x in people.items() if x}
    on_the_way = [  # by Little's law, in open hours
        rate * buffer.transit_with(buffer.places) / loads[buffer.station].open_share
        for rate, buffer in zip(flow.inflow, model.buffers, strict=True)
    ]
    for buffer, parts in zip(model.buffers, on_the_way, strict=True):
        if parts and buffer.places != "unlimited":
            found[f"the conveyor to {buffer.name}"] = parts / int(buffer.places)
    for circuit in model.circuits:
        returning = flow.passed[circuit.first] / loads[circuit.first].open_share
        pallets = returning * circuit.loop.return_time + sum(on_the_way[x] for x in circuit.buffers)
        for index, carried in circuit.carried.items():
            pallets += (
                carried * flow.passed[index] * loads[index].occupancy / loads[index].open_share
            )
        found[f"the {circuit.name}"] = pallets / circuit.loop.count
    return {name: float(load) for name, load in found.items()}


def _people_present(model: Model, crew: str) -> float:
    """On average: they are there whenever one of their stations is open."""
    shifts = {
        station.shift
        for station in model.stations
        if crew in (station.operator, *(stop.crew for stop in station.stops))
    }
    hours = sum(model.shifts[shift].open_share if shift else 1.0 for shift in shifts)
    return model.crews[crew] * min(hours, 1.0)


def unlimited_buffers(model: Model) -> Bools:
    return np.array([buffer.places == "unlimited" for buffer in model.buffers])


def buffer_loads(model: Model, inflow: Floats, served: Floats) -> Floats:
    """By buffer: what comes in, over what its station takes at such a rate of finished parts."""
    taken = [served[buffer.station] * buffer.needs for buffer in model.buffers]
    return np.asarray(inflow / taken)


def free_loads(model: Model, servers: Ints) -> Floats:
    """Likewise in the free flow. An assembly takes no more of one input than the others allow."""
    flow = free_flow(model, servers)
    loads = buffer_loads(model, flow.inflow, flow.capacity)
    for index, own in enumerate(model.inputs):
        may_run_out = own[model.saturated[index] :]
        supplies = {each: flow.inflow[each] / model.buffers[each].needs for each in may_run_out}
        for each, supply in supplies.items() if len(supplies) > 1 else ():
            loads[each] = max(loads[each], *(supply / supplies[x] for x in supplies if x != each))
    return loads


def _capacities(model: Model, servers: Ints | None) -> Floats:
    pairs = zip(model.stations, workloads(model), strict=True)
    times = np.array([own.occupancy / (station.batch * own.open_share) for station, own in pairs])
    return np.asarray(np.asarray(model.servers if servers is None else servers) / times)


def _chooses_by_room(model: Model, index: int) -> bool:
    station = model.stations[index]
    return isinstance(station.next, tuple) and station.route != "in_turn"


def _intakes(model: Model, origin: int, capacity: Floats) -> dict[int, float]:
    """The most that each target of a station can take from it."""
    return {
        target: capacity[target] * model.buffers[model.buffer_between(origin, target)].needs
        for target in model.routes[origin]
        if target != OUT
    }


def _throttled(model: Model, capacity: Floats, is_limited: Bools) -> Floats:
    capacity = capacity.copy()
    pending: list[int] = np.flatnonzero(is_limited).tolist()
    while pending:
        buffer = model.buffers[pending.pop()]
        for origin in buffer.origins:
            share = model.routes[origin][buffer.station] * (1 - model.stations[origin].scrap)
            most = capacity[buffer.station] * buffer.needs / share
            if _chooses_by_room(model, origin):
                ways = [model.buffer_between(origin, target) for target in model.routes[origin]]
                room = sum(_intakes(model, origin, capacity).values())
                most = (
                    room / (1 - model.stations[origin].scrap) if is_limited[ways].all() else np.inf
                )
            if most < capacity[origin]:
                capacity[origin] = most
                pending += [each for each in model.inputs[origin] if is_limited[each]]
    return capacity


def _inflows(model: Model, capacity: Floats) -> Inflows:
    """A station that chooses by room shares its parts out as the branches can take them."""
    routes = list(model.routes)
    if choosing := [index for index in range(len(routes)) if _chooses_by_room(model, index)]:
        most = _throttled(model, capacity, np.ones(len(model.buffers), bool))
        for index in choosing:
            intakes = _intakes(model, index, most)
            routes[index] = {target: x / sum(intakes.values()) for target, x in intakes.items()}
    return [
        [
            (origin, routes[origin][buffer.station] * (1 - model.stations[origin].scrap))
            for origin in buffer.origins
        ]
        for buffer in model.buffers
    ]


def _flow_within(model: Model, capacity: Floats, inflows: Inflows) -> Flow:
    count = len(model.stations)
    outside, inflow = np.zeros((2, len(inflows)))
    for index, gap in model.feeds.items():
        outside[index] = 1 / gap.moments().mean
    offered, passed = np.zeros(count), np.zeros(count)
    for _ in range(1 if model.flow_order else _MOST_ROUNDS):
        previous = passed.copy()
        for index in model.flow_order or range(count):
            supplies = []
            for each in model.inputs[index]:
                inflow[each] = outside[each] + sum(passed[x] * share for x, share in inflows[each])
                supplies.append(inflow[each] / model.buffers[each].needs)
            may_run_out = supplies[model.saturated[index] :]
            offered[index] = min(may_run_out or supplies)
            passed[index] = min([capacity[index], *may_run_out])
        if np.allclose(passed, previous, rtol=1e-12, atol=0):
            break
    return Flow(offered, capacity, passed, float((passed * model.leaving).sum()), inflow)


def _operations(model: Model, flow: Flow) -> Floats:
    return np.asarray(flow.passed / [station.batch for station in model.stations])


def stop_rates(model: Model, servers: Ints) -> list[tuple[int, Failure, float]]:
    """Each kind of stop with its station, and how often it occurs per time unit."""
    operations, found = _operations(model, likely_flow(model, servers)), []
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
    operations = likely_flow(model, servers).passed / [
        1 - station.rework for station in model.stations
    ]
    return float(arrivals + operations.sum() + failure_rates(model, servers).sum())


def good_chances(model: Model) -> Floats:
    """For a part at each station, the chance that it will leave as a good one."""
    count = len(model.stations)
    if not any(station.scrap for station in model.stations):
        return np.ones(count)
    onward = np.zeros((count, count + 1))  # the last column is OUT
    for index, (routes, station) in enumerate(zip(model.routes, model.stations, strict=True)):
        onward[index, list(routes)] = np.array(list(routes.values())) * (1 - station.scrap)
    if model.flow_order is None:
        return np.linalg.solve(np.eye(count) - onward[:, :-1], onward[:, -1])
    chances = np.append(np.zeros(count), 1.0)
    for index in reversed(model.flow_order):
        chances[index] = (onward[index] * chances).sum()
    return chances[:-1]
