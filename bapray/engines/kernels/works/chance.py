"""A plant's draws: its times, the order of its products, and its parts' fates."""

from bapray.engines.kernels.bulk_draws import fill
from bapray.engines.kernels.draws import (
    LONGEST,
    LOT,
    REPAIR,
    REWORK,
    ROUTE,
    UPTIME,
    draw,
    stream_key,
    uniform,
)
from bapray.engines.kernels.jit import routine, step
from bapray.engines.kernels.plant import BLOCK
from bapray.engines.kernels.works.layout import Actors, Works, signed
from bapray.numerics.arrays import Floats, Records


@routine
def open_streams(works: Works, start: Actors, actors: Actors, replication: int) -> None:
    """Also puts the stations and the stops as they are at the start."""
    for index in range(len(start.stations)):
        actors.stations[index] = start.stations[index]
        station = actors.stations[index]
        station.lot_key = stream_key(works.seed, replication, index, LOT, 0)
        station.rework_key = stream_key(works.seed, replication, index, REWORK, 0)
        station.route_key = stream_key(works.seed, replication, index, ROUTE, 0)
    for stream in actors.streams:
        at, purpose, number = signed(stream.station), signed(stream.purpose), signed(stream.number)
        stream.key, stream.drawn = stream_key(works.seed, replication, at, purpose, number), 0
    for stop in actors.stops:
        at, number = signed(stop.station), signed(stop.number)
        stop.uptime_key = stream_key(works.seed, replication, at, UPTIME, number)
        stop.repair_key = stream_key(works.seed, replication, at, REPAIR, number)
        stop.failures = 0
        stop.life = next_uptime(works, stop)


@step
def next_time(works: Works, actors: Actors, drawn: Floats, number: int) -> int:
    stream = actors.streams[number]
    position = stream.drawn & (BLOCK - 1)
    if position == 0:
        fill(works.laws[stream.law], works.table, stream.key, stream.drawn, drawn[number])
    stream.drawn += 1
    return int(drawn[number, position])


@step
def next_work(
    works: Works, actors: Actors, drawn: Floats, index: int, product: int
) -> tuple[int, int]:
    """An operation's time with its rework, and how often it is done."""
    station, work, operations = actors.stations[index], 0, 0
    while True:
        work = min(work + next_time(works, actors, drawn, works.services[index, product]), LONGEST)
        operations += 1
        if station.rework == 0:
            return work, operations
        station.reworks += 1
        if uniform(station.rework_key, station.reworks - 1) >= station.rework:
            return work, operations


@step
def next_uptime(works: Works, stop: Records) -> int:
    return draw(works.laws[stop.uptime], works.table, stop.uptime_key, stop.failures)


@step
def next_repair(works: Works, stop: Records) -> int:
    stop.failures += 1
    return draw(works.laws[stop.repair], works.table, stop.repair_key, stop.failures - 1)


@step
def next_product(works: Works, station: Records) -> int:
    if station.lot_left == 0:
        share, product = uniform(station.lot_key, station.lots), 0
        while share >= works.lots[product].below:
            product += 1
        station.product, station.lot_left = product, works.lots[product].size
        station.lots += 1
    station.lot_left -= 1
    return int(station.product)


@step
def next_route(works: Works, station: Records) -> int:
    """The row that a finished part has drawn."""
    row = signed(station.first_route)
    if station.routes > 1:
        share = uniform(station.route_key, station.routings)
        station.routings += 1
        while share >= works.routes[row].below:
            row += 1
    return row
