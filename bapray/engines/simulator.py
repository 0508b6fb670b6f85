"""What the two simulators share: a run's length, and metrics from what was tallied."""

from abc import abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bapray.engines.base import Engine, Setup, percentile_columns
from bapray.engines.row import buffers_of, servers_of
from bapray.engines.ticks import Ticks, build_plant
from bapray.errors import FieldError
from bapray.model.features import OF_A_PLANT, Feature, is_plant
from bapray.model.flow import good_chances
from bapray.model.metrics import PLANT_STATES
from bapray.model.pace import event_rate
from bapray.numerics.arrays import Bools, Floats, Ints, Records

MAX_EVENTS = 1e10  # in one replication
MAX_WIP_LEVELS = 2**21
MOST_WAITS = 2**23  # on an event loop's critical paths; later ones go unnoticed
_NONE = np.zeros((1, 0))


class Tallies(NamedTuple):
    """By replication and station, between warm-up and horizon. Times are in ticks, summed over machines."""

    arrived: Floats
    lost: Floats
    entered: Floats
    left: Floats
    scrapped: Floats
    starved: Floats
    blocked: Floats
    down: Floats
    queueing: Floats
    holding: Floats  # time for which machines held a part, in whatever state
    claimed: (
        Floats  # time of the parts that are here and unfinished, or are blocked on their way here
    )
    inside: Floats  # parts there at the horizon
    peak_queue: Floats  # by buffer, warm-up included
    deadlocked: Floats
    binding: (
        Floats  # by buffer, then by loop: waits on the critical path; NaN where it is not traced
    )
    # The rest is tallied for a plant alone.
    setup: Floats = _NONE
    waiting: Floats = _NONE
    off: Floats = _NONE
    joined: Floats = _NONE  # parts that have become part of another
    good_age: Floats = _NONE  # the time since they entered, of the parts that left
    scrap_age: Floats = _NONE
    by_product: Floats = _NONE  # the good parts of each


OF_ANY_LINE = tuple(name for name in Tallies._fields if name not in Tallies._field_defaults)


class Course(NamedTuple):
    """How one replication went, by mark."""

    left: Ints  # good parts so far
    inside: Ints
    stock_area: Floats  # up to a constant level
    queues: Ints  # and by buffer, like the next two
    queue_areas: Floats
    peaks: Ints  # by buffer alone
    is_locked: Bools


def area(log: Records, level: str, marks: Ints) -> Floats:
    """The integral of a logged level from time 0 to each mark."""
    return np.asarray(log[f"{level}_area"] + log[level] * marks[:, None].astype(np.float64))


def check_events(events: float) -> None:
    if events > MAX_EVENTS:
        raise FieldError(
            ("evaluation", "horizon"),
            f"one replication would take {events:.1e} events, and the limit is {MAX_EVENTS:.0e}; "
            "check that all times share one unit, or shorten the horizon",
        )


