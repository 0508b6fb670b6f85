"""A plant in the kernels' arrays, as it is at the start of a replication."""

from typing import Any

import numpy as np

from bapray.engines.kernels import draws, plant
from bapray.engines.kernels.works import layout
from bapray.engines.kernels.works.layout import NONE, Actors, Works
from bapray.engines.row import buffers_of, servers_of
from bapray.engines.ticks import (
    CLOCKS,
    Laws,
    Ticks,
    lot_choices,
    room_on_track,
    route_choices,
    stop_number,
    timetable_of,
)
from bapray.model.distribution import Distribution
from bapray.model.locks import on_a_circle
from bapray.model.network import Model
from bapray.numerics.arrays import Ints, Records

Row = dict[str, Any]
_ROUTINGS = {
    "first_free": layout.FIRST_FREE,
    "shortest_queue": layout.SHORTEST_QUEUE,
    "in_turn": layout.IN_TURN,
}
# Fields that are NONE unless they are given.
_UNSET = {
    *("shift", "operator", "setups", "top_idle", "filling", "found_by", "pool", "belt", "buffer"),
    *("first_route", "head", "first_on_the_way", "crew", "person", "first_waiting", "traced_as"),
}


def _records(rows: list[Row], kind: np.dtype) -> Records:
    records = np.zeros(len(rows), kind)
    for name in _UNSET.intersection(kind.names or ()) | {key for row in rows for key in row}:
        default = NONE if name in _UNSET else 0
        records[name] = [row.get(name, default) for row in rows]
    return records


