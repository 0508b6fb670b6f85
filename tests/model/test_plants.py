"""A plant's keys: what they mean, their units and paths, and the plants that cannot work."""

import re
from pathlib import Path

import pytest
from lines import exponential

import bapray
from bapray import InputError, Job, Model
from bapray.engines.base import Setup
from bapray.job import decisions_of, notes_of, space_of
from bapray.model.calendar import common_period
from bapray.model.flow import free_flow
from bapray.model.pace import likely_flow, shared_loads
from bapray.model.paths import swept
from bapray.model.workload import workload
from bapray.reading.objects import job_from
from bapray.studies.optimise.upper_bounds import with_upper_bounds

STOPS = [{"uptime": 100, "repair": 5}, {"uptime": 50, "repair": 2, "clock": "cycles"}]
DAYS = {"period": 24, "open": [[6, 22]]}


def plant(a=None, b=None, c=None, wheels=None, **rest):
    """a feeds b, which fits two wheels and feeds c."""
    stations = [
        {"name": "a", "service": 1, "next": "b"} | (a or {}),
        {"name": "wheels", "service": 0.25, "next": "b"} | (wheels or {}),
        {"name": "b", "service": 1, "needs": {"wheels": 2}, "buffer": 3, "next": "c"} | (b or {}),
        {"name": "c", "service": 1, "buffer": 2, "next": "exit"} | (c or {}),
    ]
    return {"stations": stations, **rest}


def loop(first, last, count=5, **more):
    return {"pallets": {"from": first, "to": last, "count": count, **more}}


CANNOT_WORK = [
    (plant(wheels={"next": "c"}), r"stations\[2\].needs.wheels: nothing feeds.*`next: b`"),
    (plant(b={"needs": {"weels": 2}}), "needs.weels: nothing feeds.*did you mean 'wheels'"),
    (plant(b={"needs": {"wheels": 2, "a": 1, "main": 1}}), "needs.main: nothing feeds"),
    (plant(b={"needs": {"c": 1}}, c={"next": {"b": 0.5, "exit": 0.5}}), "'b from c'.*never start"),
    (plant(b={"needs": {"wheels": 0}}), "needs.wheels: 0 will not do"),
    (
        plant(b={"buffer": {"tyres": 3}}),
        "buffer.tyres: 'tyres' is no input of 'b'; use one of: main, wheels",
    ),
    (plant(b={"buffer": {"main": -1}}), "buffer.main: write a whole number"),
    (plant(c={"buffer": {"b": 3}}), "this station has one buffer"),
    (
        plant(c={"transit": 5, "buffer": 0}),
        r"stations\[3\].buffer: the conveyor to 'c' needs a place",
    ),
    (
        plant(a={"transit": 5, "buffer": 2}),
        "transit: 'a' is never starved.*give it to the next one",
    ),
    (plant(c={"transit": exponential(1)}), "transit: a conveyor takes a fixed time"),
    (plant(c={"transit_per_place": 1, "buffer": "unlimited"}), "transit_per_place: an unlimited"),
    (
        plant(b={"next": {"c": 0.9, "exit": 0.1}}, loops=loop("a", "c")),
        "loops.pallets.to: parts leave at 'b'",
    ),
    (plant(loops=loop("c", "a")), "loops.pallets.to: parts leave at 'c' without passing 'a'"),
    (plant(loops=loop("a", "d")), "loops.pallets.to: there is no station 'd'"),
    (plant(b={"needs": 1}, loops=loop("a", "c")), "from 'wheels' reach 'b' without a pallet"),
    (plant(c={"batch": 6}, loops=loop("a", "c")), "loops.pallets.count:.*write 6 or more"),
    (plant(loops={"pallets": {"count": 3, "to": "c"}}), "loops.pallets.from: missing"),
    (plant(c={"operator": "packer"}, crews={"packers": 1}), "operator:.*did you mean 'packers'"),
    (
        plant(c={"failure": [STOPS[0], STOPS[1] | {"crew": "x"}]}),
        r"failure\[1\].crew:.*`crews: {x: 1}`",
    ),
    (plant(c={"failure": [STOPS[0], {"uptime": 3}]}), r"failure\[1\].repair: missing"),
    (plant(crews={"packers": 0}), "crews.packers: 0 will not do"),
    (plant(c={"shift": "days"}), "shift: 'days' is not among the model's `shifts`"),
    (plant(shifts={"days": DAYS | {"open": []}}), "shifts.days.open: the shift is never open"),
    (
        plant(shifts={"days": DAYS | {"open": [[6, 6]]}}),
        "shifts.days.open: the shift is never open",
    ),
    (plant(shifts={"days": DAYS | {"open": [6, 14]}}), r"open\[0\]: write pairs"),
    (plant(shifts={"days": DAYS | {"open": [[30, 40]]}}), "does not fit into the period"),
    (plant(c={"setup": 3}), "setup:.*the model has no `products`"),
    (plant(c={"by_product": {"C": 2}}, products={"A": 1}), "by_product.C: 'C' is not among"),
    (plant(products={"A": 0.5, "B": 0.4}), "products: the shares add up to 0.9"),
    (plant(a={"next": ["b", "exit"]}), "next: a list chooses among stations"),
    (plant(a={"route": "in_turn"}), "route: chooses among a list"),
]


