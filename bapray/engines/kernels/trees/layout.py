"""The state of a batch of designs in one replication. Sixteen designs are a group, and stand side by side."""

from typing import NamedTuple

import numpy as np

from bapray.engines.kernels.lanes import lane_record
from bapray.numerics.arrays import Ints, Records

# What all designs share. By station: the buffer that it feeds, its finished parts, the products of this
# operation and the last, and its rows of `outages`.
NODE = np.dtype(
    [
        (name, "i8")
        for name in ("feeds", "finished", "first_product", "product", "first_outage", "outage_room")
    ]
)
# By buffer: the station before it, the parts so far, and its ring's first row and length.
FEED = np.dtype([(name, "i8") for name in ("origin", "parts", "first_row", "rows")])
# A row of times in order, which wraps round: a loop's free pallets, or when parallel machines finish.
QUEUE = np.dtype([(name, "i8") for name in ("first_row", "rows", "head", "length")])

# By station and group. A machine is `empty` from then on, is `loaded` as far as it is by then, and its next
# part is `ready` to leave. `due` is when its next calendar stop starts, and `outage` is that stop's row.
TIMES = lane_record((), ("empty", "loaded", "ready", "due", "outage"))
# By buffer and group. `back` leads from a part's row in the ring to that of the part so many places ahead.
# `latest_room` is LONG_AGO for a buffer without limit, and else infinite.
SIZES = lane_record(("are_alike",), ("places", "back", "transit", "latest_room"))
SUMS = lane_record((), ("left", "queueing"))  # by group


class Tree(NamedTuple):
    nodes: Records
    feeds: Records
    queues: Records  # one for each station, then one for each pool
    times: Records
    sizes: Records
    sums: Records
    rows: Records  # Lanes, by group and row: the rings and the queues
    cells: np.ndarray  # the same memory, as plain floats by group
    outages: Ints  # starts and ends
    root: int
    with_stock: bool
