"""The least cost for a target, where a plant is too dear to simulate for every neighbour of a design.

One run gives the slope of the throughput in every buffer and loop (see slopes.py). At the optimum all that are not
at a bound gain alike for their cost. So each round moves them towards one such rate, which is chosen to meet the
target. Other genes, such as a crew, are lumps: they are tried, and their gain is priced at that rate.
"""

import math

import numpy as np

from bapray.model.features import is_plant
from bapray.model.metrics import COUNTED
from bapray.numerics.arrays import Floats, Ints
from bapray.numerics.rows import distinct
from bapray.search.budget import Budget
from bapray.search.descent import FEW_GENES, descend
from bapray.search.method import Dialogue, Problem
from bapray.search.position import Position, costs
from bapray.search.slopes import traced_column

CLOSER_LOOK = 2  # times the job's replications, for the designs that it ends with
_DEAR_SECONDS = 2  # nominal, for trying each gene up and down once
_STAGES, _MOST_FITS, _ROUNDS_IN_EACH = (
    6,
    4,
    4,
)  # a stage ends by trying lumps, and a fit with a closer look
_LUMPS_AT_A_TIME = 6  # up, and as many down
_FIRST_STRIDE = 1 / 4  # of a lump's range
_CORRECTION = 0.5  # of a miss, in one round: slopes understate what many cuts together lose
_NEXT_TO_LAST = 0.5  # what the next places gain, as a share of the slope
# Above the target, in standard deviations of one replication. The run-off can mostly show the aim.
_AIM, _NEAR_ENOUGH, _MARGINS = 0.55, 0.25, (0.3, 0.55, 0.85, 1.4)
_SEARCHING_SHARE = 0.6  # of the means
_WIDE_PAIRS = 2  # of roundings in a round; replications gain more, and get the rest
_WIDE_SHARE = 0.8  # of the means, if it needs all its fits


def suits_margins(problem: Problem) -> bool:
    space, goals = problem.space, problem.goals
    is_for_a_target = [(limit.metric, limit.sign) for limit in goals.limits] == [("throughput", 1)]
    return (
        is_for_a_target
        and not goals.is_front
        and goals.aims[0].metric in COUNTED
        and problem.gives_slopes
        and is_plant(problem.model)
        and sum(traced_column(space, ladder) is not None for ladder in space.ladders) > FEW_GENES
        and problem.seconds(2 * len(space.ladders), problem.replications) > _DEAR_SECONDS
    )


