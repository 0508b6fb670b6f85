"""Which column is read for each meaning, and what is said of those that are left."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

from bapray.errors import InputError
from bapray.model.notes import Note
from bapray.tables.blocks import Block
from bapray.tables.choices import IGNORE, flag
from bapray.tables.columns import Column, Record
from bapray.tables.figures import is_figure
from bapray.tables.findings import Findings, listed
from bapray.tables.meanings import KINDS, PACE, Rank, claim_of
from bapray.tables.phrases import phrase_of
from bapray.tables.plant.line_figures import is_about_pallets

_OFTEN_MISTYPED = (
    "buffer", "servers", "machines", "scrap", "rework", "mtbf", "mttr",
    "cycletime", "distribution", "availability", "arrivalrate",
)  # fmt: skip
_ALIKE = 0.84


@dataclass
class Assignment:
    block: Block
    read: dict[str, Column]  # by meaning
    labels: list[Column]  # that may name a row
    unread: list[Column]

    def record(self, row: int) -> Record:
        return Record({meaning: column.entry(row) for meaning, column in self.read.items()})

    def leave(self, *meanings: str) -> None:
        self.unread += [self.read.pop(meaning) for meaning in meanings if meaning in self.read]

    @property
    def spare(self) -> list[Column]:
        """Those that may still serve to name the rows."""
        optional = [x for x in self.read.values() if x.is_optional and not x.heading.product]
        return sorted([*self.unread, *optional], key=self.block.columns.index)

    def take(self, spare: Column) -> None:
        self.unread = [column for column in self.unread if column is not spare]
        self.read = {key: column for key, column in self.read.items() if column is not spare}


def assign(block: Block) -> Assignment:
    claims: dict[str, list[Column]] = {}
    assignment = Assignment(block, {}, [], [])
    for column in block.columns:
        if column.meaning is None:
            assignment.unread.append(column)
        elif KINDS.get(column.meaning) == "label":
            assignment.labels.append(column)
        elif product := column.heading.product:
            claims.setdefault(f"{column.meaning} of {product}", []).append(column)
        elif column.meaning != IGNORE:
            claims.setdefault(column.meaning, []).append(column)
    for meaning, columns in claims.items():
        best, *others = sorted(columns, key=_fitness)
        is_tie = others and others[0].filled and _fitness(others[0]) == _fitness(best)
        if is_tie and not best.is_optional:
            raise others[0].error(
                f"{best.title!r} and {others[0].title!r} both mean `{meaning}`; choose one, as "
                f"with {flag('column', others[0].title, meaning)}"
                if best.rank < Rank.CHOSEN
                else f"{best.title!r} and {others[0].title!r} are both given as `{meaning}`; keep one"
            )
        assignment.read[meaning] = best
        assignment.unread += others
    return assignment


def _fitness(column: Column) -> tuple[bool, bool, int]:
    """The lowest is read."""
    lacks_figures = column.rank < Rank.STANDARD and not column.holds_figures
    return not column.filled, lacks_figures, -column.rank


def settle_pace(assignment: Assignment) -> None:
    """Leaves one way to tell how fast the stations work."""
    read = assignment.read
    has_range = {"cycle_min", "cycle_max"} <= read.keys()
    paces = [meaning for meaning in ("cycle_time", "rate") if meaning in read]
    paces.sort(key=lambda meaning: (not read[meaning].filled, -read[meaning].rank))
    if len(paces) > 1 and _is_derived(read["rate"], read["cycle_time"]):
        paces = ["cycle_time", "rate"]
    if paces and not (has_range and read[paces[0]].rank == Rank.WEAK):
        assignment.leave("cycle_min", "cycle_mode", "cycle_max")
        fill_in_turn = len(paces) > 1 and all(
            time.says_nothing or rate.says_nothing
            for time, rate in zip(read["cycle_time"].cells, read["rate"].cells, strict=True)
        )
        assignment.leave(*([] if fill_in_turn else paces[1:]))
    elif has_range:
        assignment.leave(*paces)
    else:
        assignment.leave("cycle_min", "cycle_mode", "cycle_max")
        raise no_pace(assignment.block)


def _is_derived(rate: Column, time: Column) -> bool:
    """A capacity beside a plain time is worked out from it, often with machines and losses."""
    is_plain = bool(time.filled) and time.concepts.isdisjoint({"takt", "whole"})
    return is_plain and rate.rank < Rank.CHOSEN and "size" in rate.concepts


def no_pace(block: Block) -> InputError:
    columns = [column for column in block.columns if column.filled or column.meaning]
    found = [f"{x.title[:40]!r}" + (f" (`{x.meaning}`)" if x.meaning else "") for x in columns]
    free = [x for x in columns if x.holds_figures and x.meaning in (None, "cycle_max", "capacity")]
    free.sort(key=lambda column: not column.heading.phrase.unit.given & {"time", "per_time"})
    title, unit = (free[0].title, free[0].heading.phrase.unit) if free else ("HEADER", None)
    time = flag("column", title, "cycle_time" if unit and unit.time else "cycle_time (s)")
    is_by_shift = bool(free) and "shift" in free[0].concepts
    rate = flag("column", title, "rate (parts/8 h)" if is_by_shift else "rate (parts/h)")
    mix = flag("assume", "mix", "NAME: 60%; OTHER: 40%")
    are_several = sum(_guess(column) in PACE for column in free) > 1
    return InputError(
        f"{block.grid.name}: has the columns {listed(found, 20)}, but none that was understood as a "
        f"cycle time or a rate. Say which it is, with {time} or {rate}"
        + f"; or, if they are those of products, name these with {mix}"
        * are_several
    )


def refuse_mistypings(assignment: Assignment) -> None:
    for column in assignment.unread:
        typed = "".join(column.heading.phrase.unknown[:3]) if column.meaning is None else ""
        typed = column.heading.phrase.words + typed if typed else ""
        shuffled = [word for word in _OFTEN_MISTYPED if sorted(word) == sorted(typed)]
        for word in get_close_matches(typed, _OFTEN_MISTYPED, 1, _ALIKE) or shuffled:
            claim = claim_of(phrase_of(word))
            if claim and claim.meaning not in assignment.read and column.filled:
                alike = [x for x in assignment.unread if x.concepts == column.concepts]
                mix = flag("assume", "mix", "NAME: 60%; OTHER: 40%")
                of_products = f". If such columns are those of products, name these with {mix}"
                raise column.error(
                    f"{column.title!r} is unknown, but looks like `{claim.meaning}`; give "
                    f"{flag('column', column.title, claim.meaning)}, or ={IGNORE}"
                    + of_products
                    * (claim.meaning in PACE and len(alike) > 1)
                )


def report_unread(
    assignment: Assignment, rows: Sequence[int], findings: Findings, place: str = ""
) -> None:
    """Only cells in `rows` count."""
    with_figures, with_text = [], []
    for column in sorted(assignment.unread, key=assignment.block.columns.index):
        cells = [column.cells[row] for row in rows if not column.cells[row].says_nothing]
        if any(is_figure(cell) or (cell.text[0].isdigit() and _guess(column)) for cell in cells):
            with_figures.append(column)
        elif cells:
            with_text.append(column.title[:40])
    if with_text:
        findings.pass_over(f"Columns{place} that were not read: {', '.join(with_text)}.")
    if with_figures:
        findings.notes.append(
            Note("unread_numbers", _about_unread(with_figures, assignment, place))
        )
    for column in assignment.read.values():
        if asides := column.heading.phrase.unknown_asides:
            findings.warn(
                f"{column.title!r} was read as a plain `{column.meaning}`, since "
                f"{' '.join(asides)!r} was not understood. If that is right, "
                f"{flag('column', column.title, str(column.meaning))} ends this warning."
            )


def _about_unread(columns: Iterable[Column], assignment: Assignment, place: str) -> str:
    names, hints, unknown = [], [], []
    for column in columns:
        names.append(repr(column.title[:60]))
        guess, alike = _guess(column), PACE if column.meaning in PACE else [column.meaning]
        rival = next((x for meaning, x in assignment.read.items() if meaning in alike), None)
        if "metres" in column.concepts:
            names[-1] += " (lengths are not modelled)"
        elif is_about_pallets(column.heading.phrase):
            names[-1] += f" (if they go round, give {flag('assume', 'pallets', '12')})"
            unknown.append(flag("column", column.title, "MEANING"))
        elif rival:
            names[-1] += f" ({rival.title!r} was read instead)"
        elif guess and guess not in assignment.read:
            hints.append(flag("column", column.title, guess))
        else:
            unknown.append(flag("column", column.title, "MEANING"))
        to_ignore = flag("column", column.title, IGNORE)
    holds = "holds numbers, but was" if len(names) == 1 else "hold numbers, but were"
    found = f"{', '.join(names)}{place} {holds} not read."
    if not (hints or unknown):
        return f"{found} To end this warning, give {to_ignore}{', and so on' * (len(names) > 1)}."
    mend = " and ".join(hints[:3]) or unknown[-1]
    return f"{found} To read a column, give {mend}; ={IGNORE} ends this warning."


def _guess(column: Column) -> str | None:
    """For a hint only."""
    phrase = column.heading.phrase
    if phrase.is_known and column.meaning is None and claim_of(phrase):
        return None  # its cells speak against that
    claim = claim_of(replace(phrase, unknown=(), unknown_asides=()))
    if column.meaning == "capacity" or (claim is None and "stock" in phrase.concepts):
        return "buffer"
    is_telling = claim and claim.rank > Rank.WEAK and KINDS[claim.meaning] not in ("label", "text")
    return claim.meaning if claim and is_telling else None
