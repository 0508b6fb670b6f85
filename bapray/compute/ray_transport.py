"""Carrying the dispatcher's bundles to Ray's nodes, and their results back."""

import math
import pickle
import time
from itertools import count
from typing import Any, NamedTuple

import ray
from ray.exceptions import RayActorError, RayError

from bapray.compute.nodes import Node
from bapray.compute.relay import Relay
from bapray.compute.remote_call import Packed, Reply, Shared, execute, on_node, pinned, reply_for
from bapray.compute.task_size import SECONDS_PER_BUNDLE, SECONDS_PER_TASK
from bapray.compute.transport import Finished, Lost, Outcome
from bapray.compute.workers import Call, Capacity, Task, WarmUp
from bapray.errors import BaprayError

_LEAST_RELAYED = 4  # CPUs of a node; on a smaller one a relay would spare the driver little
_CENSUS_SECONDS = 1.0
_SPARE_THREADS = 8  # of a relay, beyond those for the most bundles that it can hold


class Apart(NamedTuple):
    """An argument that many tasks take. A bundle carries it once, or else a reference to it."""

    value: Any


class _Relayed(NamedTuple):
    node: Node
    relay: Any
    bundle: int | None = None


def _packed(call: Call) -> Packed:
    shared: list[Any] = []
    plain = list(call.arguments)
    for place, argument in enumerate(plain):
        if isinstance(argument, Apart):
            plain[place] = Shared(len(shared))
            shared.append(argument.value)
    return pickle.dumps((call.function, plain)), shared


def _bundled(number: int, calls: list[Packed]) -> bytes | tuple[int, list[Packed]]:
    """As plain bytes, unless it holds references, which Ray has to see."""
    has_references = any(type(x) is not bytes for _, shared in calls for x in shared)
    return (number, calls) if has_references else pickle.dumps((number, calls))


class RayTransport:
    """A ticket is a reference to one reply, or to a relay's pickled list of them."""

    def __init__(self, own_node_id: str | None) -> None:
        self._own_node_id = own_node_id
        self._nodes: list[Node] = []
        self._capacity, self._counted_at = Capacity(1), -math.inf
        self._functions: dict[Node, Any] = {}
        self._relays: dict[Node, Any] = {}
        self._relayed: dict[Any, _Relayed] = {}  # by ticket
        self._numbers = count()
        self._relay_class: Any = ray.remote(Relay)

    def now(self) -> float:
        return time.perf_counter()

    def nodes(self) -> list[Node]:
        self._count_if_due()
        return self._nodes

    def capacity(self) -> Capacity:
        self._count_if_due()
        return self._capacity

    def _count_if_due(self) -> None:
        if self.now() < self._counted_at + _CENSUS_SECONDS:
            return
        known = {node.id: node for node in self._nodes}
        listed = ray.nodes()  # type: ignore[no-untyped-call]
        with_cpus = [x for x in listed if x["Alive"] and x["Resources"].get("CPU", 0) >= 1]
        self._nodes = [known.get(facts["NodeID"]) or self._node(facts) for facts in with_cpus]
        cpus = max(1, sum(node.cpus for node in self._nodes))
        bundles = sum(node.cpus / self.largest_bundle(node) for node in self._nodes)
        self._capacity = Capacity(cpus, SECONDS_PER_TASK + SECONDS_PER_BUNDLE * bundles / cpus)
        self._counted_at = self.now()

    def _node(self, facts: dict[str, Any]) -> Node:
        node_id = facts["NodeID"]
        name, cpus = f"{facts['NodeManagerHostname']}/{node_id[-8:]}", facts["Resources"]["CPU"]
        return Node(node_id, name, int(cpus), node_id == self._own_node_id, heard_at=self.now())

    def _is_relayed(self, node: Node) -> bool:
        return node.cpus >= _LEAST_RELAYED and not node.is_drivers

    def largest_bundle(self, node: Node) -> int:
        return node.cpus if self._is_relayed(node) else 1

    def send(self, node: Node, tasks: list[Task]) -> Any:
        if self._is_relayed(node):
            number, relay = next(self._numbers), self._relay(node)
            ticket = relay.run.remote(_bundled(number, [_packed(task.call) for task in tasks]))
            self._relayed[ticket] = _Relayed(node, relay, number)
            return ticket
        return self._submit(node, tasks[0].call)

    def warm(self, node: Node, warm_up: WarmUp) -> Any:
        if self._is_relayed(node):
            ticket = self._relay(node).warm.remote(_packed(warm_up.call))
            self._relayed[ticket] = _Relayed(node, self._relay(node))
            return ticket
        return self.on_each_cpu(node, warm_up.call)

    def on_each_cpu(self, node: Node, call: Call) -> Any:
        """The ticket is the last one's."""
        return [self._submit(node, call) for _ in range(node.cpus)][-1]

    def _submit(self, node: Node, call: Call) -> Any:
        if node not in self._functions:
            self._functions[node] = pinned(execute, node.id)
        packed, shared = _packed(call)
        return self._functions[node].remote(packed, *shared)

    def _relay(self, node: Node) -> Any:
        if node not in self._relays:
            self._relays[node] = self._relay_class.options(
                num_cpus=0,
                max_concurrency=3 * node.cpus + _SPARE_THREADS,
                enable_task_events=False,
                scheduling_strategy=on_node(node.id),
            ).remote(node.id, node.cpus)
        return self._relays[node]

    def wait(self, tickets: list[Any], seconds: float, number: int) -> dict[Any, list[Outcome]]:
        if not tickets:
            time.sleep(seconds)
            return {}
        ready, _ = ray.wait(tickets, num_returns=len(tickets), timeout=0)
        if len(ready) < number:
            ready, _ = ray.wait(tickets, num_returns=number, timeout=seconds)
        answers = zip(ready, _answers(ready), strict=True)
        return {ticket: list(map(_outcome, self._replies(ticket, x))) for ticket, x in answers}

    def _replies(self, ticket: Any, answer: bytes | RayError) -> list[Reply]:
        sent = self._relayed.pop(ticket, None)
        if isinstance(answer, bytes):
            return pickle.loads(answer) if sent else [answer]
        has_died = isinstance(answer, RayActorError)
        if sent and has_died and self._relays.get(sent.node) is sent.relay:
            self.release(sent.node)
            sent.node.warm_for.clear()  # its workers die with the relay that holds them
        return [reply_for(answer)]

    def cancel(self, ticket: Any) -> None:
        if (sent := self._relayed.get(ticket)) is None:
            ray.cancel(ticket)
        elif sent.bundle is not None:
            sent.relay.cancel.remote(sent.bundle)

    def release(self, node: Node) -> None:
        """An actor would keep its node from being idle. It ends with its last handle."""
        if relay := self._relays.pop(node, None):
            relay.finish.remote()

    def close(self) -> None:
        for node in list(self._relays):
            self.release(node)
        self._relayed.clear()


def _answers(tickets: list[Any]) -> list[bytes | RayError]:
    """In one call, unless one has failed."""
    try:
        return list(ray.get(tickets)) if tickets else []
    except RayError as error:
        return [error] if len(tickets) == 1 else [_answers([ticket])[0] for ticket in tickets]


def _outcome(reply: Reply) -> Outcome:
    if isinstance(reply, str):
        return Lost(reply)
    return (
        Finished(reply, 0.0) if isinstance(reply, BaprayError) else Finished(*pickle.loads(reply))
    )
