"""Sending jobs to a cluster through Ray's Jobs API, and bringing their results home."""

import json
import re
import secrets
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple, TextIO

from bapray.compute import handover
from bapray.compute.jobs_api import JobsApi, UnreachableError
from bapray.compute.shipping import files_in, own_package, write_zip, zipped
from bapray.errors import BaprayError, InputError
from bapray.job import Job, notes_of
from bapray.model.notes import notes_as_json
from bapray.results.bundle import pack, unpack
from bapray.results.folder import INPUTS, RunFolder, require_unused
from bapray.results.inputs import beside, input_files
from bapray.results.lock import exclusive
from bapray.results.names import slug
from bapray.results.store import Store, is_uri, without_secrets
from bapray.search.settings import Extension

_ENDED = ("SUCCEEDED", "FAILED", "STOPPED")
_SUBMIT_AGAIN = "Its run had not begun; mend the cause, and submit the job again."
_PATIENCE = 60  # seconds for which a head may be out of reach while a job is followed
_MOST_BYTES_WITH_A_JOB = 8 * 2**20  # since every node downloads them
_PIECE_BYTES = 64 * 2**20  # the head takes 100 MiB at a time


class State(NamedTuple):
    status: str
    message: str


class _Log(NamedTuple):
    output: str
    error: str


def _parted(log: str) -> _Log:
    output, *error = re.split("^error: ", log, maxsplit=1, flags=re.MULTILINE)
    return _Log(output, "".join(error).rstrip())


def _folder_of(info: dict[str, Any]) -> str | None:
    """Of a job's run, which the jobs that resume it share."""
    return (info["metadata"] or {}).get("bapray_folder")


