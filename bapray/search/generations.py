"""Methods that make each generation from the scores of the last, and so can say what other scores would lead to."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Self

import numpy as np

from bapray.numerics.arrays import Ints
from bapray.search.goals import Fitness, Scores
from bapray.search.method import Ask, Dialogue, Novelty, Problem


class Lineage(ABC):
    """A method's state between generations.

    Its attributes are given new values and never changed in place, so that a shallow copy can look ahead.
    """

    def __init__(self, problem: Problem, rng: np.random.Generator, generations: int) -> None:
        self.problem, self.space, self.rng = problem, problem.space, rng
        self.seen = Novelty()
        self._generations_left = generations

    @abstractmethod
    def learn(self, fitness: Fitness) -> None:
        """Take in how the last generation has fared."""

    @abstractmethod
    def breed(self) -> Ints | None:
        """The next generation; None if the method has come to its end."""

    def unseen(self, draw: Callable[[], Ints], count: int, attempts: int) -> Ints | None:
        """Up to so many repaired designs that were not met before; None if the draws give none."""
        found: list[Ints] = []
        for _ in range(attempts):
            found.append(self.seen.admit(self.space.repair(draw(), self.rng), count))
            if not (count := count - len(found[-1])):
                break
        return np.concatenate(found) if any(map(len, found)) else None

    def evolve(self, first: Ints) -> Dialogue[str | None]:
        """Gives "generations" if their number has ended it."""
        genes: Ints | None = first
        while genes is not None:
            self._generations_left -= 1
            genes = self._after((yield Ask(genes, guess_next=self._guess_next)))
        return None if self._generations_left else "generations"

    def _after(self, scores: Scores) -> Ints | None:
        self.learn(scores.fitness)
        return self.breed() if self._generations_left else None

    def _guess_next(self, scores: Scores) -> Ask | None:
        genes = self._fork()._after(scores)
        return None if genes is None else Ask(genes)

    def _fork(self) -> Self:
        fork = copy.copy(self)
        fork.rng, fork.seen = copy.deepcopy(self.rng), self.seen.fork()
        return fork
