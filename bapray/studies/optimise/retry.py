"""Whether a command that is run again finds its own run, as after a scheduler's retry."""

from typing import Any

from bapray.errors import InputError
from bapray.job import Job
from bapray.results.folder import MANIFEST, RunFolder
from bapray.results.inputs import input_files
from bapray.results.store import Store


def has_begun(job: Job, out: str | None) -> bool:
    """Refuses the run of another job, whose results would pass for this one's."""
    if out is None:
        raise InputError("--resume: needs --out, the place where every try writes")
    store = Store(out)
    if not store.exists(MANIFEST):
        return False
    folder = RunFolder(store)
    folder.require_readable_format()
    asked, stored = job.to_dict(), folder.job().to_dict()
    # A run has its own copies of the files, and may have chosen another engine than the default.
    given = job.evaluation.model_fields_set - {"function", "metamodel"}
    asked["evaluation"] = {key: asked["evaluation"].get(key) for key in given}
    for key in ("model", "seed", "search", "evaluation"):
        if not (asked[key] == stored[key] if key == "model" else _settles(stored[key], asked[key])):
            raise InputError(
                f"{store.name}: holds the run of a job with another `{key}`; choose another --out, "
                "or go on with that job by `bapray resume`"
            )
    if _code_of(job, input_files(job)) != _code_of(folder.job(), folder.inputs()):
        raise InputError(
            f"{store.name}: holds a run of another function or metamodel, or of an earlier state of it; "
            "choose another --out"
        )
    return True


def _code_of(job: Job, files: dict[str, bytes]) -> tuple[str, dict[str, bytes]]:
    return (job.evaluation.function or "").rpartition(":")[2], files


def _settles(stored: Any, asked: Any) -> bool:
    """The stored job is the one that was asked, with what that left open filled in."""
    if isinstance(asked, dict) and isinstance(stored, dict):
        return all(_settles(stored.get(key), value) for key, value in asked.items())
    return asked is None or bool(asked == stored)
