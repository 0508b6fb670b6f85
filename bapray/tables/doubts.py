"""For each assumption that a table rests on, the other case: what a study compares it with."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from bapray.model.doubts import Doubt
from bapray.model.paths import Keys, Place
from bapray.tables.findings import listed
from bapray.tables.spreads import mean_of

Station = dict[str, Any]
_SOME_PLACES = 5


class _Case(NamedTuple):
    assumed: str
    otherwise: str
    mend: str
    values: Callable[[Station], dict[Keys, Any]] | None


def _scaled(time: dict[str, Any], factor: float) -> dict[str, Any]:
    return time | {"scale": factor}


def _services(station: Station) -> dict[Keys, dict[str, Any]]:
    by_product = station.get("by_product", {})
    return {("service",): station["service"]} | {
        ("by_product", x): by_product[x] for x in by_product
    }


def _of_breakdowns(
    change: Callable[[Any], Any], *keys: str
) -> Callable[[Station], dict[Keys, Any]]:
    """They come first where a station has several kinds of stop."""

    def values(station: Station) -> dict[Keys, Any]:
        stops = station["failure"]
        path, stop = (
            (("failure", "0"), stops[0]) if isinstance(stops, list) else (("failure",), stops)
        )
        return {(*path, key): change(stop[key]) for key in keys}

    return values


def _longer(*keys: str) -> Callable[[Station], dict[Keys, Any]]:
    return _of_breakdowns(lambda time: _scaled(time, 2), *keys)


_CASES = {
    "spread": _Case(
        "Cycle times{where} were taken as exponential, since the table gives no spread.",
        "fixed times",
        'Add a column `CV`, or give --assume "cv=0.1" with your own figure; 0 is fixed, 1 exponential.',
        lambda station: {keys: mean_of(time) for keys, time in _services(station).items()},
    ),
    "no buffers": _Case(
        "The table gives no buffers, so each has 0 places.",
        "ample room",
        'Add a column `Buffer`, or give --assume "buffer=0" with your own figure.',
        None,
    ),
    "empty buffer": _Case(
        "The table gives no buffer{where}, so it has 0 places.",
        f"{_SOME_PLACES} places",
        'Write 0 or the number in each cell, or give --assume "buffer=0" with your own figure.',
        lambda _: {("buffer",): _SOME_PLACES},
    ),
    "each machine": _Case(
        "The speed{where} was taken as that of each machine.",
        "that speed for all of them together",
        'Write `per machine` or `total` in the header of a rate, or give --column "HEADER=total rate".',
        lambda x: {keys: _scaled(time, x["servers"]) for keys, time in _services(x).items()},
    ),
    "length of stops": _Case(
        "The length of the stops{where} is assumed.",
        "half as many that last twice as long",
        "Add a column `MTTR (min)` with measured times.",
        _longer("uptime", "repair"),
    ),
    "repair time": _Case(
        "The repair time{where} is assumed.",
        "repairs twice as long",
        "Add a column `MTTR (min)` with measured times.",
        _longer("repair"),
    ),
    "repair spread": _Case(
        "Repair times{where} were taken as exponential, so some are very long.",
        "repairs of a fixed length",
        'Add a column `MTTR CV`, or give --assume "mttr_cv=1" with your own figure.',
        _of_breakdowns(mean_of, "repair"),
    ),
    "clock": _Case(
        "Machines{where} were taken to fail only while they work.",
        "failures that also strike idle machines",
        'Give --assume "clock=busy" or "clock=calendar".',
        _of_breakdowns(lambda _: "calendar", "clock"),
    ),
    "arrivals": _Case(
        "Parts were taken to arrive{where} at random.",
        "arrivals at fixed intervals",
        'Give --assume "arrival_cv=1" with your own figure; 0 is fixed, 1 at random.',
        lambda x: {("arrivals",): x["arrivals"].get("mean") or 1 / x["arrivals"]["rate"]},
    ),
}


def doubts_about(stations: list[Station], resting_on: dict[str, list[str]]) -> Iterator[Doubt]:
    if len({station["name"] for station in stations}) < len(stations):
        return  # the model will refuse that
    for key, case in _CASES.items():
        names = set(resting_on.get(key, ()))
        resting = {index: x for index, x in enumerate(stations) if x["name"] in names}
        if not resting:
            continue
        where = listed([station["name"] for station in resting.values()])
        assumed = case.assumed.format(where="" if len(resting) == len(stations) else f" at {where}")
        values = case.values and {
            Place(index, keys): value
            for index, station in resting.items()
            for keys, value in case.values(station).items()
        }
        yield Doubt(assumed, case.otherwise, case.mend, values)
