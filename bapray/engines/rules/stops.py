"""A machine's kinds of stop. Each has its own clock."""

from collections.abc import Callable, Mapping

from bapray.engines.kernels.draws import REPAIR, UPTIME
from bapray.engines.kernels.plant import CYCLE
from bapray.engines.rules.clock import Process
from bapray.engines.rules.pools import Pool
from bapray.engines.rules.station import Station
from bapray.engines.rules.worker import Worker
from bapray.engines.ticks import stop_number


class Stop:
    def __init__(
        self, station: Station, machine: int, kind: int, crews: Mapping[str, Pool]
    ) -> None:
        spec, number = station.spec.stops[kind], stop_number(machine, kind)
        self.clock, self.crew = spec.clock, crews[spec.crew] if spec.crew else None
        unit = CYCLE if spec.clock == "cycles" else None
        self.uptimes = station.clock.times(spec.uptime, (station.index, UPTIME, number), unit)
        self.repairs = station.clock.times(spec.repair, (station.index, REPAIR, number))
        self.life = next(self.uptimes)


class Outage(Worker):
    """A stop on the calendar clock. It strikes whatever the machine is doing, and halts that."""

    def __init__(
        self, station: Station, stop: Stop, tell_machine: Callable[[str, str], None]
    ) -> None:
        super().__init__(station.clock, station.hours)
        self.stop, self.tell_machine, self.state = stop, tell_machine, "up"
        self.clock.env.process(self.run())

    def enter(self, state: str) -> None:
        self.tell_machine(self.state, state)
        self.state = state

    def run(self) -> Process:
        while True:
            yield from self.perform("up", self.stop.life)
            self.enter("down")
            yield from self.perform("down", next(self.stop.repairs), self.stop.crew)
            self.dismiss()
            self.stop.life = next(self.stop.uptimes)
