"""An agenda of one event for each slot. A tournament tree of minima gives the next, at node 1, without a branch.

An event is its time and its slot, packed into one integer, so simultaneous ones go by slot.
"""

import numpy as np

from bapray.engines.kernels.jit import step
from bapray.engines.kernels.plant import NEVER
from bapray.numerics.arrays import Ints

SLOT_BITS = 16


@step
def set_event(agenda: Ints, slot: int, time: int) -> None:
    """It replaces any other of that slot."""
    node = np.uint64(len(agenda) // 2 + slot)
    earliest = (min(time, NEVER) << SLOT_BITS) | slot
    agenda[node] = earliest
    while node > np.uint64(1):
        earliest = min(earliest, agenda[node ^ np.uint64(1)])
        node >>= np.uint64(1)
        agenda[node] = earliest
