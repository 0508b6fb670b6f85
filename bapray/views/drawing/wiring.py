"""The ways of a plant's arrows, still without lengths. They keep to the gaps between the cells.

Gutter n runs down the left of column n, and lane n along the top of row n.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from bapray.model.network import OUT, Model
from bapray.views.drawing.layout import Cell, Layout

_OVERLAP = 10  # is as confusing as so many crossings
Position = tuple[int, float]  # along a gap, for comparing only


class Inlet(NamedTuple):
    """Where arrows end at a station: at one of the model's buffers, or at one of its loops."""

    station: int
    number: int
    is_loop: bool = False


class Wire(NamedTuple):
    origin: int
    inlet: Inlet
    lane: int | None  # None if one gutter lies beside both ends
    bundle: Hashable  # wires that split from one station, or merge into one inlet, run together


def wires_of(model: Model, layout: Layout) -> list[Wire]:
    wires = []
    for origin, inlet in _connections(model):
        is_merging = inlet.is_loop or len(model.buffers[inlet.number].origins) > 1
        lane = _lane(layout, layout.cells[origin], layout.cells[inlet.station])
        wires.append(Wire(origin, inlet, lane, inlet if is_merging else origin))
    return wires


def _connections(model: Model) -> Iterator[tuple[int, Inlet]]:
    for origin, routes in enumerate(model.routes):
        for target in filter(lambda target: target != OUT, routes):
            yield origin, Inlet(target, model.buffer_between(origin, target))
    for number, circuit in enumerate(model.circuits):
        yield circuit.last, Inlet(circuit.first, number, is_loop=True)


def _lane(layout: Layout, start: Cell, end: Cell) -> int | None:
    if end.column == start.column + 1:
        return None
    band = layout.bands[end.row]
    top_of_band = layout.bands.index(band)
    if band > layout.bands[start.row]:
        return top_of_band
    if end.row == start.row:
        has_row_below = layout.bands[end.row + 1 : end.row + 2] == [band]
        return end.row if end.row == top_of_band and has_row_below else end.row + 1
    beside_start, beside_end = (
        (start.row + 1, end.row) if end.row > start.row else (start.row, end.row + 1)
    )
    rows_between = range(min(start.row, end.row) + 1, max(start.row, end.row))

    def stations_along(gutter: int) -> int:
        return sum(x.row in rows_between and gutter - x.column in (0, 1) for x in layout.cells)

    is_clearer_at_the_end = stations_along(end.column) < stations_along(start.column + 1)
    return beside_start if is_clearer_at_the_end else beside_end


def inlet_ranks(model: Model, layout: Layout, wires: list[Wire]) -> list[dict[Inlet, int]]:
    """By station. The stream comes in at rank 0; the others lie on the side that they come from."""
    arriving: dict[int, list[Wire]] = defaultdict(list)
    for wire in wires:
        arriving[wire.inlet.station].append(wire)
    return [_ranks_at(model, layout, x, arriving[x]) for x in range(len(model.stations))]


def _ranks_at(model: Model, layout: Layout, station: int, wires: list[Wire]) -> dict[Inlet, int]:
    row = layout.cells[station].row

    def rows_below(wire: Wire) -> float:
        return (layout.cells[wire.origin].row if wire.lane is None else wire.lane - 0.5) - row

    parts = [wire for wire in wires if not wire.inlet.is_loop]
    in_stream = [x.inlet for x in parts if (x.origin, station) in layout.main or not rows_below(x)]
    leading = Inlet(station, station)
    ranks = {next(iter(in_stream), leading): 0}
    for wire in sorted(wires, key=lambda wire: abs(rows_below(wire))):
        above, below = min(ranks.values()) - 1, max(ranks.values()) + 1
        ranks.setdefault(wire.inlet, above if rows_below(wire) < 0 else below)
    ranks.setdefault(leading, max(ranks.values()) + 1)  # only parts from outside come this way
    return ranks


@dataclass
class Stretch:
    """Of a bundle along one gap: where it turns off to the left or top, and where to the other side."""

    near: list[Position] = field(default_factory=list)
    far: list[Position] = field(default_factory=list)

    @property
    def ends(self) -> tuple[Position, Position]:
        return min(self.near + self.far), max(self.near + self.far)

    def clashes_before(self, other: "Stretch") -> int:
        """If it takes the nearer of two tracks."""
        (low, high), (other_low, other_high) = self.ends, other.ends
        crossings = sum(low < turn < high for turn in other.near)
        crossings += sum(other_low < turn < other_high for turn in self.far)
        return crossings + _OVERLAP * len(set(self.far) & set(other.near))


def tracks_in(gap: Mapping[Hashable, Stretch]) -> dict[Hashable, int]:
    """By bundle. Those that pass the same point get tracks of their own, in an order with few crossings."""
    ends = {bundle: stretch.ends for bundle, stretch in gap.items()}
    rivals = {
        bundle: [x for x in gap if x != bundle and ends[x][0] <= high and low <= ends[x][1]]
        for bundle, (low, high) in ends.items()
    }

    def regret_if_first(bundle: Hashable) -> int:
        own = gap[bundle]
        return sum(own.clashes_before(gap[x]) - gap[x].clashes_before(own) for x in rivals[bundle])

    tracks: dict[Hashable, int] = {}
    for bundle in sorted(gap, key=regret_if_first):
        tracks[bundle] = 1 + max((tracks.get(x, -1) for x in rivals[bundle]), default=-1)
    return tracks
