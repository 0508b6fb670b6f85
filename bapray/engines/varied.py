"""Any engine, for designs that also decide values of the model.

Designs with the same values are a variant of the model, which gets an engine of its own. So every variant runs on
the kernels that it would have as a job by itself, and on the same random numbers as all others.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from bapray.engines.base import Engine, Setup
from bapray.errors import FieldError
from bapray.model.decisions import refusal
from bapray.numerics.arrays import Floats, Ints

_STATIONS_KEPT = 20_000  # over all the variants' engines: some tens of MB
_SECONDS_TO_BUILD = 3e-4  # nominal, for each station of a variant


class Varied(Engine):
    def __init__(self, setup: Setup, as_written: Engine) -> None:
        self.setup, self.model, self._decisions = setup, setup.model, setup.decisions
        self._as_written = as_written
        self.supports, self.gives_states = as_written.supports, as_written.gives_states
        self.is_random, self.is_approximate = as_written.is_random, as_written.is_approximate
        self.has_own_intervals = as_written.has_own_intervals
        self.traces_slopes = as_written.traces_slopes
        self._build = lru_cache(_STATIONS_KEPT // len(self.model.stations))(self._new_engine)
        for decision in self._decisions.of_values:
            if as_written.ignores(decision.place.keys):
                problem = (
                    f"{setup.evaluation.engine} takes no account of it; use `engine: simulation`"
                )
                raise FieldError(("search", "vary", str(decision.key)), problem)

    def _new_engine(self, entries: tuple[int, ...]) -> Engine:
        design = self._decisions.today.copy()
        self._decisions.entries("values", design)[:] = entries
        return self._as_written.for_model(self._decisions.variant(design))

    def _engine_of(self, design: Ints) -> Engine:
        return self._build(tuple(self._decisions.entries("values", design).tolist()))

    def _by_variant(self, designs: Ints) -> Iterator[Ints]:
        """The rows of each."""
        numbers = self._decisions.variant_numbers(designs)
        order = np.argsort(numbers, kind="stable")
        yield from filter(len, np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1))

    def offers(self) -> tuple[str, ...]:
        return self._as_written.offers()

    def check(self, extremes: Ints) -> None:
        sizes = self._decisions.sizes(extremes)
        for rows in self._by_variant(extremes):
            design, own_sizes = extremes[rows[0]], sizes[[*rows, -1]]
            try:
                self._engine_of(design).check(own_sizes)
            except FieldError as error:
                raise self._blamed(design, own_sizes, error) from None

    def _blamed(self, design: Ints, sizes: Ints, error: FieldError) -> FieldError:
        """The error under the key of the one value that causes it, or else under those of all."""
        decisions = self._decisions
        chosen = [(each, int(design[decisions.column(each)])) for each in decisions.of_values]
        changed = [(each, entry) for each, entry in chosen if each.value(entry) != each.today]
        if error.path[:1] == ("search",) or not changed or self._refusal_of(decisions.today, sizes):
            return error
        for decision, entry in changed:
            alone = decisions.today.copy()
            alone[decisions.column(decision)] = entry
            if problem := self._refusal_of(alone, sizes):
                return refusal([(decision, entry)], problem)
        return refusal(changed, error.problem)

    def _refusal_of(self, design: Ints, sizes: Ints) -> str | None:
        try:
            self._engine_of(design).check(sizes)
        except FieldError as error:
            return error.problem
        return None

    def kernel(self, designs: Ints) -> str | None:
        sizes = self._decisions.sizes(designs)
        kernels = {
            self._engine_of(designs[rows[0]]).kernel(sizes[rows])
            for rows in self._by_variant(designs)
        }
        # A slower one has its reason.
        quickest, *others = sorted(kernels, key=lambda words: len(words or ""))
        return f"{quickest}; for some values, {others[-1]}" if others else quickest

    def nominal_seconds(self, design: Ints) -> float:
        return self._engine_of(design).nominal_seconds(self._decisions.sizes(design))

    def shared_seconds(self, design: Ints) -> float:
        replications = self.setup.evaluation.replications if self.is_random else 1
        building = _SECONDS_TO_BUILD * len(self.model.stations) / replications
        return building + self._engine_of(design).shared_seconds(self._decisions.sizes(design))

    def lanes_for(self, design: Ints) -> int:
        return self._engine_of(design).lanes_for(self._decisions.sizes(design))

    def warm(self, design: Ints) -> None:
        self._engine_of(design).warm(self._decisions.sizes(design))

    def _in_own_columns(self, variant: Engine, values: Floats) -> Floats:
        """A variant may lack a state that another has, as with and without an operator."""
        if variant.setup.details == self.setup.details:
            return values
        theirs = variant.station_values(values)
        own = [
            theirs.get(name, np.zeros((*values.shape[:2], width)))
            for name, width in self.setup.details.items()
        ]
        return np.concatenate([values[..., : -sum(variant.setup.details.values())], *own], axis=2)

    def run(self, designs: Ints, replications: range) -> Floats:
        values = np.empty((len(designs), len(replications), self.width))
        sizes = self._decisions.sizes(designs)
        for rows in self._by_variant(designs):
            engine = self._engine_of(designs[rows[0]])
            values[rows] = self._in_own_columns(engine, engine.run(sizes[rows], replications))
        return values
