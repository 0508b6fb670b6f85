"""Translate a model into the kernels' arrays, with time in whole ticks."""

import math

import numpy as np

from bapray.engines.kernels import draws
from bapray.engines.kernels import plant as layout
from bapray.model.distribution import Distribution
from bapray.model.network import OUT, Model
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
_CLOCKS = {"busy": layout.BUSY, "cycles": layout.CYCLES, "calendar": layout.CALENDAR}
_MOST_MULTIPLIED_PHASES = 12  # more are quicker as a gamma, and their product could underflow


def ticks_per_unit(horizon: float) -> float:
    """A power of ten, so that times which tie in the user's decimals tie in ticks."""
    return float(10.0 ** math.floor(math.log10(2**45 / horizon)))


def build_plant(model: Model, seed: int, warmup: float, horizon: float) -> layout.Plant:
    unit = ticks_per_unit(horizon)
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
            stations["clock"][index] = _CLOCKS[failure.clock]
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
        warmup=round(warmup * unit),
        horizon=round(horizon * unit),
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
