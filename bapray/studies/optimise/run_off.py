"""Choosing among a search's finalists, on replications that it has not seen."""

import math

import numpy as np

from bapray.compute.archive_actor import SCREENING, SELECTION
from bapray.numerics.arrays import Ints
from bapray.numerics.rows import distinct
from bapray.search.auto import Auto
from bapray.search.budget import WIDE_EFFORT
from bapray.search.selection import RACERS, Allowance, Verdict, race, screen
from bapray.search.starts import LEAST_SCALED
from bapray.studies.optimise.driver import Driver
from bapray.studies.optimise.plan import RUN_OFF_SECONDS, RUN_OFF_TO_SEARCH, SEARCH_SHARE, Plan

# Among many places some design always lies too near a limit to be decided, and a race would use all its means.
_DENSE_EDGE_SHARE = 0.2
_SCREENING_SHARE = 0.3  # of the run-off
_FIRST_LOOK_SHARE = 1 / 12  # of a wide race, which leaves room for three doublings with all racers


def with_incumbents(driver: Driver, genes: Ints) -> Ints:
    """The designs, led by those that were the answer before the run was resumed."""
    if not driver.checkpoint.incumbents:
        return genes
    incumbents = driver.plan.space.genes_of(np.array(driver.checkpoint.incumbents))
    return distinct(np.concatenate([incumbents, genes.reshape(-1, incumbents.shape[1])]))


def _allowances(driver: Driver, finalists: Ints, are_spaced: bool) -> tuple[Allowance, Allowance]:
    """The means of the screening and of the race."""
    plan, search = driver.plan, driver.plan.search
    searched = (
        driver.checkpoint.replications * plan.problem(plan.search_engine).seconds_for_one_more
    )
    in_proportion = RUN_OFF_TO_SEARCH * searched
    effort = plan.effort
    if search.explore or (isinstance(search.method, Auto) and not search.max_evaluations):
        # The user has set no budget to keep in proportion to, and a race ends by itself once it has its answer.
        seconds = RUN_OFF_SECONDS * effort
        is_rough = search.explore in ("gem", "metamodel")  # whose ranking needs a closer look
        screening = min(
            math.inf if is_rough else max(in_proportion, effort), _SCREENING_SHARE * seconds
        )
    else:
        seconds = float(np.clip(in_proportion, 1, RUN_OFF_SECONDS))
        screening = _SCREENING_SHARE * seconds
    if are_spaced:
        seconds = min(seconds, in_proportion)
    elif plan.goals.limits and finalists[:1].sum() >= LEAST_SCALED and effort < WIDE_EFFORT:
        seconds *= _DENSE_EDGE_SHARE
    replications = (search.max_replications or math.inf) * (1 - SEARCH_SHARE)
    racing = 1 if plan.goals.limits else 1 - _SCREENING_SHARE  # with limits there is no screening
    problem = plan.problem(plan.run_off_engine)
    return (
        Allowance(problem, screening, _SCREENING_SHARE * replications),
        Allowance(problem, racing * seconds, racing * replications),
    )


def _first_look(plan: Plan, racers: Ints, racing: Allowance) -> int:
    """A large effort skips the looks that would leave most cores idle. The clock cannot end a first look."""
    problem, effort = racing.problem, plan.effort
    if effort < WIDE_EFFORT or plan.search.max_time:
        return 0
    by_seconds = racing.seconds / problem.seconds_of(racers, problem.replications)
    by_replications = racing.replications / (len(racers) * problem.replications)
    times = min(effort, _FIRST_LOOK_SHARE * by_seconds, _FIRST_LOOK_SHARE * by_replications)
    return int(times) * problem.replications


def run_off(driver: Driver, finalists: Ints, are_spaced: bool = False) -> Verdict | None:
    """None if the engine's scores need no second look, or there were no means for one.

    Finalists that `are_spaced` lie at chosen distances from a limit, so that a longer race pays.
    """
    plan, space, engine = driver.plan, driver.plan.space, driver.plan.run_off_engine
    if not engine.is_random or (len(space.with_today(finalists)) < 2 and not plan.goals.limits):
        return None
    screening, racing = _allowances(driver, finalists, are_spaced)
    if not plan.goals.limits:
        halving = screen(screening.problem, finalists, RACERS, screening)
        screened = driver.converse(halving, SCREENING, engine)
        finalists = with_incumbents(driver, finalists[:RACERS] if screened is None else screened)
    verdicts: list[Verdict] = []
    # Nothing else compares them with what the search has found.
    must_look = bool(driver.checkpoint.incumbents)
    racers, confidence = space.with_today(finalists), plan.search.confidence
    dialogue = race(
        racing.problem,
        racers,
        confidence,
        racing,
        verdicts.append,
        must_look,
        space.today,
        _first_look(plan, racers, racing),
    )

    def may_stop() -> bool:
        """Not before a look that is needed has ranked some design."""
        return not (plan.goals.limits or must_look) or bool(verdicts and len(verdicts[-1].ranking))

    driver.converse(dialogue, SELECTION, engine, may_stop)
    return verdicts[-1] if verdicts else None
