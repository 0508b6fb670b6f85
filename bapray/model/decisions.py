"""What can be decided about a model. A design is a row of integers, one entry for each decision.

Every buffer and every station's servers are decisions, whether or not a search changes them.
A job's `vary` adds others. Outside the engines, only `Decisions` knows which entry is which.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from pydantic import ValidationError

from bapray.errors import FieldError, dotted
from bapray.model.domains import AS_WRITTEN, UNLIMITED, Counts, Domain, as_text, is_number
from bapray.model.network import Model
from bapray.model.paths import Place, buffer_at, buffer_place, changed_model
from bapray.model.problems import field_errors
from bapray.numerics.arrays import Bools, Floats, Ints
from bapray.numerics.rows import distinct_and_numbered, numbered

Size = Literal["buffers", "servers"]
SIZES: dict[str, Size] = {"buffer": "buffers", "servers": "servers"}  # by a station's key
_COST_DECIMALS = 9  # so that equal costs compare equal


@dataclass(frozen=True)
class Price:
    per_unit: float = 0.0
    free_at: float = 0.0  # the value that costs nothing
    listed: Mapping[int, float] = field(default_factory=dict)  # by entry, for options


@dataclass(frozen=True)
class Decision:
    """One value of a model that a search may choose."""

    place: Place
    path: str  # in full, as results name it
    label: str  # in the user's own words, such as `mill.mttr`
    domain: Domain
    today: Any
    price: Price | None = None  # None leaves a buffer or a machine its station's price
    key: str | None = None  # of `vary`, if it comes from there

    @property
    def kind(self) -> Size | Literal["values"]:
        return SIZES.get(self.place.keys[0], "values")

    def value(self, entry: int) -> Any:
        return self.today if entry == AS_WRITTEN else self.domain.value(entry)

    def cost(self, entry: int) -> float:
        if self.price is None:
            return 0.0
        value = self.value(entry)
        units = value - self.price.free_at if is_number(value) else 0
        return self.price.listed.get(entry, max(0.0, self.price.per_unit * units))


class Named(NamedTuple):
    """A design as users see it."""

    buffers: dict[str, int | str]
    servers: dict[str, int]
    values: dict[str, Any]  # all that `vary` decides, by full path


def size_names(model: Model, kind: Size) -> tuple[str, ...]:
    """By the number that a buffer, or a station's servers, go by."""
    return model.buffer_names if kind == "buffers" else model.names


def size_today(model: Model, kind: Size, index: int) -> int | str:
    return model.buffers[index].places if kind == "buffers" else model.servers[index]


def size_decision(model: Model, kind: Size, index: int) -> Decision:
    place = buffer_place(model, index) if kind == "buffers" else Place(index, ("servers",))
    today = size_today(model, kind, index)
    return Decision(place, place.path(model), place.path(model), Counts(), today)


def design_of(model: Model) -> Ints:
    """The buffers and servers of the line as it is written: all that an engine needs besides it."""
    buffers = np.zeros(len(model.buffers), np.int32)
    for index in model.buffered:
        buffers[index] = Counts().entry(model.buffers[index].places)
    return np.concatenate([buffers, model.servers], dtype=np.int32)


