"""The `simpy` engine: a model put together from `rules`. `simulation` follows the same sample paths."""

from collections.abc import Iterator

import numpy as np

from bapray.engines.kernels import draws
from bapray.engines.row import buffers_of, servers_of
from bapray.engines.rules.buffer import Buffer
from bapray.engines.rules.clock import Clock, Level, Process
from bapray.engines.rules.hours import Hours, ShiftHours
from bapray.engines.rules.locks import exchange_in_a_circle, locked_stations
from bapray.engines.rules.machine import Machine, Shared
from bapray.engines.rules.pallets import Pallets
from bapray.engines.rules.pools import Pool
from bapray.engines.rules.routes import Routes
from bapray.engines.rules.station import Station
from bapray.engines.rules.worker import Worker
from bapray.engines.simulator import OF_ANY_LINE, Simulator, Tallies
from bapray.engines.ticks import timetable_of
from bapray.model.network import Model
from bapray.numerics.arrays import Ints


class Line:
    """One replication of one design."""

    def __init__(self, model: Model, clock: Clock, design: Ints) -> None:
        self.model, self.clock, self.stock = model, clock, Level(clock)
        places, servers = buffers_of(design, model).tolist(), servers_of(design, model).tolist()
        self.crews = {name: Pool(size) for name, size in model.crews.items()}
        self.stations = [
            Station(clock, model, index, places, self._hours(spec.shift), self.stock)
            for index, spec in enumerate(model.stations)
        ]
        self.buffers = [
            next(own for own in self.stations[spec.station].buffers if own.spec == spec)
            for spec in model.buffers
        ]
        self.loops = [Pallets(clock, x, self.stations[x.first].hours) for x in model.circuits]
        self.floor = [
            [Machine(shared, number, self._note_blocking) for number in range(count)]
            for shared, count in zip(map(self._shared, self.stations), servers, strict=True)
        ]
        self._rank_and_start()

    def _hours(self, shift: str | None) -> Hours:
        timetable = timetable_of(self.model.shifts[shift], self.clock.ticks) if shift else None
        return ShiftHours(timetable) if timetable else Hours()

    def _shared(self, station: Station) -> Shared:
        clock, index, spec = self.clock, station.index, station.spec
        usual = clock.times(spec.service, (index, draws.SERVICE, 0))
        services = [
            clock.times(spec.by_product[name], (index, draws.SERVICE, 1 + number))
            if name in spec.by_product
            else usual
            for number, name in enumerate(self.model.products)
        ]
        return Shared(
            station=station,
            routes=Routes(self.model, index, self.stations),
            services=services or [usual],
            setups=clock.times(spec.setup, (index, draws.SETUP, 0)) if spec.setup else None,
            reworks=clock.uniforms(index, draws.REWORK),
            loops=[loop for loop in self.loops if index in loop.circuit.carried],
            crews=self.crews,
        )

    def _rank_and_start(self) -> None:
        """Of simultaneous events, calendar stops go first; then conveyors, pallets, machines and arrivals."""
        clock, machines = self.clock, [machine for own in self.floor for machine in own]
        outages = [outage for machine in machines for outage in machine.outages]
        ranked: list[Worker | Buffer | Pallets] = [*outages, *self.buffers, *self.loops, *machines]
        for each in ranked:
            each.rank = next(clock.ranks)
        for index, gaps in self.model.feeds.items():
            clock.env.process(self.stations[index].arrivals(gaps, next(clock.ranks)))
        for own in self.floor:
            if isinstance(own[0].hours, ShiftHours):
                clock.env.process(self._record_shifts(own, next(clock.ranks)))
        self.end = clock.until(clock.ticks.horizon, next(clock.ranks))

    def _record_shifts(self, machines: list[Machine], rank: int) -> Process:
        """For whoever watches. Nothing else hangs on these events."""
        while True:
            for change in machines[0].hours.window(self.clock.now):
                yield self.clock.until(int(change), rank)
                for machine in machines:
                    machine.enter(machine.state)

    def _note_blocking(self, machine: Machine) -> None:
        if self.model.deadlock == "exchange":
            exchange_in_a_circle(self.floor, machine)

    def locked(self) -> set[int]:
        """Between two moments: the stations of a deadlock."""
        return locked_stations(self.floor)

    def run(self) -> dict[str, list[float]]:
        """Simulate, and give the Tallies."""
        while not self.end.processed:
            self.clock.env.step()
        self.stock.add(0)
        locked = self.locked()
        rows = [
            self._tallies(own) | {"deadlocked": own[0].station.index in locked}
            for own in self.floor
        ]
        return {name: [row.get(name, 0) for row in rows] for name in Tallies._fields} | {
            "peak_queue": [buffer.peak for buffer in self.buffers],
            "binding": [np.nan] * (len(self.buffers) + len(self.loops)),
            "by_product": list(self._good_parts_by_product()),
        }

    def _good_parts_by_product(self) -> Iterator[float]:
        for product in range(len(self.model.products)):
            yield sum(station.tallies[f"product {product}"] for station in self.stations)

    def _tallies(self, machines: list[Machine]) -> dict[str, float]:
        station, (_, _, warmup, horizon) = machines[0].station, self.clock.ticks
        for machine in machines:
            machine.book_time()
        open_time = station.hours.open_time(horizon) - station.hours.open_time(warmup)
        return {
            **station.tallies,
            "off": len(machines) * (horizon - warmup - open_time),
            "queueing": sum(buffer.level.area() for buffer in station.buffers),
            "holding": station.holding.area(),
            "claimed": station.claimed.area(),
            "inside": station.holding.value + sum(len(x.parts) for x in station.buffers),
        }


class SimPyEngine(Simulator):
    def nominal_seconds(self, design: Ints) -> float:
        return 1e-3 + self.events(design) * 4e-6

    def tally(self, design: Ints, replications: range) -> tuple[Tallies, Ints]:
        time_at_level = np.zeros((len(replications), self.wip_levels(design)), np.int64)
        runs = []
        for row, replication in zip(time_at_level, replications, strict=True):
            line = Line(self.model, Clock(self.ticks, replication), design)
            runs.append(line.run())
            for level, time in line.stock.time_at.items() if len(row) else ():
                row[min(level, len(row) - 1)] += time
        names = Tallies._fields if self.is_plant else OF_ANY_LINE
        columns = (np.array([run[name] for run in runs], np.float64) for name in names)
        return Tallies(*columns), time_at_level
