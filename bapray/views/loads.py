"""How busy a plant's crews, loops and conveyors would be at its machines' pace."""

import numpy as np

from bapray.model.flow import Flow, free_flow, resource_loads
from bapray.model.network import OUT, Model

_MOST_ROUNDS = 200  # where routes lead back


def shared_loads(line: Model) -> dict[str, float]:
    """By names such as `the fitters` and `the conveyor to oven`."""
    return resource_loads(line, needed_flow(line))


def needed_flow(line: Model) -> Flow:
    """The free flow, with no station making more than those after it use. It is an estimate."""
    free = free_flow(line)
    needs = np.array([buffer.needs for buffer in line.buffers])
    takers = [buffer.station for buffer in line.buffers]
    passed = free.passed.copy()

    def used_share(origin: int, target: int) -> float:
        if target == OUT:
            return 1.0
        buffer = line.buffer_between(origin, target)
        taken, offered = passed[target] * needs[buffer], free.inflow[buffer]
        return float(taken / offered) if taken < offered else 1.0

    for _ in range(1 if line.flow_order else _MOST_ROUNDS):
        previous = passed.copy()
        for index in reversed(line.flow_order or range(len(line.stations))):
            station, used = line.stations[index], [used_share(index, x) for x in line.routes[index]]
            # With fixed shares it must make enough for the branch that uses most.
            can_spare_a_branch = isinstance(station.next, tuple) and station.route != "in_turn"
            passed[index] = free.passed[index] * (
                np.mean(used) if can_spare_a_branch else max(used)
            )
        if np.allclose(passed, previous, rtol=1e-9, atol=0):
            break
    return free._replace(passed=passed, inflow=passed[takers] * needs)
