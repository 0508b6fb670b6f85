"""Commands that start a job, and that show and explore results."""

import csv
import json
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any

import typer

from bapray.cli import shared
from bapray.cli.option_groups import Reading, Where, with_groups
from bapray.cli.shared import Json
from bapray.errors import BaprayError, InputError

commands = typer.Typer()
_SCHEMA_FILE = "bapray.schema.json"
_MOST_STEPS = 10_000


def _schema_text() -> str:
    from bapray.reading.schema import job_schema

    return json.dumps(job_schema(), indent=1)


@commands.command()
def init(
    path: Annotated[
        Path, typer.Argument(metavar="FILE", help="A .yaml job, or a .csv or .xlsx table.")
    ] = Path("job.yaml"),
) -> None:
    """Write a commented starter job or station table."""
    from bapray.results.store import write_new
    from bapray.tables.shell import quoted
    from bapray.views.exports import rows_to_xlsx

    suffix, starters = path.suffix.lower(), files("bapray.cli") / "starters"
    table = (starters / "line.csv").read_text(encoding="utf-8")
    if suffix in (".yaml", ".yml"):
        modeline = f"# yaml-language-server: $schema={_SCHEMA_FILE}\n"
        write_new(path, modeline.encode() + (starters / "job.yaml").read_bytes())
        if not path.with_name(_SCHEMA_FILE).exists():
            write_new(path.with_name(_SCHEMA_FILE), _schema_text().encode())
    elif suffix == ".csv":
        write_new(path, table.encode())
    elif suffix == ".xlsx":
        rows = [
            [_typed(cell) if cell else None for cell in row]
            for row in csv.reader(table.splitlines())
        ]
        write_new(path, rows_to_xlsx(rows, "stations"))
    else:
        raise InputError(
            f"{path}: cannot write that kind of file; end the name in .yaml, .csv or .xlsx"
        )
    print(f"Wrote {path}. Edit it, then: bapray run {quoted(str(path))}")


@commands.command()
def schema() -> None:
    """Print the job file's JSON Schema, for an editor's completion."""
    print(_schema_text())


@commands.command()
def report(
    location: shared.RunLocation,
    out: Annotated[
        Path | None, typer.Option(help="A new .html file; or .csv or .xlsx for the front alone.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Write a run's report, one offline HTML file, with the front as CSV and xlsx beside it."""
    from bapray.results.run import load_run
    from bapray.results.store import write_new
    from bapray.views.report import front_files, report_page, write_report

    run = load_run(location)
    if out is None:
        write_report(location)
    elif (suffix := out.suffix.lower()) in (".html", ".csv", ".xlsx"):
        exports = front_files(run)
        write_new(
            out,
            report_page(run, exports).encode() if suffix == ".html" else exports[f"front{suffix}"],
        )
    else:
        raise InputError(f"--out: cannot write {out}; end the name in .html, .csv or .xlsx")
    written = str(out or f"{run.out}/report.html")
    print(json.dumps({"out": written}) if as_json else f"Wrote {written}")


def _typed(word: str) -> Any:
    for kind in (int, float):
        try:
            return kind(word)
        except ValueError:
            continue
    return word.strip()


def _values(option: str) -> tuple[str, list[Any]]:
    path, _, listed = option.rpartition("=")
    steps = [_typed(word) for word in listed.split(":")]
    if path and listed and len(steps) == 1:
        return path.strip(), [_typed(word) for word in listed.split(",")]
    if path and len(steps) == 3 and steps[2] in range(2, _MOST_STEPS + 1):
        (first, last, unit), count = _ends(*steps[:2]), int(steps[2])
        if not (isinstance(first, str) or isinstance(last, str)):
            numbers = [first + (last - first) * i / (count - 1) for i in range(count)]
            return path.strip(), [_typed(f"{number:.10g}{unit}") for number in numbers]
    raise InputError(
        f"--vary {option}: write PATH=A,B,C or PATH=FIRST:LAST:COUNT, as in saw.mttr=2min:10min:5; "
        "give both ends a unit, or neither"
    )


def _ends(first: Any, last: Any) -> tuple[Any, Any, str]:
    """As numbers of the first one's unit, and that unit; or else as they are."""
    from bapray.model.units import quantity

    low, high = quantity(first), quantity(last)
    if not (low and high and low.dimension == high.dimension):
        return first, last, ""
    unit = f" {low.unit}" if low.dimension == "time" else f"/{low.unit}"
    return float(low.number), float(high.within(low.unit)), unit


@commands.command()
@with_groups
def sweep(
    jobs: Annotated[
        list[Path], typer.Argument(metavar="JOB...", help="One job to vary, or several to compare.")
    ],
    vary: Annotated[
        list[str] | None, typer.Option(help="PATH=A,B,C or PATH=FIRST:LAST:COUNT; may be repeated.")
    ] = None,
    out: shared.Out = None,
    reading: Reading = Reading(),
    engine: shared.EngineName = None,
    seed: shared.Seed = None,
    where: Where = Where(),
    as_json: Json = False,
) -> None:
    """Vary model values, or compare jobs, on common random numbers; into Parquet and a plot."""
    from bapray import api
    from bapray.model.notes import Note
    from bapray.results.names import default_folder
    from bapray.results.store import without_secrets
    from bapray.views.sweep_page import sweep_rows
    from bapray.views.terminal import print_grave, print_mild, print_table, say

    values = dict(map(_values, vary or []))
    if len(values) < len(vary or []):
        raise InputError("--vary: a path is given twice; list all its values in one")
    out = out or default_folder(f"{jobs[0].stem}-sweep")
    with shared.working():
        loaded = [reading.job_in(path) for path in jobs]
        table = api.sweep(loaded, values, out=out, engine=engine, seed=seed, **where.arguments)
    if as_json:
        rows = table.astype(object).where(table.notna(), None).to_dict("records")
        said = {key: table.attrs[key] for key in ("time_unit", "notes", "warnings")}
        shared.print_json({"out": without_secrets(out), "rows": rows, **said})
    else:
        header, *body = sweep_rows(table, list(values))
        warnings = [Note(**each) for each in table.attrs["warnings"]]
        print_grave(warnings)
        print_table(header, body)
        print_mild(warnings)
        say(f"Results: {without_secrets(out)} (open sweep.html there)")


@commands.command()
@with_groups
def dashboard(
    job: Annotated[
        Path | None,
        typer.Argument(metavar="[JOB]", help="A job file or station table to start with."),
    ] = None,
    reading: Reading = Reading(),
    database: Annotated[Path, typer.Option(help="The SQLite file of events.")] = Path(
        "bapray-dashboard.db"
    ),
    run: Annotated[str | None, typer.Option(help="A run folder to follow.")] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="On 127.0.0.1; 0 picks a free one.")
    ] = 8050,
    simulate: Annotated[
        bool, typer.Option(help="Without it, JOB's events are left to a real line.")
    ] = True,
) -> None:
    """Watch a simulated or real line live, optimise it, and follow a search."""
    if not (find_spec("dash") and find_spec("dash_ag_grid")):
        raise BaprayError(
            "the dashboard needs Dash and its grid; install bapray with its extra, as in: pip install '.[dashboard]'"
        )
    from bapray.views.dashboard.app import serve

    serve(reading.job_in(job) if job else None, database, run, port, simulate)
