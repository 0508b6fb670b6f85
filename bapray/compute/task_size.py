"""How much work to put into one task: enough to repay its overhead, and little enough to keep all CPUs busy."""

import math
from typing import NamedTuple

from bapray.compute.workers import Capacity
from bapray.engines.base import Engine
from bapray.numerics.arrays import Ints

_SHORTEST, _LONGEST = 0.04, 0.25  # seconds of work in a task
_LEAST_CPUS_TO_TAPER = 8
# The driver's CPU time, as benchmarks/large_cluster.py measures it. Tasks grow until it has time to spare.
SECONDS_PER_TASK, SECONDS_PER_BUNDLE, _DRIVERS_LOAD = 8e-5, 8.5e-4, 0.8
# Tasks for each CPU, where nothing is lost by cutting finely; the last then ends soon.
_LEAST_WAVES = 12
_MEMORY = 0.8  # the weight that earlier tasks keep in the pace
_LEAST_PACE = 1e-6


class Work(NamedTuple):
    designs: int
    replications: int
    variants: int = 1  # each draws its own numbers


class Span(NamedTuple):
    """Seconds of tasks that taper."""

    shortest: float = _SHORTEST
    longest: float = _LONGEST


class Cost:
    """An engine's nominal cost, corrected by what its tasks have really taken."""

    def __init__(self, engine: Engine, design: Ints) -> None:
        self._each, self._shared = engine.nominal_seconds(design), engine.shared_seconds(design)
        self.lanes = engine.lanes_for(design)
        self._taken = self._expected = 0.0

    def learn(self, nominal: float, seconds: float) -> None:
        self._taken = _MEMORY * self._taken + seconds
        self._expected = _MEMORY * self._expected + nominal

    @property
    def pace(self) -> float | None:
        """Real seconds for each nominal one; None before the first task."""
        return max(self._taken / self._expected, _LEAST_PACE) if self._expected else None

    def passes(self, replications: int) -> int:
        """How often the lanes are filled."""
        return math.ceil(replications / self.lanes)

    def nominal(self, work: Work) -> float:
        one_replication = work.variants * self._shared + work.designs * self._each
        return self.passes(work.replications) * self.lanes * one_replication

    def tapers(self, capacity: Capacity) -> bool:
        """Whether tasks shrink towards the end of a step, so that all CPUs end together."""
        return self.lanes == 1 and capacity.cpus >= _LEAST_CPUS_TO_TAPER

    def tapered_chunk(
        self, work: Work, capacity: Capacity, nominal_left: float, span: Span
    ) -> tuple[int, int]:
        """For one task of `work`, in a step that has so many nominal seconds still to be cut."""
        pace = self.pace or 1.0
        left = nominal_left * pace
        shortest = max(span.shortest, shortest_task(left, capacity))
        longest = max(span.longest, _kept_up_with(capacity))
        target = max(min(left / capacity.cpus / 2, longest), shortest)
        replications = target / pace / self._each_of(work)
        # Some replications are always left for smaller tasks, and for a guess to be made before them.
        block = max(1, min(round(replications), work.replications // 2))
        return max(1, round(replications / block)), block

    def _each_of(self, work: Work) -> float:
        return self._each + self._shared * (work.variants - 1) / work.designs

    def chunk(self, work: Work, capacity: Capacity) -> tuple[int, int]:
        """The designs and the replications for one task, out of all the work."""
        pace, cpus, each = self.pace or 1.0, capacity.cpus, self._each_of(work)
        total = self.nominal(work) * pace
        waves = math.ceil(total / cpus / max(_LONGEST, _kept_up_with(capacity)))
        waves = waves if self.lanes > 1 or work.variants > 1 else max(waves, _LEAST_WAVES)
        target = max(total / cpus / waves, shortest_task(total, capacity)) / pace
        if self.lanes == 1:
            block = _even(work.replications, target / each)
            return _even(work.designs, target / each / block), block
        # Designs stay together, since each task draws the numbers that they share again.
        like_the_draws, passes = self._shared / each, self.passes(work.replications)
        together = max((target / self.lanes - self._shared) / each, 2 * like_the_draws)
        if passes < cpus and total > 2 * _SHORTEST:  # better to draw again than to leave CPUs idle
            together = min(together, max(work.designs * passes / cpus, like_the_draws / 2))
        passes_together = max(1, round(target / self.nominal(work._replace(replications=1))))
        return _even(work.designs, together), _even(passes, passes_together) * self.lanes


def _kept_up_with(capacity: Capacity) -> float:
    """The seconds of a task at which the driver feeds all CPUs with ease."""
    return capacity.cpus * capacity.seconds_per_task / _DRIVERS_LOAD


def shortest_task(seconds: float, capacity: Capacity) -> float:
    """For so much work. Where the driver cannot fill all CPUs in time, its part and a task's are best made equal."""
    balanced = math.sqrt(seconds * capacity.seconds_per_task)
    return max(_SHORTEST, min(balanced, _kept_up_with(capacity)))


def _even(count: int, wanted: float) -> int:
    """About the wanted size, such that the last piece is no runt."""
    return math.ceil(count / max(1, round(count / max(wanted, 1))))
