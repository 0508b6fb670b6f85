"""Values that are wanted, and the pieces of them that tasks measure."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from bapray.compute.task_size import Cost, Span, Work
from bapray.compute.workers import Capacity
from bapray.engines.base import Engine
from bapray.numerics.arrays import Floats, Ints

_SIZINGS_IN_A_WAVE = 4  # sizing each piece by itself would be a fifth of the driver's work


class Order(NamedTuple):
    """Values to complete: each design's, from replication `known` on. Replications are numbered from `first`."""

    engine: Engine
    designs: Ints
    values: Floats
    known: Ints
    first: int

    @classmethod
    def fresh(cls, engine: Engine, designs: Ints, replications: range) -> "Order":
        values = np.empty((len(designs), len(replications), engine.width))
        return cls(engine, designs, values, np.zeros(len(designs), np.int64), replications.start)

    @property
    def missing(self) -> int:
        return int((self.values.shape[1] - self.known).sum())

    def work(self, rows: Ints, replications: int) -> Work:
        decisions = self.engine.setup.decisions
        variants = decisions.count_variants(self.designs[rows]) if decisions.of_values else 1
        return Work(len(rows), replications, variants)

    @property
    def seconds(self) -> float:
        """Nominal."""
        design, replications = self.designs[-1], self.values.shape[1] - int(self.known.min())
        each, shared = self.engine.nominal_seconds(design), self.engine.shared_seconds(design)
        return float(each * self.missing + shared * replications)


class Piece(NamedTuple):
    """Where a task's result belongs."""

    order: Order
    rows: Ints
    columns: range
    work: Work  # all that the task does, which for a guess may be more than is used
    used: Ints | slice = slice(None)  # the result's rows for `rows`

    def place(self, result: Floats) -> None:
        start, stop = self.columns.start, self.columns.stop
        self.order.values[self.rows, start:stop] = result[self.used, : stop - start]

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)


def pieces_of(
    order: Order, cost: Cost, capacity: Callable[[], Capacity], span: Span
) -> Iterator[Piece]:
    """Cut as they are needed, so that each is sized by the latest measurements.

    All designs get their first replications before any gets its last.
    """
    known, wanted = order.known, order.values.shape[1]
    open_rows = np.flatnonzero(known < wanted)
    nominal_each = cost.nominal(order.work(open_rows, 1)) / len(open_rows)
    left = order.missing

    def chunk(work: Work, start: int) -> tuple[int, int]:
        if not cost.tapers(capacity()):
            return cost.chunk(work, capacity())
        rest = work._replace(replications=wanted - start)
        return cost.tapered_chunk(rest, capacity(), left * nominal_each, span)

    for rows, start, stop in _layers(order, cost.tapers(capacity())):
        work = order.work(rows, wanted - start)
        while start < stop:
            columns, taken = range(start, min(stop, start + chunk(work, start)[1])), 0
            while taken < len(rows):
                designs, block = chunk(work, start)
                if block < len(columns):  # pieces have become smaller since those were chosen
                    designs = max(1, designs * block // len(columns))
                alike = rows[
                    taken : taken + designs * max(1, capacity().cpus // _SIZINGS_IN_A_WAVE)
                ]
                yield from _cut(order, alike, designs, columns)
                taken, left = taken + len(alike), left - len(alike) * len(columns)
            start = columns.stop


def _cut(order: Order, rows: Ints, designs: int, columns: range) -> Iterator[Piece]:
    for start in range(0, len(rows), designs):
        own = rows[start : start + designs]
        yield Piece(order, own, columns, order.work(own, len(columns)))


def _layers(order: Order, are_shared: bool) -> Iterator[tuple[Ints, int, int]]:
    """Rows, and the replications that they lack. If `are_shared`, those that have fewer catch up and join the rest."""
    known, wanted = order.known, order.values.shape[1]
    starts = np.unique(known[known < wanted]).tolist()
    for start, following in zip(starts, [*starts[1:], wanted], strict=True):
        rows = np.flatnonzero(known <= start if are_shared else known == start)
        variants = order.engine.setup.decisions.variant_numbers(order.designs[rows])
        yield rows[np.argsort(variants, kind="stable")], start, following if are_shared else wanted
