"""A column of a table, and an entry: one of its cells, read in the column's terms."""

from dataclasses import dataclass, field
from datetime import time, timedelta
from typing import NamedTuple

from bapray.errors import InputError
from bapray.model.units import SECONDS, UNITS
from bapray.tables.cells import Cell, Notation
from bapray.tables.figures import CLOCK, TWO_UNITS, is_figure, split_figure
from bapray.tables.headings import Heading
from bapray.tables.meanings import PACE, PLANT_KINDS, Claim, Rank
from bapray.tables.phrases import Unit


class ColumnError(InputError):
    """It knows its column, so that the table may be read again without."""

    column: "Column"


class Source(NamedTuple):
    name: str
    notation: Notation
    has_addresses: bool = True  # such as B2; a DataFrame has none


@dataclass(eq=False)
class Column:
    source: Source
    heading: Heading
    cells: list[Cell]  # one for each row of the body
    units: list[Unit] = field(default_factory=list)  # likewise, where another column gives them

    @property
    def title(self) -> str:
        return self.heading.title

    @property
    def meaning(self) -> str | None:
        return self.heading.claim.meaning if self.heading.claim else None

    @property
    def rank(self) -> Rank:
        return self.heading.claim.rank if self.heading.claim else Rank.WEAK

    @property
    def concepts(self) -> frozenset[str]:
        return self.heading.phrase.concepts

    @property
    def is_optional(self) -> bool:
        """Whether a fault in it is only warned of: the line runs without it, and nobody asked for it."""
        is_of_the_plant = self.meaning in PLANT_KINDS or self.heading.product is not None
        return is_of_the_plant and self.rank < Rank.CHOSEN

    def mean(self, meaning: str) -> None:
        self.heading = self.heading._replace(claim=Claim(meaning, self.rank), product=None)

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if not cell.says_nothing]

    @property
    def holds_figures(self) -> bool:
        """For the most part."""
        return 2 * sum(map(is_figure, self.filled)) >= max(len(self.filled), 1)

    def where(self, cell: Cell | None = None) -> str:
        name = self.source.name
        if not self.source.has_addresses:
            row = f"row {cell.row}" if cell and cell.row else ""
            return ", ".join(filter(None, [name, row, self.title]))
        if cell is None:
            return f"{name}, cell {self.heading.cell.address}"
        return f"{name}, cell {cell.address}" + (f" ({self.title})" if self.title else "")

    def error(self, problem: str) -> InputError:
        return self.blamed_for(f"{self.where()}: {problem}")

    def blamed_for(self, message: str) -> InputError:
        error = ColumnError(message)
        error.column = self
        return error

    def entry(self, row: int) -> "Entry":
        unit = self.heading.phrase.unit
        return Entry(self.cells[row], self, self.units[row].over(unit) if self.units else unit)


class Entry(NamedTuple):
    cell: Cell
    column: Column
    unit: Unit  # unless the cell has its own

    @property
    def text(self) -> str:
        return self.cell.text

    @property
    def where(self) -> str:
        return self.column.where(self.cell)

    def error(self, problem: str) -> InputError:
        return self.column.blamed_for(f"{self.where}: {problem}")

    def piece(self, text: str) -> "Entry":
        """Some of the cell's text, to be read in the same terms."""
        return self._replace(cell=self.cell._replace(value=text))

    def amount(self, *, is_large: bool = False) -> tuple[float, Unit]:
        if (seconds := self._clock_seconds()) is not None:
            return seconds, Unit(time="s").over(self.unit)
        figure = split_figure(self.text) if isinstance(self.cell.value, str) else None
        text, own = figure or (None, Unit())
        unit = own.over(self.unit)
        try:
            is_large = is_large and not unit.multiple
            return self.column.source.notation.number(self.cell, text, is_large=is_large), unit
        except ValueError as error:
            raise self.error(str(error)) from None

    def whole(self) -> float:
        number, unit = self.amount(is_large=True)
        if unit.given - self.unit.given - {"counts"}:
            raise self.error(f"{self.text!r:.40} is not a count; write a whole number")
        return number

    def share(self) -> float:
        number, unit = self.amount()
        if unit.given - {"share", "per_count", "per_part", "counts"}:
            raise self.error(f"{self.text!r:.40} is not a share; write one, such as 2% or 0.02")
        whole = (
            None
            if self.cell.is_number and self.cell.shows_percent
            else unit.share or unit.per_count
        )
        return float(f"{number / whole:.12g}") if whole else number

    def _clock_seconds(self) -> float | None:
        value, leading = self.cell.value, self.unit.clock
        if isinstance(value, time | timedelta):
            seconds = _seconds_in(value)
            has_seconds = "s" in self.cell.number_format or not self.cell.number_format
            if has_seconds or leading == "h":
                return seconds
            return seconds / 60 if leading == "min" else None  # typed as 1:30, and taken for hours
        if not isinstance(value, str):
            return None
        if parts := TWO_UNITS.fullmatch(self.text):
            size = float(SECONDS[UNITS[parts[2].lower()]])
            return int(parts[1]) * size + int(parts[3]) * size / 60
        if ":" not in self.text:
            return None
        if not (parts := CLOCK.fullmatch(self.text)) or not (parts[3] or leading):
            mend = "write hours:minutes:seconds or a number, or add (mm:ss) to the header"
            raise self.error(f"{self.text!r:.40} is ambiguous; {mend}")
        first, second, decimals = int(parts[1]), int(parts[2]), (parts[4] or "").replace(",", ".")
        if parts[3]:
            return 3600 * first + 60 * second + float(parts[3] + decimals)
        return (60 * first + float(parts[2] + decimals)) * (60 if leading == "h" else 1)


def _seconds_in(value: time | timedelta) -> float:
    if isinstance(value, timedelta):
        return value.total_seconds()
    return 3600 * value.hour + 60 * value.minute + value.second + value.microsecond / 1e6


class Record(dict[str, Entry]):
    """One row's entries by their meaning, empty ones included."""

    def given(self, meaning: str) -> Entry | None:
        entry = self.get(meaning)
        return None if entry is None or entry.cell.says_nothing else entry

    @property
    def pace(self) -> Entry:
        """Its cycle time or its rate."""
        entries = [self[meaning] for meaning in PACE if meaning in self]
        return next((entry for entry in entries if not entry.cell.says_nothing), entries[0])
