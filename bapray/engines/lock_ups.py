"""How often a line that can lock up does so, by a trial far longer than the replications."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bapray.engines.traces import Tracer
from bapray.model.decisions import design_of
from bapray.model.locks import lockable_stations, mend_for_lock
from bapray.model.network import Model
from bapray.model.notes import Note
from bapray.model.units import TimeUnit, span_text

_REPLICATIONS = 8
_LENGTH = 1 / 4  # of the longest pilot
_MARKS = np.geomspace(1e-6, 1, 240)
_NONE_SEEN = 3  # events that would go unseen only once in twenty times


class LockUps(NamedTuple):
    stations: list[str]
    count: int  # type: ignore[assignment]
    time: float  # that all runs were watched for together
    unit: TimeUnit | None
    mend: str

    @property
    def how_often(self) -> str:
        return f"about once in {span_text(self.time / self.count, self.unit)}"

    @property
    def note(self) -> Note:
        loop = f"The loop through {', '.join(self.stations[:12])}"
        if not self.count:
            return Note(
                "can_lock",
                f"{loop} could lock up, but did not in a long trial: at 95 % confidence it does so "
                f"less than once in {span_text(self.time / _NONE_SEEN, self.unit)}. {self.mend}",
            )
        return Note(
            "deadlock",
            f"{loop} locks up {self.how_often} "
            f"({self.count} of {_REPLICATIONS} long trials did), and the figures hold only until "
            f"then. {self.mend}",
        )


def lock_ups(line: Model, most_events: float) -> LockUps | None:
    """None for a line that cannot lock."""
    at_risk = np.flatnonzero(lockable_stations(line))
    if not len(at_risk):
        return None
    count, time = _trial(Tracer(line, design_of(line), most_events=most_events))
    names = [line.names[index] for index in at_risk]
    return LockUps(names, count, time, line.time_unit, mend_for_lock(line, names))


@lru_cache(16)
def _trial(tracer: Tracer) -> tuple[int, float]:
    length = _LENGTH * tracer.longest
    locked_at = tracer.queues(length * _MARKS, range(_REPLICATIONS)).locked_at
    return int(np.isfinite(locked_at).sum()), float(locked_at.clip(max=length).sum())
