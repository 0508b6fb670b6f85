"""What a model may say, but seldom means."""

from collections.abc import Iterator

from bapray.model.network import Model
from bapray.model.notes import Note
from bapray.model.references import unused_names
from bapray.model.units import span_text

_SELDOM_OPEN = 0.02  # of a period; hours that were taken for minutes come to less


def oddities(model: Model) -> Iterator[Note]:
    if any(gap.dist == "poisson" for gap in model.feeds.values()):
        yield Note(
            "doubtful",
            "`dist: poisson` makes the time between arrivals a whole number. For Poisson arrivals, "
            "write `dist: exponential`.",
        )
    for name in unused_names(model.stations, "shifts", model.shifts):
        mend = f"give its stations `shift: {name}`"
        yield Note("doubtful", f"No station works the shift {name!r}, so it has no effect; {mend}.")
    for name in unused_names(model.stations, "crews", model.crews):
        mend = "name it as a station's `operator` or a failure's `crew`"
        yield Note("doubtful", f"No station waits for the crew {name!r}; {mend}.")
    for name, shift in model.shifts.items():
        if shift.open_share < _SELDOM_OPEN:
            spans = (shift.open_share * shift.period, shift.period)
            own, period = (span_text(x, model.time_unit) for x in spans)
            text = f"The shift {name!r} is open for only {own} in {period}."
            yield Note("doubtful", f"{text} Check the units under `open`, as in [[6 h, 14 h]].")
