"""What one more place or pallet would add to a plant's throughput, read off the critical path of one run.

Each time that the path waits for room in a buffer, or for a pallet, one more would have saved it one part's time.
That is about what the last one has gained; the next gains less.
"""

import numpy as np

from bapray.model.flow import chooses_by_room
from bapray.model.network import Model
from bapray.model.pace import likely_flow
from bapray.numerics.arrays import Floats
from bapray.search.space import Space
from bapray.search.vary import Ladder

_UNSEEN_WAITS = 0.2  # in a replication; added to all counts, since none is seen by chance alone


def traced_column(space: Space, ladder: Ladder) -> int | None:
    """Of `binding`, which counts the waits at each buffer and then at each loop."""
    decision, model = ladder.decision, space.decisions.model
    if not isinstance(ladder.rungs, range) or not ladder.rises or len(ladder.rungs) < 2:
        return None
    if decision.kind == "buffers":
        number = space.decisions.number(decision)
        # More room in one of several branches also draws more parts there, which no path foresees.
        is_chosen = any(chooses_by_room(model, origin) for origin in model.buffers[number].origins)
        return None if is_chosen else number
    match decision.place:
        case (None, ("loops", name, "count")):
            return len(model.buffers) + list(model.loops).index(name)
    return None


def slopes(space: Space, binding: Floats, good_parts: Floats) -> Floats:
    """By design and gene: the share of the throughput that one step would add. NaN where the path cannot tell."""
    per_good_part = _parts_per_good_part(space.decisions.model)
    gains = (
        (binding.clip(min=0) + _UNSEEN_WAITS) / per_good_part / np.maximum(good_parts, 1)[:, None]
    )
    by_gene = np.full((len(binding), len(space.ladders)), np.nan)
    for gene, ladder in enumerate(space.ladders):
        if (column := traced_column(space, ladder)) is not None:
            first, second = (ladder.decision.value(entry) for entry in ladder.rungs[:2])
            by_gene[:, gene] = gains[:, column] * (second - first)
    return by_gene


def _parts_per_good_part(model: Model) -> Floats:
    """That pass each buffer and loop. Branches that share a flow by room count as one."""
    flow = likely_flow(model)
    passing = flow.inflow.copy()
    for index, buffer in enumerate(model.buffers):
        for origin in buffer.origins:
            if isinstance(model.stations[origin].next, tuple):
                passing[index] = max(passing[index], flow.passed[origin])
    looping = [flow.passed[circuit.first] for circuit in model.circuits]
    shares = np.concatenate([passing, looping]) / flow.throughput
    return np.where(shares > 0, shares, 1.0)  # a source's buffer is never passed
