"""How long a line takes to show its typical behaviour, from its mean flows alone."""

import math

import numpy as np

from bapray.engines.row import servers_of
from bapray.engines.traces import Tracer
from bapray.model.calendar import common_period
from bapray.model.flow import Flow
from bapray.model.network import Model
from bapray.model.pace import likely_flow, stop_rates
from bapray.model.randomness import tails
from bapray.model.workload import lots_per_part, workloads
from bapray.numerics.arrays import Ints

FAILURES_WANTED = 20  # of each station that they matter to, in one replication
TELLING_DOWNTIME = 0.002  # a smaller share of a machine's time is lost in the default precision
_NOTICEABLE_DOWNTIME = 0.0001  # and a smaller one even in the narrow intervals of a steady line
_PARTS_WANTED, _TRANSITS_WANTED = 2_000, 20  # in one replication, so that its ends count for little
# In a replication. With fewer, the mean of 16 is too skewed for a t interval.
_FEWEST_FAILURES, _FEWEST_EXTREMES = 5, 3
_EXTREMES_TO_RANK = 0.5
_LOTS_WANTED = 20  # of each product, in one replication


def natural_length(tracer: Tracer) -> tuple[float, float]:
    """A first guess at a useful run length, and the time that a part needs to get through."""
    model, design = tracer.model, tracer.design
    servers = servers_of(design, model)
    flow = likely_flow(model, servers)
    transit = time_to_get_through(model, flow)
    rarest = min(telling_failure_rates(model, design).values(), default=math.inf)
    length = max(
        _PARTS_WANTED / flow.throughput, _TRANSITS_WANTED * transit, FAILURES_WANTED / rarest
    )
    for tail in tails(model, servers):
        if tail.weight > TELLING_DOWNTIME and model.is_bounded:
            length = max(length, _EXTREMES_TO_RANK / tail.rate)
    if lots := _rarest_lots(model, flow):
        length = max(length, _LOTS_WANTED / lots)
    return min(max(length, 2 * common_period(model)), tracer.longest), transit


def time_to_get_through(model: Model, flow: Flow) -> float:
    """By Little's law, from the parts that are on machines and conveyors."""
    occupancies = np.array([own.occupancy for own in workloads(model)])
    transits = [buffer.transit_with(buffer.places) for buffer in model.buffers]
    # An assembly makes one part of many, which would count each feeder's time many times over.
    most = flow.throughput if any(buffer.needs > 1 for buffer in model.buffers) else math.inf
    passed, inflow = np.minimum(flow.passed, most), np.minimum(flow.inflow, most)
    return float(((passed * occupancies).sum() + (inflow * transits).sum()) / flow.throughput)


def _rarest_lots(model: Model, flow: Flow) -> float:
    """Lots of the rarest product per time unit; 0 where the products make no difference."""
    if len(model.products) < 2 or not any(x.setup or x.by_product for x in model.stations):
        return 0.0
    return min(lots_per_part(model)) * float(flow.passed[flow.passed > 0].max())


def telling_failure_rates(
    model: Model, design: Ints, downtime: float = TELLING_DOWNTIME
) -> dict[str, float]:
    """Per time unit, of each kind of stop that takes more than that share of its station's time."""
    servers, rates = servers_of(design, model), {}
    for index, stop, rate in stop_rates(model, servers):
        stops = model.stations[index].stops
        kind = f" of kind {stops.index(stop) + 1}" * (len(stops) > 1)
        if rate * stop.repair.moments().mean / servers[index] > downtime:
            rates[f"the failures{kind} of {model.names[index]!r}"] = float(rate)
    return rates


def rare_events(model: Model, design: Ints) -> dict[str, tuple[float, int]]:
    """All that a reported figure may hang on: each one's rate, and how many a replication must meet."""
    failures = telling_failure_rates(model, design, _NOTICEABLE_DOWNTIME)
    events = {name: (rate, _FEWEST_FAILURES) for name, rate in failures.items()}
    if lots := _rarest_lots(model, likely_flow(model, servers_of(design, model))):
        events["the lots of the rarest product"] = (lots, _FEWEST_FAILURES)
    for tail in tails(model, servers_of(design, model)):
        if tail.weight > _NOTICEABLE_DOWNTIME:
            events[tail.name] = (tail.rate, _FEWEST_EXTREMES)
    return events


def round_up(number: float) -> float:
    """To two digits."""
    if number <= 0:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(number)) - 1)
    return float(f"{math.ceil(number / unit) * unit:.3g}")
