"""A run's report: the recommendation first, then what backs it."""

from base64 import b64encode
from typing import Any

from bapray.errors import InputError
from bapray.job import goals_of
from bapray.results.folder import REPORT
from bapray.results.records import Summary, rounded
from bapray.results.run import Run
from bapray.results.store import Store
from bapray.views import figures, levers, search_figures, tabulation, wording
from bapray.views.as_read import remarks_on, tables_of
from bapray.views.ceiling import ceiling_sentence
from bapray.views.drawing.picture import draw_result
from bapray.views.exports import to_csv, to_xlsx
from bapray.views.page import render

_MOST_LISTED, _MOST_CHOICES = 40, 12  # designs, and their choices side by side
_LARGEST_DOWNLOAD = 2**20  # bytes; a larger export stays beside the report


def front_files(run: Run) -> dict[str, bytes]:
    table = _readable_front(run)
    return {"front.csv": to_csv(table), "front.xlsx": to_xlsx(table, "front")}


def _readable_front(run: Run) -> Any:
    """The front's own columns; then its figures in the plant's units, rounded, and its marks."""
    table, display = run.front.copy(), wording.display_of(run.job, run.summary)
    for metric in filter(display.symbol, run.front.columns):
        pairs = (
            (table[[metric, f"{metric}_half_width"]] * display.factor(metric)).to_numpy().tolist()
        )
        shown = [rounded(*pair)[:2] if pair[1] > 0 else pair for pair in pairs]
        table[display.heading(metric, metric)] = [mean for mean, _ in shown]
        table[display.heading(f"{metric} half-width", metric)] = [width for _, width in shown]
    if run.summary and goals_of(run.job).is_front:
        marks = tabulation.marks(run.job, run.summary)
        table["mark"] = [marks.get(row) for row in range(len(table))]
    return table


def write_report(location: str) -> None:
    """Into the run folder, with the front as CSV and xlsx."""
    run, store = Run(location), Store(location)
    exports = front_files(run)
    for name, content in (exports | {REPORT: report_page(run, exports).encode()}).items():
        store.write(name, content)


def report_page(run: Run, exports: dict[str, bytes]) -> str:
    job, summary, facts = run.job, run.summary, run.to_dict()
    if summary is None:
        raise InputError(
            f"{run.out}: the run is unfinished; go on with `bapray resume`, or follow it with `bapray dashboard --run`"
        )
    shown, drawn = (
        tabulation.beside_today(summary),
        summary.best or summary.today or summary.closest,
    )
    listed = (
        summary.selection.ties
        if summary.selection
        else summary.front
        if goals_of(job).is_front
        else []
    )
    designs, designs_shown = (
        tabulation.design_list(job, summary, listed, _MOST_LISTED, _MOST_CHOICES)
        if listed
        else ([], 0)
    )
    length = summary if summary.horizon else job.evaluation
    return render(
        "report.html",
        title=job.name,
        sentences=wording.recommendation(job, summary),
        notes=[note.text for note in run.warnings if not note.is_grave],
        grave_notes=[note for note in run.warnings if note.is_grave],
        drawing=draw_result(job, drawn or summary.front[0]),
        drawing_title=_drawing_title(summary),
        ceiling=ceiling_sentence(job, summary),
        levers=levers.by_station(job, summary),
        shared_levers=levers.shared(job, summary),
        about_levers=levers.explanation(job, summary),
        comparison=tabulation.comparison(job, summary, shown),
        stations=tabulation.by_station(job, shown),
        values=tabulation.by_value(job, shown),
        alternatives=tabulation.alternatives(job, summary),
        columns=list(shown),
        charts=_charts(run, summary),
        is_front=goals_of(job).is_front,
        designs=designs,
        designs_shown=designs_shown,
        designs_in_all=len(listed),
        as_read=tables_of(job.model),
        remarks=remarks_on(job.model),
        about_states=wording.about_states(
            next((x.stations for x in shown.values() if x.stations), {})
        ),
        downloads={
            name: b64encode(content).decode()
            for name, content in exports.items()
            if len(content) <= _LARGEST_DOWNLOAD
        },
        provenance=wording.provenance(run.job, summary, facts["evaluations"]),
        busy_cores=wording.busy_cores(facts["cores"], facts["busy"]),
        job=job,
        length=length.horizon
        and wording.run_length(job.model.time_unit, length.warmup, length.horizon),
    )


def _drawing_title(summary: Summary) -> str:
    return "The proposed line" if summary.best else "Today's line" if summary.today else "The line"


def _charts(run: Run, summary: Summary) -> dict[str, Any]:
    job, proposal = run.job, summary.best or summary.closest
    return {
        "levers": levers.chart(job, summary),
        "front": search_figures.front_figure(run),
        "convergence": search_figures.convergence_figure(run),
        "allocations": [
            figures.allocation_figure(kind, proposal, summary.today)
            for kind in wording.searched_kinds(job)
            if proposal
        ],
        "states": {
            title: figures.states_figure(design.stations, design.bottleneck)
            for title, design in tabulation.beside_today(summary).items()
            if design.stations
        },
    }
