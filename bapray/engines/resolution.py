"""How fine a simulation's counts are. Replications that agree to the last part prove less than they seem to."""

import math

import numpy as np

from bapray.engines.base import Setup
from bapray.model.flow import throttled_flow
from bapray.model.pace import likely_flow, stop_rates
from bapray.model.randomness import is_clockwork
from bapray.numerics.arrays import Floats

_HIGHEST_LOAD = 0.9  # above it losses are not rare, unless the buffer is very large
_SIZE_BIAS = 2  # a lost part tends to belong to a larger burst than the average one
_MIXED = 0.25  # the spread of a failure's time, in lives, from which its phase is as good as random


def _window(setup: Setup) -> float:
    return (setup.evaluation.horizon or 1.0) - (setup.evaluation.warmup or 0.0)


def loss_grain(setup: Setup) -> float:
    """What one burst of lost arrivals would add to a replication's `loss_probability`, roughly."""
    model = setup.model
    if not model.feeds or is_clockwork(model).all():
        return 0.0
    rate = sum(1 / gap.moments().mean for gap in model.feeds.values())
    load = min(float(throttled_flow(model).load.max()), _HIGHEST_LOAD)
    repairs = [stop.repair.moments().mean for station in model.stations for stop in station.stops]
    burst = _SIZE_BIAS * max(1 / (1 - load), rate * max(repairs, default=0))
    return burst / (rate * _window(setup))


def batch_width(setup: Setup, spreads: Floats) -> Floats:
    """Likewise the good parts of one batch, where replications differ too little to have met all its phases."""
    batches = np.array([station.batch for station in setup.model.stations])
    if batches.max() == 1:
        return np.zeros_like(spreads)
    flow = likely_flow(setup.model)
    good_parts = (batches - 1) * flow.throughput / flow.passed
    width = float(good_parts.max()) / _window(setup)
    return np.where(spreads < _MIXED * width, width, 0.0)


def least_throughput_width(setup: Setup) -> float:
    """What all replications may miss alike: the part at the window's edge, and a stop on a fixed schedule."""
    model, parts = setup.model, 1.0
    for index, failure, rate in stop_rates(model, np.array(model.servers)):
        life, variance = failure.uptime.moments()
        lives = max(rate / model.servers[index] * (setup.evaluation.warmup or 0.0), 1)
        if math.sqrt(variance * lives) < _MIXED * life:
            parts += likely_flow(model).throughput * failure.repair.moments().mean / 2
    return parts / _window(setup)
