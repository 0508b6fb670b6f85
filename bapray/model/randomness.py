"""Where chance has no part in a line, and where it lies in rare, extreme times that a short run would miss."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bapray.model.distribution import Distribution
from bapray.model.network import Model
from bapray.model.pace import likely_flow, stop_rates
from bapray.numerics.arrays import Bools, Ints

_EXPONENTIAL = {3: 4, 4: 9}  # its `_draws_for_one_extreme`, which ordinary run lengths allow for


def is_clockwork(model: Model) -> Bools:
    """By station: whether it, and all that lies before it, works without any chance."""
    is_steady = np.zeros(len(model.stations), bool)
    for index in model.flow_order or ():
        station = model.stations[index]
        times = filter(None, [station.service, model.feeds.get(index)])
        by_product = len(model.products) > 1 and (station.by_product or station.setup)
        has_chance = station.failure or station.rework or by_product
        has_chance = has_chance or any(x.moments().variance for x in times)
        is_steady[index] = not has_chance and all(
            is_steady[origin]
            and (len(model.routes[origin]) == 1 or isinstance(model.stations[origin].next, tuple))
            and not model.stations[origin].scrap
            for origin in model.predecessors[index]
        )
    return is_steady


class Tail(NamedTuple):
    """The extreme values of one of a station's times."""

    name: str  # as in "the longest repairs of 'mill'"
    rate: float  # per time unit
    weight: float  # about the share of the station's time that they take


def tails(model: Model, servers: Ints) -> Iterator[Tail]:
    """A mean rests on a time's third moment; an unlimited queue grows with its square, so on the fourth."""
    power = 3 if model.is_bounded else 4
    passed, stops = likely_flow(model, servers).passed, stop_rates(model, servers)
    for index, station in enumerate(model.stations):
        operations = passed[index] / (station.batch * (1 - station.rework))
        times = [("cycles", station.service, operations, servers[index])]
        for product, time in station.by_product.items():
            times.append(
                ("cycles", time, operations * model.products[product].share, servers[index])
            )
        if gap := model.feeds.get(index):
            times.append(("gaps between arrivals", gap, 1 / gap.moments().mean, 1))
        for own, stop, rate in stops if station.failure else ():
            times += [("repairs", stop.repair, rate, servers[index])] * (own == index)
        for words, time, rate, machines in times:
            if (draws := _draws_for_one_extreme(time, power)) > _EXPONENTIAL[power] + 1:
                weight = rate * math.sqrt(time.moments().variance / draws) / machines
                yield Tail(
                    f"the longest {words} of {station.name!r}", float(rate / draws), float(weight)
                )


def _draws_for_one_extreme(time: Distribution, power: int) -> float:
    """The squared skewness, or the kurtosis. For one rare value, either is about 1 over its chance."""
    mean, variance = time.moments()
    if variance <= 0:
        return 0.0
    skewness, kurtosis = _shape_of(time, mean, variance)
    farthest = (time.cap - mean) ** 2 / variance
    return min(skewness**2 if power == 3 else kurtosis, farthest)


def _shape_of(time: Distribution, mean: float, variance: float) -> tuple[float, float]:
    first, second, _ = time.parameters()
    match time.dist:
        case "empirical":
            values = np.minimum(time.shift + time.scale * np.array(time.values), time.cap)
            scores = (values - mean) / math.sqrt(variance)
            skewness, kurtosis = (np.average(scores**x, weights=time.weights) for x in (3, 4))
            return float(skewness), float(kurtosis)
        case "gamma":
            return 2 / math.sqrt(first), 3 + 6 / first
        case "poisson":
            return 1 / math.sqrt(first), 3 + 1 / first
        case "lognormal":
            spread = math.exp(second**2)
            return (spread + 2) * math.sqrt(
                spread - 1
            ), spread**4 + 2 * spread**3 + 3 * spread**2 - 3
        case "weibull" if first < 1:
            one, two, three, four = (math.gamma(1 + order / first) for order in range(1, 5))
            third = three - 3 * one * two + 2 * one**3
            fourth = four - 4 * one * three + 6 * one**2 * two - 3 * one**4
            return third / (two - one**2) ** 1.5, fourth / (two - one**2) ** 2
    return 0.0, 3.0
