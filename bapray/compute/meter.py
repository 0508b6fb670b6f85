"""Counting how busy the cores are."""

import time

from bapray.results.records import Usage


class Meter:
    """From the start of the first task on, every core of the cluster counts, warm or not."""

    def __init__(self, usage: Usage) -> None:
        """`usage` is added to."""
        self._usage = usage
        self._read_at: float | None = None

    def note_work(self, seconds: float, since: float) -> None:
        """It was begun so many seconds ago, or earlier."""
        self._usage.busy_seconds += seconds
        if self._read_at is None:
            self._read_at = time.perf_counter() - since

    def read(self, cores: int) -> None:
        if self._read_at is not None:
            earlier, self._read_at = self._read_at, time.perf_counter()
            self._usage.core_seconds += cores * (self._read_at - earlier)
            self._usage.cores = max(self._usage.cores, cores)
