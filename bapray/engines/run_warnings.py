"""What must be said beside a line's simulated figures, whoever chose the run length."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from bapray.engines.lengthening import lengthened
from bapray.engines.lock_ups import lock_ups
from bapray.engines.meeting import Meeting, meeting_of
from bapray.engines.pilot import SHARE_BY_PARTS
from bapray.engines.settings import Evaluation, part_horizon_in_use
from bapray.engines.time_scale import (
    FAILURES_WANTED,
    rare_events,
    round_up,
    telling_failure_rates,
)
from bapray.engines.traces import MOST_EVENTS, Tracer
from bapray.model.calendar import common_period, in_whole_periods
from bapray.model.flow import unlimited_buffers
from bapray.model.hazards import unstable_queues
from bapray.model.network import Model
from bapray.model.notes import Note
from bapray.model.units import span_text
from bapray.numerics.intervals import standard_error

_FEWEST_PARTS = 50
_MOST_ABOUT_FAILURES = 3  # warnings; more would say the same
_REPLICATIONS = 16
_TRIAL_SHARE = 1 / 4  # of the longest pilot, since the trial has twice the replications
_CLEAR_GROWTH = 3.5  # standard errors, which a settled line exceeds about twice in a thousand times
_HARMLESS_GROWTH = 0.002  # of the output
_HARMLESS_START = 0.02  # the share of the window in which the stock may still remember its start
_HARMLESS_REST = 0.001  # of the window, beyond whole periods
_ROUNDING = 0.99
_MUCH_LONGER = 2


class Findings(NamedTuple):
    notes: list[Note]
    without_figure: Sequence[
        int
    ]  # the buffers whose queue has no long-run value, or none that was reached


def examine(
    line: Model, evaluation: Evaluation, most_events: float, with_stock: bool = True
) -> Findings:
    """Without `with_stock`, only the throughput and the losses have to hold."""
    tracer = Tracer.of(line, evaluation, most_events)
    notes = list(islice(_unseen_failures(tracer, evaluation), _MOST_ABOUT_FAILURES))
    notes += _broken_periods(line, evaluation)
    if with_stock:
        # A job's own run may be longer than any pilot would be.
        stretch = max((evaluation.horizon or 0) / tracer.longest, 1)
        meeting = meeting_of(tracer)
        if meeting.time == math.inf and stretch > _MUCH_LONGER:
            meeting = meeting_of(replace(tracer, most_events=stretch * most_events))
    else:
        is_unstable = unstable_queues(line, np.array(line.servers), unlimited_buffers(line))
        meeting = Meeting(0, 0, tuple(np.flatnonzero(is_unstable).tolist()))
    if meeting.unstable:
        notes.append(_unstable([line.buffer_names[index] for index in meeting.unstable]))
    if meeting.time == math.inf:
        notes.append(_UNSETTLED)
    elif not meeting.unstable and (
        note := _too_short(tracer, evaluation) or _too_short_for_stock(tracer, evaluation, meeting)
    ):
        notes.append(note)
    if risk := lock_ups(line, most_events):
        notes.append(risk.note)
    # A pilot that `max_time` has shortened says too little to withhold a figure.
    is_beyond_reach = meeting.time == math.inf and most_events >= MOST_EVENTS
    return Findings(notes, line.buffered if is_beyond_reach else meeting.unstable)


_UNSETTLED = Note(
    "unsettled",
    "The stock settles too slowly to measure: runs from an empty and from a full line did not meet "
    "in the longest pilot. So the long run's WIP and lead time are not known, and throughput "
    "may be a little low. Use smaller buffers, or give a far longer `warmup` and `horizon`.",
)


def _broken_periods(line: Model, evaluation: Evaluation) -> Iterator[Note]:
    warmup, horizon = evaluation.warmup or 0.0, evaluation.horizon or 0.0
    period = common_period(line)
    if period and abs(math.remainder(horizon - warmup, period)) > _HARMLESS_REST * (
        horizon - warmup
    ):
        yield Note(
            "run_too_short",
            f"The run does not cover whole periods of the shifts ({span_text(period, line.time_unit)}), "
            "so some hours count more than others and the figures are off. Set `horizon` to "
            f"{warmup + in_whole_periods(horizon - warmup, line):.10g}, or leave it out.",
        )


def _unstable(names: list[str]) -> Note:
    return Note(
        "unstable",
        f"The queue at {' and at '.join(map(repr, names[:4]))} is unstable: parts arrive at least as "
        "fast as they are served, so WIP and lead time have no long-run value. Limit the buffer or "
        "add capacity.",
    )


def _unseen_failures(tracer: Tracer, evaluation: Evaluation) -> Iterator[Note]:
    warmup, horizon = evaluation.warmup or 0.0, evaluation.horizon or 0.0
    rarest = min(telling_failure_rates(tracer.model, tracer.design).values(), default=math.inf)
    if (part_horizon_in_use(evaluation) or math.inf) * rarest < 1:
        yield Note(
            "run_too_short",
            "The stretch that runs part by part is too short to meet every kind of failure, so the "
            "figures may be off. Raise `part_horizon` to "
            f"{round_up(SHARE_BY_PARTS * FAILURES_WANTED / rarest):g}.",
        )
    for name, (rate, wanted) in rare_events(tracer.model, tracer.design).items():
        if (met := rate * (horizon - warmup)) < _ROUNDING * wanted:
            window = in_whole_periods(round_up(warmup + wanted / rate) - warmup, tracer.model)
            yield Note(
                "run_too_short",
                f"The run is too short for {name}: about {met:.2g} in a replication. The "
                f"intervals may be too narrow; raise `horizon` to {warmup + window:.10g}.",
            )


def _too_short(tracer: Tracer, evaluation: Evaluation) -> Note | None:
    warmup, horizon = evaluation.warmup or 0.0, evaluation.horizon or 0.0
    if horizon > _TRIAL_SHARE * tracer.longest:
        return None
    trace = tracer.trace(np.array([warmup, horizon]), _REPLICATIONS)
    if trace.deadlocked:
        return None
    growth, output = np.diff(trace.inside).T, float(np.diff(trace.left).mean())
    if growth.mean() > max(_CLEAR_GROWTH * standard_error(growth)[0], _HARMLESS_GROWTH * output):
        return Note(
            "run_too_short",
            "The run is too short: after the warm-up the line still fills up, by about "
            f"{growth.mean():.3g} parts. Raise `warmup` and `horizon`, or leave them out.",
        )
    if output < _FEWEST_PARTS:
        text = f"The run is too short: about {output:.0f} parts leave in a replication. Raise `horizon`."
        return Note("run_too_short", text)
    return None


def _too_short_for_stock(tracer: Tracer, evaluation: Evaluation, meeting: Meeting) -> Note | None:
    warmup, horizon = evaluation.warmup or 0.0, evaluation.horizon or 0.0
    if meeting.time - warmup <= _HARMLESS_START * (horizon - warmup):
        return None
    enough = lengthened(evaluation, {"warmup", "horizon"}, [tracer.model], tracer.most_events)
    return Note(
        "run_too_short",
        f"The run is too short for WIP and lead time: the stock takes about "
        f"{span_text(round_up(meeting.time), tracer.model.time_unit)} to settle. "
        f"Raise `warmup` to {enough.warmup:g} and `horizon` to {enough.horizon:g}.",
    )
