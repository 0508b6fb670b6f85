"""What a column's cells add to its header: a unit, a second column, or that the header misleads."""

import re
from collections.abc import Iterator
from dataclasses import replace

from bapray.errors import InputError
from bapray.tables.cells import column_letters
from bapray.tables.choices import Choices, title_key
from bapray.tables.columns import Column
from bapray.tables.figures import is_figure, own_unit
from bapray.tables.headings import headings_of
from bapray.tables.meanings import KINDS, PLANT_KINDS, Claim, Rank, claim_of
from bapray.tables.phrases import Unit, phrase_of
from bapray.tables.plant.hours import holds_hours
from bapray.tables.plant.product_columns import product_named_in, with_products_found

_MOST_OF_A_KIND = 20  # under a mere "Quantity", more are parts and not machines
_MOST_MACHINES = 1_000  # under "Installed", more is a year
_LOSSES = ("scrap", "rework", "unavailability")


def with_contents_read(columns: list[Column], choices: Choices) -> list[Column]:
    columns = [_titled(column, choices) for column in columns]
    columns = [part for column in _with_unit_columns(columns) for part in _split(column, choices)]
    for column in columns:
        if column.rank != Rank.CHOSEN:
            column.heading = column.heading._replace(claim=_plant_claim(column) or _claim(column))
    return with_products_found(columns, choices)


def _titled(column: Column, choices: Choices) -> Column:
    """One without a header goes by its letter, which `--column` takes too."""
    if column.cells and (not column.title or column.title.startswith("column ")):
        letters = column_letters(column.cells[0].column)
        cell = column.heading.cell._replace(value=column.title or f"column {letters}")
        if title_key(cell.text) in choices.columns:
            column.heading = headings_of([[cell]], choices)[0]
        else:
            column.heading = column.heading._replace(title=cell.text)
    return column


def _gives_units(column: Column) -> bool:
    is_named = column.meaning in PLANT_KINDS and column.rank > Rank.WEAK  # a shift may be "days"
    is_free = column.rank < Rank.STANDARD and not (column.holds_figures or is_named)
    return is_free and bool(column.filled) and all(_is_a_unit(cell.text) for cell in column.filled)


def _is_a_unit(text: str) -> bool:
    phrase = phrase_of(f"({text})")
    is_code = phrase.unit.number or re.search(r"\d$", text)  # as M-41 is, unlike "pallets of 24"
    if is_code and not (phrase.unit.container or phrase.unit.per_count):
        return False
    return (
        phrase.is_known
        and not phrase.concepts
        and bool(phrase.unit.given - {"number", "per_count"})
    )


def _with_unit_columns(columns: list[Column]) -> Iterator[Column]:
    """A column of units serves its left neighbour; under "Time unit", all times that have none."""
    for position, column in enumerate(columns):
        if not (position and _gives_units(column)):
            yield column
            continue
        units = [
            Unit() if cell.says_nothing else phrase_of(f"({cell.text})").unit
            for cell in column.cells
        ]
        times = [x for x in columns if KINDS.get(x.meaning or "") == "time" and x is not column]
        times += [x for x in columns if x.meaning is None and product_named_in(x.title, ())]
        for served in times if column.concepts == {"time"} else [columns[position - 1]]:
            served.units = served.units if served.heading.phrase.unit.time else units


def _split(column: Column, choices: Choices) -> list[Column]:
    """As `MTBF / MTTR (min)` over `90 / 30`."""
    mark = next((x for x in "/\u00b1" if column.filled and x in column.filled[0].text), None)
    titles = column.title.split(mark) if mark else []
    pairs = [["", ""] if x.says_nothing else x.text.split(mark) for x in column.cells]
    if len(titles) != 2 or column.rank == Rank.CHOSEN or any(len(pair) != 2 for pair in pairs):
        return [column]
    if (unit := re.search(r"[(\[].*", titles[1])) and not phrase_of(titles[0]).unit.given:
        titles[0] = f"{titles[0].strip()} {unit[0]}"
    headings = headings_of([[column.heading.cell._replace(value=x) for x in titles]], choices)
    if not all(heading.claim for heading in headings):
        return [column]
    return [
        Column(
            column.source,
            heading,
            [x._replace(value=pair[side]) for x, pair in zip(column.cells, pairs, strict=True)],
        )
        for side, heading in enumerate(headings)
    ]


def _plant_claim(column: Column) -> Claim | None:
    """Such a column's reader says what is wrong with its cells, so they need not be plausible."""
    if holds_hours(column):
        return Claim("shift", Rank.PLAIN)
    if column.meaning == "operators" and column.filled and not column.holds_figures:
        return Claim("operator", column.rank)
    if column.meaning == "tool_change" and any(own_unit(x).counts for x in column.filled):
        return Claim("tool_life", column.rank)
    is_label = column.rank == Rank.WEAK and not column.holds_figures  # as under a mere "Batch"
    return column.heading.claim if column.meaning in PLANT_KINDS and not is_label else None


def _claim(column: Column) -> Claim | None:
    phrase, claim = column.heading.phrase, column.heading.claim
    first = next((row for row, cell in enumerate(column.cells) if is_figure(cell)), None)
    if first is not None and KINDS.get(column.meaning or "") != "label":
        unit = own_unit(column.cells[first]).over(column.entry(first).unit)
        claim = claim_of(replace(phrase, unit=unit)) or claim
    if claim is None or KINDS[claim.meaning] in ("label", "text"):
        return claim
    if claim.meaning == "servers" and column.filled and not column.holds_figures:
        return Claim("machine", Rank.WEAK) if "parallel" not in phrase.concepts else claim
    if claim.rank == Rank.STANDARD:
        return claim
    return claim if _is_plausible(column, claim) else None


def _is_plausible(column: Column, claim: Claim) -> bool:
    if not column.holds_figures:
        is_meant = claim.meaning in ("cycle_time", "rate") or "buffer" in column.concepts
        return is_meant and claim.rank > Rank.WEAK
    entries = [column.entry(row) for row, cell in enumerate(column.cells) if is_figure(cell)]
    try:
        if claim.meaning in _LOSSES:
            return all(entry.share() < 1 for entry in entries)
        if claim.meaning == "servers":
            counts = sorted(entry.whole() for entry in entries)
            most = _MOST_OF_A_KIND if claim.rank == Rank.WEAK else _MOST_MACHINES
            return counts[len(counts) // 2] <= most
    except InputError:
        return False
    return True
