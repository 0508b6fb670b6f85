"""How far buffers could raise today's throughput, and what stands in the way; in words."""

import numpy as np

from bapray.job import Job
from bapray.model.features import Feature, is_plant, used_features
from bapray.model.flow import free_flow
from bapray.model.network import Model
from bapray.model.pace import needed_flow, scarcest_resource, shared_loads
from bapray.results.records import Summary
from bapray.results.run import buffer_ceiling
from bapray.views import wording
from bapray.views.instruction import in_a_row
from bapray.views.levers import NEGLIGIBLE, todays_throughput

_LEFT_OUT = {Feature.PALLETS: "pallets", Feature.CREWS: "people", Feature.TRANSIT: "conveyors"}
_SCARCE = 0.7  # a load is without any waiting, so a shortage tells well below 1
_MOST_SCARCE = 3


def ceiling_sentence(job: Job, summary: Summary) -> str:
    """Empty where today's throughput is unknown."""
    line, today, ceiling = job.model, todays_throughput(summary), buffer_ceiling(job)
    if not (today and ceiling):
        return ""
    share, is_estimate = ceiling / today - 1, _is_estimate(line)
    if is_estimate and share < -NEGLIGIBLE:
        return ""  # today's line disproves it
    decimals = 1 if share < 0.1 else 0
    gain = f"{100 * share:.{decimals}f} % more" if share > NEGLIGIBLE else "no more"
    figure = wording.display_of(job, summary).number("throughput", ceiling, 3)
    claim = (
        "buffers could give at most about"
        if is_estimate
        else "no buffers could ever give more than"
    )
    sentence = f"With today's machines, {claim} {figure}: {_pace(line)}, and {gain} than today."
    if share <= NEGLIGIBLE:
        return sentence
    if scarce := scarcest_resource(line):
        most = wording.display_of(job, summary).number("throughput", scarce[1], 3)
        return f"{sentence} But {scarce[0]} allows only about {most}, whatever the buffers."
    return " ".join([sentence, *_caveats(line)])


def _is_estimate(line: Model) -> bool:
    """How often set-ups occur, and which branch gets a part, depend on the buffers too."""
    has_setups = any(station.setup for station in line.stations)
    return has_setups or Feature.CHOICE_OF_ROUTE in used_features(line)


def _pace(line: Model) -> str:
    flow = needed_flow(line) if is_plant(line) else free_flow(line)
    at_capacity = np.flatnonzero(np.isclose(flow.passed, flow.capacity))
    if not len(at_capacity):
        return "all that arrives"
    # In a line, the last such station holds back what the others pass on.
    is_one_station = line.is_series or (is_plant(line) and len(at_capacity) == 1)
    return f"the pace of {line.names[at_capacity[-1]]}" if is_one_station else "the machines' pace"


def _caveats(line: Model) -> list[str]:
    used = used_features(line)
    if not (left_out := [words for feature, words in _LEFT_OUT.items() if feature in used]):
        return []
    caveats = [f"That leaves out waiting for {in_a_row(left_out)}, so it may be out of reach."]
    loads = shared_loads(line)
    scarcest = sorted(loads, key=loads.__getitem__, reverse=True)[:_MOST_SCARCE]
    if scarce := [f"{100 * loads[x]:.0f} % of {x}" for x in scarcest if loads[x] >= _SCARCE]:
        caveats.append(f"That pace would take about {in_a_row(scarce)}.")
    return caveats
