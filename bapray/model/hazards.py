"""Queues that a line's layout alone shows to grow without end."""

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
