"""A run from end to end: the search, the run-off between its finalists, and the confirmation."""

import numpy as np

from bapray.compute.archive_actor import SEARCH
from bapray.numerics.arrays import Ints
from bapray.numerics.rows import distinct
from bapray.search.budget import WIDE_EFFORT, Budget
from bapray.search.margins import CLOSER_LOOK, suits_margins
from bapray.search.method import Ask, Dialogue
from bapray.search.selection import RACERS
from bapray.search.starts import safer_sizes
from bapray.search.trades import settle
from bapray.search.wide_descent import MOST_RUNGS
from bapray.studies.optimise.best import confirm_best
from bapray.studies.optimise.budget_notes import cut_note, time_notes
from bapray.studies.optimise.driver import Driver
from bapray.studies.optimise.front import confirm_front
from bapray.studies.optimise.levers import levers
from bapray.studies.optimise.run_off import run_off, with_incumbents

_POLISH_SECONDS = 10  # nominal, like all means here
_POLISH_STEP = 2  # what a flow overlooks, the spread of cycle times, calls for a few places
_BEYOND_A_SCREENING = 8  # times the job's replications; a screening's last look has so many
_LONG_FRONT, _RUNNERS_UP_SECONDS = 100, 3  # designs, and the cost from which runners-up are spared


def conduct(driver: Driver) -> None:
    plan = driver.plan
    rng = np.random.default_rng([plan.job.seed, 2**40])  # apart from a custom engine's generators
    engine = plan.search_engine
    cut_by = driver.converse(plan.search.method.search(plan.problem(engine), rng), SEARCH, engine)
    finalists = driver.archive.finalists(engine.is_random or engine.is_approximate)
    if plan.goals.is_front:
        if _are_runners_up_wasted(driver, finalists):
            finalists = driver.archive.finalists(False)
        summary, front = confirm_front(driver, with_incumbents(driver, finalists))
    elif len(rungs := _rungs_above_the_target(driver)):
        summary, front = confirm_best(driver, rungs, run_off(driver, rungs, are_spaced=True))
    else:
        finalists = _narrowed(driver, finalists)
        if (plan.goals.limits or plan.search.explore == "flow") and len(finalists):
            finalists = _polish(driver, finalists, rng)
        if plan.goals.limits and len(finalists):
            safer = safer_sizes(plan.problem(plan.run_off_engine), finalists[0])
            finalists = distinct(np.concatenate([finalists, safer]))
        finalists = with_incumbents(driver, finalists)
        summary, front = confirm_best(driver, finalists, run_off(driver, finalists))
    summary = summary.model_copy(update={"levers": levers(driver, summary.today)})
    summary.warnings[:0] = driver.checkpoint.warnings
    driver.timetable.record(driver.checkpoint)
    cut_by = driver.cut_by or cut_by
    if cut_by and driver.checkpoint.evaluations < plan.space.size:
        summary = summary.model_copy(update={"cut_short": cut_by})
        summary.warnings.insert(0, cut_note(cut_by, driver.checkpoint))
    summary.warnings.extend(time_notes(plan, driver.checkpoint))
    driver.folder.finish(driver.checkpoint, summary, front)


def _rungs_above_the_target(driver: Driver) -> Ints:
    """What a search by margins has ended with, and the largest design. A wider field would be too dear to race."""
    plan = driver.plan
    problem = plan.problem(plan.search_engine)
    if plan.search.method.name != "auto" or not suits_margins(problem):
        return plan.space.extremes()[:0]
    rungs = _closest_measured(driver, CLOSER_LOOK * problem.replications)
    if not len(rungs):
        return rungs
    return with_incumbents(driver, distinct(np.vstack([rungs, plan.space.at_level(1)])))


def _closest_measured(driver: Driver, at_least: int) -> Ints:
    """The best first. A wide search has many designs with `at_least` so many replications; its last have the most."""
    if driver.plan.effort >= WIDE_EFFORT and driver.front is not None:
        at_least = int(driver.front.replications.max(initial=at_least))
    return driver.archive.closest_measured(at_least)


def _narrowed(driver: Driver, finalists: Ints) -> Ints:
    """After a wide search, what it has ended with. It knows these designs better than a screening would."""
    plan = driver.plan
    is_same_engine = plan.run_off_engine.setup.key == plan.search_engine.setup.key
    if plan.effort < WIDE_EFFORT or not is_same_engine or driver.cut_by:
        return finalists
    closest = _closest_measured(driver, _BEYOND_A_SCREENING * plan.job.evaluation.replications)
    return closest[: MOST_RUNGS if plan.goals.limits else RACERS] if len(closest) else finalists


def _are_runners_up_wasted(driver: Driver, finalists: Ints) -> bool:
    """On a long front they add little but cost. With limits they stay, since the front's own designs may miss one."""
    plan = driver.plan
    seconds = (
        len(finalists)
        * plan.confirmation
        * plan.confirmation_engine.nominal_seconds(plan.extremes[-1])
    )
    is_long = driver.front_size >= _LONG_FRONT and seconds > _RUNNERS_UP_SECONDS
    return is_long and plan.search_engine.is_random and not plan.goals.limits


def _polish(driver: Driver, finalists: Ints, rng: np.random.Generator) -> Ints:
    """Walk down to the edge of the limits, where a population seldom lands; or from a flow's best to the parts'."""
    plan = driver.plan
    changes_engine = plan.run_off_engine.setup.key != plan.search_engine.setup.key
    if plan.search.method.name in ("auto", "exhaustive") and not changes_engine:
        return distinct(np.concatenate([finalists, plan.space.extremes()]))
    problem, is_from_flow = plan.problem(plan.run_off_engine), plan.search.explore == "flow"
    # The flow has placed the edge with so many; fewer would lead away from it again.
    replications = problem.replications * (4 if is_from_flow and plan.goals.limits else 1)

    def walk() -> Dialogue[None]:
        fitness = (yield Ask(finalists, replications)).fitness
        start, step = finalists[fitness.order()[0]], _POLISH_STEP if is_from_flow else None
        yield from settle(Budget(problem, _POLISH_SECONDS), start, rng, replications, step)

    if changes_engine:
        driver.archive.clear()
    driver.converse(walk(), SEARCH, plan.run_off_engine)
    polished = driver.archive.finalists(True)
    return distinct(
        np.concatenate([polished if len(polished) else finalists, plan.space.extremes()])
    )
