"""Machines that work on several parts at once."""

import re
from collections.abc import Sequence
from typing import Any

from bapray.model.station import MAX_PARTS
from bapray.tables.choices import flag
from bapray.tables.columns import Entry
from bapray.tables.machine import Context, Machine
from bapray.tables.naming import Draft
from bapray.tables.plant.entries import count_in
from bapray.tables.spreads import stretched

_FOR_ONE_PART = re.compile("stuckzeit|einzelzeit|unitaire|unitario|each")


def settle_batch_size(drafts: Sequence[Draft], context: Context) -> None:
    """A mere `Batch size` is an oven's load in one plant, and the lot between changeovers in another."""
    records = [record for draft in drafts for record in draft.machines]
    entry = next((x["batch"] for x in records if x.given("batch")), None)
    if entry is None or not entry.column.is_optional:
        return
    sizes = [count_in(x["batch"], 0) if x.given("batch") else 1 for x in records]
    is_timed_so = any(x.pace.amount()[1].container for x in records if x.given("batch"))
    if max(sizes) <= 1 or is_timed_so:
        return
    changing = [size for size, x in zip(sizes, records, strict=True) if x.given("changeover")]
    is_lot = not any(record.given("lot_size") for record in records) and (
        any(record.given("parts_per_cycle") for record in records)
        or (len(sizes) > 1 and len(set(sizes)) == 1)
        or (min(changing, default=0) > 1 and 2 * len(changing) > len(sizes))
    )
    readings = {
        "lot_size": "the lot between two changeovers",
        "batch": "the parts that a machine works on at once",
    }
    read, other = readings if is_lot else reversed(readings)
    title = entry.column.title
    context.findings.warn(
        f"{title!r} was read as {readings[read]}; {flag('column', title, read)} ends this warning. "
        f"If it is {readings[other]}, give ={other}."
    )
    for record in records if is_lot else ():
        if "batch" in record:
            record["lot_size"] = record.pop("batch")


def batch_of(draft: Draft) -> int:
    entry = draft.shared("parts_per_cycle") or draft.shared("batch")
    return max(count_in(entry, 0, MAX_PARTS), 1) if entry else 1


def in_batches(time: dict[str, Any], machine: Machine, pace: Entry, batch: int) -> dict[str, Any]:
    """The time of one operation, from that which `pace` gives."""
    if batch == 1:
        return time
    title = pace.column.title
    if _is_by_the_part(pace):
        machine.assume(f"{title!r} counts single parts, so a batch takes {batch} times as long")
        return stretched(time, batch)
    machine.assume(f"{title!r} is for a whole batch of {batch}")
    return time


def _is_by_the_part(pace: Entry) -> bool:
    unit, phrase = pace.amount(is_large=True)[1], pace.column.heading.phrase
    if unit.container:  # which has been converted to parts
        return True
    if unit.counts == "cycles" or "cycle" in phrase.per:
        return False
    if pace.column.meaning == "rate":
        return bool(unit.counts) or not re.search("cycle|zyklus|ciclo|takt", phrase.words)
    counts_parts = unit.given & {"per_part", "per_count", "counts", "number"}
    return bool(counts_parts or _FOR_ONE_PART.search(phrase.words))
