"""A plant's drawing, put together from its layout, wires, stations and legend."""

from collections.abc import Mapping

from bapray.model.network import Model
from bapray.views.drawing import shapes
from bapray.views.drawing.layout import layout_of
from bapray.views.drawing.legend import legend
from bapray.views.drawing.look import Look, Places
from bapray.views.drawing.plant_station import PlantStation, loop_colour
from bapray.views.drawing.sheet import Sheet
from bapray.views.drawing.wiring import inlet_ranks, wires_of

_MAIN_STREAM = 2.4  # the width of its wires


def draw_plant(model: Model, places: Places, looks: Mapping[str, Look]) -> str:
    layout = layout_of(model)
    wires = wires_of(model, layout)
    stations = [
        PlantStation(model, index, places, looks[model.names[index]], ranks)
        for index, ranks in enumerate(inlet_ranks(model, layout, wires))
    ]
    sheet = Sheet(layout, wires, [station.outline for station in stations])
    parts, main_stream = [], []
    for wire in wires:
        points = sheet.points(wire)
        if wire.inlet.is_loop:
            parts.append(shapes.wire(points, loop_colour(wire.inlet.number), style=shapes.DASHED))
        elif (wire.origin, wire.inlet.station) in layout.main:
            main_stream.append(shapes.wire(points, shapes.QUIET, _MAIN_STREAM))
        else:
            parts.append(shapes.wire(points))
    boxes = [station.draw(*sheet.corner(index)) for index, station in enumerate(stations)]
    key, right, bottom = legend(model, sheet.height + 4, sheet.width)
    return shapes.svg(max(sheet.width, right), bottom, [*parts, *main_stream, *boxes, key])
