"""Where a loop's pallets go. The layout alone says which parts are on one, so a part need not know."""

from collections.abc import Sequence
from typing import NamedTuple

from bapray.errors import FieldError, suggest
from bapray.model.buffers import Buffer
from bapray.model.plant import Loop
from bapray.model.station import OUT, Station

Routes = Sequence[dict[int, float]]


class Circuit(NamedTuple):
    name: str
    loop: Loop
    first: int
    last: int
    buffers: tuple[int, ...]  # in which parts wait on a pallet
    carried: dict[int, int]  # by station on the loop: the pallets under one finished part

    def freed_by(self, station: int, is_scrapped: bool) -> int:
        """An assembled part goes on with one pallet, and frees those of its other parts."""
        goes_on = not is_scrapped and station != self.last
        return self.carried[station] - goes_on


def circuit_of(
    name: str, loop: Loop, stations: Sequence[Station], routes: Routes, buffers: Sequence[Buffer]
) -> Circuit:
    """Raises a FieldError for a loop that could lose or lack its pallets."""
    names = [station.name for station in stations]
    for key, end in (("from", loop.from_), ("to", loop.to)):
        if end not in names:
            problem = f"there is no station {end!r}; {suggest(end, names)}"
            raise FieldError(("loops", name, key), problem)
    first, last = names.index(loop.from_), names.index(loop.to)
    passing_on = _passing_on(name, names, routes, first, last)
    carrying = [index for index, each in enumerate(buffers) if passing_on & set(each.origins)]
    carried = {first: 1}
    for buffer in (buffers[index] for index in carrying):
        _check_all_on_pallets(name, stations, buffer, passing_on)
        carried[buffer.station] = carried.get(buffer.station, 0) + buffer.needs
    for index, pallets in carried.items():
        if (at_once := pallets * stations[index].batch) > loop.count:
            problem = f"{names[index]!r} works on {at_once} parts at once, each on its own pallet"
            raise FieldError(("loops", name, "count"), f"{problem}; write {at_once} or more")
    if loop.places is not None and loop.places < stations[first].batch:
        problem = f"{names[first]!r} takes {stations[first].batch} at once from the return track"
        raise FieldError(("loops", name, "places"), f"{problem}; give it as many places")
    return Circuit(name, loop, first, last, tuple(carrying), carried)


def _passing_on(name: str, names: list[str], routes: Routes, first: int, last: int) -> set[int]:
    """The stations whose parts go on with their pallet."""
    found: set[int] = set()
    pending = [first]
    while pending:
        if (index := pending.pop()) == last or index in found:
            continue
        found.add(index)
        if OUT in routes[index]:
            raise FieldError(
                ("loops", name, "to"),
                f"parts leave at {names[index]!r} without passing {names[last]!r}, so their pallets "
                "would never come back; end the loop at a station that all of them pass, or "
                "model the loss as `scrap`",
            )
        if first in routes[index]:
            raise FieldError(
                ("loops", name, "from"),
                f"parts come back from {names[index]!r} to {names[first]!r} on their pallets, and "
                "would take another; start the loop at a loading station before it",
            )
        pending += routes[index]
    return found


def _check_all_on_pallets(
    name: str, stations: Sequence[Station], buffer: Buffer, passing_on: set[int]
) -> None:
    strangers = [repr(stations[index].name) for index in buffer.origins if index not in passing_on]
    strangers += ["outside"] * bool(buffer.is_main and stations[buffer.station].arrivals)
    if strangers:
        raise FieldError(
            ("loops", name),
            f"parts from {strangers[0]} reach {buffer.name!r} without a pallet, among parts that "
            "have one; choose `from` and `to` so that the loop takes them in, or, if they are "
            "fitted there, name them in `needs`",
        )
