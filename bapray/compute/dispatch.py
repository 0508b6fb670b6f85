"""Which node gets which tasks, and when, so that no step waits for its slowest node.

Tasks travel in bundles, and only to nodes that are warm. A slow node gets only what it will end in time. An
overdue task is sent again, and the first result counts. Nothing here knows Ray, or changes a result.
"""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from bapray.compute.nodes import Node, typical_pace
from bapray.compute.transport import MOST_LOSSES, Finished, Lost, Outcome, Transport
from bapray.compute.warming import Warming
from bapray.compute.workers import Backlog, Done, Task, WarmUp
from bapray.errors import BaprayError

# Behind each running task a short one waits on the node, so that no CPU waits for the driver.
_DEPTH, _SHORT_SECONDS = 2, 3.0
_FEW_BUNDLES, _MANY_BUNDLES = 40, 250  # a second
# A slow node can be given a task only if the backlog is seen to outlast it.
_WAVES_IN_SIGHT, _LEAST_IN_SIGHT = 12, 256
# A bundle is overdue after twice its time and a pause; its copy after four times as long again.
_PATIENCE, _PAUSE_SECONDS, _PATIENCE_WITH_A_COPY = 2, 0.1, 4
_MOST_COPIES = 3
_HUNG_SECONDS = 30  # overdue, before a task is sent to the same node again for want of another
_PROBE_SECONDS = 5  # between a slow or stalled node's chances to show that it has recovered
_WORTH_CANCELLING = 1.0  # seconds
_WAIT_SECONDS = 0.05
_PART_AWAITED = 4  # a quarter of the bundles, which leaves each CPU a task in hand


@dataclass(eq=False, slots=True)
class _Bundle:
    node: Node
    tasks: list[Task]
    sent_at: float
    waves: int  # its own, and those before it on the node
    is_overdue: bool = False
    is_copied: bool = False


def _kind(task: Task) -> str:
    return task.warm_up.name if task.warm_up else ""


