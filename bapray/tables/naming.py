"""Which column names the stations, and which rows are the parallel machines of one."""

import re
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from bapray.errors import InputError
from bapray.tables.assignment import Assignment
from bapray.tables.choices import IGNORE, flag
from bapray.tables.columns import Column, Entry, Record
from bapray.tables.figures import is_figure
from bapray.tables.findings import Findings, listed
from bapray.tables.meanings import Claim, Rank
from bapray.tables.phrases import folded
from bapray.tables.rows import Rows

_CODE = re.compile(r"[^\W\d_][\w./-]{0,15} ?\d\w{0,5}")
_FITTEST_FIRST = ("station", "process", "element", "machine", "machines", "name", "description")


@dataclass(eq=False)
class Draft:
    """All that the sheets say about one station."""

    label: Entry
    rows: list[int]
    machines: list[Record]  # one for each row
    machine_aliases: list[set[str]]  # likewise, whatever that row is called, in lower case
    rooms: list[tuple[Entry, Record]] = field(default_factory=list)  # buffers' own rows, before it

    @property
    def name(self) -> str:
        return self.label.text

    @property
    def aliases(self) -> set[str]:
        return {self.name.casefold()}.union(*self.machine_aliases)

    def shared(self, meaning: str) -> Entry | None:
        """What its rows say of a thing that all its machines have in common."""
        entries = [entry for record in self.machines if (entry := record.given(meaning))]
        for entry in entries:
            if entry.text.casefold() != entries[0].text.casefold():
                raise entry.error(
                    f"the machines of {self.name} differ in this, and a station's machines are alike; "
                    "write the same for each, or make them stations of their own with a column `next`"
                )
        return next(iter(entries), None)


def drafts_of(assignment: Assignment, rows: Rows, findings: Findings) -> list[Draft]:
    machines = rows.machines
    _adopt_codes(assignment, machines)
    grouping = _grouping_column(assignment, machines, findings)
    naming = grouping or _naming_column(assignment, machines)
    drafts: list[Draft] = []
    for row in machines:
        label = naming.entry(row)
        if not (grouping and drafts and _plain(label.text) in ("", _plain(drafts[-1].name))):
            if not label.text:
                raise label.error(
                    "is empty; fill it in, or start the row with `# ` if it is no station"
                )
            drafts.append(Draft(label, [], [], []))
        drafts[-1].rows.append(row)
        drafts[-1].machines.append(assignment.record(row))
        others = [column for column in _names(assignment) if column is not naming]
        drafts[-1].machine_aliases.append({x.cells[row].text.casefold() for x in others})
    _place_buffers(drafts, assignment, rows, findings)
    _doubt_several_lines(assignment, machines, findings)
    if not grouping:
        _doubt_unread_groups(assignment, machines, findings)
    return _in_order(drafts, assignment, naming, findings)


def _texts(column: Column, rows: list[int]) -> list[str]:
    return [column.cells[row].text for row in rows]


def _plain(text: str) -> str:
    """The same name, typed again."""
    return folded(text).rstrip(".")


def _plain_texts(column: Column, rows: list[int]) -> list[str]:
    return list(map(_plain, _texts(column, rows)))


def _names(assignment: Assignment) -> list[Column]:
    return [column for column in assignment.labels if column.meaning not in ("type", "line")]


def _tells_apart(column: Column, rows: list[int]) -> bool:
    return len(set(_texts(column, rows)) - {""}) == len(rows)


def _repeats(column: Column, rows: list[int]) -> bool:
    return bool(column.filled) and len(set(_plain_texts(column, rows)) - {""}) < len(rows)


def _is_the_name(column: Column) -> bool:
    return column.meaning == "name" and (
        column.rank == Rank.CHOSEN or column.title.lower() == "name"
    )


def _naming_column(assignment: Assignment, rows: list[int]) -> Column:
    def fitness(column: Column) -> tuple[bool | int, ...]:
        concept = min(map(_FITTEST_FIRST.index, column.concepts & {*_FITTEST_FIRST}), default=99)
        is_coded = column.holds_figures or not column.concepts.isdisjoint({"id", "number"})
        return (
            column.rank == Rank.CHOSEN and column.meaning in ("name", "machine"),
            _is_the_name(column),
            _tells_apart(column, rows) or "description" not in column.concepts,
            column.rank >= Rank.STANDARD and _tells_apart(column, rows),
            column.rank >= Rank.STANDARD or _tells_apart(column, rows),
            not is_coded,
            -concept,
        )

    unread = [x for x in assignment.spare if _tells_apart(x, rows)]
    first = assignment.block.columns[0]
    texts = [column for column in unread if not column.holds_figures or column is first]
    best = max(_names(assignment), key=fitness, default=None)
    if best and not (best.meaning in ("id", "order") and best.holds_figures and texts):
        return best
    if not texts:
        titles = listed([repr(column.title) for column in assignment.block.columns], 20)
        raise InputError(
            f"{assignment.block.grid.name}: has the columns {titles}, but none that names the "
            f"stations. Add one, or give {flag('column', first.title, 'name')}"
        )
    assignment.take(texts[0])
    return texts[0]


