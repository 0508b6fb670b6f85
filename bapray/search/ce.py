"""The cross-entropy method of Allon, Kroese, Raviv and Rubinstein (2005), section 3."""

from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from bapray.errors import FieldError
from bapray.model.base import Share, Whole
from bapray.numerics.arrays import Floats, Ints
from bapray.search.generations import Lineage
from bapray.search.goals import Fitness
from bapray.search.method import Dialogue, Method, Outline, Problem
from bapray.search.space import Group

_USUAL_GENERATIONS = 20  # before it settles, on the example jobs
_LARGEST_MATRIX = 20_000_000  # chances, which take 160 MB
# The paper's rule would give a tiny problem no elite, and a large one no end.
_POPULATIONS = (20, 5_000)
_LEAST_CHANCE = 1e-9  # so that a value can be drawn where the total leaves no likelier one


class CrossEntropy(Method):
    name: Literal["ce"] = "ce"
    population: Annotated[Whole, Field(ge=2, le=1_000_000)] | None = None
    """Default: 2 x machines x places, but from 20 to 5,000."""
    elite: Annotated[Share, Field(gt=0)] = 0.1
    smoothing: Annotated[Share, Field(gt=0)] = 0.7
    patience: Annotated[Whole, Field(ge=1)] = 5
    """Stop when every gene's likeliest value has stood for so many generations."""
    generations: Annotated[Whole, Field(ge=1)] = 200
    """The most generations."""

    finds_fronts: ClassVar[bool] = False

    def check(self, problem: Problem) -> None:
        spans = problem.space.high - problem.space.low
        if len(spans) * int(spans.max()) > _LARGEST_MATRIX:
            raise FieldError(
                ("search", "method"), "the bounds are too wide for ce; narrow them or use `auto`"
            )

    def population_for(self, problem: Problem) -> int:
        places = sum(group.most - int(group.low.sum()) for group in problem.space.groups)
        by_the_paper = 2 * len(problem.model.stations) * places
        return self.population or int(np.clip(by_the_paper, *_POPULATIONS))

    def outline(self, problem: Problem) -> Outline:
        generations = min(self.generations, _USUAL_GENERATIONS)
        return Outline.of_generations(generations, self.population_for(problem))

    def search(self, problem: Problem, rng: np.random.Generator) -> Dialogue[str | None]:
        chances = _Chances(self, problem, rng)
        yield from chances.evolve(chances.draw())
        return None if chances.has_settled else "generations"


class _Chances(Lineage):
    def __init__(self, settings: CrossEntropy, problem: Problem, rng: np.random.Generator) -> None:
        super().__init__(problem, rng, settings.generations)
        spans = self.space.high - self.space.low
        self.settings = settings
        self.population = settings.population_for(problem)
        is_in_range = np.arange(spans.max() + 1) <= spans[:, None]
        self.chances: Floats = is_in_range / (spans[:, None] + 1)  # by gene and value
        self.modes: list[int] = []
        self.steady = 0  # generations for which the modes have stood

    def breed(self) -> Ints | None:
        return None if self.has_settled else self.draw()

    def draw(self) -> Ints:
        return np.hstack(
            [
                _draw(group, self.chances[group.genes], self.population, self.rng)
                for group in self.space.groups
            ]
        )

    @property
    def has_settled(self) -> bool:
        return self.steady >= self.settings.patience

    def learn(self, fitness: Fitness) -> None:
        elite_size = max(1, int(self.settings.elite * self.population))
        elite = fitness.genes[fitness.order()[:elite_size]] - self.space.low
        width, smoothing = self.chances.shape[1], self.settings.smoothing
        counts = np.array([np.bincount(column, minlength=width) for column in elite.T])
        self.chances = smoothing * counts / len(elite) + (1 - smoothing) * self.chances
        earlier, self.modes = self.modes, self.chances.argmax(axis=1).tolist()
        self.steady = self.steady + 1 if self.modes == earlier else 0


def _draw(group: Group, chances: Floats, count: int, rng: np.random.Generator) -> Ints:
    """The paper's algorithm 3.1: genes in random order, each cut to what keeps the total within reach."""
    size, width = chances.shape
    # One rising sequence over all rows, so that one search serves designs at different genes.
    cumulative = np.concatenate([[0], (chances + _LEAST_CHANCE).cumsum()])
    values, spent = np.zeros((count, size), np.int64), np.zeros(count, np.int64)
    low_after, high_after = np.full(count, group.low.sum()), np.full(count, group.high.sum())
    for gene in rng.permuted(np.tile(np.arange(size), (count, 1)), axis=1).T:
        low_after, high_after = low_after - group.low[gene], high_after - group.high[gene]
        lowest, highest = group.window(spent, gene, low_after, high_after)
        offset = gene * width - group.low[gene]
        share = rng.uniform(cumulative[offset + lowest], cumulative[offset + highest + 1])
        drawn = np.clip(
            np.searchsorted(cumulative, share, side="right") - 1 - offset, lowest, highest
        )
        values[np.arange(count), gene] = drawn
        spent += drawn
    return values
