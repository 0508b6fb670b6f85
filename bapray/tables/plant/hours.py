"""Working hours in a cell, such as `06:00-14:00, 14:30-22:00` or `days (6-22)`."""

import re
from typing import NamedTuple

from bapray.tables.columns import Column
from bapray.tables.phrases import words_of

DAY = 24 * 60  # minutes
_TIME = r"(\d{1,2})(?:[:.h]([0-5]\d))?(?::00)? ?(?:([ap])\.?m\.?|h|uhr)?"
_SPAN = re.compile(
    rf"(?<![\w:.]){_TIME} ?(?:[-\u2013\u2014]|to|bis|[a\u00e0]) ?{_TIME}(?![\w:])", re.IGNORECASE
)
_JOINING = re.compile(r"\b(?:and|und|et|y|from|von|de)\b|[,;+&/():=]", re.IGNORECASE)
_WEEKDAYS = """mon monday fri friday sat saturday sun sunday weekdays weekend mo fr sa so montag freitag
werktags lun lundi ven vendredi sam samedi lunes vie viernes sab sabado"""
_OF_HOURS = {"shift", "service", "run", "production", "time", "available"}


class Hours(NamedTuple):
    name: str  # empty if the cell gives none
    spans: list[tuple[int, int]]  # in minutes of the day


def hours_in(text: str) -> Hours:
    """Raises a ValueError with the mend."""
    spans = [(_minute(*x.groups()[:3]), _minute(*x.groups()[3:])) for x in _SPAN.finditer(text)]
    if not spans:
        return Hours(text, [])
    name = " ".join(_JOINING.sub(" ", _SPAN.sub(" ", text)).split())
    if not set(_WEEKDAYS.split()).isdisjoint(words_of(name)):
        raise ValueError("a cell's hours hold on every day; give a week under `shifts` in a job")
    if any(max(span) > DAY or span[0] == span[1] for span in spans):
        raise ValueError(f"{text!r:.40} are no hours of a day; write them like 06:00-14:00")
    return Hours(name, spans)


def _minute(hour: str, minute: str | None, half: str | None) -> int:
    hours = int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour)
    return 60 * hours + int(minute or 0)


def holds_hours(column: Column) -> bool:
    """Under `Working hours` or `Arbeitszeit`, which would otherwise be a cycle time."""
    phrase, texts = column.heading.phrase, [cell.text[:200] for cell in column.filled]
    is_about_time = bool(phrase.unit.time == "h" or "time" in phrase.concepts)
    if not (phrase.is_known and is_about_time and phrase.concepts <= _OF_HOURS and texts):
        return False
    return all(_SPAN.search(text) and re.search(r"\d[:h]\d\d", text) for text in texts)
