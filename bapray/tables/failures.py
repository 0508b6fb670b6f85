"""A row's breakdowns, from any two of: time between them, time to repair, availability."""

from typing import Any, NamedTuple

from bapray.errors import InputError
from bapray.tables.choices import IGNORE, flag
from bapray.tables.columns import Entry
from bapray.tables.machine import Machine, high_share
from bapray.tables.meanings import Rank

_AGREEMENT = 0.006  # an availability is often rounded to whole per cent


class _Figure(NamedTuple):
    value: float
    entry: Entry
    is_in_cycles: bool = False


def failure_of(
    machine: Machine, cycle_time: float, scrap: float, batch: int
) -> dict[str, Any] | None:
    uptime, repair = _uptime(machine), _repair(machine)
    share = _availability(machine, scrap, has_both=bool(uptime and repair))
    if not (uptime or repair or share):
        assumed = machine.context.assumed
        uptime = _assumed(machine, "mtbf")
        if not uptime and (entry := assumed.get("availability")):
            share = _Figure(high_share(entry), entry)
    uptime = _in_operations(uptime, batch)
    if uptime and repair and share:
        _compare(machine, uptime, repair, share, cycle_time)
    elif (share and share.value == 1) or not (uptime or repair or share):
        if not share and machine.record.keys() & {"mtbf", "availability", "failure_rate"}:
            machine.assume("no failures")
        return None
    elif share and repair:
        _doubt_total(machine, repair.entry)
    if not repair and not (uptime and share) and (repair := _assumed(machine, "mttr")):
        machine.rests_on("repair time" if uptime else "length of stops")
    if not (uptime or share):
        uptime = _in_operations(_assumed(machine, "mtbf"), batch)
    if share and repair and not uptime:
        uptime = _Figure(_tidy(repair.value * share.value / (1 - share.value)), share.entry)
    elif share and uptime and not repair:
        working = uptime.value * (cycle_time if uptime.is_in_cycles else 1)
        repair = _Figure(_tidy(working * (1 - share.value) / share.value), share.entry)
    if not (uptime and repair):
        raise _missing(machine, uptime, repair, share)
    if repair.value > uptime.value * (cycle_time if uptime.is_in_cycles else 1) and not share:
        machine.context.findings.warn(
            f"{machine.name} is down for most of the time. Check the units of "
            f"{uptime.entry.column.title!r} and {repair.entry.column.title!r}."
        )
    return {
        "uptime": machine.random_time(uptime.value, "mtbf", uptime.entry),
        "repair": machine.random_time(repair.value, "mttr", repair.entry),
        "clock": _clock(machine, uptime),
    }


def _in_operations(uptime: _Figure | None, batch: int) -> _Figure | None:
    if not (uptime and uptime.is_in_cycles):
        return uptime
    unit = uptime.entry.amount()[1]
    counts_parts = unit.counts == "parts" or unit.per_part
    return uptime._replace(value=uptime.value / batch) if counts_parts else uptime


def _doubt_total(machine: Machine, repair: Entry) -> None:
    """Beside an availability, a downtime is often that of a whole shift."""
    column = repair.column
    is_for_one = not column.concepts.isdisjoint({"mean", "failure", "mttr", "repair"})
    if "downtime" in column.concepts and not is_for_one and column.rank < Rank.CHOSEN:
        machine.context.findings.warn(
            f"{column.title!r} was read as the length of one stop; {flag('column', column.title, 'mttr')} "
            f"ends this warning. If it is a total, give ={IGNORE} and {flag('assume', 'mttr', '5 min')} "
            "with your own figure."
        )


def _tidy(number: float) -> float:
    return float(f"{number:.12g}")


def _assumed(machine: Machine, meaning: str) -> _Figure | None:
    if (entry := machine.context.assumed.get(meaning)) is None:
        return None
    machine.assume(f"an {meaning.upper()} of {entry.text}")
    return _time(machine, entry)


def _time(machine: Machine, entry: Entry) -> _Figure | None:
    number, unit = entry.amount()
    clock = machine.given("clock")
    counts = (
        unit.counts
        or "cycle" in entry.column.concepts
        or (clock and clock.text.lower() == "cycles")
    )
    if entry.column.meaning == "mtbf" and counts and not unit.time:
        return _Figure(number, entry, is_in_cycles=True) if number else None
    return _Figure(machine.context.clock.time(entry), entry) if number else None


