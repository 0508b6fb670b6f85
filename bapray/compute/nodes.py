"""What the dispatcher knows of each node: its load, what it is warm for, and how fast it has been."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import median_low

_PACES_KEPT = 3  # their median passes over one pause, as for a compilation
_REST_SECONDS = 1.0
_SLOW = 1.5  # times as long as a typical node; less is within what tasks differ by


@dataclass(eq=False)
class Node:
    id: str
    name: str
    cpus: int
    is_drivers: bool = False  # so the driver has compiled for it
    load: int = 0  # tasks sent to it that have not come back
    warm_for: set[str] = field(default_factory=set)
    failed_warm_ups: int = 0
    is_stalled: bool = False  # a task is overdue, and nothing has come back since
    is_released: bool = False  # for want of work, so that an autoscaler may end it
    heard_at: float = 0.0  # when it last got or gave back anything
    rests_until: float = 0.0
    slowness: float = 1.0
    paces: dict[str, deque[float]] = field(default_factory=dict)

    @property
    def is_slow(self) -> bool:
        return self.slowness > _SLOW

    def rest(self, now: float) -> None:
        """After a loss, which may mean that it is gone."""
        self.rests_until = now + _REST_SECONDS

    def note_pace(self, kind: str, pace: float) -> None:
        """Real seconds for each nominal one."""
        self.paces.setdefault(kind, deque(maxlen=_PACES_KEPT)).append(pace)

    def pace(self, kind: str) -> float:
        return median_low(self.paces[kind])


def typical_pace(nodes: Iterable[Node], kind: str) -> float:
    """That of the middle CPU; of two halves, the faster one's. Some node must have a pace."""
    measured = sorted((node.pace(kind), node.cpus) for node in nodes if kind in node.paces)
    half = sum(cpus for _, cpus in measured) / 2
    for pace, cpus in measured:
        if (half := half - cpus) <= 0:
            return pace
    raise ValueError(kind)
