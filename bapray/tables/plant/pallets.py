"""Pallets that go round the whole line."""

from collections.abc import Mapping

from bapray.tables.columns import Entry
from bapray.tables.plant.entries import count_in
from bapray.tables.plant.line import Line

_LOOP = "pallets"


def add_pallets(line: Line) -> None:
    given = list(line.entries("pallets").values())
    if (entry := line.context.assumed.get("pallets") or next(iter(given), None)) is None:
        return
    if other := next((x for x in given if x.text != given[0].text), None):
        raise other.error("the pallets of a loop are one number for the whole line; write it once")
    count, loops, name = (
        count_in(entry),
        line.choices.section("loops"),
        line.name_in("loops", _LOOP),
    )
    if loops and name not in loops:
        line.findings.pass_over(f"{entry.where} was not read, since the job has its own `loops`.")
        return
    ends = [index for index, targets in enumerate(line.targets) if not targets]
    first, last = line.names([0, max(ends, default=-1)])
    line.add("loops", name, {"count": count, "from": first, "to": last}, entry)
    own = loops.get(name)
    if not (isinstance(own, Mapping) and own.keys() & {"from", "to"}):
        line.findings.note(
            f"Each part was taken to hold a pallet from {first} to {last}. For other ends, give a job "
            f"with `loops: {{{name}: {{from: STATION, to: STATION}}}}`."
        )


def add_way_back(line: Line, index: int, time: float, entry: Entry) -> bool:
    """Whether the way after a station is that of the empty pallets."""
    for name, loop in line.sections.get("loops", {}).items():
        if loop["to"] == line.drafts[index].name:
            loop["return_time"] = time
            line.sources["loops", name, "return_time"] = entry
            line.assume(index, "the way after it is that of the pallets back to the start")
            return True
    return False
