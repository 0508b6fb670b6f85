"""Confirming the best design, beside today's line."""

from typing import Any

import numpy as np

from bapray.compute.archive_actor import SELECTION
from bapray.model.metrics import COUNTED
from bapray.model.notes import Note
from bapray.numerics.arrays import Ints
from bapray.numerics.rows import distinct
from bapray.results.records import Design, Selection, Summary
from bapray.search.goals import Scores
from bapray.search.selection import Verdict, is_tie
from bapray.studies.optimise.alternatives import alternatives
from bapray.studies.optimise.driver import Driver
from bapray.studies.optimise.out_of_reach import out_of_reach
from bapray.studies.optimise.reported import (
    Reported,
    confirm,
    followed_by_today,
    holds,
    in_detail,
    summary_of,
)
from bapray.studies.optimise.safe_loops import without_lock_ups

_ATTEMPTS = 4  # each more gives luck another chance to pass a design
_CHANCE_LEFT = 0.1  # of the confirmation's chance of error, for a design that it alone must show
_SMALL_GAIN = 0.001  # no plant's figures are known more closely
_NEAR_LIMIT = Note(
    "near_limit",
    "A better design lies almost on the limit, and could not be shown to meet `require`.",
)
_WINNER_FAILED = Note(
    "not_measurable",
    "The run-off's winner could not be measured again, so the next best design is reported.",
)


def confirm_best(driver: Driver, finalists: Ints, verdict: Verdict | None) -> tuple[Summary, Any]:
    plan, ranking = driver.plan, _ranking(driver, finalists, verdict)
    if verdict and _is_clear_after_all(driver, verdict.promising[:1]):
        ranking, verdict = np.concatenate([verdict.promising[:1], ranking]), None
    safer, notes = without_lock_ups(plan, ranking[:_ATTEMPTS])
    attempts = distinct(np.concatenate([safer, ranking[:_ATTEMPTS]]))
    for genes in attempts:
        designs = followed_by_today(plan, plan.space.designs(genes[None]))
        reported = in_detail(driver, designs, verdict.needed if verdict else 0)
        is_safer = len(safer) > 0 and np.array_equal(genes, safer[0])
        if not is_safer and _today_wins(reported, was_compared=verdict is not None):
            genes, reported = plan.space.genes_of(designs)[1], reported[[1, 1]]
        elif not holds(plan, reported.measurement)[0]:
            continue
        has_won = np.array_equal(genes, ranking[0])
        summary = _summary(driver, genes, reported, verdict if has_won else None)
        if is_safer:
            summary.warnings.extend(notes)
        elif summary.near_limit or not np.array_equal(
            designs[0], plan.space.designs(ranking[:1])[0]
        ):
            summary.warnings.append(_NEAR_LIMIT if plan.goals.limits else _WINNER_FAILED)
        return summary, reported.measurement[:1].table(confirmed=True)
    return out_of_reach(driver, finalists)


def _is_clear_after_all(driver: Driver, undecided: Ints) -> bool:
    """For a better design that the run-off left open: whether the confirmation alone shows it, by a wide margin."""
    if not len(undecided):
        return False
    plan = driver.plan
    designs, replications = plan.space.designs(undecided), driver.confirmation(2)
    measured = confirm(driver, plan.confirmation_engine, designs, replications)
    return bool(holds(plan, measured, _CHANCE_LEFT)[0])


def _ranking(driver: Driver, finalists: Ints, verdict: Verdict | None) -> Ints:
    plan = driver.plan
    if verdict:
        return verdict.ranking
    engine, today = plan.run_off_engine, plan.space.today
    has_newcomers = bool(driver.checkpoint.incumbents) and not engine.is_random
    if not len(finalists):
        return finalists
    if plan.goals.limits or has_newcomers:
        finalists = finalists[_scores(driver, finalists).fitness.order()]
    if today is not None and not (engine.is_random or engine.is_approximate):
        scores = _scores(driver, np.array([finalists[0], today]))
        if scores.fitness.feasible[1] and is_tie(scores, 0, 1, plan.search.indifference):
            return plan.space.with_today(finalists)
    return finalists


