"""For a search that adds something to today's line: what each station would gain if it got all of it."""

import numpy as np

from bapray.compute.archive_actor import CONFIRMATION
from bapray.engines.base import Engine
from bapray.numerics.arrays import Ints
from bapray.results.records import Alternative
from bapray.studies.optimise.driver import Driver

ALTERNATIVES = "alternatives"
_MOST_SECONDS = 20  # nominal; on a long line the replications are cut to fit
_FEWEST_REPLICATIONS = 16


def alternatives(
    driver: Driver, engine: Engine, best: Ints, replications: int
) -> list[Alternative]:
    """The best first. Any other decisions stay as in `best`."""
    plan, space = driver.plan, driver.plan.space
    if (group := space.addition) is None or len(group.low) < 2:
        return []
    genes = np.tile(best, (len(group.low), 1))
    genes[:, group.genes] = group.low + (group.most - group.low.sum()) * np.eye(
        len(genes), dtype=np.int64
    )
    fits = space.allows(genes)
    names = np.array([space.decisions.name(x.decision) for x in space.ladders[group.genes]])
    genes, names = genes[fits], names[fits]
    # Only designs with the same machines share their draws.
    draws = 1 if space.kinds[group.genes.start] == "buffers" else len(genes)
    affordable = int(_MOST_SECONDS / plan.problem(engine).seconds(len(genes) + 1, 1, draws))
    replications = min(replications, max(affordable, _FEWEST_REPLICATIONS))
    if len(genes) < 2 or not driver.has_time_for(ALTERNATIVES, engine, len(genes), replications):
        return []
    designs = np.concatenate([space.designs(genes), space.decisions.today[None]])
    measured = driver.measure(engine, designs, replications, CONFIRMATION)
    fitness = measured[:-1].scores(plan.goals, genes).fitness
    return [
        Alternative(
            station=str(names[row]),
            metrics=measured.design(row).metrics,
            gain=measured.gain(row, -1),
            replications=measured.replications,
            is_chosen=bool((genes[row] == best).all()),
            is_feasible=bool(fitness.feasible[row]),
        )
        for row in fitness.order().tolist()
    ]
