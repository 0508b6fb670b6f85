"""What every engine is given, and what it gives back."""

import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from bapray.engines.cache_key import facts_of
from bapray.engines.settings import RUN_LENGTH, SIMULATORS, Evaluation
from bapray.errors import FieldError
from bapray.model.decisions import Decision, Decisions
from bapray.model.features import Feature, first_unsupported
from bapray.model.metrics import MEASURED, states_of
from bapray.model.network import Model
from bapray.model.paths import Keys
from bapray.numerics.arrays import Floats, Ints
from bapray.numerics.percentiles import SKETCH_WIDTH, sketch

SAMPLE_PATHS = 1  # raise it whenever an engine's values change, so that no stored value is reused
_CRITICAL_PATHS = 2  # likewise, for the column `binding` alone
_SET_BY_DESIGN = {"buffer", "servers", "buffer_cost", "server_cost"}
# Settings that only say how many values are wanted, or that name files, whose content is in the key.
_NO_PART_IN_A_VALUE = {
    "replications",
    "precision",
    "confirmation",
    "metrics",
    "function",
    "metamodel",
}


@dataclass(frozen=True)
class Setup:
    """All that a value depends on, besides the design and the replication's number."""

    model: Model
    evaluation: Evaluation
    seed: int
    metrics: tuple[str, ...] = ()
    stations: bool = False  # also give the `details`
    files: Mapping[str, bytes] = field(default_factory=dict)  # a user's code or metamodel, by name
    binding: bool = False  # with `stations`: also trace which buffers bind, if the engine can
    pooled: bool = False  # with `wip_percentile`: also give what it takes to pool the replications
    varied: tuple[Decision, ...] = ()  # what a job's `vary` adds to a design

    @cached_property
    def decisions(self) -> Decisions:
        return Decisions(self.model, self.varied)

    @cached_property
    def details(self) -> dict[str, int]:
        """What a result has after its metrics, with the number of columns of each."""
        model = self.model
        states = states_of(model, [decision.place.keys for decision in self.varied])
        by_station = dict.fromkeys((*states, "deadlocked"), len(model.stations))
        others = {
            "binding": len(model.buffers) + len(model.loops),
            "by_product": len(model.products),
        }
        return {name: n for name, n in (by_station | others).items() if n and self.stations}

    @property
    def has_sketch(self) -> bool:
        simulates = self.evaluation.engine in SIMULATORS
        return self.pooled and simulates and "wip_percentile" in self.metrics

    @cached_property
    def key(self) -> str:
        """Names this setup's values in the cache."""
        evaluation = self.evaluation
        is_random = evaluation.engine in (*SIMULATORS, "custom")
        # A user's function gets the whole model.
        unseen = set() if evaluation.engine == "custom" else _SET_BY_DESIGN
        facts = [
            SAMPLE_PATHS,
            [facts_of(station, unseen) for station in self.model.stations],
            facts_of(evaluation, _NO_PART_IN_A_VALUE | (set() if is_random else RUN_LENGTH)),
            (evaluation.function or "").rpartition(":")[2],
            self.seed if is_random else None,
            self.metrics,
            self.stations + _CRITICAL_PATHS * self.binding,
            {
                name: hashlib.sha256(content).hexdigest()
                for name, content in sorted(self.files.items())
            },
        ]
        if beyond_stations := facts_of(self.model, {"stations", "time_unit"}):
            facts.append(beyond_stations)
        if self.has_sketch:
            facts.append("sketch")
        for decision in self.decisions.of_values:
            facts.append([decision.place, decision.domain.facts])
        return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:24]


