"""The `simulation` engine: the recursion where the model and the metrics allow it, else the event loop."""

from dataclasses import replace

import numpy as np

from bapray.arrays import Floats, Ints, Records
from bapray.engines.base import Setup
from bapray.engines.kernels import event_loop, recursion
from bapray.engines.kernels.llvm import LANES
from bapray.engines.kernels.plant import BLOCK, CALENDAR, MACHINE, STATION
from bapray.engines.simulator import Simulator, Tallies
from bapray.model.design import buffers_of, design_of, servers_of

_LONGEST_RING = 50_000  # places in one design; beyond it the event loop needs less memory
_MOST_WAITS = 2**23  # on critical paths; later ones go unnoticed
_RING_ROWS = 2**19  # of one batch of designs: 64 MB


class Simulation(Simulator):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._recursion_applies = (
            setup.metrics == ("throughput",)
            and not setup.stations
            and self.model.is_series
            and self.model.saturated[0]
            and not any(station.scrap for station in self.model.stations)
            and CALENDAR not in self.plant.stations["clock"]
        )
        self.lanes = LANES if self._recursion_applies else 1

    def takes_recursion(self, designs: Ints) -> np.ndarray:
        single = (servers_of(designs) == 1).all(axis=-1)
        short = buffers_of(designs).sum(axis=-1, dtype=np.int64) <= _LONGEST_RING
        return np.asarray(single & short & self._recursion_applies)

    def nominal_seconds(self, design: Ints) -> float:
        return 1e-6 + self._events(design) * (0.2e-9 if self.takes_recursion(design) else 25e-9)

    def shared_seconds(self, design: Ints) -> float:
        return self._events(design) * 6e-9 if self.takes_recursion(design) else 0.0

    def warm(self) -> None:
        evaluation = self.setup.evaluation.replace(warmup=0, horizon=self.horizon * 1e-9)
        Simulation(replace(self.setup, evaluation=evaluation)).run(design_of(self.model)[None], range(1))

    def run(self, designs: Ints, replications: range) -> Floats:
        quick = self.takes_recursion(designs)
        values = np.empty((len(designs), len(replications), self.width))
        values[~quick] = super().run(designs[~quick], replications)
        rows = np.flatnonzero(quick)
        ring_rows = (buffers_of(designs[rows]) + 1).sum(axis=1).cumsum()
        for batch in np.split(rows, np.flatnonzero(np.diff(ring_rows // _RING_ROWS)) + 1) if len(rows) else ():
            values[batch, :, 0] = self._throughput(self._count_by_recursion(designs[batch], replications))
        return values

    def _count_by_recursion(self, designs: Ints, replications: range) -> Floats:
        count = len(self.model.stations)
        lengths = buffers_of(designs) + 1
        rings = np.zeros(lengths.shape, recursion.RING)
        rings["end"] = lengths.cumsum().reshape(lengths.shape)
        rings["begin"] = rings["oldest"] = rings["newest"] = rings["end"] - lengths
        supply = recursion.Supply(
            stations=np.zeros((count, LANES), STATION),
            machines=np.zeros((count, LANES), MACHINE),
            services=np.zeros((count, LANES, BLOCK), np.int64),
            visits=_lane_rows(count * int(np.clip(4096 // count, 24, 64))),  # stays in the CPU's cache
        )
        lines = recursion.Lines(rings, *map(_lane_rows, (int(lengths.sum()), len(designs), len(designs))))
        counts = []
        for first in replications[::LANES]:
            for array in lines[1:]:
                array.fill(0)
            recursion.count_departures(self.plant, supply, lines, first)
            counts.append(lines.by_horizon - lines.by_warmup)
        return np.concatenate(counts, axis=1)[:, : len(replications)]

    def log(self, design: Ints, replications: range, marks: Ints, levels: int = 0) -> tuple[Records, Ints]:
        """Run the event loop, and give each station's state at each mark (in ticks) of each replication."""
        count, machines, feeds = (len(self.model.stations), int(servers_of(design).sum()), len(self.plant.feeds))
        floor = event_loop.Floor(
            stations=np.zeros(count, STATION),
            machines=np.zeros(machines, MACHINE),
            agenda=np.zeros(2 << (machines + feeds - 1).bit_length(), np.int64),
            services=np.zeros((count, BLOCK), np.int64),
            gaps=np.zeros((feeds, BLOCK), np.int64),
            waiting=np.zeros(1, np.int64),
            waits=np.empty((_MOST_WAITS if self.setup.binding else 0, 2), np.uint32),
            trail=np.zeros(2, np.int64),
        )
        log = np.zeros((len(replications), len(marks), count), STATION)
        time_at_level = np.zeros((len(replications), levels), np.int64)
        writable = np.array(design, np.int64)  # a read-only array would make numba compile again
        event_loop.replicate(self.plant, floor, writable, replications.start, marks, log, time_at_level)
        return log, time_at_level

    def tally(self, design: Ints, replications: range) -> tuple[Tallies, Ints]:
        marks = np.array([self.plant.warmup, self.plant.horizon])
        log, time_at_level = self.log(design, replications, marks, self._wip_levels(design))
        start, end = log[:, 0], log[:, 1]
        idle, blocked, queueing = (np.diff(area(log, level, marks), axis=1)[:, 0] for level in _LEVELS)
        tallies = Tallies(
            **{name: end[name] - start[name] for name in ("arrived", "lost", "entered", "left", "scrapped")},
            starved=idle - end["down_idle"],
            blocked=blocked - end["down_blocked"],
            down=end["down_working"] + end["down_idle"] + end["down_blocked"],
            queueing=queueing,
            holding=end["servers"] * float(marks[1] - marks[0]) - idle,
            inside=end["queue"] + end["servers"] - end["idle"],
            peak_queue=end["peak_queue"],
            deadlocked=end["in_knot"],
            binding=end["binding"] if self.setup.binding else np.full(end.shape, np.nan),
        )
        return tallies, time_at_level


_LEVELS = ("idle", "blocked", "queue")


def area(log: Records, level: str, marks: Ints) -> Floats:
    """The integral of one of a station's levels from time 0 to each mark."""
    return np.asarray(log[f"{level}_area"] + log[level] * marks[:, None].astype(np.float64))


def _lane_rows(count: int) -> Floats:
    """Rows of LANES times, each starting on a cache line."""
    spare = np.zeros(count * LANES + 8)
    offset = -spare.ctypes.data % 64 // 8
    return spare[offset : offset + count * LANES].reshape(count, LANES)
