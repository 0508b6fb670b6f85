"""Which cell of a grid each station of a plant gets.

The main stream wraps like text. Each of its rows makes a band, with the feeders and branches
that belong to it in rows above and below.
"""

from collections.abc import Iterable
from itertools import count, pairwise
from typing import NamedTuple

from bapray.model.flow import free_flow
from bapray.model.network import OUT, Model

_COLUMNS, _MOST_UNWRAPPED = 5, 6  # what can still be read on A4
_LARGE_PLANT, _COLUMNS_OF_A_LARGE_PLANT = 80, 7
_TRICKLE = 0.25  # of the largest flow; a route with less, such as rework, is no main stream


class Cell(NamedTuple):
    column: int
    row: int


class Layout(NamedTuple):
    cells: list[Cell]  # by station
    bands: list[int]  # by row
    main: set[tuple[int, int]]  # the steps of the main stream, from station to station

    @property
    def columns(self) -> int:
        return 1 + max(cell.column for cell in self.cells)


class _Spot(NamedTuple):
    band: int
    level: int  # 0 in the main stream, and negative above it
    column: int


def layout_of(model: Model) -> Layout:
    """An indent may give a feeder room before its join, or keep two branches in one band."""
    stream = _Stream(model)
    wraps = max(stream.depths.values()) >= stream.columns
    indents = range(stream.columns if wraps else 1)
    return min((_indented(stream, x) for x in indents), key=lambda x: _untidiness(model, x))


def _untidiness(model: Model, layout: Layout) -> int:
    """Its rows, and the routes that do not lead straight on to the next column."""
    detours = sum(
        layout.cells[target].column != layout.cells[origin].column + 1
        for target, origins in enumerate(model.predecessors)
        for origin in origins
    )
    return len(layout.bands) + detours


def _indented(stream: "_Stream", indent: int) -> Layout:
    model, placer = stream.model, _Placer(stream)
    while len(placer.spots) < len(model.stations):  # a model may hold several separate lines
        placer.add_line(indent)
    rows = sorted({(spot.band, spot.level) for spot in placer.spots.values()})
    numbers = {row: number for number, row in enumerate(rows)}
    spots = [placer.spots[index] for index in range(len(model.stations))]
    cells = [Cell(spot.column, numbers[spot.band, spot.level]) for spot in spots]
    return Layout(cells, [band for band, _ in rows], placer.main)


def _downstream_order(model: Model) -> list[int]:
    """Each station after those that feed it, but for the routes that lead back."""
    entries = [x for x in range(len(model.stations)) if model.saturated[x] or x in model.feeds]
    finished, seen = [], {OUT}
    path = [(OUT, iter(entries))]
    while path:
        station, targets = path[-1]
        if (target := next((x for x in targets if x not in seen), None)) is None:
            finished.append(station)
            path.pop()
        else:
            seen.add(target)
            path.append((target, iter(model.routes[target])))
    return finished[-2::-1]


class _Stream:
    """Which way a model's parts mostly go."""

    def __init__(self, model: Model) -> None:
        self.model, self._passed = model, free_flow(model).passed
        self.depths: dict[int, int] = {}
        for index in _downstream_order(model):
            before = (self.depths.get(origin, -1) for origin in model.predecessors[index])
            self.depths[index] = 1 + max(before, default=-1)

    @property
    def columns(self) -> int:
        if len(self.model.stations) > _LARGE_PLANT:
            return _COLUMNS_OF_A_LARGE_PLANT
        return _MOST_UNWRAPPED if max(self.depths.values()) < _MOST_UNWRAPPED else _COLUMNS

    def chief(self, origins: list[int], target: int) -> int:
        """The one that the stream to the target comes through."""
        model = self.model
        if target != OUT:
            by_main = [x for x in origins if model.buffers[model.buffer_between(x, target)].is_main]
            if not by_main:  # an assembly needs all of them, so their flows say nothing
                return max(origins, key=self.depths.__getitem__)
            origins = by_main
        flows = {x: self._passed[x] * model.routes[x].get(target, 0) for x in origins}
        least = _TRICKLE * max(flows.values())
        return max((x for x in origins if flows[x] >= least), key=self.depths.__getitem__)


