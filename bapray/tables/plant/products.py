"""The mix of products, and their own cycle times."""

import math
from collections.abc import Mapping
from statistics import harmonic_mean
from typing import Any

from bapray.errors import suggest
from bapray.tables.choices import flag
from bapray.tables.columns import Column, Entry
from bapray.tables.findings import listed
from bapray.tables.machine import Machine
from bapray.tables.plant.batches import in_batches
from bapray.tables.plant.entries import blaming, by_name
from bapray.tables.plant.line import Line
from bapray.tables.plant.product_columns import SHARE
from bapray.tables.spreads import mean_of, stretched

_PASSING = 1e-6  # of the station's time, for a product that skips it; no time may be 0
_ROUNDED = 0.011  # as three thirds of 33 % are


def add_products(line: Line) -> None:
    records = [record for draft in line.drafts for record in draft.machines]
    columns = {
        key: x.column for own in records for key, x in own.items() if x.column.heading.product
    }
    if not (known := list(line.choices.section("products"))):
        for name, (share, source) in _mix(line, list(columns.values())).items():
            line.add("products", name, {"share": share}, source)
        known = list(line.sections.get("products", ()))
    elif mix := line.context.assumed.get("mix"):
        line.findings.pass_over(f"{mix.where} was not read, since the job has its own `products`.")
    for key, column in columns.items() if known else ():
        if (name := line.name_in("products", str(column.heading.product))) not in known:
            raise column.error(f"there is no product {name!r}; {suggest(name, known)}")
        for index in range(len(line.stations)):
            _add_time(line, index, key, name)


def _mix(line: Line, columns: list[Column]) -> dict[str, tuple[float, Entry]]:
    if entry := line.context.assumed.get("mix"):
        if not (pieces := by_name(entry)):
            raise entry.error("write each product with its share, as in `A: 60%; B: 40%`")
        return _adding_up({name: (piece.share(), piece) for name, piece in pieces.items()})
    if len(columns) < 2:
        return {}
    headers = {
        str(x.heading.product): Entry(x.heading.cell, x, x.heading.phrase.unit) for x in columns
    }
    stated = {name: match for name, x in headers.items() if (match := SHARE.search(x.column.title))}
    if len(stated) == len(headers):
        shares = {name: float(match[1].replace(",", ".")) / 100 for name, match in stated.items()}
        return _adding_up({name: (share, headers[name]) for name, share in shares.items()})
    example = "; ".join(f"{name}: {100 / len(headers):.3g}%" for name in headers)
    line.findings.warn(
        f"{listed([repr(x.title) for x in columns])} were read as the times of products that are made "
        f"in equal shares. Give {flag('assume', 'mix', example)} with the right ones; if they are no "
        f"products, choose one, as with {flag('column', columns[0].title, str(columns[0].meaning))}."
    )
    return {name: (1 / len(headers), header) for name, header in headers.items()}


def _adding_up(mix: dict[str, tuple[float, Entry]]) -> dict[str, tuple[float, Entry]]:
    total = sum(share for share, _ in mix.values())
    if not any(math.isclose(total, whole, rel_tol=_ROUNDED) for whole in (1, 100)):
        _, last = list(mix.values())[-1]
        raise last.error(f"the products' shares add up to {total:.0%}; make them add up to 100%")
    return {name: (float(f"{x / total:.12g}"), entry) for name, (x, entry) in mix.items()}


def _add_time(line: Line, index: int, key: str, product: str) -> None:
    draft, station = line.drafts[index], line.stations[index]
    given = [(record, entry) for record in draft.machines if (entry := record.given(key))]
    if not given:
        line.assume(index, f"{product} has no time of its own, and takes the row's first")
        return
    source, factor = given[0][1], _PASSING
    if source.amount(is_large=True)[0] == 0 and source.column.meaning != "rate":
        line.assume(index, f"{product} passes through in no time")
    else:
        means = []
        for record, entry in given:
            machine = Machine(draft.name, record, line.context)
            with blaming(entry):
                time = {"mean": machine.time_by(entry)}
            means.append(mean_of(in_batches(time, machine, entry, station.get("batch", 1))))
        factor = harmonic_mean(means) / mean_of(station["service"])
    if not math.isclose(factor, 1):
        station.setdefault("by_product", {})[product] = stretched(station["service"], factor)
        line.sources["stations", index, "by_product", product] = source


def products_of(line: Line) -> dict[str, Any]:
    return line.choices.section("products") or line.sections.get("products", {})


def states_lot(product: Any) -> bool:
    return isinstance(product, Mapping) and "lot" in (str(key).lower() for key in product)


def add_lot(line: Line, lot: int, source: Entry) -> None:
    """For the products that have none."""
    for name, product in products_of(line).items():
        if name in line.sections.get("products", ()):
            product["lot"] = lot
            line.sources["products", name, "lot"] = source
        else:
            line.add("products", name, {"lot": lot}, source)
