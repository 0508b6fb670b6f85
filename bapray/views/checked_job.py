"""What `check` prints: a job as it was understood."""

import math
from collections.abc import Mapping

from bapray.engines.settings import part_horizon_in_use
from bapray.job import Job, space_of
from bapray.model.flow import free_flow
from bapray.model.network import OUT, Model
from bapray.model.notes import Note
from bapray.model.units import with_unit
from bapray.search.vary import Ladder
from bapray.views import wording
from bapray.views.instruction import choice_text
from bapray.views.tabulation import Rows
from bapray.views.terminal import print_grave, print_mild, print_rows, print_table, say

_MOST_OPTIONS_SHOWN = 6
_NONE = "-"


def print_job(
    job: Job,
    columns: Mapping[str, str],
    designs: float | None,
    kernel: str | None,
    notes: list[Note],
) -> None:
    """`columns` has the meaning of each that was read, if the stations come from a table."""
    line, evaluation = job.model, job.evaluation
    say(f"{job.name}: valid", "bold")
    print_grave(notes)
    if columns:
        print_table(["column", "read as"], columns.items())
    print_rows(station_rows(line))
    if job.search and job.search.vary:
        varied = [ladder for ladder in space_of(job).ladders if ladder.decision.key]
        print_table(["value", "today", "choices", "costs"], (_choices(line, x) for x in varied))
    engine = [str(evaluation.engine)]
    if evaluation.horizon:
        ends = (evaluation.warmup, evaluation.horizon, part_horizon_in_use(evaluation))
        engine.append(wording.run_length(line.time_unit, *ends))
    say(f"Engine: {', '.join(engine)}")
    if kernel:
        say(f"Kernel: {kernel}")
    if job.search and designs:
        size = f"{designs:,.0f}" if designs < math.inf else "more than a trillion"
        explore = f", exploring with {job.search.explore}" if job.search.explore else ""
        aims = " and ".join(job.search.objectives)
        say(f"Search: {job.search.method.name} for {aims}, among {size} designs{explore}")
    print_mild(notes)


def station_rows(line: Model) -> Rows:
    """Without the columns in which no station has anything."""
    loads = free_flow(line).load
    stations = [_about(line, index, load) for index, load in enumerate(loads.tolist())]
    keys = [key for key in stations[0] if any(each[key] != _NONE for each in stations)]
    return [keys, *([each[key] for key in keys] for each in stations)]


def _about(line: Model, index: int, load: float) -> dict[str, str]:
    station, unit = line.stations[index], line.time_unit
    failure, (mean, variance) = next(iter(station.stops), None), station.service.moments()
    spread = (
        ""
        if station.service.dist in ("exponential", "deterministic")
        else f", cv {variance**0.5 / mean:.2g}"
    )
    uptime = repair = _NONE
    if failure:
        in_cycles = failure.clock == "cycles"
        uptime = with_unit(failure.uptime.moments().mean, None if in_cycles else "time", unit)
        uptime += " cycles" * in_cycles
        repair = with_unit(failure.repair.moments().mean, "time", unit)
    targets = ["exit" if target == OUT else line.names[target] for target in line.routes[index]]
    return {
        "station": station.name,
        "service": f"{station.service.dist}, mean {with_unit(mean, 'time', unit)}{spread}",
        "servers": str(station.servers),
        "buffer": str(station.buffer) if index in line.buffered else _NONE,
        "MTBF": uptime,
        "MTTR": repair,
        "down": f"{1 - station.work() / station.occupancy():.1%}" if failure else _NONE,
        "scrap": f"{100 * station.scrap:.3g}%" if station.scrap else _NONE,
        "rework": f"{100 * station.rework:.3g}%" if station.rework else _NONE,
        "offered load": "never starved" if line.saturated[index] else f"{load:.0%}",
        "next": _NONE if line.is_series else ", ".join(targets),
    }


def _choices(line: Model, ladder: Ladder) -> list[str]:
    decision, rungs = ladder.decision, ladder.rungs
    is_cut = len(rungs) > _MOST_OPTIONS_SHOWN
    shown = [*rungs[:2], rungs[-1]] if is_cut else rungs
    values = [choice_text(line, decision, decision.value(entry)) for entry in shown]
    costs = [f"{decision.cost(entry):.10g}" for entry in shown]
    for texts in (values, costs) if is_cut else ():
        texts.insert(2, "...")
    return [
        decision.label,
        choice_text(line, decision, decision.today),
        ", ".join(values),
        ", ".join(costs) if decision.price else _NONE,
    ]
