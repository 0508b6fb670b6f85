"""Figures of the whole line, such as `Pallets: 12`, that stand above or below a table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from bapray.tables.cells import Cell, Notation, Row, is_comment
from bapray.tables.columns import Column, Source
from bapray.tables.figures import is_figure
from bapray.tables.grids import Grid
from bapray.tables.headings import Heading, is_copy_across
from bapray.tables.meanings import Claim, Rank, claim_of
from bapray.tables.phrases import Phrase, phrase_of
from bapray.tables.vocabulary import PALLETS

_LABELLED = re.compile(r"([^:=]{3,60}?) ?[:=] ?(\d.{0,30})")
_OF_PALLETS = {"count", "number", "name", "loop", "line", "whole", "available"}
_AS_A_FIGURE = {
    "lot_size": "lot_size",
    **dict.fromkeys(["repair_crew", "repair_crew_size"], "repair_crew"),
}
_MOST_CELLS = 8  # in a row of such figures


def is_about_pallets(phrase: Phrase) -> bool:
    is_counted = phrase.unit.given == {"container"} and not phrase.per
    is_plain = phrase.is_known and phrase.concepts <= _OF_PALLETS
    return is_counted and is_plain and phrase.unit.container in PALLETS


def _meaning(label: str) -> str | None:
    if is_about_pallets(phrase := phrase_of(label)):
        return "pallets"
    claim = claim_of(phrase)
    return _AS_A_FIGURE.get(claim.meaning) if claim else None


def names_line_figure(label: str) -> bool:
    return _meaning(label) is not None


@dataclass
class LineFigures:
    """Collects them while grids are read. Each is a column of one cell."""

    _by_delimiter: dict[str, list[Column]] = field(default_factory=dict)

    def taken_from(self, grid: Grid) -> Grid:
        return grid._replace(rows=self._other_rows(grid))

    def beside(self, grid: Grid) -> list[Column]:
        return self._by_delimiter.get(grid.delimiter, [])

    def _other_rows(self, grid: Grid) -> Iterator[Row]:
        is_apart = True  # from the rows of a table
        for row in grid.rows:
            cells = [cell for cell in row if cell.text and not is_copy_across(cell, row)]
            pairs = [] if len(cells) > _MOST_CELLS else _pairs(cells, is_apart)
            found = [_column(grid, *pair) for pair in pairs if _meaning(pair[0])]
            if found and not is_comment(row):
                self._by_delimiter.setdefault(grid.delimiter, []).extend(found)
            else:
                yield row
            is_apart = len(cells) < 2 or bool(pairs)


def _pairs(cells: list[Cell], is_apart: bool) -> list[tuple[str, Cell]]:
    """Labels with their figures; none for a row with any other figure, which may be a station."""
    pairs = []
    for before, cell in zip([None, *cells], cells, strict=False):
        if is_figure(cell):
            is_alone = is_apart and len(cells) == 2
            if not (before and (before.text.endswith((":", "=")) or is_alone)):
                return []
            pairs.append((before.text.rstrip(":= "), cell))
        elif match := _LABELLED.fullmatch(cell.text):
            pairs.append((match[1], cell._replace(value=match[2].rstrip(",;| "))))
    return pairs


def _column(grid: Grid, label: str, cell: Cell) -> Column:
    source = Source(grid.name, Notation([], grid.delimiter), grid.has_addresses)
    claim = Claim(str(_meaning(label)), Rank.PLAIN)
    return Column(source, Heading(label, cell, phrase_of(label), claim), [cell])
