"""The bottleneck: the station whose speed-up would raise throughput most.

The busiest station need not be it, as where it only fills a large buffer. So each of the busiest is
made a little faster in turn, on the same random numbers.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bapray.engines.base import Engine
from bapray.engines.registry import build_engine
from bapray.model.metrics import activity
from bapray.numerics.arrays import Floats, Ints
from bapray.numerics.intervals import half_width
from bapray.results.measurement import Measurement
from bapray.studies.trials import faster_cycle, shortened, with_changes

_LEAST_ACTIVITY = 0.6  # of the busiest station's share of time busy or down
_SUSPECTS = (3, 8)  # the fewest and the most that are tried
_MOST_SECONDS = 2  # nominal
_REPLICATIONS = 16
_ROUNDING = 1e-9


class Trial(NamedTuple):
    engine: Engine
    designs: Ints  # each with one suspect faster
    replications: int
    suspects: list[str]  # the busiest first

    def bottleneck(self, values: Floats) -> str:
        """Of the suspects that gain as much as any, the busiest."""
        throughputs = np.nan_to_num(values[:, :, 0])
        behind = throughputs[throughputs.mean(axis=1).argmax()] - throughputs
        noise = np.nan_to_num(half_width(behind)) + _ROUNDING * throughputs.mean()
        return self.suspects[int(np.argmax(behind.mean(axis=1) <= noise))]


def bottleneck_trial(measurement: Measurement, row: int) -> Trial | None:
    """None if the busiest station is the only suspect, or the design has no states."""
    design, setup = measurement.design(row), measurement.engine.setup
    if design.bottleneck is None:
        return None
    active = np.array([activity(shares) for shares in design.stations.values()])
    busiest = np.argsort(-active, kind="stable")[: _SUSPECTS[1]]
    suspects = busiest[active[busiest] >= _LEAST_ACTIVITY * active.max()].tolist()
    if len(suspects) < 2:
        return None
    line = setup.decisions.model_of(measurement.designs[row])
    changes = {index: faster_cycle(line, index) for index in suspects}
    varied = tuple(decision for own in changes.values() for decision in own)
    evaluation = shortened(setup.evaluation, line)
    engine = build_engine(
        replace(
            setup,
            model=line,
            evaluation=evaluation,
            metrics=("throughput",),
            stations=False,
            varied=varied,
        )
    )
    decisions, replications = engine.setup.decisions, _REPLICATIONS if engine.is_random else 1
    each = replications * (
        engine.nominal_seconds(decisions.today) + engine.shared_seconds(decisions.today)
    )
    suspects = suspects[: max(int(_MOST_SECONDS / each), _SUSPECTS[0])]
    designs = np.array([with_changes(decisions, changes[index]) for index in suspects])
    return Trial(engine, designs, replications, [line.names[index] for index in suspects])
