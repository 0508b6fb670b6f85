"""The dispatcher's rules, on a clock of the test's own, where times are exact. test_faults.py has real Ray."""

import heapq
import math
from collections import Counter
from itertools import count

import pytest

from bapray.compute.dispatch import Dispatcher
from bapray.compute.nodes import Node
from bapray.compute.transport import Finished, Lost
from bapray.compute.workers import Call, Task, WarmUp
from bapray.errors import BaprayError

CPUS, SECONDS = 4, 0.2
WARM_UP = WarmUp("kernels", Call(print, ()))


class Machines:
    """Each CPU takes its node's tasks in turn. `slowness`, `warming` and `deadly` are by a node's name."""

    def __init__(self, names):
        self.clock, self.listed = 0.0, [Node(name, name, CPUS) for name in names]
        self.slowness, self.warming, self.deadly = {}, {}, set()
        self.sent, self.warmed, self.released, self.cancelled = [], [], [], []
        self._free_at = {name: [0.0] * CPUS for name in names}
        self._due, self._tickets = {}, count()

    def now(self):
        return self.clock

    def nodes(self):
        return self.listed

    def largest_bundle(self, node):
        return CPUS

    def send(self, node, tasks):
        self.sent += [(node.name, task) for task in tasks]
        if node.name in self.deadly:
            return self._ticket(self.clock + 0.01, [Lost("it died")])
        free_at, outcomes, ends = self._free_at[node.name], [], []
        for task in tasks:
            seconds = task.label * self.slowness.get(node.name, 1)
            ends.append(max(free_at[0], self.clock) + seconds)
            heapq.heapreplace(free_at, ends[-1])
            outcomes.append(Finished(node.name, seconds))
        return self._ticket(max(ends), outcomes)

    def warm(self, node, warm_up):
        self.warmed.append(node.name)
        outcome = Lost("it died") if node.name in self.deadly else Finished(None, 0)
        return self._ticket(self.clock + self.warming.get(node.name, 0), [outcome])

    def _ticket(self, time, outcomes):
        self._due[ticket := next(self._tickets)] = time, outcomes
        return ticket

    def wait(self, tickets, seconds, number):
        due = sorted(self._due[x][0] for x in tickets)[number - 1 : number]
        self.clock = max(self.clock, min([self.clock + seconds, *due]))
        assert self.clock < 1e3, "it hangs"
        return {x: self._due[x][1] for x in tickets if self._due[x][0] <= self.clock + 1e-9}

    def cancel(self, ticket):
        self.cancelled.append(ticket)

    def release(self, node):
        self.released.append(node.name)


def tasks_of(*seconds):
    return [Task(each, Call(print, ()), WARM_UP, nominal=SECONDS) for each in seconds]


def step(dispatcher, tasks):
    """How many of the tasks each node has done."""
    dispatcher.backlog.add(iter(tasks))
    done = []
    while len(done) < len(tasks):
        done += dispatcher.collect()
    assert Counter(each.task for each in done) == Counter(tasks)
    return Counter(each.node for each in done)


def steps(dispatcher, number, size):
    return sum((step(dispatcher, tasks_of(*[SECONDS] * size)) for _ in range(number)), Counter())


def test_equal_nodes_share_a_step_without_a_pause_or_a_copy():
    machines = Machines("abc")
    assert steps(Dispatcher(machines), 5, 3 * CPUS * 3) == {"a": 60, "b": 60, "c": 60}
    assert machines.clock == pytest.approx(5 * 3 * SECONDS)
    assert len(machines.sent) == 180 and machines.warmed == ["a", "b", "c"]


def test_a_guess_waits_behind_real_work_but_not_behind_another_guess():
    machines = Machines("a")
    steps(dispatcher := Dispatcher(machines), 1, CPUS)
    dispatcher.backlog.add(tasks := tasks_of(*[SECONDS] * 3 * CPUS))
    for task in tasks[CPUS:]:
        task.is_guess = True
    held = []
    while any(task.is_open for task in tasks):
        dispatcher.collect()
        held.append(sum(task.is_guess and task.is_open for _, task in machines.sent))
    assert held[0] == max(held) == CPUS


