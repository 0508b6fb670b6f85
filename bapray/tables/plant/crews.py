"""Crews with a name, which stations share: operators, and those who repair."""

from dataclasses import dataclass, field

from bapray.tables.choices import flag
from bapray.tables.columns import Entry
from bapray.tables.figures import is_figure
from bapray.tables.findings import listed
from bapray.tables.phrases import folded, phrase_of
from bapray.tables.plant.entries import by_name, count_in, name_and_figure, pieces_of
from bapray.tables.plant.line import Line

NOBODY = "no nein non auto automatic automated automatisch automatique automatico unmanned robot"
_SOMEBODY = "yes ja oui si x manual manuell manuel"
_OF_THE_LINE = "repair crew"


@dataclass
class _Crew:
    source: Entry
    sizes: list[Entry] = field(default_factory=list)
    operates: list[int] = field(default_factory=list)
    repairs: list[int] = field(default_factory=list)


def add_crews(line: Line) -> None:
    crews = _named_crews(line)
    assumed = _assumed_sizes(line, crews)
    unsized = []
    for name, crew in crews.items():
        size = _size(name, crew) or assumed.get(name)
        if size:
            line.add("crews", name, count_in(size), size)
        if size or name in line.choices.section("crews"):
            _assign(line, name, crew)
        elif sum(line.machines(x) for x in (*crew.operates, *crew.repairs)) > 1:
            unsized.append(name)
        else:
            for index in (*crew.operates, *crew.repairs):
                line.assume(index, "it shares its people with no other, and never waits for them")
    if unsized:
        example = "; ".join(f"{name}: 1" for name in unsized[:3])
        line.findings.leave_out(
            f"Nothing says how many people {listed([repr(x) for x in unsized])} "
            f"{'have' if len(unsized) > 1 else 'has'}, so no machine waits for them. Add a column "
            f"`Crew size`, or give {flag('assume', 'crew_size', example)} with your own figures."
        )


def is_count(entry: Entry) -> bool:
    """`2 operators` is one, but `2 packers` names a crew."""
    return is_figure(bare(entry).cell)


def bare(entry: Entry) -> Entry:
    pair = name_and_figure(entry.text) if entry.text[0].isdigit() else None
    is_plain = pair and phrase_of(pair[0]).is_known and phrase_of(pair[0]).concepts == {"operator"}
    return entry.piece(pair[1]) if pair and is_plain else entry


def is_name(entry: Entry) -> bool:
    is_mark = folded(entry.text) in f"{NOBODY} {_SOMEBODY}".split()
    # Where the user has said that a column names crews, a number is a name too.
    is_numbered = entry.column.meaning == "operator" and not entry.column.is_optional
    return not is_mark and (not is_count(entry) or (is_numbered and entry.text != "0"))


def _names(line: Line, *meanings: str) -> dict[int, Entry]:
    found = {}
    for index, draft in enumerate(line.drafts):
        for meaning in meanings:
            given = [x for record in draft.machines if (x := record.given(meaning)) and is_name(x)]
            if given and len({x.text for x in given}) == len(draft.machines) > 1:
                line.assume(index, "each machine has people of its own")
            elif given and (entry := draft.shared(meaning)):
                found[index] = entry
    return found


def _named_crews(line: Line) -> dict[str, _Crew]:
    crews: dict[str, _Crew] = {}

    def crew_in(entry: Entry, size: Entry | None) -> _Crew:
        own: Entry | None
        if is_count(entry) and entry is line.context.assumed.get("repair_crew"):
            text, own = _OF_THE_LINE, bare(entry)
        else:
            text, own = _name_and_size(entry)
        name = next((x for x in crews if x.casefold() == text.casefold()), text)
        crew = crews.setdefault(line.name_in("crews", name), _Crew(entry))
        crew.sizes += filter(None, (own, size))
        return crew

    operators, fitters = _names(line, "operators", "operator"), _names(line, "repair_crew")
    sizes, repair_sizes = line.entries("crew_size"), line.entries("repair_crew_size")
    for index, entry in operators.items():
        crew_in(entry, sizes.get(index)).operates.append(index)
    for index, station in enumerate(line.stations):
        has_own = any(record.given("repair_crew") for record in line.drafts[index].machines)
        source = fitters.get(index) if has_own else line.context.assumed.get("repair_crew")
        if source:
            crew = crew_in(
                source, repair_sizes.get(index) or (None if operators else sizes.get(index))
            )
            crew.repairs += [index] * ("failure" in station)
    for name, crew in crews.items():
        if not (crew.operates or crew.repairs):
            line.findings.pass_over(
                f"{name!r} has nothing to repair, since its stations never fail."
            )
    return crews


def _name_and_size(entry: Entry) -> tuple[str, Entry | None]:
    """`Team 2` is a name, but `packers (2)` and `2 packers` give a size."""
    text = entry.text
    if text[0] in "+-<>~" or (
        text[0].isdigit() and not any(x.isalpha() for x in text) and not text.isdigit()
    ):
        raise entry.error(f"{text!r:.40} is no head count; write a number, or a crew's name")
    if len(pieces_of(entry)) > 1:
        raise entry.error(
            f"{text!r:.40} names several; write one name for all of them, with their number, as in "
            "`packers (2)`"
        )
    pair = name_and_figure(text, must_be_marked=not text[0].isdigit())
    return (pair[0], entry.piece(pair[1])) if pair else (text, None)


def _size(name: str, crew: _Crew) -> Entry | None:
    for size in crew.sizes:
        if count_in(size) != count_in(first := crew.sizes[0]):
            raise size.error(
                f"gives {name!r} {size.text} people, but {first.where} gives it {first.text}; write "
                "the whole crew's size in both"
            )
    return next(iter(crew.sizes), None)


def _assumed_sizes(line: Line, crews: dict[str, _Crew]) -> dict[str, Entry]:
    if (entry := line.context.assumed.get("crew_size")) is None:
        return {}
    if not crews:
        line.findings.pass_over(f"{entry.where} has no effect, since the table names no crew.")
        return {}
    if is_figure(entry.cell):
        return dict.fromkeys(crews, entry)
    names = {name.casefold(): name for name in crews}
    if not (sizes := by_name(entry)) or any(text.casefold() not in names for text in sizes):
        raise entry.error(
            f"write one number, or crews with theirs, as in `{next(iter(crews))}: 2`; the table names "
            f"{listed([repr(name) for name in crews])}"
        )
    return {names[text.casefold()]: size for text, size in sizes.items()}


def _assign(line: Line, name: str, crew: _Crew) -> None:
    for index in crew.operates:
        set_operator(line, index, name, crew.source)
    for index in crew.repairs:
        line.stations[index]["failure"]["crew"] = name
        line.assume(index, f"a breakdown waits for one person of {name!r}")


def set_operator(line: Line, index: int, crew: str, source: Entry) -> None:
    line.set(index, "operator", crew, source)
    line.assume(index, "an operator stays at the machine for the whole cycle")
