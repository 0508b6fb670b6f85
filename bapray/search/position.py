"""A design whose traced genes need not be whole numbers, and how it moves along the slopes that are measured there."""

from collections.abc import Callable

import numpy as np

from bapray.numerics.arrays import Floats, Ints
from bapray.search.method import Problem
from bapray.search.slopes import traced_column

_OWN_ROOM = 2  # the machines on both sides of a buffer act as places too
# Shares of a gene's size, by which it moves for a slope that is e times too steep.
_FIRST_PACE, _LEAST_PACE = 0.2, 0.03
_SLOWING = 0.8  # of a pace, whenever its gene turns back
_LARGEST_PULL = 1.5  # of a slope's logarithm; beyond it the slope says little about how far to go
_MEMORY = 0.5  # the weight of the slopes so far against new ones
# A slope is that of the last place, so a gene that settles between two numbers mostly belongs at the lower.
_ROUNDING_UP = 0.25
_NEXT_TO_FREE = 1e-6  # of the highest price; what costs nothing grows as long as it helps
_LOG_RATES, _BISECTIONS = (-60.0, 20.0), 40
_FIRST_LEVEL = 0.25  # of the totals, where today's line is not allowed


def costs(problem: Problem, genes: Ints) -> Floats:
    return problem.space.decisions.count(problem.goals.aims[0].metric, problem.space.designs(genes))


class Position:
    """A rate is the logarithm of the gain in throughput, as a share, for one unit of cost."""

    def __init__(self, problem: Problem) -> None:
        self.space = space = problem.space
        self.is_traced = np.array([traced_column(space, x) is not None for x in space.ladders])
        start = space.at_level(_FIRST_LEVEL) if space.today is None else space.today
        self.genes: Floats = start.astype(np.float64)
        steps = np.diag(self.is_traced.astype(np.int64))
        prices = costs(problem, space.low + steps) - costs(problem, space.low[None])
        self.prices = np.maximum(prices, _NEXT_TO_FREE * (prices.max() or 1))
        self.paces: Floats = np.full(len(start), _FIRST_PACE)
        self.slopes: Floats = np.ones(len(start))
        self.last_measured: Floats | None = None
        self._last_move: Floats = np.zeros(len(start))

    def note_slopes(self, measured: Floats) -> None:
        memory = 0.0 if self.last_measured is None else _MEMORY
        self.slopes = memory * self.slopes + (1 - memory) * np.where(self.is_traced, measured, 1.0)
        self.last_measured = self.genes

    def _moved(self, rate: float) -> Floats:
        """Genes that gain more than that for their cost grow, and the others shrink."""
        pull = (np.log(self.slopes / self.prices) - rate).clip(-_LARGEST_PULL, _LARGEST_PULL)
        genes = self.genes + self.is_traced * self.paces * (self.genes + _OWN_ROOM) * pull
        return np.asarray(genes.clip(self.space.low, self.space.high))

    def _highest_rate(self, is_enough: Callable[[Floats], bool]) -> float:
        lowest, highest = _LOG_RATES
        for _ in range(_BISECTIONS):
            middle = (lowest + highest) / 2
            lowest, highest = (
                (middle, highest) if is_enough(self._moved(middle)) else (lowest, middle)
            )
        return lowest

    def rate_for(self, gain: float) -> float:
        """At which a move would gain so much, or as nearly as any would."""
        return self._highest_rate(lambda moved: bool((moved - self.genes) @ self.slopes >= gain))

    def move_for(self, gain: float) -> None:
        move = self._moved(self.rate_for(gain)) - self.genes
        slower = np.maximum(_SLOWING * self.paces, _LEAST_PACE)
        self.paces = np.where(move * self._last_move < 0, slower, self.paces)
        self.genes, self._last_move = self.genes + move, move

    def step_back(self) -> None:
        assert self.last_measured is not None
        self.genes, self.paces = self.last_measured, _SLOWING * self.paces

    def quicken(self, share: float) -> None:
        """Of the first pace, for genes that have further to go again."""
        self.paces = np.maximum(self.paces, share * _FIRST_PACE)

    def whole(
        self, genes: Floats | None = None, rounding_up: Floats | float = _ROUNDING_UP
    ) -> Ints:
        """Rounded, and within the totals."""
        genes = self.genes if genes is None else genes
        rounded = np.floor(genes + rounding_up).astype(np.int64)
        for group in self.space.groups:
            if not group.least <= (total := int(rounded[group.genes].sum())) <= group.most:
                rounded[group.genes] = group.spread(total, genes[group.genes] + _NEXT_TO_FREE)
        return np.asarray(rounded.clip(self.space.low, self.space.high))

    def whole_for(self, gain: float) -> Ints:
        """The smallest whole design along a move that the slopes promise so much more for than `whole()`."""
        now = self.whole()
        rate = self._highest_rate(
            lambda moved: bool((self.whole(moved) - now) @ self.slopes >= gain)
        )
        return self.whole(self._moved(rate))
