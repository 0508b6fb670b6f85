"""What a search will take, and what a cluster would buy."""

import math
import time
from typing import NamedTuple

from bapray.compute.projection import Steps, seconds_on, useful_cores
from bapray.compute.task_size import Cost, Work
from bapray.engines.base import Engine
from bapray.search.selection import RACERS
from bapray.studies.optimise.plan import RUN_OFF_SECONDS, RUN_OFF_TO_SEARCH, Plan

_LOOKS = 6  # of the screening and the race together
_RUN_OFF_SHARE = 0.5  # of its means; a race ends once it has its answer
_DESIGNS_ON_A_FRONT, _DESIGNS_WITH_A_BEST = 100, 4  # that are confirmed
_LEVERS = 3  # for each station, each about as dear as a design of the search


class WorkAhead(NamedTuple):
    core_hours: float
    useful_cores: int
    seconds_on_those: float


def work_ahead(plan: Plan) -> WorkAhead:
    steps = steps_of(plan)
    cores = useful_cores(steps)
    return WorkAhead(sum(x.core_seconds for x in steps) / 3600, cores, seconds_on(cores, steps))


def steps_of(plan: Plan) -> list[Steps]:
    pace = _pace_of_users_code(plan) if plan.job.evaluation.engine == "custom" else None

    def steps(number: float, engine: Engine, designs: float, replications: float) -> Steps:
        cost, count = Cost(engine, plan.extremes[-1]), math.ceil(designs)
        if pace is not None:
            cost.learn(1.0, pace)
        each = math.ceil(replications) if engine.is_random else 1
        return Steps(number, Work(count, each, int(plan.space.most_variants(count))), cost)

    problem, replications = plan.problem(plan.search_engine), plan.job.evaluation.replications
    asks, designs = plan.search.method.outline(problem).within_budgets(problem)
    confirmed = _DESIGNS_ON_A_FRONT if plan.goals.is_front else _DESIGNS_WITH_A_BEST
    found = [
        steps(asks, plan.search_engine, designs / asks, replications),
        steps(1, plan.confirmation_engine, min(confirmed, designs), plan.confirmation),
    ]
    if pace is None:
        levers = _LEVERS * len(plan.job.model.stations)
        found.append(steps(1, plan.confirmation_engine, levers, replications))
    if plan.has_run_off:
        searched = problem.seconds(designs, problem.replications)
        means = min(RUN_OFF_TO_SEARCH * searched, RUN_OFF_SECONDS * plan.effort)
        one_each = plan.problem(plan.run_off_engine).seconds(RACERS, 1)
        in_a_look = max(_RUN_OFF_SHARE * means / _LOOKS / one_each, 1)
        found.append(steps(_LOOKS, plan.run_off_engine, RACERS, in_a_look))
    return found


def _pace_of_users_code(plan: Plan) -> float:
    """Only a call can tell what it costs."""
    engine, design, started = plan.search_engine, plan.extremes[-1], time.perf_counter()
    engine.run(design[None], range(1))
    return (time.perf_counter() - started) / engine.nominal_seconds(design)