class Engine(ABC):
    """Measures designs. A design's values never depend on which others are measured with it."""

    supports: frozenset[Feature]
    is_random = False  # otherwise one replication says all
    is_approximate = False
    has_own_intervals = False
    gives_states = True
    traces_slopes = False  # whether its `binding` has the waits for pallets too, as a plant's has

    def __init__(self, setup: Setup) -> None:
        """Refuses, with a FieldError, what the engine cannot model or measure."""
        self.setup = setup
        self.model = setup.model
        if use := first_unsupported(self.model, self.supports):
            raise self.refusal(f"cannot model {use}")
        if missing := [metric for metric in setup.metrics if metric not in self.offers()]:
            raise self.refusal(f"cannot give {missing[0]}")

    def offers(self) -> tuple[str, ...]:
        return MEASURED

    def ignores(self, keys: Keys) -> bool:
        """Whether its values would not show a change to a station's value at these keys."""
        return False

    def for_model(self, model: Model) -> "Engine":
        """The same engine for a variant of the model."""
        return type(self)(replace(self.setup, model=model))

    def refusal(self, reason: str) -> FieldError:
        engine = self.setup.evaluation.engine
        return FieldError(("evaluation", "engine"), f"{engine} {reason}; use `engine: simulation`")

    def check(self, extremes: Ints) -> None:  # noqa: B027 (most engines take any design)
        """Refuse, before any work, if a search among these designs is beyond the engine. The last is the largest."""

    @property
    def width(self) -> int:
        """Columns of a result: the metrics, their half-widths or a sketch of the stock, then the stations'."""
        of_metrics = len(self.setup.metrics) * (1 + self.has_own_intervals)
        of_sketch = SKETCH_WIDTH * self.setup.has_sketch
        return of_metrics + of_sketch + sum(self.setup.details.values())

    def sketches(self, values: Floats) -> Floats:
        return values[..., len(self.setup.metrics) :][..., :SKETCH_WIDTH]

    def station_values(self, values: Floats) -> dict[str, Floats]:
        """Each of the setup's `details` out of a result, with stations or their like on the last axis."""
        start, found = -sum(self.setup.details.values()), {}
        for name, width in self.setup.details.items():
            found[name] = values[..., start : start + width or None]
            start += width
        return found

    def _columns(self, metrics: Mapping[str, Floats], stations: Mapping[str, Floats]) -> Floats:
        """Lay out one result for each row of the given arrays; what an engine does not know is NaN."""
        columns = [metrics[name][:, None] for name in self.setup.metrics]
        if self.has_own_intervals:
            columns += [metrics[f"{name}_half_width"][:, None] for name in self.setup.metrics]
        if self.setup.has_sketch:
            columns.append(metrics["sketch"])
        for name, width in self.setup.details.items():
            columns.append(stations.get(name, np.full((len(columns[0]), width), np.nan)))
        return np.concatenate(columns, axis=1, dtype=np.float64)

    @abstractmethod
    def nominal_seconds(self, design: Ints) -> float:
        """Rough cost of one replication. It is the same on every machine, so a search may plan by it."""

    def shared_seconds(self, design: Ints) -> float:
        """Likewise, the cost of what all designs of one variant share in one replication of a call."""
        return 0.0

    def kernel(self, designs: Ints) -> str | None:
        """Which kernel measures such designs, in words; None for an engine that has no choice."""
        return None

    def lanes_for(self, design: Ints) -> int:
        """How many replications cost about the same as one."""
        return 1

    @abstractmethod
    def run(self, designs: Ints, replications: range) -> Floats:
        """Values by design, replication and column. The metrics of a deadlocked replication are NaN."""

    def warm(self, design: Ints) -> None:  # noqa: B027 (not every engine compiles)
        """Load or compile the kernels that such a design needs, so that the first timed run is a typical one."""


def percentile_columns(
    time_at_level: Floats, setup: Setup, level_width: Ints | int = 1
) -> dict[str, Floats]:
    """For each row, the lowest number of waiting parts that covers the wanted share of the weight."""
    weights, share = time_at_level, setup.evaluation.percentile / 100
    if setup.evaluation.wip_weighting == "time_and_level":
        weights = weights * np.arange(weights.shape[1])
    covered = weights.cumsum(axis=1)
    levels = (covered >= covered[:, -1:] * share).argmax(axis=1, keepdims=True) * level_width
    columns = {"wip_percentile": levels[:, 0].astype(np.float64)}
    return columns | ({"sketch": sketch(weights, share, level_width)} if setup.has_sketch else {})
