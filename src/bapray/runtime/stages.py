"""A run from end to end: the search, the run-off between its finalists, and the confirmation."""

import math
from typing import Any

import numpy as np

from bapray.arrays import Bools, Ints
from bapray.engines.base import Engine
from bapray.errors import FieldError
from bapray.intervals import standard_error, t_quantile
from bapray.model.design import design_of, distinct
from bapray.results.measurement import Measurement
from bapray.results.records import Selection, Summary
from bapray.runtime.driver import Driver
from bapray.runtime.keeper import CONFIRMATION, SCREENING, SEARCH, SELECTION
from bapray.runtime.plan import SEARCH_SHARE, Plan
from bapray.search.archive import smallest_of_equals
from bapray.search.auto import Auto
from bapray.search.budget import Budget
from bapray.search.descent import descend
from bapray.search.method import Ask, Dialogue
from bapray.search.selection import RACERS, Allowance, Verdict, race, screen

_POLISH_SECONDS = 10  # nominal, like all means here
_POLISH_STEP = 2  # what a flow overlooks, the spread of cycle times, calls for a few places
_RUN_OFF_SECONDS = 30
_SCREENING_SHARE = 0.3  # of the run-off
_RUNNERS_UP_SECONDS, _LONG_FRONT = 3, 100
_CONFIRMATION_ATTEMPTS = 4


def conduct(driver: Driver) -> None:
    plan = driver.plan
    rng = np.random.default_rng([plan.job.seed, 2**40])  # apart from a custom engine's generators
    driver.converse(plan.search.method.search(plan.problem(plan.scout), rng), SEARCH, plan.scout)
    finalists = driver.keeper.finalists(plan.scout.is_random or plan.scout.is_approximate)
    if plan.goals.is_front:
        if plan.scout.is_random and _confirmation_seconds(plan, len(finalists)) > _RUNNERS_UP_SECONDS:
            finalists = _without_runners_up(driver, finalists)
        summary, front = _confirm_front(driver, _with_incumbents(driver, finalists))
    else:
        if (plan.goals.limits or plan.search.explore == "flow") and len(finalists):
            finalists = _polish(driver, finalists, rng)
        finalists = _with_incumbents(driver, finalists)
        summary, front = _confirm_best(driver, finalists, _run_off(driver, finalists))
    summary.notes[:0] = driver.checkpoint.notes
    summary.notes.extend(_time_notes(driver))
    driver.timetable.record(driver.checkpoint)
    driver.folder.finish(driver.checkpoint, summary, front)


def _confirmation_seconds(plan: Plan, designs: int) -> float:
    return designs * plan.confirmation * plan.confirmer.nominal_seconds(plan.extremes[-1])


def _without_runners_up(driver: Driver, finalists: Ints) -> Ints:
    """On a long front they add little but cost. With limits they stay, since the front's own designs may miss one."""
    is_long = driver.front_size >= _LONG_FRONT and not driver.plan.goals.limits
    return driver.keeper.finalists(False) if is_long else finalists


def _time_notes(driver: Driver) -> list[str]:
    checkpoint, notes = driver.checkpoint, []
    if checkpoint.out_of_time.keys() - {CONFIRMATION}:
        notes.append("`max_time` ended the search; `bapray resume --max-time` lets it go on.")
    is_thinned = (checkpoint.confirmation or math.inf) < driver.plan.confirmation
    if driver.plan.confirmer.is_random and (is_thinned or CONFIRMATION in checkpoint.out_of_time):
        notes.append("`max_time` left time for fewer replications than wanted, so the intervals are wider.")
    return notes


def _with_incumbents(driver: Driver, genes: Ints) -> Ints:
    """The designs, led by those that were the answer before the run was resumed."""
    if not driver.checkpoint.incumbents:
        return genes
    incumbents = np.array(driver.checkpoint.incumbents)[:, driver.plan.space.columns]
    return distinct(np.concatenate([incumbents, genes.reshape(-1, incumbents.shape[1])]))


