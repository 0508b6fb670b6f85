"""The multi-objective cross-entropy method of Bekker (2013), section 3."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from scipy.special import gammaln

from bapray.model.base import NonNegative, Share, Whole
from bapray.numerics.arrays import Floats, Ints
from bapray.search.generations import Lineage
from bapray.search.goals import Fitness
from bapray.search.method import Dialogue, Method, Outline, Problem

_CLASS_WIDTH = 2  # n/2 + 1 classes cover the values 0 to n
_ATTEMPTS = 30  # at filling a population with designs not seen before


class MultiObjectiveCrossEntropy(Method):
    name: Literal["moce"] = "moce"
    population: Annotated[Whole, Field(ge=2, le=1_000_000)] = 25
    smoothing: Annotated[Share, Field(gt=0)] = 0.7
    exploration: Share = 0.1
    """Share of the values drawn outside the elite's classes: half from the smoothed rates, half from anywhere."""
    tolerance: NonNegative = 0.05
    patience: Annotated[Whole, Field(ge=1)] = 15
    """Stop when no variance in the elite has moved by more than `tolerance` for so many generations."""
    generations: Annotated[Whole, Field(ge=1)] = 200
    """The most generations."""

    def outline(self, problem: Problem) -> Outline:
        return Outline.of_generations(self.generations, self.population)

    def search(self, problem: Problem, rng: np.random.Generator) -> Dialogue[str | None]:
        elite = _Elite(self, problem, rng)
        return (yield from elite.evolve(elite.first_generation()))


class _Elite(Lineage):
    def __init__(
        self, settings: MultiObjectiveCrossEntropy, problem: Problem, rng: np.random.Generator
    ) -> None:
        super().__init__(problem, rng, settings.generations)
        self.settings, self.spans = settings, self.space.high - self.space.low
        self.rates: Floats = self.spans * rng.random(len(self.spans))
        self.members: Fitness | None = None
        self.variances: Floats = np.full(len(self.spans), np.inf)
        self.steady = 0  # generations for which the variances have stood

    def first_generation(self) -> Ints:
        space, population = self.space, self.settings.population
        drawn = space.low + _truncated_poisson(self.rates, self.spans, population, self.rng)
        start = np.concatenate([space.extremes(), space.repair(drawn, self.rng)])
        return self.seen.admit(start, population)

    def learn(self, fitness: Fitness) -> None:
        settings, space = self.settings, self.space
        everyone = fitness if self.members is None else self.members + fitness
        self.members = everyone[everyone.layers() == 0]
        values, smoothing = self.members.genes - space.low, settings.smoothing
        self.rates = smoothing * values.mean(axis=0) + (1 - smoothing) * self.rates
        earlier, self.variances = self.variances, values.var(axis=0)
        has_moved = (abs(self.variances - earlier) > settings.tolerance).any()
        self.steady = 0 if has_moved else self.steady + 1

    def breed(self) -> Ints | None:
        assert self.members is not None
        settings, space = self.settings, self.space
        if self.steady >= settings.patience:
            return None
        values = self.members.genes - space.low
        return self.unseen(lambda: space.low + self._draw(values), settings.population, _ATTEMPTS)

    def _draw(self, elite: Ints) -> Ints:
        population, exploration = self.settings.population, self.settings.exploration
        rng, spans, shape = self.rng, self.spans, (population, len(self.spans))
        # Evenly spaced members of each sorted column give its class counts, scaled to the population.
        members = ((np.arange(population) + rng.random()) * len(elite) / population).astype(int)
        edges = np.sort(elite, axis=0)[members] // _CLASS_WIDTH * _CLASS_WIDTH
        values = rng.permuted(edges + rng.poisson(rng.random(shape) * _CLASS_WIDTH), axis=0)
        lot = rng.random(shape)
        from_rates = _truncated_poisson(self.rates, spans, population, rng)
        values = np.where(lot < exploration, from_rates, values)
        return np.where(lot < exploration / 2, rng.integers(0, spans + 1, shape), values)


def _truncated_poisson(rates: Floats, spans: Ints, count: int, rng: np.random.Generator) -> Ints:
    columns = []
    for rate, span in zip(rates, spans, strict=True):
        values = np.arange(span + 1)
        log_mass = values * np.log(max(rate, 1e-12)) - gammaln(values + 1)
        mass = np.exp(log_mass - log_mass.max())
        columns.append(rng.choice(values, count, p=mass / mass.sum()))
    return np.column_stack(columns)
