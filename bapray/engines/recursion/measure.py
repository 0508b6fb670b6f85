"""A simulator's values by way of the recursion."""

from collections.abc import Iterator

import numpy as np

from bapray.engines.kernels.lanes import LANES
from bapray.engines.kernels.line import Line
from bapray.engines.kernels.plant import RELIABLE
from bapray.engines.recursion.layout import ROOMS, ring_lengths
from bapray.engines.recursion.reach import TEXTBOOK_SUPPORTS
from bapray.engines.recursion.readings import (
    CriticalPath,
    History,
    Reading,
    StationSums,
    TimeAtLevel,
)
from bapray.engines.recursion.runs import Pass, count_textbook_parts, run_lines, steps_in_block
from bapray.engines.row import buffers_of, servers_of
from bapray.engines.simulator import OF_ANY_LINE, Simulator, Tallies
from bapray.model.features import used_features
from bapray.model.flow import throttled_flow
from bapray.numerics.arrays import Bools, Floats, Ints

_MOST_TEXTBOOK_PLACES = 50_000  # in one design; its rings are never cut short
_BATCH_ROWS = 2**19  # of 16 floats, for the designs that share a pass: 64 MB
_MOST_ROWS = 2**21  # for one design; beyond it the event loop needs less memory
_WANDERING = 5  # how far a queue wanders at most, in roots of the number of parts
_STATION_ROWS = 8  # what a station's other records come to
_MACHINE_ROWS = 20
_PATH_ROWS = 2**16  # a critical path's record, most of which is never touched

# Nominal seconds for one event of one replication.
_DRAW_SECONDS, _TEXTBOOK_SECONDS, _STEP_SECONDS = 7e-9, 0.25e-9, 2.5e-9
_TRACE_SECONDS, _LEVEL_SECONDS = 2e-9, 7e-9


