"""A run's time: how `max_time` is shared out over its stages, and how much of the whole is done.

Only here do measured seconds count. They can end a stage or thin the confirmation, which the checkpoint records.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

from bapray.compute.archive_actor import CONFIRMATION, SEARCH
from bapray.compute.fan_out import FanOut
from bapray.compute.task_size import Work
from bapray.engines.base import Engine
from bapray.engines.kernels.compile_clock import seconds_compiling
from bapray.model.pace import event_rate
from bapray.numerics.arrays import Ints
from bapray.results.records import Checkpoint
from bapray.search.selection import RACERS
from bapray.studies.measuring import most_events_for
from bapray.studies.optimise.plan import RUN_OFF_SECONDS, RUN_OFF_TO_SEARCH, SEARCH_SHARE, Plan

_LEAST_CONFIRMATION = 16  # replications
_LEAST_FRONT = 8  # designs; fewer would not show its shape
_CONFIRMATION_SHARE = 0.35  # of `max_time`, at most, unless the least confirmation takes more
_REPORT_SECONDS = 0.3  # for the files and the report
_LEAVING_RAY_SECONDS = 0.5
# To examine a reported design, on the event loop: some pairs of runs, at a length or two.
_TRIAL_SECONDS_FOR_AN_EVENT = 24 * 30e-9
_FIRST_TELLING_SHARE = 0.01  # of the search; less says nothing of its length


def _working_clock() -> float:
    """It stands still while kernels are compiled."""
    return time.monotonic() - seconds_compiling()


class Start:
    """When a command began, and how long its pilots took."""

    def __init__(self) -> None:
        self.clock, self.pilots = time.monotonic(), 0.0

    @contextmanager
    def timing_pilots(self) -> Iterator[None]:
        began = _working_clock()
        yield
        self.pilots = _working_clock() - began


class Timetable:
    """Compiling and waiting for the first worker are not counted, since they could leave a search no time."""

    def __init__(self, plan: Plan, fan_out: FanOut, started: Start, checkpoint: Checkpoint) -> None:
        self._plan, self._fan_out = plan, fan_out
        self._clock_zero = started.clock - checkpoint.seconds
        self._counted_before = checkpoint.seconds - checkpoint.start_up + started.pilots
        self._work_began: float | None = None
        self._looked_at = self._counted_before
        self._search_began = started.pilots
        self._search_ended: float | None = None
        self._done = 0.0
        self._closing = _REPORT_SECONDS + _LEAVING_RAY_SECONDS * fan_out.is_remote

    def note_task(self) -> None:
        if self._work_began is None and self._fan_out.latest_seconds is not None:
            self._work_began = _working_clock() - self._fan_out.latest_seconds

    def record(self, checkpoint: Checkpoint) -> None:
        self._fan_out.count_usage()
        checkpoint.seconds = time.monotonic() - self._clock_zero
        checkpoint.start_up = max(checkpoint.seconds - self._counted, 0)

    @property
    def _counted(self) -> float:
        return self._counted_before + (
            0 if self._work_began is None else _working_clock() - self._work_began
        )

    @property
    def _left(self) -> float:
        return (self._plan.search.max_time or math.inf) - self._closing - self._counted

    def _seconds(self, engine: Engine, designs: int, replications: int) -> float:
        wanted = replications if engine.is_random else 1
        variants = int(self._plan.space.most_variants(designs))
        return self._fan_out.expected_seconds(
            engine, self._plan.extremes[-1], Work(designs, wanted, variants)
        )

    @cached_property
    def _trial_seconds(self) -> float:
        """For the warnings of two designs, in the driver."""
        plan, evaluation = self._plan, self._plan.job.evaluation
        if (
            not plan.confirmation_engine.is_random
            or evaluation.engine == "custom"
            or evaluation.part_horizon
        ):
            return 0.0
        events = event_rate(plan.job.model) * (evaluation.horizon or 0)
        return 2 * _TRIAL_SECONDS_FOR_AN_EVENT * min(events, most_events_for(plan.seconds_for_each))

    def _confirmation_seconds(self, front_size: int, replications: int) -> float:
        plan = self._plan
        ties = RACERS // 2 if plan.run_off_engine.is_random else 0
        # In detail, today's line and any winner.
        in_detail, others = (1, front_size) if plan.goals.is_front else (2, ties)
        seconds = self._seconds(plan.detail_engine, in_detail, replications) + self._trial_seconds
        return seconds + (
            self._seconds(plan.confirmation_engine, others, replications) if others else 0
        )

    @cached_property
    def _most_replications_raced(self) -> int:
        plan = self._plan
        one_each = plan.problem(plan.run_off_engine).seconds(RACERS, 1)
        return math.ceil(RUN_OFF_SECONDS * plan.effort / one_each)

    def _run_off_seconds(self, of_the_search: float) -> float:
        """In proportion to a short search; after a long one its own means end it."""
        if not self._plan.has_run_off:
            return 0.0
        longest = self._seconds(self._plan.run_off_engine, RACERS, self._most_replications_raced)
        return min(RUN_OFF_TO_SEARCH * of_the_search, longest)

    def is_over(self, stage: str, front_size: int) -> bool:
        """Whether a stage has to end now, to leave time for those after it."""
        max_time, wanted = self._plan.search.max_time, self._plan.confirmation
        if max_time is None:
            return False
        least = self._confirmation_seconds(front_size, min(wanted, _LEAST_CONFIRMATION))
        reserve = max(
            least,
            min(self._confirmation_seconds(front_size, wanted), _CONFIRMATION_SHARE * max_time),
        )
        if stage == SEARCH and not self._plan.goals.is_front:
            reserve += (1 - SEARCH_SHARE) * max_time
        return (
            self._left < reserve + (self._fan_out.latest_seconds or 0) / 2
        )  # the next task would overrun

    def affordable_confirmation(self, front_size: int) -> int:
        """The replications wanted, halved for as long as they would not end in time."""
        replications = self._plan.confirmation
        while (
            replications > _LEAST_CONFIRMATION
            and self._confirmation_seconds(front_size, replications) > self._left
        ):
            replications = max(replications // 2, _LEAST_CONFIRMATION)
        return replications

    def affordable_designs(self, wanted: int) -> int:
        """Of a front: those wanted, cut for as long as even the fewest replications would not end in time."""
        replications = min(self._plan.confirmation, _LEAST_CONFIRMATION)
        while (
            wanted > _LEAST_FRONT and self._confirmation_seconds(wanted, replications) > self._left
        ):
            wanted = max(wanted * 9 // 10, _LEAST_FRONT)
        return wanted

    def has_time_for(
        self, engine: Engine, designs: int, replications: int, like: Ints | None
    ) -> bool:
        if like is None:
            return self._seconds(engine, designs, replications) <= self._left
        work = Work(designs, replications, variants=designs)
        return self._fan_out.expected_seconds(engine, like, work) <= self._left

    def forecast(
        self, stage: str, searched: float, in_hand: float, front_size: int
    ) -> tuple[float, float] | None:
        """The share of the whole run that is done, which never falls, and the seconds left; None while unknown.

        `searched` is the share of the search that is done, and `in_hand` the seconds that the current step has left.
        """
        now, plan = self._counted, self._plan
        confirmation = self._confirmation_seconds(front_size, plan.confirmation)
        if stage == SEARCH:
            if searched < _FIRST_TELLING_SHARE and plan.search.max_time is None:
                return None
            search = (now - self._search_began) / max(searched, 1e-9)
            left = max(search * (1 - searched), in_hand)
            left += self._run_off_seconds(search) + confirmation
        elif stage == CONFIRMATION:
            left = in_hand
        else:
            self._search_ended = self._search_ended or now
            run_off = self._run_off_seconds(self._search_ended - self._search_began)
            left = max(run_off - (now - self._search_ended), in_hand) + confirmation
        left = max(min(left, self._left), 0) + self._closing
        passed, self._looked_at = max(now - self._looked_at, 0), now
        self._done += (1 - self._done) * passed / (passed + left)
        return self._done, left
