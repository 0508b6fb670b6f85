"""The room in front of each station, however the table gives it: before, after, in pallets or in minutes."""

import math
from collections.abc import Callable
from typing import NamedTuple

from bapray.tables.choices import flag
from bapray.tables.columns import Entry, Record
from bapray.tables.machine import Context, Machine
from bapray.tables.meanings import Rank, names_a_side
from bapray.tables.naming import Draft
from bapray.tables.phrases import folded
from bapray.tables.plant.line import Input, Line, one_or_by_input

_UNLIMITED = (
    "unlimited", "inf", "infinite", "infinity", "\u221e",
    "unbegrenzt", "unendlich", "illimite", "infini", "ilimitado", "infinito",
)  # fmt: skip


class _Room(NamedTuple):
    places: float  # infinite if unlimited
    cost: float | None  # of one place
    entry: Entry


def add_buffers(line: Line) -> None:
    for index, station in enumerate(line.stations):
        rooms = {way.key: _room_of(line, way) for way in line.inputs(index)}
        if given := [room for room in rooms.values() if room]:
            station["buffer"] = one_or_by_input({key: _places(x) for key, x in rooms.items()})
            line.sources["stations", index, "buffer"] = given[0].entry
        if (cost := _cost_of(line, index, next(iter(given), None))) is not None:
            station["buffer_cost"] = cost


def _places(room: _Room | None) -> float | str:
    return 0 if room is None else "unlimited" if room.places == math.inf else room.places


def _room_of(line: Line, way: Input) -> _Room | None:
    draft, station = line.drafts[way.station], line.stations[way.station]
    reader = _Reader(draft, line.pace(way), line.context)
    given = [
        reader.of_columns(draft, "buffer", lambda entry: line.share_of(entry, way)),
        *(reader.of_columns(x, "buffer_after") for x in _feeding(line, way)),
    ]
    room = _agreed([*filter(None, given), *reader.of_rows()], draft.name)
    entry = line.context.assumed.get("buffer")
    if room is None and entry and (way.station or "arrivals" in station):
        return reader.room(entry, draft.machines[0])
    return room


def _cost_of(line: Line, index: int, room: _Room | None) -> float | None:
    if room and room.cost is not None:
        return room.cost
    draft = line.drafts[index]
    reader = _Reader(draft, 1, line.context)
    if "buffer_after" in draft.machines[0]:
        return reader.cost(line.drafts[index - 1].machines[0], 1) if index else None
    is_own = room is None or any(room.entry is x.get("buffer") for x in draft.machines)
    return reader.cost(draft.machines[0], 1) if is_own else None


def _feeding(line: Line, way: Input) -> list[Draft]:
    """The stations whose buffer after them is this one."""
    for draft, station in zip(line.drafts, line.stations, strict=True) if line.is_routed else ():
        entry = draft.machines[0].given("buffer_after") or next((x for x, _ in draft.rooms), None)
        if entry and (draft.rooms or isinstance(station.get("next"), dict | list)):
            raise entry.error(
                "with routes it is not clear whose buffer this is; give each station's own, in a "
                "column `Buffer before`"
            )
    return [line.drafts[origin] for origin in way.origins]


def _agreed(rooms: list[_Room], name: str) -> _Room | None:
    if other := next((room for room in rooms if room.places != rooms[0].places), None):
        raise other.entry.error(
            f"gives {other.places:g} places before {name}, but {rooms[0].entry.where} gives "
            f"{rooms[0].places:g}; a station has one buffer, so write their sum in one, and clear the other"
        )
    return rooms[0] if rooms else None


