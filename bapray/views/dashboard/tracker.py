"""The state of a line, built up from its events."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from bapray.model.metrics import PLANT_STATES, states_of
from bapray.model.network import Model
from bapray.views.dashboard.database import Event

STATES = ("busy", "blocked", "starved", "down", *PLANT_STATES)
_HISTORY = 600  # points; beyond it every other one is dropped


class Moment(NamedTuple):
    time: float
    left: int
    waiting: int


@dataclass
class StationState:
    machines: list[str]
    since: list[float | None]
    queue: int = 0
    counts: Counter[str] = field(default_factory=Counter)
    time_in: dict[str, float] = field(default_factory=lambda: dict.fromkeys(STATES, 0.0))


class Tracker:
    def __init__(self, model: Model) -> None:
        self.stations = {
            x.name: StationState(["starved"] * x.servers, [None] * x.servers)
            for x in model.stations
        }
        self._known_states = set(states_of(model))  # a real line may report more than its model has
        self.start: float | None = None
        self.now, self.waiting, self.unknown = 0.0, 0, 0
        self.counts: Counter[str] = Counter()
        self.history: list[Moment] = []
        self._gap = 0.0

    @property
    def elapsed(self) -> float:
        return 0.0 if self.start is None else self.now - self.start

    @property
    def states(self) -> list[str]:
        return [state for state in STATES if state in self._known_states]

    def take(self, event: Event) -> None:
        station, value = self.stations.get(event.station), event.value or 0
        if station is None or (event.kind in STATES and value >= len(station.machines)):
            self.unknown += 1
            return
        if self.start is None:
            self.start = self.now = event.time
        self.now = max(self.now, event.time)
        if event.kind in STATES:
            self._known_states.add(event.kind)
            since = station.since[value]
            station.time_in[station.machines[value]] += self.now - (
                self.start if since is None else since
            )
            station.machines[value], station.since[value] = event.kind, self.now
        elif event.kind == "queue":
            self.waiting += value - station.queue
            station.queue = value
        else:
            station.counts[event.kind] += 1
            self.counts[event.kind] += 1
        if not self.history or self.now > self.history[-1].time + self._gap:
            self.history.append(Moment(self.now, self.counts["left"], self.waiting))
            if len(self.history) > _HISTORY:
                self.history, self._gap = self.history[::2], 2 * self.elapsed / _HISTORY

    def shares(self) -> dict[str, dict[str, float]]:
        """Each station's share of time in each state, so far."""
        shares = {}
        for name, station in self.stations.items():
            times = dict(station.time_in)
            for state, since in zip(station.machines, station.since, strict=True):
                times[state] += self.elapsed if since is None else self.now - since
            in_all = sum(times.values()) or 1
            shares[name] = {state: times[state] / in_all for state in self.states}
        return shares
