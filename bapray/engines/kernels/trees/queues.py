"""Rows of times that each lane keeps in order."""

from bapray.engines.kernels.jit import step
from bapray.engines.kernels.lanes import Lanes, earlier, lane_bits, later
from bapray.engines.kernels.trees.layout import Tree
from bapray.numerics.arrays import Records


@step
def row_at(queue: Records, position: int) -> int:
    wrapped = queue.head + position
    return int(queue.first_row + (wrapped - queue.rows if wrapped >= queue.rows else wrapped))


@step
def insert(tree: Tree, queue: Records, group: int, position: int, time: Lanes) -> None:
    """At the end, which is `position`, and from there back to its place. The caller adds to the length."""
    while position > 0:
        before = tree.rows[group, row_at(queue, position - 1)]
        if not lane_bits(before > time):
            break
        tree.rows[group, row_at(queue, position)] = later(before, time)
        time, position = earlier(before, time), position - 1
    tree.rows[group, row_at(queue, position)] = time


@step
def drop_earliest(queue: Records, count: int) -> None:
    queue.head = row_at(queue, count) - queue.first_row
    queue.length -= count
