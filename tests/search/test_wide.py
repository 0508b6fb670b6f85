"""`auto` with a large effort: a few wide asks, which find what narrow ones do."""

import zlib
from dataclasses import replace

import numpy as np
import pytest
from dialogues import asks_of, content, problem_of, scores_of, true_throughput
from lines import series

import bapray
from bapray import Job
from bapray.search.auto import Auto
from bapray.search.genes import build_space
from bapray.search.method import Ask
from bapray.search.response import Probes, Response
from bapray.search.settings import Search

COSTS = {"seconds_each": 0.02, "replications": 16, "indifference": 1e-6}
NARROW_ASKS = {"best": 1254394105, "target": 4159131241}  # checksums of the first six


def search(goal, effort, stations=13, most=np.inf, **more):
    problem = problem_of(goal, stations, **COSTS | more)
    dialogue = Auto(effort=effort).search(problem, np.random.default_rng(1))
    return problem, asks_of(problem, dialogue, most=most)


def cells(asks):
    return np.array([len(ask.genes) * ask.replications for ask in asks])


def greedy_allocations(genes, most):
    """The best design for each total, since the test's throughput is separable and concave."""
    designs = [np.zeros(genes, np.int64)]
    for _ in range(most):
        larger = designs[-1] + np.eye(genes, dtype=np.int64)
        designs.append(larger[true_throughput(larger).argmax()])
    return np.array(designs)


@pytest.mark.parametrize("goal", ["best", "target"])
def test_more_effort_makes_the_asks_wider_and_no_more(goal):
    (_, asks), (_, wider) = search(goal, 5), search(goal, 25)
    assert len(asks) <= 36 and len(wider) <= 36
    assert np.median(cells(wider)) > 3 * np.median(cells(asks))


@pytest.mark.parametrize("effort", [5, 25])
def test_a_fronts_batches_share_the_means_evenly(effort):
    problem, asks = search("front", effort, most=3)
    shares = problem.seconds_each * cells(asks[1:]) / Auto(effort=effort).seconds(problem)
    assert shares == pytest.approx(1 / 44, rel=0.1)


@pytest.mark.parametrize(("goal", "digest"), NARROW_ASKS.items())
def test_the_default_effort_keeps_its_narrow_asks(goal, digest):
    _, asks = search(goal, 1, stations=9, most=6, max_time=60)
    assert zlib.crc32(repr([*map(content, asks)]).encode()) == digest


def test_a_wide_descent_ends_at_the_optimum_and_before_its_means_do():
    problem, asks = search("best", 100, indifference=2e-4)
    fitness = scores_of(problem, asks[-1]).fitness
    found = true_throughput(fitness.genes[fitness.order()[:1]])
    assert found >= true_throughput(greedy_allocations(12, 78))[-1] * (1 - 2e-4)
    assert problem.seconds(cells(asks).sum(), 1) < 0.7 * Auto(effort=100).seconds(problem)


def test_a_wide_descent_ends_with_rungs_from_the_least_total_upwards():
    _, asks = search("target", 30)
    least = (true_throughput(greedy_allocations(12, 120)) >= 0.8).argmax()
    totals = asks[-1].genes.sum(axis=1)
    assert abs(totals[0] - least) <= 1 and totals[-1] > least + 10
    assert asks[-1].replications > max(ask.replications for ask in asks[:-1])


def test_places_that_are_all_or_nothing_still_reach_their_optimum():
    space = build_space(series([1] * 22), Search(buffers={"max": 1, "total": 7}))
    problem = replace(problem_of("best", **COSTS), space=space)
    asks = asks_of(problem, Auto(effort=8).search(problem, np.random.default_rng(1)))
    assert asks[-1].genes[0].tolist() == [0, 0, 1] * 7


def test_under_a_time_limit_the_first_rounds_are_quick():
    _, asks = search("best", 100, max_time=60)
    assert [ask.replications for ask in asks[1:7]] == [16, 16, 32, 32, 64, 64]


@pytest.mark.parametrize(
    "centre", [[36, 0, 0, 0, 0], [0, 1, 33, 1, 1], [7, 7, 7, 7, 8]], ids=["corner", "edge", "even"]
)
def test_probes_keep_the_total_and_recommend_better_designs(centre):
    problem, centre = problem_of("best"), np.array(centre)
    probes = Probes.around(problem.space, centre, np.full(5, 2))
    assert problem.space.allows(probes.genes).all()
    response = Response(probes, scores_of(problem, Ask(probes.genes), noise=0).fitness)
    moved = response.recommend(np.zeros(20), np.random.default_rng(1))
    assert len(moved) == 20 and true_throughput(moved).max() > true_throughput(probes.genes).max()


def test_no_gene_is_sent_where_its_probe_could_not_be_measured():
    problem = problem_of("best")
    probes = Probes.around(problem.space, np.array([12, 6, 6, 6, 6]), np.full(5, 2))
    scores = scores_of(problem, Ask(probes.genes), noise=0)
    locks_up = probes.genes[:, 2] > 6  # the buffer that gains most
    objectives = np.where(locks_up[:, None, None], np.nan, scores.objectives)
    response = Response(probes, replace(scores, objectives=objectives).fitness)
    assert response.recommend(np.zeros(20), np.random.default_rng(1))[:, 2].max() == 6


def test_a_large_effort_races_the_rungs_from_a_wide_first_look():
    search = {
        "method": {"name": "auto", "effort": 4},
        "buffers": {"max": 30},
        "objectives": ["total_buffers"],
        "require": {"throughput": {"min": 0.7}},
        "max_replications": 60_000,
    }
    evaluation = {"engine": "simulation", "warmup": 20, "horizon": 220, "replications": 8}
    run = bapray.optimize(
        Job(model=series([1] * 6), search=search, evaluation=evaluation), in_process=True
    )
    # The 12 rungs at most, today's line and both extremes; four times the job's replications at least.
    assert run.summary.selection.finalists <= 15 and run.summary.selection.replications >= 32
    assert len(run.generations) <= 28 and run.to_dict()["replications"] > 10_000
    assert sum(run.best.buffers.values()) <= 15
