"""How parts get from a station's buffers onto its machines, one at a time or for an assembly or a batch."""

from collections import Counter

from bapray.engines.kernels import draws
from bapray.engines.rules.buffer import Buffer, Part
from bapray.engines.rules.clock import Clock, Level, Process
from bapray.engines.rules.hours import Hours
from bapray.engines.rules.products import products_released
from bapray.engines.rules.worker import Worker
from bapray.model.distribution import Distribution
from bapray.model.network import Model


class Bay(Worker):
    """A machine, as far as its station knows it."""

    def __init__(self, clock: Clock, hours: Hours) -> None:
        super().__init__(clock, hours)
        self.parts: list[Part] = []  # those that it will hand on
        self.raw_parts = 0  # still to come from an endless supply
        self.is_loaded = False


class Station:
    def __init__(
        self, clock: Clock, model: Model, index: int, places: list[int], hours: Hours, stock: Level
    ) -> None:
        self.clock, self.index, self.hours, self.stock = clock, index, hours, stock
        self.spec, self.is_saturated = model.stations[index], model.saturated[index]
        self.holding = Level(clock)  # parts on its machines
        self.claimed = Level(clock)  # parts that are here and unfinished, or blocked on their way
        self.buffers = [
            Buffer(clock, model.buffers[each], places[each], hours, self.claimed, self.fill)
            for each in model.inputs[index]
        ]
        self.products = products_released(clock, model, index)
        self.idle: list[Bay] = []
        self.filling: Bay | None = None
        self.tallies: Counter[str] = Counter()

    def count(self, what: str, amount: int = 1) -> None:
        if self.clock.now > self.clock.ticks.warmup:
            self.tallies[what] += amount

    def note(self, what: str) -> None:
        self.clock.record(self.spec.name, what)
        self.count(what)

    def new_part(self) -> Part:
        self.note("entered")
        return Part(next(self.products), self.clock.now)

    def arrivals(self, gaps: Distribution, rank: int) -> Process:
        for gap in self.clock.times(gaps, (self.index, draws.ARRIVAL, 0)):
            yield self.clock.until(self.clock.now + gap, rank)
            self.note("arrived")
            if self.has_room(self.buffers[0]):
                self.admit(self.buffers[0], self.new_part())
            else:
                self.note("lost")

    def wants(self, buffer: Buffer) -> bool:
        return bool(buffer.lacking if self.filling else self.idle)

    def has_room(self, buffer: Buffer) -> bool:
        goes_straight_on = self.wants(buffer) and not buffer.spec.is_conveyor
        return goes_straight_on or len(buffer.parts) < buffer.places

    def admit(self, buffer: Buffer, part: Part) -> None:
        buffer.put(part)
        self.fill()

    @property
    def may_run_out(self) -> list[Buffer]:
        return self.buffers[self.is_saturated :]

    def fill(self) -> None:
        """One machine at a time takes parts on as they come, and starts when it has all."""
        while bay := self.filling or self._begin_filling():
            for buffer in self.buffers:
                while buffer.lacking and buffer.has_part:
                    self.load(bay, buffer, buffer.take(), buffer.lacking)
                    buffer.lacking -= 1
            if any(buffer.lacking for buffer in self.may_run_out):
                break
            # Parts inside the line have gone before those of an endless supply.
            bay.raw_parts, bay.is_loaded, self.filling = self.buffers[0].lacking, True, None
            bay.wake()
        self.book_queues()

    def _begin_filling(self) -> Bay | None:
        """The machine last idled that is up, or else any."""
        has_part = not self.may_run_out or any(buffer.has_part for buffer in self.buffers)
        if not (self.idle and has_part):
            return None
        self.filling = next((bay for bay in reversed(self.idle) if not bay.halts), self.idle[-1])
        self.idle.remove(self.filling)
        for buffer in self.buffers:
            buffer.lacking = buffer.spec.needs * self.spec.batch
        return self.filling

    def load(self, bay: Bay, buffer: Buffer, part: Part, lacking: int) -> None:
        """An assembly goes on as the first of its parts from the leading buffer."""
        self.holding.add(+1)
        if buffer is self.buffers[0] and lacking % buffer.spec.needs == 0:
            bay.parts.append(part)

    def book_queues(self) -> None:
        changes = [len(buffer.parts) - buffer.level.value for buffer in self.buffers]
        for buffer, change in zip(self.buffers, changes, strict=True):
            buffer.level.add(change)
            buffer.peak = max(buffer.peak, buffer.level.value)
        if any(changes):
            self.stock.add(sum(changes))
            self.clock.record(self.spec.name, "queue", sum(len(x.parts) for x in self.buffers))