class _Placer:
    def __init__(self, stream: _Stream) -> None:
        self.model, self.depths, self.columns = stream.model, stream.depths, stream.columns
        self._chief = stream.chief
        self.spots: dict[int, _Spot] = {}
        self.main: set[tuple[int, int]] = set()
        self._taken: set[_Spot] = set()
        self._pending: list[int] = []  # placed, with neighbours that may not be

    def add_line(self, indent: int) -> None:
        rest = [index for index in range(len(self.model.stations)) if index not in self.spots]
        chain = self._chain_to(self._chief(rest, OUT))
        first_band = 1 + max((spot.band for spot in self.spots.values()), default=-1)
        for position, station in enumerate(chain, indent):
            band, column = divmod(position, self.columns)
            self._put(station, _Spot(first_band + band, 0, column))
        self.main |= set(pairwise(chain))
        while self._pending:
            stations, self._pending = self._pending, []
            for fork in stations:  # branches first, since they need the row next to the stream
                while targets := self._unplaced_targets(fork):
                    self._add_branch(self._chain_from(targets[0]), fork)
            for join in stations:
                while origins := self._unplaced_origins(join):
                    self._add_feeder(self._chain_to(self._chief(origins, join)), join)

    def _unplaced_origins(self, station: int) -> list[int]:
        unplaced = (x for x in self.model.predecessors[station] if x not in self.spots)
        return [x for x in unplaced if self.depths[x] < self.depths[station]]

    def _unplaced_targets(self, station: int) -> list[int]:
        unplaced = (x for x in self.model.routes[station] if x != OUT and x not in self.spots)
        return [x for x in unplaced if self.depths[x] > self.depths[station]]

    def _chain_to(self, last: int) -> list[int]:
        chain = [last]
        while origins := self._unplaced_origins(chain[-1]):
            chain.append(self._chief(origins, chain[-1]))
        return chain[::-1]

    def _chain_from(self, first: int) -> list[int]:
        chain = [first]
        while targets := self._unplaced_targets(chain[-1]):
            chain.append(max(targets, key=self.model.routes[chain[-1]].__getitem__))
        return chain

    def _add_feeder(self, chain: list[int], join: int) -> None:
        """It ends just before the join, if there is room. What does not fit is a feeder in turn."""
        spot, piece = self.spots[join], chain[-self.columns :]
        self._put_beside(piece, spot._replace(column=max(spot.column - len(piece), 0)), side=-1)

    def _add_branch(self, chain: list[int], fork: int) -> None:
        """It starts just after the fork. What does not fit is a branch in turn."""
        band, level, column = self.spots[fork]
        onward = [x for x in self.model.routes[chain[-1]] if x != OUT]
        leads_back = any(self.depths[x] <= self.depths[fork] for x in onward)
        column += 1
        if leads_back or not self._follows_main_stream(fork):
            column = max(min(column, self.columns - len(chain)), 0)
        elif column == self.columns:
            band, level, column = band + 1, 0, 0
        self._put_beside(chain[: self.columns - column], _Spot(band, level, column), side=1)

    def _follows_main_stream(self, station: int) -> bool:
        """Whether it is in it, or in a branch that runs beside it."""
        while self.spots[station].level:
            placed = (x for x in self.model.predecessors[station] if x in self.spots)
            origins = [x for x in placed if self.depths[x] < self.depths[station]]
            if not origins:
                return False
            station = origins[0]
        return True

    def _put_beside(self, chain: list[int], start: _Spot, side: int) -> None:
        for level in _levels_beside(start.level, side):
            spots = [_Spot(start.band, level, start.column + step) for step in range(len(chain))]
            if self._taken.isdisjoint(spots):
                break
        for station, spot in zip(chain, spots, strict=True):
            self._put(station, spot)

    def _put(self, station: int, spot: _Spot) -> None:
        self.spots[station] = spot
        self._taken.add(spot)
        self._pending.append(station)


def _levels_beside(level: int, side: int) -> Iterable[int]:
    """The nearest first, without crossing the main stream."""
    if level:
        outward = 1 if level > 0 else -1
        return count(level + outward, outward)
    return (sign * distance for distance in count(1) for sign in (side, -side))
