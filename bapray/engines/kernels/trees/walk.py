"""The recursion for lines and assembly trees: many designs in one replication, with no list of events.

The walk starts at the last station, and fetches each part from the station before just when it is needed. That order
is the one of a plant without buffers, so it suits every design; so do the draws, the products and the scrap. Only the
times differ, and each is a maximum or a sum of earlier ones:

- a part enters a buffer of b places when it is ready, and the part b ahead of it has gone onto the machine;
- it goes onto the machine when that is empty, and its transit is over;
- an operation starts when its last part is on, and its pallets are back.
"""

from bapray.engines.kernels.jit import lane_kernel, routine, step
from bapray.engines.kernels.lanes import (
    LANES,
    Lanes,
    earlier,
    everywhere,
    gather,
    in_lane,
    lane_bits,
    later,
    load,
    where,
)
from bapray.engines.kernels.plant import SCRAP
from bapray.engines.kernels.trees.calendars import finish_between_outages, list_outages
from bapray.engines.kernels.trees.layout import Tree
from bapray.engines.kernels.trees.operations import NO_PRODUCT, operation_time
from bapray.engines.kernels.trees.queues import drop_earliest, insert, row_at
from bapray.engines.kernels.works.chance import next_product, next_route, open_streams
from bapray.engines.kernels.works.filling import is_first_of_its_part
from bapray.engines.kernels.works.layout import Actors, Works, signed
from bapray.numerics.arrays import Floats, Ints, Records


@step
def _measured(works: Works, time: Lanes) -> Lanes:
    return earlier(later(time, works.warmup), works.horizon)


@step
def _enter(works: Works, tree: Tree, origin: int, number: int, target: int) -> None:
    """The origin's next part goes through the buffer onto the target's machine."""
    feed = tree.feeds[number]
    position = feed.parts & (feed.rows - 1)
    feed.parts += 1
    for group in range(len(tree.sums)):
        own, machine, size = (
            tree.times[origin, group],
            tree.times[target, group],
            tree.sizes[number, group],
        )
        ahead = size.back + LANES * position
        ahead = where(ahead < 0, ahead + LANES * feed.rows, ahead) + LANES * feed.first_row
        cells = tree.cells[group]
        room = load(cells, in_lane(ahead, 0)) if size.are_alike else gather(cells, ahead)
        room = where(size.places == 0, machine.empty, earlier(room, size.latest_room))
        own.ready = entry = later(own.ready, room)
        taken = later(machine.empty, entry + size.transit)
        tree.rows[group, feed.first_row + position] = taken
        machine.loaded = later(machine.loaded, taken)
        if tree.with_stock:
            tree.sums[group].queueing += _measured(works, taken) - _measured(works, entry)


@step
def _leave(works: Works, tree: Tree) -> None:
    for group in range(len(tree.sums)):
        time = tree.times[tree.root, group].ready
        tree.sums[group].left += where((time > works.warmup) & (time <= works.horizon), 1, 0)


@step
def _free_pallets(works: Works, actors: Actors, tree: Tree, index: int, is_scrapped: bool) -> None:
    station = actors.stations[index]
    for link in works.links[station.first_link : station.first_link + station.links]:
        queue, way_back = tree.queues[len(tree.nodes) + link.pool], actors.buffers[link.way_back]
        for _ in range(link.carried - int(not is_scrapped and not link.is_last)):
            for group in range(len(tree.sums)):
                insert(
                    tree,
                    queue,
                    group,
                    queue.length,
                    tree.times[index, group].ready + way_back.transit,
                )
            queue.length += 1


@step
def _take_pallets(works: Works, station: Records, tree: Tree, index: int) -> bool:
    """They delay `ready`, which holds the start. False if the walk has not freed enough."""
    for link in works.links[station.first_link : station.first_link + station.links]:
        queue = tree.queues[len(tree.nodes) + link.pool]
        if link.is_first:
            if queue.length < station.batch:
                return False
            for group in range(len(tree.sums)):
                times = tree.times[index, group]
                times.ready = later(times.ready, tree.rows[group, row_at(queue, station.batch - 1)])
            drop_earliest(queue, station.batch)
    return True


@step
def _work(station: Records, tree: Tree, index: int, time: int) -> None:
    """Parallel machines let go of the part that is finished first, once each has one."""
    node, queue = tree.nodes[index], tree.queues[index]
    for group in range(len(tree.sums)):
        times = tree.times[index, group]
        if station.servers > 1:
            insert(tree, queue, group, queue.length, times.ready + time)
            times.ready, times.empty = tree.rows[group, row_at(queue, 0)], times.loaded
        elif node.outage_room:
            times.ready = finish_between_outages(tree.outages, times, times.ready, time)
        else:
            times.ready += time
    queue.length += 1
    if queue.length == station.servers:
        drop_earliest(queue, 1)
        node.finished = station.batch


