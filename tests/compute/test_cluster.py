"""Real clusters on this machine: a head without CPUs, worker nodes, the Jobs API and an S3 server."""

import os
import random
import re
import shutil
import socket
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import boto3
import pandas as pd
import pytest
import requests
from commands import BAPRAY, SHORT, assert_same_rows, cli, parts_written, save, spawned, wait_for
from lines import ROOT, series
from local_cluster import LocalCluster, free_port
from moto.server import ThreadedMotoServer

import bapray
from bapray import Job, entry
from bapray.compute import handover
from bapray.compute.connection import connected
from bapray.compute.jobs_api import JobsApi
from bapray.results.lock import exclusive
from bapray.results.store import Store

JOB = Job(
    name='a "line"; $(touch pwned)',
    model=series([1, 1.2, 0.9, 1.1], [3] * 4, arrival_rate=0.9),
    search={
        "method": {"name": "ea", "population": 24, "generations": 10},
        "buffers": {"total": 24},
        "vary": {"*.service.rate": {"add": 0.2, "step": 0.1}},
        "indifference": 0.01,
    },
    evaluation={"replications": 8, "warmup": 200, "horizon": 10_000},
)
DUMMY_KEYS = {
    "AWS_ACCESS_KEY_ID": "dummy",
    "AWS_SECRET_ACCESS_KEY": "dummy",
    "AWS_DEFAULT_REGION": "us-east-1",
}

# The dependencies that a submitted job does without. The cluster of these tests cannot import them.
ONLY_AT_HOME = {"odfdo", "sklearn", "threadpoolctl", "typer", "xlrd"}


@pytest.fixture(scope="module")
def calm(tmp_path_factory):
    return bapray.optimize(JOB, out=tmp_path_factory.mktemp("calm"), in_process=True).out


@pytest.fixture(scope="module")
def bucket():
    """Gives the URI of a folder in it."""
    with pytest.MonkeyPatch.context() as patch:
        for key, value in DUMMY_KEYS.items():
            patch.setenv(key, value)
        server = ThreadedMotoServer("127.0.0.1", port := free_port(), verbose=False)
        server.start()
        boto3.client("s3", endpoint_url=f"http://127.0.0.1:{port}").create_bucket(Bucket="runs")
        yield (
            lambda name: (
                f"s3://runs/{name}?scheme=http&endpoint_override=127.0.0.1:{port}&region=us-east-1"
            )
        )
        server.stop()


@pytest.fixture(scope="module")
def cluster(bucket, tmp_path_factory):
    hidden = tmp_path_factory.mktemp("hidden")
    for name in ONLY_AT_HOME:
        (hidden / f"{name}.py").write_text(f"raise ModuleNotFoundError(name={name!r})")
    starting = LocalCluster()
    at_home = starting.environment
    starting.environment = (
        at_home
        | {
            "PYTHONPATH": str(hidden),
            "GRPC_ENABLE_FORK_SUPPORT": "0",  # or Ray Client's server may die as it starts, which costs 40 s
            "RAY_health_check_period_ms": "500",
            "RAY_health_check_initial_delay_ms": "0",
        }
    )
    with starting as started:
        started.add_node()
        started.add_node()
        started.environment = at_home
        yield started


@pytest.fixture
def on(cluster, monkeypatch):
    """Runs a Jobs API command."""
    monkeypatch.setenv("RAY_AUTH_TOKEN", cluster.token)
    return lambda *arguments: cli(*arguments, "--address", cluster.url)


def folder_on_head(cluster, job_id):
    return cluster.folder / "bapray-runs" / job_id


