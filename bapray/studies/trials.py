"""What trials of small changes to a line share: the changes as decisions, and a run that is long enough."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from bapray.engines.settings import Evaluation
from bapray.model.calendar import in_whole_periods
from bapray.model.decisions import Decision, Decisions
from bapray.model.distribution import Distribution
from bapray.model.domains import Options
from bapray.model.network import Model
from bapray.model.pace import event_rate
from bapray.model.paths import Place, plain
from bapray.numerics.arrays import Ints

SHORTER_CYCLE, SHORTER_REPAIR = 0.95, 0.75
_ENOUGH_EVENTS = 1e5  # in the window of a replication, since paired differences need few


def faster_cycle(line: Model, index: int) -> list[Decision]:
    """One for each of the station's times. Entry 0 is today's time, and 1 the shorter one."""
    station = line.stations[index]
    times = {("service",): station.service} | {
        ("by_product", name): time for name, time in station.by_product.items()
    }
    return [_shortening(line, Place(index, keys), x, SHORTER_CYCLE) for keys, x in times.items()]


def faster_repair(line: Model, index: int) -> list[Decision]:
    """Likewise, for each kind of stop."""
    stops, found = line.stations[index].stops, []
    for number, stop in enumerate(stops):
        keys = ("failure", str(number), "repair") if len(stops) > 1 else ("failure", "repair")
        found.append(_shortening(line, Place(index, keys), stop.repair, SHORTER_REPAIR))
    return found


def one_of_two(line: Model, place: Place, today: Any, changed: Any) -> Decision:
    return Decision(place, place.path(line), place.path(line), Options((today, changed)), today)


def with_changes(decisions: Decisions, changes: Iterable[Decision]) -> Ints:
    """Today's design, with each of these at its entry 1."""
    design = decisions.today.copy()
    design[[decisions.column(change) for change in changes]] = 1
    return design


def _shortening(line: Model, place: Place, time: Distribution, share: float) -> Decision:
    cut = {"max": time.cap * share} if time.cap < np.inf else {}
    shorter = time.replace(scale=time.scale * share, shift=time.shift * share, **cut)
    return one_of_two(line, place, plain(time), plain(shorter))


def shortened(evaluation: Evaluation, line: Model, least_window: float = 0) -> Evaluation:
    if evaluation.engine == "simpy":  # on the same sample paths, far sooner
        evaluation = evaluation.replace(engine="simulation", part_horizon=None)
    if evaluation.horizon is None or evaluation.part_horizon:
        return evaluation
    warmup = evaluation.warmup or 0.0
    window = max(2 * warmup, _ENOUGH_EVENTS / event_rate(line), least_window)
    horizon = warmup + in_whole_periods(window, line)
    return evaluation.replace(horizon=min(evaluation.horizon, horizon))


def shortened_for_intervals(evaluation: Evaluation, line: Model) -> Evaluation:
    """Likewise, but a replication still meets enough of the rarest stops for its interval to hold."""
    if evaluation.horizon is None:
        return evaluation
    from bapray.engines.time_scale import natural_length
    from bapray.engines.traces import MOST_EVENTS, Tracer

    return shortened(evaluation, line, natural_length(Tracer.of(line, evaluation, MOST_EVENTS))[0])
