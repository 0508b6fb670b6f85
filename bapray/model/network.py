"""A network of stations, and the routes between them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from bapray.errors import FieldError, suggest
from bapray.model.base import MAX_MACHINES, MAX_STATIONS, AnyCase, Frozen, Name, as_key, keyword
from bapray.model.buffers import Buffer, buffers_in, check_conveyor
from bapray.model.circuits import Circuit, circuit_of
from bapray.model.distribution import Distribution
from bapray.model.plant import MAX_KINDS, Count, Loop, Product, Shift
from bapray.model.references import check_references, check_shares
from bapray.model.station import EXIT, Station
from bapray.model.station import OUT as OUT
from bapray.model.times import Held, at, converted, first_unit, held_units, read_unit
from bapray.model.units import TimeUnit

_WITH_TIMES = ("stations", "loops", "shifts")


class Model(Frozen):
    """A production line or queueing network as it stands today.

    Give it to `evaluate`, or to a `Job` together with a `Search`.

    Example:
        >>> line = Model(stations=[{"name": "saw", "service": 1}, {"name": "mill", "service": 2}])
        >>> line.names, line.is_series
        (('saw', 'mill'), True)
        >>> timed = Model(time_unit="min", stations=[{"name": "saw", "service": "45 s"}])
        >>> timed.stations[0].service.value
        0.75
    """

    stations: Annotated[tuple[Station, ...], Field(min_length=1, max_length=MAX_STATIONS)]
    """Each a `Station` or a dict. Parts pass them in this order, unless they have a `next`."""
    time_unit: TimeUnit | None = None
    """`ms`, `s`, `min`, `h` or `d`: that of all bare times, and of the results. With it, times may be
    written as in "2 h". Default: the first time's, if all have one."""
    crews: dict[Name, Count] = Field(default_factory=dict, max_length=MAX_KINDS)
    """How many people each has, for stations' `operator` and failures' `crew`."""
    loops: dict[Name, Loop] = Field(default_factory=dict, max_length=MAX_KINDS)
    """Pallets or cards that go round, as in `{pallets: {count: 12, from: load, to: unload}}`."""
    products: dict[Name, Product] = Field(default_factory=dict, max_length=MAX_KINDS)
    """The mix, as in `{A: {share: 60%, lot: 20}, B: {share: 40%, lot: 20}}`."""
    shifts: dict[Name, Shift] = Field(default_factory=dict, max_length=MAX_KINDS)
    """Working hours for stations' `shift`, as in `{days: {period: 24 h, open: [[6 h, 22 h]]}}`."""
    deadlock: Annotated[Literal["stop", "exchange"], AnyCase] = "stop"
    """With `exchange`, parts that block one another in a circle swap places at once."""

    @classmethod
    def _expand(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        keys = {as_key(str(key)): key for key in value}
        unit_key, stations = keys.get("time_unit", "time_unit"), value.get(keys.get("stations"))
        if hasattr(stations, "reset_index"):
            mend = "give it as it is to `evaluate`, `optimize` or `Job(model=...)`"
            raise FieldError(("stations",), f"a DataFrame is a table; {mend}")
        for key in keys.keys() & {"columns", "assume"}:
            raise FieldError((key,), "is for a table, and these stations are a list; leave it out")
        with at("time_unit"):
            stated = None if value.get(unit_key) is None else read_unit(value[unit_key])
        stated = stated or next(filter(None, held_units(stations)), None)
        sections = {key: value[keys[key]] for key in _WITH_TIMES if key in keys}
        units = (first_unit(section, key) for key, section in sections.items())
        if (unit := stated or next(filter(None, units), None)) is None or stations is None:
            return value
        for key, section in sections.items():
            with at(key):
                value = value | {keys[key]: converted(section, key, unit, stated)}
        return value | {unit_key: unit}

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_names()
        if sum(self.servers) > MAX_MACHINES:
            raise FieldError(
                ("stations",), f"more than {MAX_MACHINES:,} machines in all; use fewer"
            )
        self._check_flow()
        self._check_plant()
        if self.time_unit:
            self._hold_times()
        return self

    def _hold_times(self) -> None:
        """They are this model's own, since any that stood in no model were built anew."""
        held = Held(self.time_unit)
        shared: list[Loop | Shift] = [*self.loops.values(), *self.shifts.values()]
        for each in shared:
            each._held = held
        for station in self.stations:
            times = [station.service, station.arrivals, station.setup, *station.by_product.values()]
            for failure in station.stops:
                times += [failure.repair, None if failure.clock == "cycles" else failure.uptime]
            for time in times:
                if isinstance(time, Distribution):
                    time._held = held

    def _check_names(self) -> None:
        seen: Counter[str] = Counter()
        routed = any(station.next is not None for station in self.stations)
        for index, station in enumerate(self.stations):
            seen[station.name] += 1
            if seen[station.name] > 1:
                raise FieldError(
                    ("stations", index, "name"), f"{station.name!r} is used twice; rename one"
                )
            if routed and station.next is None:
                raise FieldError(
                    ("stations", index, "next"),
                    f"missing at {station.name!r}; give every station a `next` (`exit` for the last), or none",
                )

    def _check_flow(self) -> None:
        leaving = [index for index, routes in enumerate(self.routes) if OUT in routes]
        if trapped := _unreached(leaving, self.predecessors):
            raise FieldError(
                ("stations", trapped[0], "next"),
                f"a part at {self.names[trapped[0]]!r} can never leave; add a route that leads to `exit`",
            )
        fed = [
            index
            for index, station in enumerate(self.stations)
            if station.arrivals or self.saturated[index]
        ]
        if dry := _unreached(fed, [[to for to in routes if to != OUT] for routes in self.routes]):
            raise FieldError(
                ("stations", dry[0], "arrivals"),
                f"no part ever reaches {self.names[dry[0]]!r}; give the station where parts enter "
                "`arrivals: unlimited` or an arrival distribution",
            )

    def _check_plant(self) -> None:
        known = {"crews": self.crews, "shifts": self.shifts, "products": self.products}
        check_references(self.stations, known)  # type: ignore[arg-type]
        check_shares(self.products)
        for name in self.crews.keys() & self.loops.keys():
            raise FieldError(("loops", name), "a crew has this name too; rename one")
        used = set(self.buffered)
        for index, buffer in enumerate(self.buffers):
            check_conveyor(buffer, index in used)
        if len(set(self.buffer_names)) < len(self.buffers):
            twice = max(self.buffer_names, key=self.buffer_names.count)
            raise FieldError(("stations",), f"{twice!r} names two buffers; rename a station")
        self._check_assemblies_can_start()
        _ = self.circuits  # which are checked as they are traced

    def _check_assemblies_can_start(self) -> None:
        if self.flow_order is not None or len(self.buffers) == len(self.stations):
            return
        supplied = {
            x for x, station in enumerate(self.stations) if station.arrivals or self.saturated[x]
        }
        while True:
            working = {x for x, own in enumerate(self.inputs) if supplied.issuperset(own)}
            reached = {
                x for x, buffer in enumerate(self.buffers) if working.intersection(buffer.origins)
            }
            if reached <= supplied:
                break
            supplied |= reached
        for index, buffer in enumerate(self.buffers):
            if index not in supplied and supplied.intersection(self.inputs[buffer.station]):
                raise FieldError(
                    ("stations", buffer.station, "needs"),
                    f"nothing feeds {buffer.name!r} before the station has made a part itself, so it "
                    "can never start; name in `needs` only stations that come before it",
                )

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(station.name for station in self.stations)

    @cached_property
    def servers(self) -> tuple[int, ...]:
        return tuple(station.servers for station in self.stations)

    @cached_property
    def routes(self) -> tuple[dict[int, float], ...]:
        """For each station, the share of its good parts that goes to each station, or to OUT.

        The stations of a list stand here with equal shares; `flow` estimates their real ones.
        """
        count = len(self.stations)
        if self.stations[0].next is None:
            return tuple({index + 1 if index + 1 < count else OUT: 1.0} for index in range(count))
        positions = {name: index for index, name in enumerate(self.names)} | {EXIT: OUT}
        routes = []
        for index, station in enumerate(self.stations):
            listed = station.next if isinstance(station.next, tuple) else [str(station.next)]
            named = station.next if isinstance(station.next, dict) else dict.fromkeys(listed, 1.0)
            shares: dict[int, float] = {}
            for name, share in named.items():
                target = OUT if keyword(name) == EXIT else positions.get(name)
                if target is None:
                    problem = f"there is no station {name!r}; {suggest(name, positions)}"
                    raise FieldError(("stations", index, "next"), problem)
                if share > 0:
                    shares[target] = shares.get(target, 0) + share / sum(named.values())
            routes.append(shares)
        return tuple(routes)

    @cached_property
    def leaving(self) -> tuple[float, ...]:
        """For each station, the share of its finished parts that leave the network as good ones."""
        pairs = zip(self.routes, self.stations, strict=True)
        return tuple(routes.get(OUT, 0) * (1 - station.scrap) for routes, station in pairs)

    @cached_property
    def predecessors(self) -> tuple[tuple[int, ...], ...]:
        found: list[list[int]] = [[] for _ in self.stations]
        for origin, routes in enumerate(self.routes):
            for target in routes.keys() - {OUT}:
                found[target].append(origin)
        return tuple(map(tuple, found))

    @cached_property
    def saturated(self) -> tuple[bool, ...]:
        """Which stations never lack a part."""
        return tuple(
            station.arrivals == "unlimited" or (station.arrivals is None and not before)
            for station, before in zip(self.stations, self.predecessors, strict=True)
        )

    @cached_property
    def feeds(self) -> dict[int, Distribution]:
        """The time between outside arrivals, for the stations that have them."""
        return {
            index: station.arrivals
            for index, station in enumerate(self.stations)
            if isinstance(station.arrivals, Distribution)
        }

    @cached_property
    def buffers(self) -> tuple[Buffer, ...]:
        """One for each station, at its number; then one for each further input of an assembly."""
        return buffers_in(self.stations, self.predecessors)

    @cached_property
    def buffer_names(self) -> tuple[str, ...]:
        return tuple(buffer.name for buffer in self.buffers)

    @cached_property
    def inputs(self) -> tuple[tuple[int, ...], ...]:
        """Each station's buffers, the leading one first."""
        found: list[list[int]] = [[] for _ in self.stations]
        for index, buffer in enumerate(self.buffers):
            found[buffer.station].append(index)
        return tuple(map(tuple, found))

    def buffer_between(self, origin: int, target: int) -> int:
        return next(each for each in self.inputs[target] if origin in self.buffers[each].origins)

    @cached_property
    def buffered(self) -> tuple[int, ...]:
        """The buffers in which a part can ever wait, in the order of their stations."""
        in_order = (index for own in self.inputs for index in own)
        return tuple(x for x in in_order if self.buffers[x].origins or x in self.feeds)

    @cached_property
    def is_bounded(self) -> bool:
        """Whether every buffer has a limit."""
        return all(self.buffers[index].places != "unlimited" for index in self.buffered)

    @cached_property
    def circuits(self) -> tuple[Circuit, ...]:
        """One for each of `loops`."""
        layout = (self.stations, self.routes, self.buffers)
        return tuple(circuit_of(name, loop, *layout) for name, loop in self.loops.items())

    @cached_property
    def flow_order(self) -> tuple[int, ...] | None:
        """The stations, each after all its predecessors; None if the network has a loop."""
        try:
            return tuple(TopologicalSorter(dict(enumerate(self.predecessors))).static_order())
        except CycleError:
            return None

    @cached_property
    def is_series(self) -> bool:
        """Whether parts enter at the first station only and pass all stations in the listed order."""
        targets = [*range(1, len(self.stations)), OUT]
        in_order = all(
            list(routes) == [to] for routes, to in zip(self.routes, targets, strict=True)
        )
        return in_order and all(station.arrivals is None for station in self.stations[1:])


def reached_from(starts: Iterable[int], neighbours: Sequence[Sequence[int]]) -> set[int]:
    """The starts included."""
    pending = list(starts)
    reached = set(pending)
    while pending:
        fresh = set(neighbours[pending.pop()]) - reached
        reached |= fresh
        pending += fresh
    return reached


def _unreached(starts: Iterable[int], neighbours: Sequence[Sequence[int]]) -> list[int]:
    return sorted(set(range(len(neighbours))) - reached_from(starts, neighbours))