@dataclass(frozen=True)
class Decisions:
    model: Model
    varied: tuple[Decision, ...] = ()  # those of a job's `vary`

    @cached_property
    def of_values(self) -> tuple[Decision, ...]:
        """Those that make another model, a variant. Engines take buffers and servers as they come."""
        return tuple(decision for decision in self.varied if decision.kind == "values")

    @cached_property
    def _blocks(self) -> dict[str, slice]:
        buffers = len(self.model.buffers)
        sizes = buffers + len(self.model.stations)
        ends = {"buffers": (0, buffers), "servers": (buffers, sizes), "values": (sizes, None)}
        return {kind: slice(*pair) for kind, pair in ends.items()}

    @cached_property
    def _value_numbers(self) -> dict[Place, int]:
        return {decision.place: number for number, decision in enumerate(self.of_values)}

    def number(self, decision: Decision) -> int:
        """Among those of its kind: a buffer's, a station's, or a value's."""
        place = decision.place
        if decision.kind == "values" or place.station is None:
            return self._value_numbers[place]
        return buffer_at(self.model, place) if len(place.keys) > 1 else place.station

    def name(self, decision: Decision) -> str:
        """Of its buffer or station; for a value of the whole, its path."""
        if decision.kind == "buffers":
            return self.model.buffer_names[self.number(decision)]
        station = decision.place.station
        return decision.path if station is None else self.model.names[station]

    def column(self, decision: Decision) -> int:
        return int(self._blocks[decision.kind].start + self.number(decision))

    def entries(self, kind: str, designs: Ints) -> Ints:
        """A view of the designs' `buffers`, their `servers` by station, or their `values`."""
        return designs[..., self._blocks[kind]]

    def sizes(self, designs: Ints) -> Ints:
        """The designs as their variants' engines take them."""
        return designs[..., : self._blocks["values"].start]

    @cached_property
    def today(self) -> Ints:
        values = [decision.domain.entry(decision.today) for decision in self.of_values]
        return np.array([*design_of(self.model), *values], np.int32)

    def named(self, design: Ints) -> Named:
        names, places = self.model.buffer_names, self.entries("buffers", design).tolist()
        return Named(
            {names[index]: Counts().value(places[index]) for index in self.model.buffered},
            dict(zip(self.model.names, self.entries("servers", design).tolist(), strict=True)),
            {each.path: each.value(int(design[self.column(each)])) for each in self.varied},
        )

    def design(self, named: Named) -> Ints:
        """The inverse of `named`."""
        buffers = [Counts().entry(named.buffers.get(name, 0)) for name in self.model.buffer_names]
        servers = [named.servers[name] for name in self.model.names]
        values = [each.domain.entry(named.values[each.path]) for each in self.of_values]
        return np.array([*buffers, *servers, *values], np.int32)

    def variant_numbers(self, designs: Ints) -> Ints:
        """Designs with the same number have the same model, and can share their draws."""
        if not self.of_values:
            return np.zeros(len(designs), np.int64)
        return numbered(self.entries("values", designs))

    def count_variants(self, designs: Ints) -> int:
        return int(self.variant_numbers(designs).max(initial=0)) + 1

    def variant(self, design: Ints) -> Model:
        """The model with the design's values, and today's buffers and servers."""
        return self.changed(design, self.of_values)

    def model_of(self, design: Ints) -> Model:
        """The line that the design describes."""
        sizes = [size_decision(self.model, "buffers", index) for index in self.model.buffered]
        sizes += [size_decision(self.model, "servers", i) for i in range(len(self.model.stations))]
        return self.changed(design, [*sizes, *self.of_values])

    def changed(self, design: Ints, decisions: Sequence[Decision]) -> Model:
        """Today's model, but for these decisions of the design."""
        moved = [
            each for each in decisions if design[self.column(each)] != self.today[self.column(each)]
        ]
        return with_values(self.model, [(each, int(design[self.column(each)])) for each in moved])

    def hazard(self, find: Callable[[Model, Ints, Bools], Bools], designs: Ints) -> Bools:
        """By design and buffer; `find` gets each variant, its servers, and which buffers are unlimited."""
        layouts = designs.copy()
        places = self.entries("buffers", layouts)
        places[places != UNLIMITED] = 0
        unique, rows = distinct_and_numbered(layouts)
        found = [
            find(self.variant(row), self.entries("servers", row), self.entries("buffers", row) > 0)
            for row in unique
        ]
        return np.array(found, bool).reshape(-1, len(self.model.buffers))[rows]

    def has_unlimited_buffers(self, designs: Ints) -> bool:
        return bool((self.entries("buffers", designs) == UNLIMITED).any())

    def count(self, metric: str, designs: Ints) -> Floats:
        """A metric that needs no engine. Unlimited buffers count as no places."""
        places, servers = self.entries("buffers", designs), self.entries("servers", designs)
        places = np.where(places == UNLIMITED, 0, places)
        if metric != "cost":
            counted = places if metric == "total_buffers" else servers
            return np.asarray(counted.sum(axis=-1, dtype=np.float64))
        costs = (places * self._station_prices("buffers")).sum(axis=-1)
        costs = costs + (servers * self._station_prices("servers")).sum(axis=-1)
        for decision in filter(lambda decision: decision.price, self.varied):
            entries, which = np.unique(designs[..., self.column(decision)], return_inverse=True)
            own_costs = np.array([decision.cost(entry) for entry in entries.tolist()])
            costs = costs + own_costs[which].reshape(costs.shape)
        return np.asarray(np.round(costs, _COST_DECIMALS))

    def _station_prices(self, kind: Size) -> Floats:
        stations = self.model.stations
        if kind == "buffers":
            prices = np.array([stations[each.station].buffer_cost for each in self.model.buffers])
        else:
            prices = np.array([station.server_cost for station in stations])
        prices[[self.number(each) for each in self.varied if each.kind == kind and each.price]] = 0
        return prices

    @property
    def are_priced(self) -> bool:
        by_station = any(self._station_prices(kind).any() for kind in SIZES.values())
        return by_station or any(decision.price for decision in self.varied)


Chosen = Sequence[tuple[Decision, int]]  # decisions, each with an entry


def with_values(model: Model, chosen: Chosen) -> Model:
    try:
        return changed_model(model, {each.place: each.value(entry) for each, entry in chosen})
    except ValidationError as error:
        raise refusal(chosen, first_problem(error)) from None


def first_problem(error: ValidationError) -> str:
    found = field_errors(error)[0]
    return f"{dotted(found.path)}: {found.problem}" if found.path else found.problem


def refusal(chosen: Chosen, problem: str) -> FieldError:
    """Blames the `vary` key of the last of some values that will not do."""
    values = " and ".join(
        f"{each.label} = {as_text(each.value(entry)):.60}" for each, entry in chosen[-4:]
    )
    key = chosen[-1][0].key
    return FieldError(("search", "vary", key) if key else ("search",), f"with {values}, {problem}")
