"""SimPy, the event loop and the recursion follow the same paths, on random networks full of ties."""

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from lines import engine_for

from bapray import Model
from bapray.engines.event_loop import EventLoop
from bapray.engines.row import buffers_of, servers_of
from bapray.engines.simpy_model import SimPyEngine
from bapray.model.decisions import design_of

TIMES = st.sampled_from(
    [
        1,
        0.5,
        2,
        {"dist": "exponential", "mean": 1},
        {"dist": "erlang", "phases": 2, "mean": 0.7},
        {"dist": "poisson", "mean": 1},
        {"dist": "empirical", "values": [0, 1, 3]},
        {"dist": "lognormal", "mean": 1, "sd": 2, "max": 4},
    ]
)
UPTIMES = st.sampled_from(
    [3, 4.5, {"dist": "exponential", "mean": 5}, {"dist": "poisson", "mean": 2}]
)
ALL_METRICS = ("throughput", "mean_wip", "wip_percentile", "lead_time", "loss_probability")


def stations(clocks, **more):
    failures = st.fixed_dictionaries(
        {"uptime": UPTIMES, "repair": TIMES, "clock": st.sampled_from(clocks)}
    )
    station = {
        "service": TIMES,
        "buffer": st.integers(0, 3),
        "failure": st.none() | failures,
        "rework": st.sampled_from([0, 0.3]),
    }
    return st.lists(st.fixed_dictionaries(station | more), min_size=1, max_size=5)


@st.composite
def networks(draw):
    more = {
        "servers": st.integers(1, 3),
        "scrap": st.sampled_from([0, 0.2]),
        "buffer": st.sampled_from([0, 0, 1, 2, "unlimited"]),
        "arrivals": st.none() | st.none() | TIMES,
    }
    rows = draw(stations(["busy", "calendar", "cycles"], **more))
    rows[0]["arrivals"] = draw(st.just("unlimited") | TIMES)
    names = [str(index) for index in range(len(rows))]
    for name, onward, row in zip(names, [*names[1:], "exit"], rows, strict=True):
        detour = draw(st.sampled_from([onward, onward, "exit", *names]))
        row |= {"name": name, "next": onward if detour == onward else {onward: 0.7, detour: 0.3}}
    return Model(stations=rows)


@settings(max_examples=250)
@given(networks(), st.integers(0, 99), st.sampled_from([0, 10, 17.3]))
def test_simpy_and_the_event_loop_agree_to_the_tick(model, seed, warmup):
    engines = [
        engine_for(model, name, ALL_METRICS, seed=seed, warmup=warmup, horizon=90)
        for name in ("simulation", "simpy")
    ]
    (loop, loop_levels), (simpy, simpy_levels) = (
        engine.tally(design_of(model), range(1)) for engine in engines
    )
    assert loop.deadlocked.any() == simpy.deadlocked.any()
    if not loop.deadlocked.any():
        for name, ours, theirs in zip(loop._fields, loop, simpy, strict=True):
            assert name == "binding" or (ours == theirs).all(), name
        assert (loop_levels[:, :400] == simpy_levels[:, :400]).all()


@settings(max_examples=100)
@given(networks(), st.integers(0, 99))
def test_no_part_vanishes(model, seed):
    log, _ = engine_for(model, seed=seed, warmup=0, horizon=300).log(
        design_of(model), range(3), np.array([3 * 10**13])
    )
    inside = log["queue"] + log["servers"] - log["idle"]
    assert log["entered"].sum() > 0
    assert (
        log["entered"].sum(axis=2) == (log["left"] + log["scrapped"] + inside).sum(axis=2)
    ).all()
    assert (log["queue"] <= log["places"]).all()


@st.composite
def series_lines(draw):
    more = {
        "servers": st.sampled_from([1, 1, 2, 3, 5]),
        "scrap": st.sampled_from([0, 0, 0.2, 0.5]),
        "buffer": st.sampled_from([0, 0, 1, 2, 3, 40, "unlimited"]),
    }
    rows = draw(stations(["busy", "calendar", "cycles"], **more))
    rows[0]["arrivals"] = draw(st.just("unlimited") | TIMES)
    return Model(stations=[row | {"name": str(index)} for index, row in enumerate(rows)])


def assert_kernels_agree(engine, designs):
    replications = range(3, 22)
    values, is_done = engine.recursion.attempt(designs, replications)
    assert is_done.all()
    np.testing.assert_array_equal(values, EventLoop(engine.setup).run(designs, replications))
    in_simpy = SimPyEngine(engine.setup).run(designs[:1], replications[-1:])
    np.testing.assert_array_equal(values[:1, -1:], in_simpy)


@settings(max_examples=300)
@given(
    series_lines(),
    st.integers(0, 99),
    st.sampled_from([0, 10, 17.3]),
    st.sampled_from([1, 2, 5]),
    st.booleans(),
)
def test_the_recursion_agrees_with_both_in_every_value(model, seed, warmup, metrics, with_states):
    engine = engine_for(
        model,
        metrics=ALL_METRICS[:metrics],
        seed=seed,
        stations=with_states,
        warmup=warmup,
        horizon=150,
    )
    designs = np.tile(design_of(model), (3, 1))
    buffers_of(designs)[1:, list(model.buffered)] = [[3], [7]]
    servers_of(designs)[2, -1] += 1
    designs = designs[[engine.obstacle(design) is None for design in designs]]
    assume(len(designs))
    assert_kernels_agree(engine, designs)


@settings(max_examples=60)
@given(stations(["busy", "cycles"]), st.integers(0, 99), st.floats(0, 200))
def test_the_textbook_recursion_counts_the_same_parts(rows, seed, warmup):
    model = Model(stations=[row | {"name": str(index)} for index, row in enumerate(rows)])
    designs = np.tile(design_of(model), (3, 1))
    designs[1:, 1 : len(rows)] += [[1], [40]]
    engine = engine_for(model, seed=seed, warmup=warmup, horizon=300)
    assert engine.recursion.is_textbook(designs).all()
    assert_kernels_agree(engine, designs)
