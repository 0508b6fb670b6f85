"""Starting a run, and going on with one."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from pathlib import Path
from threading import Thread
from typing import Any

from bapray.compute.placement import Placement, open_workers
from bapray.compute.progress import Listener, Progress
from bapray.compute.workers import ActorLostError, Workers
from bapray.engines.registry import module_of
from bapray.errors import BaprayError, InputError
from bapray.job import Job, blame, notes_of, search_of
from bapray.model.notes import Note
from bapray.results.folder import INPUTS, DamagedRunError, RunFolder, require_unused, writing
from bapray.results.inputs import beside, input_files
from bapray.results.names import default_folder
from bapray.results.store import Store, is_uri
from bapray.search.settings import Extension
from bapray.studies.doubts import weigh_doubts
from bapray.studies.optimise.driver import Driver
from bapray.studies.optimise.incumbents import new_checkpoint, reopened, upgrade_note
from bapray.studies.optimise.plan import Plan, draft_plan, make_plan
from bapray.studies.optimise.stages import conduct
from bapray.studies.optimise.timetable import Start
from bapray.studies.optimise.upper_bounds import with_upper_bounds
from bapray.tables.shell import quoted

_ACTOR_REBUILDS = 5  # in a row without progress


def start_run(
    job: Job, out: str | None, reuse: str | None, placement: Placement, listener: Listener
) -> str:
    started, notes = Start(), notes_of(job)
    if out is not None:
        require_unused(Store(out))
    lender = RunFolder(Store(reuse)) if reuse else None
    if lender:
        lender.require_readable_format()
    store = Store(out or default_folder(job.name))
    with blame(job):
        draft = draft_plan(job)

    def planning() -> Plan:
        with started.timing_pilots():
            plan = make_plan(draft, notes, lender.job_if_intact() if lender else None)
            notes.extend(weigh_doubts(job, plan.job.evaluation))
            return plan

    is_users_code = job.evaluation.engine == "custom"  # which may expect the main thread
    finish_planning = planning if placement.in_process or is_users_code else _begun(planning)
    with _workers_for(job, placement, listener) as workers:
        listener(Progress("Preparing", "pilot runs; the first use also compiles the kernels"))
        with blame(job):
            plan = finish_planning()
        if lender and not _has_values_for(plan, lender):
            engine = plan.search_engine.setup.evaluation.engine
            reason = f"its engine (here `{engine}`), model, metrics, seed or run length differ"
            notes.append(
                Note("not_reused", f"Nothing of {lender.store.name} could be reused: {reason}.")
            )
        with writing(store) as folder:
            _create(folder, plan, notes, lender)
            with _saying_how_to_go_on(plan, store, placement):
                _drive(plan, folder, workers, lender, listener, started)
    return store.location


def _has_values_for(plan: Plan, lender: RunFolder) -> bool:
    engines = [
        plan.search_engine,
        *([plan.pressure_engine] if plan.search_engine.gives_states else []),
    ]
    keys = tuple(engine.setup.key for engine in engines)
    return any(batch.slot.startswith(keys) for batch in lender.intact_samples())


def _begun(planning: Callable[[], Plan]) -> Callable[[], Plan]:
    """Run the pilots on a thread, since Ray must start on the main one. Gives a function that waits for the plan."""
    future: Future[Plan] = Future()

    def work() -> None:
        try:
            future.set_result(planning())
        except BaseException as error:
            future.set_exception(error)

    def result() -> Plan:
        while not future.done():
            wait([future], timeout=0.1)  # on Windows, Ctrl-C does not end a wait
        return future.result()

    Thread(target=work, daemon=True).start()  # unlike an executor's, it does not hold up Ctrl-C
    return result


def _create(folder: RunFolder, plan: Plan, notes: list[Note], lender: RunFolder | None) -> None:
    paths = {key: getattr(plan.job.evaluation, key) for key in ("function", "metamodel")}
    folder.create(
        beside(plan.job, INPUTS),
        plan.files,
        new_checkpoint(),
        warnings=notes,
        open_lengths=sorted(plan.open_lengths),
        originals={key: str(Path(path).absolute()) for key, path in paths.items() if path},
        reuse=lender
        and (lender.store.name if is_uri(lender.store.name) else str(lender.store.path)),
    )


@contextmanager
def _workers_for(job: Job, placement: Placement, listener: Listener) -> Iterator[Workers]:
    listener(Progress("Starting", "" if placement.in_process else "Ray"))
    with open_workers(placement) as workers:
        workers.preload("bapray.compute.fan_out", module_of(job.evaluation.engine))
        yield workers


def resume_run(
    location: str, placement: Placement, extension: Extension, listener: Listener
) -> None:
    store = Store(location)
    manifest = RunFolder(store).manifest()
    with writing(store) as folder:
        job, checkpoint = folder.job(), folder.checkpoint()
        extended = _extended(job, extension)
        folder.require_all_parts()
        if checkpoint.finished and extended == job:
            return
        plan = Plan(extended, folder.inputs(), frozenset(manifest.open_lengths))
        _require_same_code(plan, manifest.originals, store)
        if extended != job or upgrade_note(checkpoint):
            folder.commit(reopened(folder, plan.space.decisions))
            folder.write_job(extended)
        started = Start()
        with (
            _workers_for(plan.job, placement, listener) as workers,
            _saying_how_to_go_on(plan, store, placement),
        ):
            _drive(plan, folder, workers, _lender(manifest.reuse), listener, started)


def _lender(location: str | None) -> RunFolder | None:
    """The earlier run, if it is still there. Without it the same values are simulated again."""
    try:
        lender = RunFolder(Store(location)) if location else None
        if lender:
            lender.require_readable_format()
    except BaprayError:
        return None
    return lender


def _extended(job: Job, extension: Extension) -> Job:
    search = search_of(job)
    changes: dict[str, Any] = {
        key: value for key, value in extension._asdict().items() if value is not None
    }
    for key, value in changes.items():
        flag, owner = (
            f"--{key.replace('_', '-')}",
            search.method if key == "generations" else search,
        )
        if not hasattr(owner, key):
            raise InputError(
                f"{flag}: {search.method.name} has no generations to add; raise another budget"
            )
        if value < (getattr(owner, key) or 0):
            raise InputError(
                f"{flag}: the run has {getattr(owner, key):g} already; a budget can only grow"
            )
    with blame(job):
        if "generations" in changes:
            changes["method"] = search.method.replace(generations=changes.pop("generations"))
        return job.replace(search=search.replace(**changes))


def _require_same_code(plan: Plan, originals: dict[str, str], store: Store) -> None:
    script = originals.get("function", "").rpartition(":")[0]
    if plan.job.evaluation.engine == "custom" and Path(script).is_file():
        today = plan.job.replace(
            evaluation=plan.job.evaluation.replace(function=originals["function"], metamodel=None)
        )
        with blame(today):
            if not input_files(today).items() <= plan.files.items():
                raise InputError(
                    f"{store.name}: {script} has changed since this run, so its cache is void; start a new run"
                )


def _drive(
    plan: Plan,
    folder: RunFolder,
    workers: Workers,
    lender: RunFolder | None,
    listener: Listener,
    started: Start,
) -> None:
    with blame(plan.job):
        losses, parts = 0, -1
        while True:
            try:
                driver = Driver(plan, folder, workers, listener, started)
                driver.load(lender.intact_samples() if lender else (), lent=True)
                return conduct(driver)
            except ActorLostError as error:
                parts_before, parts = parts, folder.checkpoint().parts
                losses = losses + 1 if parts == parts_before else 1
                if losses >= _ACTOR_REBUILDS:
                    raise BaprayError(f"the archive actor keeps dying: {error}") from None
                listener(Progress("Rebuilding", "the archive actor was lost"))
                started = Start()


@contextmanager
def _saying_how_to_go_on(plan: Plan, store: Store, placement: Placement) -> Iterator[None]:
    try:
        yield
    except DamagedRunError:
        raise
    except (BaprayError, KeyboardInterrupt) as error:
        command = f"bapray resume {quoted(store.name)}"
        if placement.address:
            command += f" --address {quoted(placement.address)}"
        error.add_note(f"What was done is saved. Go on with: {command}")
        if plan.job.evaluation.engine == "custom" and isinstance(error, BaprayError):
            error.add_note("That runs the same code. Once you have changed it, start a new run.")
        raise


def check_before_submitting(job: Job, out: str | None) -> None:
    """What can be refused here is not left to fail on the cluster."""
    if out is not None:
        require_unused(Store(out))
    with blame(job):
        files = draft_plan(job).files
        plan = Plan(with_upper_bounds(job, []), files)
        if job.evaluation.engine != "custom":  # a user's code may need what only the cluster has
            plan.search_engine.check(plan.extremes)