def _scores(driver: Driver, genes: Ints) -> Scores:
    plan = driver.plan
    measured = driver.measure(plan.run_off_engine, plan.space.designs(genes), 1, SELECTION)
    return plan.without_locks(measured).scores(plan.goals, genes)


def _today_wins(reported: Reported, was_compared: bool) -> bool:
    """Where it is allowed and will do. A gain that a run-off or exact values have shown need not be seen again."""
    plan, measurement = reported.plan, reported.measurement
    if plan.space.today is None or len(measurement.designs) < 2 or not holds(plan, measurement)[1]:
        return False
    proposal_locks, today_locks = reported.locks_up(0), reported.locks_up(1)
    if (today_locks and not proposal_locks) or (
        plan.shuns_locks and plan.can_lock(measurement.designs)[1]
    ):
        return False
    scores = measurement.scores(plan.goals, measurement.designs)
    is_shown = was_compared or plan.search.explore == "exact"
    return is_tie(scores, 0, 1, plan.search.indifference, with_noise=not is_shown)


def _summary(driver: Driver, genes: Ints, reported: Reported, verdict: Verdict | None) -> Summary:
    plan, measurement = reported.plan, reported.measurement
    best, replications = reported.design(driver, 0), measurement.replications
    fields: dict[str, Any] = {"best": best, "front": [best], "warnings": reported.warnings()}
    fields["locks_up"] = reported.locks_up(0)
    if len(measurement.designs) > 1:
        fields["today"] = (
            best if np.array_equal(*measurement.designs) else reported.design(driver, 1)
        )
        fields["gain"] = measurement.gain(0, 1)
        fields["alternatives"] = alternatives(driver, plan.confirmation_engine, genes, replications)
        fields["warnings"][:0] = _gain_warnings(reported)
    if verdict:
        rivals = _measured(driver, reported, np.concatenate([verdict.ties, verdict.undecided[:1]]))
        fields["near_limit"] = rivals.pop() if len(verdict.undecided) else None
        fields["selection"] = Selection(
            finalists=verdict.racers,
            replications=verdict.replications,
            confidence=plan.search.confidence,
            indifference=plan.search.indifference,
            gap=verdict.gap,
            ties=rivals,
        )
    return summary_of(plan, replications, **fields)


def _measured(driver: Driver, reported: Reported, genes: Ints) -> list[Design]:
    if not len(genes):
        return []
    plan = reported.plan
    replications = min(driver.confirmation(len(genes)), reported.measurement.replications)
    rivals = confirm(driver, plan.confirmation_engine, plan.space.designs(genes), replications)
    return [rivals.design(row) for row in range(len(genes))]


def _gain_warnings(reported: Reported) -> list[Note]:
    """For a proposal that saves nothing, and gains next to nothing over a line that will do."""
    plan, measurement = reported.plan, reported.measurement
    gains, aim = measurement.gain(0, 1), plan.goals.aims[0]
    saves = any((gains[name].mean or 0) < 0 for name in COUNTED)
    locks = reported.locks_up(1)
    if np.array_equal(*measurement.designs) or saves or locks or not holds(plan, measurement)[1]:
        return []
    gain, size = gains[aim.metric], abs(measurement.estimates[aim.metric][0][1])
    better_by, noise = -aim.sign * (gain.mean or 0), gain.half_width or 0
    if better_by < -noise:
        return [
            Note(
                "no_gain",
                "Today's line does better than any design found, but this search does not allow it.",
            )
        ]
    if better_by + noise <= max(_SMALL_GAIN, plan.search.indifference) * size:
        return [Note("no_gain", "The gain over today's line is too small to matter.")]
    if better_by <= noise and plan.space.today is None:
        return [Note("no_gain", "The gain over today's line is too small to be measured.")]
    return []
