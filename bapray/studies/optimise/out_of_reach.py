"""No design will do: say why, and what the nearest one reaches."""

from typing import Any

import numpy as np

from bapray.model.flow import free_flow
from bapray.model.locks import mend_for_lock
from bapray.model.network import Model
from bapray.model.notes import Note
from bapray.model.pace import scarcest_resource
from bapray.numerics.arrays import Ints
from bapray.numerics.rows import distinct
from bapray.results.display import Display
from bapray.results.records import Design, Summary, named_in
from bapray.search.selection import RACERS
from bapray.studies.optimise.driver import Driver
from bapray.studies.optimise.plan import Plan
from bapray.studies.optimise.reported import confirm, followed_by_today, in_detail, summary_of

_MOST_SUGGESTED = 100  # machines


def out_of_reach(driver: Driver, finalists: Ints) -> tuple[Summary, Any]:
    plan, space = driver.plan, driver.plan.space
    genes = distinct(np.concatenate([space.extremes()[::-1], finalists[:RACERS]]))
    replications = driver.confirmation(len(genes))
    candidates = confirm(driver, plan.confirmation_engine, space.designs(genes), replications)
    nearest = candidates.scores(plan.goals, genes).fitness.margin.argmax()
    reported = in_detail(driver, followed_by_today(plan, candidates.designs[[nearest]]))
    measurement = reported.measurement
    closest, margin = (
        reported.design(driver, 0),
        measurement.scores(plan.goals, measurement.designs).fitness.margin[0],
    )
    summary = summary_of(
        reported.plan,
        measurement.replications,
        closest=closest,
        today=reported.design(driver, 1) if len(measurement.designs) > 1 else None,
        warnings=[_reason(plan, closest, margin), *reported.warnings()],
    )
    return summary, measurement[:0].table(confirmed=True)


def _reason(plan: Plan, closest: Design, margin: float) -> Note:
    goals, display = plan.goals, Display.of_metrics(plan.job.model.time_unit, closest.metrics)
    if closest.deadlock:
        decisions, names = plan.space.decisions, ", ".join(closest.deadlock)
        mend = mend_for_lock(
            decisions.model_of(decisions.design(named_in(closest))), closest.deadlock
        )
        return Note("deadlock", f"Every design tried ends in deadlock, at {names}. {mend}")
    if not np.isfinite(margin):
        return Note(
            "not_measurable",
            "No design could be measured: a stock is unstable or does not settle, or a metric had "
            "no value in some replication. Add capacity, or raise `horizon`.",
        )
    wanted = " and ".join(f"{x.metric} of {display.limit(x)}" for x in goals.limits)
    estimates = {limit.metric: closest.metrics[limit.metric] for limit in goals.limits}
    reached = " and ".join(f"{name} {display.text(name, x)}" for name, x in estimates.items())
    losses = [
        (x.bound, estimates[x.metric]) for x in goals.limits if x.metric == "loss_probability"
    ]
    if margin >= 0 and any(
        (loss.mean or 0) + (loss.half_width or 0) > bound for bound, loss in losses
    ):
        return Note(
            "too_rare",
            f"The limit cannot be shown: a simulation meets too few losses to prove {wanted}. "
            f"It can only bound them, as {reached}. Relax `require`, or lengthen `horizon`.",
        )
    return Note(
        "out_of_reach",
        f"The target is out of reach: no design was shown to have {wanted}. The nearest that was "
        f"found has {reached}. {_mend(plan, closest, display)}",
    )


def _mend(plan: Plan, closest: Design, display: Display) -> str:
    floors = [x.bound for x in plan.goals.limits if x.metric == "throughput" and x.sign > 0]
    decisions, target = plan.space.decisions, max(floors, default=0)
    line = decisions.model_of(decisions.design(named_in(closest)))
    ceiling = free_flow(line).throughput
    is_custom, scarce = plan.job.evaluation.engine == "custom", scarcest_resource(line)
    if scarce and target >= scarce[1] and not is_custom:
        most = display.number("throughput", scarce[1], 3)
        return f"No buffers would do, since {scarce[0]} allows only about {most}: make it larger."
    if is_custom or target < ceiling:
        return "Lower the target, or allow more."
    mend = f"With these machines, no buffers could give more than {display.number('throughput', ceiling, 3)}"
    if (machines := _machines_for(plan.job.model, target)) is None:
        return f"{mend}; lower the target."
    return f"{mend}: it takes faster stations, or --add-machines {machines} at the least."


def _machines_for(line: Model, target: float) -> int | None:
    """More than today's, with ample buffers; None if no few will do, as where too little arrives."""
    servers = np.array(line.servers)
    for added in range(_MOST_SUGGESTED + 1):
        flow = free_flow(line, servers)
        if flow.throughput > target:
            return added or None
        limiting = np.flatnonzero(np.isclose(flow.passed, flow.capacity))
        servers[limiting[-1:]] += 1
    return None
