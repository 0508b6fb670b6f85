"""What `check` foresees of a search, and what a run reports of its cores."""

from pathlib import Path

import pytest
from commands import cli, save
from lines import series

import bapray
from bapray import Job
from bapray.compute.projection import seconds_on
from bapray.studies.optimise.estimate import steps_of
from bapray.studies.optimise.plan import draft_plan, make_plan

LINE = series([1, 1.2, 0.9, 1.1, 1, 1.1], [5] * 5)
SECONDS = 0.05
SLEEPS = f"""
import time

def simulate(design, rng):
    time.sleep({SECONDS})
    return {{"throughput": rng.random()}}
"""


def job_with(method, **evaluation):
    return Job(
        model=LINE, search={"method": method, "buffers": {"total": 200}}, evaluation=evaluation
    )


def ea(population, generations):
    return {"name": "ea", "population": population, "generations": generations}


def test_the_estimate_counts_the_replications_that_a_run_then_takes():
    job = job_with(ea(40, 30), engine="simulation", warmup=20, horizon=200)
    steps = steps_of(make_plan(draft_plan(job), []))
    foreseen = sum(x.number * x.work.designs * x.work.replications for x in steps)
    facts = bapray.optimize(job, in_process=True).to_dict()
    assert 0.5 < foreseen / facts["nodes"]["driver"]["replications"] < 2
    assert facts["cores"] == 1 and 0 < facts["busy"] < 1


def test_a_users_function_is_timed_and_wider_generations_can_use_more_cores():
    Path("mine.py").write_text(SLEEPS)

    def checked(method, *flags):
        job = job_with(method, engine="custom", function="mine.py:simulate")
        return cli("check", save(job), *flags)

    narrow, wide = checked(ea(10, 1_000), "--json").json, checked(ea(1_000, 10), "--json").json
    at_the_least = 10_000 * 16 * SECONDS / 3600
    assert narrow["core_hours"] >= at_the_least and wide["core_hours"] >= at_the_least
    assert 16 <= narrow["useful_cores"] <= 256 < wide["useful_cores"]  # 160 tasks in a generation
    assert "core-hours. More than" in " ".join(checked(ea(10, 1_000)).out.split())


def test_a_small_job_is_told_that_a_cluster_would_gain_little():
    small = job_with(ea(4, 2), warmup=20, horizon=200)
    assert "roughly 1 core-second. A cluster would gain little." in cli("check", save(small)).out
    without = cli("check", save(Job(model=LINE)), "--json").json
    assert without["core_hours"] is None and without["useful_cores"] is None


@pytest.mark.parametrize("method", ["auto", "ce", "exhaustive", "nsga2", ea(500, 50)])
@pytest.mark.parametrize("engine", ["simulation", "simpy"])
def test_no_projection_gains_more_than_its_cores(method, engine):
    job = job_with(method, engine=engine, warmup=100, horizon=100_000)
    job = job.replace(search=job.search.replace(max_evaluations=20_000))
    steps = steps_of(make_plan(draft_plan(job), []))
    alone = seconds_on(1, steps)
    assert alone >= sum(x.core_seconds for x in steps)
    assert all(1 < alone / seconds_on(cores, steps) < cores for cores in (2, 8, 64, 10_000))


def test_check_takes_the_budgets_of_run():
    job = save(job_with("auto", warmup=100, horizon=100_000))
    hours = [cli("check", job, "--json", *x).json["core_hours"] for x in ([], ["--effort", 100])]
    assert hours[1] > 30 * hours[0]