def _polish(driver: Driver, finalists: Ints, rng: np.random.Generator) -> Ints:
    """Walk down to the edge of the limits, where a population seldom lands; or from a flow's best to the parts'."""
    plan = driver.plan
    changes_engine = plan.judge.setup.key != plan.scout.setup.key
    if plan.search.method.name in ("auto", "exhaustive") and not changes_engine:
        return distinct(np.concatenate([finalists, plan.space.extremes()]))
    problem = plan.problem(plan.judge)

    def walk() -> Dialogue[None]:
        fitness = (yield Ask(finalists)).fitness
        start, step = finalists[fitness.order()[0]], None if plan.goals.limits else _POLISH_STEP
        yield from descend(Budget(problem, _POLISH_SECONDS), start, rng, problem.replications, step)

    if changes_engine:
        driver.keeper.clear_archive()
    driver.converse(walk(), SEARCH, plan.judge)
    polished = driver.keeper.finalists(True)
    return distinct(np.concatenate([polished if len(polished) else finalists, plan.space.extremes()]))


def _run_off(driver: Driver, finalists: Ints) -> Verdict | None:
    """None if the engine's scores need no second look, or there were no means for one."""
    plan, search = driver.plan, driver.plan.search
    if not plan.judge.is_random or (len(finalists) < 2 and not plan.goals.limits):
        return None
    problem = plan.problem(plan.judge)
    searched = driver.checkpoint.replications * plan.seconds_each
    seconds = float(np.clip(searched / 2, 1, _RUN_OFF_SECONDS))
    screening_seconds = _SCREENING_SHARE * seconds
    if search.explore or (isinstance(search.method, Auto) and not search.max_evaluations):
        effort = search.method.effort if isinstance(search.method, Auto) else 1
        seconds = _RUN_OFF_SECONDS * effort  # a race ends by itself once it has its answer
        # An approximation's ranking needs a closer look than that of a search on the judge's own engine.
        needed = math.inf if search.explore in ("gem", "metamodel") else max(searched / 2, effort)
        screening_seconds = min(needed, _SCREENING_SHARE * seconds)
    replications = (search.max_replications or math.inf) * (1 - SEARCH_SHARE)
    if not plan.goals.limits:
        allowance = Allowance(problem, screening_seconds, _SCREENING_SHARE * replications)
        screened = driver.converse(screen(problem, finalists, RACERS, allowance), SCREENING, plan.judge)
        finalists = _with_incumbents(driver, finalists[:RACERS] if screened is None else screened)
        seconds, replications = (1 - _SCREENING_SHARE) * seconds, (1 - _SCREENING_SHARE) * replications
    verdicts: list[Verdict] = []
    dialogue = race(problem, finalists, search.confidence, Allowance(problem, seconds, replications), verdicts.append)

    def may_stop() -> bool:
        """Not before some design has been shown to meet the limits."""
        return not plan.goals.limits or bool(verdicts and len(verdicts[-1].ranking))

    driver.converse(dialogue, SELECTION, plan.judge, may_stop)
    return verdicts[-1] if verdicts else None


def _confirm(driver: Driver, engine: Engine, designs: Ints, at_least: int = 0) -> Measurement:
    measurement = driver.measure(engine, designs, max(driver.confirmation(len(designs)), at_least), CONFIRMATION)
    while (wanted := measurement.replications_for(driver.plan.job.evaluation.precision)) > measurement.replications:
        if not driver.has_time_for(engine, len(designs), wanted - measurement.replications):
            break
        measurement = driver.measure(engine, designs, wanted, CONFIRMATION)
    return measurement


def _holds(driver: Driver, measurement: Measurement) -> Bools:
    """Whether each design can be measured and meets the limits with its whole interval."""
    plan = driver.plan
    scores = plan.goals.score(measurement.designs, measurement.samples)
    tail = min(0.025, (1 - plan.search.confidence) / max(len(plan.goals.limits), 1))
    doubt = np.nan_to_num(t_quantile(measurement.replications, tail) * standard_error(scores.slack))
    return np.asarray(scores.fitness.measurable & (scores.slack.mean(axis=1) >= doubt).all(axis=1))


def _with_today(driver: Driver, designs: Ints) -> Ints:
    """The designs, followed by today's if the engine can take it."""
    today = design_of(driver.plan.job.model)
    try:
        driver.plan.confirmer.check(today[None])
    except FieldError:
        return designs
    return np.concatenate([designs, today[None]])


def _summary(driver: Driver, replications: int, **fields: Any) -> Summary:
    engine, scout = (each.setup.evaluation.engine for each in (driver.plan.confirmer, driver.plan.scout))
    return Summary(engine=engine, search_engine=scout, replications=replications, **fields)


