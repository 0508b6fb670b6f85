"""Where a line's layout lets stations wait for one another for ever, and what mends that."""

import math
from collections.abc import Collection, Iterator
from itertools import combinations

import numpy as np

from bapray.model.circuits import Circuit
from bapray.model.flow import unlimited_buffers
from bapray.model.network import Model, reached_from
from bapray.numerics.arrays import Bools

_IN_A_CIRCLE = (
    "If a person would swap parts that block one another, set `deadlock: exchange` under `model` "
    "(for a table, give --assume deadlock=exchange). Or add buffer places on the loop, or model a "
    "repeat in place with `rework`."
)
_ONE_SIDED = (
    "An assembly lacks one input while another is full: feed them in the very ratio that it "
    "needs, as `next: [a, b]` with `route: in_turn` does and random shares do not, or give them "
    "more places."
)
_OWN_OUTPUT = (
    "A station waits for a part or a pallet that has to pass it first: send parts back to a later "
    "station, or repeat the work in place with `rework`."
)


def lockable_stations(model: Model) -> Bools:
    """By station: whether it may come to wait, by way of others, for itself."""
    return np.any([at_risk for at_risk, _ in _risks(model)], axis=0)  # type: ignore[no-any-return]


def mend_for_lock(model: Model, stations: Collection[str]) -> str:
    """For a deadlock among these stations."""
    is_named = np.isin(model.names, list(stations))
    return " ".join(mend for at_risk, mend in _risks(model) if (at_risk & is_named).any())


def _risks(model: Model) -> Iterator[tuple[Bools, str]]:
    is_unlimited = unlimited_buffers(model)
    yield blocking_circles(model, is_unlimited), _IN_A_CIRCLE
    is_unlimited[[each for circuit in model.circuits for each in circuit.buffers]] = False
    yield _rejoining(model, is_unlimited), _ONE_SIDED
    gathers = np.array([len(own) > 1 for own in model.inputs])
    gathers[[circuit.first for circuit in model.circuits]] = True
    if gathers.any():
        yield on_a_circle(model) & gathers, _OWN_OUTPUT
    for circuit in model.circuits:
        is_on_it = np.isin(np.arange(len(model.stations)), list(circuit.carried))
        if _can_run_out(model, circuit):
            yield is_on_it, f"Half-filled machines can hold all the {circuit.name}: add some."
        if circuit.loop.count >= _least_room(model, circuit):
            mend = "use fewer, or give the loop or its return track more places"
            yield is_on_it, f"The {circuit.name} can fill their loop: {mend}."


def blocking_circles(model: Model, is_unlimited: Bools) -> Bools:
    """By station: whether it lies on a circle of limited buffers, with nobody to swap the parts."""
    return on_a_circle(model, is_unlimited) & (model.deadlock == "stop")


def on_a_circle(model: Model, is_unlimited: Bools | None = None) -> Bools:
    """By station: whether its routes lead back to it, through buffers that are not unlimited."""
    count = len(model.stations)
    if model.flow_order is not None:
        return np.zeros(count, bool)
    from scipy.sparse.csgraph import connected_components

    waits_for = np.zeros((count, count), bool)
    for index, buffer in enumerate(model.buffers):
        waits_for[list(buffer.origins), buffer.station] = (
            is_unlimited is None or not is_unlimited[index]
        )
    _, loop_of = connected_components(waits_for, connection="strong")
    return np.asarray((np.bincount(loop_of)[loop_of] > 1) | waits_for.diagonal())


def rejoining_ways(model: Model, station: int) -> set[int]:
    """If one station feeds two of this one's inputs: this one, and all that lie before one of the two alone."""
    if len(inputs := model.inputs[station]) < 2:
        return set()
    sources = [reached_from(model.buffers[each].origins, model.predecessors) for each in inputs]
    ways = [one ^ other | {station} for one, other in combinations(sources, 2) if one & other]
    return set().union(*ways)


def _rejoining(model: Model, is_unlimited: Bools) -> Bools:
    """On such ways, a full input can keep parts from the other."""
    at_risk = np.zeros(len(model.stations), bool)
    for station, inputs in enumerate(model.inputs):
        if not is_unlimited[list(inputs)].all():
            at_risk[list(rejoining_ways(model, station))] = True
    return at_risk


def _can_run_out(model: Model, circuit: Circuit) -> bool:
    gathered = sum(x * model.stations[index].batch - 1 for index, x in circuit.carried.items())
    return gathered + model.stations[circuit.first].batch > circuit.loop.count


def _least_room(model: Model, circuit: Circuit) -> float:
    """The fewest pallets that fill the return track, and a way from the loop's first station to its last."""
    if circuit.loop.places is None:
        return math.inf
    if any(
        other.carried.keys() & circuit.carried for other in model.circuits if other is not circuit
    ):
        return circuit.loop.places + 1  # another loop may keep parts out of this one's room
    room = {circuit.first: float(model.servers[circuit.first])}
    for _ in circuit.carried:
        for buffer in (model.buffers[each] for each in circuit.buffers):
            own = math.inf if buffer.places == "unlimited" else int(buffer.places)
            before = min(room.get(origin, math.inf) for origin in buffer.origins)
            by_this_way = before + own + model.servers[buffer.station]
            room[buffer.station] = min(room.get(buffer.station, math.inf), by_this_way)
    return circuit.loop.places + room[circuit.last]
