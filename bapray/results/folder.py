"""The files of a run, and the order in which they are written."""

import json
import platform
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa
from pydantic import BaseModel, ValidationError

from bapray.errors import BaprayError, InputError
from bapray.job import Job
from bapray.results.lock import LOCK, exclusive
from bapray.results.pacing import Latest
from bapray.results.records import Checkpoint, Manifest, Summary
from bapray.results.samples import Samples
from bapray.results.store import Store, is_uri, parquet_bytes, parquet_table
from bapray.tables.shell import quoted
from bapray.version import __version__

FORMAT = 1
MANIFEST, JOB, CHECKPOINT, SUMMARY, FRONT = (
    "run.json",
    "job.json",
    "checkpoint.json",
    "result.json",
    "front.parquet",
)
REPORT, INPUTS = "report.html", "inputs"
_PART = re.compile(r"(evaluations|generations|cache)/part-(\d+)\.parquet")
_LITTER = {"desktop.ini", "Thumbs.db", ".DS_Store"}  # that file managers leave in any folder
Stored = TypeVar("Stored", bound=BaseModel)


class DamagedRunError(InputError):
    """A file of a run folder is damaged or missing. The folder is left as it is."""

    def __init__(self, store: Store, name: str) -> None:
        job = "JOB" if name == JOB or is_uri(store.name) else quoted(f"{store.name}/{JOB}")
        super().__init__(
            f"{store.name}: {name} is damaged or missing; run the job again, on all that is intact: "
            f"bapray run {job} --reuse {quoted(store.name)}"
        )


def require_unused(store: Store) -> None:
    if store.exists(MANIFEST):
        raise InputError(
            f"{store.name}: holds a run already; choose another folder, or go on with `bapray resume`"
        )
    if store.is_file() or not _is_empty_or_stillborn(set(store.names(recursive=False)) - _LITTER):
        raise InputError(
            f"{store.name}: is in use for something else; choose a new or empty folder"
        )


def _is_empty_or_stillborn(names: set[str]) -> bool:
    """A run that died before its manifest was written has left nothing worth keeping."""
    drafts = {f".{name}.draft" for name in (JOB, CHECKPOINT, MANIFEST)}
    return not names or (LOCK in names and names <= {LOCK, JOB, CHECKPOINT, INPUTS, *drafts})


