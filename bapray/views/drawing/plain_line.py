"""A line without a plant's features: equal boxes on an even grid."""

from collections.abc import Mapping

from bapray.model.network import OUT, Model
from bapray.views.drawing import shapes
from bapray.views.drawing.look import Look, Places, places_text

_WIDTH, _HEIGHT = 168, 92  # of one station's cell
_BUFFER, _BOX = 34, 104
_PER_ROW = 6  # a longer series line wraps


def draw_plain_line(model: Model, places: Places, looks: Mapping[str, Look]) -> str:
    points = [(30 + column * _WIDTH, 46 + row * _HEIGHT) for column, row in _cells(model)]
    parts = []
    for index, (x, y) in enumerate(points):
        if index in model.feeds or model.saturated[index]:
            door = x + (0 if index in model.buffered else _BUFFER)
            parts.append(shapes.arrow(f"M{x - 22} {y}H{door}"))
        start = x + _BUFFER + _BOX
        for target in model.routes[index]:
            to_x, to_y = (start + 24, y) if target == OUT else points[target]
            if target == OUT or (to_x - x == _WIDTH):
                path = f"M{start} {y}C{start + 14} {y} {to_x - 22} {to_y} {to_x} {to_y}"
            else:  # around the boxes, in the lane below the row
                path = f"M{start} {y}h10V{y + 38}H{to_x - 16}V{to_y}H{to_x}"
            parts.append(shapes.arrow(path))
    for name, (x, y) in zip(model.names, points, strict=True):
        parts.append(_station(x, y, name, places.get(name), looks[name]))
    width, height = max(x for x, _ in points) + _WIDTH + 4, max(y for _, y in points) + 46
    return shapes.svg(width, height, parts)


def _cells(model: Model) -> list[tuple[int, int]]:
    """Column and row of each station."""
    if model.is_series:
        per_row = _PER_ROW if len(model.stations) <= 5 * _PER_ROW else 8
        return [(index % per_row, index // per_row) for index in range(len(model.stations))]
    depths: dict[int, int] = {}
    for index in model.flow_order or range(len(model.stations)):
        depths[index] = 1 + max(
            (depths[before] for before in model.predecessors[index] if before in depths), default=-1
        )
    columns = [depths[index] for index in range(len(model.stations))]
    return [(column, columns[:index].count(column)) for index, column in enumerate(columns)]


def _station(x: int, y: int, name: str, places: int | str | None, look: Look) -> str:
    parts = []
    if places is not None:
        parts.append(shapes.buffer(x, y, _BUFFER))
        parts.append(shapes.count(x, y, _BUFFER, places_text(places, look.queue)))
    left, middle = x + _BUFFER, x + _BUFFER + _BOX / 2
    parts += [
        shapes.box(left, y - 25, _BOX, 50, look.fill, look.flag),
        shapes.label(middle, y - 3, shapes.shortened(name, 12), 13, shapes.BOLD),
        shapes.label(middle, y + 14, look.caption, 11),
        shapes.flag(middle, y - 25, look.flag),
    ]
    return shapes.group(name, parts)
