"""Reading a run back."""

import os
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from bapray.errors import InputError
from bapray.job import Job, decisions_of, goals_of
from bapray.model.flow import free_flow
from bapray.model.notes import Note, notes_as_json
from bapray.results.folder import FRONT, INPUTS, DamagedRunError, RunFolder
from bapray.results.inputs import beside
from bapray.results.landmarks import landmarks_of
from bapray.results.records import Design, Source, Summary, as_html, named_in
from bapray.results.store import Store

if TYPE_CHECKING:
    import pandas as pd

_PARTS_SAMPLED = 20


class Run:
    """A search's results as they stood when they were loaded. Get one from `optimize` or `load_run`.

    Fields:
        out: Its folder or URI.
        finished: Whether the search has ended, and its answer is confirmed.
        summary: The whole outcome, with `today` and `gain`; None while the run is unfinished.

    Example:
        >>> time = {"dist": "exponential", "mean": 1}
        >>> line = Model(stations=[{"name": name, "service": time} for name in ("a", "b", "c")])
        >>> search = {"buffers": {"max": 1}, "objectives": ["total_buffers", "throughput"]}
        >>> run = optimize(Job(model=line, search=search), in_process=True)
        >>> run.front["total_buffers"].tolist()
        [0, 1, 2]
    """

    def __init__(self, location: str | os.PathLike[str]) -> None:
        self._folder = RunFolder(Store(location))
        self._manifest = self._folder.manifest()
        self._checkpoint = self._folder.checkpoint()
        self.out: str = self._folder.store.name
        self.finished: bool = self._checkpoint.finished
        self.summary: Summary | None = self._folder.summary() if self.finished else None
        for design in _designs_in(self.summary) if self.summary else ():
            design._source = Source(str(self._folder.store.path or location))

    def __repr__(self) -> str:
        return f"Run({self.out!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy reads the folder again."""
        store = self._folder.store
        return Run, (str(store.path or store.location),)

    def _repr_html_(self) -> str:
        return as_html("run", self)

    @cached_property
    def job(self) -> Job:
        """The job, with everything that the pilot chose filled in."""
        return self._folder.job()

    @property
    def best(self) -> Design | None:
        """None for a front, for a target out of reach, and while the run is unfinished."""
        return self.summary.best if self.summary else None

    @property
    def warnings(self) -> list[Note]:
        """Assumptions and warnings, each with a `kind` and a `text`."""
        return self._manifest.warnings + (self.summary.warnings if self.summary else [])

    @property
    def notes(self) -> list[str]:
        """The texts of the warnings."""
        return [note.text for note in self.warnings]

    @cached_property
    def evaluations(self) -> "pd.DataFrame":
        """A row for each design that the search tried, with its first score."""
        rows = self._read(self._folder.parts("evaluations", self._checkpoint.parts))
        if len(rows) < self._checkpoint.evaluations:
            raise DamagedRunError(self._folder.store, "a part of evaluations/")
        return rows

    @cached_property
    def generations(self) -> "pd.DataFrame":
        """A row for each step of the search, with its best score so far."""
        return self._read(self._folder.parts("generations", self._checkpoint.parts))

    @cached_property
    def front(self) -> "pd.DataFrame":
        """The confirmed front or best design; while the run is unfinished, the search's own."""
        return self._read([FRONT] if self.finished or self._folder.store.exists(FRONT) else [])

    def _read(self, names: list[str]) -> "pd.DataFrame":
        tables = [self._folder.table(name) for name in names]
        return (pa.concat_tables(tables) if tables else pa.table({})).to_pandas()

    def to_dict(self) -> dict[str, Any]:
        """What `bapray run --json` prints."""
        summary = self.summary or Summary(engine="", search_engine="", replications=0)
        designs = {
            name: getattr(summary, name) for name in ("best", "today", "closest", "near_limit")
        }
        selection, landmarks = summary.selection, landmarks_of(goals_of(self.job), summary)
        return {
            "out": self.out,
            "finished": self.finished,
            "evaluations": self._checkpoint.evaluations,
            **{name: design and design.to_dict() for name, design in designs.items()},
            "front": [design.to_dict() for design in summary.front],
            "gain": {name: estimate.model_dump() for name, estimate in summary.gain.items()},
            "selection": selection
            and selection.model_dump() | {"ties": [tie.to_dict() for tie in selection.ties]},
            "alternatives": [each.model_dump() for each in summary.alternatives],
            "knee": landmarks.knee,
            "beating_today": list(landmarks.beating_today),
            "levers": [each.model_dump() for each in summary.levers],
            "buffer_ceiling": buffer_ceiling(self.job),
            "time_unit": self.job.model.time_unit,
            "cut_short": summary.cut_short,
            "warmup": summary.warmup,
            "horizon": summary.horizon,
            "engine": summary.engine or None,
            "search_engine": summary.search_engine or None,
            "replications": self._checkpoint.replications,
            "seconds": round(self._checkpoint.seconds, 2),
            "nodes": {name: work.model_dump() for name, work in self._checkpoint.nodes.items()},
            "cores": self._checkpoint.usage.cores or None,
            "busy": self._checkpoint.usage.busy,
            **notes_as_json(self.warnings),
        }


def _designs_in(summary: Summary) -> list[Design]:
    singles = [summary.best, summary.today, summary.closest, summary.near_limit]
    ties = summary.selection.ties if summary.selection else []
    return [*filter(None, singles), *summary.front, *ties]


def buffer_ceiling(job: Job) -> float | None:
    """The throughput of today's machines with unlimited buffers. A user's own function may give any."""
    return None if job.evaluation.engine == "custom" else free_flow(job.model).throughput


def run_of(design: Design) -> Run | None:
    return Run(location) if (location := design._source.location) else None


def job_of(design: Design) -> Job:
    """The job of its run, for that line alone. What the pilots chose there is open again."""
    if (run := run_of(design)) is None:
        raise InputError("this design belongs to no run; take one from `optimize` or `load_run`")
    decisions, evaluation = decisions_of(run.job), run.job.evaluation
    line = decisions.model_of(decisions.design(named_in(design)))
    chosen = run._manifest.open_lengths
    reopened = dict.fromkeys([*chosen, *(["part_horizon"] if "horizon" in chosen else [])])
    job = run.job.replace(model=line, search=None, evaluation=evaluation.replace(**reopened))
    return beside(job, f"{run.out}/{INPUTS}")


def some_evaluations(run: Run, most: int) -> "pd.DataFrame":
    """Evenly spread rows, without reading all of a large run."""
    parts = run._folder.parts("evaluations", run._checkpoint.parts)
    rows = run._read(parts[:: max(1, len(parts) // _PARTS_SAMPLED)])
    return rows.iloc[:: max(1, -(-len(rows) // most))]


def load_run(location: str | os.PathLike[str]) -> Run:
    """Open a run folder, or an object-store URI. It may be finished, interrupted or still running.

    Example:
        >>> time = {"dist": "exponential", "mean": 1}
        >>> line = Model(stations=[{"name": name, "service": time} for name in ("a", "b", "c")])
        >>> job = Job(model=line, search={"servers": {"add": 1}})
        >>> _ = optimize(job, out="one-more", in_process=True)
        >>> load_run("one-more").best.servers
        {'a': 1, 'b': 2, 'c': 1}
    """
    return Run(location)
