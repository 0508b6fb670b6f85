"""Designs as they are reported: measured on fresh replications that are long enough for them, with their warnings."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from bapray.compute.archive_actor import CONFIRMATION
from bapray.engines.base import Engine
from bapray.engines.settings import SIMULATORS
from bapray.errors import FieldError
from bapray.model.features import is_plant
from bapray.model.notes import Note, about
from bapray.numerics.arrays import Bools, Ints
from bapray.results.measurement import Measurement
from bapray.results.records import Design, Summary
from bapray.studies.bottleneck import bottleneck_trial
from bapray.studies.measuring import examined
from bapray.studies.optimise.driver import Driver
from bapray.studies.optimise.plan import Plan

LONGER_RUNS, BOTTLENECK = "longer runs", "bottleneck"
_LANES = 16  # replications that cost no more than one


def confirm(driver: Driver, engine: Engine, designs: Ints, replications: int) -> Measurement:
    """With more replications if the job's `precision` needs them."""
    precision = driver.plan.job.evaluation.precision
    measurement = driver.measure(engine, designs, replications, CONFIRMATION)
    while more := measurement.replications_for(precision) - measurement.replications:
        if not driver.has_time_for(CONFIRMATION, engine, len(designs), more):
            break
        measurement = driver.measure(engine, designs, measurement.replications + more, CONFIRMATION)
    return measurement


def holds(plan: Plan, measurement: Measurement, share_of_chance: float = 1) -> Bools:
    """Whether each design can be measured and meets the limits with its whole interval."""
    scores = measurement.scores(plan.goals, measurement.designs)
    tail = min(0.025, (1 - plan.search.confidence) / max(len(plan.goals.limits), 1))
    least_slack, _ = scores.slack_bounds(tail * share_of_chance)
    is_met = scores.fitness.feasible & ~(least_slack < 0).any(axis=1)
    for limit in plan.goals.limits if is_plant(plan.job.model) else ():
        # Its interval may be wider than the replications' spread.
        if limit.metric == "throughput":
            means, widths = measurement.estimates[limit.metric]
            is_met &= ~(limit.slack(means - limit.sign * widths) < 0)
    return np.asarray(scores.fitness.measurable & is_met)


def followed_by_today(plan: Plan, designs: Ints) -> Ints:
    """If the engine can take it."""
    today = plan.space.decisions.today
    try:
        plan.confirmation_engine.check(today[None])
    except FieldError:
        return designs
    return np.concatenate([designs, today[None]])


def summary_of(plan: Plan, replications: int, **fields: Any) -> Summary:
    evaluation = plan.confirmation_engine.setup.evaluation
    lengths = (
        evaluation.model_dump(include={"warmup", "horizon"})
        if evaluation.engine in SIMULATORS
        else {}
    )
    search_engine = plan.search_engine.setup.evaluation.engine
    return Summary(
        engine=evaluation.engine,
        search_engine=search_engine,
        replications=replications,
        **lengths,
        **fields,
    )


@dataclass(frozen=True)
class Reported:
    plan: Plan  # with the run length that they were measured at
    measurement: Measurement  # with every metric and the station states
    notes: list[list[Note]]  # for each design

    def __getitem__(self, rows: list[int]) -> "Reported":
        return Reported(self.plan, self.measurement[rows], [self.notes[row] for row in rows])

    def design(self, driver: Driver, row: int) -> Design:
        """Without time for a trial, the busiest station stands for the bottleneck."""
        design, trial = self.measurement.design(row), bottleneck_trial(self.measurement, row)
        if trial is None:
            return design
        engine, designs, replications, _ = trial
        if not driver.has_time_for(BOTTLENECK, engine, len(designs), replications, designs[0]):
            return design
        values = driver.measure(engine, designs, replications, CONFIRMATION).values
        return design.model_copy(update={"bottleneck": trial.bottleneck(values)})

    def locks_up(self, row: int) -> bool:
        return any(note.kind == "deadlock" for note in self.notes[row])

    def warnings(self) -> list[Note]:
        """Of the first design; and of today's line, if that follows it and has others."""
        own, *today = self.notes
        return own + about(
            "Today's line", [note for notes in today for note in notes if note not in own]
        )


def in_detail(driver: Driver, designs: Ints, at_least: int = 0) -> Reported:
    """`at_least` so many replications of the search's length."""
    plan = driver.plan
    replications = max(driver.confirmation(len(designs)), at_least)
    longer = plan.lengthened_for([plan.space.decisions.model_of(design) for design in designs])
    if longer is not plan:
        fewer = _as_precise(plan, longer, replications)
        if driver.has_time_for(LONGER_RUNS, longer.detail_engine, len(designs), fewer):
            plan, replications = longer, fewer
    measurement = confirm(driver, plan.detail_engine, designs, replications)
    return Reported(plan, *examined(measurement, plan.seconds_for_each))


def _as_precise(plan: Plan, longer: Plan, replications: int) -> int:
    """Longer replications may be fewer, unless the job names their number."""
    old, new = plan.job.evaluation, longer.job.evaluation
    if old.confirmation:
        return replications
    stretch = ((new.horizon or 1) - (new.warmup or 0)) / ((old.horizon or 1) - (old.warmup or 0))
    return min(replications, _LANES * math.ceil(replications / stretch / _LANES))
