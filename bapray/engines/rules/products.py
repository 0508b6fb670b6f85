"""The order in which a source releases products."""

from collections.abc import Iterator
from itertools import repeat

from bapray.engines.kernels.draws import LOT
from bapray.engines.rules.clock import Clock
from bapray.engines.ticks import lot_choices
from bapray.model.network import Model


def products_released(clock: Clock, model: Model, station: int) -> Iterator[int]:
    choices = lot_choices(model)
    for share in clock.uniforms(station, LOT):
        product = next(number for number, (bound, _) in enumerate(choices) if share < bound)
        yield from repeat(product, choices[product][1])
