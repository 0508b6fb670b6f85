"""What a search method is: settings, and a generator that asks for designs and is told their scores.

A method draws only on its seed and on what it is told. Its state is therefore saved by saving the scores, and
restored by telling them again.
"""

import math
from abc import abstractmethod
from collections.abc import Callable, Generator, Set
from dataclasses import dataclass
from typing import ClassVar, Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np

from bapray.model.base import Frozen
from bapray.model.network import Model
from bapray.numerics.arrays import Bools, Ints
from bapray.numerics.rows import row_keys
from bapray.search.goals import Goals, Scores
from bapray.search.space import Space

Result = TypeVar("Result")
SEARCH_PATHS = 3  # raise it whenever a job and a seed lead to other asks, so that `resume` knows a replay may stray


class Ask(NamedTuple):
    genes: Ints
    replications: int | None = None  # the first so many; None for the job's own number
    pressure: bool = False
    done: float = 0.0  # about how much of the search is done after this ask, if the method can tell
    # The ask that would follow from such scores, or None if there is none or the method cannot say. It may be called
    # at will until this ask is answered, with estimates in the shape of the answer, and leaves the method as it was.
    guess_next: Callable[[Scores], "Ask | None"] | None = None


Guess: TypeAlias = Callable[[Scores], Ask | None]
Dialogue: TypeAlias = Generator[Ask, Scores, Result]


@dataclass(frozen=True)
class Problem:
    """What a method knows. Its costs are nominal ones, the same on every machine."""

    space: Space
    goals: Goals
    replications: int = 1
    is_random: bool = False
    lanes: int = 1
    seconds_each: float = 1e-6  # nominal cost of one replication of one design
    seconds_shared: float = 0.0  # and of what all designs of one variant share in it
    seconds_probe: float = 0.0  # of one replication that also gives the pressure
    gives_pressure: bool = False
    gives_slopes: bool = False
    indifference: float = 0.0
    max_evaluations: float = np.inf
    max_replications: float = np.inf
    max_time: float = np.inf

    @property
    def model(self) -> Model:
        return self.space.decisions.model

    @property
    def seconds_for_one_more(self) -> float:
        """Of one replication of a further design in a batch, which may be a further variant."""
        return self.seconds_each + self.seconds_shared * (self.space.variants > 1)

    def seconds(self, designs: float, replications: float, variants: float | None = None) -> float:
        """Without `variants`, for as many as so many designs can have."""
        variants = variants or self.space.most_variants(designs)
        return replications * (variants * self.seconds_shared + designs * self.seconds_each)

    def seconds_of(self, genes: Ints, replications: float) -> float:
        return self.seconds(len(genes), replications, self.space.count_variants(genes))


class Outline(NamedTuple):
    """About how much a method will ask for."""

    asks: float
    designs: float  # in all, counted as if each had the job's replications

    @classmethod
    def of_generations(cls, generations: int, population: int) -> "Outline":
        return cls(generations, generations * population)

    def within_budgets(self, problem: Problem) -> "Outline":
        most = min(
            problem.space.size,
            problem.max_evaluations,
            problem.max_replications / problem.replications,
        )
        if self.designs <= most:
            return Outline(self.asks, max(self.designs, 1))
        return Outline(math.ceil(self.asks * most / self.designs), max(most, 1))


class Method(Frozen):
    name: str
    finds_fronts: ClassVar[bool] = True

    def check(self, problem: Problem) -> None:
        """Refuse, before any work, a problem that the method cannot take."""

    @abstractmethod
    def outline(self, problem: Problem) -> Outline:
        """For `check` to estimate the work by, if no budget ends it."""

    @abstractmethod
    def search(self, problem: Problem, rng: np.random.Generator) -> Dialogue[str | None]:
        """Gives the name of the budget that ended it, if it had not come to an end of its own."""


class AskTell(Generic[Result]):
    """Drives a dialogue one step at a time."""

    def __init__(self, dialogue: Dialogue[Result]) -> None:
        self._dialogue = dialogue
        self._pending: Ask | None = None
        self.result: Result | None = None
        self.tell(None)

    def ask(self) -> Ask | None:
        """The designs to measure next; None when the dialogue is over."""
        return self._pending

    def tell(self, scores: Scores | None) -> None:
        try:
            self._pending = next(self._dialogue) if scores is None else self._dialogue.send(scores)
        except StopIteration as end:
            self._pending, self.result = None, end.value


class Novelty:
    """Remembers designs, so that a method proposes each once."""

    def __init__(self, inherited: Set[bytes] = frozenset()) -> None:
        self._inherited = inherited
        self._seen: set[bytes] = set()

    def __len__(self) -> int:
        return len(self._inherited) + len(self._seen)

    def fork(self) -> "Novelty":
        """One that knows the same, and keeps to itself what it admits. It is good until this one admits more."""
        return Novelty(self._seen | self._inherited if self._inherited else self._seen)

    def _is_new(self, key: bytes) -> bool:
        return key not in self._seen and key not in self._inherited

    def unseen(self, genes: Ints) -> Bools:
        return np.array([self._is_new(key) for key in row_keys(genes)], bool)

    def admit(self, genes: Ints, most: int | None = None) -> Ints:
        """The first `most` rows not seen before, which now count as seen."""
        rows: list[int] = []
        for row, key in enumerate(row_keys(genes)):
            if self._is_new(key) and len(rows) != most:
                self._seen.add(key)
                rows.append(row)
        return genes[rows]
