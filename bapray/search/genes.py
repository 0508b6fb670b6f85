"""From all that a job lets change to the space of designs: a group of genes for each key."""

from itertools import product
from typing import NamedTuple

import numpy as np

from bapray.errors import FieldError
from bapray.model.base import MAX_BUFFER, MAX_MACHINES
from bapray.model.decisions import Decisions, Size, size_decision
from bapray.model.network import Model
from bapray.search.bounds import Bounds, allocations, read_bounds
from bapray.search.settings import Search
from bapray.search.space import Group, Space
from bapray.search.vary import Family, Ladder, read_vary

_ANY_COUNT = range(MAX_BUFFER + 1)  # so that the gene of a buffer or of machines is their number


class _Part(NamedTuple):
    """A group that has no place among the genes yet."""

    key: tuple[str, ...]  # under `search`
    ladders: list[Ladder]
    low: list[int]
    high: list[int]
    total: int | None = None
    is_exact: bool = False
    is_addition: bool = False


def build_space(model: Model, search: Search) -> Space:
    """Raises a FieldError if it is empty or too large.

    A missing upper bound is taken to be the lower one; the pilot fills it in before a search.
    """
    families = read_vary(model, search.vary)
    decisions = Decisions(
        model, tuple(each.decision for family in families for each in family.ladders)
    )
    # Values come first, so that an enumeration keeps together the designs that share their draws.
    parts = [_of_family(family, search) for family in families]
    parts += [
        _of_bounds(model, search, kind, read_bounds(model, search, kind))
        for kind, _ in allocations(search)
    ]
    parts = [part for part in parts if part.ladders] or [_pinned(model)]
    _check_decided_once(parts)
    groups, ladders = [], list[Ladder]()
    for part in parts:
        groups.append(_group(part, len(ladders)))
        ladders += part.ladders
    space = Space(decisions, tuple(ladders), tuple(groups))
    _check_machines(space)
    _check_conveyors(space)
    return space


def _of_family(family: Family, search: Search) -> _Part:
    tops = [len(ladder.rungs) - 1 for ladder in family.ladders]
    total, is_exact = family.shared[:2] if family.shared else (None, False)
    is_addition = search.vary[family.key].add is not None
    return _Part(
        ("vary", family.key), family.ladders, [0] * len(tops), tops, total, is_exact, is_addition
    )


def _of_bounds(model: Model, search: Search, kind: Size, bounds: Bounds) -> _Part:
    ladders = [
        Ladder(size_decision(model, kind, index), _ANY_COUNT, True) for index in bounds.stations
    ]
    highs = [
        low if high is None else high for low, high in zip(bounds.low, bounds.high, strict=True)
    ]
    is_addition = getattr(search, kind).add is not None
    return _Part((kind,), ladders, bounds.low, highs, bounds.total, bounds.is_exact, is_addition)


def _pinned(model: Model) -> _Part:
    """Where nothing can change, one gene held at its value keeps the methods free of a special case."""
    today = [model.servers[0]]
    return _Part(
        ("servers",), [Ladder(size_decision(model, "servers", 0), _ANY_COUNT, True)], today, today
    )


def _group(part: _Part, first: int) -> Group:
    low, high = np.array(part.low, np.int64), np.array(part.high, np.int64)
    most = sum(part.high) if part.total is None else min(part.total, sum(part.high))
    least = most if part.is_exact else sum(part.low)
    return Group(slice(first, first + len(low)), low, high, least, most, part.key, part.is_addition)


def _check_decided_once(parts: list[_Part]) -> None:
    deciding: dict[str, tuple[str, ...]] = {}
    for part in parts:
        for path in (ladder.decision.path for ladder in part.ladders):
            if path in deciding:
                name = ".".join(part.key)
                mend = f"give `search.{name}` its `stations`, without this one"
                raise FieldError(
                    ("search", *deciding[path]), f"`search.{name}` decides {path} too; {mend}"
                )
            deciding[path] = part.key


def _check_conveyors(space: Space) -> None:
    """Each needs a place and, if it grows slower with each, a limit; whichever keys decide that."""
    decisions = [ladder.decision for ladder in space.ladders]
    has_conveyors = any(buffer.is_conveyor for buffer in space.decisions.model.buffers)
    if not has_conveyors and not any(x.place.field.startswith("transit") for x in decisions):
        return
    is_buffer = np.array(space.kinds) == "buffers"
    ends = product((space.low, space.high), repeat=2)
    for design in space.designs(np.array([np.where(is_buffer, *pair) for pair in ends])):
        # An error names the last, which should be one of `vary`.
        space.decisions.changed(design, sorted(decisions, key=lambda x: x.key is not None))


def _check_machines(space: Space) -> None:
    largest = space.designs(space.at_level(1)[None])[0]
    if space.decisions.entries("servers", largest).sum(dtype=np.int64) > MAX_MACHINES:
        group = next(group for group in space.groups if space.kinds[group.genes.start] == "servers")
        raise FieldError(
            ("search", *group.key), f"allows more than {MAX_MACHINES:,} machines; lower `max`"
        )
