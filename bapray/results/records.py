"""The results that users get, and that a run folder keeps as JSON."""

import math
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr, computed_field, model_validator

from bapray.model.decisions import Named
from bapray.model.documented import Documented
from bapray.model.notes import Note

_LEAST_GROUPED = 10_000
_TWO_DIGITS_BELOW = 3  # a half-width of 0.24 keeps two digits, and one of 0.36 becomes 0.4
Change = Literal["cycle", "repair", "machine", "room", "pallet", "person"]
_SMALLEST_PLAIN = 1e-5  # a rough figure below it gets an exponent


def known(number: float) -> float | None:
    return float(number) if math.isfinite(number) else None


class Record(Documented):
    model_config = ConfigDict(frozen=True)


class WithWarnings(Documented):
    warnings: list[Note] = Field(default_factory=list)
    """Assumptions and warnings, each with its kind."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def notes(self) -> list[str]:
        """The texts of the warnings."""
        return [note.text for note in self.warnings]

    @model_validator(mode="before")
    @classmethod
    def _read_bare_texts(cls, stored: Any) -> Any:
        """The first release stored no kinds."""
        if isinstance(stored, dict) and "warnings" not in stored:
            texts = stored.get("notes")
            if isinstance(texts, list):
                return stored | {"warnings": [{"kind": "other", "text": text} for text in texts]}
        return stored


class Estimate(Record):
    """A mean, and the half-width of its 95 % interval: 0 if exact, None if unknown."""

    mean: float | None
    """None if the metric has no value, as after a deadlock."""
    half_width: float | None
    """The interval is `mean` ± `half_width`."""

    def __str__(self) -> str:
        if self.mean is None:
            return "unknown"
        if not self.half_width or self.half_width < 1e-9 * abs(self.mean):
            return f"{self.mean:.6g}" if abs(self.mean) < _LEAST_GROUPED else f"{self.mean:,.0f}"
        if self.half_width < _TWO_DIGITS_BELOW and self.mean % 1 == self.half_width % 1 == 0:
            return f"{self.mean:.0f} ± {self.half_width:.0f}"  # a count
        if abs(self.mean) / 100 < self.half_width < _SMALLEST_PLAIN:
            return f"{self.mean:.2g} ± {self.half_width:.2g}"
        mean, half_width, decimals = rounded(self.mean, self.half_width)
        style = f"{',' * (abs(mean) >= _LEAST_GROUPED)}.{max(decimals, 0)}f"
        return f"{mean:{style}} ± {half_width:{style}}"


def rounded(mean: float, half_width: float) -> tuple[float, float, int]:
    """To the decimals that the interval supports, which are also given. It is never made narrower."""
    decimals = -math.floor(math.log10(half_width))
    decimals += half_width * 10**decimals < _TWO_DIGITS_BELOW
    widened = math.ceil(round(half_width * 10**decimals, 6)) / 10**decimals
    return round(mean, decimals) + 0.0, widened, decimals


@dataclass(frozen=True)
class Source:
    """The run that a design was read from. It has no part in comparing designs."""

    location: str | None = field(default=None, compare=False)


class Design(Record):
    """Buffers and servers by station name, any other values that were decided, and what they achieve."""

    buffers: dict[str, int | str]
    """Places in front of each station that has a buffer. An assembly's are named as in `marry from wheels`."""
    servers: dict[str, int]
    """Machines at each station."""
    values: dict[str, Any] = Field(default_factory=dict)
    """What the job's `vary` decides, by full path."""
    metrics: dict[str, Estimate]
    """By name, each with its `mean` and `half_width`."""
    stations: dict[str, dict[str, float | None]] = Field(default_factory=dict)
    """Shares of time `busy`, `blocked`, `starved` and `down`, and `mean_queue`, where they were measured.
    Where the model has them, also `setup`, `waiting` (for a person) and `off` (outside its shift)."""
    throughput_by_product: dict[str, Estimate] = Field(default_factory=dict)
    """If the model has `products`, and the states were measured."""
    bottleneck: str | None = None
    """The station whose speed-up would raise throughput most, where the states were measured."""
    deadlock: tuple[str, ...] = ()
    """The stations that locked up, if any did."""

    _source: Source = PrivateAttr(default=Source())

    def _repr_html_(self) -> str:
        return as_html("design", self)

    def to_dict(self) -> dict[str, Any]:
        """As the JSON of a run has it."""
        fields = {"buffers", "servers", "values", "metrics"}
        fields |= {"throughput_by_product"} if self.throughput_by_product else set()
        return self.model_dump(mode="json", include=fields)


def as_html(kind: str, result: object) -> str:
    """For a notebook. The views are looked up by name, since they build on the results."""
    return str(resolve_name(f"bapray.views.notebook:{kind}_html")(result))


