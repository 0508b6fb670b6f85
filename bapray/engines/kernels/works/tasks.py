"""Spending time on a task, which may need a person and may have to pause; and the calendar stops that halt one."""

from bapray.engines.kernels.jit import step
from bapray.engines.kernels.works.agenda import book_time, wake
from bapray.engines.kernels.works.chance import next_repair, next_uptime
from bapray.engines.kernels.works.hours import after, open_time, window
from bapray.engines.kernels.works.layout import DOWN, HALTED, NONE, UP, WAITING, Run
from bapray.engines.kernels.works.pools import dismiss, take
from bapray.numerics.arrays import Records

GO_ON, ASLEEP = -2, -1  # what a step gives, if not the time to go on at
AT_THE_START, RUNNING, IN_REPAIR = range(3)  # the phases of a calendar stop


@step
def begin(agent: Records, state: int, time: int, crew: int) -> None:
    agent.has_task, agent.task_state, agent.time, agent.crew = True, state, time, crew


@step
def pursue(run: Run, agent: Records, slot: int, now: int) -> int:
    """GO_ON once the task is done. The agent then still holds its person, for a task that follows."""
    works, shift = run.works, run.actors.stations[agent.station].shift
    if agent.is_under_way:
        agent.is_under_way = False
        if agent.is_timed and now == agent.ends:
            agent.has_task = False
            return GO_ON
        agent.time -= open_time(works, shift, now) - open_time(works, shift, agent.started)
    needs_person = agent.time > 0 and agent.crew != NONE
    opens, closes = window(works, shift if agent.crew != NONE else NONE, now)
    is_halted, is_closed = agent.time > 0 and agent.halts > 0, needs_person and opens > now
    if agent.person != agent.crew or is_halted or is_closed:
        dismiss(run, agent)
    agent.next_state = HALTED if is_halted else agent.task_state
    if is_halted or is_closed:
        return ASLEEP if is_halted else opens
    if needs_person and agent.person == NONE:
        agent.person = agent.crew  # now, or when it is woken
        if not take(run, agent.crew, 1, slot):
            agent.next_state = WAITING
            return ASLEEP
    agent.is_under_way, agent.started = True, now
    agent.ends = after(works, shift, now, agent.time)
    return int(min(agent.ends, closes))


@step
def step_outage(run: Run, outage: Records, now: int) -> None:
    stop = run.actors.stops[outage.first_stop]
    if outage.phase == RUNNING:
        begin(outage, DOWN, next_repair(run.works, stop), stop.crew)
        outage.phase = IN_REPAIR
        return
    if outage.phase == IN_REPAIR:
        dismiss(run, outage)
        stop.life = next_uptime(run.works, stop)
    begin(outage, UP, stop.life, NONE)
    outage.phase = RUNNING


@step
def tell_machine(run: Run, outage: Records, now: int) -> None:
    """The stop changes between UP, WAITING for a person, and DOWN."""
    machine, old, new = run.actors.agents[outage.owner], outage.state, outage.next_state
    book_time(run, machine, now)
    machine.halts += int(new != UP) - int(old != UP)
    machine.repairs_under_way += int(new == DOWN) - int(old == DOWN)
    is_struck = old == UP and new != UP and machine.is_under_way
    if is_struck or (machine.state == HALTED and machine.halts == 0):
        wake(run, outage.owner)
