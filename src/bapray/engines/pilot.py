"""Short trial runs that say how long a replication must be, and how large a buffer could usefully get."""

import math
from typing import NamedTuple

import numpy as np

from bapray.arrays import Floats, Ints
from bapray.engines.base import Setup
from bapray.engines.event_loop import area
from bapray.engines.settings import Evaluation
from bapray.engines.simulation import Simulation
from bapray.intervals import standard_error, t_quantile
from bapray.model.design import UNLIMITED, buffers_of, servers_of
from bapray.model.flow import event_rate, failure_rates, free_flow
from bapray.model.network import Model

DEFAULT_PRECISION = 0.005
_FIRST_REPLICATION = 2**35  # apart from those of any search
_REPLICATIONS = 8
_BINS = 250
_MOST_EVENTS = 1e7  # in one replication of a pilot
_FAILURES_WANTED = 20  # of each station that they matter to, in one replication


class Trace(NamedTuple):
    """By replication and mark."""

    left: Floats  # good parts so far
    inside: Floats
    stock_area: Floats
    peak_queue: Ints  # by station
    deadlocked: bool


def _simulator(model: Model, horizon: float) -> Simulation:
    # A seed of its own, so that jobs that differ in their seed alone get the same run length.
    return Simulation(Setup(model, Evaluation(warmup=0, horizon=horizon), seed=0))


def _trace(model: Model, design: Ints, times: Floats, replications: int = _REPLICATIONS) -> Trace:
    simulator = _simulator(model, float(times[-1]))
    simulator.check(design[None])
    marks = np.round(times / times[-1] * simulator.plant.horizon).astype(np.int64)
    rows = []
    for number in range(_FIRST_REPLICATION, _FIRST_REPLICATION + replications):
        log, _ = simulator.log(design, range(number, number + 1), marks)
        stock = area(log, "queue", marks) - area(log, "idle", marks)  # up to a constant level
        inside = log["queue"] + log["servers"] - log["idle"]
        rows.append((log["left"].sum(2), inside.sum(2), stock.sum(2), log["peak_queue"][:, -1], log["in_knot"][:, -1]))
    left, inside, stock, peaks, knots = map(np.concatenate, zip(*rows, strict=True))
    return Trace(left.astype(np.float64), inside.astype(np.float64), stock, peaks.max(axis=0), bool(knots.any()))


