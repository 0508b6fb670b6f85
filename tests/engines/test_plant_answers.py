"""A plant's features against Markov chains and closed forms, through `evaluate`."""

import math
from dataclasses import replace

import pytest
from lines import breakdowns, exponential
from plant_chains import Machine, Pallets, Plant, line

import bapray
from bapray import Job

both = pytest.mark.parametrize("engine", ["simulation", "simpy"])
STATES = ("busy", "blocked", "starved", "down", "setup", "waiting", "off")
WINDOW = 840  # a multiple of every period with which a line of fixed times repeats itself here


def measure(model, horizon=10_000, warmup=500):
    evaluation = {"replications": 16, "warmup": warmup, "horizon": warmup + horizon}
    return checked(bapray.evaluate(Job(model=model, evaluation=evaluation), in_process=True))


def measure_fixed(model, engine):
    """For a line without chance. No event falls on either end of the window."""
    evaluation = {"replications": 2, "warmup": 200.03, "horizon": 200.03 + WINDOW}
    job = Job(model=model, evaluation=evaluation)
    return checked(bapray.evaluate(job, engine=engine, in_process=True))


def checked(found):
    for shares in found.stations.values():
        assert sum(shares.get(state, 0) for state in STATES) == pytest.approx(1)
    return found


def assert_covers(estimate, truth, doubt=0):
    """Two half-widths are four standard errors, and must be narrow enough to show an error of 2 %."""
    tolerance = 2 * estimate.half_width + doubt
    assert tolerance < 0.02 * truth
    assert estimate.mean == pytest.approx(truth, abs=tolerance + 1e-9)


def assert_throughput(model, truth, doubt=0, **length):
    found = measure(model, **length)
    assert_covers(found.metrics["throughput"], truth, doubt)
    return found


def assert_fixed_throughput(model, engine, truth):
    found = measure_fixed(model, engine)
    assert found.metrics["throughput"].mean == pytest.approx(truth)
    return found


def share(value):
    """Shares come without an interval. Over these 160,000 time units, their standard error is under 0.002."""
    return pytest.approx(value, abs=0.008)


def station(name, service, **keys):
    return {"name": name, "service": service, **keys}


def erlang_loss(servers, load):
    terms = [load**count / math.factorial(count) for count in range(servers + 1)]
    return terms[-1] / sum(terms)


def pallet_line(count, places=None):
    return line([1, 1.3, 0.9], [3, 3], pallets=Pallets(count, "m1", "m3", places))


def fitted_line(fitters):
    return line([1, 1, 1], [2, 2], failure=(0.1, 0.2), fitters=fitters)


def rework_circle(places):
    machines = {
        "feed": Machine(1.5, "test"),
        "test": Machine(2, {"mend": 0.4, "exit": 0.6}, places),
        "mend": Machine(0.9, "test"),
    }
    return Plant(machines, exchange=True)


ASSEMBLY = Plant(
    {
        "frames": Machine(1, "join"),
        "wheels": Machine(2.2, "join"),
        "join": Machine(1.3, needs={"frames": 1, "wheels": 2}, places={"frames": 2, "wheels": 3}),
    }
)
FIRST_FREE = Plant({"feed": Machine(1.5, ["new", "old"]), "new": Machine(1.2), "old": Machine(0.4)})
# Their digits come from a chain that was written apart from plant_chains.py.
KNOWN = {
    "assembly": (ASSEMBLY, 0.821990),
    "batch": (line([1, 0.4, 1.2], [2, 1], batches=[1, 3, 1]), 0.663489),
    "1 pallet": (pallet_line(1), 0.347181),
    "2 pallets": (pallet_line(2), 0.517924),
    "4 pallets": (pallet_line(4), 0.683482),
    "6 pallets": (pallet_line(6), 0.759557),
    "1 fitter": (fitted_line(1), 0.378743),
    "3 fitters": (fitted_line(3), 0.401532),
    "first free": (FIRST_FREE, 1.100572),
}
FURTHER = {
    "a short return track": pallet_line(6, places=1),
    "pallets from the second station": line([1, 1.3, 0.9], [1, 3], pallets=Pallets(2, "m2", "m3")),
    "a batch on pallets": line([1, 0.5, 1.2], [1, 1], [1, 2, 1], pallets=Pallets(4, "m1", "m3")),
    "batches without buffers": line([0.6, 0.4, 2], [0, 0], batches=[2, 3, 1]),
    "several parts from one buffer": Plant(
        {"a": Machine(3, "b"), "b": Machine(1, places=1, needs=3)}
    ),
    "batches of assemblies": Plant(
        {
            "frames": Machine(1, "join"),
            "wheels": Machine(2.2, "join"),
            "join": Machine(0.7, needs={"wheels": 2}, places={"wheels": 1}, batch=2),
        }
    ),
    "exchange": rework_circle(0),
    "exchange through a buffer": rework_circle(2),
}