@pytest.mark.parametrize(("model", "message"), CANNOT_WORK)
def test_a_plant_that_cannot_work_is_refused_with_its_key_and_the_mend(model, message):
    with pytest.raises(InputError, match=message):
        job_from({"model": model})


def test_every_time_of_a_plant_takes_a_unit():
    model = Model(
        **plant(
            b={"transit": {"wheels": "30 s"}, "transit_per_place": "6 s"},
            c={"setup": "1 h", "by_product": {"B": "90 s"}, "shift": "8 h"},
            a={"failure": [{"uptime": "2 h", "repair": "30 s"}, STOPS[1]]},
            time_unit="min",
            loops=loop("a", "c", return_time="2 h"),
            products={"A": "50%", "B": "50%"},
            shifts={"8 h": {"period": "1 d", "open": [["22:00", "6 h"]]}},
        )
    )
    for scale, line in ((1, model), (60, model.replace(time_unit="s"))):
        a, _, b, c = line.stations
        assert (b.transit, b.transit_per_place) == ({"wheels": 0.5 * scale}, 0.1 * scale)
        assert (c.setup.value, c.by_product["B"].value, c.shift) == (60 * scale, 1.5 * scale, "8 h")
        assert [stop.uptime.value for stop in a.stops] == [120 * scale, 50]
        assert line.loops["pallets"].return_time == 120 * scale
        assert line.shifts["8 h"].windows == [(0, 360 * scale), (1320 * scale, 1440 * scale)]
        assert Job(**Job(model=line).to_dict()).model == line


def test_keys_at_their_defaults_change_no_cache_key():
    def key(**more):
        stations = [{"name": "a", "service": 1, "failure": STOPS[0]} | more]
        return Setup(Model(stations=stations), bapray.Evaluation(), 1).key

    assert key() == key(batch=1, needs=1, transit=0, failure=STOPS[:1]) != key(batch=2)


@pytest.mark.parametrize(
    ("path", "value", "read"),
    [
        ("loops.pallets.count", 9, lambda x: x.loops["pallets"].count),
        ("crews.fitters", 3, lambda x: x.crews["fitters"]),
        ("products.A.lot", 7, lambda x: x.products["A"].lot),
        ("shifts.days.open.0.1", 14, lambda x: x.shifts["days"].open[0][1]),
        ("c.batch", 4, lambda x: x.stations[3].batch),
        ("c.setup_time", 8, lambda x: x.stations[3].setup.moments().mean),
        ("c.by_product.A.mean", 6, lambda x: x.stations[3].by_product["A"].moments().mean),
        ("a.failure.1.repair.mean", 4, lambda x: x.stations[0].stops[1].repair.moments().mean),
        ("a.failure[0].uptime", 70, lambda x: x.stations[0].stops[0].uptime.moments().mean),
        ("b.needs.wheels", 4, lambda x: x.stations[2].needs["wheels"]),
        ("b.transit.main", 4, lambda x: x.buffers[2].transit + x.buffers[4].transit),
        ("b.buffer.wheels", 9, lambda x: x.buffers[4].places + x.buffers[2].places - 3),
        ("b from wheels.buffer", 9, lambda x: x.buffers[4].places),
    ],
)
def test_a_sweep_and_a_search_reach_each_value_by_its_path(path, value, read):
    model = Model(
        **plant(
            a={"failure": STOPS},
            c={"setup": 2, "by_product": {"A": 2}},
            loops=loop("a", "c"),
            crews={"fitters": 1},
            products={"A": 1},
            shifts={"days": DAYS},
        )
    )
    assert read(Model(**swept(model, {path: value}))) == value != read(model)
    space = space_of(Job(model=model, search={"vary": {path: {"min": value, "max": value}}}))
    assert read(space.decisions.model_of(space.designs(space.low[None])[0])) == value


