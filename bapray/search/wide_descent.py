"""A descent for large means: a few rounds of two wide asks each, so that a cluster has work for all its cores.

A round probes every gene, and then measures many of the moves that the probes recommend (see response.py). Near the
optimum only noise limits the answer, so the means go into replications, and most of them into the last rounds.
"""

import numpy as np

from bapray.numerics.arrays import Floats, Ints
from bapray.numerics.intervals import doubt
from bapray.numerics.rows import distinct
from bapray.search.budget import Budget
from bapray.search.descent import FEW_GENES, neighbours
from bapray.search.goals import Fitness, Scores
from bapray.search.method import Dialogue, Problem
from bapray.search.response import Probes, Response
from bapray.search.space import Space

ROUNDS = 10
MOST_RUNGS = 12
_GROWTH = 1.3  # of the means, from one round to the next
_STRIDE_SHARES = np.geomspace(0.35, 0.12, ROUNDS)  # of a gene's size; less would drown in the noise
_OWN_ROOM = 2  # the machines on both sides of a buffer act as places too
_MOVES = (24, 512)  # the fewest and the most that a round measures
_MOVES_BY_EFFORT = 0.25  # a power; replications gain more, and get the rest
_SETTLING_ERROR = 0.02  # the chance of overlooking a better design
_SETTLED_ROUNDS = 2  # in a row, with nothing better in sight, end the descent
_AIMS = (0.003, 0.3)  # of the margin's swing, to both sides of a limit
# Times its price for a margin that is missing, and one over that for one to spare. It keeps the centre at the limit.
_PENALTY = 1.5
# Margins in standard deviations of one replication. A race can show the less, the more replications it has.
_RUNGS = np.concatenate([[0], np.geomspace(0.03, 1.5, MOST_RUNGS - 1)])


def suits_wide_descent(budget: Budget) -> bool:
    """Without noise, an ordinary descent reaches its end and more means buy nothing."""
    problem = budget.problem
    designs = (ROUNDS + 1) * _designs_in_a_round(budget)
    is_affordable = budget.share(designs, problem.replications) < 1
    return budget.is_wide and problem.is_random and not problem.goals.is_front and is_affordable


def is_smooth(space: Space, centre: Ints) -> bool:
    """No parabola describes machines and options, nor buffers that mostly sit at their bounds."""
    room = np.minimum(centre - space.low, space.high - centre)
    return set(space.kinds) == {"buffers"} and bool(room.mean() >= 1)


def descend_widely(budget: Budget, centre: Ints, rng: np.random.Generator) -> Dialogue[None]:
    """Its last ask has the most replications, and holds the designs that are worth a race."""
    problem, space = budget.problem, budget.problem.space
    replications, settled_rounds = problem.replications, 0
    for round_ in range(ROUNDS):
        replications = max(replications, _replications(budget, round_))
        probes = Probes.around(space, centre, _strides(space, centre, _STRIDE_SHARES[round_]))
        of_probes = yield from budget.measure(probes.genes, replications)
        probed = of_probes.fitness
        if not probed.measurable[0]:
            if not probed.measurable.any():
                return
            centre = probed.genes[probed.order()[0]]
            continue
        response = Response(probes, probed)
        moves = _moves(budget, response, probed, rng)
        scores = yield from budget.measure(moves, replications)
        losses = _losses(scores, response.price)
        centre = moves[losses.mean(axis=1).argmin()]
        is_settled = all(_is_settled(problem, x, response.price) for x in (of_probes, scores))
        settled_rounds = settled_rounds + 1 if is_settled else 0
        budget.converged = settled_rounds / _SETTLED_ROUNDS
        if settled_rounds == _SETTLED_ROUNDS or budget.used >= 1:
            break
    else:
        if not probed.measurable[0]:
            return
    if _has_gained(problem, scores, losses):
        budget.note_cut()
    if problem.goals.limits:
        yield from _measure_rungs(budget, response, scores, rng)


def _count_of_moves(budget: Budget) -> int:
    fewest, most = _MOVES
    genes = len(budget.problem.space.columns)
    return min(int(max(genes, fewest) * budget.width**_MOVES_BY_EFFORT), most)


