"""Upper limits on the mean flows through a network, which give its time scale."""

from typing import NamedTuple

import numpy as np

from bapray.model.network import OUT, Model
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


def chooses_by_room(model: Model, index: int) -> bool:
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
            if chooses_by_room(model, origin):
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
    if choosing := [index for index in range(len(routes)) if chooses_by_room(model, index)]:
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
