"""What machines share: people, pallets, and the places of a return track. First come, first served."""

from bapray.engines.kernels.jit import step
from bapray.engines.kernels.works.agenda import note_wait, wake
from bapray.engines.kernels.works.layout import NONE, Run
from bapray.numerics.arrays import Records


@step
def take(run: Run, number: int, count: int, slot: int) -> bool:
    """Says whether they were to be had at once. If not, the agent is in the queue."""
    pool, agents = run.actors.pools[number], run.actors.agents
    if pool.first_waiting == NONE and pool.free >= count:
        pool.free -= count
        return True
    agents[slot].wanted, agents[slot].link = count, NONE
    if pool.first_waiting == NONE:
        pool.first_waiting = slot
    else:
        agents[pool.last_waiting].link = slot
    pool.last_waiting = slot
    return False


@step
def give(run: Run, number: int, count: int) -> None:
    pool, agents = run.actors.pools[number], run.actors.agents
    pool.free += count
    while pool.first_waiting != NONE and pool.free >= agents[pool.first_waiting].wanted:
        slot = pool.first_waiting
        pool.free -= agents[slot].wanted
        pool.first_waiting = agents[slot].link
        own_trail = run.floor.state[0].trail
        if pool.traced_as != NONE:
            note_wait(run.floor, pool.traced_as)
        wake(run, slot)
        run.floor.state[0].trail = own_trail


@step
def dismiss(run: Run, agent: Records) -> None:
    if agent.person != NONE:
        give(run, agent.person, 1)
        agent.person = NONE
