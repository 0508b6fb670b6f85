"""Measuring a line as it is written."""

from collections.abc import Sequence

import numpy as np

from bapray.compute.fan_out import FanOut
from bapray.compute.orders import Order
from bapray.compute.placement import Placement, open_workers
from bapray.compute.progress import Listener, Progress
from bapray.engines.base import Engine
from bapray.engines.settings import SIMULATORS, part_horizon_in_use
from bapray.errors import DeadlockError
from bapray.job import Job, blame, notes_of
from bapray.model.decisions import design_of
from bapray.model.locks import mend_for_lock
from bapray.model.notes import Note
from bapray.results.inputs import input_files
from bapray.results.measurement import Assessment, Measurement
from bapray.results.records import NodeWork
from bapray.studies.bottleneck import bottleneck_trial
from bapray.studies.doubts import weigh_doubts
from bapray.studies.measuring import engine_for, examined, reporting_length


def checked_engine(job: Job, notes: list[Note]) -> Engine:
    """The job's engine with all its metrics, once it has accepted today's design."""
    job, design = job.replace(search=None), design_of(job.model)
    with blame(job):
        if job.evaluation.engine in SIMULATORS:
            job = job.replace(evaluation=reporting_length(job.evaluation, [job.model], notes))
        engine = engine_for(job, input_files(job), job.evaluation.engine, None, True)
        engine.check(design[None])
    return engine


def replications_of(engine: Engine) -> int:
    return engine.setup.evaluation.replications if engine.is_random else 1


def bottlenecks(measurements: Sequence[Measurement], fan_out: FanOut) -> list[str | None]:
    """Of each one's first design."""
    trials = {row: trial for row, x in enumerate(measurements) if (trial := bottleneck_trial(x, 0))}
    orders = {
        row: Order.fresh(x.engine, x.designs, range(x.replications)) for row, x in trials.items()
    }
    fan_out.fill(*orders.values())
    return [
        trials[row].bottleneck(orders[row].values) if row in trials else each.design(0).bottleneck
        for row, each in enumerate(measurements)
    ]


def assess(job: Job, placement: Placement, listener: Listener) -> Assessment:
    notes, designs = notes_of(job), design_of(job.model)[None]
    listener(Progress("Preparing", "pilot runs; the first use also compiles the kernels"))
    engine = checked_engine(job, notes)
    evaluation, wanted = engine.setup.evaluation, replications_of(engine)
    notes += weigh_doubts(job.replace(search=None), evaluation)
    nodes: dict[str, NodeWork] = {}
    # One task gains nothing.
    seconds = Order.fresh(engine, designs, range(wanted)).seconds if wanted > 1 else 0
    with open_workers(placement.for_work_of(seconds)) as workers, blame(job):
        fan_out = FanOut(workers, nodes, lambda done: listener(Progress("Measuring", "", done)))
        measurement = Measurement(engine, designs, np.empty((1, 0, engine.width)))
        while wanted > measurement.replications:
            fan_out.fill(
                more := Order.fresh(engine, designs, range(measurement.replications, wanted))
            )
            measurement = Measurement(
                engine, designs, np.concatenate([measurement.values, more.values], axis=1)
            )
            wanted = measurement.replications_for(evaluation.precision)
        if deadlock := measurement.design(0).deadlock:
            raise DeadlockError(deadlock, mend_for_lock(job.model, deadlock))
        (bottleneck,) = bottlenecks([measurement], FanOut(workers, nodes, lambda _: None))
    measurement, (warnings,) = examined(measurement)
    design, notes = measurement.design(0), notes + warnings
    if engine.is_approximate:
        text = f"These figures are approximate ({evaluation.engine}); confirm them with `--engine simulation`."
        notes.append(Note("approximate", text))
    return Assessment(
        engine=evaluation.engine,
        approximate=engine.is_approximate,
        metrics=design.metrics,
        stations=design.stations,
        throughput_by_product=design.throughput_by_product,
        bottleneck=bottleneck,
        replications=measurement.replications if engine.is_random else None,
        warmup=evaluation.warmup if engine.is_random else None,
        horizon=evaluation.horizon if engine.is_random else None,
        part_horizon=part_horizon_in_use(evaluation),
        time_unit=job.model.time_unit,
        nodes=nodes,
        warnings=notes,
    )
