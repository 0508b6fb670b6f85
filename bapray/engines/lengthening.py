"""A run length that was chosen for throughput, made long enough for every metric of given lines."""

import math
from collections.abc import Sequence, Set

from bapray.engines.meeting import meeting_of
from bapray.engines.settings import Evaluation
from bapray.engines.time_scale import rare_events, round_up
from bapray.engines.traces import Tracer
from bapray.model.calendar import common_period, in_whole_periods
from bapray.model.network import Model

_WARMUP_MEETINGS, _WARMUP_SPREADS = (
    1.25,
    2,
)  # by then nearly every replication has forgotten its start
_WINDOW_SPREADS = (
    16  # some tens of the stock's swings, so that a replication's mean is close to normal
)
_WINDOW_WARMUPS = 2


def open_lengths(given: Evaluation) -> frozenset[str]:
    """Those that a job leaves to the pilots."""
    return frozenset(key for key in ("warmup", "horizon") if getattr(given, key) is None)


def lengthened(
    evaluation: Evaluation,
    may_change: Set[str],
    lines: Sequence[Model],
    most_events: float,
    for_ranking: bool = False,
) -> Evaluation:
    """A ranking needs only the warm-up, since it states no interval."""
    if not may_change or evaluation.horizon is None:
        return evaluation
    old_warmup = warmup = evaluation.warmup or 0.0
    old_window = window = evaluation.horizon - warmup
    for line in lines:
        own_warmup, own_window = _needs(Tracer.of(line, evaluation, most_events))
        warmup, window = max(warmup, own_warmup), max(window, 0 if for_ranking else own_window)
    if "horizon" not in may_change:
        added = min(warmup, evaluation.horizon / 2) - old_warmup
        if period := common_period(lines[0]):
            added -= added % period
        return evaluation.replace(warmup=old_warmup + max(added, 0))
    if "warmup" not in may_change:
        warmup = old_warmup
    if warmup > old_warmup:
        window = max(window, _WINDOW_WARMUPS * warmup)
    if (warmup, window) == (old_warmup, old_window):
        return evaluation
    return evaluation.replace(warmup=warmup, horizon=warmup + window)


def _needs(tracer: Tracer) -> tuple[float, float]:
    """A line's warm-up and window. Nothing is spent on a stock that would not settle all the same."""
    events = rare_events(tracer.model, tracer.design).values()
    window = max((wanted / rate for rate, wanted in events), default=0.0)
    time, spread, _ = meeting_of(tracer)
    if time == math.inf:
        time = spread = 0
    warmup = _WARMUP_MEETINGS * time + _WARMUP_SPREADS * spread
    window = min(max(window, _WINDOW_SPREADS * spread), tracer.longest)
    return in_whole_periods(round_up(warmup), tracer.model), in_whole_periods(
        round_up(window), tracer.model
    )
