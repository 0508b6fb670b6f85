"""Good designs to start from, by sharing out each total so that no buffer or station binds more than another."""

import numpy as np

from bapray.model.flow import free_flow
from bapray.numerics.arrays import Floats, Ints
from bapray.numerics.rows import distinct
from bapray.search.budget import Budget
from bapray.search.method import Dialogue, Problem

LEAST_SCALED = 40  # in all; a smaller design's neighbours reach far enough
_OWN_ROOM = 2  # the machines on both sides of a buffer act as places too, and a value is not 0 on its first rung
_FIRST_PACE = 0.4  # the power of its pressure by which a size grows; more overshoots
_ROUNDS_TO_HALF_PACE = 5  # slowing down averages out the noise of short runs
# Of the pressures' logarithms. A large buffer's falls steeply, so beyond it steps shrink.
_MILD_SPREAD = 1.5
_RESCALINGS = 8  # bring the sizes back to their total, as bounds hold some of them
_BALANCING_SHARE = 0.35  # of the means, at most
_SAFER_FACTORS = 1 + 0.02 * 1.4 ** np.arange(14)  # from 2 % more to 2.6 times as much
_EASED_BY_MORE = {"throughput", "loss_probability"}


def workloads(problem: Problem) -> Floats:
    """Weights for a first design: for servers the work that reaches each station, and else even ones."""
    model, space = problem.model, problem.space
    servers = space.decisions.entries("servers", space.designs(space.at_level(1)[None])[0])
    flow = free_flow(model, servers)
    work = np.where(model.saturated, flow.passed, flow.offered) / flow.capacity * servers
    with_safety = work + np.sqrt(work)  # the square-root rule of staffing
    return np.where(np.array(space.kinds) == "servers", with_safety[space.stations], 1.0)


def balance(budget: Budget, totals: Floats, rounds: int, replications: int = 0) -> Dialogue[Ints]:
    """All designs met while balancing the pressure at each level of the totals. By default the runs are short."""
    problem, space = budget.problem, budget.problem.space
    weights = workloads(problem)
    genes = np.array([space.at_level(level, weights) for level in totals])
    met = [genes]
    if not problem.gives_pressure:
        return distinct(genes)
    own_room = np.array([0 if each.counts_machines else _OWN_ROOM for each in space.ladders])
    sizes = (genes + own_room).astype(np.float64)
    for round_ in range(rounds):
        short_run = min(2 + round_ // 2, problem.replications)
        pressure = (yield from budget.read_pressure(genes, replications or short_run)).pressure
        assert pressure is not None
        for group in space.groups:
            own, room = group.genes, own_room[group.genes]
            grown = sizes[:, own] * _growth(pressure[:, own], round_)
            wanted = (genes[:, own] + room).sum(axis=1, keepdims=True)
            sizes[:, own] = _rescaled(grown, wanted, group.low + room, group.high + room)
        all_weights = sizes - own_room + 1e-6  # never all zero
        genes = np.array([space.at_level(*pair) for pair in zip(totals, all_weights, strict=True)])
        met.append(genes)
        if budget.used > _BALANCING_SHARE:
            break
    return distinct(np.concatenate(met))


def _growth(pressure: Floats, round_: int) -> Floats:
    """Above 1 for the genes under more pressure than the rest."""
    logs = np.log(pressure)
    steepness = np.maximum(1, logs.std(axis=1, keepdims=True) / _MILD_SPREAD)
    pace = _FIRST_PACE / (1 + round_ / _ROUNDS_TO_HALF_PACE) / steepness
    return np.asarray(np.exp(pace * (logs - logs.mean(axis=1, keepdims=True))))


def _rescaled(sizes: Floats, totals: Ints, floor: Ints, ceiling: Ints) -> Floats:
    for _ in range(_RESCALINGS):
        sizes = np.clip(sizes * totals / sizes.sum(axis=1, keepdims=True), floor, ceiling)
    return sizes


def safer_sizes(problem: Problem, edge: Ints) -> Ints:
    """A design on the edge of the limits, scaled ever further to their safe side.

    The search's replications may flatter all designs alike. Then none of the many that it tried near the edge holds.
    """
    space, metrics = problem.space, {limit.metric for limit in problem.goals.limits}
    if (
        edge.sum() < LEAST_SCALED
        or all(group.is_fixed for group in space.groups)
        or not problem.is_random
    ):
        return edge[None]
    factors = [
        *(_SAFER_FACTORS if metrics & _EASED_BY_MORE else []),
        *(1 / _SAFER_FACTORS if metrics - _EASED_BY_MORE else []),
    ]
    scaled = np.clip(np.round(edge * np.array(factors)[:, None]), space.low, space.high).astype(
        edge.dtype
    )
    for group in space.groups:
        if group.is_fixed:
            scaled[:, group.genes] = edge[group.genes]
    return distinct(np.concatenate([edge[None], space.allowed(scaled)]))


def levels(problem: Problem, count: int) -> Floats:
    """Levels from the least totals to the most, closer together at the low end, where a front bends."""
    span = max(group.most - group.least for group in problem.space.groups)
    if span == 0:
        return np.ones(1)
    growth = span / len(problem.space.columns) + 1
    shares = (np.geomspace(1, growth, count) - 1) / (growth - 1)
    return np.unique(np.round(shares * span)) / span
