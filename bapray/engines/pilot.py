"""Trial runs that say how long a replication must be for its throughput, and how large a buffer could usefully get."""

import math
from dataclasses import replace

import numpy as np

from bapray.engines.high_speed import is_high_speed, plan_correction
from bapray.engines.row import buffers_of, servers_of
from bapray.engines.settings import Evaluation
from bapray.engines.time_scale import natural_length, round_up
from bapray.engines.traces import MOST_EVENTS, Trace, Tracer
from bapray.model.calendar import common_period, in_whole_periods
from bapray.model.domains import UNLIMITED
from bapray.model.flow import free_loads
from bapray.model.network import Model
from bapray.numerics.arrays import Floats, Ints
from bapray.numerics.intervals import t_quantile

DEFAULT_PRECISION = 0.005
_BINS = 250
_PEAK_REPLICATIONS = 8
_SETTLED_BINS = 100  # a later cut means that the pilot was too short
# Floors under MSER's cut; the second as a share of the window.
_TRANSITS_TO_FILL, _LEAST_WARMUP = 3, 0.1
_LENGTHENING = 3  # of a pilot that has not settled
_BATCHES = 5  # in each replication of the pilot; more would be too short to be independent
_LONGER_IF_ASKED = 100  # times the longest pilot, for a `precision` that the job sets
_BIAS_SHARE = 0.25  # of the precision, that may be left of the start-up
SHARE_BY_PARTS = 0.2  # of a high-speed line's natural length: four of its rarest stops


