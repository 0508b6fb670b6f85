"""The recursion for saturated single-server series lines: many designs, 16 replications at a time.

Part k leaves station i at D[i,k] = max(max(D[i-1,k], D[i,k-1]) + S[i,k], D[i+1, k - b[i+1] - 1]). Each station
keeps its last b + 1 departures in a ring, whose oldest entry is the one that the station before it waits for.
"""

from typing import NamedTuple

import numpy as np

from bapray.arrays import Floats, Ints, Records
from bapray.engines.kernels.llvm import LANES, broadcast, is_by, later, load, plus, store
from bapray.engines.kernels.plant import Plant, install_machine, open_streams, visit
from bapray.jit import kernel, routine, step

RING = np.dtype([(name, "u4") for name in ("begin", "end", "newest", "oldest")])


class Supply(NamedTuple):
    """The visit times that all designs share. Lanes are replications."""

    stations: Records  # by station and lane
    machines: Records
    services: Ints
    visits: Floats  # one block of parts: a row for each part and station


class Lines(NamedTuple):
    """The state of a batch of designs."""

    rings: Records  # by design and station
    departures: Floats  # the rings' rows
    by_warmup: Floats  # parts that have left, by design and lane
    by_horizon: Floats


@routine
def _draw_visits(plant: Plant, supply: Supply) -> None:
    count = len(plant.stations)
    for index in range(count):
        for lane in range(LANES):
            station, machine = supply.stations[index, lane], supply.machines[index, lane]
            drawn = supply.services[index, lane]
            for row in range(index, len(supply.visits), count):
                supply.visits[np.uint64(row), lane] = visit(plant, station, machine, drawn, 0)


@step
def _record(ring: Records, departures: Floats, time: Floats) -> None:
    newest = ring.oldest
    store(departures, newest, time)
    ring.newest = newest
    ring.oldest = ring.begin if newest + 1 == ring.end else newest + 1


@routine
def _pass_block(plant: Plant, visits: Floats, lines: Lines, design: int) -> None:
    rings, departures = lines.rings[design], lines.departures
    last = len(rings) - 1
    warmup, horizon = broadcast(float(plant.warmup)), broadcast(float(plant.horizon))
    by_warmup, by_horizon = load(lines.by_warmup, design), load(lines.by_horizon, design)
    for row in range(0, len(visits), last + 1):
        time = broadcast(0.0)
        for index in range(last):
            finished = plus(later(time, load(departures, rings[index].newest)), load(visits, row + index))
            time = later(finished, load(departures, rings[index + 1].oldest))
            _record(rings[index], departures, time)
        time = plus(later(time, load(departures, rings[last].newest)), load(visits, row + last))
        _record(rings[last], departures, time)
        by_warmup = plus(by_warmup, is_by(time, warmup))
        by_horizon = plus(by_horizon, is_by(time, horizon))
    store(lines.by_warmup, design, by_warmup)
    store(lines.by_horizon, design, by_horizon)


@step
def _is_running(plant: Plant, lines: Lines, design: int) -> bool:
    newest = lines.departures[lines.rings[design, -1].newest]
    earliest = newest[0]
    for time in newest:
        earliest = min(earliest, time)
    return bool(earliest <= plant.horizon)


@kernel
def count_departures(plant: Plant, supply: Supply, lines: Lines, first: int) -> None:
    """Run replications `first` to `first + 15` of every design, from zeroed `lines`."""
    for index in range(len(plant.stations)):
        for lane in range(LANES):
            supply.stations[index, lane] = plant.stations[index]
            open_streams(plant, supply.stations[index, lane], index, first + lane)
            install_machine(plant, supply.machines[index, lane], index, 0, first + lane)
    running = True
    while running:
        _draw_visits(plant, supply)
        running = False
        for design in range(len(lines.rings)):
            if _is_running(plant, lines, design):
                _pass_block(plant, supply.visits, lines, design)
                running = running or _is_running(plant, lines, design)
