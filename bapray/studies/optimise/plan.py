"""Everything that is settled and checked before any work starts: engines, bounds and run length."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from bapray.engines.base import Engine, Setup
from bapray.engines.registry import build_engine
from bapray.engines.settings import SIMULATORS, Evaluation
from bapray.errors import FieldError
from bapray.job import Job, goals_of, search_of, space_of
from bapray.model.locks import blocking_circles
from bapray.model.metrics import COUNTED
from bapray.model.network import Model
from bapray.model.notes import Note
from bapray.numerics.arrays import Bools, Ints
from bapray.results.inputs import input_files
from bapray.results.measurement import Measurement
from bapray.search.auto import Auto
from bapray.search.goals import Goals
from bapray.search.method import Problem
from bapray.search.settings import Search
from bapray.search.space import Space
from bapray.studies.measuring import APPROXIMATE, engine_for, most_events_for, run_length_for
from bapray.studies.optimise.doubtful_choices import doubtful_choices
from bapray.studies.optimise.upper_bounds import with_upper_bounds

SEARCH_SHARE = 0.85  # of `max_replications` and `max_time`; the rest is the run-off's
RUN_OFF_SECONDS = 30  # nominal, at most, for each unit of effort
RUN_OFF_TO_SEARCH = 0.5
_CONFIRMATION_TO_SEARCH = 4  # times the replications, which halves the intervals
_EXACT_SEARCH_SECONDS = 4  # nominal; simulation would take about as long
_MOST_GENES_PROBED = 10  # only the metamodel minds where the places lie, and it has no more genes
_RAREST_SIMULATED = 1e-4  # a share of losses; a default run meets about a million arrivals
_RAREST_EXACT = 1e-9  # a hundred times the tolerance to which a chain is solved
_EXACT_DESIGN_SECONDS = 0.5  # nominal
_FRONT_TO_BEST = 5  # times as many designs to measure
# Times the run length of the fastest variant, which would pay for a slow one's in events.
_SLOW_TO_FAST = 4
# The flow's largest error in throughput at which `auto` explores with it. A best design is then polished by
# simulation; a front is only measured again.
_FLOW_ERROR_FOR_BEST, _FLOW_ERROR_FOR_FRONT = 0.02, 0.01


@dataclass(frozen=True)
class Plan:
    """A job that leaves nothing open, and what follows from it."""

    job: Job
    files: Mapping[str, bytes]
    open_lengths: frozenset[str] = frozenset()  # what the pilots chose, and may lengthen

    @property
    def search(self) -> Search:
        return search_of(self.job)

    @property
    def effort(self) -> float:
        return self.search.method.effort if isinstance(self.search.method, Auto) else 1

    @property
    def space(self) -> Space:
        return space_of(self.job)

    @cached_property
    def goals(self) -> Goals:
        return goals_of(self.job)

    @cached_property
    def metrics(self) -> tuple[str, ...]:
        measured = [metric for metric in self.goals.metrics if metric not in COUNTED]
        is_custom = self.job.evaluation.engine == "custom"
        return tuple(
            measured if measured and is_custom else dict.fromkeys(["throughput", *measured])
        )

    @property
    def _trusted(self) -> str:
        return (
            "simulation"
            if self.job.evaluation.engine in APPROXIMATE
            else self.job.evaluation.engine
        )

    @cached_property
    def search_engine(self) -> Engine:
        """Scores the search's proposals."""
        return engine_for(
            self.job,
            self.files,
            self.search.explore or self.job.evaluation.engine,
            self.metrics,
            False,
        )

    @cached_property
    def pressure_engine(self) -> Engine:
        """The search engine, also giving the station states that pressure is read from."""
        metrics = tuple(dict.fromkeys([*self.metrics, "loss_probability"]))
        return build_engine(
            replace(self.search_engine.setup, metrics=metrics, stations=True, binding=True)
        )

    @cached_property
    def confirmation_engine(self) -> Engine:
        """Gives the reported figures of a front. Never an approximation."""
        return engine_for(self.job, self.files, self._trusted, self.metrics, False)

    @cached_property
    def detail_engine(self) -> Engine:
        """The confirmation engine with every metric and the station states, for the best design and today's."""
        return engine_for(self.job, self.files, self._trusted, None, True)

    @property
    def run_off_engine(self) -> Engine:
        """Chooses among the finalists. A limit is never left to an approximation."""
        needs_trusted = self.goals.limits or self.search.explore not in (None, "exact")
        return self.confirmation_engine if needs_trusted else self.search_engine

    @property
    def confirmation(self) -> int:
        """Replications behind the reported figures, if time allows."""
        return (
            self.job.evaluation.confirmation
            or _CONFIRMATION_TO_SEARCH * self.job.evaluation.replications
        )

    @cached_property
    def extremes(self) -> Ints:
        """Designs that an engine must take: lopsided ones and every option; last, the smallest and the largest."""
        space, lopsided = self.space, []
        for unit in np.eye(_MOST_GENES_PROBED, len(space.columns))[: len(space.columns)]:
            lopsided += [space.at_level(1, unit + 1e-9), space.at_level(0, 1 - unit + 1e-9)]
        return space.designs(np.array([*lopsided, *space.with_every_option(), *space.extremes()]))

    def can_lock(self, designs: Ints) -> Bools:
        def on_a_loop(variant: Model, _: Ints, is_unlimited: Bools) -> Bools:
            owners = [buffer.station for buffer in variant.buffers]
            return np.asarray(blocking_circles(variant, is_unlimited)[owners])

        return np.asarray(self.space.decisions.hazard(on_a_loop, designs).any(axis=1))

    @cached_property
    def shuns_locks(self) -> bool:
        """Where only some designs can lock up, those are ruled out: in the long run they make nothing."""
        if not self.search.vary or self.job.evaluation.engine == "custom":
            return False
        return len(set(self.can_lock(self.extremes).tolist())) > 1

    @property
    def has_run_off(self) -> bool:
        return self.run_off_engine.is_random and not self.goals.is_front

    def without_locks(self, measurement: Measurement) -> Measurement:
        if not self.shuns_locks:
            return measurement
        return measurement.ruled_out(self.can_lock(measurement.designs))

    @property
    def seconds_for_each(self) -> float | None:
        """`max_time`, or its like for a front, which has many more designs to measure."""
        max_time = self.search.max_time
        return max_time / _FRONT_TO_BEST if max_time and self.goals.is_front else max_time

    def lengthened_for(self, lines: Sequence[Model], for_ranking: bool = False) -> "Plan":
        """With runs that are long enough for every metric of these lines, if that was left open."""
        if self._trusted not in SIMULATORS:
            return self
        from bapray.engines.lengthening import lengthened

        evaluation, most_events = self.job.evaluation, most_events_for(self.seconds_for_each)
        longer = lengthened(evaluation, self.open_lengths, lines, most_events, for_ranking)
        return (
            self if longer == evaluation else replace(self, job=self.job.replace(evaluation=longer))
        )

    def variants(self) -> Iterator[Model]:
        """Today's model, and those of the extremes."""
        yield self.job.model
        if self.space.decisions.of_values:
            yield from map(self.space.decisions.variant, self.extremes)

    def _probe_seconds(self, design: Ints) -> float:
        return self.pressure_engine.nominal_seconds(design) + self.pressure_engine.shared_seconds(
            design
        )

    def problem(self, engine: Engine) -> Problem:
        search, largest = self.search, self.extremes[-1]
        gives_pressure = engine.gives_states and engine is self.search_engine
        share = SEARCH_SHARE if self.run_off_engine.is_random else 1
        return Problem(
            space=self.space,
            goals=self.goals,
            replications=self.job.evaluation.replications if engine.is_random else 1,
            is_random=engine.is_random,
            lanes=engine.lanes_for(largest),
            seconds_each=engine.nominal_seconds(largest),
            seconds_shared=engine.shared_seconds(largest),
            seconds_probe=self._probe_seconds(largest) if gives_pressure else 0.0,
            gives_pressure=gives_pressure,
            gives_slopes=gives_pressure and engine.traces_slopes,
            indifference=search.indifference,
            max_evaluations=search.max_evaluations or math.inf,
            max_replications=share * (search.max_replications or math.inf),
            max_time=search.max_time or math.inf,
        )


