"""A station table, one row a station, as the `stations` of a job."""

import re
from collections.abc import Sequence
from datetime import time, timedelta
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from bapray.errors import InputError, suggest
from bapray.model.base import MAX_STATIONS
from bapray.reading.headers import KEYS, MISLEADING, SECONDS, UNIT_NAMES, Header, plain_words, read_header, seconds_in
from bapray.reading.sheet import Cell, Row, Sheet, read_sheet

_EMPTY = ("", "-", "\u2013", "\u2014", "n/a", "na", "none", "null")
_TOTALS = ("total", "totals", "sum", "grand total", "average")
_KINDS = {
    **dict.fromkeys(("exponential", "exp", "expo"), "exponential"),
    **dict.fromkeys(("deterministic", "fixed", "constant", "const", "det"), "deterministic"),
    **dict.fromkeys(("lognormal", "logn"), "lognormal"),
    **dict.fromkeys(("normal", "gaussian"), "normal"),
    **{kind: kind for kind in ("erlang", "gamma", "weibull", "uniform", "triangular")},
}
_COLUMN_OF_FIELD = {"service": "cycle_time", "uptime": "mtbf", "repair": "mttr", "arrivals": "arrival_rate"}


def _is_header(texts: Sequence[str]) -> bool:
    return {"name", "cycle_time"} <= {read_header(text[:200]).key for text in texts}


def read_stations(path: Path, notes: list[str]) -> "StationTable":
    sheet = read_sheet(path, _is_header, "the columns `name` and `cycle_time`", 2 * MAX_STATIONS, notes)
    return StationTable(sheet, notes)


