"""The `simpy` engine: the model's behaviour, written to be read. `simulation` follows the same sample paths.

Each machine is a process that takes a part, works on it and hands it on. The clock counts whole ticks.
"""

from collections import Counter, deque
from collections.abc import Generator, Iterator
from itertools import count
from typing import Any, TypeAlias

import numpy as np
import simpy

from bapray.engines.kernels import bulk_draws, draws
from bapray.engines.kernels.plant import CYCLE, LEAVE, SCRAP, Plant
from bapray.engines.row import buffers_of, servers_of
from bapray.engines.simulator import Simulator, Tallies
from bapray.engines.ticks import route_choices
from bapray.model.network import Model
from bapray.numerics.arrays import Ints

Process: TypeAlias = Generator[simpy.Event, Any, None]
_BLOCK = 256
# Of simultaneous events, SimPy's own hand-overs go first, then outages, then machines as listed, then arrivals.
_OUTAGE_RANK, _FIRST_MACHINE_RANK = 2, 3


class Wait(simpy.Event):
    """A timeout with a stated place among simultaneous ones."""

    def __init__(self, env: simpy.Environment, delay: int, rank: int) -> None:
        super().__init__(env)
        self._ok, self._value = True, None
        env.schedule(self, simpy.events.EventPriority(rank), delay)


class Level:
    """A count that changes over time, and how long it has stood at each value since the warm-up."""

    def __init__(self, line: "Line") -> None:
        self.line, self.value, self.since = line, 0, line.plant.warmup
        self.time_at: Counter[int] = Counter()

    def add(self, change: int) -> None:
        if (now := int(self.line.env.now)) > self.since:
            self.time_at[self.value] += now - self.since
            self.since = now
        self.value += change

    def area(self) -> int:
        self.add(0)
        return sum(value * time for value, time in self.time_at.items())


class Station:
    def __init__(self, line: "Line", index: int, places: int) -> None:
        self.line, self.index, self.places = line, index, places
        self.spec = line.model.stations[index]
        self.saturated = line.model.saturated[index]
        self.routes = route_choices(line.model, index)
        self.service_times = line.times(index, draws.SERVICE)
        self.rework_draws = line.uniforms(index, draws.REWORK)
        self.route_draws = line.uniforms(index, draws.ROUTE)
        self.machines: list[Machine] = []
        self.idle: list[Machine] = []
        # Upstream machines that wait for room here, longest first.
        self.held_up: deque[Machine] = deque()
        self.queue = Level(line)
        self.claimed = Level(
            line
        )  # parts that are here and unfinished, or blocked on their way here
        self.peak_queue = 0
        self.counts: Counter[str] = Counter()
        self.machine_time: Counter[str] = Counter()

    def count(self, what: str) -> None:
        self.line.record(self, what)
        if self.line.env.now > self.line.plant.warmup:
            self.counts[what] += 1

    def change_queue(self, change: int) -> None:
        self.queue.add(change)
        self.line.waiting.add(change)
        self.line.record(self, "queue", self.queue.value)
        self.peak_queue = max(self.peak_queue, self.queue.value)

    def admit(self) -> bool:
        """Take a part if there is room: on the machine last idled that is up, else on any, else in the buffer."""
        if self.idle:
            machine = next(
                (machine for machine in reversed(self.idle) if not machine.out), self.idle[-1]
            )
            self.idle.remove(machine)
            machine.call.succeed()
        elif self.queue.value < self.places:
            self.change_queue(+1)
        else:
            return False
        self.claimed.add(+1)
        return True

    def take_part(self) -> bool:
        """Find the next part for an emptied machine. Parts inside the line go before a saturated supply."""
        if self.held_up:
            self.held_up.popleft().call.succeed()  # one part out, one in: the queue stays full
        elif self.queue.value:
            self.change_queue(-1)
        elif self.saturated:
            self.claimed.add(+1)
            self.count("entered")
        else:
            return False
        return True

    def draw_route(self) -> int:
        share = next(self.route_draws)
        return next(target for bound, target in self.routes if share < bound)

    def arrivals(self, rank: int) -> Process:
        for gap in self.line.times(self.index, draws.ARRIVAL):
            yield Wait(self.line.env, gap, rank)
            self.count("arrived")
            self.count("entered" if self.admit() else "lost")