@pytest.mark.parametrize("case", KNOWN)
def test_the_chain_gives_the_known_digits(case):
    plant, throughput = KNOWN[case]
    assert plant.throughput == pytest.approx(throughput, abs=5e-7)


@pytest.mark.parametrize("case", KNOWN)
def test_the_known_throughputs(case):
    plant, throughput = KNOWN[case]
    assert_throughput(plant.as_model(), throughput, horizon=40_000 if plant.fitters else 10_000)


@pytest.mark.parametrize("case", FURTHER)
def test_throughput_and_busy_shares_are_the_chains(case):
    plant = FURTHER[case]
    found = assert_throughput(plant.as_model(), plant.throughput)
    for name in plant.machines:
        assert found.stations[name]["busy"] == share(plant.busy(name))


def test_without_exchange_the_circle_locks_up():
    with pytest.raises(bapray.DeadlockError):
        measure(replace(rework_circle(0), exchange=False).as_model())


@both
def test_a_part_that_returns_to_its_own_machine_swaps_with_itself(engine):
    stations = [
        station("feed", 0.5, next="mill"),
        station("mill", 1, buffer=1, next={"mill": 0.5, "exit": 0.5}),
    ]
    found = measure_fixed({"stations": stations, "deadlock": "exchange"}, engine)
    assert found.stations["mill"]["busy"] == pytest.approx(1)


def test_a_conveyor_between_random_machines():
    stations = [station("a", exponential(1)), station("b", exponential(1), buffer=4, transit=3)]
    assert_throughput({"stations": stations}, 0.750, doubt=0.001)  # a simulated figure


@both
@pytest.mark.parametrize(
    ("conveyor", "throughput"),
    [
        ({"buffer": 3, "transit": 12}, 3 / 12),
        ({"buffer": 3, "transit_per_place": 4}, 1 / 4),
        ({"buffer": 6, "transit_per_place": 4}, 1 / 4),
        ({"buffer": 3, "transit": 6, "transit_per_place": 2}, 3 / 12),
        ({"buffer": 4, "transit": 6, "transit_per_place": 2}, 4 / 14),
        ({"buffer": 13, "transit": 12}, 1),
    ],
)
def test_a_conveyor_passes_its_places_once_in_its_transit_time(engine, conveyor, throughput):
    stations = [station("a", 1), station("b", 1, **conveyor)]
    assert_fixed_throughput({"stations": stations}, engine, throughput)


@both
@pytest.mark.parametrize(("count", "throughput"), [(1, 0.1), (3, 0.3), (6, 0.5)])
def test_each_pallet_makes_a_part_in_a_round(engine, count, throughput):
    loop = {"count": count, "from": "a", "to": "b", "return_time": 7}
    model = {"stations": [station("a", 1), station("b", 2, buffer=5)], "loops": {"pallets": loop}}
    found = assert_fixed_throughput(model, engine, throughput)
    assert found.stations["a"]["starved"] == pytest.approx(1 - throughput)