def named_in(design: Design) -> Named:
    return Named(design.buffers, design.servers, design.values)


class Alternative(Record):
    """The line with all that is added at one station."""

    station: str
    metrics: dict[str, Estimate]
    gain: dict[str, Estimate]
    """Those metrics less today's, paired by replication."""
    replications: int
    is_chosen: bool
    is_feasible: bool = True
    """Whether its means meet `require`."""


class Lever(Record):
    """One change at one station of today's line, and what it gains."""

    station: str
    """Its name; or that of the buffer, the loop or the crew."""
    change: Change
    """A `cycle` 5 % shorter, each `repair` a quarter shorter, a further `machine`, more `room`, a
    further `pallet` or several in a loop, or a further `person` in a crew."""
    added: int | None
    """Machines, places, pallets or people."""
    gain: Estimate
    """In throughput, paired by replication."""
    engine: str


class Selection(Record):
    """What the run-off between the finalists showed."""

    finalists: int
    replications: int
    confidence: float
    indifference: float
    gap: float
    """At that confidence, no finalist beats the winner by more than this share of the objective."""
    ties: list[Design]
    """The finalists that could not be told from the winner."""


class Summary(Record, WithWarnings):
    """The outcome of a search. All its figures come from replications that the search has not seen."""

    engine: str
    """Behind the figures."""
    search_engine: str
    """That ranked the designs during the search."""
    replications: int
    """Behind each figure."""
    best: Design | None = None
    """None for a front, and for a target out of reach."""
    front: list[Design] = Field(default_factory=list)
    """In order of the first objective. With one objective, `best` alone."""
    closest: Design | None = None
    """If `require` cannot be met, the design that comes nearest."""
    today: Design | None = None
    """The line as it is written, measured on the same replications."""
    gain: dict[str, Estimate] = Field(default_factory=dict)
    """The best design's metrics less today's, paired by replication."""
    selection: Selection | None = None
    """What the run-off showed, if there was one."""
    near_limit: Design | None = None
    """A better design than `best` that lies too near a limit to be shown to meet it."""
    locks_up: bool = False
    """Whether `best` locked up in a long trial, since no design near it was safe."""
    cut_short: str | None = None
    """The budget that ended the search early: `max_time`, `max_evaluations`, `max_replications`,
    `generations` or `effort`."""
    warmup: float | None = None
    """Of the replications behind the figures, which may be longer than the search's."""
    horizon: float | None = None
    """Likewise."""
    alternatives: list[Alternative] = Field(default_factory=list)
    """For a search with `add`, what each station would gain from it; the best first."""
    levers: list[Lever] = Field(default_factory=list)
    """What to fix first on today's line; the largest gain first."""


class NodeWork(BaseModel):
    tasks: int = 0
    replications: int = 0
    seconds: float = 0.0


class Usage(BaseModel):
    """Of the cores, from a run's first task on."""

    cores: int = 0
    """The most at any time."""
    core_seconds: float = 0.0
    busy_seconds: float = 0.0
    """In the engine, for values that were used."""

    @property
    def busy(self) -> float | None:
        """As a share. None for a run that an earlier release made."""
        return min(self.busy_seconds / self.core_seconds, 1) if self.core_seconds else None


class Checkpoint(WithWarnings):
    """How far a run has come. Writing it commits the parts numbered below `parts`."""

    finished: bool = False
    parts: int = 0
    steps: int | None = 0
    """Asks that are on disk and are only replayed; None after a change of budget, until one needs new work."""
    generations: int = 0
    evaluations: int = 0
    replications: int = 0
    seconds: float = 0.0
    start_up: float = 0.0
    """The part of `seconds` that `max_time` does not count."""
    out_of_time: dict[str, int] = Field(default_factory=dict)
    """The step at which `max_time` ended a stage."""
    confirmation: int | None = None
    """The replications that `max_time` left for the confirmation, once it has begun."""
    confirmed_designs: int | None = None
    """Likewise the designs of a front, if even the fewest replications were too many for all."""
    nodes: dict[str, NodeWork] = Field(default_factory=dict)
    usage: Usage = Field(default_factory=Usage)
    sample_paths: int = 1
    search_paths: int = 1
    """With `sample_paths`, the revisions of the methods and engines that the run was last driven by."""
    incumbents: list[list[int]] = Field(default_factory=list)
    """The designs that were the answer before the run was resumed on other terms."""


class Manifest(Record, WithWarnings):
    format: int
    versions: dict[str, str]
    created: str
    originals: dict[str, str] = Field(default_factory=dict)
    """Where the job's `function` and `metamodel` were when the run began."""
    reuse: str | None = None
    open_lengths: list[str] = Field(default_factory=list)
    """Which of `warmup` and `horizon` the pilots chose, and may lengthen for the reported designs."""
