"""Sending designs and replications out as tasks, and putting their values in place."""

import pickle
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from bapray.compute.ahead import Ahead
from bapray.compute.meter import Meter
from bapray.compute.orders import Order, Piece, pieces_of
from bapray.compute.task_size import Cost, Span, Work
from bapray.compute.workers import Call, Done, InProcess, Task, WarmUp, Workers
from bapray.engines.base import Engine
from bapray.engines.registry import build_engine
from bapray.errors import BaprayError
from bapray.model.features import is_plant
from bapray.numerics.arrays import Bools, Floats, Ints
from bapray.numerics.missing import estimated
from bapray.results.records import NodeWork, Usage

# From estimates of an order's values, the order that will probably follow it.
Guess = Callable[[Floats], Order | None]

_ENGINES_KEPT = 8
_engines: dict[str, Engine] = {}  # in each worker
_LEAST_CPUS_TO_GUESS = 8  # on fewer, the driver can use the core that falls idle
# With fewer, CPUs fall idle while it is made; with more, it is often wrong.
_WAVES_LEFT_AT_A_GUESS = 1.5
_MOST_WAVES_TO_GUESS = 30  # of tasks in a step; the end of a longer one hardly counts


def _load(key: str, setup: bytes, design: Ints) -> None:
    if key not in _engines:
        if len(_engines) >= _ENGINES_KEPT:
            del _engines[next(iter(_engines))]
        # From the driver, and unpacked once for all tasks.
        _engines[key] = build_engine(pickle.loads(setup))
        _engines[key].warm(design)


def _measure(key: str, setup: bytes, designs: Ints, replications: range) -> tuple[Floats, float]:
    _load(key, setup, designs[-1])
    started = time.perf_counter()
    return _engines[key].run(designs, replications), time.perf_counter() - started


def _kernels_of(engine: Engine, design: Ints) -> str:
    """Engines that agree in this load the same code, as the variants of a sweep do."""
    setup = engine.setup
    is_flow = setup.evaluation.part_horizon is not None
    facts = setup.evaluation.engine, is_flow, setup.metrics, setup.stations, setup.binding
    return repr((*facts, engine.lanes_for(design), is_plant(engine.model)))


class _Shared(NamedTuple):
    setup: Any
    warm_up: WarmUp


class _Step:
    """How far the orders in hand have come."""

    def __init__(self, orders: tuple[Order, ...], guess: Guess | None) -> None:
        self.missing, self.done = sum(order.missing for order in orders), 0
        self.tasks_made = self.tasks_done = 0
        self.is_all_made = False
        self.guess = guess
        self.is_in: Bools | None = None  # for a guess alone
        if guess:
            self.is_in = np.arange(orders[0].values.shape[1]) < orders[0].known[:, None]

    def counting(self, tasks: Iterable[Task]) -> Iterator[Task]:
        for task in tasks:
            self.tasks_made += 1
            yield task
        self.is_all_made = True

    def note(self, piece: Piece) -> int:
        """Gives its size."""
        self.done += (size := piece.size)
        self.tasks_done += 1
        if self.is_in is not None:
            self.is_in[piece.rows, piece.columns.start : piece.columns.stop] = True
        return size

    def is_near_its_end(self, cpus: int) -> bool:
        tasks_left = self.tasks_made - self.tasks_done
        return self.is_all_made and tasks_left <= _WAVES_LEFT_AT_A_GUESS * cpus


