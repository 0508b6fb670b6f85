"""Spending only what the answer needs, and saying how far a run has come. Nothing here asserts on a duration."""

import numpy as np
import pytest
from commands import SHORT
from lines import breakdowns, series

import bapray
from bapray import Job
from bapray.compute.archive_actor import SEARCH
from bapray.compute.fan_out import FanOut
from bapray.compute.placement import Placement
from bapray.compute.progress import Progress
from bapray.compute.workers import InProcess
from bapray.results.records import Checkpoint
from bapray.search.starts import safer_sizes
from bapray.studies.optimise.plan import RUN_OFF_SECONDS, Plan
from bapray.studies.optimise.runs import start_run
from bapray.studies.optimise.timetable import Start, Timetable
from bapray.views.progress import progress_bar

LINE = series([1, 1.1, 0.9, 1.2], [5, 5, 5], failure=breakdowns())


def test_when_time_is_up_the_confirmation_is_thinned_and_a_resume_makes_it_whole():
    job = Job(
        model=LINE,
        search={"buffers": {"total": 15}, "max_time": 0.001},
        evaluation=SHORT | {"confirmation": 64},
    )
    hurried = bapray.optimize(job, out="run", in_process=True)
    assert hurried.summary.replications == 16 and sum(hurried.best.buffers.values()) == 15
    assert any("fewer replications" in note for note in hurried.notes)
    calm = bapray.resume("run", max_time=1e6, in_process=True)
    assert calm.summary.replications == 64 and not any("max_time" in note for note in calm.notes)


def test_when_time_is_up_a_front_is_thinned_to_its_ends_and_a_few_between():
    search = {
        "method": "exhaustive",
        "buffers": {"max": 5},
        "objectives": ["throughput", "total_buffers"],
    }
    run = bapray.optimize(
        Job(model=LINE, search=search | {"max_time": 0.001}, evaluation=SHORT), in_process=True
    )
    assert (
        len(run.front) <= 8
        and run.front["total_buffers"].min() == 0
        and run.front["total_buffers"].max() >= 14
    )
    assert {warning.kind for warning in run.warnings} == {"time_limit"}
    assert any("only 8 designs" in note for note in run.notes) and any(
        "took longer" in note for note in run.notes
    )


def test_max_time_bounds_the_run_length_and_says_so():
    def run(max_time):
        model = series([1, 1, 1], [5, 5], failure=breakdowns(1e-4, 1e-3))
        search = {"buffers": {"total": 1}, "max_time": max_time, "indifference": 0.1}
        return bapray.optimize(
            Job(model=model, search=search, evaluation={"confirmation": 2}), in_process=True
        )

    hurried, calm = run(2), run(1e6)
    assert hurried.job.evaluation.horizon < calm.job.evaluation.horizon / 3
    assert ["keeps the replications short" in " ".join(each.notes) for each in (hurried, calm)] == [
        True,
        False,
    ]


def test_a_requirement_is_shown_to_hold_however_short_the_time():
    search = {
        "buffers": {"max": 3},
        "objectives": ["total_buffers"],
        "require": {"throughput": {"min": 0.4}},
    }
    run = bapray.optimize(
        Job(model=LINE, search=search | {"max_time": 0.001}, evaluation=SHORT), in_process=True
    )
    estimate = run.best.metrics["throughput"]
    assert estimate.mean - estimate.half_width >= 0.4


@pytest.mark.parametrize("total", [10_000, 1_000_000])
def test_a_huge_total_is_settled_in_coarse_steps(total):
    job = Job(model=series([1, 1, 1, 1]), search={"buffers": {"total": total}}, evaluation=SHORT)
    run = bapray.optimize(job, in_process=True)
    assert len(run.evaluations) < 30 and min(run.best.buffers.values()) > total / 4


def test_the_finalists_reach_far_to_the_safe_side_of_a_limit():
    search = {
        "buffers": {"max": 5000},
        "objectives": ["total_buffers"],
        "require": {"throughput": {"min": 0.7}},
    }
    plan = Plan(Job(model=LINE, search=search, evaluation=SHORT), {})
    totals = safer_sizes(plan.problem(plan.search_engine), np.array([100, 300, 200])).sum(axis=1)
    assert totals[0] == 600 and totals[-1] > 1500 and (totals[1:] / totals[:-1]).max() < 1.25


def test_a_stock_that_never_settles_is_named():
    found = bapray.evaluate(series([1, 1, 1], [500_000, 500_000]))
    assert [warning.kind for warning in found.warnings] == ["unsettled"]
    # Half the default precision.
    assert found.metrics["throughput"].mean == pytest.approx(1, abs=0.0025)


@pytest.mark.parametrize("method", ["auto", "ce", "exhaustive"])
def test_progress_is_the_share_of_the_whole_run(method):
    job = Job(model=LINE, search={"method": method, "buffers": {"total": 60}}, evaluation=SHORT)
    seen = []
    start_run(job, None, None, Placement(in_process=True), seen.append)
    known = [now for now in seen if now.done is not None]
    assert {"Searching", "Choosing", "Confirming"} <= {now.stage for now in known}
    assert (np.diff([now.done for now in known]) >= 0).all() and 0 < known[-1].done < 1
    assert all(now.seconds_left > 0 for now in known)


def test_the_time_left_after_a_long_search_is_that_of_a_short_run_off():
    plan = Plan(Job(model=LINE, search={"buffers": {"total": 60}}, evaluation=SHORT), {})
    # It has timed nothing, so costs are nominal.
    fan_out = FanOut(InProcess(), {}, lambda done: None)
    timetable = Timetable(plan, fan_out, Start(), Checkpoint(seconds=3600))
    _, left = timetable.forecast(SEARCH, searched=0.9, in_hand=0, front_size=1)
    assert left == pytest.approx(3600 / 9 + RUN_OFF_SECONDS, abs=1)


def test_a_log_gets_the_share_and_the_time_left(capsys):
    with progress_bar(True) as listener:
        listener(Progress("Searching", "generation 3", 0.999, 200))
    assert capsys.readouterr().err == "Searching: generation 3: 99%, about 3 min left\n"
