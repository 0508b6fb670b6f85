"""Columns such as `Cycle time A (s)` and `Cycle time B (s)`: whether they are those of products."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from bapray.errors import InputError
from bapray.tables.cells import Cell, Notation
from bapray.tables.choices import Choices, title_key
from bapray.tables.columns import Column, Entry, Source
from bapray.tables.figures import is_figure
from bapray.tables.headings import Heading
from bapray.tables.meanings import Claim, Rank, claim_of
from bapray.tables.phrases import Phrase, phrase_of
from bapray.tables.plant.entries import by_name

SHARE = re.compile(r"[(\[]? ?(\d+(?:[.,]\d+)?) ?% ?[)\]]?")
_PACES = ("cycle_time", "rate")
_A_PRODUCT = r"(?:produ[ck]to?|produit|variante?|model[lo]?|mod[e\u00e8]le|type?|tipo|sku)[ _]+"
_CALLED_SO = re.compile(rf"(?<![^\W_]){_A_PRODUCT}([^\W_][\w-]*)", re.IGNORECASE)
# But not those of C/T, T. ciclo or (S).
_LETTER = re.compile(r"(?<=[ _(\[-])(?![SHM][)\]])([A-Z])(?![^\W_]|[/.])|^([A-S])(?=[ :])")
_NO_PRODUCT = {"machine", "station", "line", "process"}


def product_named_in(title: str, known: Iterable[str]) -> tuple[str, str] | None:
    """The product, and the rest of the title, if that is a cycle time or a rate."""
    title = SHARE.sub(" ", title[:200])
    for name, match in _candidates(title, known):
        rest = f"{title[: match.start()]} {title[match.end() :]}"
        claim = claim_of(phrase_of(rest))
        word_before = "".join(title[: match.start()].split()[-1:])
        if (
            claim
            and claim.meaning in _PACES
            and phrase_of(word_before).concepts.isdisjoint(_NO_PRODUCT)
        ):
            return name, rest
    return None


def _candidates(title: str, known: Iterable[str]) -> Iterator[tuple[str, re.Match[str]]]:
    for name in sorted(known, key=len, reverse=True):
        pattern = rf"(?<![^\W_]|/)(?:{_A_PRODUCT})?{re.escape(name)}(?![^\W_]|/)"
        yield from ((name, match) for match in re.finditer(pattern, title, re.IGNORECASE))
    for match in (*_CALLED_SO.finditer(title), *_LETTER.finditer(title)):
        yield match[match.lastindex or 0], match


def with_products_found(columns: list[Column], choices: Choices) -> list[Column]:
    """If no column gives the stations' own times, one is added with each row's first product."""
    if not any(
        x.meaning in _PACES and x.rank == Rank.CHOSEN and not x.heading.product for x in columns
    ):
        _mark(columns, [*choices.section("products"), *_in_the_mix(choices)])
    marked = [column for column in columns if column.heading.product]
    if not marked:
        return columns
    plain = [x for x in columns if x.meaning in _PACES and x.rank > Rank.WEAK and x not in marked]
    return columns if plain else [*columns, _first_of(marked)]


def _in_the_mix(choices: Choices) -> list[str]:
    cell = Cell(choices.assumed.get("mix"), 0, 0)
    column = Column(Source("", Notation([], "")), Heading("", cell, Phrase(), None), [cell])
    with suppress(InputError):  # which is raised when the mix is read
        return list(by_name(column.entry(0)))
    return []


def _mark(columns: list[Column], known: list[str]) -> None:
    alike: dict[str, list[tuple[Column, str, Phrase]]] = {}
    for column in columns:
        is_free = column.rank < Rank.CHOSEN and column.holds_figures
        if is_free and (found := product_named_in(column.title, known)):
            phrase = phrase_of(found[1])
            alike.setdefault(title_key(phrase.words), []).append((column, found[0], phrase))
    for group in alike.values():
        names = {name for _, name, _ in group}
        if len(names) == len(group) and (len(group) > 1 or names <= {*known}):
            for column, name, phrase in group:
                claim = claim_of(phrase)
                column.heading = column.heading._replace(phrase=phrase, claim=claim, product=name)
            return


def has_time(entry: Entry) -> bool:
    return is_figure(entry.cell) and entry.text != "0"


def _first_of(marked: list[Column]) -> Column:
    first = marked[0]
    alike = [column for column in marked if column.meaning == first.meaning]
    entries = [
        next(filter(has_time, (column.entry(row) for column in alike)), first.entry(row))
        for row in range(len(first.cells))
    ]
    claim = Claim(str(first.meaning), max(first.rank, Rank.PLAIN))
    heading = first.heading._replace(claim=claim, product=None)
    return Column(first.source, heading, [x.cell for x in entries], [x.unit for x in entries])