def _inverse(machine: Machine, entry: Entry) -> _Figure | None:
    number, unit = entry.amount()
    if not number:
        return None
    if unit.per_part or "cycle" in entry.column.heading.phrase.per:
        return _Figure(_tidy((unit.per_count or 1) / number), entry, is_in_cycles=True)
    return _Figure(_tidy(1 / machine.context.clock.rate(entry)), entry)


def _uptime(machine: Machine) -> _Figure | None:
    if entry := machine.record.given("mtbf"):
        return _time(machine, entry)
    return _inverse(machine, entry) if (entry := machine.record.given("failure_rate")) else None


def _repair(machine: Machine) -> _Figure | None:
    if entry := machine.record.given("mttr"):
        return _time(machine, entry)
    return _inverse(machine, entry) if (entry := machine.record.given("repair_rate")) else None


def _availability(machine: Machine, scrap: float, has_both: bool) -> _Figure | None:
    record = machine.record
    if entry := record.given("availability"):
        try:
            return _Figure(high_share(entry), entry)
        except InputError:
            if has_both:  # so it is not needed
                machine.context.findings.warn(
                    f"{entry.column.title!r} is no share, and was not read."
                )
                return None
            raise
    if entry := record.given("unavailability"):
        return _Figure(1 - entry.share(), entry)
    if (entry := record.given("oee")) is None:
        return None
    if entry.column.rank < Rank.CHOSEN:
        title = entry.column.title
        machine.context.findings.warn(
            f"All that {title!r} loses, but for any scrap, was taken for breakdowns. If some is slow "
            "running, changeovers or waiting, the line does better with small buffers than is shown. "
            f"{flag('column', title, 'oee')} ends this warning."
        )
    return _Figure(min(high_share(entry) / (1 - scrap), 1), entry)


def _compare(
    machine: Machine, uptime: _Figure, repair: _Figure, share: _Figure, cycle_time: float
) -> None:
    working = uptime.value * (cycle_time if uptime.is_in_cycles else 1)
    implied = working / (working + repair.value)
    if abs(implied - share.value) > _AGREEMENT:
        machine.context.findings.warn(
            f"{machine.name}'s times to fail and to repair make it available {implied:.1%} of the "
            f"time, but {share.entry.column.title!r} says {share.value:.1%}. The times were read; to "
            f"go by the share, give {flag('column', uptime.entry.column.title, IGNORE)}."
        )


def _missing(
    machine: Machine, uptime: _Figure | None, repair: _Figure | None, share: _Figure | None
) -> InputError:
    if share:
        return share.entry.error(
            f"says that {machine.name} is down {1 - share.value:.0%} of the time, but not how long a "
            "stop lasts, which is what buffers must bridge. Add a column `MTTR (min)`, or give "
            f"{flag('assume', 'mttr', '5 min')} with your own figure"
        )
    given = uptime or repair
    assert given is not None
    missing, example = ("mttr", "5 min") if uptime else ("mtbf", "2 h")
    return machine.record.get(missing, given.entry).error(
        f"{machine.name} has a {given.entry.column.title!r}, but no {missing.upper()} above 0; give "
        f"both or neither, or {flag('assume', missing, example)} with your own figure"
    )


def _clock(machine: Machine, uptime: _Figure) -> str:
    if not (machine.given("mttr_cv") or machine.given("mttr_sd")):
        machine.assume("exponential repair times")
        machine.rests_on("repair spread")
    if not (machine.given("mtbf_cv") or machine.given("mtbf_sd")):
        machine.assume("failures at random")
    if entry := machine.record.given("clock"):
        return entry.text
    concepts = uptime.entry.column.concepts
    if uptime.is_in_cycles or "calendar" in concepts:
        return "cycles" if uptime.is_in_cycles else "calendar"
    if entry := machine.given("clock"):
        return entry.text
    if "run" not in concepts:
        machine.assume("a machine ages only while it works")
        machine.rests_on("clock")
    return "busy"
