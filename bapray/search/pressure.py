"""Which buffers and stations bind, read off one simulated path.

One more place in a buffer gains about one part for each time that the path's critical chain of events waits for
room there. Where an engine cannot trace that chain, the product of the chances that the buffer is full and that
it is empty stands in, which is right for two machines. More servers, or a stronger station,
help where machines are never free.
"""

from collections.abc import Mapping

import numpy as np

from bapray.model.metrics import activity
from bapray.model.network import Model
from bapray.numerics.arrays import Floats
from bapray.search.space import Space

_SMALLEST_SHARE = 1e-4  # about what a short run can see
# Added to all counts, since none is seen by chance alone.
_SHARE_OF_THE_MEAN, _LEAST_WAITS = 0.05, 0.1
_SHARPNESS = 4  # a power, since a bottleneck's share of time is only a little above its neighbours'


def pressure(space: Space, stations: Mapping[str, Floats], loss: Floats) -> Floats:
    """By design and gene; `stations` holds the state shares by design."""
    on_buffers = _on_buffers(space.decisions.model, stations, loss)
    on_machines = (activity(stations) + _SMALLEST_SHARE) ** _SHARPNESS
    is_buffer = np.array(space.kinds) == "buffers"
    by_gene = np.where(is_buffer, on_buffers[:, space.buffers], on_machines[:, space.stations])
    rises = [ladder.rises for ladder in space.ladders]
    return np.asarray(np.nan_to_num(np.where(rises, by_gene, 1 / by_gene), nan=1.0))


def _on_buffers(model: Model, stations: Mapping[str, Floats], loss: Floats) -> Floats:
    if np.isfinite(waits := stations["binding"][:, : len(model.buffers)]).all():
        return np.asarray(
            waits + _SHARE_OF_THE_MEAN * waits.mean(axis=1, keepdims=True) + _LEAST_WAITS
        )
    held_up = np.zeros_like(waits)
    for index, buffer in enumerate(model.buffers):
        for origin in buffer.origins:
            held_up[:, index] += (
                stations["blocked"][:, origin] * model.routes[origin][buffer.station]
            )
        if index in model.feeds:
            held_up[:, index] += loss
    starved = stations["starved"][:, [buffer.station for buffer in model.buffers]]
    return (held_up + _SMALLEST_SHARE) * (starved + _SMALLEST_SHARE)
