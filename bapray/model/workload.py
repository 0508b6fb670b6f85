"""How much of a machine's time one operation takes, on average over the products."""

from typing import NamedTuple

from bapray.model.network import Model
from bapray.model.station import Station


class Workload(NamedTuple):
    """Of one operation. Times are in the station's open hours."""

    work: float  # rework included
    setup: float
    occupancy: float  # both, and the repairs
    open_share: float


def workloads(model: Model) -> list[Workload]:
    return [workload(model, index) for index in range(len(model.stations))]


def workload(model: Model, index: int) -> Workload:
    station = model.stations[index]
    work, setup = _mean_service(model, station) / (1 - station.rework), 0.0
    if station.setup:
        parts = station.servers * station.batch * _released_for_one(model, index)
        setup = station.setup.moments().mean * _changes_of_product(model, parts)
    open_share = model.shifts[station.shift].open_share if station.shift else 1.0
    return Workload(work, setup, station.with_repairs(work, setup), open_share)


def _mean_service(model: Model, station: Station) -> float:
    if not station.by_product:
        return station.service.moments().mean
    return sum(
        share * station.by_product.get(name, station.service).moments().mean
        for name, share in zip(model.products, product_shares(model), strict=True)
    )


def product_shares(model: Model) -> list[float]:
    total = sum(product.share for product in model.products.values())
    return [product.share / total for product in model.products.values()]


def lots_per_part(model: Model) -> list[float]:
    """By product. Each lot's product is drawn in proportion to these, so that the shares of parts hold."""
    pairs = zip(product_shares(model), model.products.values(), strict=True)
    return [share / product.lot for share, product in pairs]


def _released_for_one(model: Model, index: int) -> int:
    """The parts of a source that go into one of the station's, by way of the leading inputs."""
    parts, passed = 1, set()
    while index not in passed:
        passed.add(index)
        parts *= model.buffers[index].needs
        index = next(iter(model.buffers[index].origins), index)
    return parts


def _changes_of_product(model: Model, parts: int) -> float:
    """Between two operations of a machine that lie so many parts apart, if these come in the order of their release."""
    lots = lots_per_part(model)
    per_part = sum(lots) - sum(rate**2 for rate in lots) / sum(lots)
    at_random = 1 - sum(share**2 for share in product_shares(model))
    return min(parts * per_part, at_random)
