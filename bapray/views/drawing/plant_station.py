"""One station of a plant: a box that says what is special about it, and its inlets."""

import textwrap
from collections.abc import Iterator, Mapping

from bapray.model.network import OUT, Model
from bapray.model.units import with_unit
from bapray.views.drawing import shapes
from bapray.views.drawing.look import Look, Places, places_text
from bapray.views.drawing.sheet import BOX, BUFFER, EXIT, Outline
from bapray.views.drawing.wiring import Inlet

TIMES = "\u00d7"
_ROUTES = {
    "first_free": "to first free",
    "shortest_queue": "to shortest queue",
    "in_turn": "to each in turn",
}
_LOOP_COLOURS = ("#7b4fb5", "#b3621b", "#1b7f74", "#b03a78")
_NAME_LETTERS, _REMARK_LETTERS = 14, 19  # that fit on a line
_LINE, _NOTE_LINE = 14, 12
_PADDING, _LEAST_HALF = 7, 25
_HALF_BUFFER = shapes.BUFFER_HEIGHT / 2


def loop_colour(number: int) -> str:
    return _LOOP_COLOURS[number % len(_LOOP_COLOURS)]


class PlantStation:
    def __init__(
        self, model: Model, index: int, places: Places, look: Look, ranks: Mapping[Inlet, int]
    ) -> None:
        self._model, self._index, self._places, self._look = model, index, places, look
        self._station = model.stations[index]
        self._has_one_buffer = len(model.inputs[index]) == 1
        lines = textwrap.wrap(self._station.name, _NAME_LETTERS) or [""]
        self._name = [lines[0], shapes.shortened(" ".join(lines[1:]), _NAME_LETTERS)][: len(lines)]
        self._remarks = list(self._remarks_in_the_box())
        self._text_height = _LINE * (len(self._name) + 1 + len(self._remarks))
        self.outline = self._outline(ranks)

    def _time(self, time: float) -> str:
        return with_unit(time, "time", self._model.time_unit, 3)

    def _remarks_in_the_box(self) -> Iterator[str]:
        station = self._station
        if self._look.queue is not None and not self._has_one_buffer:
            yield f"{self._look.queue:,} in its buffers"
        if station.batch > 1:
            yield f"batch of {station.batch:,}"
        if station.setup:
            yield f"set-up {self._time(station.setup.moments().mean)}"
        if station.operator:
            yield f"run by {station.operator}"
        if station.shift:
            yield f"shift: {station.shift}"
        if isinstance(station.next, tuple):
            yield _ROUTES[station.route]

    def _notes_under(self, inlet: Inlet) -> list[str]:
        if inlet.is_loop:
            time = self._model.circuits[inlet.number].loop.return_time
            return [self._time(time)] if time else []
        buffer = self._model.buffers[inlet.number]
        transit = buffer.transit_with(self._places.get(buffer.name, 0))
        notes = [self._time(transit)] if buffer.is_conveyor else []
        return notes + [f"{TIMES}{buffer.needs:,}"] * (buffer.needs > 1)

    def _outline(self, ranks: Mapping[Inlet, int]) -> Outline:
        middles, bottom = {}, 0.0
        for inlet in sorted(ranks, key=ranks.__getitem__):
            middles[inlet] = bottom + _PADDING + _HALF_BUFFER
            notes = len(self._notes_under(inlet))
            # Some space more, so that notes are read with the buffer above them.
            bottom = middles[inlet] + _HALF_BUFFER + _NOTE_LINE * notes + 3 * bool(notes)
        level = next(middles[inlet] for inlet, rank in ranks.items() if rank == 0)
        half = max(self._text_height / 2 + _PADDING, _LEAST_HALF)
        return Outline(
            above=max(half, level),
            below=max(half, bottom - level + 2),
            inlets={inlet: middle - level for inlet, middle in middles.items()},
            has_exit=OUT in self._model.routes[self._index],
        )

    def draw(self, x: float, y: float) -> str:
        parts = [self._inlet(x, y + down, inlet) for inlet, down in self.outline.inlets.items()]
        parts += [self._box(x + BUFFER, y), *self._ways_in_and_out(x, y)]
        return shapes.group("; ".join([self._station.name, *self._remarks]), parts)

    def _inlet(self, x: float, y: float, inlet: Inlet) -> str:
        right, first = x + BUFFER - 3, y + _HALF_BUFFER + _NOTE_LINE + 1
        parts = [
            shapes.label(right, first + _NOTE_LINE * line, note, 10, anchor="end")
            for line, note in enumerate(self._notes_under(inlet))
        ]
        if inlet.is_loop:
            circuit, colour = self._model.circuits[inlet.number], loop_colour(inlet.number)
            parts.append(shapes.buffer(x, y, BUFFER, f'stroke="{colour}" {shapes.DASHED}'))
            parts.append(shapes.count(x, y, BUFFER, str(circuit.loop.count), colour))
            return shapes.group(circuit.name, parts)
        buffer = self._model.buffers[inlet.number]
        if buffer.name in self._places:
            queue = self._look.queue if self._has_one_buffer else None
            parts.append((shapes.conveyor if buffer.is_conveyor else shapes.buffer)(x, y, BUFFER))
            parts.append(shapes.count(x, y, BUFFER, places_text(self._places[buffer.name], queue)))
        return shapes.group(buffer.name, parts)

    def _box(self, left: float, level: float) -> str:
        look, middle = self._look, left + BOX / 2
        top, height = level - self.outline.above, self.outline.above + self.outline.below
        lines = [(line, 12, shapes.BOLD, shapes.INK) for line in self._name]
        lines.append((look.caption, 11, "", shapes.INK))
        lines += [
            (shapes.shortened(x, _REMARK_LETTERS), 11, "", shapes.QUIET) for x in self._remarks
        ]
        first = top + (height - self._text_height) / 2 + _LINE - 3
        texts = (shapes.label(middle, first + _LINE * row, *line) for row, line in enumerate(lines))
        box = shapes.box(left, top, BOX, height, look.fill, look.flag)
        return box + "".join(texts) + shapes.flag(middle, top, look.flag)

    def _ways_in_and_out(self, x: float, y: float) -> Iterator[str]:
        model, index, right = self._model, self._index, x + BUFFER + BOX
        if index in model.feeds or model.saturated[index]:
            door, level = model.buffers[index], y + self.outline.inlets[Inlet(index, index)]
            if door.name not in self._places:
                yield shapes.arrow(f"M{x + BUFFER - 24:g} {level:g}h24")
            elif door.origins:  # from above, to be told from their arrow
                yield shapes.arrow(f"M{x - 9:g} {level - 24:g}l11 12")
            else:
                yield shapes.arrow(f"M{x - 13:g} {level:g}h13")
        if self.outline.has_exit:
            is_only_way = len(model.routes[index]) == 1
            yield shapes.arrow(f"M{right:g} {y:g}l{EXIT} {0 if is_only_way else -EXIT}")
        if isinstance(self._station.next, tuple):
            yield shapes.diamond(right, y)