def _designs_in_a_round(budget: Budget) -> int:
    return 2 * len(budget.problem.space.columns) + _count_of_moves(budget)


def _replications(budget: Budget, round_: int) -> int:
    """For this round's part of the means that are left."""
    problem = budget.problem
    parts = _GROWTH ** np.arange(ROUNDS - round_)
    designs = _designs_in_a_round(budget)
    for_the_rungs = parts[-1] * _count_of_moves(budget) / designs * bool(problem.goals.limits)
    replications = budget.replications_for(
        designs, (1 - budget.used) / (parts.sum() + for_the_rungs)
    )
    if problem.max_time < np.inf:  # the clock may end it in any round, so the first ones are quick
        return min(replications, problem.replications * 2**round_)
    return replications


def _strides(space: Space, centre: Ints, share: float) -> Ints:
    is_value = np.array(space.kinds) == "values"
    sizes = np.where(is_value, space.reaches(centre[None])[0, space.group_of], centre + _OWN_ROOM)
    return np.asarray(np.maximum(np.rint(share * sizes), 1), np.int64)


def _moves(budget: Budget, response: Response, probed: Fitness, rng: np.random.Generator) -> Ints:
    """The centre, the best probe, and what the probes recommend."""
    count, centre = _count_of_moves(budget), response.centre
    _, swing = response.swings
    margins = swing * np.geomspace(*_AIMS, count) * rng.choice([-1, 1], count)
    designs = [centre[None], probed.genes[probed.order()[:1]], response.recommend(margins, rng)]
    if len(centre) <= FEW_GENES:
        designs.append(neighbours(response.space, centre, 1))
    return distinct(np.concatenate(designs))


def _losses(scores: Scores, price: float) -> Floats:
    """By design and replication: the objective, with the margin paid for."""
    fitness, losses = scores.fitness, scores.objectives[:, :, 0]
    if scores.slack.shape[2]:
        tightest = scores.slack.mean(axis=1).argmin(axis=1)
        slack = scores.slack[np.arange(len(losses)), :, tightest]
        margin = np.where(fitness.measurable, fitness.margin, 0)
        worth = np.where(margin < 0, margin * _PENALTY, margin / _PENALTY)
        losses = losses - price * (slack + (worth - margin)[:, None])
    return np.where(fitness.measurable[:, None], losses, np.inf)


def _gains(scores: Scores, losses: Floats) -> tuple[Floats, Floats]:
    """Of each design over the first, as a share of its objective; and how far that may be off."""
    gains = (losses[0] - losses[scores.fitness.measurable]) / (
        abs(scores.fitness.values[0, 0]) or 1.0
    )
    return gains.mean(axis=1), np.nan_to_num(doubt(gains, _SETTLING_ERROR))


def _is_settled(problem: Problem, scores: Scores, price: float) -> bool:
    gains, doubts = _gains(scores, _losses(scores, price))
    return bool((gains + doubts).max() <= problem.indifference / 2)


def _has_gained(problem: Problem, scores: Scores, losses: Floats) -> bool:
    """Beyond doubt, and enough to matter. With limits, that takes a better design that meets them."""
    gains, doubts = _gains(scores, losses)
    fitness = scores.fitness[scores.fitness.measurable]
    is_better = fitness.feasible & (fitness.values[:, 0] < fitness.values[0, 0])
    return bool((is_better & (gains - doubts > problem.indifference)).any())


def _measure_rungs(
    budget: Budget, response: Response, last: Scores, rng: np.random.Generator
) -> Dialogue[None]:
    """The best designs ever further inside the limits, of which the run-off shows as near a one as it can."""
    replications = last.objectives.shape[1]
    spread = float(last.slack[0].std(axis=0)[last.slack[0].mean(axis=0).argmin()])
    margins = spread * np.resize(_RUNGS, _count_of_moves(budget))
    genes = distinct(np.concatenate([last.genes, response.recommend(margins, rng)]))
    fitness = (yield from budget.measure(genes, replications)).fitness
    fitness = fitness[fitness.order()]
    has_margin = fitness.margin >= spread * _RUNGS[:, None]
    rungs = distinct(fitness.genes[has_margin.argmax(axis=1)])
    budget.converged = 1
    yield from budget.measure(rungs, replications + budget.problem.replications)