@pytest.fixture
def elsewhere(monkeypatch):
    """Every variable that could lead a request astray names a listener, which must stay uncalled."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        for name in ("RAY_ADDRESS", "RAY_API_SERVER_ADDRESS", "http_proxy", "all_proxy"):
            monkeypatch.setenv(name, url)
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        Path("netrc").write_text("default login someone password other")
        monkeypatch.setenv("NETRC", "netrc")
        yield
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_a_submitted_job_brings_home_the_rows_of_a_local_run(cluster, on, calm, elsewhere):
    done = on("submit", save(JOB), "--out", "run", "--json")
    assert_same_rows(calm, "run")
    alone = bapray.load_run(calm).to_dict()["nodes"]["driver"]["replications"]
    assert sum(node["replications"] for node in done.json["nodes"].values()) == alone
    job_id = done.json["job_id"]
    assert cli("status", job_id, "--address", cluster.url, "--json").json["status"] == "SUCCEEDED"
    logs = cli("logs", job_id, "--address", cluster.url).out
    assert "Searching" in logs and "pwned" not in JobsApi(cluster.url).job(job_id)["entrypoint"]
    written = [path.read_bytes() for path in Path("run").rglob("*") if path.is_file()]
    assert not any(
        cluster.token.encode() in content for content in [*written, (logs + done.err).encode()]
    )
    assert cli("fetch", job_id, "--address", cluster.url, "--out", "run").code == 2
    assert cli("fetch", job_id, "--address", cluster.url, "--out", "copy").code == 0
    assert_same_rows(calm, "copy")


def test_a_stopped_job_resumes_beside_another_that_ships_its_own_code(cluster, on, calm):
    job_id = on("submit", save(JOB), "--json").json["job_id"]
    wait_for(lambda: parts_written(folder_on_head(cluster, job_id)) >= 2)
    too_soon = on("resume", job_id)
    assert too_soon.code == 2 and f"bapray stop {job_id}" in too_soon.err
    assert cli("stop", job_id, "--address", cluster.url, "--json").json["status"] == "STOPPED"
    custom = ROOT / "jobs/custom-pallets.yaml"
    other = on("submit", custom, "--max-evaluations", 1, "--json").json["job_id"]
    assert on("resume", job_id, "--out", "run", "--json").json["finished"]
    assert_same_rows(calm, "run")
    assert (
        cli("fetch", other, "--address", cluster.url, "--out", "custom", "--json").json["best"][
            "metrics"
        ]["profit"]["mean"]
        > 0
    )


@pytest.mark.slow
def test_a_run_above_the_upload_limit_goes_there_and_back(cluster, on, calm):
    shutil.copytree(calm, "large")
    Path("large/more.parquet").write_bytes(ballast := random.randbytes(101 * 2**20))
    assert on("resume", "large", "--out", "back", "--json").json["finished"]
    assert Path("back/more.parquet").read_bytes() == ballast
    assert_same_rows(calm, "back")
    assert not list(cluster.folder.glob("bapray-runs/*-upload"))
    # To outlast the head's default would take 30 s, so its own account of the downloads has to do.
    log = (cluster.folder / "ray/session_latest/logs/dashboard_StateHead.log").read_text()
    allowed = re.findall(r"GetLogOptions\(timeout=(\d+)", log)
    assert len(allowed) >= 7 and min(map(int, allowed)) >= 300


def test_a_search_over_ray_client_gives_the_rows_of_a_local_run(cluster):
    small = save(JOB.replace(evaluation=SHORT, search=JOB.search.replace(max_evaluations=30)))
    address = cluster.client_address
    done = spawned("run", small, "--out", "run", "--address", address, env=cluster.environment)
    assert done.code == 0, done.err
    assert cli("run", small, "--out", "here", "--in-process").code == 0
    assert_same_rows("here", "run")


def test_ray_client_is_tried_again_when_its_server_dies_at_the_start(monkeypatch):
    """The race cannot be brought about, so Ray's answer is played back."""
    errors = [
        ConnectionAbortedError("RuntimeError: Starting Ray client server failed. See ...")
    ] * 5

    def init(**_):
        if errors:
            raise errors.pop()

    monkeypatch.setattr("ray.init", init)
    with socket.create_server(("127.0.0.1", 0)) as head:
        address = f"ray://127.0.0.1:{head.getsockname()[1]}"
        with pytest.raises(bapray.BaprayError, match="cannot join"), connected(address):
            pass
        with connected(address):
            assert not errors