def test_a_cold_node_gets_no_work_until_it_is_warm():
    machines = Machines("ab")
    machines.warming["b"] = 4.1
    dispatcher = Dispatcher(machines)
    assert steps(dispatcher, 10, 2 * CPUS) == {"a": 80}
    assert machines.clock == pytest.approx(10 * 2 * SECONDS)
    assert steps(dispatcher, 10, 2 * CPUS)["b"] >= 9 * CPUS


@pytest.mark.parametrize("slowness", [10, math.inf])
def test_a_slow_or_silent_node_holds_up_one_step_and_only_briefly(slowness):
    machines = Machines("abc")
    machines.slowness["c"] = slowness
    assert "c" not in steps(Dispatcher(machines), 50, 2 * CPUS * 2)
    without_it, overdue_after = 50 * 2 * SECONDS, 2 * SECONDS + 0.1
    assert machines.clock <= without_it + overdue_after + SECONDS


def test_a_slow_node_helps_with_a_step_that_outlasts_its_tasks():
    machines = Machines("ab")
    machines.slowness["b"] = 3
    done = steps(Dispatcher(machines), 3, 40 * CPUS)
    at_full_speed = 3 * 40 * SECONDS / (1 + 1 / 3)
    last_tasks = 3 * 3 * SECONDS  # which it leaves to the other, in each step
    assert done["b"] and machines.clock <= at_full_speed + last_tasks / 2


def test_a_node_that_has_recovered_gets_work_again():
    machines = Machines("abc")
    machines.slowness["c"] = 10
    steps(dispatcher := Dispatcher(machines), 20, 3 * CPUS)
    machines.slowness["c"] = 1
    steps(dispatcher, 40, 3 * CPUS)
    assert steps(dispatcher, 1, 3 * CPUS)["c"] == CPUS


def test_a_task_that_is_long_everywhere_is_copied_only_a_few_times():
    machines = Machines("abc")
    step(Dispatcher(machines), tasks_of(100, *[SECONDS] * 20))
    assert machines.clock == pytest.approx(100)
    assert 2 <= sum(task.label == 100 for _, task in machines.sent) <= 4


def test_a_hung_task_is_sent_to_the_same_node_if_there_is_no_other():
    machines = Machines("a")
    steps(dispatcher := Dispatcher(machines), 1, CPUS)
    dispatcher.backlog.add(hung := tasks_of(math.inf))
    dispatcher.collect()
    hung[0].label = SECONDS
    while not dispatcher.collect():
        pass
    assert 30 < machines.clock < 32


def test_lost_tasks_run_elsewhere_and_give_up_in_the_end():
    machines = Machines("ab")
    steps(dispatcher := Dispatcher(machines), 1, 2 * CPUS)
    machines.deadly = {"b"}
    assert steps(dispatcher, 20, 2 * CPUS) == {"a": 160}
    machines.deadly = {"a", "b"}
    with pytest.raises(BaprayError, match="lost 11 times on Ray: it died"):
        steps(dispatcher, 1, 1)
    machines = Machines("ab")
    machines.deadly = {"a", "b"}
    with pytest.raises(BaprayError, match="keep dying as they start: it died"):
        steps(Dispatcher(machines), 1, 1)


def test_a_node_without_work_is_let_go_and_warmed_again_when_it_is_needed():
    machines = Machines("ab")
    assert steps(dispatcher := Dispatcher(machines), 400, 1) == {"a": 400}
    assert machines.released == ["b"] and machines.warmed == ["a", "b"]
    assert steps(dispatcher, 1, 20 * CPUS)["b"] >= 8 * CPUS


def test_dropped_tasks_never_come_back_and_long_ones_are_cancelled():
    machines = Machines("a")
    dispatcher = Dispatcher(machines)
    dispatcher.backlog.add(tasks := tasks_of(*[5] * 3 * CPUS))
    while not machines.sent:
        dispatcher.collect()
    dispatcher.drop(spared=tasks[-1:])
    assert len(machines.cancelled) == CPUS
    while not (done := dispatcher.collect()):
        pass
    assert [each.task for each in done] == tasks[-1:]
