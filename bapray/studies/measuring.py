"""What all studies need before they measure: a job's engine, and the length of its runs."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from bapray.engines.base import Engine, Setup
from bapray.engines.registry import build_engine
from bapray.engines.settings import SIMULATORS, Evaluation
from bapray.job import Job, decisions_of
from bapray.model.decisions import design_of
from bapray.model.network import Model
from bapray.model.notes import Note
from bapray.model.pace import event_rate, scarcest_resource
from bapray.model.units import with_unit
from bapray.results.measurement import Measurement

APPROXIMATE = ("flow", "gem", "metamodel")
# With `max_time`, a replication has at most so many events for each second, which leaves time for some hundreds.
_EVENTS_FOR_A_SECOND, _LEAST_EVENTS = 1e5, 2e5
_NEARLY_ALL = 0.8  # of what a crew or a loop allows; from there on it is what limits the line


def engine_for(
    job: Job, files: Mapping[str, bytes], name: str, metrics: tuple[str, ...] | None, stations: bool
) -> Engine:
    """Without `metrics`, all that the engine offers."""
    used = files if name in ("custom", "metamodel") else {}
    setup = Setup(job.model, job.evaluation.replace(engine=name), job.seed, files=used, pooled=True)
    if metrics is None:
        metrics = build_engine(setup).offers()
    varied = decisions_of(job).varied
    return build_engine(
        replace(setup, metrics=metrics, stations=stations and name != "custom", varied=varied)
    )


def most_events_for(max_time: float | None) -> float:
    """In one replication, of a pilot or of the run itself."""
    from bapray.engines.traces import MOST_EVENTS

    return float(np.clip(_EVENTS_FOR_A_SECOND * (max_time or math.inf), _LEAST_EVENTS, MOST_EVENTS))


def run_length_for(
    evaluation: Evaluation,
    lines: Sequence[Model],
    notes: list[Note],
    *,
    others: Iterable[Model] = (),
    max_time: float | None = None,
    most_stretch: float = math.inf,
) -> Evaluation:
    """The settings with one run length: the longest that the throughput of any of the lines asks for.

    `others` will be run at that length too. No line gets more than `most_stretch` times what the first asks for.
    """
    from bapray.engines.high_speed import can_flow
    from bapray.engines.pilot import choose_run_length
    from bapray.engines.traces import MOST_EVENTS

    most_events = most_events_for(max_time)

    def pilots(may_flow: bool) -> list[Evaluation]:
        return [
            choose_run_length(x, evaluation, design_of(x), most_events, may_flow) for x in lines
        ]

    chosen = pilots(all(map(can_flow, lines)) and all(map(can_flow, others)))
    # A flow stands in for all lines, or for none.
    if len({each.part_horizon is None for each in chosen}) > 1:
        chosen = pilots(False)
    longest = _longest(chosen, evaluation, most_stretch)
    events = event_rate(lines[0]) * (longest.part_horizon or longest.horizon or 0)
    if evaluation.horizon is None and most_events < min(events, MOST_EVENTS):
        text = "`max_time` keeps the replications short, so the intervals may be wider than without it."
        notes.append(Note("time_limit", text))
    simulated = longest.replace(engine="flow" if longest.engine == "flow" else "simulation")
    for line in lines:
        build_engine(Setup(line, simulated, 0)).check(design_of(line)[None])
    return longest


def reporting_length(
    given: Evaluation, lines: Sequence[Model], notes: list[Note], others: Iterable[Model] = ()
) -> Evaluation:
    """The settings with one run length that serves every metric of all the lines."""
    from bapray.engines.lengthening import lengthened, open_lengths

    for_throughput = run_length_for(given, lines, notes, others=others)
    return lengthened(for_throughput, open_lengths(given), lines, most_events_for(None))


def examined(
    measurement: Measurement, max_time: float | None = None, with_stock: bool = True
) -> tuple[Measurement, list[list[Note]]]:
    """Without the figures that have no long-run value; and the warnings for each design."""
    setup = measurement.engine.setup
    if setup.evaluation.engine not in SIMULATORS:
        return measurement, [[] for _ in measurement.designs]
    from bapray.engines.run_warnings import examine

    is_unstable, notes = np.zeros((len(measurement.designs), len(setup.model.buffers)), bool), []
    for row, design in enumerate(measurement.designs):
        line = setup.decisions.model_of(design)
        findings = examine(line, setup.evaluation, most_events_for(max_time), with_stock)
        is_unstable[row, list(findings.without_figure)] = True
        means, _ = measurement.estimates.get("throughput", (np.zeros(row + 1), None))
        notes.append([*findings.notes, *_shortage(line, float(means[row]))])
    return measurement.without_steady_state(is_unstable), notes


def _shortage(line: Model, throughput: float) -> Iterator[Note]:
    """The bottleneck is always a station, and would hide this."""
    if (scarce := scarcest_resource(line)) and throughput >= _NEARLY_ALL * scarce[1]:
        most = with_unit(scarce[1], "rate", line.time_unit, 3)
        text = f"The machines could make more than {scarce[0]} allows, which is about {most}."
        yield Note("scarce", f"{text} Look there before the bottleneck.")


def _longest(chosen: list[Evaluation], given: Evaluation, most_stretch: float) -> Evaluation:
    if len(chosen) == 1:
        return chosen[0]
    lengths = np.array(
        [[x.warmup or 0, (x.horizon or 0) - (x.warmup or 0), x.part_horizon or 0] for x in chosen]
    )
    ceilings = [most_stretch * length if length else math.inf for length in lengths[0]]
    warmup, window, part_horizon = np.minimum(lengths.max(axis=0), ceilings).tolist()
    horizon = given.horizon or warmup + window
    return chosen[0].replace(warmup=warmup, horizon=horizon, part_horizon=part_horizon or None)