def test_ray_client_without_grpc_names_the_mend(monkeypatch):
    monkeypatch.setitem(sys.modules, "grpc", None)
    mend = re.escape('pip install "ray[client]')
    with pytest.raises(bapray.BaprayError, match=mend), connected(f"ray://127.0.0.1:{free_port()}"):
        pass


def test_the_head_is_checked_for_every_dependency_that_a_job_may_import():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = {re.match(r"[\w-]+", line)[0].lower() for line in project["dependencies"]}
    of_ray = {"ray", "requests", "google-auth"}  # no job starts without them
    providers = packages_distributions()
    names = {*entry.NEEDED, *ONLY_AT_HOME, "botocore"}  # without which a lease has no condition
    assert {providers[name][0].lower() for name in names} == declared - of_ray


FAILS_IN_A_WORKER = """
import sys

def simulate(design, rng):
    assert not sys.argv[0].endswith("default_worker.py"), "no licence"
    return {"throughput": rng.random()}
"""


def test_a_failed_job_names_its_cause(on):
    Path("mine.py").write_text("import only_on_my_laptop")
    broken = JOB.replace(evaluation={"engine": "custom", "function": "mine.py:simulate"})
    failed = on("submit", save(broken), "--out", "run")
    assert failed.code == 1 and "only_on_my_laptop" in failed.err.rpartition("failed:")[2]
    assert failed.err.count("error: ") == 1 and "bapray resume" not in failed.err
    job_id = re.search(r"Submitted ([\w-]+)", failed.err)[1]
    for refused in (failed, on("resume", job_id)):
        assert "had not begun; mend the cause, and submit the job again" in refused.err
    assert "give its Jobs API" in cli("resume", job_id).err
    assert on("fetch", job_id, "--out", ".").code == 2


def test_a_run_that_fails_on_a_cluster_is_told_to_go_on_there(cluster):
    Path("mine.py").write_text(FAILS_IN_A_WORKER)
    broken = save(JOB.replace(evaluation={"engine": "custom", "function": "mine.py:simulate"}))
    where = "--address", cluster.address
    failed = spawned("run", broken, "--out", "run", *where, env=cluster.environment)
    assert failed.code and "no licence" in failed.err
    assert f"bapray resume run --address {cluster.address}" in failed.err
    assert entry._exit_code({"folder": str(Path("run").absolute())}) == handover.WITH_OWN_CODE


def test_a_cluster_without_the_dependencies_says_so():
    bare = [sys.executable, "-S", "-m", "bapray.entry"]  # -S hides all installed packages
    done = subprocess.run(
        bare,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
    )
    assert (
        done.returncode == 1
        and done.stderr.startswith("error: the cluster lacks")
        and all(name in done.stderr for name in ("numba", "openpyxl"))
    )


def test_wrong_addresses_tokens_and_ids(cluster, monkeypatch, tmp_path):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("RAY_AUTH_TOKEN", raising=False)
    nobody = f"127.0.0.1:{free_port()}"
    for arguments, message in [
        (("status", "x", "--address", cluster.url), "needs a token"),
        (("submit", save(JOB), "--address", f"http://{nobody}"), "no Ray Jobs API answers"),
    ]:
        failed = cli(*arguments)
        assert failed.code == 1 and message in failed.err
    monkeypatch.setenv("RAY_AUTH_TOKEN", "wrong")
    assert "refused the token" in cli("status", "x", "--address", cluster.url).err
    monkeypatch.setenv("RAY_AUTH_TOKEN", cluster.token)
    assert "no job '../x'" in cli("stop", "../x", "--address", cluster.url).err
    monkeypatch.delenv("RAY_AUTH_TOKEN")
    monkeypatch.setenv("RAY_AUTH_TOKEN_PATH", "token")
    for encoding in ("utf-16", "utf-8-sig"):  # as Windows' shells and editors write
        Path("token").write_bytes(f"{cluster.token}\r\n".encode(encoding))
        assert "no job 'x'" in cli("status", "x", "--address", cluster.url).err


