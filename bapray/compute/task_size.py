"""How much work to put into one task: enough to repay its overhead, and little enough to keep all CPUs busy."""

import math
from typing import NamedTuple

from bapray.compute.workers import Capacity
from bapray.engines.base import Engine
from bapray.numerics.arrays import Ints

_SHORTEST, _LONGEST = 0.04, 0.25  # seconds of work in a task
_CLUSTER_CPUS, _SHORTEST_ON_A_CLUSTER = 16, 0.08  # a task has to outlast the way there and back
# The driver's CPU time, as benchmarks/scaling.py measures it. Tasks grow until it has time to spare.
SECONDS_PER_TASK, SECONDS_PER_BUNDLE, _DRIVERS_LOAD = 5e-5, 6e-4, 0.6
_LAYERS = 3  # of replications, at least, so that the first give an estimate before the last are in
# Tasks for each CPU, where nothing is lost by cutting finely; the last then ends soon.
_LEAST_WAVES = 12
_MEMORY = 0.8  # the weight that earlier tasks keep in the pace
_LEAST_PACE = 1e-6


class Work(NamedTuple):
    designs: int
    replications: int
    variants: int = 1  # each draws its own numbers


class Cost:
    """An engine's nominal cost, corrected by what its tasks have really taken."""

    def __init__(self, engine: Engine, design: Ints) -> None:
        self._each, self._shared = engine.nominal_seconds(design), engine.shared_seconds(design)
        self.lanes = engine.lanes_for(design)
        self._taken = self._expected = 0.0
        self._latest: tuple[object, tuple[int, int]] | None = None  # most tasks are like the last

    def learn(self, work: Work, seconds: float) -> None:
        self._taken = _MEMORY * self._taken + seconds
        self._expected = _MEMORY * self._expected + self.nominal(work)
        self._latest = None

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

    def chunk(
        self, work: Work, whole: Work, capacity: Capacity, in_layers: bool
    ) -> tuple[int, int]:
        """The designs and the replications for one task of `work`, which is part of a `whole` step."""
        question = work, whole, capacity, in_layers
        if self._latest is None or self._latest[0] != question:
            self._latest = question, self._chunk(*question)
        return self._latest[1]

    def _seconds_of_a_task(self, whole: Work, capacity: Capacity) -> float:
        total = self.nominal(whole) * (self.pace or 1.0)
        for_each_cpu = total / capacity.cpus
        waves = math.ceil(for_each_cpu / _LONGEST)
        if self.lanes == 1 and whole.variants == 1:
            waves = max(waves, _LEAST_WAVES)
        kept_up_with = capacity.cpus * capacity.seconds_per_task / _DRIVERS_LOAD
        shortest = max(kept_up_with, _SHORTEST_ON_A_CLUSTER * (capacity.cpus >= _CLUSTER_CPUS))
        if shortest:
            waves = max(min(waves, int(for_each_cpu / shortest)), 1)
        # Where even one wave is too much for the driver, its time and a task's are best made equal.
        balanced = min(math.sqrt(total * capacity.seconds_per_task), kept_up_with)
        return max(for_each_cpu / waves, _SHORTEST, balanced)

    def _chunk(
        self, work: Work, whole: Work, capacity: Capacity, in_layers: bool
    ) -> tuple[int, int]:
        pace, cpus = self.pace or 1.0, capacity.cpus
        total, target = self.nominal(work) * pace, self._seconds_of_a_task(whole, capacity) / pace
        most_replications = whole.replications / _LAYERS if in_layers else math.inf
        each = self._each + self._shared * (work.variants - 1) / work.designs
        if self.lanes == 1:
            block = _even(work.replications, min(target / each, most_replications))
            return _even(work.designs, target / each / block), block
        # Designs stay together, since each task draws the numbers that they share again.
        like_the_draws, passes = self._shared / each, self.passes(work.replications)
        together = max((target / self.lanes - self._shared) / each, 2 * like_the_draws)
        if passes < cpus and total > 2 * _SHORTEST:  # better to draw again than to leave CPUs idle
            together = min(together, max(work.designs * passes / cpus, like_the_draws / 2))
        passes_together = max(1, round(target / self.nominal(work._replace(replications=1))))
        return _even(work.designs, together), _even(passes, passes_together) * self.lanes


def _even(count: int, wanted: float) -> int:
    """About the wanted size, such that the last piece is no runt."""
    return math.ceil(count / max(1, round(count / max(wanted, 1))))
