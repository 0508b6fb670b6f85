"""Progress on standard error: a bar in a terminal, a line now and then in a log."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from bapray.runtime.progress import Listener, Progress, silent

_SECONDS_BETWEEN_LINES = 5


@contextmanager
def progress_bar(wanted: bool) -> Iterator[Listener]:
    console = Console(stderr=True)
    if not wanted:
        yield silent
    elif not console.is_terminal:
        yield _Lines()
    else:
        columns = (
            bars.SpinnerColumn(),
            bars.TextColumn("{task.description}", style="bold", markup=False),
            bars.BarColumn(20),
            bars.TimeElapsedColumn(),
            bars.TextColumn("{task.fields[detail]}", markup=False),
        )
        with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task("Starting", total=1, detail="")
            # Short of 1, at which the bar would stop its clock for good.
            yield lambda now: bar.update(
                task, description=now.stage, detail=now.detail, completed=0.999 * (now.done or 0)
            )


class _Lines:
    def __init__(self) -> None:
        self._stage, self._printed_at = "", 0.0

    def __call__(self, now: Progress) -> None:
        if now.stage != self._stage or time.monotonic() > self._printed_at + _SECONDS_BETWEEN_LINES:
            self._stage, self._printed_at = now.stage, time.monotonic()
            share = f"{now.done:.0%}" if now.done else ""
            print(": ".join(filter(None, [now.stage, now.detail, share])), file=sys.stderr, flush=True)