def test_pallets_on_their_way_back_follow_erlangs_loss_formula():
    loop = {"count": 3, "from": "a", "to": "a", "return_time": 2.5}
    model = {"stations": [station("a", exponential(1))], "loops": {"pallets": loop}}
    assert_throughput(model, 1 - erlang_loss(3, 2.5))


@both
def test_a_full_return_track_blocks_the_last_station(engine):
    loop = {"count": 5, "from": "a", "to": "b", "return_time": 12, "places": 2}
    model = {"stations": [station("a", 1), station("b", 1, buffer=3)], "loops": {"pallets": loop}}
    found = assert_fixed_throughput(model, engine, 2 / 12)
    assert found.stations["b"]["blocked"] == pytest.approx(10 / 12)


def test_a_scrapped_part_frees_its_pallet():
    stations = [station("a", 1, scrap=0.25), station("b", 2)]
    loop = {"count": 1, "from": "a", "to": "b"}
    assert_throughput({"stations": stations, "loops": {"pallets": loop}}, 0.75 / (1 + 0.75 * 2))


@both
@pytest.mark.parametrize(("wheel_time", "takt"), [(0.5, 4), (2.5, 5)])
def test_an_assemblys_lead_time_is_that_of_its_main_part(engine, wheel_time, takt):
    stations = [
        station("wheels", wheel_time, next="join"),
        station("frames", 1, next="join"),
        station("join", 4, needs={"wheels": 2}, buffer={"wheels": 9, "main": 2}, next="exit"),
    ]
    found = assert_fixed_throughput({"stations": stations}, engine, 1 / takt)
    # Four frames are always under way: one on each machine, and two between them.
    assert found.metrics["lead_time"].mean == pytest.approx(4 * takt)
    assert found.metrics["good_lead_time"].mean == pytest.approx(4 * takt)


@both
@pytest.mark.parametrize(
    ("route", "throughput"),
    [("in_turn", 2 / 5), ("first_free", 1 / 2 + 1 / 5), ("shortest_queue", 1 / 2 + 1 / 5)],
)
def test_only_taking_turns_makes_the_fast_branch_wait_for_the_slow(engine, route, throughput):
    stations = [
        station("feed", 0.25, next=["fast", "slow"], route=route),
        station("fast", 2, buffer=2, next="exit"),
        station("slow", 5, buffer=2, next="exit"),
    ]
    assert_fixed_throughput({"stations": stations}, engine, throughput)


@both
@pytest.mark.parametrize(("route", "queues"), [("first_free", (4, 5)), ("shortest_queue", (0, 1))])
def test_the_shortest_queue_does_not_wait_for_the_first_to_fill(engine, route, queues):
    stations = [
        station("feed", 1, next=["near", "far"], route=route),
        station("near", 1.5, buffer=5, next="exit"),
        station("far", 1, buffer=5, next="exit"),
    ]
    found = assert_fixed_throughput({"stations": stations}, engine, 1)
    assert queues[0] <= found.stations["near"]["mean_queue"] <= queues[1]


def test_one_operator_for_a_whole_line():
    stations = [
        station("a", exponential(1), operator="hands"),
        station("b", {"dist": "uniform", "min": 0.2, "max": 0.8}, operator="hands"),
        station("c", 0.7, buffer=2, operator="hands"),
    ]
    assert_throughput({"stations": stations, "crews": {"hands": 1}}, 1 / (1 + 0.5 + 0.7))


@both
def test_machines_wait_for_their_operators(engine):
    model = {"stations": [station("a", 2, servers=3, operator="hands")], "crews": {"hands": 2}}
    found = assert_fixed_throughput(model, engine, 1)
    assert found.stations["a"]["waiting"] == pytest.approx(1 / 3)


def test_machines_wait_for_their_fitter():
    plant = line([1, 1, 1], [2, 2], failure=(0.5, 0.5), fitters=1)
    found = assert_throughput(plant.as_model(), plant.throughput, horizon=20_000)
    for name in plant.machines:
        assert found.stations[name]["waiting"] == share(plant.waiting(name))
        assert found.stations[name]["down"] == share(plant.busy(name))  # as the rates are equal


