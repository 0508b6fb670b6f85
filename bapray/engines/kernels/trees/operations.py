"""How long an operation takes in every design: its set-up, its work, and the repairs that it brings on."""

from bapray.engines.kernels.jit import step
from bapray.engines.kernels.plant import BUSY, CYCLES
from bapray.engines.kernels.works.chance import next_repair, next_time, next_uptime, next_work
from bapray.engines.kernels.works.layout import NONE, Actors, Works
from bapray.engines.kernels.works.stops import NOT_WORN, first_worn, wear_by_cycles, wear_by_work
from bapray.numerics.arrays import Floats, Records

NO_PRODUCT = -1


@step
def _repair(works: Works, stop: Records) -> int:
    time = next_repair(works, stop)
    stop.life += next_uptime(works, stop)
    return time


@step
def operation_time(works: Works, actors: Actors, drawn: Floats, index: int, node: Records) -> int:
    """Cut short once it is beyond the horizon."""
    station, stops, time = actors.stations[index], actors.stops, 0
    last, node.product = node.product, node.first_product
    if station.setups != NONE and last != NO_PRODUCT and last != node.product:
        time = next_time(works, actors, drawn, station.setups)
    work, operations = next_work(works, actors, drawn, index, node.product)
    time += work
    machine = actors.agents[station.first_machine]
    while machine.stops and time <= works.horizon:
        work -= wear_by_work(stops, machine, work)
        worn = first_worn(stops, machine, BUSY)
        if worn == NOT_WORN:
            wear_by_cycles(stops, machine, operations)
            operations, worn = 0, first_worn(stops, machine, CYCLES)
        if worn == NOT_WORN:
            break
        time += _repair(works, stops[worn])
    return min(time, works.horizon + 1)