class Machine:
    def __init__(self, station: Station, number: int, rank: int) -> None:
        self.station, self.line, self.env, self.rank = station, station.line, station.line.env, rank
        self.number = number
        self.clock = station.spec.stops[0].clock if station.spec.failure else None
        self.uptimes = self.line.times(station.index, draws.UPTIME, number)
        self.repairs = self.line.times(station.index, draws.REPAIR, number)
        self.state, self.since = "starved", self.line.plant.warmup
        self.out = False  # in a calendar outage, whatever its state
        self.waits_for: Station | None = None
        self.call = self.env.event()  # ends a wait for a part or for room
        self.repaired = self.env.event()
        self.process = self.env.process(self.run())
        if self.clock == "calendar":
            self.env.process(self.outages())
        elif self.clock:
            self.life = next(self.uptimes)

    def enter(self, state: str) -> None:
        if (elapsed := int(self.env.now) - self.since) > 0:
            self.station.machine_time["down" if self.out else self.state] += elapsed
            self.station.machine_time["holding"] += elapsed * (self.state != "starved")
            self.since += elapsed
        self.state = state
        self.line.record(self.station, "down" if self.out else state, self.number)

    def set_out(self, out: bool) -> None:
        self.enter(self.state)  # books the time up to now
        self.out = out
        self.enter(self.state)

    def run(self) -> Process:
        while True:
            if not self.station.take_part():
                self.station.idle.append(self)
                yield from self.wait("starved")
            yield from self.work()
            yield from self.hand_on()

    def wait(self, state: str) -> Process:
        self.enter(state)
        self.call = self.env.event()
        yield self.call

    def spend(self, state: str, time: int) -> Wait:
        self.enter(state)
        return Wait(self.env, time, self.rank)

    def work(self) -> Process:
        station = self.station
        work, operations = next(station.service_times), 1
        while station.spec.rework and next(station.rework_draws) < station.spec.rework:
            work += next(station.service_times)
            operations += 1
        if self.clock == "calendar":
            yield from self.work_between_outages(work)
            return
        while self.clock == "busy" and self.life <= work:
            yield self.spend("busy", self.life)
            yield self.spend("down", next(self.repairs))
            work, self.life = work - self.life, next(self.uptimes)
        yield self.spend("busy", work)
        if self.clock:
            self.life -= work if self.clock == "busy" else operations * CYCLE
        while self.clock == "cycles" and self.life <= 0:
            yield self.spend("down", next(self.repairs))
            self.life += next(self.uptimes)

    def work_between_outages(self, work: int) -> Process:
        while True:
            while self.out and work:
                self.enter("down")
                yield self.repaired
            started = int(self.env.now)
            try:
                yield self.spend("busy", work)
                return
            except simpy.Interrupt:
                work -= int(self.env.now) - started

    def outages(self) -> Process:
        for uptime, repair in zip(self.uptimes, self.repairs, strict=True):
            yield Wait(self.env, uptime, _OUTAGE_RANK)
            self.repaired = self.env.event()
            self.set_out(True)
            if self.state == "busy":
                self.process.interrupt()
            yield Wait(self.env, repair, _OUTAGE_RANK)
            self.set_out(False)
            self.repaired.succeed()

    def hand_on(self) -> Process:
        route = self.station.draw_route()
        self.station.claimed.add(-1)
        if route in (LEAVE, SCRAP):
            self.station.count("left" if route == LEAVE else "scrapped")
        elif not (target := self.line.stations[route]).admit():
            target.held_up.append(self)
            target.claimed.add(+1)
            self.waits_for = target
            self.line.look_for_deadlock()
            yield from self.wait("blocked")
            self.waits_for = None


class Line:
    """One replication of one design."""

    def __init__(self, model: Model, plant: Plant, design: Ints, replication: int) -> None:
        self.model, self.plant, self.replication = model, plant, replication
        self.env = simpy.Environment()
        self.waiting = Level(self)
        self.deadlocked: set[Station] = set()
        self.stations = [
            Station(self, index, places) for index, places in enumerate(buffers_of(design).tolist())
        ]
        ranks = count(_FIRST_MACHINE_RANK)
        for station, servers in zip(self.stations, servers_of(design), strict=True):
            station.machines = [Machine(station, number, next(ranks)) for number in range(servers)]
        for index in model.feeds:
            self.env.process(self.stations[index].arrivals(next(ranks)))
        self.end = Wait(self.env, plant.horizon, next(ranks))

    def times(self, station: int, purpose: int, machine: int = 0) -> Iterator[int]:
        key = draws.key_of_stream(self.plant.seed, self.replication, station, purpose, machine)
        block = np.empty(_BLOCK)
        for start in count(0, _BLOCK):
            bulk_draws.fill_times(
                self.plant.laws, station, purpose, self.plant.table, key, start, block
            )
            yield from block.astype(np.int64).tolist()

    def uniforms(self, station: int, purpose: int) -> Iterator[float]:
        key = draws.key_of_stream(self.plant.seed, self.replication, station, purpose, 0)
        block = np.empty(_BLOCK)
        for start in count(0, _BLOCK):
            draws.fill_uniforms(key, start, block)
            yield from block.tolist()

    def record(self, station: Station, what: str, value: int | None = None) -> None:
        """Told of every event; a subclass may keep them."""

    def look_for_deadlock(self) -> None:
        knot = set(self.stations) if self.plant.looped else set()
        while free := {
            s for s in knot if any(machine.waits_for not in knot for machine in s.machines)
        }:
            knot -= free
        self.deadlocked = knot

    def run(self) -> list[list[float]]:
        """Simulate, and give each station's Tallies."""
        while not self.end.processed and not self.deadlocked:
            self.env.step()
        self.waiting.add(0)
        return [self._tallies(station) for station in self.stations]

    def _tallies(self, station: Station) -> list[float]:
        for machine in station.machines:
            machine.enter(machine.state)
        tallied = {
            **station.counts,
            **station.machine_time,
            "queueing": station.queue.area(),
            "claimed": station.claimed.area(),
            "inside": station.queue.value + len(station.machines) - len(station.idle),
            "peak_queue": station.peak_queue,
            "deadlocked": station in self.deadlocked,
            "binding": np.nan,
        }
        return [tallied.get(name, 0) for name in Tallies._fields]


class SimPyEngine(Simulator):
    def nominal_seconds(self, design: Ints) -> float:
        return 1e-3 + self.events(design) * 4e-6

    def tally(self, design: Ints, replications: range) -> tuple[Tallies, Ints]:
        time_at_level = np.zeros((len(replications), self.wip_levels(design)), np.int64)
        rows = []
        for row, replication in zip(time_at_level, replications, strict=True):
            line = Line(self.model, self.plant, design, replication)
            rows.append(line.run())
            for level, time in line.waiting.time_at.items() if len(row) else ():
                row[min(level, len(row) - 1)] += time
        return Tallies(*np.moveaxis(np.array(rows, np.float64), 2, 0)), time_at_level
