"""Stops that are planned: changeovers between lots, and tool changes."""

from typing import Any

from bapray.tables.choices import IGNORE, flag
from bapray.tables.columns import Entry
from bapray.tables.findings import listed
from bapray.tables.plant.entries import count_in
from bapray.tables.plant.line import Line
from bapray.tables.plant.products import add_lot, products_of, states_lot


def add_tool_changes(line: Line) -> None:
    lives, changes = line.entries("tool_life"), line.entries("tool_change")
    assumed = line.context.assumed
    everywhere = not (lives or changes) and assumed.keys() & {"tool_life", "tool_change"}
    for index in range(len(line.stations)) if everywhere else sorted({*lives, *changes}):
        life = lives.get(index) or assumed.get("tool_life")
        change = changes.get(index) or assumed.get("tool_change")
        if (change and not line.time(change)) or (life and not change and not life.amount()[0]):
            continue
        if not (life and change):
            raise _half_a_tool_change(line.drafts[index].name, life, change)
        number, unit = life.amount(is_large=True)
        if not number > 0:
            raise life.error("write how many parts a tool lasts, or for how long")
        if unit.time:
            uptime = _fixed(line.time(life))
            stop = {"uptime": uptime, "repair": _fixed(line.time(change)), "clock": "busy"}
        else:
            batch = 1 if unit.counts == "cycles" else line.stations[index].get("batch", 1)
            stop = _every(count_in(life, most=10**12) / batch, line.time(change))
        worn_by = "working time" if unit.time else unit.counts or "parts"
        line.assume(index, f"a tool is changed in a fixed time, at fixed intervals of {worn_by}")
        _add_stop(line, index, stop, life, change)


def _half_a_tool_change(name: str, life: Entry | None, change: Entry | None) -> Exception:
    given = life or change
    assert given is not None
    lacking, header, example = (
        ("tool_change", "Tool change (min)", "2 min")
        if life
        else ("tool_life", "Tool life (parts)", "200 parts")
    )
    return given.error(
        f"a tool change at {name} needs both how often and how long; fill in `{header}`, or give "
        f"{flag('assume', lacking, example)} with your own figure"
    )


def add_changeovers(line: Line) -> None:
    entries = line.entries_or_assumed("changeover")
    changeovers = {index: entry for index, entry in entries.items() if line.time(entry)}
    lots, products = _lots(line, changeovers), products_of(line)
    sizes = {count_in(entry): entry for entry in lots.values()}
    has_own_lots = len(products) > 1 and all(map(states_lot, products.values()))
    if products and sizes and not has_own_lots:
        add_lot(line, *next(iter(sizes.items())))
    elif sizes and (has_own_lots or not changeovers):
        why = "the job's products have their own" if has_own_lots else "there are no changeovers"
        line.findings.pass_over(f"The lot size sets no changeovers, since {why}.")
    if not changeovers:
        return
    is_by_job = bool(line.choices.section("products"))
    if len(products) > 1 and (has_own_lots or len(sizes) == 1 or (is_by_job and not sizes)):
        _add_setups(line, changeovers, has_lots=has_own_lots or bool(sizes))
    else:
        _add_after_each_lot(line, changeovers, lots)
    _doubt_oee(line, changeovers)


def _lots(line: Line, changeovers: dict[int, Entry]) -> dict[int, Entry]:
    """One size that is written once holds for the whole line."""
    lots = {index: x for index, x in line.entries_or_assumed("lot_size").items() if x.text != "0"}
    if len({entry.text for entry in lots.values()}) == 1:
        only = next(iter(lots.values()))
        for index in sorted(changeovers.keys() - lots.keys()):
            lots[index] = only
            line.assume(index, f"lots of {only.text}, as elsewhere")
    return lots


def _add_setups(line: Line, changeovers: dict[int, Entry], has_lots: bool) -> None:
    for index, entry in changeovers.items():
        line.set(index, "setup", _fixed(line.time(entry)), entry)
        line.assume(
            index,
            "a changeover of fixed length whenever the product changes (each lot's product is drawn "
            "at random, so some lots need none)",
        )
    if not has_lots:
        line.findings.warn(
            "Products without a `lot` come one by one, so the machines change over all the time. "
            f"Give {flag('assume', 'lot_size', '200')} with your own figure."
        )


def _add_after_each_lot(line: Line, changeovers: dict[int, Entry], lots: dict[int, Entry]) -> None:
    """As a stop, since the model's `setup` would spare a lot that follows one of its own product."""
    for index, entry in changeovers.items():
        if lot := lots.get(index):
            station = line.stations[index]
            # The clock counts repeated operations too.
            operations = count_in(lot) / station.get("batch", 1) / (1 - station.get("rework", 0))
            _add_stop(line, index, _every(operations, line.time(entry)), lot, entry)
            line.assume(
                index, "each machine stops for a changeover of fixed length after every lot"
            )
    if lacking := [index for index in changeovers if index not in lots]:
        title = changeovers[lacking[0]].column.title
        where = f" at {listed(line.names(lacking))}" * (len(lacking) < len(changeovers))
        line.findings.leave_out(
            f"The changeovers{where} were left out, since nothing says how often they occur. Add a "
            f"column `Lot size`, or give {flag('assume', 'lot_size', '200')} with your own figure"
            + (f"; {flag('column', title, IGNORE)} ends this warning." if title else ".")
        )


def _doubt_oee(line: Line, changeovers: dict[int, Entry]) -> None:
    for index in changeovers:
        station, oee = line.stations[index], line.drafts[index].machines[0].given("oee")
        if oee and ("setup" in station or isinstance(station.get("failure"), list)):
            line.findings.warn(
                f"{oee.column.title!r} usually includes the changeovers, which then count twice. "
                "Give the availability instead, or leave the changeovers out."
            )


def _fixed(time: float) -> dict[str, Any]:
    return {"dist": "deterministic", "mean": time}


def _every(operations: float, time: float) -> dict[str, Any]:
    """Operations are whole, so the time makes up for their rounding."""
    operations = max(operations, 1)
    repair = float(f"{time * round(operations) / operations:.12g}")
    return {"uptime": _fixed(round(operations)), "repair": _fixed(repair), "clock": "cycles"}


def _add_stop(line: Line, index: int, stop: dict[str, Any], uptime: Entry, repair: Entry) -> None:
    station = line.stations[index]
    before = station.get("failure", [])
    stops = [*before, stop] if isinstance(before, list) else [before, stop]
    station["failure"] = stops if len(stops) > 1 else stop
    for key, entry in (("uptime", uptime), ("repair", repair)):
        line.sources["stations", index, "failure", len(stops) - 1, key] = entry
        if len(stops) == 1:
            line.sources["stations", index, "failure", key] = entry
