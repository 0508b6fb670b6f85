"""Results as HTML for a notebook's cell: no script, and no style that would reach beyond it."""

from bapray.job import Job
from bapray.model.features import is_plant
from bapray.model.notes import Note
from bapray.results.display import Display
from bapray.results.measurement import Assessment
from bapray.results.records import Design, Summary
from bapray.results.run import Run, run_of
from bapray.views import levers, tabulation, wording
from bapray.views.ceiling import ceiling_sentence
from bapray.views.drawing.picture import draw_result
from bapray.views.drawing.shapes import image_source
from bapray.views.page import fragment
from bapray.views.tabulation import Rows

_MOST_DESIGNS, _MOST_CHOICES = 20, 12


def _html(
    sentences: list[str], tables: list[Rows], notes: list[Note], drawing: str = "", hint: str = ""
) -> str:
    return fragment(
        "notebook.html",
        sentences=sentences,
        drawing=drawing and image_source(drawing),
        tables=[rows for rows in tables if rows],
        hint=hint,
        grave=[note.text for note in notes if note.is_grave],
        mild=[note.text for note in notes if not note.is_grave],
    )


def _metric_rows(display: Display, result: Design | Assessment) -> Rows:
    return [["metric", "mean ± 95 %"], *tabulation.metrics_of(display, result.metrics, result)]


def _drawing(job: Job, design: Design | None) -> str:
    """Only of a plant, which its tables alone do not make clear."""
    return draw_result(job, design) if design and is_plant(job.model) else ""


def assessment_html(found: Assessment) -> str:
    display = Display.of_metrics(found.time_unit, found.metrics)
    states = tabulation.states(found.stations)
    sentences = [f"Bottleneck: {found.bottleneck}"] if found.bottleneck else []
    hint = wording.about_states(found.stations) if states else ""
    return _html(sentences, [_metric_rows(display, found), states], found.warnings, hint=hint)


def design_html(design: Design) -> str:
    run = run_of(design)
    display = Display.of_metrics(run.job.model.time_unit if run else None, design.metrics)
    stations = [
        [name, str(design.buffers.get(name, "-")), str(design.servers.get(name, "-"))]
        for name in tabulation.stations_and_buffers(design)
    ]
    values = tabulation.by_value(run.job, {"": design}) if run else []
    tables = [[["station", "places", "machines"], *stations], values, _metric_rows(display, design)]
    return _html([], tables, [], _drawing(run.job, design) if run else "")


def run_html(run: Run) -> str:
    job, summary = run.job, run.summary
    if summary is None:
        return _html([f"{job.name}: unfinished. Go on with resume({run.out!r})."], [], run.warnings)
    sentences = [*wording.recommendation(job, summary), ceiling_sentence(job, summary)]
    tables = [*_design_tables(job, summary), levers.best_of_each(job, summary)]
    return _html(list(filter(None, sentences)), tables, run.warnings, _drawing(job, summary.best))


def _design_tables(job: Job, summary: Summary) -> list[Rows]:
    if not (shown := tabulation.beside_today(summary)).keys() - {"Today"}:
        return [
            tabulation.design_list(job, summary, summary.front, _MOST_DESIGNS, _MOST_CHOICES)[0]
        ]
    return [tabulation.by_choice(job, shown), tabulation.comparison(job, summary, shown)]
