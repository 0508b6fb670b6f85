"""Translate a model into the kernels' arrays, with time in whole ticks."""

import math
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from bapray.engines.kernels import draws
from bapray.engines.kernels import plant as layout
from bapray.model.distribution import Distribution
from bapray.model.network import OUT, Model
from bapray.model.plant import Loop, Shift
from bapray.model.workload import lots_per_part
from bapray.numerics.arrays import Floats, Records

_KINDS = {
    "exponential": draws.EXPONENTIAL,
    "erlang": draws.ERLANG,
    "gamma": draws.GAMMA,
    "lognormal": draws.LOGNORMAL,
    "normal": draws.NORMAL,
    "uniform": draws.UNIFORM,
    "triangular": draws.TRIANGULAR,
    "weibull": draws.WEIBULL,
    "poisson": draws.POISSON,
    "deterministic": draws.FIXED,
    "empirical": draws.EMPIRICAL,
}
CLOCKS = {"busy": layout.BUSY, "cycles": layout.CYCLES, "calendar": layout.CALENDAR}
_MOST_MULTIPLIED_PHASES = 12  # more are quicker as a gamma, and their product could underflow
_LONGEST_PERIOD = 2**50  # ticks, far beyond every horizon
_AMPLE = 2**40  # places on a return track


def ticks_per_unit(horizon: float) -> float:
    """A power of ten, so that times which tie in the user's decimals tie in ticks."""
    return float(10.0 ** math.floor(math.log10(2**45 / horizon)))


class Ticks(NamedTuple):
    """A run's seed and length, in ticks."""

    seed: int
    per_unit: float
    warmup: int
    horizon: int

    @classmethod
    def for_run(cls, seed: int, warmup: float, horizon: float) -> "Ticks":
        unit = ticks_per_unit(horizon)
        return cls(seed, unit, round(warmup * unit), round(horizon * unit))

    def of(self, time: float) -> int:
        return round(min(time * self.per_unit, layout.NEVER))


class Timetable(NamedTuple):
    """A shift in ticks."""

    period: int
    windows: list[tuple[int, int]]


def timetable_of(shift: Shift, ticks: Ticks) -> Timetable | None:
    """None if it is always open."""

    def in_ticks(time: float) -> int:
        return round(min(time * ticks.per_unit, _LONGEST_PERIOD))

    period = max(in_ticks(shift.period), 1)
    rounded = [(in_ticks(start), in_ticks(end)) for start, end in shift.windows]
    windows = [(start, end) for start, end in rounded if end > start] or [(period - 1, period)]
    return None if windows == [(0, period)] else Timetable(period, windows)


def room_on_track(loop: Loop) -> int:
    """At the start, when all pallets are on it. It may be less than none."""
    return (loop.places or _AMPLE) - loop.count


def stop_number(machine: int, kind: int) -> int:
    """Tells apart the streams of a station's stops."""
    return machine + kind * layout.NOBODY


def lot_choices(model: Model) -> list[tuple[float, int]]:
    """A lot is of the first product whose bound is above its uniform draw. Each with its lot size."""
    if not model.products:
        return [(1.0, _AMPLE)]
    rates = lots_per_part(model)
    bounds = [*(bound / sum(rates) for bound in accumulate(rates[:-1])), 1.0]
    return list(zip(bounds, (product.lot for product in model.products.values()), strict=True))


class Laws:
    """Distributions as kernels read them, each under a number."""

    def __init__(self) -> None:
        self._records: list[Records] = []
        self._tables: list[Floats] = [np.zeros((0, 2))]

    def add(self, time: Distribution, unit: float) -> int:
        self._records.append(np.zeros(1, draws.LAW))
        _write_law(self._records[-1][0], time, unit, self._tables)
        return len(self._records) - 1

    @property
    def records(self) -> Records:
        return np.concatenate(self._records)

    @property
    def table(self) -> Floats:
        return np.concatenate(self._tables)


def build_plant(model: Model, seed: int, warmup: float, horizon: float) -> layout.Plant:
    ticks = Ticks.for_run(seed, warmup, horizon)
    unit = ticks.per_unit
    stations = np.zeros(len(model.stations), layout.STATION)
    stations["top_idle"] = stations["first_waiting"] = layout.NOBODY
    stations["saturated"] = model.saturated
    stations["rework"] = [station.rework for station in model.stations]
    stations["scrap"] = [station.scrap for station in model.stations]
    laws = np.zeros((len(stations), 4), draws.LAW)
    tables: list[Floats] = [np.zeros((0, 2))]
    routes: list[tuple[float, int]] = []
    for index, station in enumerate(model.stations):
        _write_law(laws[index, draws.SERVICE], station.service, unit, tables)
        if index in model.feeds:
            _write_law(laws[index, draws.ARRIVAL], model.feeds[index], unit, tables)
        for failure in station.stops[:1]:
            stations["clock"][index] = CLOCKS[failure.clock]
            life_unit = layout.CYCLE if failure.clock == "cycles" else unit
            _write_law(laws[index, draws.UPTIME], failure.uptime, life_unit, tables)
            _write_law(laws[index, draws.REPAIR], failure.repair, unit, tables)
        choices = route_choices(model, index)
        stations["target"][index] = choices[0][1] if len(choices) == 1 else layout.DRAWN
        stations["first_route"][index] = len(routes)
        routes += choices
    return layout.Plant(
        stations=stations,
        laws=laws,
        table=np.concatenate(tables),
        routes=np.array(routes, layout.ROUTE_ROW),
        feeds=np.array(list(model.feeds), np.uint32),
        looped=model.flow_order is None,
        seed=seed,
        warmup=ticks.warmup,
        horizon=ticks.horizon,
    )


def route_choices(model: Model, index: int) -> list[tuple[float, int]]:
    """A finished part goes to the first target whose bound is above its uniform draw."""
    scrap = bound = model.stations[index].scrap
    choices = [(scrap, layout.SCRAP)] if scrap else []
    for target, share in model.routes[index].items():
        bound += share * (1 - scrap)
        choices.append((bound, layout.LEAVE if target == OUT else target))
    return [*choices[:-1], (1.0, choices[-1][1])]


def _write_law(law: Records, time: Distribution, unit: float, tables: list[Floats]) -> None:
    law["kind"] = draws.GAMMA if (time.phases or 0) > _MOST_MULTIPLIED_PHASES else _KINDS[time.dist]
    law["a"], law["b"], law["c"] = time.parameters()
    law["shift"], law["scale"] = time.shift * unit, time.scale * unit
    law["cap"] = min(time.cap * unit, draws.LONGEST)
    if time.values is not None:
        law["first"], law["count"] = sum(map(len, tables)), len(time.values)
        cumulative = np.cumsum(time.weights or np.ones(len(time.values)))
        tables.append(np.column_stack([time.values, cumulative / cumulative[-1]]))