@pytest.mark.parametrize(
    ("search", "message"),
    [
        ({"vary": {"crews.fiters": [1, 2]}}, "did you mean 'crews.fitters'"),
        ({"vary": {"a.mttr": [1, 2]}}, "several kinds of stop; write a.failure.0.repair.mean"),
        ({"vary": {"c.batch": {"min": 1, "max": 9}}}, "c.batch = 9.*write 9 or more"),
        ({"vary": {"c.operator": ["fitters", "others"]}}, "'others' is not among"),
        ({"vary": {"c.buffer": [0, 1]}}, "the conveyor to 'c' needs a place"),
        ({"buffers": {"max": 0}}, "the one place that a conveyor needs at 'c'"),
        ({"buffers": {"max": {"b from a": 3}}}, "did you mean 'b from main'"),
    ],
)
def test_a_choice_that_would_not_work_is_refused_before_any_work(search, message):
    model = plant(
        a={"failure": STOPS}, c={"transit": 1}, loops=loop("a", "c"), crews={"fitters": 1}
    )
    with pytest.raises(InputError, match=message):
        job_from({"model": model, "search": search})


def test_bounds_and_costs_go_by_an_assemblys_buffers():
    search = {"buffers": {"max": {"b": 5, "b from wheels": 9, "c": 4}}}
    job = Job(model=plant(b={"buffer_cost": 10}, c={"transit": 1}), search=search)
    space, decisions = space_of(job), decisions_of(job)
    smallest, largest = space.designs(space.extremes())
    assert decisions.named(largest).buffers == {"b from main": 5, "b from wheels": 9, "c": 4}
    assert decisions.named(smallest).buffers == {"b from main": 0, "b from wheels": 0, "c": 1}
    assert decisions.count("cost", largest[None]) == 140


def test_mean_flows_count_needs_batches_shifts_and_what_is_shared():
    assert free_flow(Model(**plant(wheels={"service": 2}))).throughput == pytest.approx(1 / 4)
    assert free_flow(Model(**plant(c={"service": 8, "batch": 2}))).throughput == pytest.approx(
        1 / 4
    )
    on_days = Model(**plant(c={"shift": "days"}, shifts={"days": DAYS}))
    assert free_flow(on_days).throughput == pytest.approx(2 / 3)
    manned = {"operator": "people"}
    shared = Model(
        **plant(manned, manned, {"transit": 1}, crews={"people": 1}, loops=loop("a", "c"))
    )
    loads = {"the people": 2, "the conveyor to c": 1 / 2, "the pallets": 4 / 5}
    assert shared_loads(shared) == pytest.approx(loads)
    assert likely_flow(shared).throughput == pytest.approx(1 / 2)


def test_a_pilots_bound_holds_what_a_feeder_must_make_for_its_night():
    model = Model(
        **plant(
            wheels={"service": 0.01, "shift": "days"}, shifts={"days": DAYS | {"open": [[6, 7]]}}
        )
    )
    job = Job(model=model, search={"buffers": {"stations": ["b from wheels"]}})
    notes = []
    bound = with_upper_bounds(job, notes).search.buffers.max["b from wheels"]
    assert bound == 50 + 2 * (2 * 23 + 2) and "conveyors, batches and shifts" in notes[-1].text


def test_runs_cover_whole_periods_of_all_shifts_or_say_that_they_do_not():
    shifts = {"days": DAYS, "odd": {"period": 36, "open": [[0, 30]]}}
    model = Model(**plant({"shift": "odd"}, None, {"shift": "days"}, shifts=shifts))
    found = bapray.evaluate(model, in_process=True)
    assert common_period(model) == 72 and (found.horizon - found.warmup) % 72 == 0
    broken = Job(model=model, evaluation={"warmup": 72, "horizon": 1000})
    assert any("Set `horizon` to 1008" in x for x in bapray.evaluate(broken, in_process=True).notes)


@pytest.mark.parametrize(
    ("model", "mend"),
    [
        (plant(c={"next": {"b": 0.5, "exit": 0.5}}), "`deadlock: exchange`"),
        (plant(loops=loop("a", "c", 20, places=2)), "The pallets can fill their loop"),
        (
            plant(b={"batch": 2}, c={"batch": 3}, loops=loop("a", "c", 3)),
            "can hold all the pallets",
        ),
        (plant(a={"next": {"b": 0.5, "wheels": 0.5}}), "lacks one input while another is full"),
    ],
)
def test_a_deadlock_is_reported_with_the_mend_for_its_kind(model, mend):
    with pytest.raises(bapray.DeadlockError, match=re.escape(mend)):
        bapray.evaluate(Model(**model), in_process=True)