class _Reader:
    """Of the buffer in front of one station."""

    def __init__(self, draft: Draft, pace: float, context: Context) -> None:
        self._draft, self._pace, self._context = draft, pace, context

    def of_columns(
        self, holder: Draft, meaning: str, own: Callable[[Entry], Entry | None] = lambda x: x
    ) -> _Room | None:
        """`own` picks this buffer's figure from a cell that has one for each input."""
        entries = [(own(entry), x) for x in holder.machines if (entry := x.given(meaning))]
        rooms = [self.room(entry, record) for entry, record in entries if entry]
        return _agreed([room for room in rooms if room.places] or rooms, self._draft.name)

    def of_rows(self) -> list[_Room]:
        """Several in a row make one."""
        rooms = [self.room(entry, record) for entry, record in self._draft.rooms]
        return [room._replace(places=sum(x.places for x in rooms)) for room in rooms[:1]]

    def cost(self, record: Record, parts_each: float) -> float | None:
        machine = Machine(self._draft.name, record, self._context)
        if (entry := machine.given("buffer_cost")) is None:
            return None
        unit = entry.amount(is_large=True)[1]
        if unit.container:
            return machine.price(entry) / (machine.parts_in(unit) or parts_each)
        if parts_each != 1 and not unit.per_part:
            self._context.findings.warn(
                f"{entry.column.title!r} was read as the cost of room for one part. If it is that for "
                f"a container, give {flag('column', entry.column.title, 'buffer_cost (per container)')}."
            )
        return machine.price(entry)

    def room(self, entry: Entry, record: Record) -> _Room:
        if folded(entry.text) in _UNLIMITED:
            return _Room(math.inf, self.cost(record, 1), entry)
        number, unit = entry.amount(is_large=True)
        if unit.given - {"counts", "container", "number", "time"}:
            raise entry.error(f"{entry.text!r:.40} is no buffer; write a number of places")
        if unit.time:
            return _Room(self._in_time(entry), self.cost(record, 1), entry)
        each = self._parts_each(entry, record)
        places = number if each == 1 else round(number * each, 6)
        return _Room(places, self.cost(record, each), entry)

    def _in_time(self, entry: Entry) -> int:
        if entry.text.endswith("m"):
            raise entry.error(f"{entry.text!r:.40} is a length; write how many parts fit on it")
        title = entry.column.title
        self._context.findings.warn(
            f"{title!r} was read as a time: each buffer holds what the station after it works off in "
            f"that time. If it gives places, give {flag('column', title, f'{entry.column.meaning} (parts)')}."
        )
        places = round(self._context.clock.time(entry) / self._pace)
        self._context.findings.assume(self._draft.name, f"a buffer of {places} places")
        return places

    def _parts_each(self, entry: Entry, record: Record) -> float:
        unit, title = entry.amount(is_large=True)[1], entry.column.title
        machine = Machine(self._draft.name, record, self._context)
        station = Machine(self._draft.name, self._draft.machines[0], self._context)
        made_in = station.pace.amount(is_large=True)[1]
        is_made_by_container = bool(made_in.container) and not station.parts_in(made_in)
        if unit.container and (each := machine.parts_in(unit) or station.parts_in(unit)):
            self._context.findings.note(
                f"{title!r} was converted to places for single parts, which is what all results count."
            )
            return each
        if unit.container and not (is_made_by_container and made_in.container == unit.container):
            mend = flag("assume", "parts_per_container", "24")
            self._context.findings.warn(
                f"{title!r} was read with one part in each {unit.container}. Give {mend} with the "
                "right number."
            )
        elif not unit.given and self._context.containers:
            self._context.findings.warn(
                f"Some stations count containers, but {title!r} was read as single parts. Name the unit "
                f"in its cells, as in `50 cases`; if it is right, give "
                f"{flag('column', title, f'{entry.column.meaning} (parts)')}."
            )
        elif unit.counts and is_made_by_container and not unit.container:
            self._context.findings.warn(
                f"{station.pace.column.title!r} counts containers and {title!r} counts parts, but both "
                f"were read alike. Give {flag('assume', 'parts_per_container', '24')} with the right number."
            )
        return 1


def about_the_ends(line: Line) -> None:
    drafts, stations, context = line.drafts, line.stations, line.context
    sources = {
        station["name"]: line.sources["stations", index, "buffer"]
        for index, station in enumerate(stations)
        if "buffer" in station
    }
    first, findings = stations[0], context.findings
    if any(record.given("buffer_after") for record in drafts[-1].machines):
        findings.pass_over("The buffer after the last station has no effect.")
    if not sources:
        context.resting_on["no buffers"] = [station["name"] for station in stations]
        if len(stations) > 1 or "arrivals" in first:
            findings.note("The table gives no buffers, so each has 0 places.")
    elif not any(draft.rooms for draft in drafts):
        fed = [x for index, x in enumerate(stations) if index and line.is_fed(index)]
        for station in (x for x in fed if x["name"] not in sources):
            findings.assume(station["name"], "no places in front")
            context.resting_on.setdefault("empty buffer", []).append(station["name"])
    if not first.get("buffer") or "arrivals" in first or "next" in first:
        return
    findings.assume(
        first["name"], "it never lacks parts, so the buffer in front of it has no effect"
    )
    column = sources[first["name"]].column
    has_side = names_a_side(column.heading.phrase) or column.rank == Rank.CHOSEN
    if len(stations) > 1 and not stations[-1].get("buffer") and not (has_side or drafts[0].rooms):
        findings.warn(
            f"{column.title!r} was read as the room in front of each station, but the first has some "
            f"and the last has none. If it is the room after, give "
            f"{flag('column', column.title, 'buffer_after')}; if not, =buffer."
        )
