"""How long a line takes to forget its start: until a run that starts empty meets one that starts full.

A stock that creeps up looks settled in any one run, and fools rules such as MSER. Two runs from
opposite ends do not meet before it is. "Full" is a little more than the empty run ever held, since
a large buffer that never fills need not be drained.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bapray.engines.time_scale import natural_length
from bapray.engines.traces import Queues, Tracer
from bapray.model.domains import UNLIMITED
from bapray.model.features import is_plant
from bapray.model.flow import buffer_loads, free_flow, free_loads, throttled_flow
from bapray.model.hazards import unstable_queues
from bapray.model.locks import rejoining_ways
from bapray.model.network import Model
from bapray.model.pace import room_for_a_plant
from bapray.model.randomness import is_clockwork
from bapray.numerics.arrays import Bools, Floats

_FIRST_PAIRS, _FURTHER_PAIRS = (
    range(2),
    range(2, 8),
)  # most lengths that are too short fail on the first
_MARKS = np.geomspace(1 / 250, 1, 200)  # as shares of a trial's length
_MARKS_AVERAGED = (
    8  # the last fifth of the time. A queue flickers with each part, and would meet by chance
)
_BEYOND_THE_PEAK = 4  # parts, so that a stock which has hardly moved has yet to show that it can
_LATEST_MEETING = 1 / 4  # of that length, on average; else the peaks may not yet be the long run's
_LENGTHENING = 4
_ROUNDING = 1e-9
_STEADY_GROWTH = (
    6  # a queue's mean over its spread. That of a stable one, or of a random walk, is below 2
)
_LONG_QUEUE = 100  # parts; a shorter one may be the share of a single stop


class Meeting(NamedTuple):
    time: float  # the mean; infinite if no affordable trial was long enough
    spread: float  # its standard deviation. It is small where buffers fill steadily, and large where they wander
    unstable: tuple[int, ...] = ()  # the buffers whose queue grows without end, which are left out


@lru_cache(16)
def meeting_of(tracer: Tracer) -> Meeting:
    is_unlimited = tracer.places == UNLIMITED
    unstable = unstable_queues(tracer.model, tracer.servers, is_unlimited)
    length, _ = natural_length(tracer)
    while True:
        times, unstable = _meeting_times(tracer, length, unstable)
        if times.mean() <= _LATEST_MEETING * length:
            return Meeting(float(times.mean()), float(times.std()), _numbers(unstable))
        if length >= tracer.longest:
            # At a load of exactly 1 a queue grows too, but so slowly that no trial shows it.
            at_full_load = free_loads(tracer.model, tracer.servers).round(9) == 1
            return Meeting(math.inf, math.inf, _numbers(unstable | (at_full_load & is_unlimited)))
        length *= _LENGTHENING
        length = tracer.longest if length > tracer.longest / 2 else length


def _numbers(buffers: Bools) -> tuple[int, ...]:
    return tuple(np.flatnonzero(buffers).tolist())


def _meeting_times(tracer: Tracer, length: float, unstable: Bools) -> tuple[Floats, Bools]:
    """For each pair of runs; and the unstable buffers, with any that these runs show to be so."""
    times, found = length * _MARKS, np.zeros(0)
    at_rest = _is_at_rest(tracer)
    stays_empty = _would_keep_a_stock(tracer.model, at_rest)
    for pairs in (_FIRST_PAIRS, _FURTHER_PAIRS):
        empty = tracer.queues(times, pairs)
        if _is_growing(tracer, empty).any():
            unstable = unstable | _is_growing(
                tracer, tracer.queues(times, range(_FURTHER_PAIRS.stop))
            )
        first = np.minimum(empty.peaks + _BEYOND_THE_PEAK * ~at_rest, tracer.places)
        full = tracer.queues(times, pairs, first * ~(unstable | stays_empty))
        lead_so_far = (full.areas - empty.areas)[..., ~unstable]
        lead = lead_so_far[:, _MARKS_AVERAGED:] - lead_so_far[:, :-_MARKS_AVERAGED]
        have_met = np.dstack([lead, lead.sum(axis=2)]) <= _ROUNDING  # at each buffer, and in all
        met_at = np.where(have_met, times[_MARKS_AVERAGED:, None], np.inf).min(axis=1).max(axis=1)
        has_locked = np.isfinite(np.minimum(empty.locked_at, full.locked_at))
        found = np.append(found, np.where(has_locked, np.nan_to_num(met_at, posinf=0), met_at))
        if found.mean() > _LATEST_MEETING * length:
            break
    return found, unstable


def _is_at_rest(tracer: Tracer) -> Bools:
    """By buffer: whether parts come and go like clockwork, so that any stock would stay for ever."""
    flow = free_flow(tracer.model, tracer.servers)
    capacity = throttled_flow(tracer.model, tracer.servers).capacity
    is_steady = is_clockwork(tracer.model)[[buffer.station for buffer in tracer.model.buffers]]
    return np.asarray(
        is_steady & (buffer_loads(tracer.model, flow.inflow, capacity) <= 1 + _ROUNDING)
    )


def _would_keep_a_stock(model: Model, at_rest: Bools) -> Bools:
    """By buffer of a plant: whether parts that were laid out there might never be worked off.

    So it is at rest, and between a station and an assembly that it feeds by two ways, whose stocks keep
    their difference.
    """
    if not is_plant(model):
        return np.zeros(len(model.buffers), bool)
    between = {x for station in range(len(model.stations)) for x in rejoining_ways(model, station)}
    return at_rest | np.isin([each.station for each in model.buffers], list(between))


def _is_growing(tracer: Tracer, queues: Queues) -> Bools:
    """By buffer: whether an unlimited queue has grown steadily, and alike in all replications."""
    halfway, end = queues.levels[:, np.searchsorted(_MARKS, 0.5)], queues.levels[:, -1]
    # A night's arrivals are alike in all replications too, but are worked off again.
    longest_passing = _LONG_QUEUE + room_for_a_plant(tracer.model)
    is_long = end.mean(axis=0) > np.maximum(
        _STEADY_GROWTH * end.std(axis=0, ddof=1), longest_passing
    )
    goes_on = end.mean(axis=0) > 1.5 * halfway.mean(axis=0)
    is_running = np.isinf(queues.locked_at).all()
    return np.asarray(is_long & goes_on & is_running & (tracer.places == UNLIMITED))
