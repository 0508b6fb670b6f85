"""Parts, and the first-in, first-out buffers and conveyors that hold them."""

import numpy as np

from bapray.engines.kernels.jit import step
from bapray.engines.kernels.tournament import set_event
from bapray.engines.kernels.works.agenda import note_wait, wake
from bapray.engines.kernels.works.chance import next_product
from bapray.engines.kernels.works.hours import after
from bapray.engines.kernels.works.layout import NONE, Floor, Index, Run
from bapray.numerics.arrays import Records


@step
def new_record(floor: Floor) -> Index:
    state = floor.state[0]
    part = state.free_part
    if part != NONE:
        state.free_part = floor.parts[part].link
        return np.uint32(part)
    state.used_parts += 1
    return np.uint32(state.used_parts - 1)


@step
def discard(floor: Floor, part: int) -> None:
    floor.parts[part].link, floor.state[0].free_part = floor.state[0].free_part, part


@step
def new_part(run: Run, station: Records, now: int) -> Index:
    part = new_record(run.floor)
    run.floor.parts[part].product = next_product(run.works, station)
    run.floor.parts[part].entered_at = now
    station.entered += 1
    return part


@step
def append(floor: Floor, holder: Records, part: int) -> None:
    """To the parts of a buffer or a machine."""
    floor.parts[part].link = NONE
    if holder.head == NONE:
        holder.head = part
    else:
        floor.parts[holder.tail].link = part
    holder.tail = part


@step
def pop(floor: Floor, holder: Records) -> Index:
    part = holder.head
    holder.head = floor.parts[part].link
    return np.uint32(part)


@step
def claim(station: Records, change: int, now: int) -> None:
    station.claimed += change
    station.claimed_area -= change * now


@step
def hold(station: Records, change: int, now: int) -> None:
    station.holding += change
    station.holding_area -= change * now


@step
def change_level(floor: Floor, buffer: Records, change: int, now: int) -> None:
    buffer.level += change
    buffer.level_area -= change * now
    floor.state[0].stock += change


@step
def send_along(run: Run, buffer: Records, part: int, now: int) -> None:
    """Onto a conveyor, whose one event is that of the first part on the way."""
    record = run.floor.parts[part]
    record.ready_at = after(run.works, buffer.shift, now, buffer.transit)
    record.cause = run.floor.state[0].trail
    if buffer.first_on_the_way == NONE:
        buffer.first_on_the_way = part
        run.actors.agents[buffer.belt].cause = record.cause
        set_event(run.floor.agenda, buffer.belt, record.ready_at)


@step
def put(run: Run, buffer: Records, part: int, now: int) -> None:
    append(run.floor, buffer, part)
    change_level(run.floor, buffer, 1, now)
    claim(run.actors.stations[buffer.station], 1, now)
    if buffer.belt == NONE:
        buffer.ready += 1
    else:
        send_along(run, buffer, part, now)


@step
def has_part(buffer: Records) -> bool:
    """Without places, a part comes straight off the machine before."""
    return bool(buffer.ready > 0 or (buffer.offers > 0 and buffer.belt == NONE))


@step
def _count_offer(run: Run, machine: Records, change: int, now: int) -> None:
    for row in range(machine.first_option, machine.first_option + machine.options):
        buffer = run.actors.buffers[run.works.routes[row].buffer]
        buffer.offers += change
        if row == machine.first_option:
            claim(run.actors.stations[buffer.station], change, now)


@step
def post_offer(run: Run, machine: Records, now: int) -> None:
    """Its first part waits for room in any of its options. The lowest ticket has waited longest."""
    run.floor.state[0].tickets += 1
    machine.ticket = run.floor.state[0].tickets
    _count_offer(run, machine, 1, now)


@step
def move_offer(run: Run, slot: int, number: int, now: int) -> None:
    machine, state = run.actors.agents[slot], run.floor.state[0]
    _count_offer(run, machine, -1, now)
    machine.ticket, own_trail = 0, state.trail
    note_wait(run.floor, number)
    put(run, run.actors.buffers[number], pop(run.floor, machine), now)
    wake(run, slot)
    state.trail = own_trail


@step
def is_offering(machine: Records, row: int) -> bool:
    return bool(
        machine.ticket and machine.first_option <= row < machine.first_option + machine.options
    )


@step
def _longest_waiting(run: Run, buffer: Records) -> Index:
    found, lowest, row = np.uint32(NONE), 2**62, buffer.first_route
    while row != NONE:
        origin = run.actors.stations[run.works.routes[row].station]
        for slot in range(origin.first_machine, origin.first_machine + origin.servers):
            machine = run.actors.agents[slot]
            if is_offering(machine, row) and machine.ticket < lowest:
                found, lowest = np.uint32(slot), machine.ticket
        row = run.works.routes[row].same_buffer
    return found


@step
def take_part(run: Run, number: int, now: int) -> Index:
    buffer = run.actors.buffers[number]
    if buffer.offers > 0 and buffer.level <= buffer.places:
        move_offer(run, _longest_waiting(run, buffer), number, now)  # it stays full
    buffer.ready -= 1
    change_level(run.floor, buffer, -1, now)
    return pop(run.floor, buffer)
