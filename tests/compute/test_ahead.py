"""Computing ahead changes no result, whatever the order in which tasks end."""

import random
from contextlib import nullcontext
from pathlib import Path

import numpy as np
import pytest
from commands import assert_same_rows
from lines import engine_for, series

import bapray
from bapray.compute.fan_out import FanOut
from bapray.compute.orders import Order
from bapray.compute.task_size import Cost
from bapray.compute.workers import Capacity, InProcess
from bapray.model.decisions import design_of
from bapray.numerics.missing import estimated
from bapray.studies.optimise import runs

CPUS = 8
FAILS_AT_NINE = """
def simulate(design, rng):
    places = design.buffers["m2"]
    return {"throughput": places * (places - 9) / (places - 9)}
"""


class OutOfTurn(InProcess):
    """Ends any of the tasks that so many CPUs would have in hand."""

    def __init__(self):
        super().__init__()
        self.rng, self.guesses = random.Random(1), set()

    def capacity(self):
        return Capacity(CPUS)

    def collect(self):
        self._backlog.draw(4 * CPUS)
        waiting = self._backlog.drawn
        self.guesses |= {task for task in waiting if task.is_guess}
        chosen = waiting[self.rng.randrange(min(CPUS, len(waiting)))]
        waiting.remove(chosen)
        waiting.appendleft(chosen)
        return super().collect()


@pytest.mark.parametrize(
    "search",
    [
        {"method": {"name": "ea", "population": 12, "generations": 8}, "buffers": {"total": 20}},
        {
            "method": {"name": "moce", "population": 12, "generations": 12},
            "buffers": {"max": 8},
            "objectives": ["wip_percentile", "throughput"],
        },
    ],
)
def test_right_and_wrong_guesses_leave_the_rows_as_they_are(search, monkeypatch):
    job = bapray.Job(
        model=series([1, 1.2, 0.9, 1.1, 1], [3] * 4),
        search=search | {"max_replications": 3_000},
        evaluation={"replications": 32, "confirmation": 4, "warmup": 20, "horizon": 300},
    )
    plain = bapray.optimize(job, out="plain", in_process=True)
    workers = OutOfTurn()
    monkeypatch.setattr(runs, "open_workers", lambda _: nullcontext(workers))
    # A design and a pass of the lanes in each task, however quick this machine is.
    monkeypatch.setattr(Cost, "chunk", lambda *_: (1, 8))
    guessing = bapray.optimize(job, out="guessing", in_process=True)
    assert_same_rows("plain", "guessing")
    assert guessing.summary == plain.summary
    assert {task.is_guess for task in workers.guesses} == {True, False}  # some wrong, some claimed
    work = [run.to_dict()["nodes"]["driver"]["replications"] for run in (plain, guessing)]
    assert work[0] == work[1]


def test_an_estimate_is_exact_where_designs_differ_by_constants():
    rng = np.random.default_rng(1)
    luck, designs = rng.normal(size=(1, 6, 2)), rng.normal(size=(7, 1, 2))
    truth = np.concatenate([designs + luck, np.broadcast_to(designs, (7, 6, 2))], axis=2)
    is_in = np.arange(6) < np.array([[1], [3], [6]])
    partial = np.where(is_in[:, :, None], truth[:3], np.nan)
    earlier = np.concatenate([truth[3:], np.full((1, 6, 4), np.nan)])
    assert estimated(partial, is_in, 2, earlier) == pytest.approx(truth[:3])
    assert estimated(partial, is_in, 2, None)[0, :, 0] == pytest.approx(truth[0, 0, 0])


def test_an_estimate_follows_a_design_that_feels_its_luck_more_than_others():
    """One pattern, seen in k replications, is shrunk by the ridge to k / (k + 0.3)."""
    rng = np.random.default_rng(1)
    luck, sensitivities = rng.normal(size=(1, 16, 1)), np.array([1, 2, 3, 10])[:, None, None]
    truth, is_in = 50 + sensitivities * luck, np.arange(16)[None] < 10
    found = estimated(np.where(is_in[:, :, None], truth[3:], np.nan), is_in, 1, truth[:3])
    beyond_the_average = (10 - 2) * (luck - luck[:, :10].mean())
    assert (truth[3:] - found)[:, 10:] == pytest.approx(beyond_the_average[:, 10:] * 0.3 / 10.3)


@pytest.mark.parametrize("designs_in_a_task", [1, 3])
def test_a_failure_in_a_design_that_is_only_guessed_ends_nothing(designs_in_a_task, monkeypatch):
    Path("mine.py").write_text(FAILS_AT_NINE)
    line = series([1, 1], [0])
    engine = engine_for(line, "custom", function="mine.py:simulate")
    monkeypatch.setattr(Cost, "tapered_chunk", lambda *_: (designs_in_a_task, 1))

    def order(*places):
        designs = np.array([design_of(series([1, 1], [each])) for each in places])
        return Order.fresh(engine, designs, range(8))

    workers = OutOfTurn()
    fan_out = FanOut(workers, {}, lambda done: None)
    fan_out.fill(order(1, 2, 3, 4, 5, 6), guess=lambda estimates: order(7, 9, 8))
    fan_out.fill(asked := order(7, 8), guess=lambda estimates: None)
    assert workers.guesses and asked.values[:, :, 0].tolist() == [[7] * 8, [8] * 8]
    with pytest.raises(bapray.BaprayError, match="ZeroDivisionError"):
        fan_out.fill(order(9))