class MarginSearch:
    def __init__(self, budget: Budget, rng: np.random.Generator) -> None:
        self.budget, self.rng, self.position = budget, rng, Position(budget.problem)
        self.pressure: Floats = np.ones(len(self.position.genes))
        # What rounding, and the luck of the first few replications, take off a design's margin.
        self.allowance = 0.0
        # By a lump's gene and a value that it has left: what a gain cost there.
        self.cost_of_a_gain: dict[tuple[int, int], float] = {}
        self.closeness = 1  # times the ordinary replications

    @property
    def nearness(self) -> float:
        """The share of the ordinary margins that will do. The run-off's means grow with the effort, and no faster."""
        return 1 / math.sqrt(min(self.closeness, max(self.budget.effort, 1)))

    def _wide_closeness(self) -> int:
        """What a large effort affords. Not under `max_time`, since this search has no answer until it ends."""
        budget, problem = self.budget, self.budget.problem
        if not budget.is_wide or problem.max_time < np.inf:
            return 1
        in_stages = sum(min(2 + stage, problem.replications) for stage in range(_STAGES))
        in_fits = _MOST_FITS * min(2 + _STAGES, problem.replications)
        probes = 2 * _WIDE_PAIRS * _ROUNDS_IN_EACH * (in_stages + in_fits)
        lumps = min(2 * int((~self.position.is_traced).sum()), 2 * _LUMPS_AT_A_TIME) * in_stages
        closer_looks = (_MOST_FITS + len(_MARGINS) + 1) * CLOSER_LOOK * problem.replications
        runs = probes * max(problem.seconds_probe / problem.seconds_each, 1) + lumps + closer_looks
        designs = math.ceil(runs / problem.replications)
        return budget.replications_for(designs, _WIDE_SHARE) // problem.replications

    def run(self) -> Dialogue[bool]:
        """Ends by measuring a few designs ever further above the target. False if even its first locks up."""
        budget, most = self.budget, self.budget.problem.replications
        for stage in range(_STAGES):
            budget.converged = _SEARCHING_SHARE * stage / _STAGES
            yield from self._rounds(min(2 + stage, most))
            if self.position.last_measured is None:
                return False
            if not budget.lasts_until(_SEARCHING_SHARE):
                break
            yield from self._try_lumps(stage, min(2 + stage, most) * self.closeness)
        for _ in range(_MOST_FITS):
            yield from self._rounds(min(2 + _STAGES, most))
            closer_look = CLOSER_LOOK * most * self.closeness
            scores = yield from budget.measure(self.position.whole()[None], closer_look)
            spread, margin = float(scores.slack.std()), float(scores.fitness.margin[0])
            if not math.isfinite(margin):
                return False
            miss = _AIM * self.nearness * spread - margin
            if abs(miss) <= _NEAR_ENOUGH * self.nearness * spread or not budget.lasts_until(1):
                break
            self.allowance += miss
            self.position.quicken(0.5)
        rungs = self._rungs(margin, spread)
        if spread <= budget.problem.indifference:
            # Without chance one buffer binds at a time, so slopes say little; but one replication says all.
            rungs = (yield from descend(budget, rungs[0], self.rng, 1, looks_closer=False))[None]
        budget.converged = 1
        yield from budget.measure(rungs, closer_look)
        return True

    def _rounds(self, replications: int) -> Dialogue[None]:
        position = self.position
        for _ in range(_ROUNDS_IN_EACH):
            scores = yield from self.budget.read_pressure(
                self._roundings(), replications * self.closeness
            )
            assert scores.slopes is not None and scores.pressure is not None
            if scores.fitness.measurable.all():
                position.note_slopes(scores.slopes.mean(axis=0))
                self.pressure = scores.pressure[0]
                spread = float(scores.slack.std(axis=1).mean())
                if spread > self.budget.problem.indifference:  # or replications would all be alike
                    self.closeness = self._wide_closeness()
                aim = _AIM * self.nearness * spread + self.allowance
                position.move_for(_CORRECTION * (aim - float(scores.slack.mean())))
            elif position.last_measured is None:
                return
            else:
                position.step_back()

    def _roundings(self) -> Ints:
        """In pairs, of which one rounds up where the other rounds down."""
        pairs = _WIDE_PAIRS if self.closeness > 1 else 1
        shares = self.rng.random((pairs, len(self.position.genes)))
        return np.array([self.position.whole(rounding_up=x) for x in (*shares, *(1 - shares))])

    def _lump_moves(self, centre: Ints, stage: int) -> Ints:
        """Of many lumps, those under much pressure tend to be raised, and those under little to be cut."""
        space = self.position.space
        lumps = np.flatnonzero(~self.position.is_traced)
        strides = (space.high - space.low) * _FIRST_STRIDE * (1 - stage / _STAGES) ** 2
        moves = []
        for sign in (1, -1):
            ranks = np.argsort(np.argsort(sign * self.pressure[lumps]))
            in_turn = lumps[np.argsort(self.rng.random(len(lumps)) * len(lumps) / 2 - ranks)]
            steps = sign * np.diag(np.maximum(strides, 1).astype(np.int64))[in_turn]
            moves.append(space.allowed(centre + steps)[:_LUMPS_AT_A_TIME] - centre)
        return np.concatenate(moves)

    def _try_lumps(self, stage: int, replications: int) -> Dialogue[None]:
        position, centre = self.position, self.position.whole()
        if not len(moves := self._lump_moves(centre, stage)):
            return
        tried = np.vstack([centre, centre + moves])
        margins = (yield from self.budget.measure(tried, replications)).fitness.margin
        if not np.isfinite(margins[0]):
            return
        genes, here = abs(moves).argmax(axis=1).tolist(), math.exp(-position.rate_for(0))
        # A large lump changes that cost. Where it is known on both sides, their mean keeps the lump from swinging.
        pairs = zip(genes, tried[1:].tolist(), strict=True)
        there = np.array([self.cost_of_a_gain.get((gene, row[gene]), here) for gene, row in pairs])
        own_costs = costs(self.budget.problem, tried)
        savings = (margins[1:] - margins[0]) * (here + there) / 2 - (own_costs[1:] - own_costs[0])
        taken = np.zeros_like(centre)
        for row in np.argsort(-savings, kind="stable")[: (savings > 0).sum()].tolist():
            if (
                not taken[genes[row]]
                and position.space.allows((centre + taken + moves[row])[None])[0]
            ):
                taken += moves[row]
                self.cost_of_a_gain[genes[row], int(centre[genes[row]])] = here
        position.genes = position.genes + taken
        position.quicken(0.5 * taken.any())

    def _rungs(self, margin: float, spread: float) -> Ints:
        """Designs of one shape, around the last that was measured."""
        self.position.quicken(1)
        # The widest margin stays, for a run-off that is cut short.
        margins = dict.fromkeys([*(self.nearness * x for x in _MARGINS), _MARGINS[-1]])
        gains = np.array(list(margins)) * spread - margin
        by_the_slopes = np.where(gains > 0, gains / _NEXT_TO_LAST, gains)
        return distinct(
            np.array([self.position.whole(), *map(self.position.whole_for, by_the_slopes)])
        )
