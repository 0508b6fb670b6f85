"""Reading a station table, step by step:

grids -> blocks -> a meaning for each column -> rows sorted -> drafts, joined -> stations -> plant
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from bapray.errors import FieldError, InputError, suggest
from bapray.model.doubts import Doubt
from bapray.model.notes import Note
from bapray.model.units import TimeUnit
from bapray.tables.assignment import (
    assign,
    no_pace,
    refuse_mistypings,
    report_unread,
    settle_pace,
)
from bapray.tables.blocks import MAX_ROWS, Block, blocks_in
from bapray.tables.cells import Cell, Notation
from bapray.tables.choices import IGNORE, Choices
from bapray.tables.clock import Clock
from bapray.tables.columns import Column, ColumnError, Record, Source
from bapray.tables.doubts import doubts_about
from bapray.tables.figures import is_figure
from bapray.tables.findings import Findings
from bapray.tables.grids import HEADER_WITHIN, Grid
from bapray.tables.headings import Heading
from bapray.tables.joining import join
from bapray.tables.machine import Context
from bapray.tables.meanings import Claim, Rank
from bapray.tables.naming import Draft, drafts_of
from bapray.tables.overlaps import settle_overlaps
from bapray.tables.phrases import Phrase
from bapray.tables.plant.line import Line
from bapray.tables.plant.line_figures import LineFigures
from bapray.tables.rows import sort_rows
from bapray.tables.sheet import STRAY_CELL, too_long
from bapray.tables.stations import line_of

_MEANINGS_OF_FIELD = {
    "service": ("cycle_time", "rate", "cycle_max"),
    "uptime": ("mtbf", "failure_rate", "availability"),
    "repair": ("mttr", "repair_rate"),
    "arrivals": ("arrival_rate", "interarrival_time"),
    "scrap": ("scrap", "yield"),
    "batch": ("parts_per_cycle", "batch"),
}


@dataclass(frozen=True)
class Table:
    model: dict[str, Any]  # as in a job file, with the job's own crews, loops, products and shifts
    doubts: tuple[Doubt, ...]
    written_in: Mapping[str, TimeUnit]  # the unit of each meaning's column
    columns: tuple[tuple[str, str], ...]  # the title and the meaning of each that was read
    _line: Line

    def locate(self, path: tuple[str | int, ...]) -> str | None:
        """The cell behind a field of the model; None if the job gives that field."""
        if entry := self._line.source_of(path):
            return entry.where
        if path[:1] != ("stations",):
            return None
        if len(path) < 2 or not isinstance(path[1], int):
            return self._line.drafts[0].label.column.source.name
        draft = self._line.drafts[path[1]]
        meanings = [
            x for step in path[:1:-1] for x in _MEANINGS_OF_FIELD.get(str(step), [str(step)])
        ]
        record = draft.machines[0]
        return next((record[x] for x in meanings if x in record), draft.label).where


def read_table(grids: Iterable[Grid], name: str, choices: Choices, notes: list[Note]) -> Table:
    """A FieldError is about the choices, and its path starts at `model`."""
    figures = LineFigures()
    main, others = _blocks(map(figures.taken_from, grids), name, choices, Findings(notes))
    while True:
        findings = Findings(list(notes))
        try:
            table = _read(main, others, figures.beside(main.grid), choices, findings)
        except ColumnError as error:
            if not error.column.is_optional:
                raise InputError(str(error)) from None
            notes.append(_left_out(error))
        else:
            notes[:] = findings.notes
            return table


def _left_out(error: ColumnError) -> Note:
    column = error.column
    column.mean(IGNORE)
    return Note("unread_numbers", f"{column.title!r} was left out. {error}.")


def _read(
    main: Block, others: list[Block], figures: list[Column], choices: Choices, findings: Findings
) -> Table:
    assignment = assign(main)
    refuse_mistypings(assignment)
    settle_pace(assignment)
    rows = sort_rows(assignment, findings)
    settle_overlaps(assignment, rows, choices, findings)
    drafts = drafts_of(assignment, rows, findings)
    for block in others:
        join(block, drafts, findings)
    report_unread(assignment, [*rows.machines, *rows.buffers], findings)
    context = _context(drafts[0], figures, choices, findings)
    try:
        line = line_of(drafts, context, choices)
    except InputError as error:
        if isinstance(error, ColumnError) and error.column.is_optional:
            raise
        # What is missed may well stand in such a column.
        unread = [f"\n{note.text}" for note in findings.notes if note.kind == "unread_numbers"]
        raise InputError("".join([str(error), *unread])) from None
    line.check()
    findings.sum_up(len(drafts))
    context.clock.explain()
    return Table(
        line.model,
        tuple(doubts_about(line.stations, context.resting_on)),
        context.clock.written_in,
        _columns_read(drafts),
        line,
    )


def _blocks(
    grids: Iterable[Grid], name: str, choices: Choices, findings: Findings
) -> tuple[Block, list[Block]]:
    """The one with the stations' speeds, and those that may add to it."""
    blocks = _all_blocks(grids, choices)
    if not blocks:
        raise InputError(
            f"{name}: no header was found in its first {HEADER_WITHIN} rows; it needs one over at "
            "least two columns, such as `Station` and `Cycle time (s)`"
        )
    _require_chosen_columns(blocks, choices)
    timed = [block for block in blocks if block.has_pace]
    if not timed:
        best = max(blocks, key=lambda block: (block.has_figures, block.worth))
        refuse_mistypings(assign(best))
        raise no_pace(best)
    main = max(timed, key=_fitness)
    if main.is_too_long:
        raise too_long(main.grid.name, MAX_ROWS)
    if main.stray:
        raise InputError(f"{main.grid.name}, cell {main.stray.address}: {STRAY_CELL}")
    if rivals := [x for x in timed if x is not main and _fitness(x)[:2] == _fitness(main)[:2]]:
        which = "the one that was open or else the first"
        findings.warn(
            f"{len(rivals) + 1} tables give cycle times; that in {main.grid.name} was read, {which}. "
            "For another, save it by itself."
        )
    return main, [block for block in blocks if block not in timed]


