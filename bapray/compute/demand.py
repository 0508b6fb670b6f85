"""Showing an autoscaler how many more CPUs a job could use.

It sees only pending tasks, and bapray keeps its backlog in the driver. So empty tasks wait for nodes that are not
there yet. Unlike `request_resources`, they leave other jobs' requests alone, and they end with the driver.
"""

import time
from collections import deque
from typing import Any

import ray

from bapray.compute.nodes import Node

_MOST_WAITING = 256  # on a larger cluster each asks for several CPUs, so that it can still double
_CHANGED_AT_ONCE = 32  # lest the driver neglect the nodes that it has
_LOOK_SECONDS, _MEMORY_SECONDS = 0.1, 30  # the latter outlasts the lulls between steps
_WORTH_A_CPU = 0.2  # seconds of work in a step


def wait_for_a_node() -> None:
    pass


class Demand:
    def __init__(self) -> None:
        self._task: Any = ray.remote(wait_for_a_node)
        self._waiting: list[Any] = []
        self._outdated: list[Any] = []
        self._known: set[str] = set()
        self._useful: deque[tuple[float, float]] = deque()  # when, and how many CPUs

    def is_due(self) -> bool:
        return not self._useful or time.monotonic() > self._useful[-1][0] + _LOOK_SECONDS

    def show(self, nodes: list[Node], tasks: int, seconds_each: float | None) -> None:
        """For so many tasks in sight."""
        cpus, known = sum(node.cpus for node in nodes), {node.id for node in nodes}
        smallest = min((node.cpus for node in nodes), default=1)
        size = max(1, min(cpus // _MOST_WAITING, smallest))
        lacking = self._most_useful(tasks, seconds_each) - cpus
        wanted = int(min(max(lacking / size, not nodes), _MOST_WAITING))
        kept = wanted if known == self._known else 0
        self._outdated += self._waiting[kept:]
        self._waiting, self._known = self._waiting[:kept], known
        for _ in range(min(len(self._outdated), _CHANGED_AT_ONCE)):
            ray.cancel(self._outdated.pop())
        elsewhere = {"ray.io/node-id": f"!in({','.join(sorted(known))})"} if known else None
        if count := min(wanted - len(self._waiting), _CHANGED_AT_ONCE):
            task = self._task.options(num_cpus=size, label_selector=elsewhere, max_retries=0)
            self._waiting += [task.remote() for _ in range(count)]

    def _most_useful(self, tasks: int, seconds_each: float | None) -> float:
        now, share = time.monotonic(), min((seconds_each or _WORTH_A_CPU) / _WORTH_A_CPU, 1)
        self._useful.append((now, tasks * share))
        while self._useful[0][0] < now - _MEMORY_SECONDS:
            self._useful.popleft()
        return max(cpus for _, cpus in self._useful)

    def close(self) -> None:
        for task in (*self._waiting, *self._outdated):
            ray.cancel(task)
