"""Time and chance in one replication. The clock counts whole ticks."""

from collections import Counter
from collections.abc import Generator, Iterator
from itertools import count
from typing import Any, TypeAlias

import numpy as np
import simpy

from bapray.engines.kernels import bulk_draws, draws
from bapray.engines.ticks import Laws, Ticks
from bapray.model.distribution import Distribution

Process: TypeAlias = Generator[simpy.Event, Any, None]
_BLOCK = 256
_FIRST_RANK = 2  # SimPy's own hand-overs go before all others


class Wait(simpy.Event):
    """A timeout with a stated place among simultaneous ones."""

    def __init__(self, env: simpy.Environment, delay: int, rank: int) -> None:
        super().__init__(env)
        self._ok, self._value = True, None
        env.schedule(self, simpy.events.EventPriority(rank), delay)


class Clock:
    def __init__(self, ticks: Ticks, replication: int) -> None:
        self.env, self.ticks, self.replication = simpy.Environment(), ticks, replication
        self.ranks = count(_FIRST_RANK)

    @property
    def now(self) -> int:
        return int(self.env.now)

    def until(self, time: int, rank: int) -> Wait:
        return Wait(self.env, time - self.now, rank)

    def record(self, station: str, what: str, value: int | None = None) -> None:
        """Told of every event; a subclass may keep them."""

    def times(
        self, time: Distribution, address: tuple[int, int, int], unit: float | None = None
    ) -> Iterator[int]:
        """`address` is a station, a purpose and a number that tells its streams apart."""
        laws = Laws()
        laws.add(time, unit or self.ticks.per_unit)
        law, table, block = laws.records[None], laws.table, np.empty(_BLOCK)
        key = draws.key_of_stream(self.ticks.seed, self.replication, *address)
        for start in count(0, _BLOCK):
            bulk_draws.fill_times(law, 0, 0, table, key, start, block)
            yield from block.astype(np.int64).tolist()

    def uniforms(self, station: int, purpose: int) -> Iterator[float]:
        key = draws.key_of_stream(self.ticks.seed, self.replication, station, purpose, 0)
        block = np.empty(_BLOCK)
        for start in count(0, _BLOCK):
            draws.fill_uniforms(key, start, block)
            yield from block.tolist()


class Level:
    """A count that changes over time, and how long it has stood at each value since the warm-up."""

    def __init__(self, clock: Clock) -> None:
        self.clock, self.value, self.since = clock, 0, clock.ticks.warmup
        self.time_at: Counter[int] = Counter()

    def add(self, change: int) -> None:
        if (now := self.clock.now) > self.since:
            self.time_at[self.value] += now - self.since
            self.since = now
        self.value += change

    def area(self) -> int:
        self.add(0)
        return sum(value * time for value, time in self.time_at.items())
