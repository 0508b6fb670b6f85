"""The search by slopes, which `auto` takes for a plant that is dear to simulate."""

import numpy as np
import pytest
from lines import breakdowns, exponential
from plant_chains import Machine, Pallets, Plant

import bapray
from bapray.results.records import named_in
from bapray.search import margins
from bapray.search.slopes import slopes
from bapray.studies.optimise.plan import Plan

TRANSITS = [3, 14, 6, 22, 9, 2, 18, 5, 11]


@pytest.fixture
def all_is_dear(monkeypatch):
    monkeypatch.setattr(margins, "_DEAR_SECONDS", 0)


def job_for(stations, target, most, **plant):
    pallets = {"loops.pallets.count": {"min": 1, "max": 60, "cost": 2}} if plant else {}
    search = {"buffers": {"max": most}, "vary": pallets, "objectives": ["cost"]}
    return bapray.Job(
        model={"stations": stations, **plant},
        search=search | {"require": {"throughput": {"min": target}}},
    )


def test_a_slope_lies_between_the_exact_gains_of_the_last_place_and_the_next():
    """The throughput is concave in places and pallets, so any slope must."""
    rates, today = (1, 1.3, 0.9), np.array([5, 2, 1])

    def exact(pallets, first, second):
        machines = {
            "a": Machine(rates[0], "b"),
            "b": Machine(rates[1], "c", first),
            "c": Machine(rates[2], places=second),
        }
        return Plant(machines, Pallets(pallets, "a", "c")).throughput

    stations = [
        {"name": name, "service": exponential(rate), "buffer": places, "buffer_cost": 1}
        for name, rate, places in zip("abc", rates, (0, 2, 1), strict=True)
    ]
    job = job_for(stations, 0.5, 5, loops={"pallets": {"count": 5, "from": "a", "to": "c"}})
    plan = Plan(job.replace(evaluation={"warmup": 0, "horizon": 200_000}), {})
    values = plan.pressure_engine.run(plan.space.decisions.today[None], range(1))[:, 0]
    binding = plan.pressure_engine.station_values(values)["binding"]
    found = slopes(plan.space, binding, values[:, 0] * 200_000)[0] * exact(*today)
    for slope, step in zip(found, np.eye(3, dtype=int), strict=True):
        assert exact(*today + step) - exact(*today) < slope < exact(*today) - exact(*today - step)


@pytest.mark.usefixtures("all_is_dear")
def test_conveyors_get_just_the_places_that_their_transit_times_call_for():
    """With fixed times, one of b places passes b parts in its transit time."""
    stations = [{"name": "0", "service": 1}] + [
        {"name": str(index), "service": 1, "transit": transit, "buffer": 4, "buffer_cost": index}
        for index, transit in enumerate(TRANSITS, 1)
    ]
    job = job_for(stations, 0.47, 30)
    run = bapray.optimize(job, in_process=True)
    plan = Plan(run.job, {})
    assert margins.suits_margins(plan.problem(plan.search_engine))
    assert list(run.best.buffers.values()) == np.ceil(0.47 * np.array(TRANSITS)).tolist()


@pytest.mark.usefixtures("all_is_dear")
def test_no_single_change_makes_its_answer_much_cheaper():
    """On fresh replications, no place or pallet gains over twice as much for its cost as another would lose."""
    stations = [
        {"name": str(index), "service": 0.7 + 0.03 * (index % 4), "failure": breakdowns(0.02, 0.25)}
        | {"buffer": 2, "buffer_cost": 1 + index % 3, "transit": 1 * (index == 4)}
        for index in range(10)
    ]
    job = job_for(stations, 1.0, 30, loops={"pallets": {"count": 12, "from": "2", "to": "7"}})
    run = bapray.optimize(
        job.replace(evaluation={"warmup": 300, "horizon": 3_000}), in_process=True
    )
    plan = Plan(run.job.replace(seed=7), {})
    space, decisions = plan.space, plan.space.decisions
    best = space.genes_of(decisions.design(named_in(run.best))[None])[0]
    steps = np.eye(len(best), dtype=int)
    designs = space.designs(np.vstack([best, best + steps, best - steps]))
    throughputs = plan.search_engine.run(designs, range(64))[..., 0].mean(axis=1)
    costs = decisions.count("cost", designs)
    gains, losses = np.split((throughputs[1:] - throughputs[0]) / (costs[1:] - costs[0]), 2)
    assert best.min() > 0 and 1 < throughputs[0] < 1.015
    assert gains.max() < 2 * losses.min()
