"""What an earlier release computed and stored still holds, or is known not to."""

import json
import shutil
from pathlib import Path

import numpy as np
import pins
import pytest
from commands import cli
from lines import ROOT, breakdowns, series

import bapray
from bapray import Evaluation, Failure, Model, Station
from bapray.engines import base
from bapray.engines.base import Setup

# The simulators count whole ticks. The other engines' last digits may differ from one CPU to another.
TOLERANCES = {"flow": 1e-9, "exact": 1e-8, "gem": 1e-12, "metamodel": 1e-5}


@pytest.mark.parametrize("case", pins.CASES)
def test_values_and_keys_change_only_with_sample_paths(case):
    pinned, found = json.loads(pins.VALUES.read_text())[case], pins.measured(case)
    assert found["key"] == pinned["key"]
    values = [np.array(each["values"], float) for each in (found, pinned)]
    np.testing.assert_allclose(*values, rtol=TOLERANCES.get(case, 0), atol=0)


@pytest.mark.parametrize("method", pins.METHODS)
def test_asks_change_only_with_search_paths(method):
    assert pins.asked(method) == json.loads(pins.ASKS.read_text())[method]


def test_a_new_field_enters_a_key_only_when_it_is_used():
    class LaterFailure(Failure):
        tool: str = "any"

    class LaterStation(Station):
        cavities: int = 1
        crews: tuple[str, ...] = ()

    class LaterModel(Model):
        layout: str = "flat"

    class LaterEvaluation(Evaluation):
        pooled: bool = False

    def key(failure=None, station=None, model=None, evaluation=None):
        stops = LaterFailure(uptime=9, repair=2, **failure or {})
        stations = [LaterStation(name="a", service=1, failure=stops, **station or {})]
        return Setup(
            LaterModel(stations=stations, **model or {}), LaterEvaluation(**evaluation or {}), 1
        ).key

    today = Model(stations=[{"name": "a", "service": 1, "failure": {"uptime": 9, "repair": 2}}])
    assert key() == key(station={"cavities": 1}) == Setup(today, Evaluation(), 1).key
    used = [
        key({"tool": "b"}),
        key(station={"cavities": 2}),
        key(model={"layout": "x"}),
        key(evaluation={"pooled": True}),
    ]
    assert len({key(), *used}) == 5


@pytest.fixture
def released():
    """A finished `auto` run of the first release, which had used 56 of its 60 designs."""
    shutil.unpack_archive(ROOT / "tests" / "stored" / "auto-run-1.zip", "run")
    return bapray.load_run("run")


def raced(folder):
    return {
        tuple(row)
        for x in bapray.load_run(folder)._folder.samples()
        if "selection" in x.slot
        for row in x.designs
    }


def true_throughput(job, design):
    rates = [station.service.rate for station in job.model.stations]
    line = series(rates, design.buffers.values(), failure=breakdowns(), scrap=0.01)
    evaluation = {"replications": 64, "warmup": 500, "horizon": 20_000}
    return (
        bapray.evaluate(bapray.Job(model=line, evaluation=evaluation, seed=99))
        .metrics["throughput"]
        .mean
    )


@pytest.mark.parametrize(
    ("sample_paths", "change"), [(0, "search took other steps"), (1, "engines gave other values")]
)
def test_after_an_upgrade_resume_says_so_and_races_the_stored_winner(
    released, monkeypatch, sample_paths, change
):
    monkeypatch.setattr(base, "SAMPLE_PATHS", base.SAMPLE_PATHS + sample_paths)
    for part in Path("run/cache").iterdir():  # so that whatever races is seen to race anew
        if "selection" in str(released._folder.store.read_table(f"cache/{part.name}")["slot"][0]):
            part.unlink()
    assert change in cli("resume", "run", "--max-evaluations", 61, "--in-process").out
    assert (0, *released.best.buffers.values(), *released.best.servers.values()) in raced("run")
    stored, resumed = (
        true_throughput(released.job, x.best) for x in (released, bapray.load_run("run"))
    )
    assert resumed >= stored * (1 - 2 * released.job.search.indifference)
    assert (
        sum(
            change in note
            for note in bapray.resume("run", max_evaluations=62, in_process=True).notes
        )
        == 1
    )


def test_an_interrupted_run_of_an_earlier_release_keeps_its_best_so_far(released):
    checkpoint = Path("run/checkpoint.json")
    checkpoint.write_text(json.dumps(json.loads(checkpoint.read_text()) | {"finished": False}))
    Path("run/result.json").unlink()
    resumed = bapray.resume("run", in_process=True)
    assert resumed._checkpoint.incumbents == [
        [0, *released.best.buffers.values(), *released.best.servers.values()]
    ]
    assert any("another release" in note for note in resumed.notes)


def test_a_finished_run_is_left_as_it_is(released):
    assert bapray.resume("run", in_process=True).to_dict() == released.to_dict()


@pytest.mark.parametrize("engine", ["simulation", "exact"])
@pytest.mark.parametrize("objectives", [["throughput"], ["throughput", "total_buffers"]])
def test_a_larger_budget_never_loses_the_answer(monkeypatch, engine, objectives):
    search = {
        "method": "exhaustive",
        "buffers": {"max_total": 4},
        "objectives": objectives,
        "max_evaluations": 15,
    }
    job = bapray.Job(model=series([1, 0.8, 1.3]), search=search, evaluation={"engine": engine})
    first = bapray.optimize(job, out="run", in_process=True)

    def only_the_worst(self, problem, rng):
        yield bapray.search.method.Ask(np.array([[0, 4]]))

    monkeypatch.setattr(type(job.search.method), "search", only_the_worst)
    again = bapray.resume("run", max_evaluations=16, in_process=True)
    assert [x.buffers for x in again.summary.front] == [x.buffers for x in first.summary.front]
