"""How long steps would take on so many cores: their tasks as they would be cut, and the driver's measured costs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from bapray.compute.task_size import SECONDS_PER_BUNDLE, SECONDS_PER_TASK, Cost, Work, shortest_task
from bapray.compute.workers import Capacity

_BUNDLE = 16  # tasks, as on nodes of 16 cores
# Between a step's last task and the next one's first. benchmarks/scaling.py has the part for each design.
_SECONDS_PER_STEP, _SECONDS_PER_DESIGN = 0.03, 1e-5
_SECONDS_AROUND = 8  # for the start, the pilots and the report
_WORTHWHILE = 0.75  # of the time, on twice the cores
_MOST_CORES = 2**15


class Steps(NamedTuple):
    """So many that are alike."""

    number: float
    work: Work
    cost: Cost

    @property
    def core_seconds(self) -> float:
        return self.number * self._seconds(self.work)

    def _seconds(self, work: Work) -> float:
        return self.cost.nominal(work) * (self.cost.pace or 1.0)

    def seconds_on(self, cores: int) -> float:
        capacity = Capacity(cores, SECONDS_PER_TASK + SECONDS_PER_BUNDLE / _BUNDLE)
        computing = self._tapered(capacity) if self.cost.tapers(capacity) else self._even(capacity)
        between = _SECONDS_PER_STEP + _SECONDS_PER_DESIGN * self.work.designs
        return self.number * (computing + between)

    def _tapered(self, capacity: Capacity) -> float:
        """The CPUs end within one of the last tasks of each other."""
        total = self._seconds(self.work)
        last = max(shortest_task(total, capacity), self._seconds(Work(1, 1)))
        sending = min(capacity.cpus, total / last) * capacity.seconds_per_task
        return max(total / capacity.cpus + last / 2, min(last, total) + sending)

    def _even(self, capacity: Capacity) -> float:
        work = self.work
        designs, replications = self.cost.chunk(work, capacity)
        tasks = math.ceil(work.designs / designs) * math.ceil(work.replications / replications)
        variants = math.ceil(designs * work.variants / work.designs)
        one_task = self._seconds(Work(designs, min(replications, work.replications), variants))
        in_waves = min(math.ceil(tasks / capacity.cpus) * one_task, self._seconds(work))
        return in_waves + min(tasks, capacity.cpus) * capacity.seconds_per_task


def seconds_on(cores: int, steps: Sequence[Steps]) -> float:
    return _SECONDS_AROUND + sum(each.seconds_on(cores) for each in steps)


def useful_cores(steps: Sequence[Steps]) -> int:
    """The first power of two from which twice as many would save less than a quarter of the time."""
    cores = 1
    while cores < _MOST_CORES and seconds_on(2 * cores, steps) <= _WORTHWHILE * seconds_on(
        cores, steps
    ):
        cores *= 2
    return cores
