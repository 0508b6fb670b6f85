"""Hand-overs, which go before any further event; and what is noted on the way: times in states, and waits."""

import numpy as np

from bapray.engines.kernels.jit import step
from bapray.engines.kernels.works.hours import open_time
from bapray.engines.kernels.works.layout import DOWN, HALTED, WAITING, Floor, Run
from bapray.numerics.arrays import Records


@step
def wake(run: Run, slot: int) -> None:
    """After the agent in hand, and those woken before. That agent itself just goes on."""
    agent, state, woken = run.actors.agents[slot], run.floor.state[0], run.floor.woken
    if not agent.is_awake:
        agent.is_awake, agent.cause = True, state.trail
        woken[np.uint64((state.first_woken + state.woken) & (len(woken) - 1))] = slot
        state.woken += 1


@step
def book_time(run: Run, machine: Records, now: int) -> None:
    elapsed = open_time(run.works, run.actors.stations[machine.station].shift, now) - machine.since
    if elapsed > 0:
        shown = machine.state
        if machine.halts or shown == HALTED:
            shown = WAITING if machine.halts and not machine.repairs_under_way else DOWN
        run.floor.time_in[machine.station, np.uint32(shown)] += elapsed
        machine.since += elapsed


@step
def note_wait(floor: Floor, buffer: int) -> None:
    """The chain of causes in hand has waited for room in the buffer."""
    state = floor.state[0]
    if state.waits + 1 < len(floor.waits):
        state.waits += 1
        floor.waits[state.waits, 0], floor.waits[state.waits, 1] = state.trail, buffer
        state.trail = state.waits
