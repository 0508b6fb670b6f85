"""About how much a method will ask for, told before it has asked for anything."""

import math
from typing import NamedTuple

from bapray.search.auto import Auto
from bapray.search.budget import WIDE_EFFORT
from bapray.search.ce import CrossEntropy
from bapray.search.exhaustive import MAX_DESIGNS, Exhaustive
from bapray.search.margins import suits_margins
from bapray.search.method import Method, Problem

# What `auto` and `ce` took on the example jobs; docs/benchmarks.md has how far off that is.
_ASKS_FOR_A_BEST, _ASKS_FOR_A_FRONT, _ASKS_BY_MARGINS = 30, 45, 55
_NARROW_SHARE, _WIDE_SHARE = 0.5, 0.9  # of the means of `auto` for a best design; a front takes all
_GENERATIONS_OF_CE = 20


class Outline(NamedTuple):
    asks: float
    designs: float  # in all, counted as if each had the job's replications


def outline(method: Method, problem: Problem) -> Outline:
    asks, designs = _unbounded(method, problem)
    most = min(
        problem.space.size,
        problem.max_evaluations,
        problem.max_replications / problem.replications,
    )
    if designs <= most:
        return Outline(asks, max(designs, 1))
    return Outline(math.ceil(asks * most / designs), max(most, 1))


def _unbounded(method: Method, problem: Problem) -> Outline:
    if isinstance(method, Auto):
        return _of_auto(method, problem)
    if isinstance(method, Exhaustive):
        designs = min(problem.space.size, MAX_DESIGNS)
        return Outline(math.ceil(designs / method.batch(problem)), designs)
    if isinstance(method, CrossEntropy):
        generations = min(method.generations, _GENERATIONS_OF_CE)
        return Outline(generations, generations * method.population_for(problem))
    settings = method.model_dump()
    return Outline(settings["generations"], settings["generations"] * settings["population"])


def _of_auto(method: Auto, problem: Problem) -> Outline:
    seconds = method.seconds(problem)
    if problem.goals.is_front:
        asks = _ASKS_FOR_A_FRONT
    else:
        asks = _ASKS_BY_MARGINS if suits_margins(problem) else _ASKS_FOR_A_BEST
        seconds *= _WIDE_SHARE if method.effort >= WIDE_EFFORT else _NARROW_SHARE
    shared = problem.seconds_shared * (problem.space.variants == 1)
    in_each = (seconds / asks / problem.replications - shared) / problem.seconds_for_one_more
    return Outline(asks, asks * max(in_each, 1))
