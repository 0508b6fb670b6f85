"""Shifts. A station counts its work, repairs, calendar and conveyors in open hours alone."""

import math
from collections.abc import Iterator
from itertools import count

from bapray.engines.ticks import Timetable


class Hours:
    """Always open."""

    def open_time(self, now: int) -> int:
        """Since the start of the run."""
        return now

    def window(self, now: int) -> tuple[int, float]:
        """When it is next open, which may be now, and when it then closes."""
        return now, math.inf

    def after(self, now: int, time: int) -> int:
        """When so much open time will have passed."""
        return now + time


class ShiftHours(Hours):
    def __init__(self, timetable: Timetable) -> None:
        self.period, self.windows = timetable
        self.per_period = sum(end - start for start, end in self.windows)

    def open_time(self, now: int) -> int:
        periods, rest = divmod(now, self.period)
        today = sum(min(max(rest, start), end) - start for start, end in self.windows)
        return periods * self.per_period + today

    def _from(self, now: int) -> Iterator[tuple[int, int]]:
        for midnight in count(now - now % self.period, self.period):
            for start, end in self.windows:
                if midnight + end > now:
                    yield max(midnight + start, now), midnight + end

    def window(self, now: int) -> tuple[int, float]:
        coming = self._from(now)
        (opens, closes), (reopens, closes_again) = next(coming), next(coming)
        return opens, closes_again if reopens == closes else closes  # a night shift goes on

    def after(self, now: int, time: int) -> int:
        periods = max(time - 1, 0) // self.per_period
        now, time = now + periods * self.period, time - periods * self.per_period
        coming = self._from(now)
        while time:
            opens, closes = next(coming)
            now = min(opens + time, closes)
            time -= now - opens
        return now