class RunFolder:
    def __init__(self, store: Store, verify_lock: Callable[[], None] = lambda: None) -> None:
        self.store, self._verify_lock = store, verify_lock
        self._latest = Latest(store.write, store.seconds_until_free, verify_lock)
        self._scribe = ThreadPoolExecutor(1)
        self._being_written: Future[None] | None = None

    def create(
        self, job: Job, files: Mapping[str, bytes], checkpoint: Checkpoint, **manifest: Any
    ) -> None:
        require_unused(self.store)
        libraries = {
            name: version(name) for name in ("numba", "numpy", "pyarrow", "ray", "scipy", "simpy")
        }
        versions = {"bapray": __version__, "python": platform.python_version(), **libraries}
        created = datetime.now(UTC).isoformat(timespec="seconds")
        self.write_job(job)
        for name, content in files.items():
            self.store.write(f"{INPUTS}/{name}", content)
        self._write(CHECKPOINT, checkpoint)
        self._write(
            MANIFEST, Manifest(format=FORMAT, versions=versions, created=created, **manifest)
        )

    def _write(self, name: str, record: BaseModel) -> None:
        self.store.write(name, _as_json(record))

    def _bytes(self, name: str) -> bytes:
        self.flush()
        if not self.store.exists(name):
            raise DamagedRunError(self.store, name)
        return self.store.read(name)

    def _read(self, name: str, kind: type[Stored]) -> Stored:
        try:
            return kind.model_validate_json(self._bytes(name))
        except ValidationError:
            raise DamagedRunError(self.store, name) from None

    def table(self, name: str) -> Any:
        content = self._bytes(name)
        try:
            return parquet_table(content)
        except (OSError, pa.ArrowException):
            raise DamagedRunError(self.store, name) from None

    def require_readable_format(self) -> None:
        """As far as the manifest says; a damaged one says nothing."""
        if not self.store.exists(MANIFEST) and not self.store.names("cache"):
            raise InputError(
                f"{self.store.name}: is not a run folder (it has no {MANIFEST}); name the `--out` of a run"
            )
        with suppress(DamagedRunError):
            if (found := self._read(MANIFEST, _Format).format) > FORMAT:
                raise InputError(
                    f"{self.store.name}: has format {found}, and this bapray reads up to {FORMAT}; upgrade bapray"
                )

    def manifest(self) -> Manifest:
        self.require_readable_format()
        return self._read(MANIFEST, Manifest)

    def job_if_intact(self) -> Job | None:
        with suppress(DamagedRunError):
            return self.job()
        return None

    def require_all_parts(self) -> None:
        """A design whose values are lost would be tried, and listed, again."""
        committed = self.checkpoint().parts
        for name in self.parts("evaluations", committed):
            if not self.store.exists(values := name.replace("evaluations", "cache")):
                raise DamagedRunError(self.store, values)

    def job(self) -> Job:
        return self._read(JOB, Job)

    def write_job(self, job: Job) -> None:
        self.flush()  # a larger budget must not meet the checkpoint of the finished run
        self.store.write(JOB, json.dumps(job.to_dict(), indent=1, ensure_ascii=False).encode())

    def inputs(self) -> dict[str, bytes]:
        return {
            name.removeprefix(f"{INPUTS}/"): self.store.read(name)
            for name in self.store.names(INPUTS)
        }

    def checkpoint(self) -> Checkpoint:
        return self._read(CHECKPOINT, Checkpoint)

    def summary(self) -> Summary:
        return self._read(SUMMARY, Summary)

    def parts(self, kind: str, committed: int) -> list[str]:
        return [name for name in self.store.names(kind) if 0 <= _number(name) < committed]

    def uncommitted(self, committed: int) -> set[str]:
        return {name for name in self.store.names() if _number(name) >= committed}

    def drop_uncommitted(self, committed: int) -> None:
        for name in self.uncommitted(committed):
            self.store.delete(name)

    def commit(
        self, checkpoint: Checkpoint, tables: Mapping[str, Any] | None = None, front: Any = None
    ) -> None:
        """Add a part to each kind of table. The checkpoint goes last, so a crash before it leaves no trace.

        In an object store the front and the checkpoint, as they are now, may follow up to a second later, or give
        way to those of a later commit. A crash meanwhile leaves the run as an earlier commit had it.
        """
        self._verify_lock()
        for kind, table in (tables or {}).items():
            self.store.write_table(f"{kind}/part-{checkpoint.parts:06d}.parquet", table)
        checkpoint.parts += bool(tables)
        files = {} if front is None else {FRONT: parquet_bytes(front)}
        files[CHECKPOINT] = _as_json(checkpoint)
        self._latest.offer(files)

    def begin_commit(
        self, checkpoint: Checkpoint, tables: Mapping[str, Any] | None = None, front: Any = None
    ) -> None:
        """Likewise, but on a thread, while the next step is sent out. The next use of the folder raises its failure."""
        self._await_commit()
        as_it_is = checkpoint.model_copy(deep=True)
        checkpoint.parts += bool(tables)
        self._being_written = self._scribe.submit(self.commit, as_it_is, tables, front)

    def _await_commit(self) -> None:
        if self._being_written is not None:
            self._being_written.result()

    def flush(self) -> None:
        """Wait until the last commit is in the store."""
        self._await_commit()
        self._latest.flush()

    def finish(self, checkpoint: Checkpoint, summary: Summary, front: Any) -> None:
        self._await_commit()
        self._verify_lock()
        self._write(SUMMARY, summary)
        checkpoint.finished = True
        self.commit(checkpoint, front=front)
        self.flush()

    def samples(self) -> Iterator[Samples]:
        for name in self.parts("cache", self.checkpoint().parts):
            yield from _samples_in(self.table(name))

    def intact_samples(self) -> Iterator[Samples]:
        """For another run to borrow. A part appears whole or not at all, so none needs the checkpoint."""
        for name in self.parts("cache", sys.maxsize):
            with suppress(BaprayError):
                yield from _samples_in(self.table(name))


@contextmanager
def writing(store: Store) -> Iterator[RunFolder]:
    """The folder, for this process alone. All commits are in the store before another may have it."""
    with exclusive(store, MANIFEST) as verify_lock:
        folder = RunFolder(store, verify_lock)
        try:
            yield folder
        except BaseException:
            with suppress(BaprayError):  # or it would hide the cause
                folder.flush()
            raise
        folder.flush()


def _as_json(record: BaseModel) -> bytes:
    return record.model_dump_json(indent=1).encode()


def _samples_in(table: Any) -> Iterator[Samples]:
    firsts = table["first"].to_numpy()
    for first in np.unique(firsts):
        rows = table.filter(firsts == first)
        designs, values = (_matrix(rows[column]) for column in ("design", "values"))
        yield Samples(rows["slot"][0].as_py(), designs, int(first), values)


class _Format(BaseModel):
    format: int


def _number(name: str) -> int:
    match = _PART.fullmatch(name)
    return int(match[2]) if match else -1


def _matrix(column: Any) -> Any:
    return column.combine_chunks().flatten().to_numpy().reshape(len(column), -1)


def samples_table(batches: list[Samples]) -> Any:
    """The batches of one step, which share their slot."""

    def lists(rows: Any) -> Any:
        return pa.ListArray.from_arrays(np.arange(len(rows) + 1) * rows.shape[1], rows.ravel())

    return pa.concat_tables(
        pa.table(
            {
                "slot": pa.repeat(slot, len(designs)),
                "design": lists(designs.astype(np.int32)),
                "first": np.full(len(designs), first),
                "values": lists(values),
            }
        )
        for slot, designs, first, values in batches
    )
