"""The default method: it picks its approach from the problem, and has nothing that needs tuning."""

from typing import Literal

import numpy as np

from bapray.model.base import Positive
from bapray.numerics.arrays import Ints
from bapray.numerics.rows import distinct
from bapray.search.budget import WIDE_EFFORT, Budget
from bapray.search.descent import FEW_GENES, sift
from bapray.search.frontier import replications_of_a_wide_front, suits_wide_front, widen_front
from bapray.search.goals import Fitness
from bapray.search.margins import MarginSearch, suits_margins
from bapray.search.method import Dialogue, Method, Outline, Problem
from bapray.search.starts import balance, levels
from bapray.search.trades import settle
from bapray.search.wide_descent import descend_widely, is_smooth, suits_wide_descent

_MOST_ENUMERATED = 50_000
_ENUMERATION_SHARE = 0.3  # of the means; the rest is for a closer look at the best
_FIRST_LOOK_SHARE = 0.8  # of the time that an enumeration takes
_MOST_SIFTED = 16  # times the job's replications; the run-off goes on from there
_ROUNDS_OF_PROBES = 15  # about what a descent on a long line takes
# The least and most nominal seconds.
_MEANS_FOR_SIMULATION, _MEANS_FOR_FORMULAS = (20, 400), (5, 400)
_THOROUGH_SEARCH = 2_000  # designs; if the means reach for so many, none is judged on a short run
_LEVELS_FOR_A_FRONT, _LEVELS_FOR_A_BEST = 10, 4
_FEW_ROUNDS, _MANY_ROUNDS = 4, 28  # of balancing the pressure
_LEVELS_FOR_A_WIDE_FRONT, _ROUNDS_FOR_A_WIDE_FRONT = 32, 6
_WIDENING_SHARE = 0.5  # of the means, where a descent follows
# What it took on the example jobs; docs/benchmarks.md has how far off that is.
_ASKS_FOR_A_BEST, _ASKS_FOR_A_FRONT, _ASKS_BY_MARGINS = 30, 45, 55
_NARROW_SHARE, _WIDE_SHARE = 0.5, 0.9  # of the means, for a best design; a front takes all


class Auto(Method):
    name: Literal["auto"] = "auto"
    effort: Positive = 1.0
    """Scales the simulation that it allows itself. From 4 on it asks in a few wide batches, which suit a cluster."""

    def seconds(self, problem: Problem) -> float:
        """Its means, in nominal core-seconds. With `max_time`, enough that the clock ends the search."""
        probes = problem.seconds(2 * len(problem.space.columns), problem.replications)
        least, most = _MEANS_FOR_SIMULATION if problem.is_random else _MEANS_FOR_FORMULAS
        seconds = self.effort * float(np.clip(_ROUNDS_OF_PROBES * probes, least, most))
        return max(seconds, 2 * problem.max_time) if problem.max_time < np.inf else seconds

    def outline(self, problem: Problem) -> Outline:
        seconds = self.seconds(problem)
        if problem.goals.is_front:
            asks = _ASKS_FOR_A_FRONT
        else:
            asks = _ASKS_BY_MARGINS if suits_margins(problem) else _ASKS_FOR_A_BEST
            seconds *= _WIDE_SHARE if self.effort >= WIDE_EFFORT else _NARROW_SHARE
        shared = problem.seconds_shared * (problem.space.variants == 1)
        in_each = (seconds / asks / problem.replications - shared) / problem.seconds_for_one_more
        return Outline(asks, asks * max(in_each, 1))

    def search(self, problem: Problem, rng: np.random.Generator) -> Dialogue[str | None]:
        budget, size = Budget(problem, self.seconds(problem), self.effort), problem.space.size
        first_look = problem.replications if _trades_off(problem) else budget.short_run
        is_affordable = budget.share_of_top_up(size, first_look) <= _ENUMERATION_SHARE
        if is_affordable and size <= min(_MOST_ENUMERATED, problem.max_evaluations):
            yield from _enumerate(budget)
        elif not (suits_margins(problem) and (yield from MarginSearch(budget, rng).run())):
            if suits_wide_descent(budget):
                yield from _descend_widely(budget, rng)
            elif suits_wide_front(budget):
                yield from _widen_front_widely(budget, rng)
            else:
                yield from _search_locally(budget, rng)
        return budget.cut_by


def _trades_off(problem: Problem) -> bool:
    return problem.goals.is_front or bool(problem.goals.limits)


def _enumerate(budget: Budget) -> Dialogue[None]:
    problem = budget.problem
    genes = np.concatenate(list(problem.space.everything(_MOST_ENUMERATED)))
    budget.converged = _FIRST_LOOK_SHARE
    if _trades_off(problem) or not problem.is_random:
        yield from budget.measure(genes, problem.replications)
    else:
        yield from sift(budget, genes, _MOST_SIFTED * problem.replications)


def _measure_starts(budget: Budget, balanced: Ints, replications: int) -> Dialogue[Fitness]:
    starts = distinct(np.concatenate([budget.problem.space.extremes(), balanced[::-1]]))
    return (yield from budget.measure(starts, replications)).fitness


def _search_locally(budget: Budget, rng: np.random.Generator) -> Dialogue[None]:
    problem, space, goals = budget.problem, budget.problem.space, budget.problem.goals
    is_thorough = budget.share_of_top_up(_THOROUGH_SEARCH, problem.replications) < 1
    replications = problem.replications if is_thorough else budget.short_run
    totals = levels(problem, _LEVELS_FOR_A_FRONT if _trades_off(problem) else _LEVELS_FOR_A_BEST)
    # Descent then tries every transfer.
    needs_few_rounds = len(totals) > 1 or len(space.columns) <= FEW_GENES
    rounds = _FEW_ROUNDS if needs_few_rounds else _MANY_ROUNDS
    known = yield from _measure_starts(
        budget, (yield from balance(budget, totals, rounds)), replications
    )
    if _trades_off(problem) or not known.measurable.any():
        until = 1 if goals.is_front else _WIDENING_SHARE
        known = yield from widen_front(budget, known, replications, rng, until)
    if not goals.is_front:
        start_with = problem.replications if goals.limits else budget.short_run
        yield from settle(budget, known.genes[known.order()[0]], rng, start_with)


def _descend_widely(budget: Budget, rng: np.random.Generator) -> Dialogue[None]:
    problem, replications = budget.problem, budget.problem.replications
    totals = levels(problem, _LEVELS_FOR_A_FRONT if problem.goals.limits else _LEVELS_FOR_A_BEST)
    balanced = yield from balance(budget, totals, _FEW_ROUNDS, replications)
    known = yield from _measure_starts(budget, balanced, replications)
    has_lumps = not is_smooth(problem.space, known.genes[known.order()[0]])
    if (has_lumps and problem.goals.limits) or not known.measurable.any():
        known = yield from widen_front(budget, known, replications, rng, _WIDENING_SHARE / 2)
    centre = known.genes[known.order()[0]]
    if has_lumps:
        centre = yield from settle(budget, centre, rng, replications, looks_closer=False)
    if budget.lasts_until(1):
        yield from descend_widely(budget, centre, rng)


def _widen_front_widely(budget: Budget, rng: np.random.Generator) -> Dialogue[None]:
    replications = replications_of_a_wide_front(budget)
    totals = levels(budget.problem, _LEVELS_FOR_A_WIDE_FRONT)
    balanced = yield from balance(budget, totals, _ROUNDS_FOR_A_WIDE_FRONT, replications)
    known = yield from _measure_starts(budget, balanced, replications)
    yield from widen_front(budget, known, replications, rng, 1)