class Cluster:
    def __init__(self, address: str) -> None:
        self._api = JobsApi(address)
        self.name = self._api.name

    def logs(self, job_id: str) -> str:
        return str(self._api.job(job_id, "/logs")["logs"])

    def status(self, job_id: str) -> State:
        """The message is the cause of a failure, or else the job's latest word."""
        info, log = self._api.job(job_id), self.logs(job_id)
        lines = log.splitlines()
        if info["status"] != "FAILED":
            return State(
                info["status"],
                lines[-1] if lines and info["status"] == "RUNNING" else info["message"],
            )
        return State("FAILED", _parted(log).error or info["message"])

    def stop(self, job_id: str) -> State:
        self._api.job(job_id, "/stop", "POST")
        self._until_ended(job_id, None)
        return self.status(job_id)

    def _until_ended(self, job_id: str, echo: TextIO | None) -> None:
        printed, heard_at, pause = 0, time.monotonic(), 0.2
        while True:
            try:
                status = self._api.job(job_id)["status"]
                if echo is not None:
                    text = self.logs(job_id)
                    if status not in ("SUCCEEDED", "STOPPED"):
                        text = _parted(text).output
                    print(text[printed:], end="", file=echo, flush=True)
                    printed = len(text)
                if status in _ENDED:
                    return
                heard_at = time.monotonic()
            except UnreachableError:
                if time.monotonic() > heard_at + _PATIENCE:
                    raise
            time.sleep(pause := min(1.05 * pause, 5))

    def wait(self, job_id: str, echo: TextIO | None) -> None:
        """Until the job ends, copying its output. Raises, with the job's own error, unless it has succeeded."""
        self._until_ended(job_id, echo)
        status, message = self.status(job_id)
        if status != "SUCCEEDED":
            outcome = "was stopped" if status == "STOPPED" else f"failed: {message}"
            raise BaprayError(f"job {job_id} {outcome}\n{self._advice(job_id)}")

    def _advice(self, job_id: str) -> str:
        resume = f"go on with: bapray resume {job_id} --address {self.name}"
        by_exit_code = {
            handover.NOT_BEGUN: _SUBMIT_AGAIN,
            handover.WITH_OWN_CODE: "If the fault is in your function, mend it and submit the job again. "
            f"With the function as it was submitted, {resume}",
        }
        exit_code = self._api.job(job_id).get("driver_exit_code")
        return by_exit_code.get(exit_code, f"If its run had begun, {resume}")

    def submit(self, job: Job, out: str | None, reuse: str | None) -> str:
        uris = {handover.URI_VARIABLE: out, handover.REUSE_VARIABLE: reuse}
        with _staging() as folder:
            for name, content in input_files(job).items():
                Store(folder).write(f"{INPUTS}/{name}", content)
            if reuse and not is_uri(reuse):
                pack(Store(reuse), folder / handover.LENDER)
            data = beside(job, INPUTS).to_dict()
            # Left-out settings stay left out: the pilot and `auto` choose them on the cluster.
            data["evaluation"] = {
                key: data["evaluation"].get(key) for key in job.evaluation.model_fields_set
            }
            request = {"action": "run", "job": data, **notes_as_json(notes_of(job))}
            return self._start(
                job.name,
                request,
                folder,
                {key: uri for key, uri in uris.items() if uri and is_uri(uri)},
            )

    def resume(
        self, location: str, out: str | None, extension: Extension
    ) -> tuple[str, str | None]:
        """Go on with a job's run, a run in an object store, or a local one. Also gives where the results go."""
        request = {"action": "resume", "extension": extension._asdict()}
        if out is not None:
            require_unused(Store(out))
        with _staging() as folder:
            if is_uri(location):
                name = RunFolder(Store(location)).job().name
                return self._start(
                    name, request, folder, {handover.URI_VARIABLE: location}
                ), out or location
            if Path(location).is_dir():
                if out is None:
                    raise InputError(
                        "--out: missing; name a new folder for the results, as the cluster works on a copy"
                    )
                pack(Store(location), folder / handover.UPLOAD)
                return self._start(Path(location).name, request, folder, {}), out
            info = self._api.job(location)
            self._require_resumable(location, info)
            return self._restart(location, info, request, folder), out

    def _require_resumable(self, job_id: str, info: dict[str, Any]) -> None:
        if info.get("driver_exit_code") == handover.NOT_BEGUN:
            raise InputError(f"job {job_id} cannot be resumed. {_SUBMIT_AGAIN}")
        if (folder := _folder_of(info)) is None:
            return
        for other in self._api.jobs():
            if _folder_of(other) == folder and other["status"] not in _ENDED:
                command = f"bapray stop {other['submission_id']} --address {self.name}"
                raise InputError(
                    f"the run of {job_id} is still going on; wait for it, or first end it with: {command}"
                )

    def _restart(
        self, job_id: str, info: dict[str, Any], request: dict[str, Any], folder: Path
    ) -> str:
        """Start another job on an earlier one's run."""
        if _folder_of(info) is None:
            raise InputError(
                f"job {job_id} is not one of bapray's; give the id that `bapray submit` printed"
            )
        request = request | {"folder": _folder_of(info)}
        return self._start(
            job_id[7:].rpartition("-")[0], request, folder, info["runtime_env"].get("env_vars", {})
        )

    def _start(
        self, name: str, request: dict[str, Any], folder: Path, variables: Mapping[str, str]
    ) -> str:
        if any(without_secrets(uri) != uri for uri in variables.values()):
            raise InputError(
                "the URI holds keys, which the cluster would show to all its users; give its nodes the keys instead"
            )
        job_id = f"bapray-{slug(name)}-{secrets.token_hex(4)}"
        request = {"id": job_id, "folder": job_id} | request
        if sum(path.stat().st_size for path in folder.rglob("*")) <= _MOST_BYTES_WITH_A_JOB:
            self._launch(job_id, request, dict(files_in(folder)), variables)
        else:
            self._send_ahead(job_id, folder)
            self._launch(job_id, request | {"sent_ahead": True}, {}, variables)
        return job_id

    def _send_ahead(self, job_id: str, folder: Path) -> None:
        """A small job for each piece puts it on the head's disk, and on no other node's."""
        write_zip(archive := folder.with_suffix(".zip"), files_in(folder))
        with archive.open("rb") as file:
            for number, piece in enumerate(iter(partial(file.read, _PIECE_BYTES), b"")):
                carrier, request = f"{job_id}-upload-{number}", {"action": "receive", "id": job_id}
                self._launch(carrier, request, {handover.PIECE: piece}, {})
                self._require_success(carrier, f"{self.name} did not take the job's files")

    def _launch(
        self,
        job_id: str,
        request: dict[str, Any],
        files: dict[str, bytes],
        variables: Mapping[str, str],
    ) -> None:
        files = files | {handover.REQUEST: json.dumps(request).encode()}
        self._api.start(
            entrypoint=handover.COMMAND,
            submission_id=job_id,
            runtime_env={
                "working_dir": self._api.upload(zipped(files.items())),
                "py_modules": [self._api.upload(own_package())],
                "env_vars": dict(variables),
            },
            metadata={"bapray_folder": request["folder"]} if "folder" in request else {},
        )

    def _require_success(self, job_id: str, problem: str) -> None:
        self._until_ended(job_id, None)
        if (state := self.status(job_id)).status != "SUCCEEDED":
            raise BaprayError(f"{problem}: {state.message}")

    def fetch(self, job_id: str, out: str) -> None:
        """Copy the run of a job that has ended to `out`, unless that is where the job wrote it."""
        info, store = self._api.job(job_id), Store(out)
        uri = info["runtime_env"].get("env_vars", {}).get(handover.URI_VARIABLE)
        if uri == out:
            return
        require_unused(store)
        with _staging() as folder:
            if info["status"] != "SUCCEEDED" or uri:  # then nothing is packed yet
                job_id = self._restart(job_id, info, {"action": "pack"}, folder)
                self._require_success(job_id, "the job has left no results")
            self._download(job_id, folder / handover.UPLOAD)
            with exclusive(store):
                require_unused(store)
                unpack(folder / handover.UPLOAD, store)

    def _download(self, job_id: str, target: Path) -> None:
        node_id = self._api.job(job_id)["driver_node_id"]
        with target.open("wb") as file:
            for number in count():
                try:
                    piece = self._api.log_file(node_id, handover.result_name(job_id, number))
                except UnreachableError:
                    raise BaprayError(
                        f"the download of {job_id} broke off; fetch it again"
                    ) from None
                if piece is None:
                    raise BaprayError(f"{self.name} no longer has the results of {job_id}")
                if file.write(piece) != handover.RESULT_PIECE_BYTES:
                    return


@contextmanager
def _staging() -> Iterator[Path]:
    # Windows cannot remove a file while a virus scanner has it open.
    with tempfile.TemporaryDirectory(prefix="bapray-", ignore_cleanup_errors=True) as parent:
        (Path(parent) / "job").mkdir()
        try:
            yield Path(parent) / "job"
        except OSError as error:
            raise BaprayError(
                f"cannot gather the files in {parent}: {error}. If that disk is full, set TMPDIR to another"
            ) from None
