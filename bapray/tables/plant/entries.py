"""Cells that hold a count, or several names with a figure each."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from bapray.errors import InputError
from bapray.model.base import MAX_BUFFER
from bapray.tables.columns import Entry
from bapray.tables.figures import is_figure

_LONGEST = 2_000  # characters
_BETWEEN = re.compile(r" ?[;|+&] ?|, |,(?!\d)|(?<!\d),| (?:and|und|et|y) ")
_MARKED = re.compile(r"(?P<name>.*?[^\W\d].*?) ?(?:[:=] ?|\((?=\d))(?P<figure>[^()]+)\)?")
_UNMARKED = [
    re.compile(r"(?P<figure>\d[\d.,]* ?%?) ?(?:[x\u00d7*] | |\u00d7)(?P<name>\D.*)"),
    re.compile(r"(?P<name>.+?) (?:[x\u00d7*] ?)?(?P<figure>\d[\d.,]* ?%?)"),
]


@contextmanager
def blaming(entry: Entry) -> Iterator[None]:
    """The clock blames the cycle times if they lack a unit, but it is this entry that needs one."""
    try:
        yield
    except InputError as error:
        raise entry.column.blamed_for(str(error)) from None


def count_in(entry: Entry, least: int = 1, most: int = MAX_BUFFER) -> int:
    number = entry.whole() if is_figure(entry.cell) else None
    if number is None or not least <= number <= most or number % 1:
        raise entry.error(
            f"{entry.text!r:.40} is not a count; write a whole number from {least} to {most:,}"
        )
    return int(number)


def pieces_of(entry: Entry) -> list[str]:
    return [piece for piece in _BETWEEN.split(entry.text[:_LONGEST]) if piece]


def name_and_figure(text: str, *, must_be_marked: bool = False) -> tuple[str, str] | None:
    """Of `wheels: 2` or `wheels (2)`; without such a mark, also of `2 wheels` or `wheels x2`."""
    patterns = [_MARKED] if must_be_marked else [_MARKED, *_UNMARKED]
    match = next(filter(None, (pattern.fullmatch(text) for pattern in patterns)), None)
    return (match["name"].strip(), match["figure"].strip()) if match else None


def by_name(entry: Entry, *, must_be_marked: bool = False) -> dict[str, Entry]:
    """Empty unless each piece of the cell has a name and a figure."""
    found: dict[str, Entry] = {}
    for piece in pieces_of(entry):
        if (pair := name_and_figure(piece, must_be_marked=must_be_marked)) is None:
            return {}
        if pair[0] in found:
            raise entry.error(f"{pair[0]!r:.40} is named twice; keep one")
        found[pair[0]] = entry.piece(pair[1])
    return found
