"""An engine that sleeps for its nominal time, so that two cores can play many.

Its values come from a real but very short simulation: a search meets real noise, and its guesses can be wrong.
"""

import os
import time

from bapray.engines import registry
from bapray.engines.simulation import Simulation

SECONDS = 0.045  # of one replication, so that `moce` with its defaults takes an hour
SLOWNESS = "SLEEPING_SLOWNESS"  # a node's variable


class Sleeping(Simulation):
    def nominal_seconds(self, design):
        return SECONDS

    def shared_seconds(self, design):
        return 0.0

    def lanes_for(self, design):
        return 1

    def obstacle(self, design):
        return "it is the cheaper kernel for a few short replications"

    def warm(self, design):
        super().run(design[None], range(1))

    def run(self, designs, replications):
        seconds = SECONDS * len(designs) * len(replications) * float(os.environ.get(SLOWNESS, 1))
        until = time.monotonic() + seconds
        values = super(Simulation, self).run(designs, replications)
        time.sleep(max(until - time.monotonic(), 0))
        return values


def install():
    """In place of `simulation`, in this process."""
    registry.ENGINES["simulation"] = "sleeping.Sleeping"
