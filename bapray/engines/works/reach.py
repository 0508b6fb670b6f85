"""Which plants the recursion takes. The rest go to the event loop, which gives the same values more slowly."""

import numpy as np

from bapray.engines.base import Setup
from bapray.engines.recursion.reach import TEXTBOOK_SUPPORTS
from bapray.engines.row import buffers_of, servers_of
from bapray.model.domains import UNLIMITED
from bapray.model.features import Feature, first_unsupported
from bapray.model.network import OUT, Model
from bapray.numerics.arrays import Ints

METRICS = ("throughput", "mean_wip")
_SUPPORTS = TEXTBOOK_SUPPORTS | {
    Feature.ROUTES,
    Feature.CALENDAR_FAILURES,
    Feature.SCRAP,
    Feature.TRANSIT,
    Feature.ASSEMBLY,
    Feature.BATCHES,
    Feature.PALLETS,
    Feature.SEVERAL_STOPS,
    Feature.PRODUCTS,
}
_MOST_ROWS = 100_000  # places and pallets; each takes 16 floats
_MOST_SERVERS = 32  # keeping more in order costs more than the event loop's whole event


def plant_obstacle(setup: Setup) -> str | None:
    """What keeps every design of the setup off the recursion, if anything does."""
    model = setup.model
    if use := first_unsupported(model, _SUPPORTS):
        return f"the model has {use}"
    if not _is_tree(model):
        return "the model is no line or assembly tree"
    for name, loop in model.loops.items():
        if loop.count > (loop.places or loop.count):
            return f"the {name} can fill their return track"
    if setup.stations or not set(setup.metrics) <= set(METRICS):
        return "more than throughput and mean_wip is wanted"
    return None


def _is_tree(model: Model) -> bool:
    sources = [
        len(buffer.origins) + (buffer.is_main and model.saturated[buffer.station])
        for buffer in model.buffers
    ]
    exits = sum(OUT in routes for routes in model.routes)
    return exits == 1 and set(sources) == {1} and set(map(len, model.routes)) == {1}


def plant_design_obstacle(setup: Setup, design: Ints) -> str | None:
    """Likewise for one design of a plant that has no obstacle."""
    model = setup.model
    places, servers = buffers_of(design, model), servers_of(design, model)
    for index in np.flatnonzero(servers > 1).tolist():
        if reason := _against_parallel(model, index, int(servers[index])):
            return f"{model.names[index]!r} has {servers[index]} machines{reason}"
    is_unlimited = places == UNLIMITED
    if "mean_wip" in setup.metrics and is_unlimited.any():
        return "the stock of an unlimited buffer is wanted"
    pallets = sum(loop.count for loop in model.loops.values())
    if places[~is_unlimited].sum(dtype=np.int64) + pallets > _MOST_ROWS:
        return f"there are over {_MOST_ROWS:,} places and pallets"
    if any(
        buffer.is_conveyor and not x
        for buffer, x in zip(model.buffers, places.tolist(), strict=True)
    ):
        return "a conveyor has no places"
    return None


def _against_parallel(model: Model, index: int, servers: int) -> str | None:
    """The recursion knows when parallel machines finish, but not which does, nor with which part."""
    station = model.stations[index]
    frees_early = any(
        model.stations[each].scrap or carried > 1
        for circuit in model.circuits
        for each, carried in circuit.carried.items()
        if each != circuit.last
    )
    reasons = {
        ", which are too many to keep in order": servers > _MOST_SERVERS,
        " that fail": station.failure,
        " with scrap or batches": station.scrap or station.batch > 1,
        ", and products may overtake there": any(x.setup or x.by_product for x in model.stations),
        ", and pallets are freed at several stations": frees_early,
    }
    return next((reason for reason, holds in reasons.items() if holds), None)
