"""The best designs seen so far: the Pareto front, and the runners-up that noise may have put behind it."""

import numpy as np

from bapray.numerics.arrays import Floats, Ints
from bapray.numerics.rows import distinct, row_keys
from bapray.search.goals import Fitness, Goals, survival_order

_RUNNERS_UP = 48
_CAPACITY = 2_000  # a larger front is thinned where it is most crowded
_LEADERS_AT_A_LIMIT = 8
# Places along the trade-off from the first design within the limits: around it, then ever safer.
_AROUND_A_LIMIT = np.array([0, -1, 1, -2, 2, -3, 3, 4, 6, 8, 12, 16, 32, 64])


class Archive:
    def __init__(self, goals: Goals) -> None:
        self._goals, self._genes = goals, 0
        self._kept: Fitness | None = None

    def add(self, fitness: Fitness) -> Fitness:
        """Take designs in, and give the front: for one objective, the best design, feasible or not."""
        self._genes = fitness.genes.shape[1]
        if self._kept is not None:
            fitness = self._kept + fitness
        pool = _most_closely_measured(fitness)
        pool = pool[pool.measurable]
        keep = np.zeros(len(pool), bool)
        if self._goals.is_front or self._goals.limits:
            keep[_near_the_front(pool)] = True
        if not self._goals.is_front:
            keep[_leaders(pool)] = True
        self._kept = kept = pool[keep]
        if self._goals.is_front:
            return kept[(kept.layers() == 0) & kept.feasible]
        best_measured = kept[kept.replications == kept.replications.max(initial=0)]
        return best_measured[best_measured.order()[:1]]

    def clear(self) -> None:
        self._kept = None

    def closest_measured(self, replications: int) -> Ints:
        """The designs with at least so many, the best first."""
        if not self._kept:
            return np.zeros((0, self._genes), np.int64)
        closest = self._kept[self._kept.replications >= replications]
        return closest.genes[closest.order()]

    def finalists(self, noisy: bool) -> Ints:
        """The designs worth a second look, the likeliest winner first."""
        kept = self._kept
        if not kept:
            return np.zeros((0, self._genes), np.int64)
        if self._goals.is_front:
            kept = kept[survival_order(kept)]
            near = kept[(kept.layers() <= noisy) & (kept.feasible | noisy)]
            return near.genes[smallest_of_equals(near, np.column_stack([near.values, near.margin]))]
        leaders = kept.genes[_leaders(kept)]
        if not self._goals.limits:
            return distinct(leaders)[:_RUNNERS_UP]
        front = kept[kept.layers() == 0]
        front = front[np.argsort(front.margin, kind="stable")]
        steps = np.searchsorted(front.margin, 0) + _AROUND_A_LIMIT
        along = front.genes[steps.clip(0, len(front) - 1)] if len(front) else leaders
        return distinct(np.concatenate([leaders[:_LEADERS_AT_A_LIMIT], along]))


def _most_closely_measured(fitness: Fitness) -> Fitness:
    """One row for each design, in the order in which they were first seen."""
    keys = row_keys(fitness.genes)
    by_replications = np.argsort(fitness.replications, kind="stable")
    closest = {keys[row]: row for row in by_replications.tolist()}
    return fitness[np.array([closest[key] for key in dict.fromkeys(keys)])]


def _near_the_front(pool: Fitness) -> Ints:
    near = np.flatnonzero(pool.layers() <= 1)
    if len(near) <= _CAPACITY:
        return near
    return near[survival_order(pool[near])[:_CAPACITY]]


def smallest_of_equals(pool: Fitness, results: Floats) -> Ints:
    """The rows, in order, that stand for all designs with the very same results."""
    by_size = np.argsort(pool.genes.sum(axis=1), kind="stable")
    _, first_of_each = np.unique(results[by_size], axis=0, return_index=True)
    return np.sort(by_size[first_of_each])


def _leaders(pool: Fitness) -> Ints:
    """In turn the best of the most closely measured, and the best of all."""
    order = pool.order()
    closest = order[np.argsort(-pool.replications[order], kind="stable")]
    return np.column_stack([closest, order])[:_RUNNERS_UP].ravel()
