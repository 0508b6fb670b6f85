"""The stops that work or operations bring on. Those on the calendar clock are agents; see `tasks`."""

from bapray.engines.kernels.jit import step
from bapray.engines.kernels.plant import BUSY, CYCLE, CYCLES
from bapray.engines.kernels.works.layout import signed
from bapray.numerics.arrays import Records

NOT_WORN = -1


@step
def wear_by_work(stops: Records, machine: Records, work: int) -> int:
    """As much of the work as can be done before a breakdown."""
    for row in range(machine.first_stop, machine.first_stop + machine.stops):
        if stops[row].clock == BUSY:
            work = min(work, stops[row].life)
    for row in range(machine.first_stop, machine.first_stop + machine.stops):
        if stops[row].clock == BUSY:
            stops[row].life -= work
    return work


@step
def wear_by_cycles(stops: Records, machine: Records, operations: int) -> None:
    for row in range(machine.first_stop, machine.first_stop + machine.stops):
        if stops[row].clock == CYCLES:
            stops[row].life -= operations * CYCLE


@step
def first_worn(stops: Records, machine: Records, clock: int) -> int:
    for row in range(machine.first_stop, machine.first_stop + machine.stops):
        if stops[row].clock == clock and stops[row].life <= 0:
            return signed(row)
    return NOT_WORN
