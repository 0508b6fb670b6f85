"""A model as it was understood, in tables; for `check`, the report and the dashboard."""

from collections.abc import Iterator, Mapping, Sequence

from bapray.model.distribution import Distribution
from bapray.model.features import is_plant
from bapray.model.flow import free_flow
from bapray.model.network import OUT, Model
from bapray.model.pace import shared_loads
from bapray.model.plant import Shift
from bapray.model.station import Failure
from bapray.model.units import factor, fitting_unit, plain_number, with_unit
from bapray.model.workload import product_shares, workload
from bapray.views.tabulation import Rows

NONE = "-"
_MOST_WINDOWS = 8  # of a shift
Entry = dict[str, str]  # a row, by its columns' headings
Loads = Mapping[str, float]


def tables_of(line: Model) -> dict[str, Rows]:
    """By title. A plain line has one table, without a title; a plant's would be too wide for that."""
    loads = list(enumerate(free_flow(line).load.tolist()))
    if not is_plant(line):
        return {"": _table([_plain_station(line, index, load) for index, load in loads])}
    shared = shared_loads(line)
    entries = {
        "Stations": [_plant_station(line, index, load) for index, load in loads],
        "Assemblies and conveyors": list(_inputs(line, shared)),
        "Operations": list(_operations(line)),
        "Stops": list(_stops(line)),
        "Crews": list(_crews(line, shared)),
        "Loops": list(_loops(line, shared)),
        "Products": list(_products(line)),
        "Shifts": list(_shifts(line)),
    }
    return {title: _table(own) for title, own in entries.items() if own}


def remarks_on(line: Model) -> list[str]:
    """What the tables leave unsaid."""
    remarks = []
    if is_plant(line) and shared_loads(line):
        remarks.append(
            "A load is the share that the machines' pace would take up, if nothing ever waited."
        )
    if line.deadlock == "exchange":
        remarks.append("Parts that block one another in a circle swap places.")
    return remarks


def _table(entries: Sequence[Entry]) -> Rows:
    """Without the columns in which no row has anything."""
    keys = [key for key in entries[0] if any(each[key] not in (NONE, "") for each in entries)]
    return [keys, *([each[key] for key in keys] for each in entries)]


def _time(line: Model, time: float) -> str:
    return with_unit(time, "time", line.time_unit)


def _mean(line: Model, time: Distribution | None) -> str:
    return _time(line, time.moments().mean) if time else NONE


def _spread(time: Distribution) -> str:
    mean, variance = time.moments()
    goes_without_saying = time.dist in ("exponential", "deterministic")
    return "" if goes_without_saying else f", cv {variance**0.5 / mean:.2g}"


def _share(share: float) -> str:
    return f"{100 * share:.3g}%" if share else NONE


def _uptime(line: Model, stop: Failure) -> str:
    if stop.clock == "cycles":
        return f"{plain_number(stop.uptime.moments().mean, 4)} cycles"
    return _mean(line, stop.uptime)


def _down(line: Model, index: int) -> str:
    own = workload(line, index)
    return f"{1 - (own.work + own.setup) / own.occupancy:.1%}"


def _offered(line: Model, index: int, load: float) -> str:
    return (
        "never starved" if line.saturated[index] and len(line.inputs[index]) == 1 else f"{load:.0%}"
    )


def _load(loads: Loads, name: str) -> str:
    return f"{loads[f'the {name}']:.0%}" if f"the {name}" in loads else NONE


def _targets(line: Model, index: int) -> list[str]:
    return ["exit" if target == OUT else line.names[target] for target in line.routes[index]]


def _plain_station(line: Model, index: int, load: float) -> Entry:
    station = line.stations[index]
    stop, service = next(iter(station.stops), None), station.service
    return {
        "station": station.name,
        "service": f"{service.dist}, mean {_mean(line, service)}{_spread(service)}",
        "servers": str(station.servers),
        "buffer": str(station.buffer) if index in line.buffered else NONE,
        "MTBF": _uptime(line, stop) if stop else NONE,
        "MTTR": _mean(line, stop.repair) if stop else NONE,
        "down": _down(line, index) if stop else NONE,
        "scrap": _share(station.scrap),
        "rework": _share(station.rework),
        "offered load": _offered(line, index, load),
        "next": NONE if line.is_series else ", ".join(_targets(line, index)),
    }


def _plant_station(line: Model, index: int, load: float) -> Entry:
    station = line.stations[index]
    service = station.service
    kind = "fixed" if service.dist == "deterministic" else service.dist
    places = [str(line.buffers[x].places) for x in line.inputs[index] if x in line.buffered]
    return {
        "station": station.name,
        "service": f"{kind} {_mean(line, service)}{_spread(service)}",
        "servers": str(station.servers),
        "buffer": ", ".join(places) or NONE,
        "offered load": _offered(line, index, load),
        "next": NONE if line.is_series else "\n".join(_ways_on(line, index)),
    }


