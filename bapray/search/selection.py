"""Choosing among noisy designs, on paired differences under common random numbers."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from bapray.numerics.arrays import TINY, Bools, Floats, Ints
from bapray.numerics.intervals import doubt, half_width
from bapray.search.goals import Scores
from bapray.search.method import Ask, Dialogue, Problem

RACERS = 8
_LOOKS_OF_A_SCREENING = 3  # from 48 designs to 8; each costs about the same
_SCREENING_ERROR = 0.002  # the chance of dropping a design as worse when it is not
_FEWEST_IN_A_RACE = 8  # replications; with fewer the t bounds are too wide to drop anything
# Standard errors from a limit, so that a test on fresh numbers all but never fails.
_ERRORS_TO_SPARE = 5
# Standard deviations of one replication from a limit, at which 64 fresh ones mostly show it by a wide margin.
_PROMISING = 0.5
# The most times that a race looks at its data; the error chance is shared out over them.
_LOOKS = 12


@dataclass
class Allowance:
    """The means for a series of looks, each of which adds replications to the designs that are left."""

    problem: Problem
    seconds: float
    replications: float
    reached: int = 0

    def would_cover(self, genes: Ints, replications: int) -> bool:
        return replace(self).covers(genes, replications)

    def covers(self, genes: Ints, replications: int) -> bool:
        """Book a look, and say whether the means reach."""
        added, self.reached = replications - self.reached, replications
        self.seconds -= self.problem.seconds_of(genes, added)
        self.replications -= len(genes) * added
        return self.seconds >= 0 and self.replications >= 0


class Standing(NamedTuple):
    leader: int
    contenders: Bools  # not shown to be worse than the leader, or to miss a limit
    proven: Bools  # shown to meet all limits
    advantage: Floats  # upper bound on how much better than the leader each is, as a share of the leader's value

    @property
    def gap(self) -> float:
        """No contender is better than the leader by more than this share."""
        is_rival = self.contenders & (np.arange(len(self.contenders)) != self.leader)
        return float(self.advantage[is_rival].max(initial=0))


def compare(scores: Scores, tail: float, leader: int | None = None) -> Standing:
    """Each statement in the result is wrong with chance `tail` at most. By default the best proven design leads."""
    fitness, (least_slack, most_slack) = scores.fitness, scores.slack_bounds(tail)
    proven = fitness.measurable & (least_slack >= 0).all(axis=1)
    possible = fitness.measurable & ~(most_slack < 0).any(axis=1)
    if leader is None:
        order = fitness.order()
        leader = int(order[proven[order].argmax()])
    lead = scores.objectives[leader, :, 0] - scores.objectives[:, :, 0]
    advantage = (lead.mean(axis=1) + doubt(lead, tail)) / (abs(fitness.values[leader, 0]) or 1.0)
    return Standing(leader, possible & (~(advantage < 0) | ~proven[leader]), proven, advantage)


def is_tie(
    scores: Scores, leader: int, other: int, indifference: float, with_noise: bool = True
) -> bool:
    """Whether the leader's gain over the other is too small to matter or, `with_noise`, to be seen."""
    gain = (scores.objectives[other, :, 0] - scores.objectives[leader, :, 0])[None]
    noise = np.nan_to_num(half_width(gain)[0]) if with_noise else 0.0
    return bool(gain.mean() <= max(noise, indifference * abs(scores.fitness.values[other, 0])))