class StationTable:
    def __init__(self, sheet: Sheet, notes: list[str]) -> None:
        self._sheet, self._notes = sheet, notes
        self._headers = [read_header(cell.text) for cell in sheet.header]
        self._columns = self._find_columns()
        self._rows = self._station_rows()
        self._names = [row[self._columns["name"]].text for row in self._rows]
        self._base = self._base_unit()
        self._assumed: dict[str, list[str]] = {}
        self.stations = [self._station(row) for row in self._rows]
        for assumption, names in self._assumed.items():
            where = (
                "every station" if len(names) == len(self._rows) else ", ".join(names[:8]) + ", ..." * (len(names) > 8)
            )
            notes.append(f"Assumed for {where}: {assumption}.")

    def locate(self, path: tuple[str | int, ...]) -> str:
        """The cell behind a field of `stations`."""
        if not path or not isinstance(path[0], int):
            return self._sheet.name
        row = self._rows[path[0]]
        keys = [_COLUMN_OF_FIELD.get(str(step), str(step)) for step in path[1:]]
        column = next((self._columns[key] for key in reversed(keys) if key in self._columns), None)
        return f"{self._sheet.name}, row {row[0].row + 1}" if column is None else self._sheet.where(row[column])

    def _find_columns(self) -> dict[str, int]:
        sheet, columns, unread = self._sheet, dict[str, int](), []
        # A column under its own name goes before one under a synonym, as `name` does before `step`.
        for cell in sorted(sheet.header, key=lambda cell: plain_words(cell.text) != "name"):
            key = self._headers[cell.column].key
            is_second_label = (
                key == "name"
                and key in columns
                and plain_words(sheet.header[columns[key]].text) == "name" != plain_words(cell.text)
            )
            if key is None or is_second_label:
                unread += [cell] if cell.text else []
            elif key in columns:
                raise sheet.error(
                    cell, f"{cell.text!r} and {sheet.header[columns[key]].text!r} both mean `{key}`; rename one"
                )
            else:
                columns[key] = cell.column
        for cell in unread:
            words = plain_words(re.sub(r"[(\[].*|%", "", cell.text))
            if words in MISLEADING and not (words == "availability" and "mtbf" in columns):
                raise sheet.error(cell, f"{cell.text!r} cannot be used; {MISLEADING[words]}, and remove this column")
            squashed = words.replace(" ", "")
            close = get_close_matches(squashed, KEYS, 1, 0.84) or [
                key for key in KEYS if sorted(key) == sorted(squashed)
            ]
            if close and KEYS[close[0]] not in columns:
                raise sheet.error(
                    cell, f"{cell.text!r} is unknown; write `{KEYS[close[0]]}` if you mean that, or else rename it"
                )
        if unread:
            self._notes.append(f"Columns that were not read: {', '.join(cell.text[:40] for cell in unread[:12])}.")
        return columns

    def _station_rows(self) -> list[Row]:
        sheet, name, cycle = self._sheet, self._columns["name"], self._columns["cycle_time"]
        last = max((i for i, row in enumerate(sheet.rows) if row and re.search(r"\d", row[cycle].text)), default=-1)
        rows: list[Row] = []
        for position, row in enumerate(sheet.rows):
            filled = [cell for cell in row if cell.text]
            read = [cell for cell in filled if cell.column in self._columns.values()]
            if not read or _is_header([cell.text for cell in row]):
                continue
            if filled[0].text.startswith("#") and not re.fullmatch(r"[\d.,]+", row[cycle].text):
                continue
            if not rows and not row[name].text and not any(re.match(r"[\d.,]+$", cell.text) for cell in read):
                for cell in read:  # a row of units under the header
                    self._headers[cell.column] = Header(self._headers[cell.column].key, plain_words(cell.text))
                continue
            is_apart = position > last and (not all(sheet.rows[last + 1 : position]) or len(filled[0].text.split()) > 3)
            if (len(filled) == 1 and is_apart) or (
                position >= last and rows and plain_words(filled[0].text) in _TOTALS
            ):
                self._notes.append(
                    f"Row {row[0].row + 1} ({filled[0].text[:40]}) was taken for a footer, not a station."
                )
                continue
            for cell in (row[name], row[cycle]):
                if not cell.text:
                    raise sheet.error(cell, "is empty; fill it in, or start the row with # if it is no station")
            rows.append(row)
        if not rows:
            raise InputError(f"{sheet.name}: has no stations under its header; add a row for each")
        return rows

    def _cell(self, row: Row, key: str) -> Cell | None:
        cell = row[self._columns[key]] if key in self._columns else None
        return cell if cell and (cell.text.lower() not in _EMPTY or key == "cycle_time") else None

    def _counts_cycles(self, key: str) -> bool:
        return key == "mtbf" and self._headers[self._columns[key]].unit in ("cycles", "parts", "operations", "pcs")

    def _quantity(self, cell: Cell, key: str) -> tuple[float, float | None]:
        """A number and the seconds in its time unit, which is the cell's own or else its header's."""
        if isinstance(cell.value, time | timedelta) and "s" in cell.number_format and key != "arrival_rate":
            clock = cell.value
            seconds = (
                clock.total_seconds()
                if isinstance(clock, timedelta)
                else 3600 * clock.hour + 60 * clock.minute + clock.second + clock.microsecond / 1e6
            )
            return seconds, 1.0
        if isinstance(cell.value, str) and ":" in cell.text and key != "arrival_rate":
            if not (parts := re.fullmatch(r"(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)", cell.text)):
                raise self._sheet.error(
                    cell, f"{cell.text!r:.40} is ambiguous; write hours:minutes:seconds, or a number"
                )
            return 3600 * int(parts[1]) + 60 * int(parts[2]) + float(parts[3]), 1.0
        own = re.fullmatch(r"(.*\d) ?([a-zA-Z/ ]+)\.?", cell.text) if isinstance(cell.value, str) else None
        unit = plain_words(own[2]) if own else self._headers[cell.column].unit
        seconds_per_unit = seconds_in(unit, is_rate=key == "arrival_rate")
        if unit and seconds_per_unit is None and not self._counts_cycles(key):
            example = "1/h or per min" if key == "arrival_rate" else "s, min, h or d"
            raise self._sheet.error(
                cell if own else self._sheet.header[cell.column], f"the unit {unit!r} is not known; use {example}"
            )
        return self._sheet.number(cell, own[1] if own else None), seconds_per_unit

    def _base_unit(self) -> float | None:
        """All times are converted to the cycle times' unit."""
        column = self._columns["cycle_time"]
        base = SECONDS.get(self._headers[column].unit) or self._quantity(self._rows[0][column], "cycle_time")[1]
        if base:
            self._notes.append(f"Times are in {UNIT_NAMES[base]}s, and throughput is in parts per {UNIT_NAMES[base]}.")
        return base

    def _time(self, row: Row, key: str) -> float | None:
        if (cell := self._cell(row, key)) is None:
            return None
        number, seconds = self._quantity(cell, key)
        if number == 0 or (
            seconds is None and (self._base is None or self._counts_cycles(key) or self._clock(row, key))
        ):
            return number
        if seconds is None or self._base is None:
            bare = self._sheet.header[self._columns[key if seconds is None else "cycle_time"]]
            raise self._sheet.error(
                bare, f"{bare.text!r} has no unit, but other times have one; add it, as in `{bare.text} (min)`"
            )
        return number * self._base / seconds if key == "arrival_rate" else number * seconds / self._base

    def _clock(self, row: Row, key: str) -> bool:
        """Whether this is an uptime that the row's `clock` says is counted in operations."""
        cell = self._cell(row, "clock")
        return key == "mtbf" and cell is not None and cell.text.lower() == "cycles"

    def _share(self, cell: Cell, text: str | None = None) -> float:
        if isinstance(cell.value, str) and (text or cell.text).endswith("%"):
            return float(f"{self._sheet.number(cell, (text or cell.text).rstrip('% ')) / 100:.12g}")
        number = self._sheet.number(cell, text)
        in_percent = self._headers[cell.column].unit == "%" and "%" not in re.sub(
            r'"[^"]*"|\\.', "", cell.number_format
        )
        return float(f"{number / 100:.12g}") if in_percent else number

    def _assume(self, row: Row, assumption: str) -> None:
        self._assumed.setdefault(assumption, []).append(row[self._columns["name"]].text)

    def _station(self, row: Row) -> dict[str, Any]:
        station: dict[str, Any] = {"name": row[self._columns["name"]].text, "service": self._service(row)}
        for key in ("servers", "buffer", "buffer_cost", "server_cost"):
            if cell := self._cell(row, key):
                is_unlimited = key == "buffer" and cell.text.lower() in (
                    "unlimited",
                    "inf",
                    "infinite",
                    "infinity",
                    "\u221e",
                )
                bare = (
                    re.sub(r"[$\u20ac\u00a3\u00a5]|EUR|USD|GBP", "", cell.text).strip()
                    if key.endswith("cost")
                    else None
                )
                station[key] = "unlimited" if is_unlimited else self._sheet.number(cell, bare)
        for key in ("scrap", "rework"):
            if cell := self._cell(row, key):
                station[key] = self._share(cell)
                if station[key] >= 1:
                    raise self._sheet.error(
                        cell, f"{cell.text} is not a share below 1; write 2% or 0.02 for two in a hundred"
                    )
        if (cell := self._cell(row, "arrival_rate")) and cell.text.lower() == "unlimited":
            station["arrivals"] = "unlimited"
        elif rate := self._time(row, "arrival_rate"):
            station["arrivals"] = {"dist": "exponential", "rate": rate}
            self._assume(row, "parts arrive at random, and are lost if the buffer is full")
        elif row is self._rows[0] and station.get("buffer") and "next" not in self._columns:
            self._assume(row, "it never lacks parts, so its buffer has no effect (`buffer` is in FRONT of a station)")
        return station | self._failure(row) | self._next(row)

    def _service(self, row: Row) -> dict[str, Any]:
        mean, cell, spread = (self._time(row, "cycle_time"), self._cell(row, "distribution"), self._cell(row, "cv"))
        if mean is None or mean <= 0:
            raise self._sheet.error(row[self._columns["cycle_time"]], "write a time above 0")
        cv, sd = spread and self._share(spread), self._time(row, "sd")
        if spread and sd is not None and abs(sd / mean - (cv or 0)) > 0.01:
            raise self._sheet.error(spread, "disagrees with the standard deviation in this row; keep one of them")
        cv, spread = (sd / mean, self._cell(row, "sd")) if cv is None and sd is not None else (cv, spread)
        if cell is None:
            kind = "exponential" if cv in (None, 1) else "deterministic" if cv == 0 else "gamma"
            self._assume(row, f"{kind} cycle times" + (" (add a `cv` column if they vary less)" if cv is None else ""))
        else:
            word, digits = re.fullmatch(r"(.*?)(\d{0,4})", re.sub(r"[\W_]", "", cell.text.lower())).groups()  # type: ignore[union-attr]
            if word not in _KINDS or (digits and (word != "erlang" or not int(digits))):
                raise self._sheet.error(
                    cell, f"{cell.text!r:.40} is not known; {suggest(word, dict.fromkeys(_KINDS.values()))}"
                )
            kind, cv = _KINDS[word], int(digits) ** -0.5 if digits and cv is None else cv
        return self._distribution(kind, mean, cv, spread or cell or row[0])

    def _distribution(self, kind: str, mean: float, cv: float | None, cell: Cell) -> dict[str, Any]:
        if kind in ("exponential", "deterministic"):
            if cv not in (None, fixed := int(kind == "exponential")):
                raise self._sheet.error(cell, f"{kind} times have a cv of {fixed}; clear it, or choose gamma")
            return {"dist": kind, "mean": mean}
        if cv is None or cv < 0:
            raise self._sheet.error(cell, f"{kind} times need a `cv` of 0 or more; add it")
        if cv == 0:
            return {"dist": "deterministic", "mean": mean}
        if kind == "erlang":
            if abs(max(round(cv**-2), 1) ** -0.5 - cv) > 0.011:
                raise self._sheet.error(
                    cell, "Erlang times have a cv of 1, 0.71, 0.58, 0.5 and so on; correct it, or choose gamma"
                )
            return {"dist": kind, "mean": mean, "phases": round(cv**-2)}
        if kind in ("uniform", "triangular"):
            reach = cv * (3 if kind == "uniform" else 6) ** 0.5
            if reach > 1:
                raise self._sheet.error(cell, f"{kind} times cannot have a cv above {cv / reach:.3f}; choose gamma")
            return {"dist": kind, "min": mean * (1 - reach), "max": mean * (1 + reach)} | (
                {"mode": mean} if kind != "uniform" else {}
            )
        return {"dist": kind, "mean": mean, "cv": cv}

    def _failure(self, row: Row) -> dict[str, Any]:
        uptime, repair = self._time(row, "mtbf"), self._time(row, "mttr")
        if not uptime and not repair:
            return {}
        if not uptime or not repair:
            given, missing = ("mtbf", "mttr") if uptime else ("mttr", "mtbf")
            raise self._sheet.error(
                row[self._columns.get(missing, self._columns[given])],
                f"`{given}` needs an `{missing}` above 0; give both or neither",
            )
        cell = self._cell(row, "clock")
        clock = cell.text if cell else "cycles" if self._counts_cycles("mtbf") else "busy"
        self._assume(
            row,
            "exponential uptimes and repairs" + (", and a machine ages only while it works" if clock == "busy" else ""),
        )
        times = {key: {"dist": "exponential", "mean": mean} for key, mean in (("uptime", uptime), ("repair", repair))}
        return {"failure": times | {"clock": clock}}

    def _next(self, row: Row) -> dict[str, Any]:
        if (cell := self._cell(row, "next")) is None:
            is_routed = row is self._rows[-1] and any(self._cell(other, "next") for other in self._rows)
            return {"next": "exit"} if is_routed else {}
        if cell.text in self._names or not re.search(r"[:=%]", cell.text):
            return {"next": self._station_named(cell.text)}
        shares: dict[str, float] = {}
        end = 0
        for route in re.finditer(r"(.+?)[ :=(]+(\d*[.,]?\d+ ?%?)\)?(?: ?[;,/|] ?| (?=\D)|$)", cell.text[:2_000]):
            name, end = self._station_named(route[1].strip()), route.end()
            shares[name] = shares.get(name, 0) + self._share(cell, route[2])
        if end < len(cell.text):
            raise self._sheet.error(cell, "write a station, `exit`, or shares such as `drill: 40%; mill: 60%`")
        return {"next": shares}

    def _station_named(self, text: str) -> str:
        alike = [name for name in self._names if name.casefold() == text.casefold()]
        return alike[0] if len(alike) == 1 else text
