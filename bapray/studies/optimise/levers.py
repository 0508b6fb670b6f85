"""What to fix first: the throughput that today's line gains from each of four changes at each station,
and from more pallets and people."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bapray.compute.archive_actor import CONFIRMATION
from bapray.engines.base import Engine
from bapray.engines.registry import build_engine
from bapray.errors import FieldError
from bapray.model.base import MAX_BUFFER
from bapray.model.decisions import Decision
from bapray.model.metrics import activity
from bapray.model.network import Model
from bapray.model.paths import Keys, Place
from bapray.numerics.arrays import Ints
from bapray.results.records import Change, Design, Lever
from bapray.studies.optimise.driver import Driver
from bapray.studies.optimise.plan import Plan
from bapray.studies.trials import (
    faster_cycle,
    faster_repair,
    one_of_two,
    shortened_for_intervals,
    with_changes,
)

LEVERS = "levers"
_REPLICATIONS = 16
_MOST_SECONDS = 6  # nominal; on a long line, only the busiest stations are tried
_STATIONS = (3, 200)  # the fewest and the most that are tried
_FEWEST_PLACES = 2  # that are added; otherwise a buffer is doubled
_MORE_PALLETS = 0.25  # of today's


class _Try(NamedTuple):
    name: str
    change: Change
    added: int | None
    design: Ints


def levers(driver: Driver, today: Design | None) -> list[Lever]:
    """The largest gain first."""
    plan = driver.plan
    if today is None or not today.stations or not today.metrics["throughput"].mean:
        return []
    stations = _busiest_first(today)[: _STATIONS[1]]
    engine = _engine(plan, stations)
    tries = _affordable(engine, stations)
    designs = np.array([engine.setup.decisions.today, *(each.design for each in tries)])
    replications = _REPLICATIONS if engine.is_random else 1
    if not driver.has_time_for(LEVERS, engine, len(designs), replications, designs[0]):
        return []
    measured = driver.measure(engine, designs, replications, CONFIRMATION)
    found = [
        Lever(
            station=each.name,
            change=each.change,
            added=each.added,
            gain=measured.gain(row, 0)["throughput"],
            engine=engine.setup.evaluation.engine,
        )
        for row, each in enumerate(tries, 1)
    ]
    return sorted(found, key=lambda x: math.inf if x.gain.mean is None else -x.gain.mean)


def _busiest_first(today: Design) -> list[int]:
    active = [np.nan_to_num(activity(shares)) for shares in today.stations.values()]
    return sorted(range(len(active)), key=lambda index: -active[index])


def _engine(plan: Plan, stations: list[int]) -> Engine:
    line, setup = plan.job.model, plan.confirmation_engine.setup
    varied = [
        x for index in stations for x in faster_cycle(line, index) + faster_repair(line, index)
    ]
    varied += _more_to_share(line)
    evaluation = shortened_for_intervals(setup.evaluation, line)
    return build_engine(
        replace(
            setup,
            evaluation=evaluation,
            metrics=("throughput",),
            varied=tuple(varied),
        )
    )


def _more_to_share(line: Model) -> list[Decision]:
    pairs: dict[Keys, tuple[int, int]] = {("crews", x): (n, n + 1) for x, n in line.crews.items()}
    for name, loop in line.loops.items():
        more = min(loop.count + math.ceil(_MORE_PALLETS * loop.count), MAX_BUFFER)
        pairs["loops", name, "count"] = loop.count, more
    return [
        one_of_two(line, Place(None, keys), *x) for keys, x in pairs.items() if x[1] <= MAX_BUFFER
    ]


def _shared_tries(engine: Engine) -> list[_Try]:
    return [
        _Try(
            each.place.keys[1],
            "person" if each.place.keys[0] == "crews" else "pallet",
            each.value(1) - each.today,
            with_changes(engine.setup.decisions, [each]),
        )
        for each in _more_to_share(engine.model)
    ]


def _tries(engine: Engine, index: int) -> list[_Try]:
    decisions, line, name = engine.setup.decisions, engine.model, engine.model.names[index]

    def changed(kind: str, position: int, by: int) -> Ints:
        design = decisions.today.copy()
        decisions.entries(kind, design)[position] += by
        return design

    tries = [_Try(name, "cycle", None, with_changes(decisions, faster_cycle(line, index)))]
    if repairs := faster_repair(line, index):
        tries.append(_Try(name, "repair", None, with_changes(decisions, repairs)))
    tries.append(_Try(name, "machine", 1, changed("servers", index, 1)))
    for number in line.inputs[index]:
        buffer = line.buffers[number]
        if number in line.buffered and isinstance(buffer.places, int):
            places = min(max(buffer.places, _FEWEST_PLACES), MAX_BUFFER - buffer.places)
            tries.append(_Try(buffer.name, "room", places, changed("buffers", number, places)))
    return [each for each in tries if _can_measure(engine, each.design)]


def _can_measure(engine: Engine, design: Ints) -> bool:
    """A larger line may be beyond the exact chain."""
    try:
        engine.check(design[None])
    except FieldError:
        return False
    return True


def _affordable(engine: Engine, stations: list[int]) -> list[_Try]:
    tries = _shared_tries(engine)
    seconds, replications = 0.0, _REPLICATIONS if engine.is_random else 1
    for count, index in enumerate(stations):
        if count >= _STATIONS[0] and seconds > _MOST_SECONDS:
            break
        tries += (own := _tries(engine, index))
        for each in own:
            drawing = 0 if each.change == "room" else engine.shared_seconds(each.design)
            seconds += replications * (engine.nominal_seconds(each.design) + drawing)
    return tries
