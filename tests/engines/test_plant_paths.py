"""SimPy and the kernels follow the same paths on random plants that mix all features and are full of ties."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from lines import engine_for
from random_plants import random_plant
from test_sample_paths import ALL_METRICS, networks

from bapray.engines.event_loop import EventLoop
from bapray.engines.rules.clock import Clock
from bapray.engines.simpy_model import Line, SimPyEngine
from bapray.engines.simulator import OF_ANY_LINE
from bapray.engines.works.event_loop import PlantLoop
from bapray.model.decisions import design_of
from bapray.model.features import OF_A_PLANT, Feature, used_features
from bapray.model.locks import lockable_stations

SEEDS = range(250)
NEED_THE_EVENT_LOOP = {Feature.CREWS, Feature.CHOICE_OF_ROUTE, Feature.SHIFTS, Feature.EXCHANGE}


def assert_same_tallies(ours, theirs, names, about):
    for name in set(names) - {"binding"}:
        np.testing.assert_array_equal(
            getattr(ours, name), getattr(theirs, name), f"{name}, {about}"
        )


def test_simpy_and_the_event_loop_agree_to_the_tick():
    used, locked = set(), 0
    for seed in SEEDS:
        model, warmup = random_plant(seed), [0, 10, 17.3][seed % 3]
        (loop, loop_levels), (simpy, simpy_levels) = (
            engine_for(model, name, ALL_METRICS, seed=seed, warmup=warmup, horizon=90).tally(
                design_of(model), range(1)
            )
            for name in ("simulation", "simpy")
        )
        assert_same_tallies(loop, simpy, loop._fields, f"seed {seed}")
        assert (loop_levels[:, :400] == simpy_levels[:, :400]).all()
        used |= used_features(model)
        locked += loop.deadlocked.any()
    assert used >= OF_A_PLANT
    assert 0 < locked < len(SEEDS) / 3


@settings(max_examples=100)
@given(networks(), st.integers(0, 99))
def test_a_plain_line_takes_the_same_path_on_both_event_loops(model, seed):
    engine, design = engine_for(model, seed=seed, warmup=10, horizon=200), design_of(model)
    lean, _ = engine.tally(design, range(1))
    full, _ = PlantLoop(model, engine.ticks, False).tally(design, range(1), 0)
    assert lean.deadlocked.any() == full.deadlocked.any()
    if not lean.deadlocked.any():
        assert_same_tallies(full, lean, OF_ANY_LINE, model)


def test_the_recursion_agrees_with_both_on_lines_and_assembly_trees():
    used, walked, replications = set(), 0, range(2, 5)
    for seed in SEEDS:
        model, rng = random_plant(seed, as_tree=True), np.random.default_rng(seed)
        metrics = ("throughput", "mean_wip")[: 1 + seed % 2]
        engine = engine_for(model, metrics=metrics, seed=seed, warmup=seed % 20, horizon=150)
        designs = np.tile(design_of(model), (19, 1))
        designs[1:, list(model.buffered)] = rng.choice([0, 1, 2, 3, 9], (18, len(model.buffered)))
        designs = designs[[engine.obstacle(design) is None for design in designs]]
        values, is_done = engine.vector_kernel.attempt(designs, replications)
        on_event_loop = EventLoop(engine.setup).run(designs, replications)
        np.testing.assert_array_equal(values[is_done], on_event_loop[is_done], f"seed {seed}")
        if len(designs) and is_done.all():
            in_simpy = SimPyEngine(engine.setup).run(designs[:1], replications[:1])
            np.testing.assert_array_equal(values[:1, :1], in_simpy)
            used, walked = used | used_features(model), walked + 1
    assert walked > 0.7 * len(SEEDS)
    assert used & OF_A_PLANT == OF_A_PLANT - NEED_THE_EVENT_LOOP


def test_a_deadlock_lasts_and_is_foreseen_from_the_layout():
    for seed in SEEDS:
        model = random_plant(seed)
        engine = engine_for(model, seed=seed, warmup=0, horizon=600)
        marks = engine.ticks.horizon // np.array([10, 1])
        early, late = engine.plant_loop.log(design_of(model), range(1), marks).stations[0]
        assert (late["is_locked"] >= early["is_locked"]).all(), seed
        if late["is_locked"].any():
            assert lockable_stations(model).any(), seed


def pallets_under_parts(line, loop):
    """Counted from the parts in the loop's buffers and on its machines."""
    circuit = loop.circuit
    pallets = sum(len(line.buffers[index].parts) for index in circuit.buffers)
    for index, carried in circuit.carried.items():
        station = line.stations[index]
        for machine in line.floor[index]:
            if machine is station.filling:
                inside = [x for x in station.buffers if line.buffers.index(x) in circuit.buffers]
                pallets += sum(x.spec.needs * station.spec.batch - x.lacking for x in inside)
            elif machine not in station.idle:
                pallets += carried * parts_with_their_pallets(machine, loop)
    return pallets


def parts_with_their_pallets(machine, loop):
    loops = machine.shared.loops
    awaited = [x for x in loops if machine.wake in [call for _, call in x.ready.waiting]]
    if not awaited:
        is_between = machine.offer or any(
            machine.wake in [y for _, y in x.track.waiting] for x in loops
        )
        return len(machine.parts) + bool(is_between)
    is_still_to_take = loops.index(loop) >= loops.index(awaited[0])
    return (
        0
        if is_still_to_take and loop.circuit.first == machine.station.index
        else machine.station.spec.batch
    )


def people_at_work(line, crew):
    workers = [x for own in line.floor for machine in own for x in (machine, *machine.outages)]
    return sum(worker.person is crew for worker in workers)


def test_parts_pallets_and_people_are_conserved():
    for seed in SEEDS[:100]:
        model = random_plant(seed)
        engine, design = engine_for(model, seed=seed, warmup=0, horizon=60), design_of(model)
        line = Line(model, Clock(engine.ticks, 0), design)
        while not line.end.processed:
            line.clock.env.step()
            if line.clock.env.peek() == line.clock.now:
                continue
            for name, crew in line.crews.items():
                assert crew.free + people_at_work(line, crew) == model.crews[name]
                assert crew.free >= 0 and not (crew.free and crew.waiting)
            for loop in line.loops:
                in_use = pallets_under_parts(line, loop)
                assert loop.ready.free + loop.returning + in_use == loop.circuit.loop.count, seed
            if model.deadlock == "stop":
                assert all(len(buffer.parts) <= buffer.places for buffer in line.buffers)
        log = engine.plant_loop.log(design, range(1), np.array([engine.ticks.horizon]))
        pools = [
            *line.crews.values(),
            *(x for loop in line.loops for x in (loop.ready, loop.track)),
        ]
        assert log.pools["free"][0].tolist() == [pool.free for pool in pools]
        stations, waiting = log.stations[0, 0], log.buffers["level"][0, 0, : len(model.buffers)]
        gone = stations["left"] + stations["scrapped"] + stations["joined"]
        assert stations["entered"].sum() == gone.sum() + stations["holding"].sum() + waiting.sum()