def mser5(series: Floats) -> int:
    """How many leading values to drop: the cut, in the first half, that minimises the rest's standard error."""
    batches = series[: len(series) // 5 * 5].reshape(-1, 5).mean(axis=1)
    errors = [batches[cut:].var() / (len(batches) - cut) for cut in range(len(batches) // 2 + 1)]
    return 5 * int(np.argmin(errors))


def overloaded(model: Model, design: Ints) -> list[int]:
    """The unlimited buffers that grow without end, if no other buffer throttles the flow."""
    load = free_loads(model, servers_of(design, model))
    return [
        int(index)
        for index in np.flatnonzero((load > 1 - 1e-9) & (buffers_of(design, model) == UNLIMITED))
    ]


def _settle(tracer: Tracer, length: float) -> tuple[Trace, float, int]:
    """Lengthen the pilot until MSER-5 cuts well inside it. Gives the trace, its length and the bins to cut."""
    while True:
        trace = tracer.trace(np.linspace(0, length, _BINS + 1))
        series = (
            [trace.left]
            if overloaded(tracer.model, tracer.design)
            else [trace.left, trace.stock_area]
        )
        cut = max(mser5(np.diff(values.mean(axis=0))) for values in series)
        if trace.deadlocked or cut < _SETTLED_BINS or _LENGTHENING * length > tracer.longest:
            return trace, length, 0 if trace.deadlocked else cut
        length *= _LENGTHENING


def choose_run_length(
    model: Model,
    evaluation: Evaluation,
    design: Ints,
    most_events: float = MOST_EVENTS,
    may_flow: bool = True,
) -> Evaluation:
    """The settings, with whichever of warm-up and horizon was missing. `most_events` bounds a replication."""
    if evaluation.warmup is not None and evaluation.horizon is not None:
        return evaluation
    tracer = Tracer(model, design, most_events=most_events)
    is_open = (
        evaluation.warmup is None and evaluation.horizon is None and evaluation.engine != "simpy"
    )
    flowing = _with_part_horizon(tracer, evaluation) if is_open and may_flow else None
    return flowing or _with_run_length(tracer, evaluation)[0]


def _with_part_horizon(tracer: Tracer, evaluation: Evaluation) -> Evaluation | None:
    """None unless the line is a high-speed one whose flow is close to its parts."""
    natural, _ = natural_length(replace(tracer, most_events=MOST_EVENTS))
    if not is_high_speed(tracer.model, tracer.design, natural):
        return None
    flowing, has_settled = _with_run_length(replace(tracer, as_flow=True), evaluation)
    if not has_settled:
        return None
    shortest = min(SHARE_BY_PARTS * natural, tracer.longest)
    correction = plan_correction(tracer.model, flowing, tracer.design, shortest)
    if correction is None or correction.part_horizon > tracer.longest:
        return None
    warmup = flowing.warmup or 0.0
    # Makes up for what is added.
    window = ((flowing.horizon or 0.0) - warmup) / (1 - correction.added_variance)
    return flowing.replace(
        horizon=warmup + round_up(window), part_horizon=round_up(correction.part_horizon)
    )


def _with_run_length(tracer: Tracer, evaluation: Evaluation) -> tuple[Evaluation, bool]:
    """Also says whether the pilot has settled."""
    warmup, horizon = evaluation.warmup, evaluation.horizon
    window, transit = natural_length(tracer)
    cut: float
    trace, length, cut = _settle(tracer, window)
    has_settled = cut < _SETTLED_BINS
    if warmup is None and horizon is None and not has_settled:
        # No run that can be afforded would measure the stock, so the throughput alone sets the length.
        steady = _steady_output(trace, evaluation.precision or DEFAULT_PRECISION)
        cut = cut if steady is None else steady / 2
    if warmup is None:
        # MSER tends to cut early, and the bias that is left adds up over replications.
        to_fill = min(_TRANSITS_TO_FILL * transit, window)
        warmup = round_up(max(2 * cut / _BINS * length, _LEAST_WARMUP * window, to_fill))
        warmup = min(in_whole_periods(warmup, tracer.model), (horizon or math.inf) / 2)
        if (
            horizon is not None
            and (period := common_period(tracer.model))
            and horizon >= 2 * period
        ):
            warmup = horizon - (horizon - warmup) // period * period
    if horizon is None:
        longest = tracer.longest * (_LONGER_IF_ASKED if evaluation.precision else 1)
        has_shifts = common_period(tracer.model) > 0
        wanted = _window_for_precision(trace, length, math.ceil(cut), evaluation, has_shifts)
        window = max(window, min(wanted, longest))
        horizon = warmup + in_whole_periods(round_up(max(window, 2 * warmup)), tracer.model)
    return evaluation.replace(warmup=warmup, horizon=horizon), has_settled


def _window_for_precision(
    trace: Trace, length: float, cut: int, evaluation: Evaluation, has_shifts: bool
) -> float:
    """From the spread of the output between batches of the pilot's settled part."""
    batch = (_BINS - cut) // _BATCHES
    counts = np.diff(trace.left[:, cut::batch])
    if trace.deadlocked or counts.mean() <= 0:
        return 0.0
    replications = evaluation.replications
    # Whoever asks for few replications wants a quick run, not long ones.
    if evaluation.precision is None:
        replications = max(replications, Evaluation().replications)
    # With shifts, batches differ by their hours, which whole periods even out.
    deviation = counts.var(axis=0, ddof=1).mean() ** 0.5 if has_shifts else counts.std(ddof=1)
    spread = t_quantile(max(replications, 4), 0.025) * deviation / counts.mean()
    too_wide_by = spread / (evaluation.precision or DEFAULT_PRECISION)
    return float(batch / _BINS * length * too_wide_by**2 / replications)


def _steady_output(trace: Trace, precision: float) -> int | None:
    """The fewest bins, a power of two, from which on the output is all but as high as in the pilot's second half."""
    left = trace.left.mean(axis=0)
    final = (left[-1] - left[_BINS // 2]) / (_BINS - _BINS // 2)
    bins = None
    for cut in (32, 16, 8, 4, 2, 1):
        if abs((left[3 * cut] - left[cut]) / (2 * cut) - final) > _BIAS_SHARE * precision * final:
            break
        bins = cut
    return bins


def peak_queues(model: Model, evaluation: Evaluation, design: Ints) -> Ints:
    """The longest queue seen in each buffer."""
    tracer = Tracer(model, design)
    length = min(evaluation.horizon or _LENGTHENING * natural_length(tracer)[0], tracer.longest)
    peaks = tracer.queues(np.array([length]), range(_PEAK_REPLICATIONS)).peaks
    return np.asarray(peaks.max(axis=0), np.int64)