def test_a_machine_that_is_down_holds_no_operator():
    machines = station("a", 1, servers=2, operator="hands", failure=breakdowns(1, 1))
    # The operator is idle only while both are down.
    assert_throughput({"stations": [machines], "crews": {"hands": 1}}, 1 - erlang_loss(2, 1))


def test_several_busy_stops_add_up():
    stops = [breakdowns(0.1, 0.5), {"uptime": 30, "repair": 3}, breakdowns(0.02, 0.4)]
    model = {"stations": [station("a", exponential(2), failure=stops)]}
    assert_throughput(model, 2 / (1 + 0.2 + 0.1 + 0.05))


def test_a_calendar_stop_halts_the_other_stops():
    cycles = {"uptime": 4, "repair": 1, "clock": "cycles"}
    stops = [breakdowns(0.1, 0.5), cycles, breakdowns(0.1, 0.4, "calendar")]
    assert_throughput({"stations": [station("a", 1, failure=stops)]}, 0.8 / (1 + 0.2 + 1 / 4))


@both
def test_a_batch_is_one_cycle(engine):
    oven = station("oven", 3, batch=5, failure={"uptime": 2, "repair": 1, "clock": "cycles"})
    assert_fixed_throughput({"stations": [oven]}, engine, 2 * 5 / (2 * 3 + 1))


def test_two_products_with_a_setup():
    stations = [
        station("a", 1, by_product={"B": 2}),
        station("b", 2, by_product={"B": 1}, setup=3, buffer=3),
    ]
    products = {"A": {"share": 0.6, "lot": 5}, "B": {"share": 0.4, "lot": 5}}
    assert_throughput({"stations": stations, "products": products}, 0.502, doubt=0.001)  # simulated


UNEQUAL_LOTS = {"A": {"share": 0.6, "lot": 2}, "B": {"share": 0.4, "lot": 8}}
# A part begins 0.6 / 2 lots of A and 0.4 / 8 of B, and a lot follows one of the other product by chance.
SETUPS_PER_PART = 2 * 0.3 * 0.05 / (0.3 + 0.05)


def test_shares_of_parts_hold_with_unequal_lots_and_setups_wear_nothing():
    press = station("press", 1, by_product={"B": 2}, setup=5, failure=breakdowns(0.2, 1))
    work, setup = 0.6 * 1 + 0.4 * 2, 5 * SETUPS_PER_PART
    takt = 1.2 * work + setup
    model = {"stations": [press], "products": UNEQUAL_LOTS}
    found = assert_throughput(model, 1 / takt, horizon=80_000)
    assert_covers(found.throughput_by_product["A"], 0.6 / takt)
    assert_covers(found.throughput_by_product["B"], 0.4 / takt)
    assert found.stations["press"]["setup"] == share(setup / takt)


def test_a_setup_takes_the_operator():
    stations = [station("a", 1, setup=5, operator="hands"), station("b", 1, operator="hands")]
    model = {"stations": stations, "products": UNEQUAL_LOTS, "crews": {"hands": 1}}
    assert_throughput(model, 1 / (2 + 5 * SETUPS_PER_PART))


def test_an_assembly_has_the_product_of_its_main_part():
    # Three wheels to a frame, so lots of wheels would change three times as often.
    stations = [
        station("wheels", 0.1, next="join"),
        station("frames", 0.1, next="join"),
        station("join", 1, setup=5, needs={"wheels": 3}, buffer=3, next="exit"),
    ]
    model = {"stations": stations, "products": UNEQUAL_LOTS}
    assert_throughput(model, 1 / (1 + 5 * SETUPS_PER_PART))


def test_a_mixed_batch_takes_the_time_of_one_of_its_parts():
    oven = station("oven", 1, batch=4, by_product={"B": 3})
    assert_throughput({"stations": [oven], "products": {"A": 0.75, "B": 0.25}}, 4 / 1.5)


