"""What a method says it would ask next, for idle cores to start on."""

import numpy as np
import pytest
from dialogues import asks_of, content, problem_of, scores_of

from bapray.search.budget import Budget
from bapray.search.ce import CrossEntropy
from bapray.search.descent import sift
from bapray.search.ea import Evolution
from bapray.search.exhaustive import Exhaustive
from bapray.search.moce import MultiObjectiveCrossEntropy
from bapray.search.nsga2 import Nsga2
from bapray.search.selection import Allowance, race, screen

BEST, FRONT = problem_of("best", indifference=1e-5), problem_of("front")


def searching(method, problem):
    return problem, lambda: method.search(problem, np.random.default_rng(1))


def close_rivals(count):
    """Of about the same throughput, so that it takes several looks to part them."""
    moves = np.random.default_rng(1).integers(-9, 10, (count, 5))
    return np.array([50, 70, 86, 50, 70]) + moves - moves.mean(axis=1, keepdims=True).astype(int)


def means(seconds):
    return Allowance(BEST, seconds, np.inf)


DIALOGUES = {
    "ea": searching(Evolution(population=12, generations=6), BEST),
    "ce": searching(CrossEntropy(population=30, patience=2), BEST),
    "moce": searching(MultiObjectiveCrossEntropy(generations=6), FRONT),
    "nsga2": searching(Nsga2(population=12, generations=30, tolerance=1, patience=5), FRONT),
    "exhaustive": searching(Exhaustive(), problem_of("front", stations=4, seconds_each=0.002)),
    "sift": (BEST, lambda: sift(Budget(BEST, 10), close_rivals(40), 64)),
    "screen": (BEST, lambda: screen(BEST, close_rivals(90), 4, means(10))),
    "race": (BEST, lambda: race(BEST, close_rivals(8), 0.95, means(10), [].append)),
    "short race": (BEST, lambda: race(BEST, close_rivals(8), 0.95, means(4e-4), [].append)),
}


@pytest.mark.parametrize(("problem", "dialogue"), DIALOGUES.values(), ids=DIALOGUES)
def test_a_guess_from_the_true_scores_is_the_next_ask(problem, dialogue):
    guesses = []
    asks = asks_of(
        problem, dialogue(), lambda ask: guesses.append(ask.guess_next(scores_of(problem, ask)))
    )
    assert len(asks) > 2
    assert [content(guess) for guess in guesses] == [*map(content, asks[1:]), None]


@pytest.mark.parametrize(("problem", "dialogue"), DIALOGUES.values(), ids=DIALOGUES)
def test_guesses_from_wrong_scores_change_nothing(problem, dialogue):
    def guess_wildly(ask):
        for seed in (1, 2):
            ask.guess_next(scores_of(problem, ask, seed, noise=0.1))

    disturbed = asks_of(problem, dialogue(), guess_wildly)
    assert [*map(content, disturbed)] == [*map(content, asks_of(problem, dialogue()))]
