"""How parts get from a station's buffers onto its machines, one at a time or for an assembly or a batch."""

import numpy as np

from bapray.engines.kernels.jit import step
from bapray.engines.kernels.works.agenda import wake
from bapray.engines.kernels.works.buffers import append, discard, has_part, hold, take_part
from bapray.engines.kernels.works.layout import NONE, Run
from bapray.numerics.arrays import Records


@step
def input_of(run: Run, station: Records, position: int) -> Records:
    return run.actors.buffers[run.works.inputs[np.uint64(station.first_input + position)]]


@step
def wants(station: Records, buffer: Records) -> bool:
    return bool(buffer.lacking > 0 if station.filling != NONE else station.idle > 0)


@step
def has_room(run: Run, buffer: Records) -> bool:
    if buffer.level < buffer.places:
        return True
    return bool(buffer.belt == NONE and wants(run.actors.stations[buffer.station], buffer))


@step
def become_idle(station: Records, machine: Records, slot: int) -> None:
    machine.link, station.top_idle, machine.is_loaded = station.top_idle, slot, False
    station.idle += 1


@step
def _begin_filling(run: Run, station: Records) -> bool:
    """The machine last idled that is up, or else any."""
    if station.idle == 0:
        return False
    is_supplied = station.inputs == station.saturated
    for position in range(station.inputs):
        is_supplied = is_supplied or has_part(input_of(run, station, position))
    if not is_supplied:
        return False
    agents = run.actors.agents
    above, slot = np.uint32(NONE), station.top_idle
    while slot != NONE and agents[slot].halts > 0:
        above, slot = slot, agents[slot].link
    if slot == NONE or above == NONE:
        slot = station.top_idle
        station.top_idle = agents[slot].link
    else:
        agents[above].link = agents[slot].link
    station.filling = slot
    station.idle -= 1
    for position in range(station.inputs):
        buffer = input_of(run, station, position)
        buffer.lacking = buffer.needs * station.batch
    return True


@step
def load(run: Run, machine: Records, part: int, is_leading: bool, now: int) -> None:
    """An assembly goes on as the first of its parts from the leading buffer."""
    hold(run.actors.stations[machine.station], 1, now)
    if is_leading:
        append(run.floor, machine, part)
    else:
        discard(run.floor, part)


@step
def is_first_of_its_part(lacking: int, needs: int) -> bool:
    return needs == 1 or lacking % needs == 0


@step
def fill(run: Run, index: int, now: int) -> None:
    """One machine at a time takes parts on as they come, and starts when it has all."""
    station = run.actors.stations[index]
    while station.filling != NONE or _begin_filling(run, station):
        machine, has_all = run.actors.agents[station.filling], True
        for position in range(station.inputs):
            number = run.works.inputs[np.uint64(station.first_input + position)]
            buffer = run.actors.buffers[number]
            while buffer.lacking > 0 and has_part(buffer):
                is_leading = position == 0 and is_first_of_its_part(buffer.lacking, buffer.needs)
                load(run, machine, take_part(run, number, now), is_leading, now)
                buffer.lacking -= 1
            has_all = has_all and (buffer.lacking == 0 or position < station.saturated)
        if not has_all:
            break
        # Parts inside the line have gone before those of an endless supply.
        machine.raw_parts, machine.is_loaded = run.actors.buffers[index].lacking, True
        wake(run, station.filling)
        station.filling = NONE
    note_peaks(run, station)


@step
def note_peaks(run: Run, station: Records) -> None:
    for position in range(station.inputs):
        buffer = input_of(run, station, position)
        buffer.peak = max(buffer.peak, buffer.level)
