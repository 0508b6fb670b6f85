"""A machine's round: it takes parts on, works on them, and hands them on one by one."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from bapray.engines.kernels.plant import CYCLE, LEAVE, SCRAP
from bapray.engines.rules.buffer import Buffer, Offer, Part
from bapray.engines.rules.clock import Process
from bapray.engines.rules.pallets import Pallets
from bapray.engines.rules.pools import Pool
from bapray.engines.rules.routes import Routes
from bapray.engines.rules.station import Bay, Station
from bapray.engines.rules.stops import Outage, Stop


class Shared(NamedTuple):
    """What the machines of a station have in common."""

    station: Station
    routes: Routes
    services: list[Iterator[int]]  # by product
    setups: Iterator[int] | None
    reworks: Iterator[float]
    loops: list[Pallets]  # that it lies on
    crews: Mapping[str, Pool]


class Machine(Bay):
    def __init__(
        self, shared: Shared, number: int, when_blocked: Callable[["Machine"], None]
    ) -> None:
        station = shared.station
        super().__init__(station.clock, station.hours)
        self.shared, self.station, self.number = shared, station, number
        self.operator = shared.crews[station.spec.operator] if station.spec.operator else None
        self.product: int | None = None  # that it is set up for
        self.offer: Offer | None = None
        self.when_blocked = when_blocked
        self.state, self.since = "starved", self.hours.open_time(self.clock.ticks.warmup)
        self.repairs_under_way = 0  # of calendar stops
        self.process = self.clock.env.process(self.run())
        stops = [Stop(station, number, x, shared.crews) for x in range(len(station.spec.stops))]
        self.worn_by_work = [stop for stop in stops if stop.clock == "busy"]
        self.worn_by_cycles = [stop for stop in stops if stop.clock == "cycles"]
        self.outages = [
            Outage(station, x, self.note_outage) for x in stops if x.clock == "calendar"
        ]

    def run(self) -> Process:
        while True:
            yield from self.take_parts()
            yield from self.take_pallets()
            self.take_raw_parts()
            yield from self.set_up()
            yield from self.work()
            self.dismiss()  # a blocked machine holds nobody
            self.join_parts()
            while self.parts:
                yield from self.hand_on(self.parts.pop(0))

    def take_parts(self) -> Process:
        self.is_loaded = False
        self.station.idle.append(self)
        self.station.fill()
        if not self.is_loaded:
            yield from self.sleep("starved")

    def take_pallets(self) -> Process:
        for loop in self.shared.loops:
            if loop.circuit.first == self.station.index:
                yield from self.take(loop.ready, self.station.spec.batch, "starved")
                loop.track.give(self.station.spec.batch)

    def take_raw_parts(self) -> None:
        for lacking in range(self.raw_parts, 0, -1):
            self.station.claimed.add(+1)
            self.station.load(self, self.station.buffers[0], self.station.new_part(), lacking)

    def set_up(self) -> Process:
        """A batch goes by its first part. A machine's very first part needs no set-up."""
        last, self.product = self.product, self.parts[0].product
        if self.shared.setups and last not in (None, self.product):
            yield from self.perform("setup", next(self.shared.setups), self.operator)

    def work(self) -> Process:
        times, rework = self.shared.services[self.parts[0].product], self.station.spec.rework
        work, operations = next(times), 1
        while rework and next(self.shared.reworks) < rework:
            work += next(times)
            operations += 1
        yield from self.work_between_breakdowns(work)
        for stop in self.worn_by_cycles:
            stop.life -= operations * CYCLE
            while stop.life <= 0:
                yield from self.repair(stop)

    def work_between_breakdowns(self, work: int) -> Process:
        while True:
            stretch = min([work, *(stop.life for stop in self.worn_by_work)])
            work -= stretch
            for stop in self.worn_by_work:
                stop.life -= stretch
            yield from self.perform("busy", stretch, self.operator)
            if (worn := next((stop for stop in self.worn_by_work if not stop.life), None)) is None:
                return
            yield from self.repair(worn)

    def repair(self, stop: Stop) -> Process:
        yield from self.perform("down", next(stop.repairs), stop.crew)
        stop.life += next(stop.uptimes)

    def join_parts(self) -> None:
        station = self.station
        joined = (sum(buffer.spec.needs for buffer in station.buffers) - 1) * len(self.parts)
        station.holding.add(-joined)
        station.claimed.add(-joined)
        station.count("joined", joined)

    def hand_on(self, part: Part) -> Process:
        station, drawn = self.station, self.shared.routes.draw()
        for loop in self.shared.loops:
            if loop.circuit.last == station.index and drawn != SCRAP:
                yield from self.take(loop.track, 1, "blocked")
        station.claimed.add(-1)
        if options := self.shared.routes.options(drawn):
            yield from self.deliver(part, options)
        else:
            self.count_departure(part, is_good=drawn == LEAVE)
        station.holding.add(-1)
        for loop in self.shared.loops:
            loop.send_back(station.index, drawn == SCRAP)

    def deliver(self, part: Part, options: list[Buffer]) -> Process:
        """Blocking after service: the part stays on the machine until there is room."""
        if buffer := self.shared.routes.choose(options):
            self.shared.routes.owner(buffer).admit(buffer, part)
            return
        self.offer = Offer(part, options, self.unblock)
        self.offer.post()
        self.when_blocked(self)
        if self.offer:
            yield from self.sleep("blocked")

    def unblock(self) -> None:
        self.offer = None
        self.wake()

    def count_departure(self, part: Part, is_good: bool) -> None:
        self.station.note("left" if is_good else "scrapped")
        self.station.count("good_age" if is_good else "scrap_age", self.clock.now - part.entered_at)
        self.station.count(f"product {part.product}", is_good)

    def note_outage(self, old: str, new: str) -> None:
        """One of its calendar stops has changed between `up`, `waiting` for a person, and `down`."""
        self.book_time()
        self.halts += (new != "up") - (old != "up")
        self.repairs_under_way += (new == "down") - (old == "down")
        self.enter(self.state)
        if old == "up" != new and self.is_under_way:
            self.process.interrupt()
        elif self.state == "halted" and not self.halts:
            self.wake()

    @property
    def shown_state(self) -> str:
        if self.halts:
            return "down" if self.repairs_under_way else "waiting"
        return "down" if self.state == "halted" else self.state

    def book_time(self) -> None:
        if (elapsed := self.hours.open_time(self.clock.now) - self.since) > 0:
            self.station.tallies[self.shown_state] += elapsed
            self.since += elapsed

    def enter(self, state: str) -> None:
        self.book_time()
        self.state = state
        is_open = self.hours.window(self.clock.now)[0] == self.clock.now
        self.clock.record(
            self.station.spec.name, self.shown_state if is_open else "off", self.number
        )
