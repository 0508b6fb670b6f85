"""The draws that all designs share, a block of steps at a time. Lanes are replications.

At each step a part is offered to the first station, and every station that gets a part lets one go. Whether a
station's k-th finished part is scrapped does not depend on the design, so neither does which steps reach which
station. Parallel machines let go of the part that is finished first. So that they have one to let go from the
first step on, all but one of them start with a dummy, which counts as scrapped.
"""

from typing import NamedTuple

import numpy as np

from bapray.arrays import Floats, Ints, Records
from bapray.engines.kernels.bulk_draws import fill, uniforms
from bapray.engines.kernels.draws import SERVICE
from bapray.engines.kernels.lanes import LANES, lane_bits, lane_numbers
from bapray.engines.kernels.plant import (
    CYCLE,
    CYCLES,
    RELIABLE,
    Plant,
    install_machine,
    open_streams,
    repair_worn_machine,
    work_and_wear,
)
from bapray.jit import lane_kernel, routine, step

NO_PART = -1.0  # in place of the work, where a step brings a station nothing


class Supply(NamedTuple):
    servers: Ints
    with_repairs: Ints  # by station: whether the work includes them, as it can for one machine that ages by use
    stations: Records  # STATION, by station and lane
    machines: Records  # MACHINE, likewise
    services: Floats  # drawn ahead, likewise
    scratch: Floats  # one lane's work, and its wear, part by part
    # The block, by step, station and lane. The exit is a last station, whose work is 0.
    work: Floats
    wear: Floats  # on the cycles clock, where repairs are not included
    fates: Floats  # bit j: whether the j-th of the parts that the station lets go from now on is scrapped


@routine
def _open(plant: Plant, supply: Supply, first: int) -> None:
    for index in range(len(plant.stations)):
        for lane in range(LANES):
            supply.stations[index, lane] = plant.stations[index]
            open_streams(plant, supply.stations[index, lane], index, first + lane)
            install_machine(plant, supply.machines[index, lane], index, 0, first + lane)


@step
def _draw_work(plant: Plant, supply: Supply, index: int, lane: int, parts: int) -> None:
    station, work, wear = supply.stations[index, lane], supply.scratch[0], supply.scratch[1]
    if station.rework > 0:
        for part in range(parts):
            work[part], wear[part] = work_and_wear(plant, station, index, supply.services[index, lane])
        return
    whole_vectors = (parts + LANES - 1) // LANES * LANES
    fill(plant.laws[index, SERVICE], plant.table, station.service_key, station.services, work[:whole_vectors])
    station.services += parts
    if station.clock != RELIABLE:
        counts_cycles = station.clock == CYCLES
        for part in range(parts):
            wear[part] = CYCLE if counts_cycles else work[part]


@step
def _add_repairs(plant: Plant, machine: Records, work: Floats, wear: Floats) -> None:
    life = machine.life
    for part in range(len(work)):
        life -= int(wear[part])
        if life <= 0:
            machine.life = life
            work[part] = repair_worn_machine(plant, machine, int(work[part]))
            life = max(machine.life, -(2**60))  # one that stays down beyond the horizon must not overflow
    machine.life = life


@step
def _lay_out(supply: Supply, index: int, lane: int, rows: Floats, by_part: Floats) -> None:
    """Put each part's number at its step."""
    part = np.uint64(0)
    for step_ in range(len(rows)):
        has_part = supply.work[step_, index, lane] != NO_PART
        rows[step_, index, lane] = by_part[part] if has_part else NO_PART
        part += np.uint64(has_part)


@step
def _pass_on(supply: Supply, index: int, lane: int) -> int:
    """Mark the steps at which the next station gets a part, and count them."""
    station, dummies = supply.stations[index, lane], supply.servers[index] - 1
    fates, known, passed = 0, 0, 0  # `known` bits of `fates`, from the part to be let go on
    let_go = station.routings
    for step_ in range(len(supply.work)):
        if known <= dummies:
            while known <= 62 - LANES:
                number = let_go + known - dummies
                scrapped = lane_bits(uniforms(station.route_key, lane_numbers() + number) < station.scrap)
                fates |= (scrapped | (1 << min(max(-number, 0), LANES)) - 1) << known
                known += LANES
        if dummies:
            supply.fates[step_, index, lane] = fates & (2 << dummies) - 1
        has_part = int(supply.work[step_, index, lane] != NO_PART)
        goes_on = has_part & ~fates
        supply.work[step_, index + 1, lane] = 0.0 if goes_on else NO_PART
        fates >>= has_part
        known -= has_part
        let_go += has_part
        passed += goes_on
    station.routings = let_go
    return passed


@step
def _draw_lane(plant: Plant, supply: Supply, lane: int) -> None:
    steps = parts = len(supply.work)
    is_unbroken = True  # every step reaches this station
    for index in range(len(plant.stations)):
        station, work, wear = supply.stations[index, lane], supply.scratch[0], supply.scratch[1]
        _draw_work(plant, supply, index, lane, parts)
        if supply.with_repairs[index]:
            _add_repairs(plant, supply.machines[index, lane], work[:parts], wear)
        if is_unbroken:
            for step_ in range(steps):
                supply.work[step_, index, lane] = work[step_]
        else:
            _lay_out(supply, index, lane, supply.work, work)
        if station.clock == CYCLES and not supply.with_repairs[index]:
            _lay_out(supply, index, lane, supply.wear, wear)
        is_unbroken = is_unbroken and station.scrap == 0 and supply.servers[index] == 1
        if not is_unbroken:
            parts = _pass_on(supply, index, lane)


@lane_kernel
def draw_block(plant: Plant, supply: Supply, first: int, wanted: int, is_first_block: bool) -> None:
    """The next block of replications `first` to `first + wanted - 1`. Further lanes repeat the first."""
    if is_first_block:
        _open(plant, supply, first)
    for lane in range(wanted):
        _draw_lane(plant, supply, lane)
    if wanted < LANES:
        for rows in (supply.work, supply.wear, supply.fates):
            for step_ in range(len(rows)):
                for index in range(rows.shape[1]):
                    for lane in range(wanted, LANES):
                        rows[step_, index, lane] = rows[step_, index, 0]
