"""The SimPy model, paced by the wall clock, as a source of events."""

import sqlite3
import threading
from itertools import count

from bapray.engines.rules.clock import Clock
from bapray.engines.simpy_model import Line
from bapray.engines.ticks import Ticks
from bapray.job import Job
from bapray.model.decisions import design_of
from bapray.model.pace import event_rate
from bapray.views.dashboard.database import Database, Event

MAX_OPERATIONS = 2_000_000  # about 300 MB of events
_STEP = 0.2  # seconds
_MOST_PER_STEP = 20_000  # SimPy events, so that a high speed cannot freeze the dashboard


class _Recorder(Clock):
    def __init__(self, ticks: Ticks) -> None:
        super().__init__(ticks, 0)
        self.events: list[Event] = []

    def record(self, station: str, what: str, value: int | None = None) -> None:
        self.events.append(Event(self.now / self.ticks.per_unit, station, what, value))


class Feed:
    """At speed 1, each station sees about one event a second."""

    def __init__(self, job: Job, database: Database, line: int, speed: float) -> None:
        self.speed = speed
        self.ending: str | None = None  # why it has stopped by itself
        rate = event_rate(job.model)
        self._pace = len(job.model.stations) / rate
        self._clock = _Recorder(Ticks.for_run(job.seed, 0, MAX_OPERATIONS / rate))
        self._line = Line(job.model, self._clock, design_of(job.model))
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(database, line), daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopped.set()
        self._thread.join()

    def _run(self, database: Database, number: int) -> None:
        line, clock, until = self._line, self._clock, 0.0
        while self.ending is None and not self._stopped.wait(_STEP):
            until += _STEP * self.speed * self._pace * clock.ticks.per_unit
            for steps in count():
                # It stops between two moments, since only then does a standstill show.
                is_enough = steps >= _MOST_PER_STEP and clock.env.peek() > clock.now
                if is_enough or clock.env.peek() > until or line.end.processed:
                    break
                clock.env.step()
            until = min(until, clock.env.peek())
            try:
                database.add_events(number, clock.events)
            except sqlite3.Error as error:
                self.ending = (
                    f"The simulation has stopped, since {database.path} cannot be written: {error}."
                )
            clock.events = []
            if locked := sorted(line.model.names[index] for index in line.locked()):
                self.ending = f"Deadlock at {', '.join(locked)}."
            elif line.end.processed:
                self.ending = (
                    "The simulation has reached its limit; start it again on the Line tab."
                )