class Blueprint:
    def __init__(self, model: Model, ticks: Ticks) -> None:
        self.model, self.ticks, self._laws = model, ticks, Laws()
        self._streams: list[Row] = []
        self._routes: list[Row] = []
        self._crews = {name: number for number, name in enumerate(model.crews)}
        timetables = {name: timetable_of(shift, ticks) for name, shift in model.shifts.items()}
        self._timetables = {name: timetable for name, timetable in timetables.items() if timetable}
        self._buffers = [*map(self._buffer, range(len(model.buffers))), *self._ways_back()]
        self._links = [self._links_at(index) for index in range(len(model.stations))]
        self._stations = _records(self._station_rows(), layout.STATION)
        self._stops = [self._kinds_of_stop(index) for index in range(len(model.stations))]
        self._gaps = {x: self._stream(gap, x, draws.ARRIVAL) for x, gap in model.feeds.items()}
        self.works = self._works()
        self._by_servers: tuple[bytes, Actors] | None = (
            None  # the last, since most designs share them
        )

    def _stream(self, time: Distribution, station: int, purpose: int, number: int = 0) -> int:
        law = self._laws.add(time, self.ticks.per_unit)
        self._streams.append({"law": law, "station": station, "purpose": purpose, "number": number})
        return len(self._streams) - 1

    def _shift(self, station: int) -> int:
        name = self.model.stations[station].shift
        return list(self._timetables).index(name) if name in self._timetables else NONE

    def _buffer(self, index: int) -> Row:
        buffer = self.model.buffers[index]
        return {
            "station": buffer.station,
            "shift": self._shift(buffer.station),
            "needs": buffer.needs,
            "fixed_transit": self.ticks.of(buffer.transit),
            "transit_per_place": self.ticks.of(buffer.transit_per_place),
        }

    def _pallets(self, loop: int) -> int:
        return len(self._crews) + 2 * loop

    def _ways_back(self) -> list[Row]:
        return [
            {
                "station": NONE,
                "pool": self._pallets(number),
                "shift": self._shift(circuit.first),
                "transit": self.ticks.of(circuit.loop.return_time),
            }
            for number, circuit in enumerate(self.model.circuits)
        ]

    def _links_at(self, index: int) -> list[Row]:
        return [
            {
                "station": index,
                "pool": self._pallets(number),
                "way_back": len(self.model.buffers) + number,
                "first": circuit.first,
                "is_first": index == circuit.first,
                "is_last": index == circuit.last,
                "carried": circuit.carried[index],
            }
            for number, circuit in enumerate(self.model.circuits)
            if index in circuit.carried
        ]

    def _station_rows(self) -> list[Row]:
        model, rows, first_input, first_link = self.model, [], 0, 0
        may_exchange = on_a_circle(model) if model.deadlock == "exchange" else None
        for index, station in enumerate(model.stations):
            needs = sum(model.buffers[each].needs for each in model.inputs[index])
            row = {
                "first_input": first_input,
                "inputs": len(model.inputs[index]),
                "first_link": first_link,
                "links": len(self._links[index]),
                "shift": self._shift(index),
                "operator": self._crews[station.operator] if station.operator else NONE,
                "setups": self._stream(station.setup, index, draws.SETUP)
                if station.setup
                else NONE,
                "saturated": model.saturated[index],
                "has_arrivals": index in model.feeds,
                "is_on_a_circle": may_exchange is not None and may_exchange[index],
                "batch": station.batch,
                "joins": (needs - 1) * station.batch,
                "rework": station.rework,
            }
            rows.append(row | self._add_routes(index))
            first_input += len(model.inputs[index])
            first_link += len(self._links[index])
        return rows

    def _add_routes(self, index: int) -> Row:
        station, first = self.model.stations[index], len(self._routes)
        for bound, fate in route_choices(self.model, index):
            row: Row = {"station": index, "fate": fate, "below": bound, "same_buffer": NONE}
            if fate not in (plant.LEAVE, plant.SCRAP):
                row["buffer"] = self.model.buffer_between(index, fate)
                buffer = self._buffers[row["buffer"]]
                row["same_buffer"] = buffer.get("first_route", NONE)
                buffer["first_route"] = len(self._routes)
            self._routes.append(row)
        options = len(self.model.routes[index])
        return {
            "first_route": first,
            "routes": len(self._routes) - first,
            "routing": _ROUTINGS[station.route]
            if isinstance(station.next, tuple)
            else layout.DRAWN,
            "first_option": len(self._routes) - options,
            "options": options,
        }

    def _kinds_of_stop(self, index: int) -> list[Row]:
        unit = self.ticks.per_unit
        return [
            {
                "station": index,
                "clock": CLOCKS[stop.clock],
                "crew": self._crews[stop.crew] if stop.crew else NONE,
                "uptime": self._laws.add(
                    stop.uptime, plant.CYCLE if stop.clock == "cycles" else unit
                ),
                "repair": self._laws.add(stop.repair, unit),
            }
            for stop in self.model.stations[index].stops
        ]

    def _services(self, index: int) -> list[int]:
        station = self.model.stations[index]
        usual = self._stream(station.service, index, draws.SERVICE)
        return [
            self._stream(station.by_product[name], index, draws.SERVICE, 1 + number)
            if name in station.by_product
            else usual
            for number, name in enumerate(self.model.products)
        ] or [usual]

    def _works(self) -> Works:
        model, shifts, windows = self.model, [], list[tuple[int, int]]()
        services = np.array([self._services(x) for x in range(len(model.stations))], np.uint32)
        for period, own in self._timetables.values():
            hours = {"period": period, "per_period": sum(end - start for start, end in own)}
            shifts.append({"first_window": len(windows), "windows": len(own)} | hours)
            windows += own
        return Works(
            laws=self._laws.records,
            table=self._laws.table,
            routes=_records(self._routes, layout.ROUTE),
            inputs=np.array([each for own in model.inputs for each in own], np.uint32),
            links=_records([link for own in self._links for link in own], layout.LINK),
            services=services,
            lots=_records(
                [{"below": x, "size": size} for x, size in lot_choices(model)], layout.LOT
            ),
            shifts=_records(shifts, layout.SHIFT),
            windows=np.array(windows, np.int64).reshape(-1, 2),
            exchanges=model.deadlock == "exchange",
            seed=self.ticks.seed,
            warmup=self.ticks.warmup,
            horizon=self.ticks.horizon,
        )

    def start(self, design: Ints) -> Actors:
        servers = servers_of(design, self.model)
        if self._by_servers is None or self._by_servers[0] != servers.tobytes():
            self._by_servers = servers.tobytes(), self._with_machines(servers.tolist())
        actors = self._by_servers[1]
        buffers = actors.buffers.copy()
        own = buffers[: len(self.model.buffers)]
        own["places"] = buffers_of(design, self.model)
        own["transit"] = transit_ticks(own, own["places"])
        return actors._replace(buffers=buffers, pools=actors.pools.copy())

    def _with_machines(self, servers: list[int]) -> Actors:
        """Agents stand in the order that simultaneous events take: stops, conveyors, pallets, machines, feeds."""
        stations, buffers = self._stations.copy(), _records(self._buffers, layout.BUFFER)
        machines, stops = self._machines(servers)
        calendars = [row for row, stop in enumerate(stops) if stop["clock"] == plant.CALENDAR]
        moves = [x.is_conveyor for x in self.model.buffers]
        belts = np.flatnonzero(moves + [x.return_time > 0 for x in self.model.loops.values()])
        buffers["belt"][belts] = len(calendars) + np.arange(len(belts))
        first_machine = len(calendars) + len(belts)
        stations["servers"] = servers
        stations["first_machine"] = first_machine + np.cumsum(servers) - servers
        owners = [slot for slot, x in enumerate(machines, first_machine) for _ in range(x["stops"])]
        is_up = {"kind": layout.OUTAGE, "state": layout.UP}
        agents = [
            *(
                is_up | {"station": stops[x]["station"], "first_stop": x, "owner": owners[x]}
                for x in calendars
            ),
            *({"kind": layout.BELT, "owner": number} for number in belts.tolist()),
            *machines,
            *({"kind": layout.FEED, "station": x, "owner": gaps} for x, gaps in self._gaps.items()),
        ]
        return Actors(
            stations,
            buffers,
            _records(agents, layout.AGENT),
            _records(stops, layout.STOP),
            _records(self._pools(), layout.POOL),
            _records(self._streams, layout.STREAM),
        )

    def _pools(self) -> list[Row]:
        pools = [{"free": size} for size in self.model.crews.values()]
        for way_back, loop in enumerate(self.model.loops.values(), len(self.model.buffers)):
            pools.append({"free": loop.count, "traced_as": way_back})
            pools.append({"free": room_on_track(loop), "traced_as": way_back + layout.AGAINST})
        return pools

    def _machines(self, servers: list[int]) -> tuple[list[Row], list[Row]]:
        """With all their stops."""
        machines, stops = [], list[Row]()
        is_new = {"kind": layout.MACHINE, "state": layout.STARVED, "product": NONE}
        for index, (count, kinds) in enumerate(zip(servers, self._stops, strict=True)):
            for number in range(count):
                machines.append(
                    is_new | {"station": index, "first_stop": len(stops), "stops": len(kinds)}
                )
                stops += [x | {"number": stop_number(number, kind)} for kind, x in enumerate(kinds)]
        return machines, stops


def transit_ticks(buffers: Records, places: Ints) -> Ints:
    """`places` may be by design and buffer."""
    ticks = buffers["fixed_transit"] + buffers["transit_per_place"] * places.astype(np.float64)
    return np.asarray(np.minimum(ticks, plant.NEVER), np.int64)