def test_a_nights_queue_is_not_taken_for_an_unstable_one():
    """The 240 arrivals of the night wait 4 h on average, and those of the morning for them: a triangle."""
    desk = {
        "name": "desk",
        "arrivals": exponential(30),
        "service": 1 / 90,
        "buffer": "unlimited",
        "shift": "days",
    }
    found = bapray.evaluate(Model(stations=[desk], shifts={"days": DAYS}), in_process=True)
    assert not found.warnings
    assert found.metrics["mean_wip"].mean == pytest.approx(240 / 2 * (8 + 240 / 60) / 24, rel=0.03)


def test_a_plant_that_runs_like_clockwork_has_a_stock():
    stations = [
        {"name": "saw", "service": 10, "next": ["left", "right"], "route": "in_turn"},
        {"name": "left", "service": 15, "buffer": 3, "next": "join"},
        {"name": "right", "service": 15, "buffer": 3, "next": "join"},
        {
            "name": "join",
            "service": 18,
            "needs": {"left": 1, "right": 1},
            "buffer": 3,
            "next": "exit",
        },
    ]
    found = bapray.evaluate(Model(stations=stations), in_process=True)
    assert found.metrics["lead_time"].mean == pytest.approx(10 + 15 + 10 + 18)


def test_a_scarce_crew_is_named_with_what_it_allows():
    manned = {"operator": "people"}
    job = Job(model=plant(manned, manned, manned, crews={"people": 1}))
    (note,) = bapray.evaluate(job, in_process=True).warnings
    assert note.kind == "scarce" and "crew 'people' allows, which is about 0.333" in note.text
    search = {
        "buffers": {"max": 2},
        "objectives": ["total_buffers"],
        "require": {"throughput": {"min": 0.5}},
    }
    run = bapray.optimize(job.replace(search=search), in_process=True)
    assert any("since the crew 'people' allows only about 0.333" in text for text in run.notes)


def test_a_target_within_a_batch_of_the_throughput_is_not_claimed():
    stations = [{"name": "a", "service": 1}, {"name": "oven", "service": 10, "batch": 40}]
    search = {"buffers": {"min": 10, "max": 10}, "objectives": ["total_buffers"]}
    job = Job(model={"stations": stations}, evaluation={"warmup": 100, "horizon": 4_100})
    for target, is_met in ((0.995, False), (0.98, True)):
        run = bapray.optimize(
            job.replace(search=search | {"require": {"throughput": {"min": target}}}),
            in_process=True,
        )
        assert (run.best is not None) == is_met


@pytest.mark.parametrize(
    ("model", "warning"),
    [
        (plant(shifts={"days": DAYS}), "No station works the shift 'days'"),
        (plant(crews={"fitters": 1}), "No station waits for the crew 'fitters'"),
        (
            plant(
                {"shift": "x"}, time_unit="s", shifts={"x": {"period": "24 h", "open": [[6, 14]]}}
            ),
            "only 8 s in 24 h",
        ),
    ],
)
def test_what_is_seldom_meant_gets_a_warning(model, warning):
    (note,) = notes_of(Job(model=model))
    assert note.kind == "doubtful" and warning in note.text


def test_the_other_products_make_up_a_changed_share():
    model = Model(**plant(products={"A": 0.5, "B": 0.3, "C": 0.2}))
    shares = [x.share for x in Model(**swept(model, {"products.A.share": "75%"})).products.values()]
    assert shares == pytest.approx([0.75, 0.15, 0.1])


def test_the_expected_setups_count_parallel_machines_and_assemblies():
    """A lot of 20 wheels is 10 parts, and each of two machines meets every change: half of all lots."""
    products = {name: {"share": 0.5, "lot": 20} for name in "AB"}
    model = plant(a={"next": "exit"}, c={"setup": 4, "servers": 2}, products=products)
    assert workload(Model(**model), 3).setup == pytest.approx(4 * 2 * 0.5 / 10)


def test_a_table_can_have_its_parts_exchanged():
    Path("cell.csv").write_text(
        "Station,Cycle time,Next\nLoad,2,Test\nTest,1,exit: 50%; Fix: 50%\nFix,1,Test\n"
    )
    with pytest.raises(bapray.DeadlockError, match="--assume deadlock=exchange"):
        bapray.evaluate("cell.csv", in_process=True)
    job = bapray.load_job("cell.csv", assume={"deadlock": "exchange"})
    assert bapray.evaluate(job, in_process=True).metrics["throughput"].mean > 0.2
