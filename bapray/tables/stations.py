"""The drafts as the stations of a model."""

from collections.abc import Sequence
from statistics import fmean, harmonic_mean
from typing import Any

from bapray.tables.buffers import about_the_ends, add_buffers
from bapray.tables.choices import IGNORE, Choices, flag
from bapray.tables.failures import failure_of
from bapray.tables.machine import Context, Machine
from bapray.tables.naming import Draft
from bapray.tables.plant.assembly import add_needs
from bapray.tables.plant.batches import batch_of, in_batches, settle_batch_size
from bapray.tables.plant.conveyors import add_conveyors
from bapray.tables.plant.crews import add_crews
from bapray.tables.plant.head_counts import add_head_counts
from bapray.tables.plant.line import Line
from bapray.tables.plant.pallets import add_pallets
from bapray.tables.plant.products import add_products
from bapray.tables.plant.shifts import add_shifts
from bapray.tables.plant.stops import add_changeovers, add_tool_changes
from bapray.tables.routes import add_routes
from bapray.tables.spreads import mean_of


def line_of(drafts: Sequence[Draft], context: Context, choices: Choices) -> Line:
    settle_batch_size(drafts, context)
    machines = [[Machine(draft.name, x, context) for x in draft.machines] for draft in drafts]
    stations = [_station(draft, own) for draft, own in zip(drafts, machines, strict=True)]
    _require_one_kind_of_part([machine for own in machines for machine in own])
    add_routes(drafts, stations, context)
    line = Line(drafts, stations, context, choices)
    add_needs(line)
    add_buffers(line)
    add_pallets(line)
    add_conveyors(line)
    about_the_ends(line)
    add_crews(line)  # while a station's only stops are its breakdowns
    add_head_counts(line)
    add_products(line)
    add_tool_changes(line)
    add_changeovers(line)
    add_shifts(line)
    if len(context.currencies) > 1:
        (one, first), (other, second), *_ = context.currencies.items()
        raise second.error(
            f"is in {other.upper()}, but {first.column.title!r} is in {one.upper()}; give all costs "
            "in one currency"
        )
    return line


def _one(machine: Machine, batch: int) -> dict[str, Any]:
    service = in_batches(machine.service(), machine, machine.pace, batch)
    station: dict[str, Any] = {"name": machine.name, "service": service} | machine.losses()
    cost = machine.given("server_cost")
    others = {
        "servers": machine.servers(),
        "server_cost": machine.price(cost) if cost else None,
        "arrivals": machine.arrivals(),
        "failure": failure_of(machine, mean_of(service), station.get("scrap", 0), batch),
        "batch": batch if batch > 1 else None,
    }
    return station | {key: value for key, value in others.items() if value is not None}


def _station(draft: Draft, machines: list[Machine]) -> dict[str, Any]:
    for machine in machines[1:]:  # a further row that only names its machine is like the first
        is_bare = machine.pace.cell.says_nothing
        shared = machines[0].record.items() if is_bare else ()
        machine.record.update({key: x for key, x in shared if not machine.record.given(key)})
    batch = batch_of(draft)
    each = [_one(machine, batch) for machine in machines]
    if len(each) == 1:
        return each[0]
    counts = [station.pop("servers", 1) for station in each]
    once = {key: x[key] for x in each[::-1] for key in ("server_cost", "arrivals") if key in x}
    alike = [{key: value for key, value in x.items() if key not in once} for x in each]
    if any(station != alike[0] for station in alike):
        machines[0].context.findings.warn(
            f"The machines of {draft.name} differ. They were replaced by equal ones with the same "
            "joint speed, and their mean failures and scrap. If they stand in series, give "
            f"{flag('column', draft.label.column.title, IGNORE)}."
        )
    listed = [
        x for x, count in zip(alike, counts, strict=True) for _ in range(min(int(count), 100))
    ]
    return dict(_average(listed or alike, "", draft)) | once | {"servers": sum(counts)}


def _average(values: list[Any], key: str, draft: Draft) -> Any:
    """Cycle times and uptimes are averaged as rates."""
    first = values[0]
    if all(value == first for value in values):
        return first
    if all(isinstance(value, int | float) for value in values):
        mean = harmonic_mean if key in ("service.mean", "failure.uptime.mean") else fmean
        return mean(values)
    if all(isinstance(value, dict) for value in values):
        names = dict.fromkeys(name for value in values for name in value)
        return {
            name: _average(
                [x.get(name, 0 if name in ("scrap", "rework") else None) for x in values],
                f"{key}.{name}".lstrip("."),
                draft,
            )
            for name in names
        }
    raise draft.label.error(
        f"the machines of {draft.name} differ in `{key}`, and a station's machines are alike; give "
        "each row the same columns, or make them stations of their own with a column `next`"
    )


def _require_one_kind_of_part(machines: list[Machine]) -> None:
    """Bottles a minute and cases a minute cannot be compared unless a case's size is known."""
    kinds: dict[str | None, Machine] = {}
    for machine in machines:
        unit = machine.pace.amount(is_large=True)[1]
        kinds.setdefault(None if machine.parts_in(unit) else unit.container, machine)
    if len(kinds) > 1:
        container, machine = next(pair for pair in kinds.items() if pair[0])
        raise machine.pace.error(
            f"counts by the {container}, and other rows do not; write `{container} of 24`, or give "
            f"{flag('assume', 'parts_per_container', '24')}, with the right number"
        )
