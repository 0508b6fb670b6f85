"""A first-in, first-out buffer, which may be a conveyor."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from bapray.engines.rules.clock import Clock, Level
from bapray.engines.rules.hours import Hours
from bapray.model import buffers


class Part(NamedTuple):
    product: int
    entered_at: int


@dataclass(eq=False)
class Offer:
    """A finished part that blocks its machine until one of some buffers has room."""

    part: Part
    options: list["Buffer"]
    when_taken: Callable[[], None]

    def post(self) -> None:
        self.options[0].claimed.add(+1)
        for buffer in self.options:
            buffer.offers.append(self)

    def move_to(self, taker: "Buffer") -> None:
        self.options[0].claimed.add(-1)
        for buffer in self.options:
            buffer.offers.remove(self)
        taker.put(self.part)
        self.when_taken()


class Buffer:
    def __init__(
        self,
        clock: Clock,
        spec: buffers.Buffer,
        places: int,
        hours: Hours,
        claimed: Level,
        when_ready: Callable[[], None],
    ) -> None:
        self.clock, self.spec, self.places, self.hours = clock, spec, places, hours
        self.claimed, self.when_ready = claimed, when_ready
        self.transit = clock.ticks.of(spec.transit) + places * clock.ticks.of(
            spec.transit_per_place
        )
        self.rank = 0
        self.parts: deque[Part] = deque()
        self.ready = 0  # of those: the ones that have come to its end
        self.offers: deque[Offer] = deque()  # the longest waiting first
        self.lacking = 0  # on the machine that is being filled
        self.level, self.peak = Level(clock), 0

    def put(self, part: Part) -> None:
        self.parts.append(part)
        self.claimed.add(+1)
        if self.spec.is_conveyor:
            ready_at = self.hours.after(self.clock.now, self.transit)
            self.clock.until(ready_at, self.rank).callbacks.append(self._reach_the_end)
        else:
            self.ready += 1

    def _reach_the_end(self, _: object) -> None:
        self.ready += 1
        self.when_ready()

    @property
    def has_part(self) -> bool:
        """Without places, a part comes straight off the machine before."""
        return bool(self.ready or (self.offers and not self.spec.is_conveyor))

    def take(self) -> Part:
        if self.offers and len(self.parts) <= self.places:
            self.offers[0].move_to(self)  # one part out, one in: it stays full
        self.ready -= 1
        return self.parts.popleft()
