"""Further tables, on other sheets or below the first, joined to its stations by their names."""

import re

from bapray.errors import InputError
from bapray.model.notes import Note
from bapray.tables.assignment import Assignment, assign, report_unread
from bapray.tables.blocks import Block
from bapray.tables.columns import Column, Record
from bapray.tables.findings import Findings, listed
from bapray.tables.meanings import KINDS, names_a_side
from bapray.tables.naming import Draft
from bapray.tables.phrases import phrase_of, words_of
from bapray.tables.vocabulary import AVERAGES, SUMS

_FROM_ONE_TO_ANOTHER = re.compile(r" ?(?:\u2192|\u2013|-?>|-|/| to | and ) ?")
_UPSTREAM_OF_A_BUFFER = {"after", "upstream", "from", "previous"}


def join(block: Block, drafts: list[Draft], findings: Findings) -> None:
    """Adds its entries to the drafts; or says why not, if it holds figures about these stations."""
    place = f"sheet {block.grid.title!r}" if block.grid.title else "the further table"
    keys = _keys(block, drafts)
    is_of_the_plant = any(column.is_optional and column.filled for column in block.columns)
    if not keys or not (block.has_figures or is_of_the_plant):
        if is_of_the_plant and block.has_figures:
            findings.warn(
                f"The table of {listed([repr(x.title) for x in block.columns])} names none of the "
                "stations, and was not read. Give crews, products and shifts in a job file."
            )
        elif block.has_figures and block.grid.title:
            findings.pass_over(f"A table in {place} names none of the stations, and was not read.")
        return
    key, owners = max(keys.items(), key=lambda pair: _position(pair[1], drafts))
    texts = [key.cells[row].text.casefold() for row in owners]
    try:
        assignment = assign(block)
        if len(set(texts)) < len(texts) or block.is_too_long:
            raise InputError("it has several rows for one station")
    except InputError as error:
        text = f"The numbers in {place} were not read: {error}."
        findings.notes.append(Note("unread_numbers", text))
        return
    assignment.leave(*(meaning for meaning, x in assignment.read.items() if x in keys))
    assignment.unread = [column for column in assignment.unread if column not in keys]
    is_after = len(keys) == 1 and not key.concepts.isdisjoint(_UPSTREAM_OF_A_BUFFER)
    _settle_room(assignment, is_after, is_between=len(keys) > 1 or key.meaning == "next")
    _add(assignment, key, owners)
    if titles := [column.title for column in assignment.read.values()]:
        findings.note(f"{listed(titles)} came from {place}, by {key.title!r}.")
    _report_strangers(assignment, key, owners, place, findings)
    report_unread(assignment, list(owners), findings, f" in {place}")


def _owners(text: str, by_alias: dict[str, list[Draft]]) -> list[Draft]:
    """`Saw -> Mill` belongs to Mill, whose buffer it is."""
    ends = _FROM_ONE_TO_ANOTHER.split(text := text.casefold())
    is_pair = text not in by_alias and len(ends) == 2 and ends[0] in by_alias
    return by_alias.get(ends[1] if is_pair else text, [])


def _keys(block: Block, drafts: list[Draft]) -> dict[Column, dict[int, Draft]]:
    """The columns that name stations in at least half of their cells; two only as a From and a To."""
    by_alias: dict[str, list[Draft]] = {}
    for draft in drafts:
        for alias in draft.aliases - {""}:
            by_alias.setdefault(alias, []).append(draft)
    keys = {}
    for column in block.columns:
        is_label = KINDS.get(column.meaning or "") in ("label", "text")
        found = {row: _owners(cell.text, by_alias) for row, cell in enumerate(column.cells)}
        owners = {row: each[0] for row, each in found.items() if len(each) == 1}
        if column.meaning == "needs":
            continue
        if (is_label or not column.holds_figures) and 2 * len(owners) >= max(len(column.filled), 1):
            keys[column] = owners
    if named := {column: x for column, x in keys.items() if not column.holds_figures}:
        keys = named  # a mere numbering of the rows may match by chance
    is_from_and_to = len({_position(owners, drafts) for owners in keys.values()}) > 1
    return keys if is_from_and_to else dict(list(keys.items())[:1])


def _position(owners: dict[int, Draft], drafts: list[Draft]) -> float:
    return sum(map(drafts.index, owners.values())) / len(owners)


def _settle_room(assignment: Assignment, is_after: bool, is_between: bool) -> None:
    read, block = assignment.read, assignment.block
    headers = [phrase_of(block.grid.title).concepts, *(x.concepts for x in block.columns)]
    is_about_room = is_after or is_between or any(x & {"buffer", "stock"} for x in headers)
    if "buffer" in read and not read["buffer"].holds_figures:  # the buffers' own names
        del read["buffer"]
    if "capacity" in read and is_about_room and "buffer" not in read:
        read["buffer"] = read.pop("capacity")
    if "buffer" in read and is_after and not names_a_side(read["buffer"].heading.phrase):
        read["buffer_after"] = read.pop("buffer")
    assignment.leave("capacity", "previous")


def _add(assignment: Assignment, key: Column, owners: dict[int, Draft]) -> None:
    def records(row: int) -> list[Record]:
        """All the station's machines, unless the row names one of them."""
        draft, text = owners[row], key.cells[row].text.casefold()
        pairs = zip(draft.machines, draft.machine_aliases, strict=True)
        return [record for record, own in pairs if text in own] or draft.machines

    taken = [
        meaning
        for meaning in assignment.read
        if any(record.given(meaning) for row in owners for record in records(row))
    ]
    assignment.leave(*taken)
    for row in owners:
        for record in records(row):
            record.update(assignment.record(row))


def _report_strangers(
    assignment: Assignment, key: Column, owners: dict[int, Draft], place: str, findings: Findings
) -> None:
    strangers = [
        cell.text
        for row, cell in enumerate(key.cells)
        if row not in owners
        and any(column.cells[row].text for column in assignment.read.values())
        and (SUMS | AVERAGES).isdisjoint(words_of(cell.text))
    ]
    if strangers:
        findings.warn(
            f"There is no station {listed([repr(x[:40]) for x in strangers])}, so that row of "
            f"{place} was not read. Spell the names alike in both tables."
        )
