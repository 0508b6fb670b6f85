"""One to three rows of header as a heading for each column."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from bapray.tables.cells import Cell, Row
from bapray.tables.choices import Choices, title_key
from bapray.tables.figures import is_figure
from bapray.tables.meanings import PACE, Claim, Rank, claim_of, standard_claim, suiting
from bapray.tables.phrases import Phrase, folded, phrase_of

MOST_ROWS = 3  # a group, a name and a unit
_UNIT_WITH_DIGITS = re.compile(r"1/|1[., ]?000 ?\D|\D{0,3}000")
_OTHER_MATTERS = {"changeover", "transit", "operator", "other", "tool_change", "tool_life"}
_OF_A_ROW = {"machine", "station", "process", "service", "qualifier", "stock", "element", "area"}
_FOR_A_PACE = 100  # so that no number of other columns outweighs it


class Heading(NamedTuple):
    title: str
    cell: Cell
    phrase: Phrase
    claim: Claim | None
    chosen_as: str | None = None  # the key of the user's choice that applies
    product: str | None = None  # whose cycle time or rate it is


def texts_in(row: Row) -> list[str]:
    return [cell.text for cell in row if cell.text and not is_copy_across(cell, row)]


def is_copy_across(cell: Cell, row: Row) -> bool:
    """Whether it only repeats a cell of this row that it is merged with."""
    first = cell.merged_with and next(x for x in row if x.merged_with == cell.merged_with)
    return bool(first) and first is not cell


def may_be_header(row: Row) -> bool:
    filled = [cell for cell in row if cell.text]
    return 2 * sum(map(is_figure, filled)) < len(filled)


def continues_header(row: Row) -> bool:
    filled = [cell for cell in row if not cell.says_nothing]
    if not filled or any(is_figure(x) and not _UNIT_WITH_DIGITS.match(x.text) for x in filled):
        return False
    if any(cell.is_number or cell.text.isdigit() for cell in filled):
        return False
    known = [phrase for cell in filled if (phrase := phrase_of(cell.text)).is_known]
    # Or a first station whose time is missing would pass for one, by its type.
    adds_meaning = any(x.unit.given - {"number"} or x.concepts - _OF_A_ROW for x in known)
    return adds_meaning and 2 * len(known) >= len(filled)


def worth(headings: Sequence[Heading]) -> int:
    """How much a header looks like that of a station table."""
    meanings = {x.claim.meaning for x in headings if x.claim}
    return len(meanings) + _FOR_A_PACE * (not meanings.isdisjoint(PACE))


def headings_of(rows: Sequence[Row], choices: Choices) -> list[Heading]:
    products = {word for row in rows for cell in row for word in phrase_of(cell.text).products}
    headings = [_heading(cells, choices, products) for cells in _stacks(rows)]
    return [x if x.chosen_as else _among(x, headings) for x in headings]


def _stacks(rows: Sequence[Row]) -> Iterator[list[Cell]]:
    """Each column's cells from the top. A group's title goes on to the right, for as long as it has members."""
    width = max(map(len, rows))
    top, *lower = ([*row, *(row[0]._replace(value=None),) * (width - len(row))] for row in rows)
    group = None
    for position, cell in enumerate(top):
        below = [row[position] for row in lower if not row[position].says_nothing]
        group = (cell if cell.text else group) if below else None
        stack = [each for each in (group or cell, *below) if each.text]
        yield list({each.text: each for each in stack}.values()) or [
            rows[-1][0]._replace(value=None)
        ]


def _as_parts(text: str, products: set[str]) -> str:
    """What one header counts by the hour, as in `Pails/h`, is a part in all others."""
    stems = {word.removesuffix("s") for word in products}
    return re.sub(
        r"[^\W\d_]+",
        lambda word: "parts" if folded(word[0]).removesuffix("s") in stems else word[0],
        text,
    )


def _heading(cells: list[Cell], choices: Choices, products: set[str]) -> Heading:
    texts = [cell.text for cell in cells]
    title, cell = " ".join(texts), cells[-1]
    readings = _readings([_as_parts(text, products) for text in texts])
    phrase, claim = next(
        ((phrase, claim) for phrase in readings if (claim := claim_of(phrase))),
        (phrase_of(title), None),
    )
    if claim is None and (standard := standard_claim(phrase, title)):
        claim, phrase = standard
    for key in map(title_key, (title, *texts[::-1])):
        if key in choices.columns:
            meaning, said = choices.columns[key]
            unit = said.unit if said.unit.given else suiting(meaning, phrase.unit)
            words = said if said.concepts - {"rate"} else phrase  # such as "total"
            phrase = Phrase(words.concepts, words.per, unit)
            return Heading(
                title, cell, phrase, Claim(meaning, Rank.CHOSEN), key, choices.products.get(key)
            )
    return Heading(title, cell, phrase, claim)


def _readings(texts: list[str]) -> Iterator[Phrase]:
    """All the words; then without a group's unknown ones, which are its own name; then without the group."""
    whole = phrase_of(" ".join(texts))
    if len(texts) < 2:
        yield whole
        return
    if not (last := phrase_of(texts[-1])).concepts and last.is_known:
        above = phrase_of(" ".join(texts[:-1]))
        yield from [above] if above.unit == last.unit else []  # a row of units may repeat them
    yield whole
    group, member = phrase_of(texts[0]), phrase_of(" ".join(texts[1:]))
    if member.concepts:
        yield replace(whole, unknown=member.unknown, unknown_asides=member.unknown_asides)
        yield from [member] if group.concepts.isdisjoint(_OTHER_MATTERS) else []
    elif group.is_known and group.concepts == {"machines"}:
        yield member
    elif len(member.unknown) == 1:  # in a row of units, it names the parts
        yield phrase_of(f"{texts[0]} ({' '.join(texts[1:])})")


def _among(heading: Heading, others: list[Heading]) -> Heading:
    """`min`, `max` and `std` mean what the neighbouring columns make of them."""
    phrase, concepts = heading.phrase, heading.phrase.concepts
    siblings = [x.phrase for x in others if x is not heading]
    is_for_parts = phrase.unit.time and (phrase.unit.per_count or phrase.unit.per_part)
    if "std" in concepts and (is_for_parts or concepts & {"cycle_time", "time", "cycle"}):
        is_beside_mean = any(
            "mean" in x.concepts and (x.concepts & concepts or x.unit == phrase.unit)
            for x in siblings
        )
        if re.search(r"\bstd\W+\w", heading.title.lower().partition("(")[0]) and not is_beside_mean:
            phrase = replace(phrase, concepts=concepts - {"std"} | {"qualifier"})
    elif phrase.unit.time == "min" and not heading.title.rstrip().endswith((")", "]")):
        if any(x.concepts == concepts | {"maximum"} and not x.unit.time for x in siblings):
            unit = replace(phrase.unit, time=None)
            phrase = replace(phrase, concepts=concepts | {"minimum"}, unit=unit, words="")
    elif concepts == {"maximum"} and any(x.title.lower() == "min" for x in others):
        phrase = replace(phrase, concepts=concepts | {"time"})
    if phrase is heading.phrase:
        return heading
    return heading._replace(phrase=phrase, claim=claim_of(phrase))
