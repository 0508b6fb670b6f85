"""Pareto local search: breed many children from the front, and simulate those that a regression favours."""

import math
from collections import deque

import moocore
import numpy as np

from bapray.model.metrics import COUNTED
from bapray.numerics.arrays import TINY, Floats, Ints
from bapray.numerics.rows import distinct
from bapray.search.budget import Budget
from bapray.search.descent import random_moves
from bapray.search.goals import Fitness, crowding, pareto_layers, survival_order
from bapray.search.method import Dialogue, Novelty, Problem

_CHILDREN = 800
_REMEMBERED = 500  # designs that the regression is fitted to
_FEWEST_FITTED = 4  # a regression on fewer says nothing
_BATCHES = (8, 128)  # the fewest and most designs measured together
_SHARE_OF_A_BATCH = 0.03  # of the means
_BATCH_TO_FRONT = 0.5  # a long front has more places at which to improve
_MOST_OBJECTIVES_JUDGED = 4  # the hypervolume of more is slow to find
# The search ends when so many add less than this share to the hypervolume.
_BATCHES_JUDGED, _LEAST_GAIN = 3, 3e-4
_BEYOND_THE_BOX = 1.1  # the hypervolume's reference point, so that the front's ends count too
_PATIENCE = 12  # batches without a new member of the front
# Parents; a gain comes from lifting a cheaper design over it.
_SHORT_OF_A_LIMIT, _PAST_A_LIMIT = 6, 3
_MATES = (-3, -2, -1, 1, 2, 3)  # along the front; designs further apart have little in common
_CHANCES_OF_MOVES = (0.85, 0.4, 0.2, 0.1)  # most children get one or two
_STRIDE_SHARE = 1 / 4  # of the genes' size, on average
_ONE_IN_AT_RANDOM = 6  # of a batch, so that the regression learns where it is wrong
# Of the kernel: designs at opposite ends of the space still inform each other a little.
_INVERSE_LENGTH = 3
_NOISY_RIDGE, _EXACT_RIDGE = 3e-5, 1e-8  # small, since common random numbers make the scores smooth
# So many share the means of a large effort. Without pressure the front starts further from its end.
_BATCHES_AFTER_PRESSURE, _BATCHES_WITHOUT_PRESSURE = 32, 44
_WIDEST_BATCH = 512  # choosing more would keep the cores waiting, so replications take the rest
_CHILDREN_FOR_EACH = 4  # design of a wide batch


def _wide_batches(budget: Budget) -> int:
    return _BATCHES_AFTER_PRESSURE if budget.problem.gives_pressure else _BATCHES_WITHOUT_PRESSURE


def suits_wide_front(budget: Budget) -> bool:
    fewest, _ = _BATCHES
    is_affordable = budget.share(_wide_batches(budget) * fewest, budget.problem.replications) < 1
    return budget.is_wide and budget.problem.goals.is_front and is_affordable


def replications_of_a_wide_front(budget: Budget) -> int:
    """Means beyond half the widest batches go in equal parts to more designs and to less noise."""
    problem = budget.problem
    if not problem.is_random or problem.max_time < np.inf:
        return problem.replications
    affordable = 1 / budget.share_of_top_up(_wide_batches(budget), problem.replications)
    designs = int(min(math.sqrt(affordable * _WIDEST_BATCH / 2), _WIDEST_BATCH))
    return budget.replications_for(_wide_batches(budget) * designs, 1)


