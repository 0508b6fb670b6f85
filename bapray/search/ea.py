"""The evolutionary algorithm of Dieleman (2021), chapter 5."""

from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from bapray.errors import FieldError
from bapray.model.base import AnyCase, Share, Whole
from bapray.numerics.arrays import Ints
from bapray.search.generations import Lineage
from bapray.search.goals import Fitness
from bapray.search.method import Ask, Dialogue, Method, Novelty, Outline, Problem
from bapray.search.operators import CROSSOVERS, MUTATIONS

_ATTEMPTS = 8  # at a child that is no duplicate


class Evolution(Method):
    name: Literal["ea"] = "ea"
    population: Annotated[Whole, Field(ge=2, le=1_000_000)] = 50
    generations: Annotated[Whole, Field(ge=1)] = 25
    """The first, random one included."""
    encoding: Annotated[Literal["integer", "binary"], AnyCase] = "integer"
    crossover: Annotated[Literal["uniform", "point", "binary"], AnyCase] | None = None
    """Default: uniform, or binary for that encoding."""
    mutation: (
        Annotated[Literal["inc_dec", "swap", "scramble", "inverse", "move", "flip"], AnyCase] | None
    ) = None
    """Default: inc_dec, or move for the binary encoding."""
    mutation_rate: Share = 1.0

    finds_fronts: ClassVar[bool] = False

    @model_validator(mode="after")
    def _check_operators(self) -> Self:
        for field, known in (
            ("crossover", CROSSOVERS[self.encoding]),
            ("mutation", MUTATIONS[self.encoding]),
        ):
            if getattr(self, field) not in (None, *known):
                raise FieldError(
                    (field,), f"the {self.encoding} encoding takes {' or '.join(known)}"
                )
        return self

    def outline(self, problem: Problem) -> Outline:
        return Outline.of_generations(self.generations, self.population)

    def search(self, problem: Problem, rng: np.random.Generator) -> Dialogue[None]:
        space = problem.space
        if space.size <= self.population:
            yield Ask(np.concatenate(list(space.everything(self.population))))
            return
        first = Novelty().admit(space.sample(_ATTEMPTS * self.population, rng), self.population)
        yield from _Population(self, problem, rng).evolve(first)


class _Population(Lineage):
    def __init__(self, settings: Evolution, problem: Problem, rng: np.random.Generator) -> None:
        super().__init__(problem, rng, settings.generations)
        crossovers, mutations = CROSSOVERS[settings.encoding], MUTATIONS[settings.encoding]
        usual_crossover, usual_mutation = next(iter(crossovers)), next(iter(mutations))
        self.cross = crossovers[settings.crossover or usual_crossover]
        self.mutate = mutations[settings.mutation or usual_mutation]
        self.mutation_rate = settings.mutation_rate
        self.members: Fitness | None = None
        self.rivals: list[int] = []  # for each child, the member that it may replace

    def learn(self, fitness: Fitness) -> None:
        self.members = fitness if self.members is None else self._survivors(self.members, fitness)

    def breed(self) -> Ints | None:
        assert self.members is not None
        children, self.rivals = self._children(self.members.genes)
        return children if self.rivals else None

    def _survivors(self, members: Fitness, children: Fitness) -> Fitness:
        everyone = members + children
        keys, holders = everyone.keys(), list(range(len(members)))
        for child, rival in enumerate(self.rivals, len(members)):
            if keys[child] < keys[holders[rival]]:
                holders[rival] = child
        return everyone[np.array(holders)]

    def _children(self, genes: Ints) -> tuple[Ints, list[int]]:
        """A whole generation, and each child's rival."""
        present = Novelty()
        present.admit(genes)
        children: list[Ints] = []
        rivals: list[int] = []
        for _ in range(_ATTEMPTS * len(genes)):
            rival, other = self.rng.choice(len(genes), 2, replace=len(genes) < 2)
            bred = self._child(genes[rival], genes[other])
            for child in present.admit(self.space.repair(bred[None], self.rng)):
                children.append(child)
                rivals.append(int(rival))
            if len(children) == len(genes):
                break
        return np.array(children), rivals

    def _child(self, first: Ints, second: Ints) -> Ints:
        groups, rng = self.space.groups, self.rng
        child, mutated = first.copy(), rng.integers(len(groups))
        for index, group in enumerate(groups):
            one, other = (parent[group.genes] - group.low for parent in (first, second))
            spare = group.most - int(group.low.sum())
            if not group.is_fixed:  # one more cell holds what is unspent
                one, other = (
                    np.append(one, spare - one.sum()),
                    np.append(other, spare - other.sum()),
                )
            if len(one) > 1 and spare:
                shares = self.cross(one, other, rng)
                if index == mutated and rng.random() < self.mutation_rate:
                    shares = self.mutate(shares, rng)
                child[group.genes] = group.low + shares[: len(group.low)]
        return child
