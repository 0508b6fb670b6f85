"""A loop of pallets. All start on the return track, ready to be taken."""

from bapray.engines.rules.clock import Clock
from bapray.engines.rules.hours import Hours
from bapray.engines.rules.pools import Pool
from bapray.engines.ticks import room_on_track
from bapray.model.circuits import Circuit


class Pallets:
    def __init__(self, clock: Clock, circuit: Circuit, hours: Hours) -> None:
        self.clock, self.circuit, self.hours, self.rank = clock, circuit, hours, 0
        self.ready = Pool(circuit.loop.count)
        self.track = Pool(room_on_track(circuit.loop))  # its free places
        self.returning = 0

    def send_back(self, station: int, is_scrapped: bool) -> None:
        """The pallets that a part frees as it leaves the station."""
        freed = self.circuit.freed_by(station, is_scrapped)
        has_waited_for_a_place = station == self.circuit.last and not is_scrapped
        self.track.free -= freed - has_waited_for_a_place  # the others are put there by hand
        if not self.circuit.loop.return_time:
            self.ready.give(freed)
            return
        back_at = self.hours.after(
            self.clock.now, self.clock.ticks.of(self.circuit.loop.return_time)
        )
        for _ in range(freed):
            self.returning += 1
            self.clock.until(back_at, self.rank).callbacks.append(self._arrive)

    def _arrive(self, _: object) -> None:
        self.returning -= 1
        self.ready.give(1)
