"""The `exact` engine: steady state from the network's Markov chain."""

import math
from functools import lru_cache

import numpy as np

from bapray.engines.base import Engine, percentile_columns
from bapray.engines.kernels import chain as kernels
from bapray.engines.row import buffers_of, servers_of
from bapray.engines.stationary import stationary
from bapray.model.domains import UNLIMITED
from bapray.model.features import Feature
from bapray.model.flow import good_chances
from bapray.model.network import OUT, Model
from bapray.numerics.arrays import Bools, Floats, Ints, Records

MAX_STATES = 3_000_000
MAX_COUNTS = 300_000_000  # states times the counts in each: 1.2 GB
# Of one station; beyond them counting is slow itself.
_MOST_SERVERS, _MOST_ARRANGEMENTS = 1_000, 1e12
_MIXING = 0.75  # the power of the ways to queue among rival stations' machines, of which many cannot occur
_SECONDS_TO_SET_UP, _SECONDS_FOR_A_STATE = 1e-3, 3e-6  # nominal


def estimate_states(model: Model, design: Ints) -> float:
    """Counts each station's states, where blocked ones need a full successor. Exact for most series lines."""
    total = 1.0
    full_share = np.ones(len(model.stations))
    for index in reversed(model.flow_order or range(len(model.stations))):
        station, servers = model.stations[index], int(servers_of(design)[index])
        kinds = (station.service.exponential_phases or 1) * (2 if station.failure else 1)
        calendar = any(stop.clock == "calendar" for stop in station.stops)
        targets = [target for target in model.routes[index] if target != OUT]
        if servers > _MOST_SERVERS or math.comb(servers + kinds, servers) > _MOST_ARRANGEMENTS:
            return math.inf
        blocked = np.arange(servers + 1)
        ways = np.zeros(servers + 1)  # by the number blocked
        ways[0] = 1
        with np.errstate(over="ignore", invalid="ignore"):
            for target in targets:
                rivals = int(servers_of(design)[list(model.predecessors[target])].sum()) - servers
                orders = (2.0 if calendar else 1.0) ** blocked * _ways(
                    blocked, rivals // 2 + 1
                ) ** _MIXING
                ways = np.convolve(ways, np.where(blocked > 0, full_share[target] * orders, 1))[
                    : servers + 1
                ]
            occupied = float((ways * _ways(servers - blocked, kinds)).sum())
            anyhow = float((ways * _ways(servers - blocked, kinds + 1 + calendar)).sum())
        with_idle_machines = 0 if model.saturated[index] else anyhow - occupied
        states = occupied * (int(buffers_of(design)[index]) + 1) + with_idle_machines
        if not states < 1e30:
            return math.inf
        full_share[index] = occupied / states
        total *= states * (
            model.feeds[index].exponential_phases or 1 if index in model.feeds else 1
        )
    return total


@lru_cache(maxsize=256)
def _salts(count: int) -> Ints:
    return np.random.default_rng(0).integers(2**64, size=count, dtype=np.uint64)


def _ways(machines: Ints, kinds: int) -> Floats:
    """In how many ways so many like machines can be spread over `kinds` conditions."""
    return np.array([float(min(math.comb(int(n) + kinds - 1, int(n)), 10**30)) for n in machines])