@step
def _open_machine(works: Works, actors: Actors, tree: Tree, index: int) -> None:
    station = actors.stations[index]
    for number in works.inputs[station.first_input : station.first_input + station.inputs]:
        actors.buffers[number].lacking = actors.buffers[number].needs * station.batch


@step
def _put_on(actors: Actors, tree: Tree, products: Ints, number: int, product: int) -> None:
    """`products` has a row for each station, which its parts leave from the end."""
    buffer = actors.buffers[number]
    if number == buffer.station and is_first_of_its_part(buffer.lacking, buffer.needs):
        batch = actors.stations[number].batch
        if buffer.lacking == buffer.needs * batch:
            tree.nodes[number].first_product = product
        products[number, buffer.lacking // buffer.needs - 1 if batch > 1 else 0] = product
    buffer.lacking -= 1


@step
def _hand_on(works: Works, actors: Actors, tree: Tree, products: Ints, index: int) -> int:
    """One finished part. Gives the station to go on with."""
    node, onward = tree.nodes[index], index
    is_scrapped = works.routes[next_route(works, actors.stations[index])].fate == SCRAP
    node.finished -= 1
    if not is_scrapped and index == tree.root:
        _leave(works, tree)
    elif not is_scrapped:
        onward = signed(actors.buffers[node.feeds].station)
        _enter(works, tree, index, node.feeds, onward)
        _put_on(actors, tree, products, node.feeds, products[index, node.finished])
    _free_pallets(works, actors, tree, index, is_scrapped)
    for group in range(len(tree.sums) if node.finished == 0 else 0):
        times = tree.times[index, group]
        times.empty = times.loaded = later(times.ready, times.loaded)
    return onward


@step
def _supplier(works: Works, actors: Actors, tree: Tree, products: Ints, index: int) -> int:
    """The station to fetch a part from; the station itself if it has all."""
    station = actors.stations[index]
    for _ in range(actors.buffers[index].lacking if station.saturated else 0):
        _put_on(actors, tree, products, index, next_product(works, station))
    for number in works.inputs[station.first_input : station.first_input + station.inputs]:
        if actors.buffers[number].lacking:
            return int(tree.feeds[number].origin)
    return index


@step
def _is_over(works: Works, tree: Tree) -> bool:
    """Parts further back count for the stock, though they leave too late to count for the output."""
    for group in range(len(tree.sums)):
        if lane_bits(tree.times[tree.root, group].ready <= works.horizon):
            return False
    for index in range(len(tree.nodes) if tree.with_stock else 0):
        for group in range(len(tree.sums)):
            if lane_bits(tree.times[index, group].ready <= works.horizon):
                return False
    return True


@routine
def _reset(works: Works, actors: Actors, tree: Tree) -> bool:
    for group in range(len(tree.sums)):
        tree.sums[group].left = tree.sums[group].queueing = everywhere(0)
        for row in range(tree.rows.shape[1]):
            tree.rows[group, row] = everywhere(0)
    for feed in tree.feeds:
        feed.parts = 0
    for number in range(len(tree.queues)):
        queue = tree.queues[number]
        queue.head, queue.length = 0, queue.rows if number >= len(tree.nodes) else 0
    for index in range(len(tree.nodes)):
        node, machine = tree.nodes[index], actors.agents[actors.stations[index].first_machine]
        node.finished, node.product = 0, NO_PRODUCT
        _open_machine(works, actors, tree, index)
        stops = actors.stops[machine.first_stop : machine.first_stop + machine.stops]
        outages = tree.outages[node.first_outage : node.first_outage + node.outage_room]
        if node.outage_room and not list_outages(works, stops, outages):
            return False
        for group in range(len(tree.sums)):
            times = tree.times[index, group]
            times.empty = times.loaded = times.ready = times.due = everywhere(0)
            times.outage = everywhere(node.first_outage)
    return True


@lane_kernel
def walk(
    works: Works,
    start: Actors,
    actors: Actors,
    tree: Tree,
    drawn: Floats,
    products: Ints,
    replication: int,
) -> bool:
    """Leaves its results in the tree's sums. False if it cannot go on, which leaves the designs to the event loop."""
    open_streams(works, start, actors, replication)
    if not _reset(works, actors, tree):
        return False
    index = tree.root
    while True:
        if tree.nodes[index].finished:
            was_last = index == tree.root
            index = _hand_on(works, actors, tree, products, index)
            if was_last and _is_over(works, tree):
                return True
            continue
        supplier = _supplier(works, actors, tree, products, index)
        if supplier == index:
            for group in range(len(tree.sums)):
                tree.times[index, group].ready = tree.times[index, group].loaded
            if not _take_pallets(works, actors.stations[index], tree, index):
                return False
            time = operation_time(works, actors, drawn, index, tree.nodes[index])
            _work(actors.stations[index], tree, index, time)
            _open_machine(works, actors, tree, index)
        index = supplier