def draft_plan(job: Job) -> Plan:
    """Raises a FieldError for what can be seen to fail without a pilot."""
    search_of(job)
    draft = Plan(job, input_files(job))
    engine = draft.search_engine  # it refuses a model as it is built
    if draft.space.decisions.of_values and job.evaluation.engine != "custom":
        engine.check(draft.extremes)
    return draft


def make_plan(draft: Plan, notes: list[Note], earlier: Job | None = None) -> Plan:
    """Raises a FieldError for whatever would fail later. `earlier` lends its run length, so its cache applies."""
    notes += doubtful_choices(draft.job)
    plan = replace(draft, job=with_upper_bounds(draft.job, notes))
    plan = _with_exact_if_small(_with_exact_if_rare(plan, notes))
    if plan.job.evaluation.engine in (*SIMULATORS, *APPROXIMATE):
        plan = _with_run_length(plan, notes, earlier)
    for engine in (plan.search_engine, plan.confirmation_engine):
        engine.check(plan.extremes)
    plan.search.method.check(plan.problem(plan.search_engine))
    return plan


def _with_run_length(plan: Plan, notes: list[Note], earlier: Job | None) -> Plan:
    from bapray.engines.lengthening import open_lengths

    given, lines = plan.job.evaluation, plan.space.lines_at_both_ends(plan.space.at_level(1))
    is_open = given.warmup is None and given.horizon is None
    lent = _lent_run_length(plan, earlier) if earlier and is_open else None
    evaluation = run_length_for(
        lent or given,
        lines,
        notes,
        others=plan.variants(),
        max_time=plan.seconds_for_each,
        most_stretch=_SLOW_TO_FAST,
    )
    plan = Plan(plan.job.replace(evaluation=evaluation), plan.files, open_lengths(given))
    if (
        plan.metrics != ("throughput",) and not lent
    ):  # which alone hardly minds a stock that still settles
        plan = plan.lengthened_for(lines[:1], for_ranking=True)
    return _with_flow_if_sound(plan) if is_open else plan


