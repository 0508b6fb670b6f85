"""Everything that is settled and checked before any work starts: engines, bounds and run length."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from bapray.arrays import Ints
from bapray.engines.base import Engine, Setup
from bapray.engines.registry import build_engine
from bapray.engines.settings import Evaluation
from bapray.errors import FieldError, InputError
from bapray.job import Job, goals_of, search_of
from bapray.model.design import servers_of
from bapray.model.flow import event_rate
from bapray.model.metrics import COUNTED
from bapray.reading.text import read_bytes
from bapray.runtime.upper_bounds import with_upper_bounds
from bapray.search.bounds import build_space
from bapray.search.goals import Goals
from bapray.search.method import Problem
from bapray.search.settings import Search
from bapray.search.space import Space

APPROXIMATE, SIMULATORS = ("flow", "gem", "metamodel"), ("simulation", "simpy", "flow")
SEARCH_SHARE = 0.85  # of `max_replications` and `max_time`; the rest is the run-off's
_EXACT_SEARCH_SECONDS = 4
_MOST_GENES_PROBED = 10
# With `max_time`, a replication has at most so many events for each second, which leaves time for some hundreds.
_EVENTS_FOR_A_SECOND, _LEAST_EVENTS = 1e5, 2e5
_FRONT_TO_BEST = 5
# The flow's largest error in throughput at which `auto` explores with it. A best design is then polished by
# simulation; a front is only measured again.
_FLOW_ERROR_FOR_BEST, _FLOW_ERROR_FOR_FRONT = 0.02, 0.01


def input_files(job: Job) -> dict[str, bytes]:
    """The files that a job names, by their names beside it."""
    evaluation, files = job.evaluation, dict[str, bytes]()
    if evaluation.engine == "custom":
        from bapray.engines.custom import source_files

        script = Path(str(evaluation.function).rpartition(":")[0])
        if not script.is_file():
            raise FieldError(("evaluation", "function"), f"there is no file {script}; the path starts at the job file")
        files |= source_files(script)
    if "metamodel" in (evaluation.engine, job.search and job.search.explore):
        from bapray.learning.ensemble import MAX_BYTES, SHIPPED

        path = Path(evaluation.metamodel or SHIPPED)
        try:
            files[path.name] = read_bytes(path, MAX_BYTES)
        except InputError as error:
            raise FieldError(("evaluation", "metamodel"), str(error)) from None
    return files


def beside(job: Job, folder: str) -> Job:
    """The job, naming its files in another folder."""
    paths = {key: getattr(job.evaluation, key) for key in ("function", "metamodel")}
    moved = {key: f"{folder}/{Path(path).name}" for key, path in paths.items() if path}
    return job.replace(evaluation=job.evaluation.replace(**moved))


def engine_for(
    job: Job, files: Mapping[str, bytes], name: str, metrics: tuple[str, ...] | None, stations: bool
) -> Engine:
    """Without `metrics`, all that the engine offers."""
    evaluation = job.evaluation.replace(engine=name)
    used = files if name in ("custom", "metamodel") else {}
    if metrics is None:
        metrics = build_engine(Setup(job.model, evaluation, job.seed, files=used)).offers()
    return build_engine(Setup(job.model, evaluation, job.seed, metrics, stations and name != "custom", used))


def with_run_length(
    job: Job, design: Ints, notes: list[str], max_time: float | None = None, may_flow: bool = True
) -> Job:
    from bapray.engines.pilot import choose_run_length, run_length_warnings
    from bapray.engines.traces import MOST_EVENTS

    most_events = float(np.clip(_EVENTS_FOR_A_SECOND * (max_time or math.inf), _LEAST_EVENTS, MOST_EVENTS))
    evaluation = choose_run_length(job.model, job.evaluation, design, notes, most_events, may_flow)
    events = event_rate(job.model, servers_of(design)) * (evaluation.part_horizon or evaluation.horizon or 0)
    if job.evaluation.horizon is None and most_events < min(events, MOST_EVENTS):
        notes.append("`max_time` keeps the replications short, so the intervals may be wider than without it.")
    job = job.replace(evaluation=evaluation)
    engine_for(job, {}, "flow" if evaluation.engine == "flow" else "simulation", (), False).check(design[None])
    notes += run_length_warnings(job.model, evaluation, design, most_events)
    return job


@dataclass(frozen=True)
class Plan:
    """A job that leaves nothing open, and what follows from it."""

    job: Job
    files: Mapping[str, bytes]

    @property
    def search(self) -> Search:
        return search_of(self.job)

    @cached_property
    def space(self) -> Space:
        return build_space(self.job.model, self.search)

    @cached_property
    def goals(self) -> Goals:
        return goals_of(self.job)

    @cached_property
    def metrics(self) -> tuple[str, ...]:
        measured = [metric for metric in self.goals.metrics if metric not in COUNTED]
        is_custom = self.job.evaluation.engine == "custom"
        return tuple(measured if measured and is_custom else dict.fromkeys(["throughput", *measured]))

    @property
    def _trusted(self) -> str:
        return "simulation" if self.job.evaluation.engine in APPROXIMATE else self.job.evaluation.engine

    @cached_property
    def scout(self) -> Engine:
        """Scores the search's proposals."""
        return engine_for(self.job, self.files, self.search.explore or self.job.evaluation.engine, self.metrics, False)

    @cached_property
    def prober(self) -> Engine:
        """The scout, also giving the station states that pressure is read from."""
        metrics = tuple(dict.fromkeys([*self.metrics, "loss_probability"]))
        return build_engine(replace(self.scout.setup, metrics=metrics, stations=True, binding=True))

    @cached_property
    def confirmer(self) -> Engine:
        """Gives the reported figures of a front. Never an approximation."""
        return engine_for(self.job, self.files, self._trusted, self.metrics, False)

    @cached_property
    def inspector(self) -> Engine:
        """The confirmer with every metric and the station states, for the best design and today's."""
        return engine_for(self.job, self.files, self._trusted, None, True)

    @property
    def judge(self) -> Engine:
        """Chooses among the finalists. A limit is never left to an approximation."""
        return self.confirmer if self.goals.limits or self.search.explore not in (None, "exact") else self.scout

    @property
    def confirmation(self) -> int:
        """Replications behind the reported figures, if time allows."""
        return self.job.evaluation.confirmation or 4 * self.job.evaluation.replications

    @cached_property
    def extremes(self) -> Ints:
        """For a few genes, the designs with one at its highest or lowest; last, the smallest and the largest."""
        space = self.space
        units = np.eye(len(space.columns))[:_MOST_GENES_PROBED]
        lopsided = [
            space.at_level(level, weights + 1e-9) for unit in units for level, weights in ((1, unit), (0, 1 - unit))
        ]
        return space.designs(np.array([*lopsided, *space.extremes()]))

    @cached_property
    def seconds_each(self) -> float:
        """Nominal cost of one of the scout's replications."""
        return self.scout.nominal_seconds(self.extremes[-1])

    def _probe_seconds(self, design: Ints) -> float:
        return self.prober.nominal_seconds(design) + self.prober.shared_seconds(design)

    def problem(self, engine: Engine) -> Problem:
        search, largest = self.search, self.extremes[-1]
        gives_pressure = engine.gives_states and engine is self.scout
        return Problem(
            model=self.job.model,
            space=self.space,
            goals=self.goals,
            replications=self.job.evaluation.replications if engine.is_random else 1,
            is_random=engine.is_random,
            lanes=engine.lanes_for(largest),
            seconds_each=engine.nominal_seconds(largest),
            seconds_shared=engine.shared_seconds(largest),
            seconds_probe=self._probe_seconds(largest) if gives_pressure else 0.0,
            gives_pressure=gives_pressure,
            indifference=search.indifference,
            max_evaluations=search.max_evaluations or math.inf,
            max_replications=(search.max_replications or math.inf) * (SEARCH_SHARE if self.judge.is_random else 1),
            max_time=search.max_time or math.inf,
        )


