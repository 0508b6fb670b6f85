"""Loops of pallets. A machine's `cursor` is the next of its station's links to see to."""

from bapray.engines.kernels.jit import step
from bapray.engines.kernels.works.buffers import append, new_record, send_along
from bapray.engines.kernels.works.layout import NONE, Run
from bapray.engines.kernels.works.pools import give, take
from bapray.numerics.arrays import Records


@step
def take_pallets(run: Run, station: Records, machine: Records, slot: int) -> bool:
    """False while it waits for some."""
    while machine.cursor < station.links:
        link = run.works.links[station.first_link + machine.cursor]
        if link.is_first:
            if not machine.has_asked and not take(run, link.pool, station.batch, slot):
                machine.has_asked = True
                return False
            machine.has_asked = False
            give(run, link.pool + 1, station.batch)
        machine.cursor += 1
    return True


@step
def take_places_on_tracks(run: Run, station: Records, machine: Records, slot: int) -> bool:
    """Likewise."""
    while machine.cursor < station.links:
        link = run.works.links[station.first_link + machine.cursor]
        machine.cursor += 1
        if link.is_last and not take(run, link.pool + 1, 1, slot):
            return False
    return True


@step
def send_back(run: Run, station: Records, is_scrapped: bool, now: int) -> None:
    """The pallets that a part frees as it leaves the station."""
    for row in range(station.first_link, station.first_link + station.links):
        link = run.works.links[row]
        freed = link.carried - int(not is_scrapped and not link.is_last)
        run.actors.pools[link.pool + 1].free -= freed - int(link.is_last and not is_scrapped)
        way_back = run.actors.buffers[link.way_back]
        if way_back.belt == NONE:
            give(run, link.pool, freed)
        for _ in range(freed if way_back.belt != NONE else 0):
            pallet = new_record(run.floor)
            append(run.floor, way_back, pallet)
            way_back.level += 1
            send_along(run, way_back, pallet, now)