def _with_exact_if_rare(plan: Plan, notes: list[Note]) -> Plan:
    """A simulation would meet too few losses to show such a limit."""
    given = plan.job.evaluation
    is_rare = any(
        metric == "loss_probability" and sign < 0 and _RAREST_EXACT <= bound < _RAREST_SIMULATED
        for metric, sign, bound in plan.goals.limits
    )
    if (
        not is_rare
        or plan.search.explore
        or given.model_fields_set & {"engine", "warmup", "horizon"}
    ):
        return plan
    exact = replace(plan, job=plan.job.replace(evaluation=given.replace(engine="exact")))
    try:
        exact.search_engine.check(exact.extremes)
    except FieldError:
        return plan
    is_quick = exact.search_engine.nominal_seconds(exact.extremes[-1]) <= _EXACT_DESIGN_SECONDS
    if not is_quick or not all(variant.flow_order for variant in plan.variants()):
        return plan
    notes.append(
        Note("assumed", "Such rare losses are beyond simulation, so the `exact` engine is used.")
    )
    return exact


def _exploring_with(plan: Plan, engine: str) -> Plan | None:
    """None if that engine cannot take the search."""
    exploring = replace(plan, job=plan.job.replace(search=plan.search.replace(explore=engine)))
    try:
        exploring.search_engine.check(exploring.extremes)
    except FieldError:
        return None
    return exploring


def _with_exact_if_small(plan: Plan) -> Plan:
    """`auto` ranks a small Markovian problem exactly, unless the job says how to simulate it."""
    search, job = plan.search, plan.job
    if (
        search.method.name != "auto"
        or search.explore
        or search.require
        or job.evaluation.model_fields_set
    ):
        return plan
    exact = _exploring_with(plan, "exact")
    if exact is None or not all(variant.flow_order for variant in plan.variants()):
        return plan
    seconds = exact.problem(exact.search_engine).seconds(plan.space.size, 1)
    return exact if seconds <= _EXACT_SEARCH_SECONDS else plan


def _lent_run_length(plan: Plan, earlier: Job) -> Evaluation | None:
    """Only a job with the same model lends one; and that of a continuous flow, only to a line that can flow."""
    from bapray.engines.high_speed import can_flow

    theirs = earlier.evaluation
    models = {Setup(job.model, Evaluation(), 0).key for job in (plan.job, earlier)}
    if len(models) > 1 or theirs.horizon is None:
        return None
    if theirs.part_horizon and not all(map(can_flow, plan.variants())):
        return None
    lengths = {key: getattr(theirs, key) for key in ("warmup", "horizon", "part_horizon")}
    return plan.job.evaluation.replace(**lengths)


def _with_flow_if_sound(plan: Plan) -> Plan:
    """`auto` explores a high-speed line as a flow, if that is close even with the fewest places, where it errs most."""
    from bapray.engines.high_speed import flow_error

    search, evaluation = plan.search, plan.job.evaluation
    if search.method.name != "auto" or search.explore or plan.metrics != ("throughput",):
        return plan
    if evaluation.engine != "simulation" or evaluation.part_horizon is None:
        return plan
    error = max(
        flow_error(line, evaluation) for line in plan.space.lines_at_both_ends(plan.space.low)
    )
    is_sound = error <= (_FLOW_ERROR_FOR_FRONT if plan.goals.is_front else _FLOW_ERROR_FOR_BEST)
    return (is_sound and _exploring_with(plan, "flow")) or plan
