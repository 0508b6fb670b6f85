"""What the dispatcher needs of whatever carries its tasks."""

from typing import Any, NamedTuple, Protocol

from bapray.compute.nodes import Node
from bapray.compute.workers import Task, WarmUp

MOST_LOSSES = 10  # of one task, or of one node's warm-up; exceptions are never retried


class Finished(NamedTuple):
    result: Any  # a BaprayError, if the call has raised
    seconds: float


class Lost(NamedTuple):
    """Its worker or its node has died."""

    reason: str


Outcome = Finished | Lost


class Transport(Protocol):
    """Carries bundles to nodes, and gives a ticket for each."""

    def now(self) -> float: ...

    def nodes(self) -> list[Node]:
        """Those with CPUs; always the same object for the same node."""

    def largest_bundle(self, node: Node) -> int: ...

    def send(self, node: Node, tasks: list[Task]) -> Any: ...

    def warm(self, node: Node, warm_up: WarmUp) -> Any: ...

    def wait(self, tickets: list[Any], seconds: float, number: int) -> dict[Any, list[Outcome]]:
        """The outcomes of those that have come back, once so many have. A single loss stands for all."""

    def cancel(self, ticket: Any) -> None: ...

    def release(self, node: Node) -> None: ...
