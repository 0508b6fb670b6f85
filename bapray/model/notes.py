"""What bapray says beside an answer: its assumptions and warnings."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, Literal

# Users' programs test for these, so a kind is never renamed. docs/reference.md explains each.
Kind = Literal[
    "assumed", "not_read", "bounds_chosen", "approximate", "price", "far_from_today",
    "run_too_short", "unsettled", "unstable", "deadlock", "can_lock", "not_measurable",
    "out_of_reach", "too_rare", "near_limit", "no_gain", "cut_short", "time_limit",
    "not_reused", "upgraded", "few_rows", "out_of_range", "other",
    "unread_numbers", "doubtful", "assumption_matters", "scarce",
]  # fmt: skip

_DOUBTING_INPUT: set[Kind] = {"unread_numbers", "doubtful", "assumption_matters", "far_from_today"}
# `other` is for a run that was stored without kinds, and whose notes may be any of these.
_GRAVE: set[Kind] = {
    *_DOUBTING_INPUT, "run_too_short", "unsettled", "unstable", "deadlock", "not_measurable",
    "out_of_reach", "too_rare", "no_gain", "cut_short", "other",
}  # fmt: skip


@dataclass(frozen=True)
class Note:
    """An assumption or a warning. Programs go by its kind, since its text may be reworded."""

    kind: Kind
    text: str

    @property
    def is_grave(self) -> bool:
        """Whether the answer should not be read without it."""
        return self.kind in _GRAVE

    @property
    def doubts_input(self) -> bool:
        """Whether the answer may be for another line than was meant, so that it is read first."""
        return self.kind in _DOUBTING_INPUT


def notes_as_json(notes: Iterable[Note]) -> dict[str, Any]:
    """The two fields that every result has for its notes, without repeats."""
    unique = list(dict.fromkeys(notes))
    return {"notes": [note.text for note in unique], "warnings": [asdict(note) for note in unique]}


def about(subject: str, notes: Iterable[Note]) -> list[Note]:
    return [Note(note.kind, f"{subject}: {note.text}") for note in notes]
