"""The run folder: what it holds, and that nothing is lost, doubled or overwritten."""

import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from commands import BAPRAY, SHORT, assert_same_rows, cli, parts_written, save, wait_for
from lines import ROOT, series

import bapray
from bapray import Job
from bapray.results.lock import exclusive
from bapray.results.store import Store, without_secrets

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="sends signals")


def job(method="ea", **search):
    settings = {"name": "ea", "population": 12, "generations": 6} if method == "ea" else method
    search = {"method": settings, "buffers": {"total": 20}, "indifference": 0.02} | search
    return Job(model=series([1, 1.2, 0.9, 1.1, 1], [5] * 4), search=search, evaluation=SHORT)


def test_the_folder_opens_with_plain_pandas_and_the_json_has_its_contract():
    printed = cli("run", save(job()), "--out", "run", "--in-process", "--json").json
    evaluations = pd.read_parquet("run/evaluations")
    assert (
        len(evaluations)
        == printed["evaluations"]
        == len(evaluations.filter(like="buffer_").drop_duplicates())
    )
    assert pd.read_parquet("run/generations")["generation"].tolist() == list(range(6))
    best = pd.read_parquet("run/front.parquet").iloc[0]
    assert printed["front"] == [printed["best"]] and set(printed["best"]) == {
        "buffers",
        "servers",
        "values",
        "metrics",
    }
    assert printed["best"]["metrics"]["throughput"] == {
        "mean": best["throughput"],
        "half_width": best["throughput_half_width"],
    }
    assert cli("show", "run", "--json").json == printed
    assert json.loads(Path("run/run.json").read_text())["format"] == 1
    assert bapray.load_job("run/job.json") == bapray.load_run("run").job
    assert all(word in cli("show", "run").out for word in ("today", "proposal", "places before m2"))


