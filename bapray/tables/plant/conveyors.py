"""Transport times, which make buffers conveyors."""

import math
from statistics import fmean

from bapray.errors import InputError
from bapray.tables.choices import IGNORE, flag
from bapray.tables.columns import Entry
from bapray.tables.findings import listed
from bapray.tables.meanings import names_a_side
from bapray.tables.plant.line import Input, Line, one_or_by_input
from bapray.tables.plant.pallets import add_way_back

_Ride = tuple[float, Entry]


def add_conveyors(line: Line) -> None:
    _settle_side(line)
    before, after = line.entries("transit"), line.entries("transit_after")
    without_places = []
    for index, station in enumerate(line.stations):
        if not line.is_fed(index):
            continue
        rides = [(way, _ride(line, way, before, after)) for way in line.inputs(index)]
        if (source := next((ride[1] for _, ride in rides if ride), None)) is None:
            continue
        given, times, places = station.get("buffer", 0), {}, {}
        for way, ride in rides:
            times[way.key] = ride[0] if ride else 0
            places[way.key] = given.get(way.key, 0) if isinstance(given, dict) else given
            if ride and places[way.key] == 0:
                places[way.key] = _under_way(line, way, ride[0])
                without_places.append(f"{places[way.key]} before {station['name']}")
                line.sources["stations", index, "buffer"] = source
            elif ride and places[way.key] != "unlimited":
                _doubt_room(line, way, places[way.key], ride)
        line.set(index, "transit", one_or_by_input(times), source)
        station["buffer"] = one_or_by_input(places)
    if without_places:
        line.findings.warn(
            "A part needs a place while it travels, and the table gives none. So there are as many as "
            f"are under way at full speed: {listed(without_places)}. Write the real number under `Buffer`."
        )
    _about_the_ends(line, before, after)


def _settle_side(line: Line) -> None:
    """A header that names no side goes by the end that is empty, or else by the buffers' side."""
    entries = line.entries("transit")
    if not entries:
        return
    column, last = next(iter(entries.values())).column, len(line.stations) - 1
    records = [record for draft in line.drafts for record in draft.machines]
    is_open = column.is_optional and not names_a_side(column.heading.phrase)
    if not is_open or any("transit_after" in record for record in records):
        return
    at_start, at_end = (x in entries and entries[x].text != "0" for x in (0, last))
    is_after = at_start if at_start != at_end else "buffer_after" in records[0]
    sides = {"transit": "to each station", "transit_after": "from each station to the next"}
    read, other = reversed(sides) if is_after else sides
    line.findings.note(
        f"{column.title!r} was read as the way {sides[read]}. If it is that {sides[other]}, give "
        f"{flag('column', column.title, other)}."
    )
    for record in records if is_after else ():
        if "transit" in record:
            record["transit_after"] = record.pop("transit")


def _time(line: Line, entry: Entry) -> float:
    if entry.text.endswith("m"):
        raise entry.error(f"{entry.text!r:.40} is a length; write how long a part takes for it")
    return line.time(entry)


def _ride(
    line: Line, way: Input, before: dict[int, Entry], after: dict[int, Entry]
) -> _Ride | None:
    own = line.share_of(before[way.station], way) if way.station in before else None
    here = (_time(line, own), own) if own else _of_rows(line, way.station)
    there = [(_time(line, after[x]), after[x]) for x in way.origins if x in after]
    if there:
        times = [time for time, _ in there] + [0.0] * (len(way.origins) - len(there))
        if len(set(times)) > 1:
            line.findings.warn(
                f"The ways to {line.drafts[way.station].name} take different times, but end in one "
                "buffer; their mean was read."
            )
        if here and here[0] and not math.isclose(here[0], fmean(times)):
            raise there[0][1].error(
                f"is the same way as {here[1].where}, with another time; write their sum in one, "
                "and clear the other"
            )
        here = fmean(times), there[0][1]
    return here if here and here[0] else None


def _of_rows(line: Line, index: int) -> _Ride | None:
    """A buffer with a row of its own may have its time among the cycle times."""
    rides = []
    for _, record in line.drafts[index].rooms:
        if entry := record.given("transit") or record.given("transit_after"):
            rides.append((_time(line, entry), entry))
        elif not (entry := record.pace).cell.says_nothing:
            try:
                rides.append((_time(line, entry), entry))
            except InputError as error:
                line.findings.warn(f"The time of a buffer was left out. {error}.")
            else:
                line.assume(index, "the time of the buffer in front is that of the ride on it")
    return (sum(time for time, _ in rides), rides[0][1]) if rides else None


def _under_way(line: Line, way: Input, time: float) -> int:
    """Parts come no faster than they are made, nor than they are taken."""
    supply = sum(1 / line.interval(origin) for origin in way.origins) or math.inf
    parts = time * min(supply, 1 / line.pace(way))
    return max(math.ceil(min(round(parts, 9), 1e18)), 1)


def _doubt_room(line: Line, way: Input, places: float, ride: _Ride) -> None:
    time, entry = ride
    if places < (wanted := _under_way(line, way, time)):
        mend = flag("column", entry.column.title, IGNORE)
        line.findings.warn(
            f"Parts keep their place while they travel, so the {places:g} before "
            f"{line.drafts[way.station].name} may hold the line back: full speed takes {wanted}. If "
            "they travel outside the buffer, add those places"
            + (f", or give {mend}." if entry.column.is_optional else ".")
        )


def _about_the_ends(line: Line, before: dict[int, Entry], after: dict[int, Entry]) -> None:
    for index, entry in before.items():
        if not line.is_fed(index) and _time(line, entry):
            line.assume(index, "it never lacks parts, so the way to it has no effect")
    for index, entry in after.items():
        time = 0 if line.targets[index] else _time(line, entry)
        if time and not add_way_back(line, index, time, entry):
            line.assume(index, "parts leave the line there, so the way after it has no effect")
