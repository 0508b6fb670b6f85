"""An engine that sleeps for its nominal time, so that two cores can play many.

Its values come from a real but short simulation: a search meets real noise, and its guesses can be wrong.
"""

import os
import time
from functools import cached_property, lru_cache

import numpy as np

from bapray.engines import registry
from bapray.engines.kernels.jit import kernel
from bapray.engines.row import buffers_of, servers_of
from bapray.engines.simulation import Simulation

SECONDS = 0.045  # of one replication, so that `moce` with its defaults takes an hour
SLOWNESS = "SLEEPING_SLOWNESS"  # a node's variable
PARTS, PARTS_TO_WARM_UP = 1_000, 200


@lru_cache(256)
def draws(replication, stations):
    return np.random.default_rng(replication).standard_exponential((PARTS, stations), np.float32)


@kernel
def throughput(times, means, buffers, left):
    """Of a saturated line of single machines. `left` is filled with when each part left each."""
    last = len(means) - 1
    for part in range(PARTS):
        ready = 0.0
        for station in range(last + 1):
            ready = max(ready, left[part - 1, station] if part else 0.0)
            ready += times[part, station] * means[station]
            if station < last and part > buffers[station + 1]:
                ready = max(ready, left[part - buffers[station + 1] - 1, station + 1])
            left[part, station] = ready
    return (PARTS - 1 - PARTS_TO_WARM_UP) / (left[-1, last] - left[PARTS_TO_WARM_UP, last])


class Sleeping(Simulation):
    """For lines of exponential machines."""

    def nominal_seconds(self, design):
        return SECONDS

    def shared_seconds(self, design):
        return 0.0

    def lanes_for(self, design):
        return 1

    def warm(self, design):
        super(Simulation, self).run(design[None], range(1))  # for a cold node to compile
        self._values(design[None], range(1))

    @cached_property
    def _means(self):
        return np.array([station.service.scale for station in self.model.stations])

    def _values(self, designs, replications):
        """bapray's own engines take a millisecond for a call, which 64 workers cannot spare on two cores."""
        if self.width > 1 or servers_of(designs).max() > 1:
            return super(Simulation, self).run(designs, replications)
        left = np.empty((PARTS, stations := len(self._means)))
        values = [
            [
                [throughput(draws(number, stations), self._means, buffers, left)]
                for number in replications
            ]
            for buffers in np.array(buffers_of(designs), np.int64)
        ]
        return np.array(values)

    def run(self, designs, replications):
        seconds = SECONDS * len(designs) * len(replications) * float(os.environ.get(SLOWNESS, 1))
        until = time.monotonic() + seconds
        values = self._values(designs, replications)
        time.sleep(max(until - time.monotonic(), 0))
        return values


def install():
    """In place of `simulation`, in this process."""
    registry.ENGINES["simulation"] = "sleeping.Sleeping"
