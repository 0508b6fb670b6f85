"""Warming nodes up before they get work, and letting those go that have none."""

from typing import Any

from bapray.compute.nodes import Node
from bapray.compute.transport import MOST_LOSSES, Finished, Lost, Outcome, Transport
from bapray.compute.workers import WarmUp
from bapray.errors import BaprayError

_RELEASE_SECONDS = 60  # without work


class Warming:
    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        self.needed: WarmUp | None = None  # by the next tasks
        self.under_way: dict[Any, tuple[Node, str]] = {}  # by ticket

    def look_after(self, tasks_waiting: int) -> None:
        now, nodes = self._transport.now(), self._transport.nodes()
        is_short_of_cpus = tasks_waiting > sum(x.cpus for x in nodes if not x.is_released)
        warming = {node for node, _ in self.under_way.values()}
        for node in nodes:
            if node in warming or node.is_drivers or now < node.rests_until:
                continue
            if self.needed and self.needed.name not in node.warm_for:
                if is_short_of_cpus or not node.is_released:
                    self._begin(node, self.needed)
            elif now > node.heard_at + _RELEASE_SECONDS and not node.load and not node.is_released:
                node.is_released, node.warm_for = True, set()
                self._transport.release(node)

    def _begin(self, node: Node, warm_up: WarmUp) -> None:
        if node.failed_warm_ups <= MOST_LOSSES:
            node.is_released = False
            self.under_way[self._transport.warm(node, warm_up)] = node, warm_up.name

    def end(self, ticket: Any, outcomes: list[Outcome]) -> None:
        node, name = self.under_way.pop(ticket)
        node.heard_at = self._transport.now()
        for outcome in outcomes:
            if isinstance(outcome, Finished) and isinstance(outcome.result, BaprayError):
                raise outcome.result
        if loss := next((x for x in outcomes if isinstance(x, Lost)), None):
            self._note_failure(node, loss)
        else:
            node.warm_for.add(name)
            node.failed_warm_ups = 0

    def _note_failure(self, node: Node, loss: Lost) -> None:
        node.failed_warm_ups += 1
        node.rest(self._transport.now())
        nodes = self._transport.nodes()
        if nodes and all(each.failed_warm_ups > MOST_LOSSES for each in nodes):
            raise BaprayError(f"the workers keep dying as they start: {loss.reason}")