class MarkovChain(Engine):
    supports = frozenset(
        {
            Feature.LOOPS,
            Feature.ROUTES,
            Feature.ENDLESS_SUPPLY,
            Feature.ARRIVALS,
            Feature.ERLANG_ARRIVALS,
            Feature.ERLANG_SERVICE,
            Feature.FAILURES,
            Feature.CALENDAR_FAILURES,
            Feature.REWORK,
            Feature.SCRAP,
        }
    )

    def nominal_seconds(self, design: Ints) -> float:
        return _SECONDS_TO_SET_UP + _SECONDS_FOR_A_STATE * estimate_states(self.model, design)

    def check(self, extremes: Ints) -> None:
        largest = extremes[-1]
        if (buffers_of(largest) == UNLIMITED).any():
            raise self.refusal("needs a finite buffer at every station")
        states = estimate_states(self.model, largest)
        if states > (limit := self._state_limit(self._layout(largest)[0])):
            size = f"about {states:.2g}" if states < math.inf else "far too many"
            raise self.refusal(f"would need {size} states, and can hold {limit:,}")

    @staticmethod
    def _state_limit(nodes: Records) -> int:
        return min(MAX_STATES, MAX_COUNTS // int(nodes["waiting_end"][-1]))

    def run(self, designs: Ints, replications: range) -> Floats:
        return np.array([self._solve(design) for design in designs]).reshape(
            len(designs), 1, self.width
        )

    def _layout(self, design: Ints) -> tuple[Records, Records]:
        model = self.model
        nodes: Records = np.zeros(len(model.stations), kernels.NODE)
        nodes["servers"], nodes["places"] = servers_of(design), buffers_of(design)
        nodes["saturated"] = model.saturated
        arcs: list[tuple[int, float]] = []
        position = 0
        for index, (node, station) in enumerate(zip(nodes, model.stations, strict=True)):
            node["phases"], node["rework"] = station.service.exponential_phases, station.rework
            node["phase_rate"] = node["phases"] / station.service.moments().mean
            if gap := model.feeds.get(index):
                node["arrival_phases"] = gap.exponential_phases
                node["arrival_rate"] = node["arrival_phases"] / gap.moments().mean
            for failure in station.stops:  # at most one
                node["failure_rate"] = 1 / failure.uptime.moments().mean
                node["repair_rate"] = 1 / failure.repair.moments().mean
                node["calendar"] = failure.clock == "calendar"
            node["first_route"] = len(arcs)
            arcs += [
                (target, share * (1 - station.scrap))
                for target, share in model.routes[index].items()
            ]
            arcs += [(OUT, station.scrap)] if station.scrap else []
            node["route_end"] = len(arcs)
            lengths = {
                "queue": 1,
                "idle": 1 + node["calendar"],
                "blocked": 1,
                "working": node["phases"] * (2 if station.failure else 1),
                "arrival": index in model.feeds,
                "waiting": servers_of(design)[list(model.predecessors[index])].sum(),
            }
            for name, length in lengths.items():
                node[name], position = position, position + int(length)
            node["waiting_end"] = position
        return nodes, np.array(arcs, kernels.ARC)

    def _explore(self, design: Ints, nodes: Records, arcs: Records) -> kernels.Chain:
        limit, width = self._state_limit(nodes), int(nodes["waiting_end"][-1])
        room = int(min(1.2 * estimate_states(self.model, design) + 16, limit))
        while True:
            start = np.zeros(width, np.int32)
            start[np.where(nodes["saturated"], nodes["working"], nodes["idle"])] = nodes["servers"]
            moves = room * min(2 * len(nodes) + len(arcs), 40)
            chain = kernels.Chain(
                states=np.empty((room, width), np.int32),
                depths=np.empty(room, np.int32),
                slots=np.full(2 << room.bit_length(), -1, np.int32),
                salts=_salts(width),
                first_move=np.zeros(room + 1, np.int32),
                move_to=np.empty(moves, np.int32),
                move_rate=np.empty(moves),
                sizes=np.zeros(3, np.int64),
                draft=start,
            )
            kernels.explore(nodes, arcs, chain)
            if not chain.sizes[2]:
                return chain
            if room == limit:
                raise self.refusal(f"would need more than the {limit:,} states that it can hold")
            room = min(4 * room, limit)

    def _solve(self, design: Ints) -> Floats:
        nodes, arcs = self._layout(design)
        chain = self._explore(design, nodes, arcs)
        count, moves, _ = chain.sizes
        states = chain.states[:count]
        if self.model.flow_order is None and (knot := _first_knot(nodes, states)).any():
            unknown = dict.fromkeys(self.setup.metrics, np.full(1, np.nan))
            return self._columns(unknown, {"deadlocked": knot[None].astype(np.float64)})
        depth = int(chain.depths[count - 1])
        shares = stationary(
            chain.first_move[: count + 1], chain.move_to[:moves], chain.move_rate[:moves], depth
        )
        return self._summarise(nodes, states, shares)

    def _summarise(self, nodes: Records, states: Ints, shares: Floats) -> Floats:
        means = np.einsum("s,sc->c", shares, states)
        busy, blocked_down = np.zeros(len(nodes)), np.zeros(len(nodes))
        offered = lost = 0.0
        for index, node in enumerate(nodes):
            busy[index] = means[node["working"] : node["working"] + node["phases"]].sum()
            for origin in self.model.predecessors[index]:
                if nodes["calendar"][origin]:
                    down_here = states[:, node["waiting"] : node["waiting_end"]] == 2 + 2 * origin
                    blocked_down[origin] += (shares * down_here.sum(axis=1)).sum()
            if node["arrival_phases"]:
                due = states[:, node["arrival"]] == node["arrival_phases"] - 1
                idle = states[:, node["idle"] : node["blocked"]].any(axis=1)
                full = ~idle & (states[:, node["queue"]] == node["places"])
                offered += node["arrival_rate"] * shares[due].sum()
                lost += node["arrival_rate"] * shares[due & full].sum()
        finished = busy * nodes["phase_rate"] / nodes["phases"] * (1 - nodes["rework"])
        scrap = np.array([station.scrap for station in self.model.stations])
        throughput = (finished * self.model.leaving).sum()
        queue, starved, blocked = (
            means[nodes["queue"]],
            means[nodes["idle"]],
            means[nodes["blocked"]] - blocked_down,
        )
        held = queue + nodes["servers"] - starved - nodes["calendar"] * means[nodes["idle"] + 1]
        inside = held.sum()
        held_up = [
            shares @ (states[:, x["waiting"] : x["waiting_end"]] > 0).sum(axis=1) for x in nodes
        ]
        claimed = held - means[nodes["blocked"]] + held_up
        metrics = {
            "throughput": throughput,
            "mean_wip": queue.sum(),
            "lead_time": inside / (throughput + (finished * scrap).sum()),
            "loss_probability": lost / offered if offered else 0.0,
            "parts_in_line": inside,
            "good_lead_time": (claimed * good_chances(self.model)).sum() / throughput,
        }
        if "wip_percentile" in self.setup.metrics:
            time_at_level = np.bincount(states[:, nodes["queue"]].sum(axis=1), shares).astype(
                np.float64
            )
            metrics["wip_percentile"] = percentile_columns(time_at_level[None], self.setup)[
                "wip_percentile"
            ][0]
        down = np.where(nodes["failure_rate"] > 0, nodes["servers"] - busy - blocked - starved, 0)
        machines = {"busy": busy, "blocked": blocked, "starved": starved, "down": down}
        stations = {name: (count / nodes["servers"])[None] for name, count in machines.items()}
        return self._columns(
            {name: np.array([value]) for name, value in metrics.items()},
            stations | {"mean_queue": queue[None]},
        )


def _first_knot(nodes: Records, states: Ints) -> Bools:
    """The stations of the first deadlocked state, if there is one."""
    stuck = states[:, nodes["blocked"]] == nodes["servers"]
    states, stuck = states[stuck.any(axis=1)], stuck[stuck.any(axis=1)]
    for _ in nodes:
        for index, node in enumerate(nodes):
            for code in states[:, node["waiting"] : node["waiting_end"]].T:
                freed = np.flatnonzero((code > 0) & ~stuck[:, index])
                stuck[freed, (code[freed] - 1) // 2] = False
    knots = stuck[stuck.any(axis=1)]
    return np.asarray(knots[0]) if len(knots) else np.zeros(len(nodes), bool)
