"""The contents of the dashboard's views."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from dash import dcc, html

from bapray.job import Job, decisions_of, notes_of
from bapray.model.decisions import Named
from bapray.model.metrics import activity
from bapray.model.notes import Note
from bapray.model.units import TimeUnit, with_unit
from bapray.results.display import Display
from bapray.results.run import Run
from bapray.views import figures, levers, tabulation, wording
from bapray.views.as_read import remarks_on, tables_of
from bapray.views.ceiling import ceiling_sentence
from bapray.views.dashboard.tracker import Tracker
from bapray.views.drawing.look import Look
from bapray.views.drawing.picture import draw_design, draw_line
from bapray.views.drawing.shapes import image_source

# The first present wins.
_FILLS = {
    "blocked": "#fbd29c",
    "down": "#f3b3bc",
    "waiting": "#bfdff7",
    "setup": "#dccdf0",
    "busy": "#c5e8e3",
    "starved": "#f1f3f6",
    "off": "#c3cad4",
}
_TROUBLES = {"blocked": "Blocked", "down": "Down", "waiting": "Waiting for a person"}


def error(problem: object) -> Any:
    return html.P(str(problem), className="error")


def shown(is_visible: object) -> dict[str, str]:
    return {} if is_visible else {"display": "none"}


def warnings(notes: Iterable[Note]) -> list[Any]:
    return [html.P(note.text, className="warning") for note in notes if note.is_grave]


def _hints(notes: Iterable[Note]) -> list[Any]:
    return [html.P(note.text, className="hint") for note in notes if not note.is_grave]


def graph(figure: figures.Figure | None, **more: Any) -> Any:
    return dcc.Graph(figure=figure or figures.figure([]), config={"displayModeBar": False}, **more)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Any:
    body = [html.Tr([html.Td(str(cell)) for cell in row]) for row in rows]
    return html.Div(
        html.Table([html.Thead(html.Tr([html.Th(x) for x in header])), html.Tbody(body)]),
        className="scroll",
    )


def _tables(*all_rows: tabulation.Rows) -> list[Any]:
    return [table(rows[0], rows[1:]) for rows in all_rows if rows]


def _as_written(job: Job) -> Named:
    decisions = decisions_of(job)
    return decisions.named(decisions.today)


def preview(job: Job) -> list[Any]:
    today = _as_written(job)
    svg = draw_design(job.model, today.buffers, today.servers, None)
    drawing = html.Div(html.Img(src=image_source(svg), alt="The line"), className="drawing")
    notes = notes_of(job)
    as_read = []
    for title, rows in tables_of(job.model).items():
        as_read += [html.H3(title)] * bool(title) + _tables(rows)
    remarks = [html.P(remark, className="hint") for remark in remarks_on(job.model)]
    return [*warnings(notes), drawing, *as_read, *remarks, *_hints(notes)]


def tiles(tracker: Tracker, unit: TimeUnit | None) -> list[Any]:
    elapsed, counts = tracker.elapsed, tracker.counts
    values = {
        "time": with_unit(elapsed, "time", unit, 3),
        "good parts": f"{counts['left']:,}",
        "throughput": with_unit(counts["left"] / elapsed, "rate", unit, 3) if elapsed else "-",
        "parts in buffers": f"{tracker.waiting:,}",
        "scrapped": f"{counts['scrapped']:,}",
        "arrivals lost": f"{counts['lost']:,}",
    }
    return [
        html.Div(
            [
                html.Span(name, className="hint"),
                html.Strong(value, id=f"tile-{name.replace(' ', '-')}"),
            ]
        )
        for name, value in values.items()
    ]


def live_drawing(job: Job, tracker: Tracker) -> tuple[str, str]:
    """The picture, and which stations are held up in words."""
    places, looks = _as_written(job).buffers, {}
    for name, station in tracker.stations.items():
        machines = Counter(station.machines)
        state = next(state for state in _FILLS if machines[state])
        caption = (
            state
            if len(station.machines) == 1
            else f"{machines[state]} of {len(station.machines)} {state}"
        )
        flag = "blocked" if state == "blocked" else ""
        looks[name] = Look(caption, _FILLS[state], flag, station.queue)
    troubles = {
        state: [name for name, x in tracker.stations.items() if state in x.machines]
        for state in tracker.states
        if state in _TROUBLES
    }
    words = [
        f"{_TROUBLES[state]}: {wording.vector(names, 8)[1:-1] or 'none'}."
        for state, names in troubles.items()
    ]
    return image_source(draw_line(job.model, places, looks)), " ".join(words)


def machine_view(tracker: Tracker) -> tuple[figures.Figure, figures.Figure, Any]:
    shares = tracker.shares()
    bottleneck = (
        max(shares, key=lambda name: float(activity(shares[name]))) if tracker.elapsed else None
    )
    queues = {
        "waiting": ([station.queue for station in tracker.stations.values()], figures.PROPOSAL)
    }
    rows = [
        [
            name,
            ", ".join(f"{n} {state}" for state, n in Counter(x.machines).items()),
            x.queue,
            *(f"{shares[name][s]:.0%}" for s in tracker.states),
        ]
        for name, x in tracker.stations.items()
    ]
    waiting = figures.bars(
        list(shares), queues, "parts waiting now", height=240, yaxis={"rangemode": "nonnegative"}
    )
    queue = "parts in buffers" if "waiting" in tracker.states else "waiting"
    stations = [table(["station", "machines now", queue, *tracker.states], rows)]
    if hint := wording.about_states(shares):
        stations.append(html.P(hint.replace("`", '"'), className="hint"))
    return figures.states_figure(shares, bottleneck), waiting, stations


def production_view(tracker: Tracker, unit: TimeUnit | None) -> list[figures.Figure]:
    time, left, waiting = np.array(tracker.history, np.float64).reshape(-1, 3).T
    time = time - (tracker.start or 0)
    display = Display.fitting(unit, [tracker.elapsed])
    clock = display.heading("time", "lead_time")
    lag = max(len(time) // 10, 1)

    def curve(name: str, x: Any, y: Any, colour: str) -> dict[str, Any]:
        return {
            "name": name,
            "x": figures.numbers(x * display.factor("lead_time")),
            "y": figures.numbers(y),
            "mode": "lines",
            "line": {"color": colour},
        }

    made = left * display.factor("throughput")
    lately = (made[lag:] - made[:-lag]) / (time[lag:] - time[:-lag])
    recent = curve("recent", time[lag:], lately, figures.TODAY)
    overall = curve("since the start", time[lag:], made[lag:] / time[lag:], figures.PROPOSAL)
    from_zero: dict[str, Any] = {"height": 280, "yaxis": {"rangemode": "tozero"}}
    return [
        figures.figure(
            [recent, overall], clock, tabulation.heading(display, "throughput"), **from_zero
        ),
        figures.figure(
            [curve("good parts", time, left, figures.COLOURS["busy"])],
            clock,
            "good parts",
            **from_zero,
        ),
        figures.figure(
            [curve("waiting", time, waiting, figures.COLOURS["blocked"])],
            clock,
            "parts in buffers",
            **from_zero,
        ),
    ]


def outcome(run: Run) -> list[Any]:
    """A search's result beside today's line, or how far it has come."""
    summary = run.summary
    if summary is None:
        return [html.P(f"Searching: {run.to_dict()['evaluations']:,} designs so far.")]
    job, (headline, *rest) = run.job, wording.recommendation(run.job, summary)
    parts: list[Any] = [*warnings(run.warnings), html.H3(headline), *map(html.P, rest)]
    if best := summary.best:
        designs = tabulation.beside_today(summary)
        for kind in wording.searched_kinds(job):
            parts.append(graph(figures.allocation_figure(kind, best, summary.today)))
        parts += _tables(
            tabulation.comparison(job, summary, designs), tabulation.by_value(job, designs)
        )
        title, alternatives = tabulation.alternatives(job, summary)
        parts += [html.P(f"{title}:"), *_tables(alternatives)] if alternatives else []
    parts += [
        *_tables(levers.best_of_each(job, summary)),
        html.P(ceiling_sentence(job, summary)),
    ]
    return [*parts, *_hints(run.warnings), html.P(f"The report is in {run.out}.", className="hint")]
