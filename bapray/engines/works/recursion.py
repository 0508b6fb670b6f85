"""A plant's values by way of the recursion for lines and assembly trees."""

from collections.abc import Iterator

import numpy as np

from bapray.engines.event_loop import EventLoop
from bapray.engines.kernels.lanes import LANES, lane_array
from bapray.engines.kernels.line import LONG_AGO
from bapray.engines.kernels.plant import BLOCK
from bapray.engines.kernels.trees import layout
from bapray.engines.kernels.trees.walk import walk
from bapray.engines.kernels.works.layout import Actors
from bapray.engines.row import buffers_of, servers_of
from bapray.engines.works.blueprint import transit_ticks
from bapray.model.domains import UNLIMITED
from bapray.model.network import OUT
from bapray.numerics.arrays import Bools, Floats, Ints, Records

_MOST_DESIGNS = 8 * LANES  # in one pass; the rings of more would leave the CPU's cache
_SPARE_OUTAGES = 1.5, 1_000  # times the expected number, and so many more
_MOST_OUTAGES = 2**22  # of one machine
# Nominal seconds for one event of one replication. A pass pays for 16 designs, however few it has.
_SHARED_SECONDS, _DESIGN_SECONDS = 70e-9, 2.5e-9


class TreeRecursion:
    def __init__(self, simulator: EventLoop) -> None:
        self._simulator, self._model = simulator, simulator.model

    def nominal_seconds(self, design: Ints) -> float:
        return 1e-6 + self._simulator.events(design) * _DESIGN_SECONDS

    def shared_seconds(self, design: Ints) -> float:
        return 1e-5 + self._simulator.events(design) * _SHARED_SECONDS

    def attempt(self, designs: Ints, replications: range) -> tuple[Floats, Bools]:
        """The values, and which of them it has found: the walk may run out of pallets."""
        values = np.empty((len(designs), len(replications), self._simulator.width))
        is_done = np.zeros(values.shape[:2], bool)
        blueprint = self._simulator.plant_loop.blueprint
        for rows in self._passes(designs):
            start = blueprint.start(designs[rows[0]])
            actors, tree = Actors(*(x.copy() for x in start)), self._tree(designs[rows], start)
            drawn = np.empty((len(start.streams), BLOCK))
            products = np.empty((len(start.stations), start.stations["batch"].max()), np.int64)
            for column, replication in enumerate(replications):
                if not walk(blueprint.works, start, actors, tree, drawn, products, replication):
                    break
                values[rows, column], is_done[rows, column] = self._values(tree)[: len(rows)], True
        return values, is_done

    def _passes(self, designs: Ints) -> Iterator[Ints]:
        """Rows of designs that have the same machines."""
        _, kind_of = np.unique(servers_of(designs, self._model), axis=0, return_inverse=True)
        for kind in range(kind_of.max(initial=-1) + 1):
            rows = np.flatnonzero(kind_of == kind)
            groups = np.split(rows, range(LANES, len(rows), LANES))
            passes = -(-len(rows) // _MOST_DESIGNS)
            for own in np.array_split(np.arange(len(groups)), passes):
                yield np.concatenate([groups[number] for number in own])

    def _values(self, tree: layout.Tree) -> Floats:
        ticks, sums = self._simulator.ticks, tree.sums.view(np.ndarray)
        found = {
            "throughput": self._simulator.throughput(sums["left"].ravel()),
            "mean_wip": sums["queueing"].ravel() / max(ticks.horizon - ticks.warmup, 1),
        }
        columns = [found[name] for name in self._simulator.setup.metrics]
        return np.array(columns).reshape(len(columns), sums["left"].size).T

    def _tree(self, designs: Ints, start: Actors) -> layout.Tree:
        model, groups = self._model, -(-len(designs) // LANES)
        spare_lanes = [(0, groups * LANES - len(designs)), (0, 0)]
        places = np.pad(buffers_of(designs, model), spare_lanes, mode="edge").astype(np.int64)
        feeds = np.zeros(len(model.buffers), layout.FEED)
        feeds["origin"] = [next(iter(buffer.origins), 0) for buffer in model.buffers]
        longest = np.where(places == UNLIMITED, 0, places).max(axis=0)
        feeds["rows"] = [1 << length.bit_length() for length in longest.tolist()]
        queues = np.zeros(len(start.stations) + len(start.pools), layout.QUEUE)
        pallets = np.zeros(len(start.pools), np.int64)
        pallets[start.buffers["pool"][len(model.buffers) :]] = [
            x.count for x in model.loops.values()
        ]
        queues["rows"] = [*start.stations["servers"], *pallets]
        lengths = np.concatenate([feeds["rows"], queues["rows"]])
        feeds["first_row"], queues["first_row"] = np.split(lengths.cumsum() - lengths, [len(feeds)])
        rows, nodes = lane_array((groups, int(lengths.sum()))), self._nodes()
        return layout.Tree(
            nodes=nodes,
            feeds=feeds,
            queues=queues,
            times=lane_array((len(nodes), groups), layout.TIMES),
            sizes=_sizes(places, start.buffers[: len(model.buffers)]),
            sums=lane_array(groups, layout.SUMS),
            rows=rows,
            cells=rows.view(np.ndarray).view(np.float64),
            outages=np.empty((nodes["outage_room"].sum(), 2), np.int64),
            root=next(index for index, routes in enumerate(model.routes) if OUT in routes),
            with_stock="mean_wip" in self._simulator.setup.metrics,
        )

    def _nodes(self) -> Records:
        model, (factor, more) = self._model, _SPARE_OUTAGES
        nodes = np.zeros(len(model.stations), layout.NODE)
        for index, (node, station) in enumerate(zip(nodes, model.stations, strict=True)):
            (target,) = model.routes[index]
            node["feeds"] = 0 if target == OUT else model.buffer_between(index, target)
            if calendars := [stop for stop in station.stops if stop.clock == "calendar"]:
                rate = sum(
                    1 / (x.uptime.moments().mean + x.repair.moments().mean) for x in calendars
                )
                node["outage_room"] = min(
                    factor * rate * self._simulator.horizon + more, _MOST_OUTAGES
                )
        nodes["first_outage"] = nodes["outage_room"].cumsum() - nodes["outage_room"]
        return nodes


def _sizes(places: Ints, buffers: Records) -> Records:
    """`places` is by design and buffer, for whole groups."""

    def in_groups(values: Ints) -> Ints:
        return values.T.reshape(len(buffers), -1, LANES)

    sizes = lane_array((len(buffers), len(places) // LANES), layout.SIZES)
    own, is_unlimited = sizes.view(np.ndarray), in_groups(places) == UNLIMITED
    reach = np.where(is_unlimited, 0, in_groups(places))
    own["places"], own["transit"] = in_groups(places), in_groups(transit_ticks(buffers, places))
    own["back"] = np.arange(LANES) - LANES * reach
    own["latest_room"] = np.where(is_unlimited, LONG_AGO, np.inf)
    own["are_alike"] = (reach == reach[..., :1]).all(axis=2)
    return sizes
