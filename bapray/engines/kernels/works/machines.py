"""A machine's round, phase by phase: it takes parts on, works on them, and hands them on one by one."""

from bapray.engines.kernels import plant
from bapray.engines.kernels.jit import step
from bapray.engines.kernels.plant import CYCLES, LEAVE, SCRAP
from bapray.engines.kernels.works.buffers import (
    claim,
    discard,
    hold,
    new_part,
    pop,
    post_offer,
    put,
)
from bapray.engines.kernels.works.chance import (
    next_repair,
    next_route,
    next_time,
    next_uptime,
    next_work,
)
from bapray.engines.kernels.works.filling import become_idle, is_first_of_its_part, load
from bapray.engines.kernels.works.layout import (
    BLOCKED,
    BUSY,
    DOWN,
    NONE,
    SETUP,
    STARVED,
    Run,
    signed,
)
from bapray.engines.kernels.works.locks import exchange_in_a_circle
from bapray.engines.kernels.works.pallets import send_back, take_pallets, take_places_on_tracks
from bapray.engines.kernels.works.pools import dismiss
from bapray.engines.kernels.works.routes import choose, set_options
from bapray.engines.kernels.works.stops import NOT_WORN, first_worn, wear_by_cycles, wear_by_work
from bapray.engines.kernels.works.tasks import begin
from bapray.numerics.arrays import Records

# What a machine does next, once its task or its wait is over. They mostly follow in this order.
EMPTY, START, WORK, WORK_ON, CHECK, SERVICE, FINISH, ROUTE, DELIVER, MOVE_ON = range(10)


@step
def _start(run: Run, station: Records, machine: Records, slot: int, now: int) -> bool:
    if not machine.is_loaded or not take_pallets(run, station, machine, slot):
        machine.next_state = STARVED
        return False
    needs = run.actors.buffers[machine.station].needs
    for lacking in range(machine.raw_parts, 0, -1):
        claim(station, 1, now)
        load(run, machine, new_part(run, station, now), is_first_of_its_part(lacking, needs), now)
    last, machine.product = machine.product, run.floor.parts[machine.head].product
    if station.setups != NONE and last != NONE and last != machine.product:
        time = next_time(run.works, run.actors, run.floor.drawn, station.setups)
        begin(machine, SETUP, time, station.operator)
    machine.phase = WORK
    return True


@step
def _work(run: Run, station: Records, machine: Records) -> None:
    if machine.phase == WORK:
        machine.work, machine.operations = next_work(
            run.works, run.actors, run.floor.drawn, machine.station, machine.product
        )
    stretch = wear_by_work(run.actors.stops, machine, machine.work)
    machine.work -= stretch
    begin(machine, BUSY, stretch, station.operator)
    machine.phase = CHECK


@step
def _mend(run: Run, machine: Records) -> None:
    """Breakdowns interrupt the work, and stops by cycles follow it."""
    stops = run.actors.stops
    worn = first_worn(stops, machine, plant.BUSY) if machine.phase == CHECK else NOT_WORN
    if worn != NOT_WORN:
        machine.phase = WORK_ON
    else:
        if machine.phase == CHECK:
            wear_by_cycles(stops, machine, machine.operations)
        worn = first_worn(stops, machine, CYCLES)
        machine.phase = FINISH if worn == NOT_WORN else SERVICE
    if worn != NOT_WORN:
        begin(machine, DOWN, next_repair(run.works, stops[worn]), stops[worn].crew)
        stops[worn].life += next_uptime(run.works, stops[worn])


@step
def _finish(run: Run, station: Records, machine: Records, now: int) -> None:
    dismiss(run, machine)  # a blocked machine holds nobody
    if station.joins:
        hold(station, -station.joins, now)
        claim(station, -station.joins, now)
        station.joined += station.joins
    machine.phase = ROUTE


@step
def _depart(run: Run, station: Records, machine: Records, is_good: bool, now: int) -> None:
    part = pop(run.floor, machine)
    record, state = run.floor.parts[part], run.floor.state[0]
    is_measured = now > run.works.warmup
    if is_good:
        station.left += 1
        station.good_age += (now - record.entered_at) * is_measured
        run.floor.good_parts[record.product] += is_measured
        state.last_good = state.trail
    else:
        station.scrapped += 1
        station.scrap_age += (now - record.entered_at) * is_measured
    discard(run.floor, part)


@step
def _deliver(run: Run, station: Records, machine: Records, slot: int, now: int) -> tuple[bool, int]:
    fate = run.works.routes[machine.drawn_row].fate
    machine.next_state = BLOCKED
    if fate != SCRAP and not take_places_on_tracks(run, station, machine, slot):
        return False, NONE
    claim(station, -1, now)
    machine.phase = MOVE_ON
    if run.works.routes[machine.drawn_row].buffer == NONE:
        _depart(run, station, machine, fate == LEAVE, now)
        return True, NONE
    set_options(station, machine, machine.drawn_row)
    chosen = choose(run, station, machine)
    if chosen != NONE:
        put(run, run.actors.buffers[chosen], pop(run.floor, machine), now)
        return True, signed(run.actors.buffers[chosen].station)
    post_offer(run, machine, now)
    if run.works.exchanges and station.is_on_a_circle:
        exchange_in_a_circle(run, signed(slot), now)
    return machine.ticket == 0, NONE


@step
def step_machine(run: Run, machine: Records, slot: int, now: int) -> tuple[bool, int]:
    """Up to its next task, its next wait, or the next station that must be filled.

    Gives whether it is still awake, and that station or NONE.
    """
    station = run.actors.stations[machine.station]
    if machine.phase == START and not _start(run, station, machine, slot, now):
        return False, NONE
    if not machine.has_task and (machine.phase == WORK or machine.phase == WORK_ON):
        _work(run, station, machine)
    if not machine.has_task and (machine.phase == CHECK or machine.phase == SERVICE):
        _mend(run, machine)
    if machine.has_task:
        return True, NONE
    if machine.phase == FINISH:
        _finish(run, station, machine, now)
    if machine.phase == MOVE_ON:
        hold(station, -1, now)
        send_back(run, station, run.works.routes[machine.drawn_row].fate == SCRAP, now)
        machine.phase = EMPTY if machine.head == NONE else ROUTE
    if machine.phase == ROUTE:
        machine.drawn_row, machine.cursor = next_route(run.works, station), 0
        machine.phase = DELIVER
    if machine.phase == DELIVER:
        return _deliver(run, station, machine, slot, now)
    become_idle(station, machine, slot)
    machine.phase, machine.cursor = START, 0
    return True, signed(machine.station)
