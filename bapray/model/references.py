"""Stations name crews, shifts and products. Each must be one that the model has."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from bapray.errors import FieldError, suggest
from bapray.model.plant import Product
from bapray.model.station import Station

_EXAMPLES = {
    "crews": "1",
    "shifts": "{period: 24 h, open: [[6 h, 22 h]]}",
    "products": "{share: 50%}",
}


def check_references(stations: Sequence[Station], known: Mapping[str, Mapping[str, Any]]) -> None:
    """`known` has the model's `crews`, `shifts` and `products`."""
    for index, station in enumerate(stations):
        for path, section, name in _references(station):
            if name not in known[section]:
                mend = f"add it, as in `{section}: {{{name}: {_EXAMPLES[section]}}}`"
                raise FieldError(
                    ("stations", index, *path),
                    f"{name!r} is not among the model's `{section}`; "
                    + (suggest(name, known[section]) if known[section] else mend),
                )
        if station.setup and not known["products"]:
            raise FieldError(
                ("stations", index, "setup"),
                "is paid when the product changes, but the model has no `products`; add them, as "
                "in `products: {A: {share: 60%, lot: 20}, B: {share: 40%, lot: 20}}`",
            )


def _references(station: Station) -> Iterator[tuple[tuple[str | int, ...], str, str]]:
    if station.operator:
        yield ("operator",), "crews", station.operator
    for number, stop in enumerate(station.stops):
        if stop.crew:
            yield ("failure", *[number] * (len(station.stops) > 1), "crew"), "crews", stop.crew
    if station.shift:
        yield ("shift",), "shifts", station.shift
    for product in station.by_product:
        yield ("by_product", product), "products", product


def unused_names(stations: Sequence[Station], section: str, names: Iterable[str]) -> list[str]:
    used = {name for station in stations for _, own, name in _references(station) if own == section}
    return [name for name in names if name not in used]


def check_shares(products: Mapping[str, Product]) -> None:
    total = sum(product.share for product in products.values())
    # Thirds may be written as 33.3 %.
    if products and not math.isclose(total, 1, abs_tol=0.0015):
        raise FieldError(("products",), f"the shares add up to {total:.4g}; make them add up to 1")
