"""Slow, cold and dying parts of a real cluster, whose nodes are large enough for relays."""

from pathlib import Path

import chaos
import pytest
from commands import save, spawned
from lines import series

from bapray import Job

# Its nodes differ by a variable. Whichever is not `quick` stands still until the test is over.
USERS_CODE = """
import os, time
from pathlib import Path

MARKS, ROLE = Path({marks!r}), os.environ.get("ROLE")

def stand_still():
    (MARKS / "stood").touch()
    while not (MARKS / "over").exists():
        time.sleep(0.1)

def simulate(design, rng):
    if ROLE == "troubled":
        (MARKS / "worked").touch()
        stand_still()
    while ROLE == "quick" and not (MARKS / "stood").exists():
        time.sleep(0.1)
    time.sleep(0.01)
    return {{"throughput": rng.random()}}

if ROLE == "troubled" and {is_cold}:
    stand_still()
"""


@pytest.fixture(scope="module")
def cluster():
    with chaos.quick_to_notice() as started:
        started.add_node(chaos.CPUS, ROLE="quick")
        started.add_node(chaos.CPUS, ROLE="troubled")
        yield started


@pytest.mark.parametrize(
    "is_cold", [pytest.param(True, marks=pytest.mark.slow), False], ids=["never warm", "hung"]
)
def test_a_job_ends_without_a_node_that_stands_still(cluster, tmp_path, is_cold):
    too_large_to_carry = "#" * 30_000  # so it travels through the object store
    code = USERS_CODE.format(marks=str(tmp_path), is_cold=is_cold) + too_large_to_carry
    Path("mine.py").write_text(code)
    evaluation = {"engine": "custom", "function": "mine.py:simulate", "replications": 200}
    job = save(Job(model=series([1, 1]), evaluation=evaluation))
    try:
        found = spawned(
            "evaluate", job, "--address", cluster.address, "--json", env=cluster.environment
        ).json
    finally:
        Path("over").touch()
    assert [node["replications"] for node in found["nodes"].values()] == [200]
    assert Path("stood").exists() and Path("worked").exists() != is_cold


def test_random_kills_change_no_row(cluster, tmp_path):
    calm, disturbed, kills = chaos.disturb(cluster, 0, tmp_path)
    assert {victim for victim, _ in kills} == {"worker", "relay", "node", "actor", "driver"}
    assert chaos.has_same_rows(calm, disturbed)
    facts = disturbed.to_dict()
    assert facts["cores"] == chaos.NODES * chaos.CPUS and 0 < facts["busy"] < 1
