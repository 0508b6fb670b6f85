"""A plant's replications on its event loop."""

import numpy as np

from bapray.engines.kernels.plant import BLOCK
from bapray.engines.kernels.tournament import SLOT_BITS
from bapray.engines.kernels.works import layout
from bapray.engines.kernels.works.layout import Actors, Floor
from bapray.engines.kernels.works.loop import Log, replicate
from bapray.engines.row import servers_of
from bapray.engines.simulator import MOST_WAITS, Course, Tallies, area
from bapray.engines.ticks import Ticks
from bapray.engines.works.blueprint import Blueprint
from bapray.errors import FieldError
from bapray.model.network import Model
from bapray.numerics.arrays import Floats, Ints

# Parts in the plant at once. A run that outgrows its room is repeated with more; untouched memory costs nothing.
_ROOMS = (2**16, 2**22, 2**27)


class PlantLoop:
    def __init__(self, model: Model, ticks: Ticks, with_binding: bool) -> None:
        self.model, self.ticks, self._with_binding = model, ticks, with_binding
        self.blueprint = Blueprint(model, ticks)
        gathered = [sum(model.buffers[x].needs for x in own) for own in model.inputs]
        largest = max(
            x * station.batch for x, station in zip(gathered, model.stations, strict=True)
        )
        # A machine may hand on one batch, free its pallets and take on the next without a pause.
        self._most_at_once = largest * (2 + len(model.loops))

    def check(self, design: Ints) -> None:
        if (agents := len(self.blueprint.start(design).agents)) > 2**SLOT_BITS:
            problem = f"{agents:,} machines, calendar stops and conveyors, and the limit is {2**SLOT_BITS:,}"
            raise FieldError(("model", "stations"), f"there are {problem}; use fewer")

    def log(
        self,
        design: Ints,
        replications: range,
        marks: Ints,
        levels: int = 0,
        first_queues: Ints | int = 0,
    ) -> Log:
        start, runs = self.blueprint.start(design), len(replications)
        self._lay_out(start, first_queues)
        actors = Actors(*(records.copy() for records in start))
        for room in _ROOMS:
            log = Log(
                stations=np.zeros((runs, len(marks), len(start.stations)), layout.STATION),
                buffers=np.zeros((runs, len(marks), len(start.buffers)), layout.BUFFER),
                pools=np.zeros((runs, len(start.pools)), layout.POOL),
                time_in=np.zeros((runs, len(start.stations), len(layout.REPORTED_STATES))),
                good_parts=np.zeros((runs, len(self.blueprint.works.lots)), np.int64),
                time_at_level=np.zeros((runs, levels), np.int64),
            )
            floor = self._floor(start, log, room)
            if replicate(
                self.blueprint.works, start, actors, floor, replications.start, marks, log
            ):
                return log
        raise FieldError(
            ("evaluation", "horizon"),
            f"over {_ROOMS[-1]:,} parts pile up in the plant; limit its buffers, or shorten the horizon",
        )

    def _lay_out(self, start: Actors, first_queues: Ints | int) -> None:
        """Parts inside a loop take pallets, and are left out as far as there are none."""
        queues = start.buffers["peak"][: len(self.model.buffers)]
        queues[:] = first_queues
        for circuit in self.model.circuits:
            inside = list(circuit.buffers)
            if (wanted := int(queues[inside].sum())) > circuit.loop.count:
                queues[inside] = queues[inside] * circuit.loop.count // wanted
        ways_back = start.buffers[len(self.model.buffers) :]
        for circuit, pallets in zip(self.model.circuits, ways_back["pool"], strict=True):
            taken = queues[list(circuit.buffers)].sum()
            start.pools["free"][[pallets, pallets + 1]] += [-taken, taken]

    def _floor(self, start: Actors, log: Log, room: int) -> Floor:
        works, slots = self.blueprint.works, 1 << (len(start.agents) - 1).bit_length()
        state = np.zeros(1, layout.STATE)
        state["most_at_once"] = self._most_at_once
        return Floor(
            state=state,
            agenda=np.zeros(2 * slots, np.int64),
            woken=np.zeros(slots, np.uint32),
            parts=np.empty(room + self._most_at_once + start.buffers["peak"].sum(), layout.PART),
            drawn=np.empty((len(start.streams), BLOCK)),
            time_in=log.time_in[0],
            good_parts=log.good_parts[0],
            waits=np.empty((MOST_WAITS * self._with_binding, 2), np.uint32),
            pairs=np.empty((2 * (len(works.routes) + len(works.links)) + 1, 2), np.int64),
        )

    def _by_station(self, by_buffer: Floats) -> Floats:
        first_inputs = np.cumsum([0, *map(len, self.model.inputs[:-1])])
        in_order = by_buffer[..., self.blueprint.works.inputs].astype(np.float64)
        return np.asarray(np.add.reduceat(in_order, first_inputs, axis=-1))

    def tally(self, design: Ints, replications: range, levels: int) -> tuple[Tallies, Ints]:
        marks = np.array([self.ticks.warmup, self.ticks.horizon])
        log = self.log(design, replications, marks, levels)
        start, end = log.stations[:, 0], log.stations[:, 1]
        buffers = log.buffers[..., : len(self.model.buffers)]
        counted = ("arrived", "lost", "entered", "left", "scrapped", "joined")
        states = dict(zip(layout.REPORTED_STATES, np.moveaxis(log.time_in, 2, 0), strict=True))
        machine_time = servers_of(design, self.model) * float(marks[1] - marks[0])
        off = machine_time - sum(states.values())
        del states["busy"]
        binding = log.buffers["binding"][:, 1].astype(np.float64)
        binding[:, : end.shape[1]] += end["lost"]  # each might have been saved by one more place
        tallies = Tallies(
            **{name: end[name] - start[name] for name in counted},
            **states,
            **{
                x: np.diff(area(log.stations, x, marks), axis=1)[:, 0]
                for x in ("holding", "claimed")
            },
            off=off,
            queueing=self._by_station(np.diff(area(buffers, "level", marks), axis=1)[:, 0]),
            inside=end["holding"] + self._by_station(buffers["level"][:, 1]),
            peak_queue=buffers["peak"][:, 1],
            deadlocked=end["is_locked"],
            binding=binding if self._with_binding else binding * np.nan,
            good_age=end["good_age"],
            scrap_age=end["scrap_age"],
            by_product=log.good_parts[:, : len(self.model.products)].astype(np.float64),
        )
        return tallies, log.time_at_level

    def course(
        self, design: Ints, replication: int, marks: Ints, first_queues: Ints | int
    ) -> Course:
        log = self.log(design, range(replication, replication + 1), marks, 0, first_queues)
        stations, buffers = log.stations[0], log.buffers[0, :, : len(self.model.buffers)]
        areas = area(buffers, "level", marks)
        return Course(
            left=stations["left"].sum(axis=1),
            inside=stations["holding"].sum(axis=1) + buffers["level"].sum(axis=1),
            stock_area=areas.sum(axis=1) + area(stations, "holding", marks).sum(axis=1),
            queues=buffers["level"].copy(),
            queue_areas=areas,
            peaks=buffers["peak"][-1].copy(),
            is_locked=stations["is_locked"].any(axis=1),
        )