def mser5(series: Floats) -> int:
    """How many leading values to drop: the cut, in the first half, that minimises the rest's standard error."""
    batches = series[: len(series) // 5 * 5].reshape(-1, 5).mean(axis=1)
    errors = [batches[cut:].var() / (len(batches) - cut) for cut in range(len(batches) // 2 + 1)]
    return 5 * int(np.argmin(errors))


def overloaded(model: Model, design: Ints) -> list[int]:
    """The stations whose unlimited buffer grows without end, if no other buffer throttles the flow."""
    load = free_flow(model, servers_of(design)).load
    return [int(index) for index in np.flatnonzero((load > 1 - 1e-9) & (buffers_of(design) == UNLIMITED))]


def _natural_length(model: Model, design: Ints) -> tuple[float, float]:
    """A first guess at a useful run length, and the time that a part needs to get through."""
    flow = free_flow(model, servers_of(design))
    occupancies = np.array([station.occupancy() for station in model.stations])
    transit = float((flow.passed * occupancies).sum() / flow.throughput)
    rarest = min(_telling_failure_rates(model, design).values(), default=math.inf)
    length = max(2_000 / flow.throughput, 20 * transit, _FAILURES_WANTED / rarest)
    return min(length, _longest(model, design)), transit


def _longest(model: Model, design: Ints) -> float:
    return _MOST_EVENTS / event_rate(model, servers_of(design))


def _telling_failure_rates(model: Model, design: Ints) -> dict[str, float]:
    """Failures per time unit at the stations that lose more than 0.2 % of their time to them."""
    rates = failure_rates(model, servers_of(design))
    return {
        station.name: float(rate)
        for station, rate, servers in zip(model.stations, rates, servers_of(design), strict=True)
        if station.failure and rate * station.failure.repair.moments().mean / servers > 0.002
    }


def _settle(model: Model, design: Ints, length: float) -> tuple[Trace, float, int]:
    """Lengthen the pilot until MSER-5 cuts well inside it. Gives the trace, its length and the bins to cut."""
    while True:
        trace = _trace(model, design, np.linspace(0, length, _BINS + 1))
        series = [trace.left] if overloaded(model, design) else [trace.left, trace.stock_area]
        cut = max(mser5(np.diff(values.mean(axis=0))) for values in series)
        if trace.deadlocked or cut < 0.4 * _BINS or 3 * length > _longest(model, design):
            return trace, length, 0 if trace.deadlocked else cut
        length *= 3


def choose_run_length(model: Model, evaluation: Evaluation, design: Ints) -> Evaluation:
    """The settings, with whichever of warm-up and horizon was missing."""
    warmup, horizon = evaluation.warmup, evaluation.horizon
    if warmup is not None and horizon is not None:
        return evaluation
    window, transit = _natural_length(model, design)
    trace, length, cut = _settle(model, design, window)
    if warmup is None:
        # MSER tends to cut early, and the bias that is left adds up over replications.
        warmup = _round_up(max(2 * cut / _BINS * length, 0.1 * window, min(3 * transit, window)))
        warmup = min(warmup, (horizon or math.inf) / 2)
    if horizon is None:
        batch = (_BINS - cut) // 5
        counts = np.diff(trace.left[:, cut::batch])
        if counts.mean() > 0 and not trace.deadlocked:
            replications = evaluation.replications if evaluation.precision else max(evaluation.replications, 16)
            spread = t_quantile(max(replications, 4), 0.025) * counts.std(ddof=1) / counts.mean()
            needed = batch / _BINS * length * (spread / (evaluation.precision or DEFAULT_PRECISION)) ** 2 / replications
            window = max(window, min(needed, (100 if evaluation.precision else 1) * _longest(model, design)))
        horizon = warmup + _round_up(max(window, 2 * warmup))
    return evaluation.replace(warmup=warmup, horizon=horizon)


def _round_up(number: float) -> float:
    unit = 10.0 ** (math.floor(math.log10(number)) - 1)
    return float(f"{math.ceil(number / unit) * unit:.3g}")


def run_length_warnings(model: Model, evaluation: Evaluation, design: Ints) -> list[str]:
    warmup, horizon = evaluation.warmup or 0.0, evaluation.horizon or 0.0
    warnings = []
    for name, rate in _telling_failure_rates(model, design).items():
        if (failures := rate * (horizon - warmup)) < _FAILURES_WANTED / 4:
            warnings.append(
                f"The run is too short for the failures of {name!r}: about {failures:.2g} in a replication. "
                f"The intervals may be too narrow; raise `horizon` to {_round_up(warmup + _FAILURES_WANTED / rate):g}."
            )
    return warnings[:3] + _unsettled_warnings(model, design, warmup, horizon)


def _unsettled_warnings(model: Model, design: Ints, warmup: float, horizon: float) -> list[str]:
    affordable = _longest(model, design) / 4
    trace = _trace(model, design, np.array([warmup, horizon]) * min(1, affordable / horizon), 16)
    if trace.deadlocked:
        return []
    growth, output = np.diff(trace.inside).T, float(np.diff(trace.left).mean())
    is_growing = growth.mean() > 3.5 * standard_error(growth)[0]
    if is_growing and (unstable := overloaded(model, design)):
        return [
            f"The queue at {model.names[unstable[0]]!r} is unstable: parts arrive at least as fast as they are "
            "served, so WIP and lead time grow with the horizon. Limit the buffer or add capacity."
        ]
    if horizon > affordable:  # the trace was a scaled-down one, and says nothing of the real warm-up
        return []
    if is_growing and growth.mean() > 0.002 * output:
        return [
            f"The run is too short: after the warm-up the line still fills up, by about {growth.mean():.3g} parts. "
            "Raise `warmup` and `horizon`, or leave them out."
        ]
    if output < 50:
        return [f"The run is too short: about {output:.0f} parts leave in a replication. Raise `horizon`."]
    return []


def peak_queues(model: Model, evaluation: Evaluation, design: Ints) -> Ints:
    """The longest queue seen at each station."""
    horizon = min(evaluation.horizon or 3 * _natural_length(model, design)[0], _longest(model, design))
    return _trace(model, design, np.array([horizon])).peak_queue
