"""The `flow` engine: a series line as a continuous flow, which ignores the spread of cycle times."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from bapray.engines.base import Engine, Setup, percentile_columns
from bapray.engines.kernels import fluid
from bapray.engines.kernels.lanes import LANES, lane_array
from bapray.engines.kernels.plant import CYCLE, CYCLES, RELIABLE
from bapray.engines.recursion.layout import as_lanes, lane_replications
from bapray.engines.row import buffers_of, servers_of
from bapray.engines.simulator import check_events
from bapray.engines.ticks import build_plant, ticks_per_unit
from bapray.model.domains import UNLIMITED
from bapray.model.features import Feature, used_features
from bapray.model.metrics import MEASURED
from bapray.model.pace import failure_rates
from bapray.model.paths import Keys
from bapray.numerics.arrays import Floats, Ints, Records

_SPREAD_KEYS = ("dist", "sd", "cv", "shape", "phases")
_MOST_BINS = 2**16  # of the stock; a larger one has several parts to a bin
_BATCH_ROWS = 2**17  # of 16 floats: 16 MB
_SECONDS_FOR_A_STATION = 4e-9  # nominal, at each event


class Flow(Engine):
    supports = frozenset(
        {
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
        }
    )
    is_random = is_approximate = True

    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        if Feature.FAILURES not in used_features(self.model):
            raise self.refusal("sees only failures, and this line has none")
        self.horizon = setup.evaluation.horizon or 1.0
        self.plant = build_plant(
            self.model, setup.seed, setup.evaluation.warmup or 0.0, self.horizon
        )
        self._unit = ticks_per_unit(self.horizon)
        stations = self.model.stations
        # Up to each, and to the exit.
        self._yields = np.cumprod([1.0] + [1 - station.scrap for station in stations])
        self._work = np.array([station.work() for station in stations]) * self._unit
        feeds = self.model.feeds
        self._feed = 1 / (feeds[0].moments().mean * self._unit) if feeds else math.inf

    def offers(self) -> tuple[str, ...]:
        return tuple(
            metric for metric in MEASURED if self.model.is_bounded or metric != "wip_percentile"
        )

    def ignores(self, keys: Keys) -> bool:
        return keys[0] in ("service", "arrivals") and keys[-1] in _SPREAD_KEYS

    def event_rate(self, design: Ints) -> float:
        """A stop and its end each make about half the buffers run full or empty."""
        return float(
            failure_rates(self.model, servers_of(design)).sum() * (2 + len(self.model.stations))
        )

    def events(self, design: Ints) -> float:
        return len(self.model.stations) + self.event_rate(design) * self.horizon

    def check(self, extremes: Ints) -> None:
        check_events(self.events(extremes[-1]))

    def nominal_seconds(self, design: Ints) -> float:
        return (
            1e-6
            + self.events(design) * (3 + float(servers_of(design).sum())) * _SECONDS_FOR_A_STATION
        )

    def lanes_for(self, design: Ints) -> int:
        return LANES

    def warm(self, design: Ints) -> None:
        evaluation = self.setup.evaluation.replace(
            warmup=0, horizon=self.horizon * 1e-9, part_horizon=None
        )
        Flow(replace(self.setup, evaluation=evaluation)).run(design[None], range(1))

    def run(self, designs: Ints, replications: range) -> Floats:
        values = np.empty((len(designs), len(replications), self.width))
        rows_each = (
            16 * len(self.model.stations)
            + 5 * servers_of(designs).sum(axis=1)
            + self._bins(designs)
        )
        batch = max(1, _BATCH_ROWS // int(rows_each.max(initial=1)))
        for first in range(0, len(designs), batch):
            for start in range(0, len(replications), LANES):
                own = replications[start : start + LANES]
                found = self._measure(designs[first : first + batch], own)
                values[first : first + batch, start : start + LANES] = found[:, : len(own)]
        return values

    def history(
        self, design: Ints, replications: range, marks: Ints
    ) -> tuple[Floats, Floats, Floats]:
        """By replication and mark: the good parts so far, the parts waiting, and the area under their number."""
        states = np.array(
            [works.tanks[0].copy() for works in self._run_to(design[None], replications, marks)]
        )
        waiting = self._waiting_for_each_unit(design[None])[0, :, None]
        good = states["passed"][:, -1] * self._yields[-1]
        inside, area = ((states[name] * waiting).sum(axis=1) for name in ("level", "level_sum"))
        return (
            good.T[: len(replications)],
            inside.T[: len(replications)],
            area.T[: len(replications)],
        )

    def levels(
        self, design: Ints, replications: range, marks: Ints, first: Floats
    ) -> tuple[Floats, Floats]:
        """The buffers' levels and their areas by replication, mark and station, from each replication's `first`."""
        in_lanes = np.resize(first, (LANES, first.shape[1])).T
        stages = self._run_to(design[None], replications, marks, in_lanes)
        tanks = np.array([works.tanks[0].copy() for works in stages])
        levels, areas = (
            np.moveaxis(tanks[x], 2, 0)[: len(replications)] for x in ("level", "level_sum")
        )
        return levels, areas

    def _rooms(self, designs: Ints) -> Floats:
        """In parts. Beside the places, the machines on both sides hold some that act as stock."""
        places, servers = buffers_of(designs), servers_of(designs)
        cycles = self._work * self._yields[:-1] / servers
        slack = np.zeros(places.shape)
        slack[:, 1:] = abs(np.diff(cycles)) / np.maximum(cycles[:, 1:], cycles[:, :-1])
        slack[:, 1:] += (servers[:, 1:] + servers[:, :-1] - 2) / 2
        return np.where(places == UNLIMITED, math.inf, places + slack)

    def _waiting_for_each_unit(self, designs: Ints) -> Floats:
        """The parts in a buffer's places, for each unit of its level."""
        places, rooms = buffers_of(designs), self._rooms(designs)
        share = np.where(places == UNLIMITED, 1, places / np.maximum(rooms, 1))
        return np.asarray(share * self._yields[:-1])

    def _bin_widths(self, designs: Ints) -> Ints:
        return np.asarray(buffers_of(designs).sum(axis=1, dtype=np.int64) // _MOST_BINS + 1)

    def _bins(self, designs: Ints) -> int:
        if "wip_percentile" not in self.setup.metrics:
            return 0
        return (
            min(int(buffers_of(designs).sum(axis=1, dtype=np.int64).max(initial=0)), _MOST_BINS) + 3
        )

    def _new_works(self, designs: Ints) -> fluid.Works:
        servers, stations = servers_of(designs), self.plant.stations
        tanks = lane_array(servers.shape, fluid.TANK)
        failing = np.where(stations["clock"] == RELIABLE, 0, servers)
        tanks["failing_machines"], tanks["first_machine"] = (
            failing,
            failing.cumsum(axis=1) - failing,
        )
        wear_of_part = np.where(
            stations["clock"] == CYCLES, CYCLE / (1 - stations["rework"]), self._work
        )
        fields = {
            "speed": 1 / (self._work * self._yields[:-1]),
            "wear": wear_of_part * self._yields[:-1],
            "room": self._rooms(designs) / self._yields[:-1],
            "weight": self._waiting_for_each_unit(designs) / self._bin_widths(designs)[:, None],
            "up": servers,
        }
        for name, value in fields.items():
            tanks[name] = value[..., None]
        pumps = lane_array((len(designs), int(failing.sum(axis=1).max())), fluid.PUMP)
        pumps["is_up"] = 1
        with_sums = self.setup.stations or self.setup.metrics != ("throughput",)
        return fluid.Works(
            tanks,
            pumps,
            self._feed,
            with_sums,
            np.zeros((len(designs), LANES * self._bins(designs))),
        )

    def _run_to(
        self, designs: Ints, replications: range, marks: Ints, first_levels: Floats | float = 0.0
    ) -> Iterator[fluid.Works]:
        """The same works at each mark."""
        works = self._new_works(designs)
        works.tanks["level"] = first_levels
        numbers = as_lanes(lane_replications(replications), np.arange(LANES) * self._bins(designs))
        for number, ticks in enumerate(np.diff(marks, prepend=0).tolist()):
            fluid.advance(self.plant, works, numbers, ticks, number == 0)
            yield works

    def _measure(self, designs: Ints, replications: range) -> Floats:
        stages = self._run_to(
            designs, replications, np.array([self.plant.warmup, self.plant.horizon])
        )
        warm = next(stages)
        level_at_door = np.array(warm.tanks["level"][:, 0])
        warm.density[:] = 0
        for name in fluid.SUMMED:
            warm.tanks[name] = 0
        works = next(stages)
        metrics, stations = self._summarise(designs, works.tanks, level_at_door)
        metrics = {name: values.ravel() for name, values in metrics.items()}
        if works.density.size:
            metrics |= self._percentiles(designs, works.density)
        columns = self._columns(
            metrics,
            {name: values.reshape(len(designs) * LANES, -1) for name, values in stations.items()},
        )
        return columns.reshape(len(designs), LANES, -1)

    def _percentiles(self, designs: Ints, density: Floats) -> dict[str, Floats]:
        ticks_in_bin = density.reshape(len(designs) * LANES, -1).cumsum(axis=1)
        ticks_in_bin[ticks_in_bin < 1e-9 * self.plant.horizon] = 0  # what is left of rounding
        widths = np.repeat(self._bin_widths(designs), LANES)[:, None]
        return percentile_columns(ticks_in_bin, self.setup, widths)

    def _summarise(
        self, designs: Ints, tanks: Records, level_at_door: Floats
    ) -> tuple[dict[str, Floats], dict[str, Floats]]:
        """Metrics by design and lane; the stations' figures with the stations as a last axis."""
        window = max(self.plant.horizon - self.plant.warmup, 1)
        rate, supplied, up, level = (
            np.array(tanks[name]).swapaxes(1, 2) / window for name in fluid.SUMMED
        )
        servers, work = servers_of(designs)[:, None], self._work * self._yields[:-1]
        stations = {
            "busy": rate * work / servers,
            "blocked": np.maximum(supplied - rate, 0) * work / servers,
            "starved": np.maximum(up - supplied * work, 0) / servers,
            "down": np.maximum(1 - up / servers, 0),
            "mean_queue": level * self._waiting_for_each_unit(designs)[:, None],
            "deadlocked": np.zeros(rate.shape),
        }
        waiting, held = (
            stations["mean_queue"].sum(axis=2),
            ((1 - stations["starved"]) * servers).sum(axis=2),
        )
        good, scrapped = (
            rate[..., -1] * self._yields[-1],
            (rate * -np.diff(self._yields)).sum(axis=2),
        )
        entered = rate[..., 0] + (np.array(tanks["level"][:, 0]) - level_at_door) / window
        blocked = stations["blocked"] * servers
        unfinished = stations["mean_queue"] + (1 - stations["starved"]) * servers - blocked
        claimed = unfinished + np.roll(blocked, 1, axis=2)
        good_inside = (claimed * self._yields[-1] / self._yields[:-1]).sum(axis=2)
        metrics = {
            "parts_in_line": waiting + held,
            "good_lead_time": good_inside / np.where(good > 0, good, np.nan) / self._unit,
            "throughput": good * self._unit,
            "mean_wip": waiting,
            "lead_time": (waiting + held)
            / np.where(good + scrapped > 0, good + scrapped, np.nan)
            / self._unit,
            "loss_probability": np.maximum(1 - entered / self._feed, 0)
            if self.model.feeds
            else 0 * good,
        }
        return metrics, stations
