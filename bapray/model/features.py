"""What a model uses beyond plain stations in a row. An engine lists those that it supports.

So a feature that an engine has never heard of is refused, and cannot be ignored in silence.
"""

from collections.abc import Iterator, Set
from enum import Enum
from typing import NamedTuple

from bapray.model.buffers import Buffer
from bapray.model.distribution import Distribution
from bapray.model.network import Model
from bapray.model.station import Station


class Feature(Enum):
    """Each value completes the words "cannot model ...".

    Every engine takes exponential times, parallel machines and finite buffers.
    """

    LOOPS = "a loop"
    ROUTES = "routes other than one series line"
    ENDLESS_SUPPLY = "a supply without `arrivals`"
    ARRIVALS = "arrivals from outside"
    ERLANG_ARRIVALS = "arrivals that are not exponential"
    GENERAL_ARRIVALS = "arrivals that are not plain exponential or Erlang ones"
    ERLANG_SERVICE = "a service time that is not exponential"
    GENERAL_SERVICE = "a service time that is not a plain exponential or Erlang one"
    FAILURES = "failures"
    CALENDAR_FAILURES = "failures on the calendar clock"
    CYCLE_FAILURES = "failures on the cycles clock"
    GENERAL_FAILURES = "uptimes or repairs that are not exponential"
    REWORK = "rework"
    SCRAP = "scrap"
    TRANSIT = "a conveyor's transit time"
    ASSEMBLY = "an assembly"
    BATCHES = "batches"
    PALLETS = "a loop of pallets"
    SEVERAL_STOPS = "several kinds of stop"
    CREWS = "waiting for a crew"
    CHOICE_OF_ROUTE = "a choice of route"
    PRODUCTS = "a mix of products"
    SHIFTS = "shifts"
    EXCHANGE = "`deadlock: exchange`"


# Those that take parts with an identity and machines with phases. Other lines run on leaner kernels.
OF_A_PLANT = frozenset(
    {
        Feature.TRANSIT,
        Feature.ASSEMBLY,
        Feature.BATCHES,
        Feature.PALLETS,
        Feature.SEVERAL_STOPS,
        Feature.CREWS,
        Feature.CHOICE_OF_ROUTE,
        Feature.PRODUCTS,
        Feature.SHIFTS,
        Feature.EXCHANGE,
    }
)


class Use(NamedTuple):
    feature: Feature
    station: str | None  # None for the model as a whole

    def __str__(self) -> str:
        place = "" if self.station is None else f" at {self.station!r}"
        return self.feature.value + place


_CLOCKS = {"calendar": Feature.CALENDAR_FAILURES, "cycles": Feature.CYCLE_FAILURES}


def uses_of(model: Model) -> Iterator[Use]:
    """A plant's own features come first, since a refusal names the first."""
    yield from _uses_of_a_plant(model)
    if model.flow_order is None:
        yield Use(Feature.LOOPS, None)
    if not model.is_series:
        yield Use(Feature.ROUTES, None)
    for index, name in enumerate(model.names):
        yield from (Use(feature, name) for feature in _features_at(model, index))


def is_plant(model: Model) -> bool:
    return any(_uses_of_a_plant(model))


def _uses_of_a_plant(model: Model) -> Iterator[Use]:
    of_the_whole = {
        Feature.PALLETS: model.loops,
        Feature.PRODUCTS: model.products,
        Feature.EXCHANGE: model.deadlock == "exchange" and model.flow_order is None,
    }
    yield from (Use(feature, None) for feature, is_used in of_the_whole.items() if is_used)
    for station, inputs in zip(model.stations, model.inputs, strict=True):
        for feature in _of_a_plant_at(station, [model.buffers[index] for index in inputs]):
            yield Use(feature, station.name)


def _of_a_plant_at(station: Station, buffers: list[Buffer]) -> Iterator[Feature]:
    if any(buffer.is_conveyor for buffer in buffers):
        yield Feature.TRANSIT
    if station.needs != 1:
        yield Feature.ASSEMBLY
    if station.batch > 1:
        yield Feature.BATCHES
    if isinstance(station.failure, tuple):
        yield Feature.SEVERAL_STOPS
    if station.operator or any(stop.crew for stop in station.stops):
        yield Feature.CREWS
    if isinstance(station.next, tuple):
        yield Feature.CHOICE_OF_ROUTE
    if station.shift:
        yield Feature.SHIFTS


def used_features(model: Model) -> set[Feature]:
    return {use.feature for use in uses_of(model)}


def first_unsupported(model: Model, supported: Set[Feature]) -> Use | None:
    return next((use for use in uses_of(model) if use.feature not in supported), None)


def _features_at(model: Model, index: int) -> Iterator[Feature]:
    station = model.stations[index]
    if model.saturated[index]:
        yield Feature.ENDLESS_SUPPLY
    if gap := model.feeds.get(index):
        yield Feature.ARRIVALS
        yield from _beyond_exponential(gap, Feature.ERLANG_ARRIVALS, Feature.GENERAL_ARRIVALS)
    yield from _beyond_exponential(station.service, Feature.ERLANG_SERVICE, Feature.GENERAL_SERVICE)
    for failure in station.stops:
        yield Feature.FAILURES
        if failure.clock != "busy":
            yield _CLOCKS[failure.clock]
        if failure.uptime.exponential_phases != 1 or failure.repair.exponential_phases != 1:
            yield Feature.GENERAL_FAILURES
    if station.rework:
        yield Feature.REWORK
    if station.scrap:
        yield Feature.SCRAP


def _beyond_exponential(time: Distribution, erlang: Feature, general: Feature) -> Iterator[Feature]:
    if time.exponential_phases != 1:
        yield erlang if time.exponential_phases else general
