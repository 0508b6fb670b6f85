"""A model's buffers. Every station has one, and an assembly one more for each further input."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from bapray.errors import FieldError, suggest
from bapray.model.station import MAIN, Station

BY_INPUT = ("buffer", "transit", "transit_per_place")


class Buffer(NamedTuple):
    station: int
    key: str | None  # its input's name, at a station whose `needs` is a mapping
    name: str  # in results and bounds
    origins: tuple[int, ...]  # the stations that feed it
    needs: int  # for one finished part
    places: int | str
    transit: float
    transit_per_place: float

    @property
    def is_main(self) -> bool:
        """Whether parts from outside, if the station gets any, come this way."""
        return self.key in (None, MAIN)

    @property
    def is_conveyor(self) -> bool:
        return bool(self.transit or self.transit_per_place)

    def transit_with(self, places: int | str) -> float:
        return self.transit + (self.transit_per_place and self.transit_per_place * int(places))


def buffers_in(
    stations: Sequence[Station], predecessors: Sequence[tuple[int, ...]]
) -> tuple[Buffer, ...]:
    """Each station's leading buffer at the station's own number, and the further ones after them."""
    by_station = [_buffers_at(stations, *pair) for pair in enumerate(predecessors)]
    return (*(own[0] for own in by_station), *(each for own in by_station for each in own[1:]))


def _buffers_at(stations: Sequence[Station], index: int, before: tuple[int, ...]) -> list[Buffer]:
    station, origins = stations[index], _origins_by_input(stations, index, before)
    for field in BY_INPUT:
        _check_keys(station, index, field, list(origins))

    def own(value: Any, key: str | None, default: int) -> Any:
        return value.get(key, default) if isinstance(value, dict) else value

    return [
        Buffer(
            index,
            key,
            station.name if key is None else f"{station.name} from {key}",
            feeders,
            own(station.needs, key, 1),
            *(own(getattr(station, field), key, 0) for field in BY_INPUT),
        )
        for key, feeders in origins.items()
    ]


def _origins_by_input(
    stations: Sequence[Station], index: int, before: tuple[int, ...]
) -> dict[str | None, tuple[int, ...]]:
    station = stations[index]
    if not isinstance(station.needs, dict):
        return {None: before}
    feeders = {stations[origin].name: origin for origin in before}
    named = [name for name in station.needs if name != MAIN]
    for name in named:
        if name not in feeders:
            is_station = any(other.name == name for other in stations)
            mend = (
                f"give {name!r} `next: {station.name}`"
                if is_station
                else f"there is no such station; {suggest(name, [*feeders, MAIN])}"
            )
            raise FieldError(
                ("stations", index, "needs", name), f"nothing feeds this input; {mend}"
            )
    others = tuple(origin for name, origin in feeders.items() if name not in named)
    has_main = bool(others or station.arrivals)
    if MAIN in station.needs and not has_main:
        mend = "route another station here, give `arrivals`, or leave it out"
        raise FieldError(("stations", index, "needs", MAIN), f"nothing feeds this input; {mend}")
    main: dict[str | None, tuple[int, ...]] = {MAIN: others} if has_main else {}
    return main | {name: (feeders[name],) for name in named}


def _check_keys(station: Station, index: int, field: str, inputs: list[str | None]) -> None:
    given = getattr(station, field)
    if not isinstance(given, dict):
        return
    if inputs == [None]:
        mend = "write one number, or name the inputs in `needs`"
        raise FieldError(("stations", index, field), f"this station has one buffer; {mend}")
    for key in given:
        if key not in inputs:
            problem = f"{key!r} is no input of {station.name!r}; {suggest(key, map(str, inputs))}"
            raise FieldError(("stations", index, field, key), problem)


def check_conveyor(buffer: Buffer, is_ever_used: bool) -> None:
    if not buffer.is_conveyor:
        return
    here = ("stations", buffer.station)
    if not is_ever_used:
        mend = "`transit` is the way to a station, so give it to the next one"
        raise FieldError((*here, "transit"), f"{buffer.name!r} is never starved; {mend}")
    if buffer.places == 0:
        problem = f"the conveyor to {buffer.name!r} needs a place for each part on it"
        raise FieldError((*here, "buffer"), f"{problem}; write 1 or more")
    if buffer.places == "unlimited" and buffer.transit_per_place:
        problem = "an unlimited buffer would take for ever; give `buffer` a size, or use `transit`"
        raise FieldError((*here, "transit_per_place"), problem)