DAYS = {"days": {"period": 20, "open": [[2, 9], [10, 15]]}}


def test_a_line_on_one_shift_makes_its_open_share():
    plant = fitted_line(1)
    model = plant.as_model() | {"shifts": DAYS}
    model["stations"] = [each | {"shift": "days"} for each in model["stations"]]
    found = assert_throughput(model, 0.6 * plant.throughput, horizon=60_000)
    assert [shares["off"] for shares in found.stations.values()] == pytest.approx([0.4] * 3)


@both
def test_a_conveyor_stands_still_outside_its_shift(engine):
    stations = [station("a", 1, shift="days"), station("b", 1, shift="days", buffer=3, transit=7)]
    assert_fixed_throughput({"stations": stations, "shifts": DAYS}, engine, 0.6 * 3 / 7)


@both
def test_a_calendar_clock_stands_still_outside_its_shift(engine):
    press = station("a", 1, shift="days", failure={"uptime": 5, "repair": 2, "clock": "calendar"})
    assert_fixed_throughput({"stations": [press], "shifts": DAYS}, engine, 0.6 * 5 / 7)


@both
@pytest.mark.parametrize(("places", "throughput"), [(0, 13 / 20), (3, 16 / 20), (9, 1)])
def test_a_buffer_carries_the_line_through_a_feeders_night(engine, places, throughput):
    stations = [station("feed", 0.1, shift="days"), station("b", 1, buffer=places)]
    shifts = {"days": {"period": 20, "open": [[0, 12.5]]}}
    found = measure_fixed({"stations": stations, "shifts": shifts}, engine)
    # A part that waits on the feeder when its shift ends may count as one more place.
    assert throughput - 1e-9 <= found.metrics["throughput"].mean <= throughput + 1 / 20 + 1e-9


def test_a_machine_outside_its_shift_holds_no_operator():
    stations = [
        station("a", exponential(1), operator="hands", shift="days", next="exit"),
        station("b", exponential(1), operator="hands", next="exit"),
    ]
    assert_throughput({"stations": stations, "shifts": DAYS, "crews": {"hands": 1}}, 1)


AMPLE_CREW = {"crews": {"all": 4}}
# What each adds to the model, and to every station.
WITHOUT_EFFECT = {
    "transit 0 and batch 1": ({}, {"transit": 0, "batch": 1, "needs": 1}),
    "one product": ({"products": {"A": {"share": 1, "lot": 3}}}, {"setup": 2}),
    "ample pallets": ({"loops": {"pallets": {"count": 9, "from": "a", "to": "c"}}}, {}),
    "ample operators": (AMPLE_CREW, {"operator": "all"}),
    "ample fitters": (AMPLE_CREW, {"failure": breakdowns() | {"crew": "all"}}),
    "a shift that never ends": (
        {"shifts": {"all": {"period": 7, "open": [[0, 7]]}}},
        {"shift": "all"},
    ),
}


@pytest.mark.parametrize("case", WITHOUT_EFFECT)
@pytest.mark.parametrize("servers", [1, 2])
def test_a_feature_without_effect_leaves_the_plain_lines_sample_path(case, servers):
    stations = [
        station("a", exponential(1), failure=breakdowns()),
        station("b", exponential(1.1 / servers), servers=servers, buffer=2, failure=breakdowns()),
        station("c", exponential(1.2), buffer=3, failure=breakdowns(), scrap=0.05, rework=0.1),
    ]
    of_the_model, of_a_station = WITHOUT_EFFECT[case]
    plant = {"stations": [each | of_a_station for each in stations], **of_the_model}
    found, plain = (measure(model, 2_000, 100) for model in (plant, {"stations": stations}))
    assert found.metrics == plain.metrics
    for name, shares in plain.stations.items():
        assert {state: found.stations[name][state] for state in shares} == pytest.approx(shares)