def widen_front(
    budget: Budget, known: Fitness, replications: int, rng: np.random.Generator, until: float
) -> Dialogue[Fitness]:
    """Improve the front until the share `until` of the budget is used, or nothing more is found."""
    problem, seen, barren = budget.problem, Novelty(), 0
    seen.admit(known.genes)
    gains: deque[float] = deque([math.inf] * _BATCHES_JUDGED, _BATCHES_JUDGED)
    is_wide, batches = suits_wide_front(budget), 0
    least_gain = _LEAST_GAIN / budget.effort if is_wide else _LEAST_GAIN
    while barren < _PATIENCE and budget.lasts_until(until):
        known = known[survival_order(known)]
        front_size = int((known.layers() == 0).sum())
        known = known[: max(_REMEMBERED, front_size)]
        batch = _batch(budget, front_size, replications, until)
        if is_wide:
            batch = _wide_batch(budget, batch, batches, replications)
        brood = max(_CHILDREN, _CHILDREN_FOR_EACH * batch)
        children = distinct(_breed(problem, _parents(problem, known), brood, rng))
        children = children[seen.unseen(children)]
        if not len(children):
            break
        chosen = seen.admit(children[_most_promising(problem, known, children, batch, rng)])
        earlier, known = known, known + (yield from budget.measure(chosen, replications)).fitness
        gains.append(_gain(problem, earlier, known))
        batches += 1
        dried_up = min(least_gain / max(sum(gains), TINY), 1) ** 0.5 if budget.has_worked else 0
        budget.converged = max(barren / _PATIENCE, dried_up)
        # Wide batches go on while the means last, but are not cut short where narrow ones would have ended.
        if budget.has_worked and sum(gains) < (least_gain if budget.used < until else _LEAST_GAIN):
            break
        has_new_member = (known.layers()[-len(chosen) :] == 0).any()
        barren = 0 if has_new_member else barren + 1
    return known


def _batch(budget: Budget, front_size: int, replications: int, until: float) -> int:
    problem, (fewest, most) = budget.problem, _BATCHES
    share = max(budget.share(1, replications), problem.seconds(1, replications) / problem.max_time)
    by_means = np.clip(_SHARE_OF_A_BATCH / share, fewest, most)
    by_front = front_size * _BATCH_TO_FRONT if problem.goals.is_front else 0
    still_affordable = int((until - budget.used) / budget.share_for_each(replications))
    return max(fewest, min(int(np.clip(by_front, by_means, most)), still_affordable))


def _wide_batch(budget: Budget, ordinary: int, batches_done: int, replications: int) -> int:
    share = (1 - budget.used) / max(_wide_batches(budget) - batches_done, 1)
    batch = min(math.ceil(share / budget.share_for_each(replications)), _WIDEST_BATCH)
    if budget.problem.max_time < np.inf:  # it may end at any time, so the first ones are quick
        return min(batch, ordinary * (batches_done + 1))
    return batch


def _gain(problem: Problem, earlier: Fitness, now: Fitness) -> float:
    """In hypervolume, as a share of the box that the front spans. With one objective, the margin is the second."""
    fronts = [each[each.measurable & (each.layers() == 0)] for each in (earlier, now)]
    old, new = (
        (front[front.feasible] if problem.goals.is_front else front).points() for front in fronts
    )
    if not len(old) or new.shape[1] > _MOST_OBJECTIVES_JUDGED:
        return math.inf
    low, span = new.min(axis=0), np.maximum(np.ptp(new, axis=0), TINY)
    reference = np.full(len(low), _BEYOND_THE_BOX)
    before, after = (
        moocore.hypervolume((values - low) / span, ref=reference) for values in (old, new)
    )
    return float(after - before)


def _parents(problem: Problem, known: Fitness) -> Fitness:
    """The front in order along it; for one objective, only its part around the limits."""
    front = known[known.layers() == 0]
    front = front[np.argsort(front.values[:, 0], kind="stable")]
    if problem.goals.is_front:
        return front
    edge = int(front.order()[0])
    return front[max(0, edge - _SHORT_OF_A_LIMIT) : edge + _PAST_A_LIMIT]


