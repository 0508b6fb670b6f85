"""Replications on an event loop: the lean one for plain lines, and that of `works` for plants."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from bapray.engines.base import Setup
from bapray.engines.kernels import event_loop
from bapray.engines.kernels.plant import BLOCK, MACHINE, STATION
from bapray.engines.row import servers_of
from bapray.engines.simulator import MOST_WAITS, Course, Simulator, Tallies, area
from bapray.numerics.arrays import Ints, Records

if TYPE_CHECKING:
    from bapray.engines.works.event_loop import PlantLoop

_SECONDS_TO_SET_UP, _SECONDS_FOR_AN_EVENT = 1e-6, 25e-9  # nominal
_PLANT_SECONDS_TO_SET_UP, _PLANT_SECONDS_FOR_AN_EVENT = 3e-5, 100e-9
_LEVELS = ("idle", "blocked", "held_up", "queue")


class EventLoop(Simulator):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.traces_slopes = self.is_plant

    @cached_property
    def plant_loop(self) -> "PlantLoop":
        from bapray.engines.works.event_loop import PlantLoop

        return PlantLoop(self.model, self.ticks, self.setup.binding)

    def check(self, extremes: Ints) -> None:
        super().check(extremes)
        if self.is_plant:
            self.plant_loop.check(extremes[-1])

    def nominal_seconds(self, design: Ints) -> float:
        if self.is_plant:
            return _PLANT_SECONDS_TO_SET_UP + self.events(design) * _PLANT_SECONDS_FOR_AN_EVENT
        return _SECONDS_TO_SET_UP + self.events(design) * _SECONDS_FOR_AN_EVENT

    def log(
        self,
        design: Ints,
        replications: range,
        marks: Ints,
        levels: int = 0,
        first_queues: Ints | int = 0,
    ) -> tuple[Records, Ints]:
        """Run the plain event loop, and give each station's state at each mark (in ticks) of each replication."""
        count, feeds = len(self.model.stations), len(self.plant.feeds)
        machines = int(servers_of(design).sum())
        floor = event_loop.Floor(
            stations=np.zeros(count, STATION),
            machines=np.zeros(machines, MACHINE),
            agenda=np.zeros(2 << (machines + feeds - 1).bit_length(), np.int64),
            services=np.zeros((count, BLOCK)),
            gaps=np.zeros((feeds, BLOCK)),
            first_queues=np.full(count, first_queues, np.int64),
            waiting=np.zeros(1, np.int64),
            waits=np.empty((MOST_WAITS if self.setup.binding else 0, 2), np.uint32),
            trail=np.zeros(2, np.int64),
        )
        log = np.zeros((len(replications), len(marks), count), STATION)
        time_at_level = np.zeros((len(replications), levels), np.int64)
        writable = np.array(design, np.int64)  # a read-only array would make numba compile again
        event_loop.replicate(
            self.plant, floor, writable, replications.start, marks, log, time_at_level
        )
        return log, time_at_level

    def tally(self, design: Ints, replications: range) -> tuple[Tallies, Ints]:
        if self.is_plant:
            return self.plant_loop.tally(design, replications, self.wip_levels(design))
        marks = np.array([self.plant.warmup, self.plant.horizon])
        log, time_at_level = self.log(design, replications, marks, self.wip_levels(design))
        start, end = log[:, 0], log[:, 1]
        idle, blocked, held_up, queueing = (
            np.diff(area(log, level, marks), axis=1)[:, 0] for level in _LEVELS
        )
        holding = end["servers"] * float(marks[1] - marks[0]) - idle
        tallies = Tallies(
            **{
                name: end[name] - start[name]
                for name in ("arrived", "lost", "entered", "left", "scrapped")
            },
            starved=idle - end["down_idle"],
            blocked=blocked - end["down_blocked"],
            down=end["down_working"] + end["down_idle"] + end["down_blocked"],
            queueing=queueing,
            holding=holding,
            claimed=queueing + holding - blocked + held_up,
            inside=end["queue"] + end["servers"] - end["idle"],
            peak_queue=end["peak_queue"],
            deadlocked=end["in_knot"],
            binding=end["binding"] if self.setup.binding else np.full(end.shape, np.nan),
        )
        return tallies, time_at_level

    def course(
        self, design: Ints, replication: int, marks: Ints, first_queues: Ints | int = 0
    ) -> Course:
        if self.is_plant:
            return self.plant_loop.course(design, replication, marks, first_queues)
        (log,), _ = self.log(design, range(replication, replication + 1), marks, 0, first_queues)
        areas = area(log, "queue", marks)
        return Course(
            left=log["left"].sum(axis=1),
            inside=(log["queue"] + log["servers"] - log["idle"]).sum(axis=1),
            stock_area=(areas - area(log, "idle", marks)).sum(axis=1),
            queues=log["queue"].copy(),
            queue_areas=areas,
            peaks=log["peak_queue"][-1].copy(),
            is_locked=log["in_knot"].any(axis=1),
        )
