"""How a line's output and stock develop over time, in trial runs apart from those of any search."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bapray.engines.base import Setup
from bapray.engines.flow import Flow
from bapray.engines.row import buffers_of, servers_of
from bapray.engines.settings import Evaluation
from bapray.engines.simulation import Simulation
from bapray.model.decisions import design_of
from bapray.model.network import Model
from bapray.numerics.arrays import Floats, Ints

FIRST_REPLICATION = 2**35
# A seed of their own, so that jobs that differ in their seed alone get the same run length.
SEED = 0
MOST_EVENTS = 1e7  # in one replication
_REPLICATIONS = 8
_FLOW_EVENTS_FOR_ONE = 1 / 30  # which keeps a search on the flow to a few milliseconds for a design


class Trace(NamedTuple):
    """By replication and mark."""

    left: Floats  # good parts so far
    inside: Floats
    stock_area: Floats  # up to a constant level
    deadlocked: bool = False


class Queues(NamedTuple):
    levels: Floats  # by replication, mark and buffer
    areas: Floats  # likewise, under the levels so far, in units of the last mark's time
    peaks: Floats  # by replication and buffer
    locked_at: Floats  # by replication: the first mark with a deadlock; infinite for none


@dataclass(frozen=True)
class Tracer:
    model: Model
    design: Ints
    as_flow: bool = False
    most_events: float = MOST_EVENTS

    @classmethod
    def of(cls, line: Model, evaluation: Evaluation, most_events: float) -> "Tracer":
        """On the flow, if that stands in for most of a replication."""
        return cls(line, design_of(line), evaluation.part_horizon is not None, most_events)

    @property
    def places(self) -> Ints:
        return buffers_of(self.design, self.model)

    @property
    def servers(self) -> Ints:
        return servers_of(self.design, self.model)

    def __hash__(self) -> int:
        return hash(self._facts)

    def __eq__(self, other: object) -> bool:
        """So that several steps of a study can share a trial."""
        return isinstance(other, Tracer) and self._facts == other._facts

    @property
    def _facts(self) -> tuple[object, ...]:
        return self.model.model_dump_json(), self.design.tobytes(), self.as_flow, self.most_events

    def _setup(self, horizon: float) -> Setup:
        return Setup(self.model, Evaluation(warmup=0, horizon=horizon), SEED)

    @property
    def longest(self) -> float:
        """The horizon that it can afford."""
        if not self.as_flow:
            return self.most_events / Simulation(self._setup(1)).events(self.design)
        return (
            self.most_events * _FLOW_EVENTS_FOR_ONE / Flow(self._setup(1)).event_rate(self.design)
        )

    def _engine(self, times: Floats) -> tuple[Flow | Simulation, Ints]:
        """That runs to the last of the times; and those in its ticks."""
        engine = (Flow if self.as_flow else Simulation)(self._setup(float(times[-1])))
        engine.check(self.design[None])
        marks = np.round(times / times[-1] * engine.plant.horizon).astype(np.int64)
        return engine, marks

    def trace(self, times: Floats, replications: int = _REPLICATIONS) -> Trace:
        engine, marks = self._engine(times)
        numbers = range(FIRST_REPLICATION, FIRST_REPLICATION + replications)
        if isinstance(engine, Flow):
            return Trace(*engine.history(self.design, numbers, marks))
        history = (
            None
            if engine.is_plant or engine.obstacle(self.design)
            else engine.recursion.history(self.design, numbers, marks)
        )
        return self._on_event_loop(engine, numbers, marks) if history is None else Trace(*history)

    def queues(self, times: Floats, replications: range, first: Floats | None = None) -> Queues:
        """From an empty line, or from the `first` queues of each replication."""
        engine, marks = self._engine(times)
        numbers = range(
            FIRST_REPLICATION + replications.start, FIRST_REPLICATION + replications.stop
        )
        first = np.zeros((len(numbers), len(self.model.buffers))) if first is None else first
        if isinstance(engine, Flow):
            levels, areas = engine.levels(self.design, numbers, marks, first)
            return Queues(
                levels, areas / marks[-1], levels.max(axis=1), np.full(len(numbers), np.inf)
            )
        rows = []
        for number, own in zip(numbers, first.astype(np.int64), strict=True):
            course = engine.course(self.design, number, marks, own)
            locked_at = times[course.is_locked].min(initial=np.inf)
            rows.append((course.queues, course.queue_areas / marks[-1], course.peaks, locked_at))
        return Queues(*(np.array(column, np.float64) for column in zip(*rows, strict=True)))

    def _on_event_loop(self, engine: Simulation, numbers: range, marks: Ints) -> Trace:
        courses = [engine.course(self.design, number, marks) for number in numbers]
        left, inside, stock = np.array([course[:3] for course in courses], np.float64).swapaxes(
            0, 1
        )
        return Trace(left, inside, stock, any(course.is_locked[-1] for course in courses))