def _adopt_codes(assignment: Assignment, rows: list[int]) -> None:
    """Where stations repeat, a column of codes such as `LT-02` names their machines, whatever its header."""
    names = _names(assignment)
    if not names or any(_tells_apart(column, rows) for column in names):
        return
    for column in assignment.spare:
        are_codes = all(_CODE.fullmatch(text) for text in _texts(column, rows))
        if are_codes and _tells_apart(column, rows):
            column.heading = column.heading._replace(claim=Claim("machine", Rank.WEAK))
            assignment.take(column)
            assignment.labels.append(column)
            return


def _grouping_column(assignment: Assignment, rows: list[int], findings: Findings) -> Column | None:
    """That of the stations, if each machine has a row of its own."""
    names = _names(assignment)
    repeating = [x for x in names if x.meaning == "name" and _repeats(x, rows)]
    distinct = [x for x in names if x.meaning in ("machine", "id", "name") and x not in repeating]
    of_machines = [x for x in distinct if x.meaning == "machine" and any(_texts(x, rows))]
    of_machines += [x for x in distinct if x.meaning == "id" and "description" not in x.concepts]
    if not (repeating and distinct):
        return None
    column = max(repeating, key=lambda x: (x.rank == Rank.CHOSEN, "station" in x.concepts))
    texts = _plain_texts(column, rows)
    runs = [text for text, _ in groupby(filter(None, texts))]
    is_in_runs = bool(texts[0]) and len(runs) == len(set(runs))
    has_own_names = any(x.meaning == "name" and _tells_apart(x, rows) for x in distinct)
    if is_in_runs and of_machines and not has_own_names:
        findings.note(f"Rows with the same {column.title!r} were read as parallel machines.")
        return column
    if any(first and first == second for first, second in pairwise(texts)) or not has_own_names:
        own = next(x for x in [*of_machines, *distinct])
        is_asked = own.rank < Rank.CHOSEN and _tells_apart(own, rows)
        if is_asked and not any("station" in x.concepts and x.meaning == "name" for x in distinct):
            findings.warn(
                f"Several rows have the same {column.title!r}, and were read as stations in series. "
                f"If they are parallel machines, list them together and give "
                f"{flag('column', own.title, 'machine')}; if not, {flag('column', own.title, 'name')}."
            )
    return None


def _place_buffers(
    drafts: list[Draft], assignment: Assignment, rows: Rows, findings: Findings
) -> None:
    for row, size in rows.buffers.items():
        if following := next((draft for draft in drafts if draft.rows[0] > row), None):
            following.rooms.append((size, assignment.record(row)))
        else:
            findings.pass_over("The buffer after the last station has no effect.")


def _doubt_several_lines(assignment: Assignment, rows: list[int], findings: Findings) -> None:
    for column in assignment.labels:
        lines = list(dict.fromkeys(filter(None, _texts(column, rows))))
        if column.meaning == "line" and 1 < len(lines) < len(rows):
            findings.warn(
                f"{column.title!r} names several lines ({listed(lines, 4)}), but all rows were read "
                "as one. Give each line a table of its own."
            )


def _doubt_unread_groups(assignment: Assignment, rows: list[int], findings: Findings) -> None:
    """Neighbours with one speed and one text, whatever its header, may be the machines of a station."""
    paces = [assignment.record(row).pace.text for row in rows]
    changes = [first != second for first, second in pairwise(paces)]
    for column in assignment.unread if len(set(changes)) > 1 else ():
        texts = _plain_texts(column, rows)
        is_alike = changes == [first != second for first, second in pairwise(texts)]
        if is_alike and all(texts) and not column.holds_figures:
            findings.warn(
                f"Rows with the same {column.title!r} have the same speed, and were read as stations in "
                f"series. If they are parallel machines, give {flag('column', column.title, 'name')}; "
                f"if not, ={IGNORE}."
            )


def _in_order(
    drafts: list[Draft], assignment: Assignment, naming: Column, findings: Findings
) -> list[Draft]:
    """As a column of positions has them. Any other labels count as not read, unless they agree with the order."""
    for column in assignment.labels:
        cells = [column.cells[draft.rows[0]] for draft in drafts]
        numbers = [float(x.text) for x in cells if is_figure(x) and x.text.isdecimal()]
        if column is naming or len(numbers) < len(cells) or numbers == sorted(numbers):
            continue
        if column.meaning == "order" and len(set(numbers)) == len(numbers):
            findings.note(f"The stations were put in the order of {column.title!r}.")
            return [drafts[index] for index in sorted(range(len(drafts)), key=numbers.__getitem__)]
        assignment.unread.append(column)
    others = [x.title for x in assignment.labels if x is not naming and x not in assignment.unread]
    if others:
        findings.pass_over(
            f"The stations are named by {naming.title!r}. Taken as mere labels: {listed(others)}."
        )
    return drafts
