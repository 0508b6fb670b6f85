"""Choosing where work runs, and opening the workers there."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import NamedTuple

from bapray.compute.connection import connected
from bapray.compute.workers import InProcess, Workers
from bapray.errors import InputError

_MOST_WORKERS = 1024
_SECONDS_WORTH_RAY = 12  # of work on one core; Ray's start costs about as much


class Placement(NamedTuple):
    """Where work runs. By default on a Ray of bapray's own, with a worker for each core."""

    workers: int | None = None
    address: str | None = None
    in_process: bool = False

    def checked(self) -> "Placement":
        if sum([self.workers is not None, self.address is not None, self.in_process]) > 1:
            raise InputError("--workers, --address and --in-process exclude each other; give one")
        if self.workers is not None and not 1 <= self.workers <= _MOST_WORKERS:
            raise InputError(f"--workers: {self.workers} will not do; give 1 to {_MOST_WORKERS}")
        if self.address is not None and self.address.startswith(("http://", "https://")):
            raise InputError(
                "--address: that is a Jobs API address; give the head's host:port, or use `bapray submit` for a search"
            )
        return self

    def for_work_of(self, seconds: float) -> "Placement":
        """Unless told where, stay in this process for work that would not repay starting Ray."""
        is_left_open = self == Placement()
        return Placement(in_process=True) if is_left_open and seconds < _SECONDS_WORTH_RAY else self


@contextmanager
def open_workers(placement: Placement) -> Iterator[Workers]:
    if placement.in_process:
        yield InProcess()
        return
    import ray

    from bapray.compute.on_ray import OnRay

    may_grow = placement.address is not None or ray.is_initialized()
    with connected(placement.address, placement.workers), closing(OnRay(may_grow)) as workers:
        yield workers
