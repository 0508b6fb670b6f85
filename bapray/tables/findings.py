"""What has to be said about how a table was read."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from bapray.model.notes import Note

_MOST_NAMED = 8


def listed(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    return ", ".join(names[:most]) + ", ..." * (len(names) > most)


@dataclass
class Findings:
    notes: list[Note]
    _assumed: dict[str, list[str]] = field(default_factory=dict)

    def note(self, text: str) -> None:
        self._add(Note("assumed", text))

    def pass_over(self, text: str) -> None:
        self._add(Note("not_read", text))

    def warn(self, text: str) -> None:
        """Of a reading that may well be wrong."""
        self._add(Note("doubtful", text))

    def leave_out(self, text: str) -> None:
        """Of figures that would change the answer."""
        self._add(Note("unread_numbers", text))

    def assume(self, station: str, assumption: str) -> None:
        self._assumed.setdefault(assumption, []).append(station)

    def sum_up(self, stations: int) -> None:
        by_stations: dict[str, list[str]] = {}
        for assumption, all_names in self._assumed.items():
            names = list(dict.fromkeys(all_names))
            where = "every station" if len(names) == stations else listed(names)
            by_stations.setdefault(where, []).append(assumption)
        for where, assumptions in by_stations.items():
            self.note(f"Assumed for {where}: {'; '.join(assumptions)}.")

    def _add(self, note: Note) -> None:
        if note not in self.notes:
            self.notes.append(note)