def precheck(job: Job) -> dict[str, bytes]:
    """Raises a FieldError for what can be seen to fail without a pilot. Gives the job's input files."""
    search_of(job)
    files = input_files(job)
    Plan(job, files).scout  # noqa: B018 (an engine refuses a model as it is built)
    return files


def make_plan(job: Job, notes: list[str], earlier: Evaluation | None = None) -> Plan:
    """Raises a FieldError for whatever would fail later. `earlier` lends its run length, so its cache applies."""
    files = precheck(job)
    job = _with_exact_if_small(with_upper_bounds(job, notes), files)
    if job.evaluation.engine in (*SIMULATORS, *APPROXIMATE):
        is_open = job.evaluation.warmup is None and job.evaluation.horizon is None
        if earlier and earlier.horizon and is_open:
            job = job.replace(evaluation=_with_run_length_of(job, earlier))
        job = with_run_length(job, Plan(job, files).extremes[-1], notes, _seconds_for_each(job))
        job = _with_flow_if_sound(job, files) if is_open else job
    plan = Plan(job, files)
    for engine in (plan.scout, plan.confirmer):
        engine.check(plan.extremes)
    plan.search.method.check(plan.problem(plan.scout))
    return plan


def _with_exact_if_small(job: Job, files: Mapping[str, bytes]) -> Job:
    """`auto` ranks a small Markovian problem exactly, unless the job says how to simulate it."""
    search = search_of(job)
    if search.method.name != "auto" or search.explore or search.require or job.evaluation.model_fields_set:
        return job
    plan = Plan(job.replace(search=search.replace(explore="exact")), files)
    try:
        plan.scout.check(plan.extremes)
    except FieldError:
        return job
    is_small = plan.space.size * plan.seconds_each <= _EXACT_SEARCH_SECONDS
    return plan.job if is_small and job.model.flow_order else job


def _seconds_for_each(job: Job) -> float | None:
    """`max_time`, or its like for a front, which has many more designs to measure."""
    max_time = search_of(job).max_time
    return max_time / _FRONT_TO_BEST if max_time and goals_of(job).is_front else max_time


def _with_run_length_of(job: Job, earlier: Evaluation) -> Evaluation:
    """A run length that was chosen for a continuous flow is lent only to a line that can flow."""
    from bapray.engines.high_speed import can_flow

    if earlier.part_horizon and not can_flow(job.model):
        return job.evaluation
    return job.evaluation.replace(warmup=earlier.warmup, horizon=earlier.horizon, part_horizon=earlier.part_horizon)


def _with_flow_if_sound(job: Job, files: Mapping[str, bytes]) -> Job:
    """`auto` explores a high-speed line as a flow, if that is close even with the fewest places, where it errs most."""
    from bapray.engines.high_speed import flow_error

    search, plan = search_of(job), Plan(job, files)
    if search.method.name != "auto" or search.explore or plan.metrics != ("throughput",):
        return job
    if job.evaluation.engine != "simulation" or job.evaluation.part_horizon is None:
        return job
    error = flow_error(plan.scout.setup, plan.space.designs(plan.space.low[None])[0])
    is_sound = error <= (_FLOW_ERROR_FOR_FRONT if plan.goals.is_front else _FLOW_ERROR_FOR_BEST)
    return job.replace(search=search.replace(explore="flow")) if is_sound else job
