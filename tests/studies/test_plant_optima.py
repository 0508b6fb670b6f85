"""Searches on small plants, whose optima are known by enumerating a Markov chain."""

from functools import cache
from itertools import product

import pytest
from commands import SHORT
from plant_chains import Machine, Pallets, Plant, line

import bapray
from bapray import Job
from bapray.search.settings import METHODS

TOTAL = 5
ASSEMBLY_BUFFERS = ("join from main", "join from wheels", "pack")
PRICES = {"m2": 2, "m3": 3, "pallet": 4}
TARGET = 0.66
MODERATE = {"warmup": 200, "horizon": 5_000}


def optimize(model, evaluation=None, **search):
    job = Job(model=model, search=search, evaluation=evaluation or {})
    return bapray.optimize(job, in_process=True)


def covers(design, truth):
    """Two half-widths are four standard errors."""
    estimate = design.metrics["throughput"]
    return abs(estimate.mean - truth) <= 2 * estimate.half_width < 0.02 * truth


@cache
def assembly(frames, wheels, packs):
    inputs = {"needs": {"wheels": 2}, "places": {"main": frames, "wheels": wheels}}
    machines = {
        "frames": Machine(1.6, "join"),
        "wheels": Machine(2, "join"),
        "join": Machine(1.3, "pack", **inputs),
        "pack": Machine(1.5, places=packs),
    }
    return Plant(machines)


@cache
def pallet_loop(second, third, pallets):
    return line([1, 1.3, 0.9], [second, third], pallets=Pallets(pallets, "m1", "m3"))


def cheapest_pallet_loop(evaluation, **search):
    model = pallet_loop(3, 3, 2).as_model()
    for station in model["stations"]:
        station["buffer_cost"] = PRICES.get(station["name"], 0)
    return optimize(
        model,
        evaluation,
        buffers={"max": 4},
        vary={"loops.pallets.count": {"min": 1, "max": 8, "cost": PRICES["pallet"]}},
        **{"objectives": ["cost"], "require": {"throughput": {"min": TARGET}}} | search,
    )


def choices_of(design):
    return design.buffers["m2"], design.buffers["m3"], design.values["loops.pallets.count"]


def cost_of(choices):
    return sum(count * price for count, price in zip(choices, PRICES.values(), strict=True))


def test_auto_shares_out_an_assemblys_places_as_the_chain_does():
    designs = [places for places in product(range(TOTAL + 1), repeat=3) if sum(places) == TOTAL]
    best = max(designs, key=lambda places: assembly(*places).throughput)
    found = optimize(assembly(TOTAL, 0, 0).as_model(), buffers={"total": TOTAL}).best
    assert found.buffers == dict(zip(ASSEMBLY_BUFFERS, best, strict=True))
    assert covers(found, assembly(*best).throughput)


def test_auto_finds_the_cheapest_places_and_pallets():
    designs = list(product(range(5), range(5), range(1, 9)))
    best = min((x for x in designs if pallet_loop(*x).throughput >= TARGET), key=cost_of)
    rivals = [x for x in designs if cost_of(x) <= cost_of(best) and x != best]
    # No verdict hangs on a hair.
    assert max(pallet_loop(*x).throughput for x in rivals) < 0.99 * TARGET
    assert pallet_loop(*best).throughput > 1.01 * TARGET

    found = cheapest_pallet_loop(MODERATE).best
    assert choices_of(found) == best and found.metrics["cost"].mean == cost_of(best)
    assert covers(found, pallet_loop(*best).throughput)


@pytest.mark.parametrize("method", sorted(METHODS.keys() - {"auto"}))
def test_every_method_searches_an_assembly(method):
    model = assembly(TOTAL, 0, 0).as_model()
    found = optimize(model, SHORT, method=method, buffers={"total": TOTAL}, max_evaluations=21).best
    places = [found.buffers[name] for name in ASSEMBLY_BUFFERS]
    assert sum(places) == TOTAL and assembly(*places).throughput > 0.79  # the best five of 21


@pytest.mark.parametrize("method", ["moce", "nsga2"])
def test_a_front_trades_pallets_and_places_for_throughput(method):
    aims = {"objectives": ["cost", "throughput"], "require": {}}
    front = cheapest_pallet_loop(SHORT, method=method, max_evaluations=60, **aims).summary.front
    assert len({choices_of(design)[2] for design in front}) >= 3
    for design in front:
        assert design.metrics["cost"].mean == cost_of(choices_of(design))
        truth = pallet_loop(*choices_of(design)).throughput
        assert design.metrics["throughput"].mean == pytest.approx(truth, rel=0.06)  # of short runs


def test_the_best_batch_size():
    plants = {size: line([1, 0.4, 1.2], [2, 1], batches=[1, size, 1]) for size in (1, 2, 4, 8)}
    best = max(plants, key=lambda size: plants[size].throughput)
    found = optimize(plants[2].as_model(), MODERATE, vary={"m2.batch": list(plants)}).best
    assert found.values == {"m2.batch": best} and covers(found, plants[best].throughput)


def test_the_smallest_crew_that_meets_a_target():
    plants = {size: line([1] * 3, [2, 2], failure=(0.1, 0.2), fitters=size) for size in (1, 2, 3)}
    best = min(size for size, plant in plants.items() if plant.throughput >= 0.39)
    found = optimize(
        plants[1].as_model(),
        MODERATE,
        vary={"crews.fitters": {"min": 1, "max": 3, "cost": 1}},
        objectives=["cost"],
        require={"throughput": {"min": 0.39}},
    ).best
    assert found.values == {"crews.fitters": best} and covers(found, plants[best].throughput)
