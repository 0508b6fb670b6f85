"""Runs and leases in an object store, judged by the requests that an S3 server sees."""

import json
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from itertools import pairwise

import pyarrow as pa
import pytest
from commands import SHORT, wait_for
from lines import series
from moto.server import create_backend_app
from werkzeug.serving import make_server
from werkzeug.wrappers import Request, Response

import bapray
from bapray.results import lease, pacing
from bapray.results.folder import CHECKPOINT, FRONT, RunFolder, writing
from bapray.results.lock import LOCK, exclusive
from bapray.results.records import Checkpoint
from bapray.results.store import Store

JOB = bapray.Job(
    model=series([1, 1.2, 0.9, 1.1, 1], [5] * 4),
    search={
        "method": {"name": "ea", "population": 12, "generations": 6},
        "buffers": {"total": 20},
        "indifference": 0.05,
    },
    evaluation=SHORT,
)


@contextmanager
def serving(application):
    server = make_server("127.0.0.1", 0, application, threaded=True)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield f"127.0.0.1:{server.port}"
    server.shutdown()


class S3:
    """moto, with a log of changes. `before` may hold a request up, or answer it."""

    def __init__(self):
        self._moto = create_backend_app("s3")
        self._one_at_a_time = threading.Lock()  # moto checks a condition and writes in two steps
        self.changes, self.before, self.address = defaultdict(list), None, None

    def __call__(self, environ, start_response):
        request = Request(environ)
        if self.before and (answer := self.before(request)):
            request.get_data()
            return answer(environ, start_response)
        with self._one_at_a_time:
            if is_change(request):
                self.changes[request.path].append(time.monotonic())
            return self._moto(environ, start_response)

    def uri(self, name):
        return f"s3://key:secret@leases/{name}?scheme=http&endpoint_override={self.address}&region=us-east-1"


def is_change(request):
    """An upload in parts counts when it is completed."""
    if "uploadId" in request.args:
        return request.method == "POST"
    return request.method in ("PUT", "DELETE")


@pytest.fixture(scope="module")
def server():
    with serving(s3 := S3()) as s3.address:
        Store(s3.uri("") + "&allow_bucket_creation=true")._files.create_dir("leases")
        yield s3


@pytest.fixture
def s3(server):
    yield server
    server.before = None


@pytest.fixture
def quickly(monkeypatch):
    """The same protocol on a faster clock."""
    monkeypatch.setattr(pacing, "_GAP", 0.02)
    for name, seconds in {"_HEARTBEAT": 0.1, "_PATIENCE": 0.4, "_PAUSE": 0.03}.items():
        monkeypatch.setattr(lease, name, seconds)


def assert_same_run(one, other):
    for name in ("evaluations", "generations", "front"):
        assert len(getattr(one, name)) and getattr(one, name).equals(getattr(other, name))


def test_no_object_is_written_twice_in_a_second(s3):
    run = bapray.optimize(JOB, out=s3.uri("paced"), in_process=True)
    changes = {path: times for path, times in s3.changes.items() if "/paced/" in path}
    assert len(changes[f"/leases/paced/{CHECKPOINT}"]) >= 2 and run.finished
    assert min(b - a for times in changes.values() for a, b in pairwise(times)) >= 1
    assert_same_run(run, bapray.optimize(JOB, in_process=True))


def test_commits_do_not_wait_and_the_last_arrives_unasked_as_it_was_committed(s3):
    folder, checkpoint = RunFolder(store := Store(s3.uri("held"))), Checkpoint()
    folder.commit(checkpoint)
    for step in range(1, 4):
        checkpoint.steps = step
        folder.commit(checkpoint, front=pa.table({"step": [step]}) if step < 3 else None)
    checkpoint.out_of_time["search"] = 4  # decided in a step that is never committed
    assert len(s3.changes[f"/leases/held/{CHECKPOINT}"]) == 1
    reader = RunFolder(store)
    wait_for(lambda: reader.checkpoint().steps == 3, 10)
    assert not reader.checkpoint().out_of_time
    assert reader.table(FRONT)["step"].to_pylist() == [2]


def test_a_held_commit_is_written_before_a_read_a_new_job_and_an_interruption(s3, quickly):
    store = Store(s3.uri("flushed"))
    with pytest.raises(KeyboardInterrupt), writing(store) as folder:
        folder._latest._seconds_until_free = lambda name: 60
        for step, then in enumerate([folder.checkpoint, lambda: folder.write_job(JOB)]):
            folder.commit(Checkpoint(steps=step))
            then()
            assert RunFolder(store).checkpoint().steps == step
        folder.commit(Checkpoint(steps=7))
        raise KeyboardInterrupt
    assert RunFolder(store).checkpoint().steps == 7


def test_a_run_whose_last_checkpoints_never_arrive_resumes_to_the_same_rows(s3, quickly):
    def refuse(request):
        is_late = len(s3.changes["/leases/lost/cache/part-000002.parquet"]) > 0
        if is_late and request.path.endswith(CHECKPOINT) and request.method in ("PUT", "POST"):
            return Response(status=403)
        return None

    s3.before = refuse
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pacing, "_GAP", 0.3)
        with pytest.raises(bapray.BaprayError, match=f"cannot write {CHECKPOINT}"):
            bapray.optimize(JOB, out=s3.uri("lost"), in_process=True)
    s3.before = None
    folder = RunFolder(Store(s3.uri("lost")))
    assert folder.uncommitted(folder.checkpoint().parts)
    resumed = bapray.resume(s3.uri("lost"), in_process=True)
    assert_same_run(resumed, bapray.optimize(JOB, in_process=True))


