"""A plant's grid in pixels. Rows are as high as their boxes, and gaps as wide as their wires need."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from bapray.views.drawing.layout import Layout
from bapray.views.drawing.shapes import Point
from bapray.views.drawing.wiring import Inlet, Stretch, Wire, tracks_in

BUFFER, BOX = 44, 118  # widths
EXIT = 20  # the length of an arrow out of the plant
_TRACK = 8  # between two wires
_AFTER_BOX, _BEFORE_INLET = 12, 14
_ABOVE_BOX, _BELOW_BOX = 18, 10  # the first has room for a flag
_BETWEEN_BANDS = 8
_LOOP_OUTLET = 13  # from the middle of a box, where parts leave
_Gaps = dict[int, dict[Hashable, Stretch]]


class Outline(NamedTuple):
    """Of a station, measured from the level of its row."""

    above: float
    below: float
    inlets: Mapping[Inlet, float]
    has_exit: bool


class Sheet:
    def __init__(self, layout: Layout, wires: list[Wire], outlines: Sequence[Outline]) -> None:
        self._layout, self._outlines = layout, outlines
        gutters, lanes = self._stretches(wires)
        self._gutter_tracks = [tracks_in(gutters[x]) for x in range(layout.columns + 1)]
        self._lane_tracks = [tracks_in(lanes[x]) for x in range(len(layout.bands) + 1)]
        self._gutters, self._columns, self.width = self._across()
        self._lanes, self._rows, self.height = self._down()

    def corner(self, station: int) -> Point:
        """The left end of its buffers, at the level of its row."""
        cell = self._layout.cells[station]
        return self._columns[cell.column], self._rows[cell.row]

    def points(self, wire: Wire) -> list[Point]:
        (left, level), (to_x, to_level) = self.corner(wire.origin), self.corner(wire.inlet.station)
        start, end = (left + BUFFER + BOX, level + self._outlet(wire)), to_level + self._inlet(wire)
        first, last = (
            self._gutters[gutter] + _TRACK * self._gutter_tracks[gutter].get(wire.bundle, 0)
            for gutter in self._gutters_of(wire)
        )
        if wire.lane is None:
            bends = [(first, start[1]), (first, end)] if start[1] != end else []
        else:
            lane = self._lanes[wire.lane] + _TRACK * self._lane_tracks[wire.lane][wire.bundle]
            bends = [(first, start[1]), (first, lane), (last, lane), (last, end)]
        return [start, *bends, (to_x, end)]

    def _gutters_of(self, wire: Wire) -> tuple[int, int]:
        cells = self._layout.cells
        return cells[wire.origin].column + 1, cells[wire.inlet.station].column

    def _inlet(self, wire: Wire) -> float:
        return self._outlines[wire.inlet.station].inlets[wire.inlet]

    def _outlet(self, wire: Wire) -> float:
        if not wire.inlet.is_loop:
            return 0
        cells = self._layout.cells
        heading_for = cells[wire.inlet.station].row if wire.lane is None else wire.lane
        goes_up = heading_for <= cells[wire.origin].row
        apart = 4 * (wire.inlet.number % 3)  # several loops may end at one station
        return (_LOOP_OUTLET + apart) * (-1 if goes_up else 1)

    def _stretches(self, wires: list[Wire]) -> tuple[_Gaps, _Gaps]:
        gutters: _Gaps = defaultdict(lambda: defaultdict(Stretch))
        lanes: _Gaps = defaultdict(lambda: defaultdict(Stretch))
        cells = self._layout.cells
        for wire in wires:
            # Lanes and rows alternate down the sheet.
            start = 2 * cells[wire.origin].row + 1, self._outlet(wire)
            end = 2 * cells[wire.inlet.station].row + 1, self._inlet(wire)
            if wire.lane is None and start == end:
                continue
            first, last = self._gutters_of(wire)
            leaving, arriving = gutters[first][wire.bundle], gutters[last][wire.bundle]
            leaving.near.append(start)
            arriving.far.append(end)
            if wire.lane is not None:
                turn, along = (2 * wire.lane, 0), lanes[wire.lane][wire.bundle]
                (leaving.near if last < first else leaving.far).append(turn)
                (arriving.far if last < first else arriving.near).append(turn)
                for gutter, port in ((first, start), (last, end)):
                    (along.near if port < turn else along.far).append((gutter, 0))
        return gutters, lanes

    def _across(self) -> tuple[list[float], list[float], float]:
        pairs = zip(self._layout.cells, self._outlines, strict=True)
        with_exits = {cell.column + 1 for cell, outline in pairs if outline.has_exit}
        gutters, columns, x = [], [], 0.0
        for gutter, tracks in enumerate(self._gutter_tracks):
            x += EXIT + 6 if gutter in with_exits else _AFTER_BOX if gutter else 4
            gutters.append(x)
            x += _TRACK * max(tracks.values(), default=0) + _BEFORE_INLET
            columns.append(x)
            x += BUFFER + BOX
        return gutters, columns, columns[-1]

    def _down(self) -> tuple[list[float], list[float], float]:
        bands, in_row = self._layout.bands, defaultdict(list)
        for cell, outline in zip(self._layout.cells, self._outlines, strict=True):
            in_row[cell.row].append(outline)
        lanes, rows, y = [], [], 2.0
        for row, tracks in enumerate(self._lane_tracks):
            parting = _BETWEEN_BANDS * (0 < row < len(bands) and bands[row] != bands[row - 1])
            lanes.append(y + parting)
            y += 2 * parting + _TRACK * max(tracks.values(), default=0)
            if row < len(bands):
                rows.append(y + _ABOVE_BOX + max(outline.above for outline in in_row[row]))
                y = rows[-1] + max(outline.below for outline in in_row[row]) + _BELOW_BOX
        return lanes, rows, y + 4