class Recursion:
    def __init__(self, simulator: Simulator) -> None:
        self._simulator, self._plant, self._setup = simulator, simulator.plant, simulator.setup
        self._starts: dict[bytes, float] = {}  # parts per time unit, by the servers
        metrics = self._setup.metrics
        self._is_traced = self._setup.stations or not set(metrics) <= {
            "throughput",
            "loss_probability",
        }
        self._is_plain = (
            metrics == ("throughput",)
            and not self._setup.stations
            and used_features(simulator.model) <= TEXTBOOK_SUPPORTS
        )

    def is_textbook(self, designs: Ints) -> Bools:
        is_short = buffers_of(designs).sum(axis=-1, dtype=np.int64) <= _MOST_TEXTBOOK_PLACES
        return np.asarray((servers_of(designs) == 1).all(axis=-1) & is_short & self._is_plain)

    def nominal_seconds(self, design: Ints) -> float:
        if self.is_textbook(design):
            return 1e-6 + self._simulator.events(design) * _TEXTBOOK_SECONDS
        servers, clocks = servers_of(design), self._plant.stations["clock"]
        failing_in_parallel = np.where((servers > 1) & (clocks != RELIABLE), servers, 0)
        each = _STEP_SECONDS * (1 + 0.1 * (servers - 1).mean() + failing_in_parallel.mean())
        each += _TRACE_SECONDS * self._is_traced + _LEVEL_SECONDS * (
            "wip_percentile" in self._setup.metrics
        )
        return float(3e-6 + 2e-5 * self._is_traced + self._simulator.events(design) * each)

    def shared_seconds(self, design: Ints) -> float:
        return self._simulator.events(design) * _DRAW_SECONDS

    def attempt(self, designs: Ints, replications: range) -> tuple[Floats, Bools]:
        """The values, and which of them it has found: a design's queues may outgrow all the room there is."""
        values = np.empty((len(designs), len(replications), self._simulator.width))
        is_done = np.zeros(values.shape[:2], bool)
        kinds, kind_of = np.unique(servers_of(designs), axis=0, return_inverse=True)
        for kind, servers in enumerate(kinds):
            rows, steps = np.flatnonzero(kind_of == kind), self._steps_for(servers)
            for start in range(0, len(replications), LANES):
                lanes = slice(start, start + LANES)
                shared = Pass(
                    self._plant, servers, replications[lanes], steps, self._setup.stations
                )
                for position, found in self._measure(shared, designs[rows]):
                    values[rows[position], lanes], is_done[rows[position], lanes] = found, True
        return values, is_done

    def history(
        self, design: Ints, replications: range, marks: Ints
    ) -> tuple[Floats, Floats, Floats] | None:
        """A History's result for up to 16 replications; None if the queues outgrow all room."""
        servers = servers_of(design)
        shared = Pass(self._plant, servers, replications, self._steps_for(servers))
        for room in self._rooms(servers, design[None]):
            reading = History(marks)
            fits = self._rows_of_memory(shared, design[None], room)[0] <= _MOST_ROWS
            if fits and run_lines(shared, buffers_of(design[None]), room, [[reading]])[0]:
                return reading.result(len(replications))
        return None

    def _parts_started(self, servers: Ints) -> float:
        if (key := servers.tobytes()) not in self._starts:
            self._starts[key] = float(throttled_flow(self._simulator.model, servers).passed[0])
        return self._starts[key] * self._simulator.horizon

    def _steps_for(self, servers: Ints) -> int:
        return steps_in_block(len(servers), self._parts_started(servers))

    def _rooms(self, servers: Ints, designs: Ints) -> tuple[int, ...]:
        """Those worth a try. Between equally fast stations, a queue wanders as far as the root of the parts."""
        is_roomy = buffers_of(designs).max() > ROOMS[0]
        return (
            ROOMS[1:]
            if is_roomy and _WANDERING * self._parts_started(servers) ** 0.5 > ROOMS[0]
            else ROOMS
        )

    def _measure(self, shared: Pass, designs: Ints) -> Iterator[tuple[Ints | int, Floats]]:
        """Rows of the designs, with their values."""
        is_textbook, wanted = self.is_textbook(designs), len(shared.replications)
        rows = np.flatnonzero(is_textbook)
        for batch in _batches(rows, (buffers_of(designs[rows]) + 1).sum(axis=1)):
            left = count_textbook_parts(shared, buffers_of(designs[batch]))
            yield batch, self._simulator.throughput(left[:, :wanted, None])
        pending = set(np.flatnonzero(~is_textbook).tolist())
        for room in self._rooms(shared.servers, designs):
            rows = np.array(sorted(pending), np.int64)
            sizes = self._rows_of_memory(shared, designs[rows], room)
            for batch in _batches(rows[sizes <= _MOST_ROWS], sizes[sizes <= _MOST_ROWS]):
                readings = [self._readings(shared, design, room) for design in designs[batch]]
                lines = run_lines(shared, buffers_of(designs[batch]), room, readings)
                for row, line, own in zip(batch, lines, readings, strict=True):
                    if line is not None:
                        pending.remove(row)
                        yield row, self._values(designs[row], line, own)[:wanted]

    def _rows_of_memory(self, shared: Pass, designs: Ints, room: int) -> Ints:
        stations = len(shared.servers)
        rows = ring_lengths(self._plant, buffers_of(designs), room).sum(axis=1)
        rows += (
            _STATION_ROWS * stations
            + _MACHINE_ROWS * int(shared.servers.sum())
            + _PATH_ROWS * self._setup.binding
        )
        if "wip_percentile" in self._setup.metrics:
            # Two streams and the histogram.
            rows += 3 * stations * _stream_room(shared, designs, room)
        return np.asarray(rows)

    def _readings(self, shared: Pass, design: Ints, room: int) -> list[Reading]:
        readings: list[Reading] = [StationSums(self._plant)] if self._is_traced else []
        if levels := self._simulator.wip_levels(design):
            readings.append(
                TimeAtLevel(self._plant, levels, int(_stream_room(shared, design, room)))
            )
        if self._setup.binding:
            readings.append(CriticalPath(self._plant))
        return readings

    def _values(self, design: Ints, line: Line, readings: list[Reading]) -> Floats:
        if self._setup.metrics == ("throughput",) and not self._is_traced:
            return self._simulator.throughput(np.array(line.counts["left"]).T)
        return self._simulator.summarise(design, *self._tally(design, line, readings))

    def _tally(self, design: Ints, line: Line, readings: list[Reading]) -> tuple[Tallies, Ints]:
        """What is not read stays NaN."""
        servers = servers_of(design)
        found = {name: np.full((LANES, len(servers)), np.nan) for name in OF_ANY_LINE}
        for name in ("arrived", "lost", "left", "deadlocked"):
            found[name][:] = 0
        found["lost"][:, 0], found["left"][:, -1] = line.door["lost"][0], line.counts["left"][0]
        found["arrived"][:, 0] = line.door["lost"][0] + line.door["entered"][0]
        time_at_level: Ints = np.zeros((LANES, 0), np.int64)
        for reading in readings:
            if isinstance(reading, StationSums):
                found |= self._station_times(servers, line, reading)
            elif isinstance(reading, TimeAtLevel):
                time_at_level = reading.result()
            elif isinstance(reading, CriticalPath):
                found["binding"] = reading.result(buffers_of(design), servers)
        return Tallies(**found), time_at_level

    def _station_times(self, servers: Ints, line: Line, sums: StationSums) -> dict[str, Floats]:
        def down(state: str) -> Floats:
            if not line.upkeep.size:
                return np.zeros((LANES, len(servers)))
            return np.asarray(
                np.add.reduceat(line.upkeep[f"down_{state}"], servers.cumsum() - servers).T,
                np.float64,
            )

        window = float(self._plant.horizon - self._plant.warmup)
        holding, held_up = servers * window - sums["idle"], np.roll(sums["blocked"], 1, axis=1)
        return {
            "scrapped": sums["scrapped"],
            "starved": sums["idle"] - down("idle"),
            "blocked": sums["blocked"] - down("blocked"),
            "down": down("working") + down("idle") + down("blocked"),
            "queueing": sums["queueing"],
            "holding": holding,
            "claimed": sums["queueing"] + holding - sums["blocked"] + held_up,
        }


def _stream_room(shared: Pass, designs: Ints, room: int) -> Ints:
    """A stream's changes wait to be merged for as long as a part is in the line, and are moved up at half."""
    inside = designs.sum(axis=-1, dtype=np.int64) * (room // ROOMS[0])
    return np.asarray(2 * np.minimum(inside, room) + 4 * shared.steps)


def _batches(rows: Ints, sizes: Ints) -> list[Ints]:
    return (
        np.split(rows, np.flatnonzero(np.diff(sizes.cumsum() // _BATCH_ROWS)) + 1)
        if len(rows)
        else []
    )
