"""The generation loop: ask, look up, fan out, archive, write, tell.

Nothing here knows of resuming. A resumed run starts again from its seed, finds every value that is on disk in
the cache, and so comes to where it was without simulating or writing anything.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from bapray.compute.archive_actor import (
    CONFIRMATION,
    FIRST_REPLICATION,
    SCREENING,
    SEARCH,
    SELECTION,
    Found,
)
from bapray.compute.fan_out import FanOut, Guess
from bapray.compute.orders import Order
from bapray.compute.progress import Listener, Progress
from bapray.compute.workers import Workers
from bapray.engines.base import Engine
from bapray.model.metrics import METRIC_DIMENSIONS
from bapray.model.units import with_unit
from bapray.numerics.arrays import Floats, Ints
from bapray.numerics.rows import distinct, distinct_and_numbered, row_keys
from bapray.results.folder import RunFolder, samples_table
from bapray.results.measurement import Measurement
from bapray.results.samples import Samples
from bapray.search.goals import Fitness, Scores
from bapray.search.method import Ask, AskTell, Dialogue, Result
from bapray.search.pressure import pressure
from bapray.search.slopes import slopes
from bapray.studies.optimise.generations import generation_table, provisional_front, reference_point
from bapray.studies.optimise.plan import Plan
from bapray.studies.optimise.timetable import Start, Timetable

_ROWS_PER_LOAD = 50_000
_STAGE_NAMES = {
    SEARCH: "Searching",
    SCREENING: "Screening",
    SELECTION: "Choosing",
    CONFIRMATION: "Confirming",
}


class _OutOfTimeError(Exception):
    pass


class Driver:
    def __init__(
        self, plan: Plan, folder: RunFolder, workers: Workers, listener: Listener, started: Start
    ) -> None:
        self.plan, self.folder, self._listener = plan, folder, listener
        self.checkpoint = folder.checkpoint()
        self.archive = workers.archive_actor(plan.goals)
        self.front: Fitness | None = None
        self.cut_by: str | None = None  # the budget that has ended the search early
        self._fan_out = FanOut(workers, self.checkpoint.nodes, self._on_task, self.checkpoint.usage)
        self.timetable = Timetable(plan, self._fan_out, started, self.checkpoint)
        self._step, self._stage, self._is_timed = 0, SEARCH, False
        self._searched = self._searched_after_ask = self._seconds_of_step = 0.0
        self._reference: Floats | None = None
        self._max_replications = plan.problem(plan.search_engine).max_replications
        self._fan_out.prepare(plan.search_engine, plan.extremes[-1])  # while the actor starts
        folder.drop_uncommitted(self.checkpoint.parts)
        self.load(folder.samples(), lent=False)

    def load(self, batches: Iterable[Samples], lent: bool) -> None:
        held: list[Samples] = []
        rows = 0
        for batch in batches:
            held.append(batch)
            rows += len(batch.designs)
            if rows >= _ROWS_PER_LOAD:
                self.archive.store(held, lent)
                held, rows = [], 0
        if held:
            self.archive.store(held, lent)

    @property
    def front_size(self) -> int:
        return 0 if self.front is None else len(self.front)

    def converse(
        self,
        dialogue: Dialogue[Result],
        stage: str,
        engine: Engine,
        may_stop: Callable[[], bool] = lambda: True,
    ) -> Result | None:
        """Answer a dialogue's asks until it ends, or a budget does. Time ends it only when it `may_stop`."""
        method = AskTell(dialogue)
        while (ask := method.ask()) is not None:
            if self._step >= self.checkpoint.out_of_time.get(stage, math.inf):
                break
            self._stage, self._is_timed = stage, self.front is not None and may_stop()
            self._searched, self._searched_after_ask = (
                self._searched_after_ask,
                self._share_searched(ask),
            )
            try:
                scores = self._answer(ask, self.plan.pressure_engine if ask.pressure else engine)
            except _OutOfTimeError:
                self.checkpoint.out_of_time[stage] = self._step
                self._commit()
                break
            if scores is None:
                break
            method.tell(scores)
        if stage == SEARCH and SEARCH in self.checkpoint.out_of_time:
            self.cut_by = "max_time"
        return method.result

    def measure(self, engine: Engine, designs: Ints, replications: int, stage: str) -> Measurement:
        """Outside any dialogue and budget."""
        self._stage, self._is_timed = stage, False
        unique, rows = distinct_and_numbered(designs)
        measurement, tables = self._complete(
            engine, unique, self._lookup(engine, unique, replications)
        )
        self._finish_step(tables)
        return measurement[rows]

    def confirmation(self, designs: int) -> int:
        """The replications for the reported figures. It is decided once, so that a replay asks for the same."""
        if self.checkpoint.confirmation is None:
            self.checkpoint.confirmation = self.timetable.affordable_confirmation(designs)
        return self.checkpoint.confirmation

    def confirmed_designs(self, wanted: int) -> int:
        """How many of a front's finalists there is time for. It is decided once, likewise."""
        if self.checkpoint.confirmation is None:
            affordable = self.timetable.affordable_designs(wanted)
            self.checkpoint.confirmed_designs = affordable if affordable < wanted else None
        return self.checkpoint.confirmed_designs or wanted

    def has_time_for(
        self,
        purpose: str,
        engine: Engine,
        designs: int,
        replications: int,
        like: Ints | None = None,
    ) -> bool:
        """For a further step after the run-off. A no is recorded, likewise.

        An engine with decisions of its own needs a design `like` those meant.
        """
        if self._step >= self.checkpoint.out_of_time.get(purpose, math.inf):
            return False
        if not self._is_replaying({}) and not self.timetable.has_time_for(
            engine, designs, replications, like
        ):
            self.checkpoint.out_of_time[purpose] = self._step
            return False
        return True

    def _share_searched(self, ask: Ask) -> float:
        """Once the ask is answered, by whichever end of the search is nearest."""
        plan, checkpoint = self.plan, self.checkpoint
        generations = getattr(plan.search.method, "generations", math.inf)
        designs = min(plan.space.size, plan.search.max_evaluations or math.inf)
        shares = [
            self._searched_after_ask,
            ask.done or (checkpoint.evaluations + len(ask.genes)) / designs,
            checkpoint.evaluations / (plan.search.max_evaluations or math.inf),
            checkpoint.replications / self._max_replications,
            (self._step + 1) / generations,
        ]
        return float(min(max(shares), 1))

    def _answer(self, ask: Ask, engine: Engine) -> Scores | None:
        """None if the ask did not fit into the budget; the part that did is recorded all the same."""
        genes, rows = distinct_and_numbered(ask.genes)
        designs = self.plan.space.designs(genes)
        found = self._lookup(engine, designs, self._replications_of(ask))
        kept = self._within_budget(found) if self._stage == SEARCH else np.arange(len(genes))
        if not len(kept):
            return None
        found = Found._make(column[kept] for column in found)
        may_guess = ask.guess_next and len(kept) == len(genes) and not ask.pressure
        guess = partial(self._next_order, ask, engine) if may_guess else None
        measurement, tables = self._complete(engine, designs[kept], found, guess)
        measurement = self.plan.without_locks(measurement)
        scores = measurement.scores(self.plan.goals, genes[kept])
        front = self._rank(measurement, scores, found, tables) if self._stage == SEARCH else None
        self._finish_step(tables, front)
        if len(kept) < len(genes):
            return None
        return self._with_pressure(scores, measurement, rows) if ask.pressure else scores[rows]

    def _next_order(self, ask: Ask, engine: Engine, estimates: Floats) -> Order | None:
        """What the method would ask next if these were the values."""
        space, (genes, rows) = self.plan.space, distinct_and_numbered(ask.genes)
        in_hand = Measurement(engine, space.designs(genes), estimates).without_unstable_layouts()
        scores = self.plan.without_locks(in_hand).scores(self.plan.goals, genes)[rows]
        following = ask.guess_next(scores) if ask.guess_next else None
        if following is None or following.pressure:
            return None
        designs = space.designs(distinct(following.genes))
        found = self._lookup(engine, designs, self._replications_of(following))
        # The step in hand is not in the cache yet.
        being_measured = set(row_keys(in_hand.designs))
        is_in_hand = np.array([key in being_measured for key in row_keys(designs)])
        known = np.maximum(found.known, is_in_hand * in_hand.replications)
        known = np.minimum(known, found.values.shape[1])
        return Order(engine, designs, found.values, known, FIRST_REPLICATION[self._stage])

    def _replications_of(self, ask: Ask) -> int:
        return ask.replications or self.plan.job.evaluation.replications

    def _with_pressure(self, scores: Scores, measurement: Measurement, rows: Ints) -> Scores:
        engine, space = measurement.engine, self.plan.space
        states = {
            name: x.mean(axis=1) for name, x in engine.station_values(measurement.values).items()
        }
        loss, throughput = (
            measurement.samples[x].mean(axis=1) for x in ("loss_probability", "throughput")
        )
        scores = replace(scores[rows], pressure=pressure(space, states, loss)[rows])
        if not engine.traces_slopes:
            return scores
        good_parts = throughput * (engine.setup.evaluation.horizon or 0)
        return replace(scores, slopes=slopes(space, states["binding"], good_parts)[rows])

    def _slot(self, engine: Engine) -> str:
        return f"{engine.setup.key}/{self._stage}"

    def _lookup(self, engine: Engine, designs: Ints, replications: int) -> Found:
        return self.archive.lookup(
            self._slot(engine), designs, replications if engine.is_random else 1, engine.width
        )

    def _within_budget(self, found: Found) -> Ints:
        """The rows that cost nothing, and the leading ones of the rest that fit. A run's first design always fits."""
        added = found.values.shape[1] - found.own
        most_designs = self.plan.search.max_evaluations or math.inf
        is_within_designs = self.checkpoint.evaluations + found.new.cumsum() <= most_designs
        is_within_replications = (
            self.checkpoint.replications + added.cumsum() <= self._max_replications
        )
        fits = is_within_designs & is_within_replications
        fits[0] |= self.front is None
        for row in np.flatnonzero(~fits & (added > 0))[:1]:
            self.cut_by = "max_replications" if is_within_designs[row] else "max_evaluations"
        return np.flatnonzero(fits | (added == 0))

    def _complete(
        self, engine: Engine, designs: Ints, found: Found, guess: Guess | None = None
    ) -> tuple[Measurement, dict[str, Any]]:
        """Measure what the cache lacks. Also gives the table of what the run folder lacks."""
        values, wanted = found.values.copy(), found.values.shape[1]
        if len(missing := np.flatnonzero(found.known < wanted)):
            order = Order(engine, designs, values, found.known, FIRST_REPLICATION[self._stage])
            work = order.work(missing, wanted - int(found.known.min()))
            self._seconds_of_step = self._fan_out.expected_seconds(engine, designs[-1], work)
            self._on_task(0.0)
            self._fan_out.fill(order, guess=guess)
        batches = []
        for first in np.unique(found.own[found.own < wanted]).tolist():
            rows = found.own == first
            batches.append(
                Samples(
                    self._slot(engine),
                    designs[rows],
                    first,
                    values[rows, first:].reshape(rows.sum(), -1),
                )
            )
        if batches:
            self.archive.store(batches)
        measurement = Measurement(engine, designs, values).without_unstable_layouts()
        return measurement, {"cache": samples_table(batches)} if batches else {}

    def _is_replaying(self, tables: dict[str, Any]) -> bool:
        return not tables and (self.checkpoint.steps is None or self._step < self.checkpoint.steps)

    def _rank(
        self, measurement: Measurement, scores: Scores, found: Found, tables: dict[str, Any]
    ) -> Any:
        """Update the archive, add the generation's rows to `tables`, and give the front's table if it is new."""
        earlier, self.front = self.front, self.archive.rank(scores.fitness)
        if self._reference is None and scores.fitness.measurable.any():
            self._reference = reference_point(self.plan.goals, scores.fitness)
        if self._is_replaying(tables):
            return None
        checkpoint, added = self.checkpoint, measurement.replications - found.own
        if found.new.any():
            feasible = scores.fitness.feasible[found.new]
            tables["evaluations"] = measurement[found.new].table(
                self.plan.metrics, feasible=feasible, generation=checkpoint.generations
            )
        checkpoint.evaluations += int(found.new.sum())
        checkpoint.replications += int(added.sum())
        tables["generations"] = generation_table(
            self.plan.goals, checkpoint, len(found.new), self.front, self._reference
        )
        checkpoint.generations += 1
        if earlier is not None and np.array_equal(earlier.values, self.front.values):
            return None
        return provisional_front(self.plan, self.front, measurement.engine)

    def _finish_step(self, tables: dict[str, Any], front: Any = None) -> None:
        replaying = self._is_replaying(tables)
        self._step += 1
        if not replaying:
            self.checkpoint.steps = self._step
            self._commit(tables, front)
            self._tell_listener(1.0)

    def _commit(self, tables: dict[str, Any] | None = None, front: Any = None) -> None:
        self.timetable.record(self.checkpoint)
        commit = self.folder.begin_commit if self._fan_out.is_remote else self.folder.commit
        commit(self.checkpoint, tables, front)

    def _on_task(self, done: float) -> None:
        self.timetable.note_task()
        if self._is_timed and done < 1 and self.timetable.is_over(self._stage, self.front_size):
            raise _OutOfTimeError
        self._tell_listener(done)

    def _tell_listener(self, done: float) -> None:
        """`done` is the share of the step in hand."""
        detail = (
            f"generation {self.checkpoint.generations}, {self.checkpoint.evaluations:,} designs"
        )
        if self.front is not None and self.plan.goals.is_front:
            detail += f", {len(self.front)} on the front"
        elif self.front is not None and self.front.feasible.any():
            aim = self.plan.goals.aims[0]
            best, unit = aim.sign * self.front.values[0, 0], self.plan.job.model.time_unit
            detail += (
                f", best {aim.metric} {with_unit(best, METRIC_DIMENSIONS.get(aim.metric), unit)}"
            )
        searched = self._searched + done * (self._searched_after_ask - self._searched)
        forecast = self.timetable.forecast(
            self._stage, searched, (1 - done) * self._seconds_of_step, self.front_size
        )
        self._listener(Progress(_STAGE_NAMES[self._stage], detail, *(forecast or ())))
