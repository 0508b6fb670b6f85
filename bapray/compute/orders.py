"""Values that are wanted, and the pieces of them that tasks measure."""

from typing import NamedTuple

import numpy as np

from bapray.compute.task_size import Work
from bapray.engines.base import Engine
from bapray.numerics.arrays import Floats, Ints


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
        variants = self.engine.setup.decisions.count_variants(self.designs[rows])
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
        columns = self.columns
        self.order.values[self.rows, columns.start : columns.stop] = result[
            self.used, : len(columns)
        ]

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)