class FanOut:
    def __init__(
        self,
        workers: Workers,
        nodes: dict[str, NodeWork],
        on_task: Callable[[float], None],
        usage: Usage | None = None,
    ) -> None:
        """`nodes` and `usage` are added to. `on_task` gets the share of a step that is done, and may raise."""
        self._workers, self._nodes, self._on_task = workers, nodes, on_task
        self.latest_seconds: float | None = None  # of the last task
        self._shared: dict[str, _Shared] = {}
        self._costs: dict[str, Cost] = {}
        self._ahead, self._meter = Ahead(), Meter(usage or Usage())
        self._earlier: Order | None = None

    @property
    def is_remote(self) -> bool:
        return not isinstance(self._workers, InProcess)

    def prepare(self, engine: Engine, design: Ints) -> None:
        """Have the workers load an engine ahead of its first task."""
        self._workers.hint(self._share(engine, design).warm_up.call)

    def count_usage(self) -> None:
        """Up to now."""
        self._meter.read(self._workers.cpus())

    def _share(self, engine: Engine, design: Ints) -> _Shared:
        key = engine.setup.key
        if key not in self._shared:
            setup = self._workers.share(pickle.dumps(engine.setup))
            warm_up = WarmUp(_kernels_of(engine, design), Call(_load, (key, setup, design)))
            self._workers.prepare(warm_up)
            engine.warm(design)  # for this machine's workers, while the others compile their own
            self._shared[key] = _Shared(setup, warm_up)
        return self._shared[key]

    def _cost(self, engine: Engine, design: Ints) -> Cost:
        if engine.setup.key not in self._costs:
            self._costs[engine.setup.key] = Cost(engine, design)
        return self._costs[engine.setup.key]

    def expected_seconds(self, engine: Engine, design: Ints, work: Work) -> float:
        """On the clock, for work on designs like this one. An engine that has not run is taken to be like the rest."""
        cost = self._cost(engine, design)
        paces = [each.pace for each in self._costs.values() if each.pace]
        pace = cost.pace or (float(np.median(paces)) if paces else 1.0)
        most_tasks = work.designs * cost.passes(work.replications)
        return cost.nominal(work) * pace / max(min(self._workers.cpus(), most_tasks), 1)

    def fill(self, *orders: Order, guess: Guess | None = None) -> None:
        """With a `guess`, for one order alone, its last tasks are followed by the first of the next."""
        may_guess = self._workers.cpus() >= _LEAST_CPUS_TO_GUESS and self._ahead.is_worthwhile
        step = _Step(orders, guess if may_guess else None)
        try:
            self._begin(step, orders)
            while step.done < step.missing:
                if step.guess and step.is_near_its_end(self._workers.cpus()):
                    self._guess(step, orders[0])
                if finished := self._workers.collect():
                    self._receive(step, finished)
        except BaseException:
            self._ahead.forget()
            self._workers.drop()
            raise
        self._earlier = orders[0] if guess else None

    def _begin(self, step: _Step, orders: tuple[Order, ...]) -> None:
        covered = [order.known.copy() for order in orders]
        claimed = self._ahead.claim(orders[0], covered[0]) if orders else {}
        self._workers.drop(spared=claimed)
        step.tasks_made = len(claimed)
        rests = [x._replace(known=known) for x, known in zip(orders, covered, strict=True)]
        span = self._ahead.span_before_a_guess if step.guess else Span()
        tasks = (task for rest in rests if rest.missing for task in self._tasks(rest, span))
        self._workers.start(step.counting(tasks))
        if finished := [done for done in claimed.values() if done]:
            self._receive(step, finished)

    def _receive(self, step: _Step, finished: list[Done]) -> None:
        by_node: defaultdict[str, list[Done]] = defaultdict(list)
        for done in finished:
            if done.task.is_guess:
                self._ahead.keep(done)
            elif isinstance(done.result, BaprayError):
                self._raise_or_redo(done.task.label, done.result)
            else:
                by_node[done.node].append(done)
        for node, of_node in by_node.items():
            self._take_in(step, node, of_node)
        self.count_usage()
        self._on_task(step.done / step.missing)

    def _raise_or_redo(self, piece: Piece, error: BaprayError) -> None:
        """A guess may have failed on a part that nobody has asked for."""
        if piece.size == piece.work.designs * piece.work.replications:
            raise error
        order, rows, columns, *_ = piece
        wanted = Piece(order, rows, columns, order.work(rows, len(columns)))
        self._workers.start(list(self._tasks_for(order, [wanted])))

    def _take_in(self, step: _Step, node: str, finished: list[Done]) -> None:
        replications, used_seconds = 0, 0.0
        for task, (result, seconds), _, slowness in finished:
            piece: Piece = task.label
            piece.place(result)
            size, work = step.note(piece), piece.work
            self.latest_seconds = seconds / slowness
            self._costs[piece.order.engine.setup.key].learn(task.nominal, self.latest_seconds)
            replications += size
            used_seconds += seconds * size / (work.designs * work.replications)
        self._meter.note_work(used_seconds, since=finished[0].result[1])
        so_far = self._nodes.setdefault(node, NodeWork())
        so_far.tasks += len(finished)
        so_far.replications += replications
        so_far.seconds += used_seconds

    def _guess(self, step: _Step, order: Order) -> None:
        """Start a wave of tasks for the next order, once each design has a value to go by."""
        guess, is_in, cpus = step.guess, step.is_in, self._workers.cpus()
        if guess is None or is_in is None or not is_in.any(axis=1).all():
            return
        step.guess = None
        if step.tasks_made > _MOST_WAVES_TO_GUESS * cpus:
            return
        earlier = self._earlier
        is_alike = earlier and (earlier.engine, earlier.first) == (order.engine, order.first)
        same_draws = earlier.values if earlier and is_alike else None
        metrics = len(order.engine.setup.metrics)
        following = guess(estimated(order.values, is_in, metrics, same_draws))
        if following and following.missing:
            tasks = list(islice(self._tasks(following, self._ahead.span_of_a_guess), cpus))
            self._ahead.expect(tasks)
            self._workers.start(tasks)

    def _tasks(self, order: Order, span: Span) -> Iterator[Task]:
        cost = self._cost(order.engine, order.designs[-1])
        return self._tasks_for(order, pieces_of(order, cost, self._workers.capacity, span))

    def _tasks_for(self, order: Order, pieces: Iterable[Piece]) -> Iterator[Task]:
        engine, designs, _, _, first = order
        (setup, warm_up), cost = self._share(engine, designs[-1]), self._cost(engine, designs[-1])
        for piece in pieces:
            replications = range(first + piece.columns.start, first + piece.columns.stop)
            call = Call(_measure, (engine.setup.key, setup, designs[piece.rows], replications))
            yield Task(piece, call, warm_up, cost.nominal(piece.work))
