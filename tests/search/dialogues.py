"""Search dialogues answered from a formula with noise, so that a whole search takes milliseconds."""

import numpy as np
from lines import series

from bapray.search.genes import build_space
from bapray.search.goals import Aim, Goals, Limit
from bapray.search.method import AskTell, Problem
from bapray.search.settings import Search

GOALS = {
    "best": Goals((Aim("throughput", -1),)),
    "target": Goals((Aim("total_buffers", 1),), (Limit("throughput", 1, 0.8),)),
    "front": Goals((Aim("total_buffers", 1), Aim("throughput", -1))),
}


def problem_of(goal, stations=6, **costs):
    buffers = {"total": 6 * stations} if goal == "best" else {"max": 20}
    space = build_space(series([1] * stations), Search(buffers=buffers))
    settings = {"replications": 8, "is_random": True, "indifference": 0.001} | costs
    return Problem(space, GOALS[goal], **settings)


def true_throughput(genes):
    needs = 1 + np.arange(genes.shape[1]) % 3
    return 1 / (1 + (needs / (genes + 2)).mean(axis=1))


def scores_of(problem, ask, seed=0, noise=0.004):
    """A replication's luck is shared by all designs, and differs the less the more alike they are."""
    genes, count = ask.genes, ask.replications or problem.replications
    luck = np.random.default_rng(seed).normal(size=(count, genes.shape[1]))
    throughput = true_throughput(genes)[:, None] + noise * np.log(genes + 2) @ luck.T
    totals = np.repeat(genes.sum(axis=1, keepdims=True), count, axis=1).astype(float)
    return problem.goals.score(genes, {"throughput": throughput, "total_buffers": totals})


def asks_of(problem, dialogue, while_waiting=lambda ask: None, most=np.inf):
    method, asks = AskTell(dialogue), []
    while (ask := method.ask()) is not None and len(asks) < most:
        while_waiting(ask)
        asks.append(ask)
        method.tell(scores_of(problem, ask))
    return asks


def content(ask):
    return ask and (ask.genes.tolist(), ask.replications, ask.pressure)
