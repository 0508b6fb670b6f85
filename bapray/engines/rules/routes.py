"""Where a station's finished parts go."""

from bapray.engines.kernels.draws import ROUTE
from bapray.engines.kernels.plant import LEAVE, SCRAP
from bapray.engines.rules.buffer import Buffer
from bapray.engines.rules.station import Station
from bapray.engines.ticks import route_choices
from bapray.model.network import OUT, Model


class Routes:
    def __init__(self, model: Model, index: int, stations: list[Station]) -> None:
        self.stations, self.spec = stations, model.stations[index]
        self.choices = route_choices(model, index)
        self.draws = stations[index].clock.uniforms(index, ROUTE)
        self.buffers = {  # by station, as they are listed
            target: next(x for x in stations[target].buffers if index in x.spec.origins)
            for target in model.routes[index]
            if target != OUT
        }
        self.turn = 0

    def draw(self) -> int:
        """LEAVE, SCRAP or a station. Where `next` is a list, any of its stations stands for all."""
        share = next(self.draws)
        return next(target for bound, target in self.choices if share < bound)

    def options(self, drawn: int) -> list[Buffer]:
        """The buffers that the part may go to."""
        if drawn in (LEAVE, SCRAP):
            return []
        if not isinstance(self.spec.next, tuple):
            return [self.buffers[drawn]]
        listed = list(self.buffers.values())
        if self.spec.route != "in_turn":
            return listed
        self.turn += 1
        return [listed[(self.turn - 1) % len(listed)]]

    def choose(self, options: list[Buffer]) -> Buffer | None:
        """None if none has room. Of equals, the first listed."""
        with_room = [buffer for buffer in options if self.owner(buffer).has_room(buffer)]
        if self.spec.route == "shortest_queue":
            with_room.sort(key=lambda buffer: len(buffer.parts) - len(self.owner(buffer).idle))
        return next(iter(with_room), None)

    def owner(self, buffer: Buffer) -> Station:
        return self.stations[buffer.spec.station]
