"""Every design, one after the other."""

import math
from functools import partial
from itertools import chain, pairwise
from typing import Literal

import numpy as np

from bapray.errors import FieldError
from bapray.numerics.arrays import Ints
from bapray.search.goals import Scores
from bapray.search.method import Ask, Dialogue, Method, Outline, Problem

MAX_DESIGNS = 10_000_000
_SECONDS_OF_A_BATCH = 20  # the most that an interruption loses
_BATCHES = (256, 8192)  # enough designs to share their draws, and few enough for the memory


class Exhaustive(Method):
    name: Literal["exhaustive"] = "exhaustive"

    def check(self, problem: Problem) -> None:
        bounded = min(problem.max_evaluations, problem.max_replications, problem.max_time) < np.inf
        if problem.space.size > MAX_DESIGNS and not bounded:
            raise FieldError(
                ("search", "method"),
                f"there are more than {MAX_DESIGNS:,} designs to enumerate; narrow the bounds or use `auto`",
            )

    def _batch(self, problem: Problem) -> int:
        designs = _SECONDS_OF_A_BATCH / (problem.seconds_for_one_more * problem.replications)
        return int(np.clip(designs, *_BATCHES))

    def outline(self, problem: Problem) -> Outline:
        designs = min(problem.space.size, MAX_DESIGNS)
        return Outline(math.ceil(designs / self._batch(problem)), designs)

    def search(self, problem: Problem, rng: np.random.Generator) -> Dialogue[None]:
        batches = problem.space.everything(batch=self._batch(problem))
        for genes, following in pairwise(chain(batches, [None])):
            assert genes is not None
            yield Ask(genes, guess_next=partial(_whatever_the_scores, following))


def _whatever_the_scores(genes: Ints | None, _: Scores) -> Ask | None:
    return None if genes is None else Ask(genes)
