"""Measuring many variants of a line under common random numbers."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from bapray.compute.fan_out import FanOut
from bapray.compute.orders import Order
from bapray.compute.placement import Placement, open_workers
from bapray.compute.progress import Listener, Progress
from bapray.engines.base import Engine
from bapray.engines.settings import SIMULATORS
from bapray.errors import InputError
from bapray.job import Job, blame, notes_of, origin_of, with_origin
from bapray.model.decisions import design_of
from bapray.model.metrics import COUNTED, METRIC_DIMENSIONS
from bapray.model.notes import Note, about, notes_as_json
from bapray.model.paths import Path, swept
from bapray.model.units import TimeUnit, factor, quantity
from bapray.numerics.intervals import half_width
from bapray.numerics.rows import evenly_spread
from bapray.results.folder import require_unused
from bapray.results.inputs import input_files
from bapray.results.lock import exclusive
from bapray.results.measurement import Measurement
from bapray.results.store import Store
from bapray.studies.doubts import weigh_doubts
from bapray.studies.evaluate import bottlenecks, replications_of
from bapray.studies.measuring import engine_for, examined, reporting_length
from bapray.studies.sweep_values import about_path, in_common_unit, unit_warnings

FORMAT = 1
MAX_VARIANTS = 10_000
TABLE, PAGE = "sweep.parquet", "sweep.html"
_PILOTS = 6  # for each job
_MOST_EXAMINED = (
    40  # variants with a trial of their own; of the others, only the layout is looked at
)
_MOST_NAMED = 3


class Variant(NamedTuple):
    labels: dict[str, Any]
    job: Job


def _variants(jobs: Sequence[Job], vary: Mapping[str, Sequence[Any]]) -> list[list[Variant]]:
    if not 1 <= (count := len(jobs) * math.prod(map(len, vary.values()))) <= MAX_VARIANTS:
        raise InputError(f"--vary: that makes {count:,} variants; give 1 to {MAX_VARIANTS:,}")
    names, unit = [job.name for job in jobs], _common_unit(jobs)
    families = []
    for number, job in enumerate(jobs, 1):
        name, family = f"{job.name} ({number})" if names.count(job.name) > 1 else job.name, []
        for values in product(*vary.values()):
            changes = dict(zip(vary, values, strict=True))
            model = swept(
                job.model, {x: in_common_unit(job.model, x, y, unit) for x, y in changes.items()}
            )
            labels = {path: _label(value, unit) for path, value in changes.items()}
            try:
                family.append(
                    Variant(
                        {"job": name, **labels},
                        job.replace(model=model, search=None, seed=jobs[0].seed),
                    )
                )
            except InputError as error:
                raise InputError(f"--vary {changes}: {error}") from None
        families.append(family)
    return families


def _label(value: Any, unit: TimeUnit | None) -> Any:
    given = quantity(value)
    return float(given.within(unit)) if given and unit else value


def _common_unit(jobs: Sequence[Job]) -> TimeUnit | None:
    return next((job.model.time_unit for job in jobs if job.model.time_unit), None)


def _engines(family: list[Variant], notes: list[Note]) -> list[Engine]:
    """All with the longest warm-up and window that any of a few pilots asks for."""
    first, models = family[0].job, [job.model for _, job in family]
    evaluation, engines = first.evaluation, []
    if evaluation.engine in SIMULATORS:
        piloted = [models[row] for row in evenly_spread(len(family), _PILOTS)]
        with blame(first):
            evaluation = reporting_length(evaluation, piloted, notes, others=models)
    for _, job in family:
        job = job.replace(evaluation=evaluation)
        with blame(job):
            engine = engine_for(job, input_files(job), evaluation.engine, None, True)
            engine.check(design_of(job.model)[None])
        engines.append(engine)
    return engines


def _examined(
    variants: list[Variant], measurements: list[Measurement], notes: list[Note]
) -> list[Measurement]:
    """Adds the first warning of each kind, with the variants that have such a one."""
    tried, checked = set(evenly_spread(len(variants), _MOST_EXAMINED).tolist()), []
    by_kind: dict[str, tuple[Note, list[str]]] = {}
    for row, (variant, measurement) in enumerate(zip(variants, measurements, strict=True)):
        measurement = measurement.without_unstable_layouts()
        if row in tried:
            measurement, (warnings,) = examined(measurement)
            name = " ".join(
                str(x) if key == "job" else f"{key}={x}" for key, x in variant.labels.items()
            )
            for note in {note.kind: note for note in warnings}.values():
                by_kind.setdefault(note.kind, (note, []))[1].append(name)
        checked.append(measurement)
    for note, names in by_kind.values():
        others = "; ".join(names[1:_MOST_NAMED]) + "; ..." * (len(names) > _MOST_NAMED)
        also = f" The same kind of warning applies to {others}." if others else ""
        notes.append(Note(note.kind, f"{names[0]}: {note.text}{also}"))
    return checked


def _with_open_doubts(job: Job, vary: Mapping[str, Sequence[Any]]) -> Job:
    """A sweep over buffers shows by itself what their absence costs."""
    sweeps_buffers = any(Path.read(path, job.model).keys == ("buffer",) for path in vary)
    origin = origin_of(job)
    doubts = tuple(x for x in origin.doubts if x.values is not None or not sweeps_buffers)
    return with_origin(job.replace(search=None), replace(origin, doubts=doubts))


def _row(
    measurement: Measurement, first: Measurement, bottleneck: str | None, unit: TimeUnit | None
) -> dict[str, Any]:
    def scale(metric: str) -> float:
        own, dimension = measurement.engine.model.time_unit, METRIC_DIMENSIONS.get(metric)
        return float(factor(own, unit, dimension)) if own and unit and dimension else 1

    design, row = measurement.design(0), dict[str, Any]()
    for name, estimate in design.metrics.items():
        mean, width = np.array([estimate.mean, estimate.half_width], np.float64) * scale(name)
        row |= {name: mean} | ({} if name in COUNTED else {f"{name}_half_width": width})
    if "throughput" in measurement.samples and "throughput" in first.samples:
        paired = min(measurement.replications, first.replications)
        own_samples = measurement.samples["throughput"][:, :paired] * scale("throughput")
        change = own_samples - first.samples["throughput"][:, :paired]
        is_exact = row["throughput_half_width"] == first.estimates["throughput"][1][0] == 0
        row |= {
            "throughput_change": change.mean(),
            "throughput_change_half_width": 0.0 if is_exact else half_width(change)[0],
        }
    return row | {
        "bottleneck": bottleneck,
        "deadlock": bool(design.deadlock),
        "replications": measurement.replications,
        "engine": measurement.engine.setup.evaluation.engine,
    }


def run_sweep(
    jobs: Sequence[Job],
    vary: Mapping[str, Sequence[Any]],
    out: str | None,
    placement: Placement,
    listener: Listener,
    page: Callable[[pd.DataFrame, list[str]], str],
) -> pd.DataFrame:
    """The table's `attrs` hold its `time_unit`, `notes` and `warnings`, and facts about its `paths`."""
    store = Store(out) if out else None
    if store:
        require_unused(store)
    families, notes = _variants(jobs, vary), [note for job in jobs for note in notes_of(job)]
    listener(Progress("Preparing", "pilot runs"))
    for job in jobs:
        found = [
            *unit_warnings(job, vary, _common_unit(jobs)),
            *weigh_doubts(_with_open_doubts(job, vary)),
        ]
        notes += found if len(jobs) == 1 else about(job.name, found)
    variants = [variant for family in families for variant in family]
    engines = [engine for family in families for engine in _engines(family, notes)]
    orders = [Order.fresh(x, design_of(x.model)[None], range(replications_of(x))) for x in engines]
    seconds = sum(order.seconds for order in orders)
    measurements = [Measurement(*order[:3]) for order in orders]
    with open_workers(placement.for_work_of(seconds)) as workers:
        detail = f"{len(orders)} variants"
        fan_out = FanOut(workers, {}, lambda done: listener(Progress("Measuring", detail, done)))
        fan_out.fill(*orders)
        fan_out = FanOut(
            workers, {}, lambda done: listener(Progress("Finding bottlenecks", detail, done))
        )
        slowest = bottlenecks(measurements, fan_out)
    measurements, unit = _examined(variants, measurements, notes), _common_unit(jobs)
    table = pd.DataFrame(
        variant.labels | _row(measurement, measurements[0], bottleneck, unit)
        for variant, measurement, bottleneck in zip(variants, measurements, slowest, strict=True)
    )
    for path in vary:
        if table[path].dtype == object:  # numbers beside words such as `unlimited`
            table[path] = table[path].astype(str)
    paths = {path: about_path(jobs[0].model, path) for path in vary}
    table.attrs = {"format": FORMAT, "time_unit": unit, "paths": paths, **notes_as_json(notes)}
    if store:
        with exclusive(store):
            require_unused(store)
            store.write_table(TABLE, pa.Table.from_pandas(table, preserve_index=False))
            store.write(PAGE, page(table, list(vary)).encode())
    return table
