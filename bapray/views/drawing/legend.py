"""The key to those signs of a plant that its drawing uses."""

from collections.abc import Iterator

from bapray.model.network import Model
from bapray.views.drawing import shapes
from bapray.views.drawing.plant_station import TIMES, loop_colour

_SIGN, _LETTER, _APART = 32, 6.2, 16  # widths
_LINE = 22
_MOST_LETTERS = 24  # of a name


def legend(model: Model, top: float, width: float) -> tuple[str, float, float]:
    """With its right and its lower edge."""
    parts: list[str] = []
    x, y, right = 4.0, top + _LINE / 2, 0.0
    for sign, words in _entries(model):
        length = _SIGN + _LETTER * len(words)
        if parts and x + length > width:
            x, y = 4, y + _LINE
        text = shapes.label(_SIGN, 4, words, 11, colour=shapes.QUIET, anchor="start")
        parts.append(f'<g transform="translate({x:g} {y:g})">{sign}{text}</g>')
        right = max(right, x + length)
        x += length + _APART
    return "".join(parts), right, y + _LINE / 2


def _entries(model: Model) -> Iterator[tuple[str, str]]:
    def small(sign: str) -> str:
        return f'<g transform="scale(0.55)">{sign}</g>'

    yield small(shapes.buffer(0, 0, 40)), "buffer places"
    if any(buffer.is_conveyor for buffer in model.buffers):
        yield small(shapes.conveyor(0, 0, 40)), "conveyor, with its transit time"
    if any(buffer.needs > 1 for buffer in model.buffers):
        yield shapes.label(18, 4, f"{TIMES}n", 11), "parts needed for one"
    if any(isinstance(station.next, tuple) for station in model.stations):
        yield shapes.diamond(20, 0), "choice of route"
    for number, (name, loop) in enumerate(model.loops.items()):
        name, last, first = (
            shapes.shortened(x, _MOST_LETTERS) for x in (name, loop.to, loop.from_)
        )
        sign = shapes.wire([(0, 0), (27, 0)], loop_colour(number), style=shapes.DASHED)
        yield sign, f"{name}: {loop.count:,}, back from {last} to {first}"
