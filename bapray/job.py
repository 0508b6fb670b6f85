"""A job: a model, how to measure it, and what to search."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from bapray.engines.settings import RUN_LENGTH, Evaluation
from bapray.errors import FieldError, InputError, dotted, suggest
from bapray.model.base import Frozen, Name, Whole, as_key
from bapray.model.decisions import Decisions
from bapray.model.doubts import Doubt
from bapray.model.metrics import METRIC_DIMENSIONS
from bapray.model.network import Model
from bapray.model.notes import Note
from bapray.model.oddities import oddities
from bapray.model.problems import Locate, explain, field_errors
from bapray.model.times import at, in_unit
from bapray.model.units import TimeUnit, factor
from bapray.search.genes import build_space
from bapray.search.goals import Aim, Goals, Limit
from bapray.search.settings import Search
from bapray.search.space import Space

if TYPE_CHECKING:
    from bapray.tables.grids import Grid
    from bapray.tables.table import Table


_IN_PYTHON = (
    'In Python, give these as a model: {"stations": frame, "columns": {...}, "assume": {...}}'
)


@dataclass(frozen=True)
class Origin:
    """Where a job was read from. It has no part in comparing jobs."""

    locate: Locate = field(default=dotted, compare=False)
    notes: tuple[Note, ...] = field(default=(), compare=False)  # what the reader had to assume
    table: "Table | None" = field(default=None, compare=False)  # that the stations come from
    doubts: tuple[Doubt, ...] = field(default=(), compare=False)  # that are still to be weighed


@dataclass(frozen=True)
class _Derived:
    """What validation has worked out, and need not be worked out again."""

    space: Space | None = field(default=None, compare=False)
    search: Search | None = field(default=None, compare=False)  # that it is the space of


class Job(Frozen):
    """Everything in a job file: a line, what to search for, and how to measure it.

    Nested values may be dicts. A bad one raises a ValueError that names it.

    Example:
        >>> stations = [{"name": "saw", "service": 1}, {"name": "mill", "service": 2}]
        >>> job = Job(model={"stations": stations}, search={"buffers": {"total": 10}})
        >>> job.replace(seed=2).search.buffers.total
        10
    """

    name: Name = "line"
    """For the report and the run's folder."""
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 1
    """The same job and seed give the same results, wherever they are computed."""
    model: Model
    """The line as it stands today: a `Model`, a dict, or a DataFrame with a row for each station."""
    search: Search | None = None
    """What may change, and to what end. Only `optimize` needs it."""
    evaluation: Evaluation = Evaluation()
    """The engine and the length of its runs."""

    _origin: Origin = PrivateAttr(default_factory=Origin)
    _derived: _Derived = PrivateAttr(default_factory=_Derived)

    @model_validator(mode="wrap")
    @classmethod
    def _read_frame(cls, value: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        if not isinstance(value, dict) or (section := frame_section(value.get("model"))) is None:
            return validate(value)
        value, origin = with_frame_read(value | {"model": section})
        job = validate(value)
        job._origin = origin
        return job

    @field_validator("evaluation", mode="before")
    @classmethod
    def _convert_run_length(cls, value: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, dict):
            return value
        # A model that is wrong has its own error.
        unit: TimeUnit | None = info.data["model"].time_unit if "model" in info.data else "s"
        converted = dict(value)
        for key in (key for key in value if as_key(str(key)) in RUN_LENGTH):
            with at(key):
                converted[key] = in_unit(value[key], "time", unit)
        return converted

    @model_validator(mode="after")
    def _check_search(self) -> Self:
        if self.search is None:
            return self
        space_of(self)
        known = self.evaluation.directions
        for key, metrics in (
            ("objectives", self.search.objectives),
            ("require", self.search.require),
        ):
            for metric in metrics:
                is_users_own = metric in self.evaluation.metrics
                if metric not in known or (is_users_own and self.evaluation.engine != "custom"):
                    raise FieldError(
                        ("search", key),
                        f"there is no metric {metric!r}; {suggest(metric, known.keys() - {metric})}",
                    )
                if metric == "cost" and not decisions_of(self).are_priced:
                    mend = "give stations a `buffer_cost` or `server_cost`, or `vary` its `costs`"
                    raise FieldError(("search", key), f"everything is free; {mend}")
        goals_of(self)
        return self

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        with blame(self):
            job = super().replace(**changes)
            units = self.model.time_unit, job.model.time_unit
            if units[0] and units[1] and units[0] != units[1] and "evaluation" not in changes:
                size = float(factor(units[0], units[1], "time"))
                lengths = {
                    key: x * size for key in RUN_LENGTH if (x := getattr(self.evaluation, key))
                }
                job = super().replace(**changes, evaluation=self.evaluation.replace(**lengths))
        if job._origin.table is None:  # which a new DataFrame would have set
            doubts = self._origin.doubts if job.model == self.model else ()
            job._origin = replace(self._origin, doubts=doubts)
        return job

    def to_dict(self) -> dict[str, Any]:
        """Plain data that reads back as this job. Defaults of the search are spelt out, so that they stay."""
        data = self.model_dump(mode="json", exclude_none=True)
        return data | {
            "model": self.model.model_dump(mode="json", exclude_unset=True, exclude_none=True)
        }


def with_origin(job: Job, origin: Origin) -> Job:
    job._origin = origin
    return job


def origin_of(job: Job) -> Origin:
    return job._origin


def validated(data: dict[str, Any], origin: Origin) -> Job:
    try:
        return with_origin(Job.model_validate(data), origin)
    except ValidationError as error:
        raise explain(field_errors(error), origin.locate) from None


def frame_section(model: Any) -> dict[str, Any] | None:
    """A job's `model`, if its stations are a DataFrame."""
    section = model if isinstance(model, dict) else {"stations": model}
    return section if is_frame(section.get("stations")) else None


def is_frame(value: object) -> bool:
    """Without importing pandas."""
    return hasattr(value, "reset_index") and hasattr(value, "columns")


def with_frame_read(data: dict[str, Any]) -> tuple[dict[str, Any], Origin]:
    from bapray.tables.grids import frame_grid

    grid = frame_grid(data["model"]["stations"])
    try:
        return with_table_read(data, [grid], grid.name, [])
    except InputError as error:
        names_flags = "--column" in str(error) or "--assume" in str(error)
        raise (InputError(f"{error}\n{_IN_PYTHON}") if names_flags else error) from None


def with_table_read(
    data: dict[str, Any],
    grids: Iterable["Grid"],
    name: str,
    notes: list[Note],
    in_job: Locate = dotted,
) -> tuple[dict[str, Any], Origin]:
    """A job's data with the table's stations, read as its `model` says."""
    from bapray.tables.choices import CHOICE_KEYS, SECTIONS, Choices
    from bapray.tables.table import read_table

    section = {as_key(str(key)): value for key, value in data["model"].items()}
    try:
        choices = Choices.read(**{key: section.pop(key, None) for key in (*CHOICE_KEYS, *SECTIONS)})
        table = read_table(grids, name, choices, notes)
    except FieldError as error:
        raise explain([FieldError(("model", *error.path), error.problem)], in_job) from None

    def locate(path: tuple[str | int, ...]) -> str:
        return (table.locate(path[1:]) if path[:1] == ("model",) else None) or in_job(path)

    origin = Origin(locate, tuple(notes), table, table.doubts)
    return data | {"model": section | table.model}, origin


def notes_of(job: Job) -> list[Note]:
    return list(dict.fromkeys([*job._origin.notes, *oddities(job.model)]))


@contextmanager
def blame(job: Job, *section: str) -> Iterator[None]:
    """Add the job's file and line to the errors raised inside."""
    try:
        yield
    except ValidationError as error:
        found = [FieldError((*section, *each.path), each.problem) for each in field_errors(error)]
        raise explain(found, job._origin.locate) from None
    except FieldError as error:
        raise explain([error], job._origin.locate) from None


def search_of(job: Job) -> Search:
    if job.search is None:
        raise FieldError(
            ("search",),
            "missing; give --total-buffers 10, --add-machines 1, --target 55/h or --front, or a job "
            "with `search: {buffers: {total: 10}}`",
        )
    return job.search


def space_of(job: Job) -> Space:
    search, space = search_of(job), job._derived.space
    # pydantic's `model_copy` changes fields without validating.
    if space is None or space.decisions.model is not job.model or job._derived.search is not search:
        space = build_space(job.model, search)
        job._derived = _Derived(space, search)
    return space


def decisions_of(job: Job) -> Decisions:
    return space_of(job).decisions if job.search else Decisions(job.model)


def goals_of(job: Job) -> Goals:
    search, directions = search_of(job), job.evaluation.directions
    limits = []
    for metric, wanted in search.require.items():
        with at("search", "require", metric):
            low, high = wanted.bounds(METRIC_DIMENSIONS.get(metric), job.model.time_unit)
        limits += [Limit(metric, sign, x) for sign, x in ((1, low), (-1, high)) if x is not None]
    return Goals(
        tuple(Aim(name, 1 if directions[name] == "min" else -1) for name in search.objectives),
        tuple(limits),
    )
