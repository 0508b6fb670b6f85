"""Stations that turn several parts into one."""

from bapray.errors import suggest
from bapray.model.station import MAIN, MAX_PARTS
from bapray.tables.choices import IGNORE, flag
from bapray.tables.columns import Entry
from bapray.tables.figures import is_figure
from bapray.tables.findings import listed
from bapray.tables.plant.entries import count_in, name_and_figure, pieces_of
from bapray.tables.plant.line import Line


def add_needs(line: Line) -> None:
    for index, entry in line.entries("needs").items():
        is_named = any(
            line.input_named(x) in line.names(line.origins[index]) for x in _names(entry)
        )
        if is_named or not is_figure(entry.cell):  # `2 wheels` looks like a mere count
            line.set(index, "needs", _by_feeder(line, index, entry), entry)
        elif (count := count_in(entry, 0, MAX_PARTS)) > 1:
            _add_count(line, index, count, entry)


def _names(entry: Entry) -> list[str]:
    return [pair[0] for piece in pieces_of(entry) if (pair := name_and_figure(piece))]


def _add_count(line: Line, index: int, count: int, entry: Entry) -> None:
    name, feeders = line.drafts[index].name, line.names(line.origins[index])
    if not line.is_fed(index):
        line.findings.warn(
            f"{entry.where} has no effect, since {name} never lacks parts. If a later station needs "
            f"{count} from it, write `{name}: {count}` in that station's row."
        )
        return
    line.set(index, "needs", count, entry)
    if len(feeders) > 1:
        line.findings.warn(
            f"{name} was taken to need any {count} parts from {listed(feeders)}. If it needs some of "
            f"each, write `{feeders[0]}: 1; {feeders[1]}: 1` with the right numbers in {entry.where}."
        )
    elif entry.column.is_optional:
        title = entry.column.title
        line.findings.warn(
            f"{title!r} was read as the parts from the line that become one; "
            f"{flag('column', title, 'needs')} ends this warning. If they come from a store, give ={IGNORE}."
        )


def _by_feeder(line: Line, index: int, entry: Entry) -> dict[str, int]:
    feeders, needs = line.names(line.origins[index]), {}
    everyone = {*line.names(range(len(line.drafts))), MAIN}
    for piece in pieces_of(entry):
        pair = None if line.input_named(piece) in everyone else name_and_figure(piece)
        text, count = pair or (piece, "1")
        if (name := line.input_named(text)) not in everyone:
            mend = suggest(text, feeders) if feeders else "nothing feeds this one"
            raise entry.error(f"there is no station {text!r:.40}; {mend}")
        if name not in (*feeders, MAIN):
            target = line.drafts[index].name
            raise entry.error(f"{name} does not feed {target}; write `{target}` under its `Next`")
        if name in needs:
            raise entry.error(f"{name} is named twice; keep one")
        needs[name] = count_in(entry.piece(count), 1, MAX_PARTS)
    if not needs:
        raise entry.error("write a number, or stations with theirs, as in `Wheels: 2; Frame: 1`")
    return needs
