"""Where a station's finished parts go. A machine's options are a range of rows of the routes."""

import numpy as np

from bapray.engines.kernels.jit import step
from bapray.engines.kernels.works.filling import has_room
from bapray.engines.kernels.works.layout import DRAWN, IN_TURN, NONE, SHORTEST_QUEUE, Index, Run
from bapray.numerics.arrays import Records


@step
def set_options(station: Records, machine: Records, drawn_row: int) -> None:
    if station.routing == DRAWN:
        machine.first_option, machine.options = drawn_row, 1
    elif station.routing == IN_TURN:
        machine.first_option, machine.options = station.first_option + station.turn, 1
        station.turn = station.turn + 1 if station.turn + 1 < station.options else 0
    else:
        machine.first_option, machine.options = station.first_option, station.options


@step
def choose(run: Run, station: Records, machine: Records) -> Index:
    """A buffer; NONE if none has room. Of equals, the first listed."""
    chosen, shortest = np.uint32(NONE), 2**62
    for row in range(machine.first_option, machine.first_option + machine.options):
        buffer = run.actors.buffers[run.works.routes[row].buffer]
        if has_room(run, buffer):
            if station.routing != SHORTEST_QUEUE:
                return np.uint32(run.works.routes[row].buffer)
            length = buffer.level - run.actors.stations[buffer.station].idle
            if length < shortest:
                chosen, shortest = run.works.routes[row].buffer, length
    return chosen
