"""The drawing that the views ask for."""

from collections.abc import Mapping

from bapray.job import Job, decisions_of
from bapray.model.features import is_plant
from bapray.model.network import Model
from bapray.results.records import Design, named_in
from bapray.views.drawing.look import Look, Places
from bapray.views.drawing.plain_line import draw_plain_line
from bapray.views.drawing.plant import draw_plant


def draw_line(model: Model, places: Places, looks: Mapping[str, Look]) -> str:
    return (draw_plant if is_plant(model) else draw_plain_line)(model, places, looks)


def draw_design(
    model: Model, places: Places, servers: Mapping[str, int], bottleneck: str | None
) -> str:
    def look(name: str) -> Look:
        caption = f"{servers[name]} machine{'s' * (servers[name] > 1)}"
        return Look(caption, flag="bottleneck" if name == bottleneck else "")

    return draw_line(model, places, {name: look(name) for name in model.names})


def draw_result(job: Job, design: Design) -> str:
    """With the values that the design chose, such as a loop's count."""
    decisions = decisions_of(job)
    model = decisions.variant(decisions.design(named_in(design)))
    return draw_design(model, design.buffers, design.servers, design.bottleneck)