class Dispatcher:
    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        self.backlog = Backlog()
        self._out: dict[Any, _Bundle] = {}
        self._warming = Warming(transport)
        self._latest: Task | None = None
        self._paces: dict[str, float] = {}  # on a typical node, by kind

    def collect(self) -> list[Done]:
        nodes = self._transport.nodes()
        self._note_overdue()
        self._send_copies(nodes)
        self._send_backlog(nodes)
        self._warming.look_after(len(self.backlog.drawn))
        self._look_ahead(nodes)
        outcomes = self._transport.wait(
            [*self._out, *self._warming.under_way], _WAIT_SECONDS, self._awaited(nodes)
        )
        for ticket in outcomes.keys() & self._warming.under_way.keys():
            self._warming.end(ticket, outcomes.pop(ticket))
        return self._receive({self._out.pop(ticket): x for ticket, x in outcomes.items()})

    def prepare(self, warm_up: WarmUp) -> None:
        self._warming.needed = warm_up
        self._warming.look_after(len(self.backlog.drawn))

    def drop(self, spared: Iterable[Task]) -> None:
        kept = set(spared)
        self.backlog.keep(kept)
        for ticket, bundle in self._out.items():
            # The loser of a race runs on, since it may be compiling, and its time tells on its node.
            dropped = [task for task in bundle.tasks if task.is_open and task not in kept]
            for task in dropped:
                task.is_open = False
            is_void = dropped and not any(task.is_open for task in bundle.tasks)
            if is_void and (self._seconds(dropped[0]) or math.inf) > _WORTH_CANCELLING:
                self._transport.cancel(ticket)

    def close(self) -> None:
        for ticket in (*self._out, *self._warming.under_way):
            self._transport.cancel(ticket)

    def work_in_sight(self) -> tuple[int, float | None]:
        """The tasks that wait or run, and the seconds of one if they are known."""
        running = sum(node.load for node in self._transport.nodes())
        seconds = self._seconds(self._latest) if self._latest else None
        return len(self.backlog.drawn) + running, seconds

    def _awaited(self, nodes: list[Node]) -> int:
        """In mid-step the nodes have tasks in hand, and the driver does less if it takes several bundles at once."""
        waiting = self.backlog.drawn
        if len(waiting) <= sum(node.cpus for node in nodes) or self._depth(waiting[0]) == 1:
            return 1
        return max(1, len(self._out) // _PART_AWAITED)

    def _seconds(self, task: Task) -> float | None:
        """On a typical node."""
        return task.nominal * self._paces.get(_kind(task), 0) or None

    def _able(self, nodes: list[Node], task: Task) -> list[Node]:
        now, kind = self._transport.now(), _kind(task)
        return [
            node
            for node in nodes
            if now >= node.rests_until and (node.is_drivers or not kind or kind in node.warm_for)
        ]

    def _depth(self, task: Task) -> int:
        return _DEPTH if (self._seconds(task) or math.inf) < _SHORT_SECONDS else 1

    def _send(self, node: Node, tasks: list[Task]) -> None:
        node.load += len(tasks)
        node.heard_at, node.is_released = self._transport.now(), False
        bundle = _Bundle(node, tasks, node.heard_at, math.ceil(node.load / node.cpus))
        self._out[self._transport.send(node, tasks)] = bundle

    def _send_backlog(self, nodes: list[Node]) -> None:
        """First to idle CPUs, then to the queues behind them, evenly."""
        while first := self.backlog.first():
            self._latest, self._warming.needed = first, first.warm_up
            able = self._able(nodes, first)
            able = [node for node in able if not node.is_stalled] or able
            usual = [node for node in able if not node.is_slow]
            takers = (usual or able) + self._slow_but_in_time(able, usual, first)
            idle = [node for node in takers if node.load < node.cpus]
            depth = 1 if idle else self._depth(first)
            seconds = self._seconds(first) or first.nominal or math.inf
            tasks_a_second = sum(node.cpus for node in able) / seconds
            sizes = {node: self._room(node, tasks_a_second, depth) for node in takers}
            if first.is_guess:
                sizes = self._within_a_guess_for_each_cpu(sizes)
            if not (with_room := [node for node in takers if sizes[node]]):
                return
            for node in sorted(with_room, key=lambda node: (node.is_slow, node.load / node.cpus)):
                if tasks := self._take(sizes[node], first):
                    self._send(node, tasks)
            self._probe(nodes, first)

    def _room(self, node: Node, tasks_a_second: float, depth: int) -> int:
        """For the next bundle. An idle CPU takes any; a queue waits for a whole one."""
        size, free = self._bundle_size(node, tasks_a_second), depth * node.cpus - node.load
        if node.load < node.cpus:
            return min(size, free)
        return size if free >= size else 0

    def _within_a_guess_for_each_cpu(self, sizes: dict[Node, int]) -> dict[Node, int]:
        """Guesses fill the pause after a step, so a second one for a CPU would leave another idle."""
        held: Counter[Node] = Counter()
        for bundle in self._out.values():
            held[bundle.node] += sum(task.is_guess and task.is_open for task in bundle.tasks)
        return {node: min(size, node.cpus - held[node]) for node, size in sizes.items()}

    def _slow_but_in_time(self, able: list[Node], usual: list[Node], task: Task) -> list[Node]:
        if not usual or task.is_guess:
            return []
        waves_left = len(self.backlog.drawn) / sum(node.cpus / node.slowness for node in able) + 1
        return [
            node
            for node in able
            if node.is_slow and node.load < node.cpus and node.slowness <= waves_left
        ]

    def _bundle_size(self, node: Node, tasks_a_second: float) -> int:
        """A bundle comes back with its last task, so it fills more than half a node only to relieve the driver."""
        usual = min(tasks_a_second / _FEW_BUNDLES, node.cpus // 2)
        size = math.ceil(max(usual, tasks_a_second / _MANY_BUNDLES, 1))
        return min(size, self._transport.largest_bundle(node))

    def _take(self, most: int, like: Task) -> list[Task]:
        tasks: list[Task] = []
        while len(tasks) < most and (task := self.backlog.first()):
            if _kind(task) != _kind(like) or task.is_guess != like.is_guess:
                break
            tasks.append(self.backlog.drawn.popleft())
        return tasks

    def _look_ahead(self, nodes: list[Node]) -> None:
        """Few tasks are made before the first has come back, since their size is still a guess."""
        cpus, first = sum(node.cpus for node in nodes), self.backlog.first()
        if first is not None:
            is_sized = self._seconds(first) or not first.nominal
            in_sight = max(_WAVES_IN_SIGHT * cpus, _LEAST_IN_SIGHT) if is_sized else cpus + 2
            # A wave at a time, lest results wait.
            self.backlog.draw(min(in_sight, len(self.backlog.drawn) + max(cpus, 16)))

    def _overdue_by(self, bundle: _Bundle) -> float:
        seconds = max(self._seconds(task) or math.inf for task in bundle.tasks)
        expected = bundle.waves * seconds * max(bundle.node.slowness, 1)
        patience: int = _PATIENCE_WITH_A_COPY ** (bundle.tasks[0].copies - bundle.is_copied)
        due = bundle.sent_at + (_PATIENCE * expected + _PAUSE_SECONDS) * patience
        return self._transport.now() - due

    def _is_near_the_end(self) -> bool:
        first = self.backlog.first()
        return first is None or first.is_guess

    def _note_overdue(self) -> None:
        """Until the backlog runs out, nothing waits for a late task."""
        for bundle in self._out.values() if self._is_near_the_end() else ():
            if not bundle.is_overdue and self._overdue_by(bundle) > 0:
                bundle.is_overdue = bundle.node.is_stalled = True

    def _send_copies(self, nodes: list[Node]) -> None:
        late = [bundle for bundle in self._out.values() if bundle.is_overdue]
        for bundle in late if self._is_near_the_end() else ():
            tasks = [
                task
                for task in bundle.tasks
                if task.is_open and not task.is_guess and task.copies < _MOST_COPIES
            ]
            if tasks and not bundle.is_copied and (node := self._stand_in(bundle, tasks, nodes)):
                bundle.is_copied = True
                for task in tasks:
                    task.copies += 1
                size = self._transport.largest_bundle(node)
                for start in range(0, len(tasks), size):
                    self._send(node, tasks[start : start + size])

    def _stand_in(self, bundle: _Bundle, tasks: list[Task], nodes: list[Node]) -> Node | None:
        able = self._able(nodes, tasks[0])
        others = [node for node in able if node is not bundle.node and not node.is_stalled]
        others = [node for node in others if not node.is_slow] or others
        if not others and self._overdue_by(bundle) > _HUNG_SECONDS:
            others = able
        with_room = [node for node in others if node.load < self._depth(tasks[0]) * node.cpus]
        return min(with_room, key=lambda node: node.load / node.cpus, default=None)

    def _probe(self, nodes: list[Node], task: Task) -> None:
        """Try the slow and the stalled again, with a copy of a task that has just gone out."""
        for node in self._able([x for x in nodes if x.is_slow or x.is_stalled], task):
            is_due = self._transport.now() - node.heard_at > _PROBE_SECONDS
            if is_due and node.load < node.cpus:
                self._send(node, [task])

    def _receive(self, arrived: dict[_Bundle, list[Outcome]]) -> list[Done]:
        self._learn_paces(arrived)
        done: list[Done] = []
        for bundle, outcomes in arrived.items():
            node = bundle.node
            node.load -= len(bundle.tasks)
            node.heard_at, node.is_stalled = self._transport.now(), False
            repeats = len(bundle.tasks) // len(outcomes)
            for task, outcome in zip(bundle.tasks, outcomes * repeats, strict=True):
                if task.is_open and isinstance(outcome, Lost):
                    self._send_again(task, node, outcome)
                elif task.is_open and isinstance(outcome, Finished):
                    task.is_open = False
                    done.append(Done(task, outcome.result, node.name, node.slowness))
        return done

    def _send_again(self, task: Task, node: Node, loss: Lost) -> None:
        task.losses += 1
        if task.losses > MOST_LOSSES:
            raise BaprayError(f"a task was lost {task.losses} times on Ray: {loss.reason}")
        node.rest(self._transport.now())
        self.backlog.drawn.appendleft(task)

    def _learn_paces(self, arrived: dict[_Bundle, list[Outcome]]) -> None:
        timed: dict[str, set[Node]] = {}
        for bundle, outcomes in arrived.items():
            nominal, kind = sum(task.nominal for task in bundle.tasks), _kind(bundle.tasks[0])
            finished = [x for x in outcomes if isinstance(x, Finished)]
            times = [x.seconds for x in finished if not isinstance(x.result, BaprayError)]
            if nominal and len(times) == len(bundle.tasks):
                seconds = sum(times)
                if bundle.is_overdue:  # perhaps by waiting for a CPU that another job holds
                    away = self._transport.now() - bundle.sent_at
                    seconds = max(seconds, len(times) * away / bundle.waves)
                bundle.node.note_pace(kind, max(seconds, 1e-9) / nominal)
                timed.setdefault(kind, set()).add(bundle.node)
        for kind, heard_from in timed.items():
            self._paces[kind] = typical_pace({*self._transport.nodes(), *heard_from}, kind)
            for node in heard_from:
                node.slowness = node.pace(kind) / self._paces[kind]
