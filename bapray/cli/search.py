"""Commands that measure and search."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bapray.cli import shared
from bapray.cli.option_groups import CheckFlags, Reading, RunFlags, Where, with_groups
from bapray.cli.shared import JobFile, Json, Seed

if TYPE_CHECKING:
    from bapray.job import Job
    from bapray.model.notes import Note

commands = typer.Typer()


@commands.command()
@with_groups
def evaluate(
    job: JobFile,
    reading: Reading = Reading(),
    engine: shared.EngineName = None,
    seed: Seed = None,
    where: Where = Where(),
    as_json: Json = False,
) -> None:
    """Measure the line as written: metrics, station states, bottleneck."""
    from bapray import api
    from bapray.views.terminal import print_assessment

    with shared.working():
        loaded = api.as_job(reading.job_in(job), seed=seed, engine=engine)
        found = api.evaluate(loaded, **where.arguments)
    if as_json:
        shared.print_json(found.to_dict())
    else:
        print_assessment(loaded.name, found)


@commands.command()
@with_groups
def run(
    job: JobFile,
    out: shared.Out = None,
    flags: RunFlags = RunFlags(),
    reuse: shared.Reuse = None,
    may_resume: Annotated[
        bool, typer.Option("--resume", help="Go on, if this job has begun in --out already.")
    ] = False,
    where: Where = Where(),
    as_json: Json = False,
) -> None:
    """Search for the best design, or the trade-off front."""
    from bapray import api
    from bapray.studies.optimise.retry import has_begun

    with shared.working():
        loaded = flags.job_in(job)
        if may_resume and has_begun(loaded, out):
            done = api.resume(str(out), **where.arguments)
        else:
            done = api.optimize(loaded, out=out, reuse=reuse, **where.arguments)
    shared.show_run(done, as_json)


@commands.command()
@with_groups
def resume(
    location: Annotated[
        str,
        typer.Argument(metavar="DIR", help="A run folder or URI; on a cluster, also a job's id."),
    ],
    max_evaluations: shared.MaxEvaluations = None,
    max_replications: Annotated[
        int | None, typer.Option(min=1, help="The most replications.")
    ] = None,
    max_time: shared.MaxTime = None,
    generations: Annotated[
        int | None, typer.Option(min=1, help="The most generations of the method.")
    ] = None,
    where: Where = Where(),
    out: Annotated[
        str | None, typer.Option(help="With a Jobs API URL: wait, and bring the results here.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Go on after any interruption, or give a finished run a larger budget.

    --address may also be a Jobs API URL, to resume there.
    """
    from bapray import api
    from bapray.cli.cluster import resume_on_cluster
    from bapray.errors import InputError
    from bapray.search.settings import Extension

    extension = Extension(max_evaluations, max_replications, max_time, generations)
    if where.address and where.address.startswith(("http://", "https://")):
        resume_on_cluster(location, where.address, out, extension, as_json)
        return
    if re.fullmatch(r"bapray-[\w-]+-[0-9a-f]{8}", location) and not Path(location).exists():
        raise InputError(
            f"--address: {location} is a submitted job; give its Jobs API, as http://host:8265"
        )
    if out is not None:
        raise InputError(
            "--out: a run goes on in its own folder; leave it out, or give a Jobs API --address"
        )
    with shared.working():
        done = api.resume(location, **extension._asdict(), **where.arguments)
    shared.show_run(done, as_json)


@commands.command()
def show(location: shared.RunLocation, as_json: Json = False) -> None:
    """Print a run's results again."""
    from bapray.results.run import load_run

    shared.show_run(load_run(location), as_json)


def _warnings_for_today(job: "Job") -> "list[Note]":
    from bapray.engines.settings import SIMULATORS
    from bapray.studies.measuring import most_events_for

    if job.evaluation.engine not in SIMULATORS:
        return []
    from bapray.engines.run_warnings import examine

    return examine(
        job.model, job.evaluation, most_events_for(None), with_stock=job.search is None
    ).notes


@commands.command()
@with_groups
def check(job: JobFile, flags: CheckFlags = CheckFlags(), as_json: Json = False) -> None:
    """Validate a job or a station table, say how it was read, and estimate the work."""
    from bapray.job import blame, notes_of, origin_of
    from bapray.model.decisions import design_of
    from bapray.model.notes import notes_as_json
    from bapray.studies.doubts import weigh_doubts
    from bapray.studies.evaluate import checked_engine
    from bapray.studies.optimise.estimate import work_ahead
    from bapray.studies.optimise.plan import draft_plan, make_plan
    from bapray.views.checked_job import print_job

    with shared.working():
        loaded = flags.job_in(job)
        notes, size, table = notes_of(loaded), None, origin_of(loaded).table
        columns, ahead = dict(table.columns) if table else {}, None
        with blame(loaded):
            if loaded.search is None:
                engine = checked_engine(loaded, notes)
                loaded = loaded.replace(evaluation=engine.setup.evaluation)
                kernel = engine.kernel(design_of(loaded.model)[None])
            else:
                plan = make_plan(draft_plan(loaded), notes)
                loaded, size, ahead = plan.job, plan.space.size, work_ahead(plan)
                kernel = plan.confirmation_engine.kernel(plan.extremes)
            notes += weigh_doubts(loaded, loaded.evaluation) + _warnings_for_today(loaded)
    if as_json:
        designs = int(size) if size and size < float("inf") else None
        shared.print_json(
            {
                "valid": True,
                "job": loaded.to_dict(),
                "designs": designs,
                "core_hours": ahead and ahead.core_hours,
                "useful_cores": ahead and ahead.useful_cores,
                "kernel": kernel,
                "time_unit": loaded.model.time_unit,
                "columns": columns,
                **notes_as_json(notes),
            }
        )
    else:
        print_job(loaded, columns, size, kernel, ahead, notes)