class Simulator(Engine):
    supports = frozenset(
        {
            Feature.LOOPS,
            Feature.ROUTES,
            Feature.ENDLESS_SUPPLY,
            Feature.ARRIVALS,
            Feature.ERLANG_ARRIVALS,
            Feature.GENERAL_ARRIVALS,
            Feature.ERLANG_SERVICE,
            Feature.GENERAL_SERVICE,
            Feature.FAILURES,
            Feature.CALENDAR_FAILURES,
            Feature.CYCLE_FAILURES,
            Feature.GENERAL_FAILURES,
            Feature.REWORK,
            Feature.SCRAP,
            *OF_A_PLANT,
        }
    )
    is_random = True

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self.warmup, self.horizon = setup.evaluation.warmup or 0.0, setup.evaluation.horizon or 1.0
        self.plant = build_plant(self.model, setup.seed, self.warmup, self.horizon)
        self.ticks = Ticks.for_run(setup.seed, self.warmup, self.horizon)
        self.is_plant = is_plant(self.model)
        self._event_rates: dict[bytes, float] = {}  # by the servers
        self._window = max(self.plant.horizon - self.plant.warmup, 1)

    def check(self, extremes: Ints) -> None:
        check_events(self.events(extremes[-1]))

    def events(self, design: Ints) -> float:
        servers = servers_of(design, self.model)
        if (key := servers.tobytes()) not in self._event_rates:
            self._event_rates[key] = event_rate(self.model, servers)
        return self._event_rates[key] * self.horizon

    @abstractmethod
    def tally(self, design: Ints, replications: range) -> tuple[Tallies, Ints]:
        """The tallies, and for each replication the time spent at each number of waiting parts."""

    def wip_levels(self, design: Ints) -> int:
        if "wip_percentile" not in self.setup.metrics:
            return 0
        return min(int(buffers_of(design, self.model).sum(dtype=np.int64)) + 2, MAX_WIP_LEVELS)

    def run(self, designs: Ints, replications: range) -> Floats:
        values = np.empty((len(designs), len(replications), self.width))
        for row, design in enumerate(designs):
            # Bounds the memory.
            batch = max(1, 2**21 // (self.wip_levels(design) + 64 * len(design)))
            for start in range(0, len(replications), batch):
                tallied = self.tally(design, replications[start : start + batch])
                values[row, start : start + batch] = self.summarise(design, *tallied)
        return values

    @cached_property
    def _good_chances(self) -> Floats:
        return good_chances(self.model)

    @cached_property
    def _goes_by_ages(self) -> bool:
        """Where parts are joined, or their ways hang on the state, lead times are timed part by part."""
        chooses = any(x.needs != 1 or isinstance(x.next, tuple) for x in self.model.stations)
        return chooses or any(loop.places for loop in self.model.loops.values())

    def throughput(self, left: Floats) -> Floats:
        return left * self.ticks.per_unit / self._window

    def summarise(self, design: Ints, tallies: Tallies, time_at_level: Ints) -> Floats:
        line = Tallies(*(column.sum(axis=1) for column in tallies))
        departed = np.where(line.left + line.scrapped > 0, line.left + line.scrapped, np.nan)
        if self._goes_by_ages:
            all_parts_time, good_parts_time = line.good_age + line.scrap_age, line.good_age
        else:  # Little's law. A part's time at a station does not depend on whether it will be scrapped later.
            all_parts_time = line.queueing + line.holding
            good_parts_time = (tallies.claimed * self._good_chances).sum(axis=1)
        good = np.where(line.left > 0, line.left, np.nan)
        metrics = {
            "throughput": self.throughput(line.left),
            "mean_wip": line.queueing / self._window,
            "lead_time": all_parts_time / departed / self.ticks.per_unit,
            "loss_probability": line.lost / np.maximum(line.arrived, 1),
            "parts_in_line": (line.queueing + line.holding) / self._window,
            "good_lead_time": good_parts_time / good / self.ticks.per_unit,
        }
        if time_at_level.shape[1]:
            reached = time_at_level[
                :, : np.flatnonzero(time_at_level.any(axis=0)).max(initial=0) + 1
            ]
            found = percentile_columns(reached.astype(np.float64), self.setup)
            is_counted = np.where(found["wip_percentile"] < MAX_WIP_LEVELS - 1, 1, np.nan)
            metrics |= {name: (values.T * is_counted).T for name, values in found.items()}
        machine_time = servers_of(design, self.model) * float(self._window)
        states = ("starved", "blocked", "down", *PLANT_STATES * self.is_plant)
        busy = machine_time
        for state in states:
            busy = busy - getattr(tallies, state)
        stations = {
            "busy": busy / machine_time,
            **{state: getattr(tallies, state) / machine_time for state in states},
            "mean_queue": tallies.queueing / self._window,
            "by_product": self.throughput(tallies.by_product),
        }
        alive = np.where(line.deadlocked > 0, np.nan, 1.0)
        return self._columns(
            {name: (values.T * alive).T for name, values in metrics.items()},
            {name: values * alive[:, None] for name, values in stations.items()}
            | {"deadlocked": tallies.deadlocked, "binding": tallies.binding},
        )
