"""What `check` prints: a job as it was understood."""

import math
from collections.abc import Mapping

from bapray.engines.settings import part_horizon_in_use
from bapray.job import Job, space_of
from bapray.model.network import Model
from bapray.model.notes import Note
from bapray.search.vary import Ladder
from bapray.studies.optimise.estimate import WorkAhead
from bapray.views import wording
from bapray.views.as_read import NONE, remarks_on, tables_of
from bapray.views.instruction import choice_text
from bapray.views.terminal import print_grave, print_mild, print_rows, print_table, say

_MOST_OPTIONS_SHOWN = 6
_CORES_OF_A_LAPTOP = 4
_UNITS = ((3600, "hour"), (60, "minute"), (1, "second"))


def print_job(
    job: Job,
    columns: Mapping[str, str],
    designs: float | None,
    kernel: str | None,
    ahead: WorkAhead | None,
    notes: list[Note],
) -> None:
    """`columns` has the meaning of each that was read, if the stations come from a table."""
    line, evaluation = job.model, job.evaluation
    say(f"{job.name}: valid", "bold")
    print_grave(notes)
    if columns:
        print_table(["column", "read as"], columns.items())
    for title, rows in tables_of(line).items():
        if title:
            say(f"{title}:")
        print_rows(rows)
    for remark in remarks_on(line):
        say(remark)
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
    if job.search and ahead:
        say(f"Work: {_work(ahead, job.search.max_time)}")
    print_mild(notes)


def _work(ahead: WorkAhead, max_time: float | None) -> str:
    text = f"roughly {_rough(3600 * ahead.core_hours, 'core-')}"
    text += ", unless `max_time` ends it sooner." if max_time else "."
    if ahead.useful_cores <= _CORES_OF_A_LAPTOP:
        return f"{text} A cluster would gain little."
    then = f"on that many it would take {_rough(ahead.seconds_on_those)} or so"
    return f"{text} More than {ahead.useful_cores:,} cores would gain little; {then}."


def _rough(seconds: float, prefix: str = "") -> str:
    """To one digit, which is all that the estimate has."""
    size, unit = next((x for x in _UNITS if seconds >= x[0]), _UNITS[-1])
    number = max(float(f"{seconds / size:.1g}"), 1)
    return f"{number:,.0f} {prefix}{unit}{'s' * (number > 1)}"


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
        ", ".join(costs) if decision.price else NONE,
    ]