def _breed(problem: Problem, front: Fitness, count: int, rng: np.random.Generator) -> Ints:
    """A quarter lie between two parents, a quarter mix their genes, and half copy one. Then they move."""
    space = problem.space
    room = crowding(front.points()).clip(max=1) + 0.5 / len(front)
    first = rng.choice(len(front), count, p=room / room.sum())
    second = (first + rng.choice(_MATES, count)).clip(0, len(front) - 1)
    parent, mate = front.genes[first], front.genes[second]
    kind = rng.integers(4, size=count)[:, None]
    between = np.floor(parent + rng.random((count, 1)) * (mate - parent) + rng.random(parent.shape))
    crossed = np.where(rng.random(parent.shape) < 0.5, parent, mate)
    children = np.select([kind == 0, kind == 1], [between.astype(np.int64), crossed], parent)
    by_group = rng.exponential(size=(count, 1)) * space.reaches(parent) * _STRIDE_SHARE
    strides = 1 + by_group.astype(np.int64)[:, space.group_of]
    for chance in _CHANCES_OF_MOVES:
        is_moved = rng.random((count, 1)) < chance
        children = children + random_moves(space, children, rng) * strides * is_moved
    return space.repair(children, rng)


def _most_promising(
    problem: Problem, known: Fitness, children: Ints, count: int, rng: np.random.Generator
) -> Ints:
    """Greedily, the children predicted to lie furthest beyond the front; and a few at random."""
    known, is_front = known[known.measurable], problem.goals.is_front
    lottery = rng.permutation(len(children))
    if len(known) < _FEWEST_FITTED or len(children) <= count:
        return lottery[:count]
    predicted = _predict(problem, known[:_REMEMBERED], np.concatenate([known.genes, children]))
    objectives, margin = predicted[:, :-1], predicted[:, -1]
    points = objectives if is_front else np.column_stack([objectives, -margin])
    points = points / np.maximum(np.ptp(points, axis=0), TINY)
    rivals, candidates = points[: len(known)], points[len(known) :]
    if is_front and known.feasible.any():
        rivals = rivals[known.feasible]
    front = rivals[pareto_layers(rivals) == 0]
    beyond = (front[:, None] - candidates).max(axis=2).min(axis=0)
    shortfall = margin[len(known) :].clip(max=0) * is_front
    chosen, by_lot = [], count // _ONE_IN_AT_RANDOM
    for _ in range(count - by_lot):
        # Rounded, so that all CPUs break ties alike.
        best = int(np.argmax(np.round(beyond + shortfall, 7)))
        beyond = np.minimum(beyond, (candidates[best] - candidates).max(axis=1))
        beyond[best] = -np.inf
        chosen.append(best)
    return np.concatenate([chosen, lottery[:by_lot]])


def _predict(problem: Problem, known: Fitness, genes: Ints) -> Floats:
    """Objectives and margin by kernel ridge regression on the genes' logarithms."""
    space = problem.space
    widest = np.array([max((group.high - group.low).max(), 1) for group in space.groups])
    scale = np.log1p(widest / 2)[space.group_of] * len(space.low) ** 0.5
    old, new = (np.log1p((rows - space.low) / 2) / scale for rows in (known.genes, genes))

    def kernel(rows: Floats) -> Floats:
        squares = (rows**2).sum(axis=1)[:, None] + (old**2).sum(axis=1) - 2 * rows @ old.T
        distance = np.sqrt(squares.clip(0)) * _INVERSE_LENGTH
        return np.asarray((1 + distance + distance**2 / 3) * np.exp(-distance))  # Matern 5/2

    targets = np.column_stack([known.values, known.margin])
    ridge = _NOISY_RIDGE if problem.is_random else _EXACT_RIDGE
    weights = np.linalg.solve(
        kernel(old) + ridge * np.eye(len(old)), targets - targets.mean(axis=0)
    )
    predicted = targets.mean(axis=0) + kernel(new) @ weights
    for column, aim in enumerate(problem.goals.aims):
        if aim.metric in COUNTED:
            predicted[:, column] = space.decisions.count(aim.metric, space.designs(genes))
    return np.asarray(predicted)
