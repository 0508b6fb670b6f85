"""Spending time on a task, which may need a person and may have to pause."""

import simpy

from bapray.engines.rules.clock import Clock, Process
from bapray.engines.rules.hours import Hours
from bapray.engines.rules.pools import Pool


class Worker:
    """A machine, or one of its calendar stops."""

    def __init__(self, clock: Clock, hours: Hours) -> None:
        self.clock, self.hours = clock, hours
        self.rank = 0  # among simultaneous events; given once all workers exist
        self.person: Pool | None = None  # the crew of which it holds one
        self.halts = 0  # the calendar stops that it is in
        self.is_under_way = False
        self._call: simpy.Event | None = None

    def enter(self, state: str) -> None:
        """For the statistics."""

    def sleep(self, state: str) -> Process:
        self.enter(state)
        self._call = self.clock.env.event()
        yield self._call

    def wake(self) -> None:
        if self._call:
            self._call.succeed()
            self._call = None

    def take(self, pool: Pool, count: int, state: str) -> Process:
        if not pool.take(count, self.wake):
            yield from self.sleep(state)

    def dismiss(self) -> None:
        if self.person:
            self.person.give(1)
            self.person = None

    def perform(self, state: str, time: int, crew: Pool | None = None) -> Process:
        """It holds nobody during a pause. At its end it still holds its person, for a task that follows."""
        while True:
            opens, closes = self.hours.window(self.clock.now)
            if self.person is not crew:
                self.dismiss()
            if time and self.halts:
                self.dismiss()
                yield from self.sleep("halted")
            elif time and crew and opens > self.clock.now:
                self.dismiss()
                self.enter(state)
                yield self.clock.until(opens, self.rank)
            elif time and crew and not self.person:
                yield from self.take(crew, 1, "waiting")
                self.person = crew
            else:
                started, ends = self.clock.now, self.hours.after(self.clock.now, time)
                self.enter(state)
                self.is_under_way = True
                try:
                    yield self.clock.until(int(min(ends, closes)) if crew else ends, self.rank)
                    if self.clock.now == ends:
                        return
                except simpy.Interrupt:
                    pass
                finally:
                    self.is_under_way = False
                time -= self.hours.open_time(self.clock.now) - self.hours.open_time(started)