def _ways_on(line: Model, index: int) -> list[str]:
    station, targets = line.stations[index], _targets(line, index)
    if isinstance(station.next, tuple):
        return [f"{station.route}:", *targets]
    pairs = zip(targets, line.routes[index].values(), strict=True)
    return [f"{name} {_share(share)}" for name, share in pairs] if len(targets) > 1 else targets


def _inputs(line: Model, loads: Loads) -> Iterator[Entry]:
    for number in (number for own in line.inputs for number in own):
        buffer = line.buffers[number]
        if not (buffer.key or buffer.needs > 1 or buffer.is_conveyor):
            continue
        origins = [line.names[origin] for origin in buffer.origins]
        origins += ["outside"] * (number in line.feeds or not origins)
        transit = _time(line, buffer.transit_with(buffer.places)) if buffer.is_conveyor else NONE
        per_place = buffer.transit_per_place
        yield {
            "buffer": buffer.name,
            "fed by": "\n".join(origins),
            "places": str(buffer.places) if number in line.buffered else NONE,
            "needs": f"{buffer.needs:,}",
            "transit": transit,
            "per place": _time(line, per_place) if per_place else NONE,
            "load": _load(loads, f"conveyor to {buffer.name}"),
        }


def _operations(line: Model) -> Iterator[Entry]:
    for index, station in enumerate(line.stations):
        own = workload(line, index)
        by_product = [f"{name} {_mean(line, time)}" for name, time in station.by_product.items()]
        is_mixed = bool(station.by_product or station.setup)
        entry = {
            "batch": f"{station.batch:,}" if station.batch > 1 else NONE,
            "by product": "\n".join(by_product) or NONE,
            "set-up": _mean(line, station.setup),
            "mean with\nset-ups": _time(line, own.work + own.setup) if is_mixed else NONE,
            "operator": station.operator or NONE,
            "shift": station.shift or NONE,
            "scrap": _share(station.scrap),
            "rework": _share(station.rework),
        }
        if set(entry.values()) != {NONE}:
            yield {"station": station.name} | entry


def _stops(line: Model) -> Iterator[Entry]:
    for index, station in enumerate(line.stations):
        for position, stop in enumerate(station.stops):
            yield {
                "station": "" if position else station.name,
                "MTBF": _uptime(line, stop),
                "MTTR": _mean(line, stop.repair),
                "clock": stop.clock,
                "crew": stop.crew or NONE,
                "down in all": "" if position else _down(line, index),
            }


def _stations(names: list[str]) -> str:
    return ", ".join(names) or NONE if len(names) <= 2 else f"{len(names)} stations"


def _crews(line: Model, loads: Loads) -> Iterator[Entry]:
    for name, people in line.crews.items():
        repaired = [x.name for x in line.stations if any(stop.crew == name for stop in x.stops)]
        yield {
            "crew": name,
            "people": f"{people:,}",
            "operates": _stations([x.name for x in line.stations if x.operator == name]),
            "repairs": _stations(repaired),
            "load": _load(loads, name),
        }


def _loops(line: Model, loads: Loads) -> Iterator[Entry]:
    for name, loop in line.loops.items():
        yield {
            "loop": name,
            "count": f"{loop.count:,}",
            "from": loop.from_,
            "to": loop.to,
            "return time": _time(line, loop.return_time) if loop.return_time else NONE,
            "return places": f"{loop.places:,}" if loop.places else NONE,
            "load": _load(loads, name),
        }


def _products(line: Model) -> Iterator[Entry]:
    for (name, product), share in zip(line.products.items(), product_shares(line), strict=True):
        yield {"product": name, "share": _share(share), "lot": f"{product.lot:,}"}


def _shifts(line: Model) -> Iterator[Entry]:
    for name, shift in line.shifts.items():
        yield {
            "shift": name,
            "period": _time(line, shift.period),
            "open": "\n".join(_hours(line, shift)),
            "open share": _share(shift.open_share),
            "for": _stations([x.name for x in line.stations if x.shift == name]),
        }


def _hours(line: Model, shift: Shift) -> list[str]:
    """All in one unit, and in hours rather than days, as a timetable has them."""
    scale, symbol = 1.0, ""
    if line.time_unit:
        fitting = fitting_unit(shift.period, line.time_unit)
        unit = "h" if fitting == "d" else fitting
        scale, symbol = float(factor(line.time_unit, unit, "time")), f" {unit}"
    spans = [
        f"{plain_number(start * scale, 5)} to {plain_number(end * scale, 5)}{symbol}"
        for start, end in shift.open
    ]
    left_out = len(spans) - _MOST_WINDOWS
    return spans[:_MOST_WINDOWS] + [f"and {left_out} more"] * (left_out > 0)