def _confirm_best(driver: Driver, finalists: Ints, verdict: Verdict | None) -> tuple[Summary, Any]:
    plan = driver.plan
    ranking = verdict.ranking if verdict else finalists
    is_ranked = not plan.goals.limits and (plan.judge.is_random or not driver.checkpoint.incumbents)
    if verdict is None and not is_ranked and len(finalists):
        measured = driver.measure(plan.judge, plan.space.designs(finalists), 1, SELECTION)
        ranking = finalists[plan.goals.score(finalists, measured.samples).fitness.order()]
    for attempt, genes in enumerate(ranking[:_CONFIRMATION_ATTEMPTS]):
        designs = _with_today(driver, plan.space.designs(genes[None]))
        measurement = _confirm(driver, plan.inspector, designs, verdict.needed if verdict else 0)
        if _holds(driver, measurement)[0]:
            best, has_today = measurement.design(0), len(designs) > 1
            summary = _summary(
                driver,
                measurement.replications,
                best=best,
                front=[best],
                today=measurement.design(1) if has_today else None,
                gain=measurement.gain(0, 1) if has_today else {},
                selection=_selection(driver, verdict) if verdict and attempt == 0 else None,
            )
            if attempt or (verdict and verdict.undecided):
                summary.notes.append(
                    "A better design lies almost on the limit, and could not be shown to meet `require`."
                    if plan.goals.limits
                    else "The run-off's winner could not be measured again, so the next best design is reported."
                )
            return summary, measurement[:1].table(confirmed=True)
    return _out_of_reach(driver, finalists)


def _selection(driver: Driver, verdict: Verdict) -> Selection:
    plan, ties = driver.plan, []
    if len(verdict.ties):
        tied = _confirm(driver, plan.confirmer, plan.space.designs(verdict.ties))
        ties = [tied.design(row) for row in range(len(verdict.ties))]
    return Selection(
        finalists=verdict.racers,
        replications=verdict.replications,
        confidence=plan.search.confidence,
        indifference=plan.search.indifference,
        gap=verdict.gap,
        ties=ties,
    )


def _confirm_front(driver: Driver, finalists: Ints) -> tuple[Summary, Any]:
    plan = driver.plan
    if not len(finalists):
        return _out_of_reach(driver, finalists)
    measurement = _confirm(driver, plan.confirmer, plan.space.designs(finalists))
    rows = np.flatnonzero(_holds(driver, measurement))
    if not len(rows):
        return _out_of_reach(driver, finalists)
    fitness = plan.goals.score(finalists, measurement.samples).fitness[rows]
    on_front = np.flatnonzero(fitness.layers() == 0)
    front = measurement[rows[on_front[smallest_of_equals(fitness[on_front], fitness.values[on_front])]]]
    front = front[np.argsort(front.estimates[plan.goals.aims[0].metric][0], kind="stable")]
    today = _with_today(driver, front.designs[:0])
    summary = _summary(
        driver,
        measurement.replications,
        front=[front.design(row) for row in range(len(front.designs))],
        today=_confirm(driver, plan.inspector, today).design(0) if len(today) else None,
    )
    return summary, front.table(confirmed=True)


def _out_of_reach(driver: Driver, finalists: Ints) -> tuple[Summary, Any]:
    """No design will do: say what the nearest one reaches."""
    plan = driver.plan
    genes = distinct(np.concatenate([finalists[:RACERS], plan.space.extremes()]))
    margins = plan.goals.score(
        genes, _confirm(driver, plan.confirmer, plan.space.designs(genes)).samples
    ).fitness.margin
    designs = _with_today(driver, plan.space.designs(genes[[np.argmax(margins)]]))
    measurement = _confirm(driver, plan.inspector, designs)
    closest = measurement.design(0)
    if closest.deadlock:
        note = f"Every design tried ends in deadlock, at {', '.join(closest.deadlock)}. Allow more places on the loop."
    elif not np.isfinite(margins.max()):
        note = "No design could be measured: a metric had no value in some replication. Raise `horizon`."
    else:
        wanted = " and ".join(f"{x.metric} {'>=' if x.sign > 0 else '<='} {x.bound:g}" for x in plan.goals.limits)
        estimates = {limit.metric: closest.metrics[limit.metric] for limit in plan.goals.limits}
        reached = " and ".join(f"{name} {estimate}" for name, estimate in estimates.items())
        note = (
            f"The target is out of reach: no design was shown to have {wanted}. Within these bounds the line can "
            f"reach {reached}. Relax `require`, or widen the bounds."
        )
    today = measurement.design(1) if len(designs) > 1 else None
    summary = _summary(driver, measurement.replications, closest=closest, today=today, notes=[note])
    return summary, measurement[:0].table(confirmed=True)
