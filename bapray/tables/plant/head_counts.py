"""How many people a station has to itself. They limit it only if they are fewer than its machines."""

from typing import NamedTuple

from bapray.tables.choices import IGNORE, flag
from bapray.tables.columns import Entry
from bapray.tables.phrases import folded
from bapray.tables.plant.crews import NOBODY, bare, is_count, is_name, set_operator
from bapray.tables.plant.line import Line


class _HeadCount(NamedTuple):
    people: float
    entry: Entry


def add_head_counts(line: Line) -> None:
    operators = {}
    for index, (draft, station) in enumerate(zip(line.drafts, line.stations, strict=True)):
        given = {
            meaning for record in draft.machines for meaning in record if record.given(meaning)
        }
        # A crew's size is a head count where the crew has no name.
        unnamed = ["crew_size"] * given.isdisjoint({"operator", "repair_crew"})
        count = _head_count(line, index, "operators", "operator", *unnamed)
        if count and "operator" not in station:
            operators[index] = count
        unnamed = ["repair_crew_size"] * ("repair_crew" not in given)
        if (count := _head_count(line, index, "repair_crew", *unnamed)) and "failure" in station:
            _add_fitters(line, index, count)
    has_fractions = any(count.people % 1 for count in operators.values())
    for index, count in operators.items():
        _add_operators(line, index, count, has_fractions)


def _head_count(line: Line, index: int, *meanings: str) -> _HeadCount | None:
    """Over all of a station's rows."""
    for meaning in meanings:
        given = [x for record in line.drafts[index].machines if (x := record.given(meaning))]
        if counts := [bare(x) for x in given if is_count(x) and not is_name(x)]:
            people = [entry.whole() for entry in counts]
            if min(people) < 0:
                raise counts[0].error("write a head count of 0 or more")
            is_each = "machine" in counts[0].column.heading.phrase.per
            factor = line.machines(index) / len(people) if is_each else 1
            return _HeadCount(round(sum(people) * factor, 9), counts[0])
        if any(folded(entry.text) in NOBODY.split() for entry in given):
            return _HeadCount(0, given[0])
    return None


def _add_operators(line: Line, index: int, count: _HeadCount, has_fractions: bool) -> None:
    station, machines, (people, entry) = line.stations[index], line.machines(index), count
    title, is_open = entry.column.title, entry.column.is_optional
    as_operators = flag("column", title, "operators")
    if people == 0:
        line.assume(index, "it runs without an operator")
    elif people >= machines:
        line.assume(index, "each machine has an operator")
        if people > 1 and is_open and "servers" not in station:
            line.findings.warn(
                f"{title!r} was read as the people who work together at one machine; {as_operators} "
                "ends this warning. If each has a bench of their own, give =servers."
            )
    elif people % 1:
        line.assume(index, "no machine waits for an operator")
        line.findings.warn(
            f"A fraction under {title!r} does not say who else needs that person, or for how long, so "
            "no machine waits for them. If stations share people, write one crew's name for all of "
            "them, with its size, as in `Anna (1)`."
        )
    elif has_fractions and is_open:
        line.findings.warn(
            f"{title!r} has fractions, so it was read as shares of labour, and {station['name']}'s "
            f"{machines:g} machines run by themselves. If each needs a person throughout, give {as_operators}."
        )
    else:
        set_operator(line, index, _own_crew(line, f"{station['name']} operators", count), entry)
        if is_open:
            line.findings.warn(
                f"{station['name']} has {people:g} under {title!r} for {machines:g} machines, so only "
                f"{people:g} can work at a time; {as_operators} ends this warning. If they run by "
                f"themselves once loaded, give ={IGNORE}."
            )


def _add_fitters(line: Line, index: int, count: _HeadCount) -> None:
    station = line.stations[index]
    if 0 < count.people < line.machines(index) and not count.people % 1:
        station["failure"]["crew"] = _own_crew(line, f"{station['name']} fitters", count)
    if count.entry.column.is_optional:
        title = count.entry.column.title
        line.findings.warn(
            f"Numbers under {title!r} were read as each station's own people; "
            f"{flag('column', title, 'repair_crew')} ends this warning. If stations share them, write "
            "the crew's name with its size in each cell, as in `fitters (2)`."
        )


def _own_crew(line: Line, text: str, count: _HeadCount) -> str:
    name = line.name_in("crews", text)
    line.add("crews", name, int(count.people), count.entry)
    return name
