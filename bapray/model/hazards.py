"""What a line's layout alone shows to be wrong with it: queues that grow without end, loops that can lock."""

from itertools import combinations

import numpy as np

from bapray.model.flow import buffer_loads, free_flow, throttled_flow
from bapray.model.network import OUT, Model
from bapray.numerics.arrays import Bools, Ints

_ROUNDING = 1e-9


def unstable_queues(model: Model, servers: Ints, is_unlimited: Bools) -> Bools:
    """By buffer: whether its queue is sure to grow. Where blocking has a say, only a trial can tell."""
    if not is_unlimited.any():
        return is_unlimited
    most_served = throttled_flow(model, servers, is_unlimited).capacity
    is_overloaded = (
        buffer_loads(model, free_flow(model, servers).inflow, most_served) > 1 + _ROUNDING
    )
    return np.asarray(is_unlimited & is_overloaded & _is_fed_freely(model, is_unlimited))


def _ways_on(model: Model, station: int) -> list[int]:
    """The buffers that it feeds."""
    return [model.buffer_between(station, to) for to in model.routes[station] if to != OUT]


def _may_hinder(model: Model, index: int, is_unlimited: Bools) -> bool:
    """Whether a station may pass on fewer parts than the free flow says."""
    station = model.stations[index]
    return bool(
        not is_unlimited[_ways_on(model, index)].all()
        or (index in model.feeds and not is_unlimited[index])
        or any(index in circuit.carried for circuit in model.circuits)
        or (station.operator or station.setup or any(stop.crew for stop in station.stops))
        or isinstance(station.next, tuple)
    )


def _is_fed_freely(model: Model, is_unlimited: Bools) -> Bools:
    """By buffer: whether no part on its way there is ever lost or held up."""
    is_free = np.ones(len(model.buffers), bool)
    pending = [x for x in range(len(model.stations)) if _may_hinder(model, x, is_unlimited)]
    while pending:
        fresh = [each for each in _ways_on(model, pending.pop()) if is_free[each]]
        is_free[fresh] = False
        pending += [model.buffers[each].station for each in fresh]
    return is_free


def lockable_stations(model: Model, is_unlimited: Bools) -> Bools:
    """By station: whether it may come to wait, by way of others, for itself."""
    can_take_all = is_unlimited.copy()
    can_take_all[[each for circuit in model.circuits for each in circuit.buffers]] = False
    at_risk = _rejoining(model, can_take_all) | _short_of_pallets(model)
    # These may wait for a part or a pallet that has to pass them first.
    gathers = np.array([len(own) > 1 for own in model.inputs])
    gathers[[circuit.first for circuit in model.circuits]] = True
    if gathers.any():
        at_risk |= on_a_circle(model) & gathers
    if model.deadlock == "exchange":
        return at_risk
    return at_risk | on_a_circle(model, is_unlimited)


def on_a_circle(model: Model, is_unlimited: Bools | None = None) -> Bools:
    """By station: whether its routes lead back to it, through buffers that are not unlimited."""
    count = len(model.stations)
    if model.flow_order is not None:
        return np.zeros(count, bool)
    from scipy.sparse.csgraph import connected_components

    waits_for = np.zeros((count, count), bool)
    for index, buffer in enumerate(model.buffers):
        waits_for[list(buffer.origins), buffer.station] = (
            is_unlimited is None or not is_unlimited[index]
        )
    _, loop_of = connected_components(waits_for, connection="strong")
    return np.asarray((np.bincount(loop_of)[loop_of] > 1) | waits_for.diagonal())


def _upstream(model: Model, starts: tuple[int, ...]) -> set[int]:
    found, pending = set(starts), list(starts)
    while pending:
        fresh = set(model.predecessors[pending.pop()]) - found
        found |= fresh
        pending += fresh
    return found


def _rejoining(model: Model, is_unlimited: Bools) -> Bools:
    """Where one station feeds two inputs of an assembly, a full one can keep parts from the other."""
    at_risk = np.zeros(len(model.stations), bool)
    for station, inputs in enumerate(model.inputs):
        if len(inputs) > 1 and not is_unlimited[list(inputs)].all():
            sources = [_upstream(model, model.buffers[each].origins) for each in inputs]
            shared = [x for one, other in combinations(sources, 2) for x in one & other]
            at_risk[[*shared, *[station] * bool(shared)]] = True
    return at_risk


def _short_of_pallets(model: Model) -> Bools:
    """Where half-filled machines can hold all of a loop's pallets, or these can crowd each other out."""
    at_risk = np.zeros(len(model.stations), bool)
    for circuit in model.circuits:
        gathered = sum(x * model.stations[index].batch - 1 for index, x in circuit.carried.items())
        can_run_out = gathered + model.stations[circuit.first].batch > circuit.loop.count
        can_crowd = circuit.loop.count > (circuit.loop.places or circuit.loop.count)
        at_risk[list(circuit.carried)] |= can_run_out or can_crowd
    return at_risk
