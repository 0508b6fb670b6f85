"""NSGA-II with the operators of Andriansyah, Van Woensel, Cruz and Duczmal (2009), section 4.2."""

from functools import partial
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from bapray.model.base import Positive, Share, Whole
from bapray.numerics.arrays import TINY, Floats, Ints
from bapray.search.generations import Lineage
from bapray.search.goals import Aim, Fitness, crowding, survival_order
from bapray.search.method import Dialogue, Method, Outline, Problem

_ATTEMPTS = 20  # at filling a generation with designs not seen before
_OVERSAMPLING = 4  # for the first one, since a small space gives many repeats


class Nsga2(Method):
    name: Literal["nsga2"] = "nsga2"
    population: Annotated[Whole, Field(ge=2, le=1_000_000)] = 60
    generations: Annotated[Whole, Field(ge=1)] = 100
    """The most generations."""
    mutation_rate: Share = 0.2
    """Chance that a gene moves up or down by one."""
    tolerance: Positive | None = None
    """If given, stop when the front's largest crowding distance has a smaller standard deviation than this."""
    patience: Annotated[Whole, Field(ge=2)] = 20
    """Over how many generations that deviation is taken."""

    def outline(self, problem: Problem) -> Outline:
        return Outline.of_generations(self.generations, self.population)

    def search(self, problem: Problem, rng: np.random.Generator) -> Dialogue[None]:
        space, parents = problem.space, _Parents(self, problem, rng)
        sampled = space.sample(_OVERSAMPLING * self.population, rng)
        start = np.concatenate([space.extremes(), sampled])
        yield from parents.evolve(parents.seen.admit(start, self.population))


class _Parents(Lineage):
    def __init__(self, settings: Nsga2, problem: Problem, rng: np.random.Generator) -> None:
        super().__init__(problem, rng, settings.generations)
        self.settings = settings
        self.members: Fitness | None = None
        self.widest_gaps: list[float] = []  # on the front, in the last generations

    def learn(self, fitness: Fitness) -> None:
        everyone = fitness if self.members is None else self.members + fitness
        self.members = members = everyone[survival_order(everyone)[: self.settings.population]]
        distances = crowding(members.points()[members.layers() == 0])
        widest_gap = distances[np.isfinite(distances)].max(initial=0)
        self.widest_gaps = [*self.widest_gaps, widest_gap][-self.settings.patience :]

    def breed(self) -> Ints | None:
        assert self.members is not None
        settings, gaps = self.settings, self.widest_gaps
        if len(gaps) == settings.patience and np.std(gaps) < (settings.tolerance or 0):
            return None
        return self.unseen(partial(self._mate, self.members), settings.population, _ATTEMPTS)

    def _mate(self, parents: Fitness) -> Ints:
        rng, population = self.rng, self.settings.population
        throughputs = _throughputs(self.problem, parents)
        first, second = rng.choice(len(parents), (2, population), p=throughputs / throughputs.sum())
        size = parents.genes.shape[1]
        cut = rng.integers(1, max(size, 2), population)
        children = np.where(
            np.arange(size) < cut[:, None], parents.genes[first], parents.genes[second]
        )
        steps = rng.choice([-1, 1], children.shape) * (
            rng.random(children.shape) < self.settings.mutation_rate
        )
        return np.asarray(children + steps)


def _throughputs(problem: Problem, parents: Fitness) -> Floats:
    """Parents are drawn in proportion to their throughput; evenly, if that is no objective."""
    aim = Aim("throughput", -1)
    if aim not in problem.goals.aims:
        return np.ones(len(parents))
    return np.maximum(-parents.values[:, problem.goals.aims.index(aim)], TINY)
