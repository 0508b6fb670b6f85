"""What a submitted job runs on the head. The command is always the same; all else is in request.json.

It imports nothing but the standard library until it has seen that bapray's dependencies are there.
"""

import json
import os
import shutil
import sys
import tempfile
import zipfile
from contextlib import suppress
from importlib.util import find_spec
from itertools import count
from pathlib import Path
from typing import Any

from bapray.compute.handover import (
    LENDER,
    NOT_BEGUN,
    PIECE,
    REQUEST,
    RESULT_PIECE_BYTES,
    REUSE_VARIABLE,
    UPLOAD,
    URI_VARIABLE,
    WITH_OWN_CODE,
    result_name,
)
from bapray.errors import BaprayError

NEEDED = (
    "filelock",
    "jinja2",
    "moocore",
    "numba",
    "numpy",
    "openpyxl",
    "pandas",
    "plotly",
    "pyarrow",
    "pydantic",
    "rich",
    "scipy",
    "simpy",
    "yaml",
)


def _home() -> Path:
    """Not the working folder: that is an upload cache, which jobs share and Ray evicts."""
    return Path(os.environ.get("BAPRAY_RUNS", "~/bapray-runs")).expanduser().absolute()


def _location(request: dict[str, Any]) -> str:
    return os.environ.get(URI_VARIABLE) or str(_home() / request["folder"])


def _serve(request: dict[str, Any]) -> None:
    inbox = _home() / f"{request['id']}-upload"
    archive = inbox / "pieces.zip"
    if request["action"] == "receive":
        inbox.mkdir(parents=True, exist_ok=True)
        with archive.open("ab") as file:
            file.write(Path(PIECE).read_bytes())
    elif request.get("sent_ahead"):
        try:
            with zipfile.ZipFile(archive) as pieces:
                pieces.extractall(inbox)
            archive.unlink()
            _work(request, inbox)
        finally:
            shutil.rmtree(inbox, ignore_errors=True)
    else:
        _work(request, Path.cwd())  # in full, since Ray changes folder as it connects


def _work(request: dict[str, Any], files: Path) -> None:
    from bapray import api
    from bapray.compute.connection import connected, logs_folder
    from bapray.job import Job, Origin, with_origin
    from bapray.model.notes import Note
    from bapray.results.bundle import pack, unpack
    from bapray.results.folder import INPUTS
    from bapray.results.inputs import beside
    from bapray.results.store import Store

    out = _location(request)
    reuse, inputs = os.environ.get(REUSE_VARIABLE), str(files / INPUTS)
    if (files / UPLOAD).exists():
        unpack(files / UPLOAD, Store(out))
    if (files / LENDER).exists():
        unpack(files / LENDER, Store(reuse := str(_home() / f"{request['folder']}-reuse")))
    with connected(address="auto"):
        if request["action"] == "run":
            notes = tuple(Note(**note) for note in request["warnings"])
            job = with_origin(Job.model_validate(request["job"]), Origin(notes=notes))
            api.optimize(beside(job, inputs), out=out, reuse=reuse, progress=True)
        elif request["action"] == "resume":
            api.resume(out, **request["extension"], progress=True)
        if request["action"] == "pack" or URI_VARIABLE not in os.environ:
            with tempfile.TemporaryDirectory(dir=logs_folder()) as scratch:
                pack(Store(out), bundle := Path(scratch) / UPLOAD)
                _offer(bundle, logs_folder(), request["id"])
    print("Finished.")


def _offer(bundle: Path, folder: Path, job_id: str) -> None:
    with bundle.open("rb") as file:
        for number in count():
            piece = file.read(RESULT_PIECE_BYTES)
            (folder / result_name(job_id, number)).write_bytes(piece)
            if len(piece) < RESULT_PIECE_BYTES:
                return


def _exit_code(request: dict[str, Any]) -> int:
    from bapray.results.folder import MANIFEST, RunFolder
    from bapray.results.store import Store

    with suppress(BaprayError):
        store = Store(_location(request))
        if not store.exists(MANIFEST):
            return NOT_BEGUN
        if RunFolder(store).job().evaluation.engine == "custom":
            return WITH_OWN_CODE
    return 1


def main() -> None:
    if missing := [name for name in NEEDED if find_spec(name) is None]:
        sys.exit(
            f"error: the cluster lacks {', '.join(missing)}; install bapray's dependencies on every node"
        )
    request = json.loads(Path(REQUEST).read_text(encoding="utf-8"))
    try:
        _serve(request)
    except BaprayError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(_exit_code(request))


if __name__ == "__main__":
    main()
