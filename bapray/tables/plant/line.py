"""The model as it grows from a table, and the cell behind each value of its plant."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from pydantic import ValidationError

from bapray.errors import suggest
from bapray.model.base import as_key
from bapray.model.network import Model
from bapray.model.problems import field_errors
from bapray.model.station import MAIN
from bapray.tables.choices import SECTIONS, Choices
from bapray.tables.columns import Entry
from bapray.tables.figures import is_figure
from bapray.tables.findings import Findings
from bapray.tables.machine import Context
from bapray.tables.naming import Draft
from bapray.tables.plant.entries import blaming, by_name
from bapray.tables.routes import named
from bapray.tables.spreads import mean_of

FieldPath = tuple[str | int, ...]  # from `model` on


class Input(NamedTuple):
    """The way into a station, or one of those into an assembly."""

    station: int
    key: str | None  # in the station's `needs`
    origins: list[int]
    needs: int


@dataclass
class Line:
    drafts: Sequence[Draft]
    stations: list[dict[str, Any]]  # with their routes
    context: Context
    choices: Choices
    sections: dict[str, dict[str, Any]] = field(default_factory=dict)  # the table's crews and so on
    sources: dict[FieldPath, Entry] = field(default_factory=dict)

    @property
    def findings(self) -> Findings:
        return self.context.findings

    def entries(self, meaning: str) -> dict[int, Entry]:
        """By station, for those that have one in the table."""
        found = {index: draft.shared(meaning) for index, draft in enumerate(self.drafts)}
        return {index: entry for index, entry in found.items() if entry}

    def entries_or_assumed(self, meaning: str) -> dict[int, Entry]:
        assumed = self.context.assumed.get(meaning)
        everywhere = dict.fromkeys(range(len(self.drafts)), assumed) if assumed else {}
        return everywhere | self.entries(meaning)

    def names(self, indices: Iterable[int]) -> list[str]:
        return [self.drafts[index].name for index in indices]

    def assume(self, index: int, assumption: str) -> None:
        self.findings.assume(self.drafts[index].name, assumption)

    def set(self, index: int, key: str, value: Any, source: Entry) -> None:
        self.stations[index][key] = value
        self.sources["stations", index, key] = source

    def add(self, section: str, name: str, value: Any, source: Entry) -> None:
        """To the crews, loops, products or shifts, as far as the job leaves it open."""
        self.sections.setdefault(section, {})[name] = value
        own = self.choices.section(section)
        if name not in own:
            self.sources[section, name] = source
        elif isinstance(value, dict) and isinstance(own[name], Mapping):
            for key in value.keys() - _with_plain_keys(own[name]).keys():
                self.sources[section, name, key] = source

    def name_in(self, section: str, text: str) -> str:
        """As the job or an earlier row spells it."""
        known = [*self.choices.section(section), *self.sections.get(section, ())]
        return next((name for name in known if name.casefold() == text.casefold()), text)

    def time(self, entry: Entry) -> float:
        with blaming(entry):
            time = self.context.clock.time(entry)
        if time < 0:
            raise entry.error(f"{entry.text} is no time; write one of 0 or more")
        return time

    @cached_property
    def is_routed(self) -> bool:
        return any("next" in station for station in self.stations)

    @cached_property
    def targets(self) -> list[list[int]]:
        """For each station, those that it feeds."""
        count = len(self.stations)
        if not self.is_routed:
            return [[index + 1] if index + 1 < count else [] for index in range(count)]
        positions = {station["name"]: index for index, station in enumerate(self.stations)}
        routes = (station.get("next", ()) for station in self.stations)
        listed = ([route] if isinstance(route, str) else route for route in routes)
        return [[positions[name] for name in names if name in positions] for names in listed]

    @cached_property
    def origins(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.stations]
        for origin, targets in enumerate(self.targets):
            for target in targets:
                found[target].append(origin)
        return found

    def is_fed(self, index: int) -> bool:
        """Whether it may have to wait for parts."""
        return bool(self.origins[index]) or isinstance(self.stations[index].get("arrivals"), dict)

    def inputs(self, index: int) -> list[Input]:
        station, origins = self.stations[index], self.origins[index]
        if not isinstance(needs := station.get("needs", 1), dict):
            return [Input(index, None, origins, needs)]
        own = [
            Input(index, x, [y], needs[x]) for y in origins if (x := self.drafts[y].name) in needs
        ]
        others = [origin for origin in origins if self.drafts[origin].name not in needs]
        main = Input(index, MAIN, others, needs.get(MAIN, 1))
        return [main, *own] if others or "arrivals" in station else own

    def input_named(self, text: str) -> str:
        return MAIN if text.casefold() == MAIN else named(text, self.drafts)

    def share_of(self, entry: Entry, way: Input) -> Entry | None:
        """An input's own figure, where a cell says `Wheels: 600; Frame: 4`."""
        if is_figure(entry.cell) or not (pieces := by_name(entry, must_be_marked=True)):
            return entry
        if way.key is None:
            raise entry.error(
                "this station has one buffer; write one figure, or name its feeders under `Needs`"
            )
        inputs, found = self.inputs(way.station), {}
        keys = {str(x.key): x.key for x in inputs}
        keys |= {name: x.key for x in inputs for name in self.names(x.origins)}
        for text, piece in pieces.items():
            if (name := self.input_named(text)) not in keys:
                raise entry.error(f"{text!r:.40} does not feed this station; {suggest(text, keys)}")
            found[keys[name]] = piece
        return found.get(way.key)

    def machines(self, index: int) -> float:
        """The model will refuse a number that is no count."""
        return max(float(self.stations[index].get("servers", 1)), 1)

    def interval(self, index: int) -> float:
        """Between a station's finished parts, while all its machines work."""
        station = self.stations[index]
        at_once: float = self.machines(index) * station.get("batch", 1)
        return mean_of(station["service"]) / at_once

    def pace(self, way: Input) -> float:
        """The time in which a station works off one part of an input."""
        return self.interval(way.station) / way.needs

    @property
    def model(self) -> dict[str, Any]:
        sections = {key: self._merged(key) for key in SECTIONS}
        sections["deadlock"] = self.choices.sections.get("deadlock")
        model = {"stations": self.stations, "time_unit": self.context.clock.unit} | sections
        return {key: value for key, value in model.items() if value is not None}

    def _merged(self, section: str) -> Any:
        given, own = self.choices.sections.get(section), self.sections.get(section)
        if not own or not isinstance(given or {}, Mapping):
            return given
        merged = own | self.choices.section(section)
        for name, value in own.items():
            if isinstance(value, dict) and isinstance(merged[name], Mapping):
                merged[name] = value | _with_plain_keys(merged[name])
        return merged

    def source_of(self, path: FieldPath) -> Entry | None:
        starts = (path[:end] for end in range(len(path), 0, -1))
        return next((self.sources[start] for start in starts if start in self.sources), None)

    def check(self) -> None:
        """Raises what the model would refuse in an optional column, while that can still be left out."""
        if not any(entry.column.is_optional for entry in self.sources.values()):
            return
        try:
            Model.model_validate(self.model)
        except ValidationError as invalid:
            for error in field_errors(invalid):
                if (entry := self.source_of(error.path)) and entry.column.is_optional:
                    raise entry.error(error.problem) from None


def _with_plain_keys(given: Mapping[Any, Any]) -> dict[str, Any]:
    return {as_key(str(key)): value for key, value in given.items()}


def one_or_by_input(values: Mapping[str | None, Any]) -> Any:
    first, *others = values.values()
    return first if all(other == first for other in others) else dict(values)