def screen(problem: Problem, genes: Ints, keep: int, allowance: Allowance) -> Dialogue[Ints]:
    """Successive halving: double the replications and drop the worse half, down to `keep` designs."""
    replications = 2 * problem.replications
    seconds_for_a_look = allowance.seconds / _LOOKS_OF_A_SCREENING
    while len(genes) > keep and problem.seconds_of(genes, replications) > seconds_for_a_look:
        genes = genes[: max(keep, len(genes) * 3 // 4)]  # the likeliest winners come first

    def survivors(scores: Scores) -> Ints:
        in_doubt = int(compare(scores, _SCREENING_ERROR).contenders.sum())
        count = max(keep, min(in_doubt, len(scores.genes) // 2))
        return scores.genes[scores.fitness.order()[:count]]

    def guess_next(scores: Scores) -> Ask | None:
        left, more = survivors(scores), 2 * replications
        return Ask(left, more) if len(left) > keep and allowance.would_cover(left, more) else None

    while len(genes) > keep and allowance.covers(genes, replications):
        genes = survivors((yield Ask(genes, replications, guess_next=guess_next)))
        replications *= 2
    return genes[:keep]


@dataclass(frozen=True)
class Verdict:
    """The outcome of a race, so far."""

    ranking: Ints  # the designs shown to meet the limits, the winner first
    ties: Ints  # the other designs that could not be told from the winner
    undecided: Ints  # designs that might be better, but lie too near a limit to be shown to meet it
    gap: float  # no racer is better than the winner by more than this share
    racers: int
    replications: int
    needed: int  # replications at which the winner's limits should hold again on fresh numbers
    promising: Ints  # those of `undecided` that a confirmation should be able to show, or else all


def race(
    problem: Problem,
    genes: Ints,
    confidence: float,
    allowance: Allowance,
    report: Callable[[Verdict], None],
    must_look: bool = False,
    today: Ints | None = None,
    first_look: int = 0,
) -> Dialogue[None]:
    """Double the replications until the leader is within the indifference zone of all, or the means run out.

    The error chance is split by Bonferroni's rule over all looks, all rivals of the truly best design, and
    both sides of every limit. The replications must be independent of those that chose `genes`. With `must_look`,
    the first look is taken whatever the means. `today` is among the racers, and wins a tie. `first_look` raises the
    replications that it starts with.
    """
    racers, replications = len(genes), max(problem.replications, _FEWEST_IN_A_RACE, first_look)
    statements = racers - 1 + 2 * racers * len(problem.goals.limits)
    tail = (1 - confidence) / _LOOKS / max(statements, 1)
    reserves = genes[:0]

    def guess_next(scores: Scores) -> Ask | None:
        standing = _standing(scores, tail, today, problem.indifference)
        left, more = _still_racing(scores, standing, problem.indifference), 2 * replications
        goes_on = look + 1 < _LOOKS and len(left) and allowance.would_cover(left, more)
        return Ask(left, more) if goes_on else None

    for look in range(_LOOKS):
        # An answer has to be shown to hold.
        is_due = look == 0 and (must_look or bool(problem.goals.limits))
        if not len(genes) or not (allowance.covers(genes, replications) or is_due):
            return
        scores = yield Ask(genes, replications, guess_next=guess_next)
        standing = _standing(scores, tail, today, problem.indifference)
        leader, contenders, proven, advantage = standing
        order = scores.fitness.order()
        order = order[np.argsort(order != leader, kind="stable")]
        reserves = np.concatenate([genes[_those(order, proven & ~contenders)], reserves])
        ranking = np.concatenate([genes[_those(order, proven & contenders)], reserves])
        rivals = _those(order[order != leader], contenders)
        gap = standing.gap
        ties = genes[_those(rivals, proven)]
        undecided = genes[_those(rivals, ~proven & (advantage > 0))]
        needed = _replications_to_hold(scores, leader) if proven[leader] else 0
        is_promising = (scores.slack.mean(axis=1) > _PROMISING * scores.slack.std(axis=1)).all(
            axis=1
        )
        promising = genes[_those(rivals, ~proven & (advantage > 0) & is_promising)]
        promising = promising if len(promising) else undecided
        report(Verdict(ranking, ties, undecided, gap, racers, replications, needed, promising))
        genes, replications = (
            _still_racing(scores, standing, problem.indifference),
            2 * replications,
        )


def _still_racing(scores: Scores, standing: Standing, indifference: float) -> Ints:
    """None are, once the race is decided."""
    is_decided = standing.proven[standing.leader] and standing.gap <= indifference
    return scores.genes[standing.contenders & (not is_decided)]


def _standing(scores: Scores, tail: float, today: Ints | None, indifference: float) -> Standing:
    """The bounds against the truly best design hold for all racers at once, so any may be made the leader."""
    standing = compare(scores, tail)
    for row in np.flatnonzero((scores.genes == today).all(axis=1)).tolist():
        if standing.proven[row] and is_tie(scores, standing.leader, row, indifference):
            from_today = compare(scores, tail, row)
            contenders = from_today.contenders & standing.contenders
            contenders[row] = True
            return from_today._replace(contenders=contenders)
    return standing


def _those(rows: Ints, wanted: Bools) -> Ints:
    """The wanted rows, in the order given."""
    return rows[wanted[rows]]


def _replications_to_hold(scores: Scores, row: int) -> int:
    slack = scores.slack[row]  # by replication and limit
    means = np.maximum(slack.mean(axis=0), TINY**0.5)
    variance = slack.var(axis=0) + scores.grain[row] * len(slack) * means
    return int((_ERRORS_TO_SPARE**2 * variance / means**2).max(initial=0))
