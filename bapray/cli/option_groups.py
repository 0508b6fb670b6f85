"""Options that several commands take together. A command declares each group as one argument."""

import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass, is_dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from bapray.cli.shared import MaxEvaluations, MaxTime, Seed
from bapray.errors import InputError

if TYPE_CHECKING:
    from bapray.job import Job


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Shows typer the fields of each argument that is a dataclass, and hands the command the whole."""
    declared = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: x.annotation for name, x in declared.items() if is_dataclass(x.annotation)
    }
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @wraps(command)
    def gather(**given: Any) -> None:
        whole = {
            name: group(**{key: given.pop(key) for key in members[name]})
            for name, group in groups.items()
        }
        command(**given, **whole)

    flat = [
        each for name in declared for each in members.get(name, {name: declared[name]}).values()
    ]
    signature = inspect.Signature([each.replace(kind=each.KEYWORD_ONLY) for each in flat])
    gather.__signature__ = signature  # type: ignore[attr-defined]
    gather.__annotations__ = {each.name: each.annotation for each in flat}
    return gather


@dataclass(frozen=True)
class Where:
    workers: Annotated[
        int | None, typer.Option(help="Local Ray workers. Default: one for each core.")
    ] = None
    address: Annotated[
        str | None, typer.Option(help="Join a Ray cluster: auto, host:port or ray://host:port.")
    ] = None
    in_process: Annotated[
        bool, typer.Option("--in-process", help="Work in this process, without Ray.")
    ] = False

    @property
    def arguments(self) -> dict[str, Any]:
        """For a function of the API."""
        return asdict(self) | {"progress": True}


@dataclass(frozen=True)
class Reading:
    """What a table leaves open."""

    column: Annotated[
        list[str] | None,
        typer.Option(help='For a table: "HEADER=meaning", or "HEADER=ignore". May be repeated.'),
    ] = None
    assume: Annotated[
        list[str] | None,
        typer.Option(help='For a table: what it does not say, as "mttr=5 min". May be repeated.'),
    ] = None

    def job_in(self, path: Path) -> "Job":
        from bapray.reading.job_file import read_job, settled_by_flags

        return read_job(
            path, settled_by_flags(self.column or [], self.assume or []), uploaded=False
        )


@dataclass(frozen=True)
class QuestionFlags(Reading):
    target: Annotated[
        str | None,
        typer.Option(help="Reach this throughput, as in 55/h, with the fewest or cheapest places."),
    ] = None
    front: Annotated[
        bool, typer.Option("--front", help="Show what each number of places can make.")
    ] = False
    total_buffers: Annotated[
        int | None,
        typer.Option(help="Share out so many buffer places; with --target or --front, at most."),
    ] = None
    add_buffers: Annotated[
        int | None,
        typer.Option(
            min=0, help="Add so many places to today's; with --target or --front, at most."
        ),
    ] = None
    add_machines: Annotated[
        int | None,
        typer.Option(min=0, help="Add so many machines to today's, where they gain most."),
    ] = None

    def job_in(self, path: Path) -> "Job":
        from bapray.studies.questions import Question, asked

        question = Question(**{key: getattr(self, key) for key in Question._fields})
        return asked(super().job_in(path), question)


@dataclass(frozen=True)
class RunFlags(QuestionFlags):
    seed: Seed = None
    max_evaluations: MaxEvaluations = None
    max_time: MaxTime = None
    effort: Annotated[
        float | None, typer.Option(min=0.01, help="Let `auto` simulate so many times as much.")
    ] = None

    def job_in(self, path: Path) -> "Job":
        from bapray.api import as_job
        from bapray.studies.questions import with_usual_question

        job = with_usual_question(as_job(super().job_in(path), seed=self.seed))
        budgets = {key: getattr(self, key) for key in ("max_evaluations", "max_time")}
        given = {key: value for key, value in budgets.items() if value is not None}
        if self.effort is not None and job.search:
            if job.search.method.name != "auto":
                raise InputError(
                    f"--effort: is for `auto`, and this job uses {job.search.method.name}"
                )
            given["method"] = {"name": "auto", "effort": self.effort}
        return job.replace(search=job.search.model_dump() | given) if job.search else job


@dataclass(frozen=True)
class CheckFlags(RunFlags):
    def job_in(self, path: Path) -> "Job":
        """A line without a question is checked as it is, unless a budget says that a search is meant."""
        is_for_a_search = any((self.max_evaluations, self.max_time, self.effort))
        job = RunFlags.job_in(self, path) if is_for_a_search else QuestionFlags.job_in(self, path)
        return job if self.seed is None else job.replace(seed=self.seed)
