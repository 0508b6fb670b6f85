"""At a limit, trading a machine or an upgrade against buffer places.

A descent cannot: one more machine alone only costs more, and fewer places alone miss the limit. So each such lump is
changed together with the total of the finest group, which is fitted to the limit again.
"""

from itertools import permutations

import numpy as np

from bapray.numerics.arrays import Ints
from bapray.search.budget import Budget
from bapray.search.descent import descend
from bapray.search.goals import Fitness
from bapray.search.method import Dialogue, Novelty
from bapray.search.space import Group, Space

_TOTALS_AT_A_TIME = 7  # each round narrows the range of totals to a third
_FITTING_ROUNDS = 4
_MOST_RIVALS = 32
# A rival's places are only scaled, so the runner-up may win once they are moved.
_RIVALS_FOLLOWED = 3
_FEW_RUNGS = 6  # a lump with no more tries them all, since a poor option may lie before a good one
_STRIDE_SHARES = (1 / 16, 1 / 4)  # of a longer range
_LAST_TRADE = 0.85  # the share of the means after which the rest is kept for a close look
_SHARE_OF_A_TRADE = 0.2  # of the means, at most


def settle(
    budget: Budget,
    centre: Ints,
    rng: np.random.Generator,
    replications: int,
    step: int | None = None,
    looks_closer: bool = True,
) -> Dialogue[Ints]:
    """A descent, with trades where the problem has any. Gives its end."""
    problem = budget.problem
    finest = max(problem.space.groups, key=lambda group: group.most - group.least)
    if problem.goals.limits and len(problem.space.groups) > 1 and not finest.is_fixed:
        centre = yield from _trade(budget, centre, finest, rng, replications)
    return (yield from descend(budget, centre, rng, replications, step, looks_closer))


def _trade(
    budget: Budget, centre: Ints, finest: Group, rng: np.random.Generator, replications: int
) -> Dialogue[Ints]:
    tried = Novelty()
    centre = yield from descend(budget, centre, rng, replications, looks_closer=False)
    while budget.lasts_until(_LAST_TRADE):
        cost_of_a_rival = budget.share(_TOTALS_AT_A_TIME, replications) * _FITTING_ROUNDS
        affordable = int(np.clip(_SHARE_OF_A_TRADE / cost_of_a_rival, 2, _MOST_RIVALS))
        tried.admit(_lumps_of(centre[None], finest))
        rivals = _rivals(budget.problem.space, centre, finest, rng)
        rivals = rivals[tried.unseen(_lumps_of(rivals, finest))][:affordable]
        if not len(rivals):
            break
        tried.admit(_lumps_of(rivals, finest))
        fitted = yield from _fit(budget, rivals, finest, replications)
        ends = [centre]
        for rival in fitted.genes[fitted.order()[:_RIVALS_FOLLOWED]]:
            if budget.lasts_until(_LAST_TRADE):
                rival = yield from descend(budget, rival, rng, replications, looks_closer=False)
            ends.append(rival)
        winner = (yield from budget.measure(np.array(ends), replications)).fitness.order()[0]
        if winner == 0:
            break
        centre = ends[winner]
    return centre


def _lumps_of(genes: Ints, finest: Group) -> Ints:
    return np.delete(genes, finest.genes, axis=1)


def _rivals(space: Space, centre: Ints, finest: Group, rng: np.random.Generator) -> Ints:
    """The centre with one lump changed; after those, with one lump given up for another."""
    units = np.delete(np.eye(len(centre), dtype=np.int64), finest.genes, axis=0)
    spans = np.delete(space.high - space.low, finest.genes).tolist()
    singles = [
        unit * change for unit, span in zip(units, spans, strict=True) for change in _changes(span)
    ]
    leaps = [
        unit * max(1, int(span * _STRIDE_SHARES[-1]))
        for unit, span in zip(units, spans, strict=True)
    ]
    # Or the pairs of a long line would be too many to list.
    some = rng.permutation(leaps)[:_MOST_RIVALS]
    swaps = [taken - given_up for taken, given_up in permutations(some, 2)]
    moves = [rng.permutation(np.reshape(each, (-1, len(centre)))) for each in (singles, swaps)]
    return space.allowed(centre + np.concatenate(moves).astype(np.int64))


def _changes(span: int) -> list[int]:
    strides = (
        range(1, span + 1)
        if span <= _FEW_RUNGS
        else {max(1, int(span * share)) for share in _STRIDE_SHARES}
    )
    return [sign * stride for stride in sorted(strides) for sign in (1, -1)]


def _fit(budget: Budget, rivals: Ints, finest: Group, replications: int) -> Dialogue[Fitness]:
    """Each rival at its best total. Towards the limit designs get better from both sides, so that can be narrowed."""
    ranges = np.tile([finest.least, finest.most], (len(rivals), 1))
    weights = rivals[0, finest.genes] + 1.0  # so that an empty buffer can grow too
    rows = np.arange(len(rivals))
    for _ in range(_FITTING_ROUNDS):
        least, most = ranges.T
        totals = (
            (np.geomspace(least + 1, most + 1, _TOTALS_AT_A_TIME, axis=1) - 1)
            .round()
            .astype(np.int64)
        )
        shared_out = {total: finest.spread(total, weights) for total in np.unique(totals).tolist()}
        genes = np.repeat(rivals, _TOTALS_AT_A_TIME, axis=0)
        genes[:, finest.genes] = [shared_out[total] for total in totals.ravel().tolist()]
        fitness = (yield from budget.measure(genes, replications)).fitness
        best = np.argsort(fitness.order()).reshape(totals.shape).argmin(axis=1)
        ranges = np.array(
            [_around(own, own[position]) for own, position in zip(totals, best, strict=True)]
        )
    return fitness[rows * _TOTALS_AT_A_TIME + best]


def _around(totals: Ints, best: int) -> tuple[int, int]:
    below, above = totals[totals < best], totals[totals > best]
    return below[-1] if len(below) else best, above[0] if len(above) else best
