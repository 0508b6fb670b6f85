"""Commands that go through Ray's Jobs API. The token comes from RAY_AUTH_TOKEN or Ray's token file."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from bapray.cli import shared
from bapray.cli.option_groups import RunFlags, with_groups
from bapray.cli.shared import Json
from bapray.errors import BaprayError

if TYPE_CHECKING:
    from bapray.compute.submission import Cluster
    from bapray.search.settings import Extension

commands = typer.Typer()
Url = Annotated[
    str,
    typer.Option(
        "--address",
        envvar="RAY_API_SERVER_ADDRESS",
        help="The head's Jobs API, as http://host:8265.",
    ),
]
JobId = Annotated[str, typer.Argument(metavar="ID", help="The id that `submit` printed.")]


def _cluster(address: str) -> "Cluster":
    from bapray.compute.submission import Cluster

    return Cluster(address)


@commands.command()
@with_groups
def submit(
    job: shared.JobFile,
    address: Url,
    out: Annotated[
        str | None,
        typer.Option(
            help="Wait, and bring the results to this folder; or have the job write to this URI."
        ),
    ] = None,
    flags: RunFlags = RunFlags(),
    reuse: shared.Reuse = None,
    as_json: Json = False,
) -> None:
    """Send a job, with bapray itself and the files that it names, to a Ray cluster."""
    from bapray.studies.doubts import weighed
    from bapray.studies.optimise.runs import check_before_submitting

    with shared.working():
        loaded = flags.job_in(job)
        check_before_submitting(loaded, out)
        cluster = _cluster(address)
        job_id = cluster.submit(weighed(loaded), out, reuse)
    _follow(cluster, job_id, out, as_json, loaded.model.time_unit)


def resume_on_cluster(
    location: str, address: str, out: str | None, extension: "Extension", as_json: bool
) -> None:
    with shared.working():
        cluster = _cluster(address)
        job_id, out = cluster.resume(location, out, extension)
    _follow(cluster, job_id, out, as_json)


def _follow(
    cluster: "Cluster", job_id: str, out: str | None, as_json: bool, time_unit: str | None = None
) -> None:
    from bapray.results.run import load_run

    later = f"Get its results with: bapray fetch {job_id} --address {cluster.name} --out DIR"
    if out is None and as_json:
        nothing_yet: dict[str, object] = {"out": None, "evaluations": 0, "best": None, "front": []}
        shared.print_json({"job_id": job_id, **nothing_yet, "time_unit": time_unit})
    elif out is None:
        print(f"Submitted {job_id}\n{later}")
    else:
        with shared.working():
            print(f"Submitted {job_id}. Ctrl-C leaves it running. {later}")
            cluster.wait(job_id, sys.stderr)
            cluster.fetch(job_id, out)
        shared.show_run(load_run(out), as_json, job_id=job_id)


@commands.command()
def status(job_id: JobId, address: Url, as_json: Json = False) -> None:
    """Say how a submitted job is doing. Exits 1 if it has failed."""
    state = _cluster(address).status(job_id)
    if as_json:
        shared.print_json({"job_id": job_id, **state._asdict()})
    else:
        print(f"{job_id}: {state.status}", state.message, sep="\n")
    if state.status == "FAILED":
        raise typer.Exit(1)


@commands.command()
def logs(
    job_id: JobId,
    address: Url,
    follow: Annotated[
        bool, typer.Option("--follow", help="Keep printing until the job ends.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Print a submitted job's output."""
    cluster = _cluster(address)
    if follow:
        cluster.wait(job_id, sys.stderr if as_json else sys.stdout)
    if as_json:
        shared.print_json({"job_id": job_id, "logs": cluster.logs(job_id)})
    elif not follow:
        print(cluster.logs(job_id), end="")


@commands.command()
def stop(job_id: JobId, address: Url, as_json: Json = False) -> None:
    """Stop a submitted job. `bapray resume ID --address URL` goes on with it."""
    state = _cluster(address).stop(job_id)
    if as_json:
        shared.print_json({"job_id": job_id, **state._asdict()})
    else:
        print(f"{job_id}: {state.status}")


@commands.command()
def fetch(
    job_id: JobId,
    address: Url,
    out: Annotated[str | None, typer.Option(help="A new folder. Default: runs/ID.")] = None,
    as_json: Json = False,
) -> None:
    """Bring a job's results home, waiting for it if need be; of a stopped or failed job, what there is."""
    from bapray.results.folder import require_unused
    from bapray.results.run import load_run
    from bapray.results.store import Store, is_uri

    cluster, out, failure = _cluster(address), out or f"runs/{job_id}", None
    if not is_uri(out):  # which may be where the job itself writes
        require_unused(Store(out))
    with shared.working():
        try:
            cluster.wait(job_id, None)
        except BaprayError as error:
            failure = error
        try:
            cluster.fetch(job_id, out)
        except BaprayError as error:
            raise (error if failure is None else BaprayError(f"{failure}\n{error}")) from None
    shared.show_run(load_run(out), as_json, job_id=job_id)
    if failure is not None and cluster.status(job_id).status == "FAILED":
        raise failure