# A short job would not wait for a node that is slow to get warm, so each worker waits for the other.
MEETS_ANOTHER_WORKER = """
import os, sys, time
from pathlib import Path

def simulate(design, rng):
    if sys.argv[0].endswith("default_worker.py"):
        Path({marks!r}, str(os.getpid())).touch()
        while len(os.listdir({marks!r})) < 2:
            time.sleep(0.05)
    return {{"throughput": rng.random()}}
"""


def test_one_design_spreads_its_replications_over_the_nodes(cluster, tmp_path):
    (marks := tmp_path / "marks").mkdir()
    Path("mine.py").write_text(MEETS_ANOTHER_WORKER.format(marks=str(marks)))
    evaluation = {"engine": "custom", "function": "mine.py:simulate", "replications": 200}
    job = Job(model=JOB.model, evaluation=evaluation)
    found = spawned(
        "evaluate", save(job), "--address", cluster.address, "--json", env=cluster.environment
    ).json
    work = [node["replications"] for node in found["nodes"].values()]
    assert len(work) == 2 and sum(work) == 200 and len(list(marks.iterdir())) == 2
    assert found["metrics"] == bapray.evaluate(job, in_process=True).to_dict()["metrics"]


def test_a_run_in_an_object_store_is_locked_extended_and_read_by_pandas(bucket):
    small = JOB.replace(evaluation=SHORT, search=JOB.search.replace(max_evaluations=30))
    with_keys = bucket("a").replace("s3://", "s3://dummy:hush@")
    assert "hush" not in cli("run", save(small), "--out", with_keys, "--in-process").out
    with exclusive(Store(bucket("a"))), pytest.raises(bapray.InputError, match="another process"):
        bapray.resume(bucket("a"), in_process=True)
    assert cli("run", "job.yaml", "--out", bucket("a"), "--in-process").code == 2
    extended = bapray.resume(bucket("a"), max_evaluations=40, in_process=True)
    from pyarrow.fs import FileSystem

    files, root = FileSystem.from_uri(bucket("a"))
    assert (
        pd.read_parquet(f"{root}/evaluations", filesystem=files).equals(extended.evaluations)
        and len(extended.evaluations) == 40
    )


def test_a_lost_node_changes_nothing_in_a_job_that_writes_to_an_object_store(cluster, bucket, calm):
    command = [*BAPRAY, "submit", save(JOB), "--address", cluster.url, "--out", bucket("b")]
    client = subprocess.Popen(
        command,
        env=cluster.environment,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )
    store = Store(bucket("b"))
    wait_for(lambda: len(store.names("cache")) >= 3 or client.poll() is not None)
    assert not bapray.load_run(bucket("b")).finished
    cluster.kill(cluster.processes[-1])
    _, err = client.communicate()
    assert client.returncode == 0, err
    there, here = bapray.load_run(bucket("b")), bapray.load_run(calm)
    assert there.evaluations.equals(here.evaluations) and there.front.equals(here.front)


@pytest.mark.slow
def test_the_autoscaler_adds_workers_that_join_in_mid_run():
    job = Job(model=JOB.model, evaluation={"replications": 12_000, "warmup": 100, "horizon": 5_000})
    with LocalCluster(autoscale=2) as cluster:
        assert len(cluster.nodes()) == 1
        found = spawned(
            "evaluate", save(job), "--address", cluster.address, "--json", env=cluster.environment
        ).json
        assert len(cluster.nodes()) == 3 and len(found["nodes"]) == 2
    with pytest.raises(requests.ConnectionError):
        cluster.get("/api/version")
