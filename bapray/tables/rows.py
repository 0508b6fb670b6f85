"""Which rows of a table are machines, which are buffers, and which are neither."""

import math
import re
from contextlib import suppress
from statistics import fmean
from typing import NamedTuple

from bapray.errors import InputError
from bapray.tables.assignment import Assignment
from bapray.tables.columns import Entry
from bapray.tables.figures import is_figure
from bapray.tables.findings import Findings
from bapray.tables.meanings import PACE, Rank
from bapray.tables.phrases import phrase_of, words_of
from bapray.tables.plant.line_figures import names_line_figure
from bapray.tables.vocabulary import AVERAGES, LINE_FACTS, REMARKS, SUMS

_ROOM = ("buffer", "buffer_after", "capacity")
_WORDS_OF_A_REMARK = 4
_ROUNDED = 0.005


class Rows(NamedTuple):
    machines: list[int]
    buffers: dict[int, Entry]  # by row, with the entry of its size


def sort_rows(assignment: Assignment, findings: Findings) -> Rows:
    return _Sorter(assignment, findings).sort()


class _Sorter:
    def __init__(self, assignment: Assignment, findings: Findings) -> None:
        self._assignment, self._block, self._findings = assignment, assignment.block, findings
        self._paces = [assignment.read[meaning] for meaning in PACE if meaning in assignment.read]
        self._naming = [x for x in assignment.labels if x.meaning not in ("type", "line")]
        self._naming = self._naming or self._block.columns[:1]
        timed = [row for row in range(self._block.size) if re.search(r"\d", self._pace(row).text)]
        self._last = max(timed, default=-1)
        self._rows = Rows([], {})
        self._times: list[float] = []  # of the machines so far
        self._is_below_a_sum = False

    def sort(self) -> Rows:
        for row in range(self._block.size):
            if all(entry.cell.says_nothing for entry in self._used(row)):
                continue
            if size := self._buffer_size(row):
                self._rows.buffers[row] = size
            elif kind := self._no_station(row):
                first = self._filled(row)[0]
                place = self._label(row)[:40] or first.cell.address
                say = (
                    self._findings.warn
                    if self._may_have_been_station(row)
                    else self._findings.pass_over
                )
                say(f"{place!r} was taken for {kind}, not a station.")
            else:
                self._doubt(row)
                self._rows.machines.append(row)
                self._times.append(self._time(row))
        if not self._rows.machines:
            name = self._block.grid.name
            raise InputError(f"{name}: has no stations under its header; add a row for each")
        return self._rows

    def _filled(self, row: int) -> list[Entry]:
        return [column.entry(row) for column in self._block.columns if column.cells[row].text]

    def _used(self, row: int) -> list[Entry]:
        needed = (x for x in self._assignment.read.values() if not x.is_optional)
        columns = {*needed, *self._naming}
        return [x for x in self._filled(row) if x.column in columns]

    def _pace(self, row: int) -> Entry:
        entries = [column.entry(row) for column in self._paces]
        return next((entry for entry in entries if not entry.cell.says_nothing), entries[0])

    def _time(self, row: int) -> float:
        with suppress(InputError):
            return self._pace(row).amount()[0]
        return math.nan

    def _label(self, row: int) -> str:
        cells = [column.cells[row] for column in self._naming]
        return next((cell.text for cell in cells if cell.text and not is_figure(cell)), "")

    def _is_apart(self, row: int) -> bool:
        machines = self._rows.machines
        return bool(machines) and any(machines[-1] < gap <= row for gap in self._block.after_gaps)

    def _buffer_size(self, row: int) -> Entry | None:
        record = self._assignment.record(row)
        sizes = list(filter(None, map(record.given, _ROOM)))
        kinds = [x.cells[row].text for x in self._assignment.labels if x.meaning == "type"]
        is_typed = any(phrase_of(kind).concepts & {"buffer", "stock"} for kind in kinds)
        if not sizes and (count := record.given("servers")) and count.column.rank == Rank.WEAK:
            sizes = [count]
        has_pace = not self._pace(row).cell.says_nothing and self._time(row) != 0
        if not sizes or (has_pace and not is_typed) or self._is_sum(row):
            return None
        label = self._label(row)
        is_named = phrase_of(label).concepts & {"buffer", "stock"} or re.fullmatch(
            r"B\W?\d+", label
        )
        if not (is_typed or is_named or row < self._last):
            return None  # the last station, whose time is missing
        is_own_column = not any(
            is_figure(cell) and is_figure(self._pace(other).cell) and not self._is_sum(other)
            for other, cell in enumerate([] if is_typed or is_named else sizes[0].column.cells)
        )
        return sizes[0] if is_own_column else None

    def _is_sum(self, row: int) -> bool:
        words, time = words_of(self._label(row)), self._time(row)
        if not words:
            is_unnamed = not any(column.cells[row].text for column in self._naming)
            return is_unnamed and self._sums_up(row)
        if SUMS.isdisjoint(words):
            return False
        others = " ".join(word for word in words if word not in SUMS | LINE_FACTS)
        # "Total inspection" may be a station.
        return phrase_of(others).is_known or math.isnan(time) or self._looks_derived(row)

    def _sums_up(self, row: int) -> bool:
        """Whether its time is the sum or the mean of the last few."""
        tails = [self._times[start:] for start in range(len(self._times) - 1)]
        figures = [*map(sum, tails), *map(fmean, tails[:1] if self._do_times_differ(row) else [])]
        return any(math.isclose(self._time(row), x, rel_tol=_ROUNDED) for x in figures)

    def _do_times_differ(self, row: int) -> bool:
        """On a balanced line, and in its midst, a time equals the others' mean by chance."""
        return len(set(self._times)) > 1 and not any(
            map(self._may_be_station, range(row + 1, self._last + 1))
        )

    def _may_be_station(self, row: int) -> bool:
        return (SUMS | AVERAGES | LINE_FACTS).isdisjoint(words_of(self._label(row))) and self._time(
            row
        ) > 0

    def _looks_derived(self, row: int) -> bool:
        stands_off = self._is_apart(row) or self._is_below_a_sum
        return stands_off or self._sums_up(row) or (row >= self._last and self._is_sparse(row))

    def _no_station(self, row: int) -> str | None:
        filled, label = self._filled(row), self._label(row)
        is_long = len(filled[0].text.split()) >= _WORDS_OF_A_REMARK
        if row in self._block.headlines or (len(filled) == 1 and label.endswith(":")):
            return "a heading"
        if REMARKS.issuperset(words_of(label) or [""]) and not any(
            is_figure(x.cell) for x in filled
        ):
            return "remarks"
        if self._is_sum(row):
            self._is_below_a_sum = True
            return "a sum"
        is_beyond = row > self._last and (self._is_apart(row) or self._is_below_a_sum or is_long)
        if is_beyond and len(filled) <= 2 and self._rows.machines:
            return "a footer"
        words = set(words_of(label))
        if re.search(r"\d", re.sub(r"\(.*", "", label)) and not self._is_below_a_sum:
            return None
        is_plain = phrase_of(" ".join(words - AVERAGES - LINE_FACTS)).is_known
        stands_off = self._is_apart(row) or self._is_below_a_sum
        is_last = row >= self._last and len(self._times) > 1
        is_copied = self._time(row) in self._times and self._do_times_differ(row)
        repeats_one = is_last and (is_copied or self._is_sparse(row))
        if (words & AVERAGES and (is_plain or self._looks_derived(row))) or (
            words & LINE_FACTS and (stands_off or (is_plain and repeats_one))
        ):
            return "a figure of the whole line"
        return None

    def _may_have_been_station(self, row: int) -> bool:
        """One that was passed over, though it has a time, a name of its own, and follows the others closely."""
        words = set(words_of(self._label(row))) - SUMS - AVERAGES - LINE_FACTS
        is_plain = phrase_of(" ".join(words)).is_known
        stands_off = self._is_apart(row) or self._sums_up(row) or row - 1 not in self._rows.machines
        return self._time(row) > 0 and not (is_plain or stands_off)

    def _is_sparse(self, row: int) -> bool:
        """Whether it has a name and a time alone, where the machines before it have more."""
        before = self._rows.machines[-1:]
        return len(self._used(row)) <= 2 and any(len(self._used(other)) > 2 for other in before)

    def _doubt_kind(self, row: int) -> None:
        label, words = self._label(row), phrase_of(self._label(row))
        if words.is_known and words.concepts == {"buffer"}:
            self._findings.warn(
                f"{label!r} was read as a machine, since it has a time. If it is a buffer, clear that."
            )
        if names_line_figure(label) and len(self._filled(row)) == 2:
            self._findings.warn(
                f"{label!r} was read as a station. If it is a figure of the line, write `{label}:`."
            )
        before = self._label(self._rows.machines[-1]) if self._rows.machines else ""
        is_twin = before[:-1] == label[:-1] and (before[-1:] + label[-1:]).lower() == "ab"
        if is_twin and re.search(r"\d\W?.$", label) and self._time(row) == self._times[-1]:
            self._findings.warn(
                f"{before!r} and {label!r} were read as stations in series. If they stand in parallel, "
                "keep one row, with 2 under `Machines`."
            )

    def _doubt(self, row: int) -> None:
        adds_up = len(self._times) > 2 and math.isclose(self._time(row), sum(self._times))
        stands_off = (self._is_apart(row) or self._is_below_a_sum) and self._is_sparse(row)
        is_named_so = not (SUMS | AVERAGES).isdisjoint(words_of(self._label(row)))
        is_suspect = is_named_so and bool(self._times)
        self._doubt_kind(row)
        if is_suspect or (row >= self._last - 2 and (adds_up or stands_off)):
            why = "its time is the sum of those above" if adds_up else "it stands apart"
            why = "it is named like a sum" if is_suspect else why
            self._findings.warn(
                f"{self._label(row)!r} was read as a station, though {why}. If it is none, start "
                "its row with `# `."
            )
