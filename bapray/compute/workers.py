"""Somewhere to run tasks: this process, or Ray."""

import sys
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from bapray.compute.archive_actor import ArchiveActor
from bapray.errors import BaprayError
from bapray.search.goals import Goals


class ActorLostError(Exception):
    """The actor died, and has to be rebuilt from the run folder."""


class Call(NamedTuple):
    function: Callable[..., Any]
    arguments: tuple[Any, ...]


class WarmUp(NamedTuple):
    """What a node's workers do before their first task of some kind. One of a name stands for all."""

    name: str
    call: Call


@dataclass(eq=False, slots=True)
class Task:
    """Its result depends on its call alone, so it may run twice."""

    label: Any
    call: Call
    warm_up: WarmUp | None = None
    nominal: float = 0.0  # seconds; 0 if nothing is known, and then it is never overdue
    is_guess: bool = False  # nobody waits for it yet
    is_open: bool = True  # its result is still to come, and still wanted
    copies: int = 0
    losses: int = 0


class Done(NamedTuple):
    task: Task
    result: Any  # or the BaprayError that it has raised, which matters only if it is needed
    node: str
    slowness: float = 1.0  # of that node, against a typical one


class Capacity(NamedTuple):
    cpus: int
    seconds_per_task: float = 0.0  # of the driver's own


class Workers(ABC):
    @abstractmethod
    def capacity(self) -> Capacity: ...

    def cpus(self) -> int:
        return self.capacity().cpus

    def share(self, value: Any) -> Any:
        """A stand-in for an argument that many tasks take, so that it travels once."""
        return value

    @abstractmethod
    def start(self, tasks: Iterable[Task]) -> None:
        """They follow those started before, and are drawn only as there is room for them."""

    @abstractmethod
    def collect(self) -> list[Done]:
        """The tasks that have finished, each once. It waits a little, but may give none."""

    @abstractmethod
    def drop(self, spared: Iterable[Task] = ()) -> None:
        """Give up all tasks but these."""

    def prepare(self, warm_up: WarmUp) -> None:  # noqa: B027 (this process needs none)
        """Begin a warm-up on the other machines ahead of its first task, and do not wait for it."""

    def hint(self, call: Call) -> None:  # noqa: B027
        """Likewise, run a call in each worker of this machine."""

    def preload(self, *modules: str) -> None:  # noqa: B027
        """Likewise, have them import these."""

    @abstractmethod
    def archive_actor(self, goals: Goals) -> ArchiveActor: ...

    def run(self, tasks: list[Task]) -> Iterator[tuple[Any, Any]]:
        """Each task's label and result, as they finish."""
        self.start(tasks)
        left = len(tasks)
        try:
            while left:
                for done in self.collect():
                    if isinstance(done.result, BaprayError):
                        raise done.result
                    left -= 1
                    yield done.task.label, done.result
        finally:
            self.drop()


class Backlog:
    """Tasks in their order, of which only the first have been made."""

    def __init__(self) -> None:
        self.drawn: deque[Task] = deque()
        self._sources: deque[Iterator[Task]] = deque()

    def add(self, tasks: Iterable[Task]) -> None:
        self._sources.append(iter(tasks))
        if isinstance(tasks, list):  # made already, and `keep` has to find them
            self.draw(sys.maxsize)

    def draw(self, count: int) -> None:
        """Until so many are at hand, or none is left."""
        while len(self.drawn) < count and self._sources:
            if (task := next(self._sources[0], None)) is None:
                self._sources.popleft()
            else:
                self.drawn.append(task)

    def first(self) -> Task | None:
        """Of those that are open; a copy may have ended one that was put back."""
        while self.drawn and not self.drawn[0].is_open:
            self.drawn.popleft()
        if not self.drawn:
            self.draw(1)
        return self.drawn[0] if self.drawn else None

    def keep(self, tasks: set[Task]) -> None:
        self._sources.clear()
        for task in self.drawn:
            task.is_open &= task in tasks
        self.drawn = deque(task for task in self.drawn if task.is_open)


class InProcess(Workers):
    def __init__(self) -> None:
        self._backlog = Backlog()

    def capacity(self) -> Capacity:
        return Capacity(1)

    def start(self, tasks: Iterable[Task]) -> None:
        self._backlog.add(tasks)

    def collect(self) -> list[Done]:
        self._backlog.draw(1)
        task = self._backlog.drawn.popleft()
        task.is_open = False
        try:
            return [Done(task, task.call.function(*task.call.arguments), "driver")]
        except BaprayError as error:
            return [Done(task, error, "driver")]

    def drop(self, spared: Iterable[Task] = ()) -> None:
        self._backlog.keep(set(spared))

    def archive_actor(self, goals: Goals) -> ArchiveActor:
        return ArchiveActor(goals)
