"""What to fix first, in words, tables and a chart."""

from bapray.job import Job
from bapray.model.units import plain_number
from bapray.results.records import Change, Lever, Summary
from bapray.views import figures, wording
from bapray.views.nouns import amount_of
from bapray.views.tabulation import Rows

_COLUMNS: dict[Change, str] = {
    "cycle": "cycle 5 % shorter",
    "repair": "repairs 25 % shorter",
    "machine": "one more machine",
    "room": "more places in front",
}
_COLOURS: dict[Change, str] = {
    "cycle": figures.COLOURS["busy"],
    "repair": figures.COLOURS["down"],
    "machine": figures.PROPOSAL,
    "room": figures.COLOURS["blocked"],
    "pallet": figures.COLOURS["setup"],
    "person": figures.COLOURS["waiting"],
}
_SHARED: dict[Change, str] = {"pallet": "loops", "person": "crews"}  # the model's section for each
_MOST_BARS = 10
NEGLIGIBLE = 5e-4  # of today's throughput; no plant's figures are known so closely


def action(lever: Lever) -> str:
    if lever.change in _SHARED:
        return amount_of(_SHARED[lever.change], lever.station, lever.added or 1, further=True)
    if lever.change == "room":
        return f"{lever.added:,} more places before {lever.station}"
    return f"{_COLUMNS[lever.change]} at {lever.station}"


def todays_throughput(summary: Summary) -> float:
    estimate = summary.today and summary.today.metrics.get("throughput")
    return (estimate and estimate.mean) or 0.0


def _gaining(summary: Summary) -> list[Lever]:
    """Those whose gain is shown."""
    least = NEGLIGIBLE * todays_throughput(summary)
    return [x for x in summary.levers if (x.gain.mean or 0) > max(x.gain.half_width or 0, least)]


def _gain(job: Job, summary: Summary, lever: Lever) -> str:
    size = abs(lever.gain.mean or 0) + (lever.gain.half_width or 0)
    if lever.gain.mean is not None and size < NEGLIGIBLE * todays_throughput(summary):
        return "none"
    cell = wording.display_of(job, summary).cell("throughput", lever.gain)
    return "+" * ((lever.gain.mean or 0) > 0) + cell


def _share(lever: Lever, summary: Summary) -> str:
    return f"+{plain_number(100 * (lever.gain.mean or 0) / todays_throughput(summary), 2)} %"


def best_of_each(job: Job, summary: Summary) -> Rows:
    """For each kind of change, the place where it gains most. Empty if none gains."""
    best: dict[Change, Lever] = {}
    for lever in _gaining(summary):
        best.setdefault(lever.change, lever)
    heading = wording.display_of(job, summary).heading("gain", "throughput")
    rows = [[action(x), _gain(job, summary, x), _share(x, summary)] for x in best.values()]
    return [["what to fix first", heading, "of today's"], *rows] if rows else []


def by_station(job: Job, summary: Summary) -> Rows:
    """The station with the largest gain first. Each buffer of an assembly has a row of its own."""
    cells: dict[str, dict[Change, str]] = {}
    for lever in filter(lambda lever: lever.change in _COLUMNS, summary.levers):
        places = f"{lever.added:,} more: " if lever.change == "room" else ""
        cells.setdefault(lever.station, {})[lever.change] = places + _gain(job, summary, lever)
    changes = [change for change in _COLUMNS if any(change in own for own in cells.values())]
    rows = [[name, *(own.get(change, "-") for change in changes)] for name, own in cells.items()]
    return [["station", *(_COLUMNS[change] for change in changes)], *rows] if rows else []


def shared(job: Job, summary: Summary) -> Rows:
    """What more pallets and people gain."""
    heading = wording.display_of(job, summary).heading("gain", "throughput")
    rows = [[action(x), _gain(job, summary, x)] for x in summary.levers if x.change in _SHARED]
    return [["for the whole line", heading], *rows] if rows else []


def explanation(job: Job, summary: Summary) -> str:
    gain = wording.display_of(job, summary).heading("The gain in throughput", "throughput")
    text = f"{gain} of today's line from one change at a time. Gains do not add up."
    at_machines = (x for x in summary.levers if x.change in ("cycle", "repair", "machine"))
    tried, stations = len({lever.station for lever in at_machines}), len(job.model.stations)
    return text + f" The {tried} busiest of {stations} stations were tried." * (tried < stations)


def chart(job: Job, summary: Summary) -> figures.Figure | None:
    if not (top := _gaining(summary)[:_MOST_BARS]):
        return None
    display = wording.display_of(job, summary)
    gains = [display.scaled("throughput", lever.gain) for lever in top]
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [f"{figures.text(action(lever))} " for lever in top],
        "x": [gain.mean for gain in gains],
        "error_x": {"array": [gain.half_width for gain in gains], "thickness": 1, "width": 3},
        "hovertext": list(map(str, gains)),
        "hoverinfo": "text",
        "marker": {"color": [_COLOURS[lever.change] for lever in top]},
    }
    return figures.figure(
        [bars],
        display.heading("gain in throughput", "throughput"),
        height=70 + 24 * len(top),
        yaxis={"autorange": "reversed", "type": "category"},
        margin={"l": 10, "r": 10, "t": 6, "b": 10},
    )
