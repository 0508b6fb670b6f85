"""When each station works: a shift's name, its hours, or how many shifts or hours a day has."""

import re

from bapray.model.units import SECONDS
from bapray.tables.choices import flag
from bapray.tables.columns import Entry
from bapray.tables.figures import is_figure
from bapray.tables.findings import listed
from bapray.tables.phrases import folded
from bapray.tables.plant.hours import DAY, Hours, hours_in
from bapray.tables.plant.line import Line

_START, _SHIFT = 6 * 60, 8 * 60  # minutes
_SEVERAL = r"shifts|schichten|equipes|turnos"
_COUNTED = re.compile(r"([1-3])[ -]?(?:shifts?|schicht(?:en|ig)?|equipes?|turnos?|x ?8 ?h?)")
_ALWAYS = ("24/7", "always", "continuous", "durchgehend", "continu", "continuo")


def add_shifts(line: Line) -> None:
    entries = line.entries_or_assumed("shift")
    if not entries:
        return
    of_the_job = line.choices.section("shifts")
    names = {index: line.name_in("shifts", entry.text) for index, entry in entries.items()}
    own = {index: entry for index, entry in entries.items() if names[index] not in of_the_job}
    lengths = {index: x for index, entry in own.items() if (x := _length(entry)) is not None}
    if (
        len(lengths) == len(line.stations)
        and len(set(lengths.values())) == 1
        and own[0].column.is_optional
    ):
        _about_equal_hours(line, own[0])
        return
    for index, entry in own.items():
        if index not in lengths:
            names[index] = _add_shift(line, _hours(entry), entry)
        elif lengths[index] < DAY:
            hours = Hours(f"{lengths[index] / 60:g} h a day", [(_START, _START + lengths[index])])
            names[index] = _add_shift(line, hours, entry)
            line.assume(index, f"it works {hours.name} from 6:00, without breaks")
        else:
            del names[index]
    names = {index: line.name_in("shifts", name) for index, name in names.items()}
    known = {*of_the_job, *line.sections.get("shifts", ())}
    if unknown := [index for index, name in names.items() if name not in known]:
        entry = entries[unknown[0]]
        if (
            len(unknown) == len(line.stations)
            and len(set(names.values())) == 1
            and not known
            and entry.column.is_optional
        ):
            _about_equal_hours(line, entry)
            return
        raise entry.error(
            f"nothing gives the hours of {listed(list(dict.fromkeys(repr(names[x]) for x in unknown)))}; "
            f"write `{entry.text[:40]} (06:00-14:00)` with the right ones, or give `shifts` in a job"
        )
    for index in range(len(line.stations)):
        if index in names:
            line.set(index, "shift", names[index], entries[index])
        elif index not in entries:
            line.assume(index, "it works round the clock")
    if names:
        line.findings.note("With shifts, all results count calendar time, closed hours included.")


def _about_equal_hours(line: Line, entry: Entry) -> None:
    line.findings.note(
        f"{entry.column.title!r} is the same for all stations, so results count working time. For "
        f"calendar time, clear it and give {flag('assume', 'shift', '06:00-22:00')} with your hours."
    )


def _length(entry: Entry) -> int | None:
    """The minutes a day, of a cell that does not say when they are."""
    text, phrase = folded(entry.text), entry.column.heading.phrase
    if text in _ALWAYS:
        return DAY
    if counted := _COUNTED.fullmatch(text):
        return int(counted[1]) * _SHIFT
    if not is_figure(entry.cell):
        return None
    number, unit = entry.amount()
    is_count = unit.per_time or "count" in phrase.concepts or not entry.column.is_optional
    if not (unit.time or is_count or re.search(_SEVERAL, folded(entry.column.title))):
        return None  # the number of a shift is its name
    minutes = number * (float(SECONDS[unit.time]) / 60 if unit.time else _SHIFT)
    if not 1 <= minutes <= DAY:
        raise entry.error(
            f"{entry.text} does not fit a day; write up to 3 shifts, hours such as `16 h`, or 06:00-22:00"
        )
    return round(minutes)


def _hours(entry: Entry) -> Hours:
    try:
        return hours_in(entry.text[:500])
    except ValueError as error:
        raise entry.error(str(error)) from None


def _add_shift(line: Line, hours: Hours, entry: Entry) -> str:
    """Gives its name."""
    spelt = ", ".join("-".join(f"{x // 60:02}:{x % 60:02}" for x in span) for span in hours.spans)
    name = line.name_in("shifts", hours.name or spelt)
    if not hours.spans:
        return name
    if line.context.clock.unit is None:
        mend = flag("assume", "time_unit", "min")
        raise entry.error(f"hours need cycle times with a unit; give {mend} with the right one")
    shift = {"period": "24 h", "open": [[f"{x} min" for x in span] for span in hours.spans]}
    if line.sections.get("shifts", {}).get(name, shift) != shift:
        raise entry.error(f"{name!r} has other hours in an earlier row; give each its own name")
    line.add("shifts", name, shift, entry)
    return name
