"""The fitness cache and the Pareto archive of one run. On Ray this is the actor."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from bapray.numerics.arrays import Bools, Floats, Ints
from bapray.numerics.rows import row_keys
from bapray.results.samples import Samples
from bapray.search.archive import Archive
from bapray.search.goals import Fitness, Goals

SEARCH, SCREENING, SELECTION, CONFIRMATION = "search", "screening", "selection", "confirmation"
# Each draws its own.
FIRST_REPLICATION = {SEARCH: 0, SCREENING: 2**32, SELECTION: 2**33, CONFIRMATION: 2**34}


class Found(NamedTuple):
    values: Floats  # by design, replication and column; meaningless beyond `known`
    own: Ints  # replications that this run has on disk
    known: Ints  # those, or more if an earlier run lends them
    new: Bools  # not yet among this run's evaluations


class _Slot:
    """Each design's values as bytes, from its first replication on."""

    def __init__(self) -> None:
        self.values: dict[bytes, bytes] = {}
        self._further: defaultdict[bytes, list[tuple[int, bytes]]] = defaultdict(list)

    def add(self, batch: Samples) -> None:
        for key, row in zip(row_keys(batch.designs), batch.values, strict=True):
            if batch.first:
                self._further[key].append((batch.first, row.tobytes()))
            else:
                self.values[key] = row.tobytes()

    def get(self, keys: list[bytes], size: int) -> list[bytes]:
        """`size` is that of one replication. Those beyond a gap, as a lost part leaves, are dropped."""
        for key in self._further.keys() & keys:
            for first, further in self._further.pop(key):
                if len(self.values.get(key, b"")) == first * size:
                    self.values[key] += further
        return [self.values.get(key, b"") for key in keys]


class ArchiveActor:
    def __init__(self, goals: Goals) -> None:
        self._archive = Archive(goals)
        self._own: defaultdict[str, _Slot] = defaultdict(_Slot)
        self._lent: defaultdict[str, _Slot] = defaultdict(_Slot)

    def store(self, batches: list[Samples], lent: bool = False) -> None:
        for batch in batches:
            (self._lent if lent else self._own)[batch.slot].add(batch)

    def lookup(self, slot: str, designs: Ints, replications: int, width: int) -> Found:
        keys, size = row_keys(designs), 8 * width
        known = own = self._own[slot].get(keys, size)
        if slot in self._lent:
            pairs = zip(own, self._lent[slot].get(keys, size), strict=True)
            known = [max(pair, key=len) for pair in pairs]
        wanted = size * replications
        values = np.frombuffer(b"".join(entry[:wanted].ljust(wanted, b"\0") for entry in known))
        new = np.ones(len(keys), bool)
        for name, table in self._own.items():
            if name.endswith(SEARCH):
                new &= [key not in table.values for key in keys]
        own_counts, known_counts = (
            np.minimum(list(map(len, x)), wanted) // size for x in (own, known)
        )
        return Found(values.reshape(len(keys), replications, width), own_counts, known_counts, new)

    def rank(self, fitness: Fitness) -> Fitness:
        return self._archive.add(fitness)

    def finalists(self, noisy: bool) -> Ints:
        return self._archive.finalists(noisy)

    def closest_measured(self, replications: int) -> Ints:
        return self._archive.closest_measured(replications)

    def clear(self) -> None:
        self._archive.clear()
