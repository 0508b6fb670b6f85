"""Results as tables in the terminal. Nothing here reads markup, so users' names stay text."""

from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table

from bapray.job import Job
from bapray.model.notes import Note
from bapray.results.display import Display
from bapray.results.measurement import Assessment
from bapray.results.records import Design, Summary
from bapray.results.run import Run
from bapray.tables.shell import quoted
from bapray.views import levers, tabulation, wording
from bapray.views.ceiling import ceiling_sentence

_FRONT_ROWS = 20
_MOST_CHOICES = 8  # side by side
_WIDTH_IN_A_LOG = 240


def say(text: str = "", style: str | None = None) -> None:
    Console(markup=False, emoji=False, highlight=False).print(text, style=style, soft_wrap=True)


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for position, title in enumerate(header):
        table.add_column(title, justify="right" if position else "left", overflow="fold")
    for row in rows:
        table.add_row(*map(str, row))
    console = Console(markup=False, emoji=False, highlight=False)
    console.width = console.width if console.is_terminal else _WIDTH_IN_A_LOG
    console.print(table)


def print_rows(rows: tabulation.Rows) -> None:
    if rows:
        print_table(rows[0], rows[1:])


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        say(f"Note: {note}", "yellow")


def print_grave(notes: Iterable[Note]) -> None:
    for note in filter(lambda note: note.is_grave, notes):
        say(f"Warning: {note.text}", "bold yellow")


def print_mild(notes: Iterable[Note]) -> None:
    print_notes(note.text for note in notes if not note.is_grave)


def print_assessment(name: str, found: Assessment) -> None:
    how = found.engine + (", approximate" if found.approximate else "")
    if found.replications:
        how += f", {found.replications} replications"
    if found.horizon:
        how += f" {wording.run_length(found.time_unit, found.warmup, found.horizon, found.part_horizon)}"
    say(f"{name} ({how})", "bold")
    print_grave(found.warnings)
    display = Display.of_metrics(found.time_unit, found.metrics)
    print_table(["metric", "mean ± 95 %"], tabulation.metrics_of(display, found.metrics, found))
    print_rows(states := tabulation.states(found.stations))
    if states and (hint := wording.about_states(found.stations)):
        say(hint)
    if found.bottleneck:
        say(f"Bottleneck: {found.bottleneck}")
    print_mild(found.warnings)


def print_run(run: Run) -> None:
    facts, summary = run.to_dict(), run.summary
    if summary is None:
        say(f"{run.job.name}: unfinished, after {facts['evaluations']:,} designs.", "bold")
        print_grave(run.warnings)
        say(f"Unless it is still running, go on with: bapray resume {quoted(run.out)}")
    else:
        headline, *rest = wording.recommendation(run.job, summary)
        print_grave(note for note in run.warnings if note.doubts_input)
        say(f"{run.job.name}: {headline}", "bold")
        print_grave(note for note in run.warnings if not note.doubts_input)
        for sentence in rest:
            say(sentence)
        _print_designs(run.job, summary)
        print_rows(levers.best_of_each(run.job, summary))
        if ceiling := ceiling_sentence(run.job, summary):
            say(ceiling)
        say(wording.provenance(run.job, summary, facts["evaluations"]))
        if busy := wording.busy_cores(facts["cores"], facts["busy"]):
            say(busy)
    if len(facts["nodes"]) > 1:
        rows = [
            [name, x["tasks"], x["replications"], f"{x['seconds']:.1f}"]
            for name, x in facts["nodes"].items()
        ]
        print_table(["node", "tasks", "replications", "seconds"], rows)
    print_mild(run.warnings)
    say(f"Results: {run.out}" + (" (open report.html there)" if summary else ""))


def _print_designs(job: Job, summary: Summary) -> None:
    proposal = summary.best or summary.closest
    if proposal is None:
        _print_list(job, summary, "The front", summary.front)
        return
    shown = {title.lower(): design for title, design in tabulation.beside_today(summary).items()}
    header, *lines = tabulation.by_choice(job, shown)
    display = wording.display_of(job, summary)
    lines += tabulation.metrics_of(display, wording.shown_metrics(proposal), *shown.values())
    if proposal.bottleneck:
        lines.append(["bottleneck", *(x.bottleneck or "-" for x in shown.values())])
    print_table(header, lines)
    title, alternatives = tabulation.alternatives(job, summary)
    if alternatives:
        say(f"{title}:")
        print_rows(alternatives)
    if summary.selection and summary.selection.ties:
        _print_list(job, summary, "These cannot be told from the winner", summary.selection.ties)


def _print_list(job: Job, summary: Summary, title: str, designs: list[Design]) -> None:
    rows, shown = tabulation.design_list(job, summary, designs, _FRONT_ROWS, _MOST_CHOICES)
    say(f"{title}:" if shown == len(designs) else f"{title} ({shown} of {len(designs)}):")
    print_rows(rows)


def print_scores(facts: dict[str, Any]) -> None:
    say(f"On {facts['rows']:,} held-out rows", "bold")
    rows = [
        [name, *(f"{value:.3g}" for value in scores.values())]
        for name, scores in facts["models"].items()
    ]
    print_table(["model", "MAE", "MSE", "RAE %", "MAD", "MSD", "MD"], rows)
    quarters = ", ".join(f"{share:.1%}" for share in facts["coverage"]["by_quarter_of_spread"])
    say(
        f"The 95 % intervals cover {facts['coverage']['overall']:.1%}; by quarter of the spread, {quarters}."
    )
    weights, forward, backward = facts["importance"].values()
    ranks = zip(
        (f"{name} {share:.1%}" for name, share in weights.items()), forward, backward, strict=True
    )
    print_table(["connection weights", "forward selection", "backward selection"], ranks)
    if (pairs := facts["pairwise"])["pairs"]:
        say(
            f"Telling the better of {pairs['pairs']:,} pairs: "
            f"classifier {pairs['classifier']:.1%}, regressor {pairs['regressor']:.1%}."
        )
    print_notes(facts["notes"])