def _fitness(block: Block) -> tuple[bool, ...]:
    paces = [x for x in block.columns if x.meaning in _MEANINGS_OF_FIELD["service"]]
    return (
        any(is_figure(cell) for column in paces for cell in column.cells),
        any(column.meaning in ("name", "machine") for column in block.columns),
        any(column.rank >= Rank.CHOSEN for column in paces),
        any(column.rank >= Rank.STANDARD for column in paces),
    )


def _all_blocks(grids: Iterable[Grid], choices: Choices) -> list[Block]:
    """Of all sheets; or of a text, as the delimiter splits it that makes most sense of it."""
    of_sheets: list[Block] = []
    splittings, errors = [], []
    for grid in grids:
        try:
            found = blocks_in(grid, choices)
        except InputError as error:
            if not grid.delimiter:
                raise
            errors.append(error)
            continue
        if not grid.delimiter:
            of_sheets += found
        elif found:
            splittings.append(found)
    best = max(splittings, key=lambda blocks: max(x.worth for x in blocks), default=of_sheets)
    if errors and not any(block.has_pace for block in best):
        raise errors[0]
    return best


def _require_chosen_columns(blocks: list[Block], choices: Choices) -> None:
    headings = [column.heading for block in blocks for column in block.columns]
    for key, title in choices.titles.items():
        if not any(heading.chosen_as == key for heading in headings):
            titles = dict.fromkeys(heading.title for heading in headings if heading.title)
            raise FieldError(
                ("columns", title), f"the table has no such column; {suggest(title, titles)}"
            )


def _context(first: Draft, figures: list[Column], choices: Choices, findings: Findings) -> Context:
    assumed = Record()
    for column in (x for x in figures if x.meaning not in (IGNORE, *choices.assumed)):
        entry = column.entry(0)
        if (other := assumed.setdefault(str(column.meaning), entry)).text != entry.text:
            raise entry.error(f"gives {entry.text}, but {other.where} gives {other.text}; keep one")
        findings.note(f"{column.title!r} was read as a figure of the whole line: {entry.text}.")
    for meaning, value in choices.assumed.items():
        cell, source = Cell(value, 0, 0), Source(f"--assume {meaning}", Notation([], ""), False)
        heading = Heading("", cell, Phrase(), Claim(meaning, Rank.CHOSEN))
        assumed[meaning] = Column(source, heading, [cell]).entry(0)
    pace = first.machines[0].pace
    return Context(Clock(pace, choices.time_unit, findings), findings, assumed)


def _columns_read(drafts: list[Draft]) -> tuple[tuple[str, str], ...]:
    read = {drafts[0].label.column.title: "name"}
    for draft in drafts:
        read |= {entry.column.title: "buffer" for entry, _ in draft.rooms}
        for record in draft.machines:
            read |= {x.column.title: key for key, x in record.items() if record.given(key)}
    return tuple(read.items())
