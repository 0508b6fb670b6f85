"""The crossovers and mutations of Dieleman (2021), section 5.3.

Each works on shares: what every gene holds above its lower bound. All keep the shares' sum. The binary encoding
writes shares as a row of zeros, parted by ones; it is held here as the positions of the ones.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import Generator

from bapray.numerics.arrays import Bools, Ints


def _inherit(first: Ints, second: Ints, from_first: Bools, rng: Generator) -> Ints:
    """Fill cells from the left with the chosen parent's value, or the other's, where that still fits."""
    child, left, unfilled = [], int(first.sum()), []
    cells = zip(first.tolist(), second.tolist(), from_first.tolist(), strict=True)
    for cell, (one, other, prefers_one) in enumerate(cells):
        chosen, fallback = (one, other) if prefers_one else (other, one)
        value = chosen if chosen <= left else fallback
        if value > left:
            unfilled.append(cell)
            value = 0
        child.append(value)
        left -= value
    child[_one_of(unfilled or range(len(child)), rng)] += left
    return np.array(child, first.dtype)


def _one_of(cells: Sequence[int], rng: Generator) -> int:
    """What `rng.choice` draws, in a fraction of its time."""
    return cells[int(rng.integers(len(cells)))]


def uniform(first: Ints, second: Ints, rng: Generator) -> Ints:
    return _inherit(first, second, rng.random(len(first)) < 0.5, rng)


def point(first: Ints, second: Ints, rng: Generator) -> Ints:
    return _inherit(first, second, np.arange(len(first)) < rng.integers(1, len(first)), rng)


def swap(shares: Ints, rng: Generator) -> Ints:
    cells, child = rng.choice(len(shares), 2, replace=False), shares.copy()
    child[cells] = shares[cells[::-1]]
    return child


def inc_dec(shares: Ints, rng: Generator) -> Ints:
    giver, child = _one_of(shares.nonzero()[0].tolist(), rng), shares.copy()
    child[giver] -= 1
    child[(giver + rng.integers(1, len(shares))) % len(shares)] += 1
    return child


def _rearrange(shares: Ints, rng: Generator, arrange: Callable[[Ints], Ints]) -> Ints:
    start, last = np.sort(rng.choice(len(shares), 2, replace=False))
    return np.concatenate([shares[:start], arrange(shares[start : last + 1]), shares[last + 1 :]])


def scramble(shares: Ints, rng: Generator) -> Ints:
    return _rearrange(shares, rng, rng.permutation)


def inverse(shares: Ints, rng: Generator) -> Ints:
    return _rearrange(shares, rng, np.flip)


def _ones(shares: Ints) -> Ints:
    return np.asarray((shares[:-1] + 1).cumsum() - 1)


def _length(shares: Ints) -> int:
    return int(shares.sum()) + len(shares) - 1


def _decode(ones: Ints, length: int) -> Ints:
    return np.asarray(np.diff(np.sort(ones), prepend=-1, append=length) - 1, np.int64)


def binary(first: Ints, second: Ints, rng: Generator) -> Ints:
    ones = rng.choice(np.union1d(_ones(first), _ones(second)), len(first) - 1, replace=False)
    return _decode(ones, _length(first))


def _relocate(shares: Ints, rng: Generator, destination: Callable[[int], int]) -> Ints:
    ones, length = _ones(shares), _length(shares)
    for index in rng.permutation(len(ones))[: rng.integers(1, len(ones) + 1)]:
        position = destination(int(ones[index]))
        if 0 <= position < length and position not in ones:
            ones[index] = position
    return _decode(ones, length)


def move(shares: Ints, rng: Generator) -> Ints:
    return _relocate(shares, rng, lambda position: position + 2 * int(rng.integers(2)) - 1)


def flip(shares: Ints, rng: Generator) -> Ints:
    return _relocate(shares, rng, lambda _: int(rng.integers(_length(shares))))


# By encoding; the first of each is its default.
CROSSOVERS: dict[str, dict[str, Callable[[Ints, Ints, Generator], Ints]]] = {
    "integer": {"uniform": uniform, "point": point},
    "binary": {"binary": binary},
}
MUTATIONS: dict[str, dict[str, Callable[[Ints, Generator], Ints]]] = {
    "integer": {"inc_dec": inc_dec, "swap": swap, "scramble": scramble, "inverse": inverse},
    "binary": {"move": move, "flip": flip},
}