def test_a_run_that_failed_before_its_manifest_can_be_started_again(s3, quickly):
    s3.before = lambda request: request.path.endswith(CHECKPOINT) and Response(status=403)
    with pytest.raises(bapray.BaprayError, match=f"cannot write {CHECKPOINT}"):
        bapray.optimize(JOB, out=s3.uri("stillborn"), in_process=True)
    s3.before = None
    assert bapray.optimize(JOB, out=s3.uri("stillborn"), in_process=True).finished
    assert not Store(s3.uri("stillborn")).exists(LOCK)


def write_as_the_release_did(store):
    store.write(LOCK, json.dumps({"owner": "0123456789abcdef", "beat": time.time()}).encode())


@pytest.mark.parametrize("abandoned", [False, True])
def test_of_writers_that_race_on_a_slow_store_only_one_gets_the_lease(s3, quickly, abandoned):
    """All have seen the lease free, and each write arrives only when the writer before has had its answer."""
    uri, writers = s3.uri(f"race-{abandoned}"), 3
    if abandoned:
        write_as_the_release_did(Store(uri))
    all_have_looked, turn = threading.Barrier(writers, timeout=20), threading.Semaphore()
    places = iter(range(writers))

    def hold_up(request):
        if is_change(request) and next(places, None) is not None:
            all_have_looked.wait()
            turn.acquire(timeout=20)

    def enter(_):
        try:
            return stack.enter_context(exclusive(Store(uri)))
        except bapray.InputError:
            return None
        finally:
            turn.release()

    s3.before = hold_up
    with ExitStack() as stack, ThreadPoolExecutor(writers) as pool:
        (verify,) = filter(None, pool.map(enter, range(writers)))
        verify()
    assert not Store(uri).exists(LOCK)


def test_a_renewal_that_arrives_late_does_not_take_the_lease_back(s3, quickly):
    store = Store(s3.uri("late"))
    sent, taken_over = threading.Event(), threading.Event()

    def hold_up(request):
        if is_change(request) and not sent.is_set():
            sent.set()
            taken_over.wait(20)

    with exclusive(store) as verify:
        s3.before = hold_up
        assert sent.wait(20)
        write_as_the_release_did(store)
        taken_over.set()
        with pytest.raises(bapray.InputError, match="another process"):
            verify()
    assert json.loads(store.read(LOCK))["owner"] == "0123456789abcdef"


def test_a_store_without_conditional_writes_still_gives_a_lease(s3, quickly):
    refused = []

    def refuse(request):
        if request.if_match or request.if_none_match.star_tag:
            refused.append(request)
            return Response(status=501)
        return None

    s3.before, store = refuse, Store(s3.uri("plain"))
    with exclusive(store):
        first = json.loads(store.read(LOCK))
        assert refused and set(first) == {"owner", "beat"}
        wait_for(lambda: len(s3.changes[f"/leases/plain/{LOCK}"]) > 1, 10)
    assert not store.exists(LOCK)


def test_a_lease_that_the_release_keeps_renewing_is_respected(s3, quickly):
    write_as_the_release_did(store := Store(s3.uri("old")))
    looks = iter(range(99))

    def renew(request):
        if request.method == "GET" and next(looks) == 1:
            write_as_the_release_did(store)

    s3.before = renew
    with pytest.raises(bapray.InputError, match="another process"), exclusive(store):
        pass


def test_google_is_asked_to_match_the_generation():
    """A stand-in for its JSON API, with one object."""
    kept = {"generation": "0"}

    @Request.application
    def google(request):
        name = request.args.get("name") or request.path.removeprefix("/storage/v1/b/bucket/o/")
        assert name == f"run/{LOCK}"
        if request.args.get("ifGenerationMatch", kept["generation"]) != kept["generation"]:
            return Response(status=412)
        if request.method != "GET":
            generation = str(time.time_ns()) if request.method == "POST" else "0"
            kept.update(content=request.get_data(), generation=generation)
        elif kept["generation"] == "0":
            return Response(status=404)
        return Response(kept["content"], headers={"x-goog-generation": kept["generation"]})

    with serving(google) as address:
        uri = f"gs://anonymous@bucket/run?scheme=http&endpoint_override={address}"
        assert_conditional(Store(uri).conditional(LOCK))


def test_s3_is_asked_to_match_the_etag(s3):
    assert_conditional(Store(s3.uri("etag")).conditional(LOCK))


def assert_conditional(slot):
    assert slot.read() is None
    slot.write(b"first", None)
    slot.write(b"too late", None)
    first = slot.read()
    assert first.content == b"first"
    slot.write(b"second", first.tag)
    slot.write(b"too late", first.tag)
    slot.delete(first.tag)
    second = slot.read()
    assert second.content == b"second"
    slot.delete(second.tag)
    assert slot.read() is None