def test_nothing_is_written_over():
    bapray.optimize(job(), out="run", in_process=True)
    Path("other").mkdir()
    Path("other/job.json").write_text("mine")
    before = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    for taken in ("run", "other", "other/job.json"):
        with pytest.raises(bapray.InputError, match="choose"):
            bapray.optimize(job(), out=taken, in_process=True)
    assert before == {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_two_processes_cannot_write_one_run():
    bapray.optimize(job(), out="run", in_process=True)
    with exclusive(Store("run")):
        second = subprocess.run(
            [*BAPRAY, "resume", "run", "--in-process"], capture_output=True, text=True
        )
    assert second.returncode == 2 and "another process" in second.stderr


def test_a_later_format_and_a_damaged_file_are_refused_in_words():
    bapray.optimize(job(), out="run", in_process=True)
    Path("run/checkpoint.json").write_text("{")
    assert "checkpoint.json is damaged" in cli("show", "run").err
    Path("run/run.json").write_text('{"format": 99}')
    assert "upgrade bapray" in cli("show", "run").err and "not a run folder" in cli("show", ".").err


# The driver kills itself inside its n-th write: the draft is there, the file is not.
DIES_WHILE_WRITING = """
import os, sys, bapray
left, sync = int(sys.argv[1]), os.fsync
def fsync(descriptor):
    global left
    if (left := left - 1) == 0:
        os.ftruncate(descriptor, os.fstat(descriptor).st_size // 2)
        os.kill(os.getpid(), 9)
    sync(descriptor)
os.fsync = fsync
bapray.optimize("job.yaml", out="run", in_process=True)
"""


@posix_only
@pytest.mark.parametrize(
    ("method", "writes"), [("ea", 4), ("ea", 11), ("ea", 13), ("ea", 35), ("ce", 18), ("auto", 42)]
)
def test_a_driver_killed_in_mid_write_resumes_to_the_same_rows(method, writes):
    save(chosen := job(method, max_evaluations=150))
    bapray.optimize(chosen, out="calm", in_process=True)
    assert (
        subprocess.run([sys.executable, "-c", DIES_WHILE_WRITING, str(writes)]).returncode
        == -signal.SIGKILL
    )
    assert list(Path("run").rglob("*.draft")) and not bapray.load_run("run").finished
    assert (
        cli("resume", "run", "--in-process", "--json").json["best"]
        == bapray.load_run("calm").to_dict()["best"]
    )
    assert_same_rows("calm", "run")


@posix_only
@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_run_goes_on_after_a_signal(ending):
    long = job({"name": "ea", "population": 20, "generations": 80})
    bapray.optimize(long, out="calm", in_process=True)
    driver = subprocess.Popen(
        [*BAPRAY, "run", save(long), "--out", "run", "--in-process"],
        stderr=subprocess.PIPE,
        text=True,
    )
    wait_for(lambda: parts_written("run") >= 3)
    driver.send_signal(getattr(signal, ending))
    _, err = driver.communicate()
    assert driver.returncode != 0 and "Traceback" not in err
    assert ending != "SIGINT" or "bapray resume run" in err
    assert "unfinished" in cli("show", "run").out
    bapray.resume("run", in_process=True)
    assert_same_rows("calm", "run")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_run_goes_on_after_a_full_disk():
    bapray.optimize(
        job(generations := {"name": "ea", "population": 12, "generations": 9}),
        out="calm",
        in_process=True,
    )
    bapray.optimize(job(generations | {"generations": 2}), out="run", in_process=True)
    parts = bapray.load_run("run")._checkpoint.parts
    Path(f"run/evaluations/.part-{parts + 2:06d}.parquet.draft").symlink_to("/dev/full")
    failed = cli("resume", "run", "--generations", 9, "--in-process")
    assert failed.code == 1 and "No space left" in failed.err and "bapray resume run" in failed.err
    assert cli("resume", "run", "--in-process").code == 0
    assert_same_rows("calm", "run")


def test_a_finished_run_takes_a_larger_budget():
    first = bapray.optimize(job(max_evaluations=30), out="run", in_process=True).evaluations
    assert cli("resume", "run", "--max-evaluations", 20).code == 2
    more = bapray.resume("run", max_evaluations=55, in_process=True)
    fresh = bapray.optimize(job(max_evaluations=55), in_process=True)
    assert more.evaluations.head(30).equals(first) and more.best == fresh.best
    assert more.evaluations.drop(columns="generation").equals(
        fresh.evaluations.drop(columns="generation")
    )


def simulated(run):
    return sum(node["replications"] for node in run.to_dict()["nodes"].values())


def test_a_new_run_reuses_an_earlier_cache_and_adds_replications_to_it():
    first = bapray.optimize(job(), out="first", in_process=True)
    again = bapray.optimize(job(), out="again", reuse="first", in_process=True)
    assert simulated(first) > 0 and simulated(again) == 0
    assert_same_rows("first", "again")
    longer = job().replace(evaluation=SHORT | {"replications": 6})
    topped_up, fresh = (
        bapray.optimize(longer, reuse=reuse, in_process=True) for reuse in ("first", None)
    )
    assert 0 < simulated(topped_up) < simulated(fresh)
    assert_same_rows(topped_up.out, fresh.out)
    other_seed = bapray.optimize(job(), seed=2, reuse="first", in_process=True)
    assert "not_reused" in [note.kind for note in other_seed.warnings]


@pytest.mark.parametrize(
    ("uri", "shown"),
    [
        ("s3://key:se/cret@bucket/run?region=x&secret_key=y", "s3://bucket/run?region=x&secret_key=***"),
        ("s3://key:12/se@cret@bucket/run@2", "s3://bucket/run@2"),
        ("abfs://account:key@host/container", "abfs://account@host/container"),
        ("abfs://c@account.dfs.core.windows.net/run?sig=y", "abfs://c@account.dfs.core.windows.net/run?sig=***"),
        ("https://token@head:8265", "https://head:8265"),
    ],
)  # fmt: skip
def test_keys_in_a_uri_are_never_shown(uri, shown):
    assert without_secrets(uri) == shown


@pytest.mark.parametrize(
    "uri",
    [
        "abfss://container@account.dfs.core.windows.net/run",
        "gs://anonymous@bucket/run",
        "s3://bucket/ann@plant/run",
        "hdfs://host:8020/run@2",
        "file:///C:/Users/ann@plant/run",
    ],
)
def test_an_at_sign_that_hides_no_key_stays(uri):
    assert without_secrets(uri) == uri


@pytest.mark.parametrize(
    "stored", sorted((ROOT / "tests" / "stored").glob("run-*.zip")), ids=lambda path: path.stem
)
def test_stored_runs_of_every_format_open_and_go_on(stored):
    shutil.unpack_archive(stored, "run")
    run = bapray.load_run("run")
    assert (
        len(run.evaluations) == 30 and sum(run.best.buffers.values()) == 20 and len(run.front) == 1
    )
    assert len(bapray.resume("run", max_evaluations=40, in_process=True).evaluations) == 40
