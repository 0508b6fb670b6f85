"""Seeded runs on a cluster of this machine, with workers, a relay, a node, the actor and the driver killed at random.

Each must end with the rows of the same job in one undisturbed process.
"""

import json
import random
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
from common import main, table
from lines import ROOT, breakdowns, series

import bapray

sys.path.append(str(ROOT / "cluster"))
from local_cluster import LocalCluster

RUNS = 20
VICTIMS = ("worker", "worker", "relay", "node", "actor", "driver")
NODES, CPUS = 2, 4  # enough for relays and for computing ahead
TITLES = {"worker": "ray::work_a_shift", "relay": "ray::Relay", "actor": "ray::ArchiveActor"}
FRONT = {"buffers": {"max": 12}, "objectives": ["total_buffers", "throughput"]}
BEST = {"buffers": {"total": 40}, "indifference": 0.002}
SEARCHES = (
    BEST | {"method": {"name": "ea", "population": 24, "generations": 24}},
    FRONT | {"method": {"name": "moce", "generations": 24, "patience": 24}},
    BEST | {"method": {"name": "auto", "effort": 2}},
    FRONT | {"method": {"name": "nsga2", "population": 24, "generations": 24}},
)
LAST_KILL = 0.7  # of a run's steps, so that it has not ended
LONGEST = 600  # seconds


def job_for(seed):
    return bapray.Job(
        model=series(
            [1, 1.2, 0.9, 1.1, 1, 1.15], [3] * 5, failure=breakdowns(), scrap=0.01, servers=[2] * 6
        ),
        search=SEARCHES[seed % len(SEARCHES)],
        evaluation={"replications": 12, "confirmation": 8, "warmup": 100, "horizon": 1_500},
        seed=seed,
    )


def steps_written(folder):
    return len(list(Path(folder).glob("cache/part-*.parquet")))


def quick_to_notice():
    """A cluster that takes a node for dead after seconds."""
    cluster = LocalCluster()
    cluster.environment |= {
        "RAY_health_check_period_ms": "1000",
        "RAY_health_check_initial_delay_ms": "0",
        "RAY_worker_niceness": "0",
    }
    return cluster


class Disturbed:
    def __init__(self, cluster, job, folder, rng):
        self.cluster, self.out, self.rng = cluster, folder / "disturbed", rng
        self.log = folder / "driver.log"
        (folder / "job.json").write_text(json.dumps(job.to_dict()), encoding="utf-8")
        self.deadline = time.monotonic() + LONGEST
        self.driver = self._command("run", folder / "job.json", "--out", self.out)

    def _command(self, *arguments):
        command = [sys.executable, "-m", "bapray", *arguments, "--address", self.cluster.address]
        with self.log.open("ab") as log:
            return subprocess.Popen(command, env=self.cluster.environment, stdout=log, stderr=log)

    def wait_until(self, condition):
        while not condition():
            if self.driver.poll() is not None or time.monotonic() > self.deadline:
                raise RuntimeError(f"the run ended early, or hangs:\n{self.log.read_text()}")
            time.sleep(0.02)

    def kill(self, victim):
        """False if there is none just now."""
        if victim == "driver":
            self.driver.kill()
            self.driver.wait()
            self.driver = self._command("resume", self.out)
        elif victim == "node":
            self.cluster.kill(self.rng.choice(workers_nodes(self.cluster)))
        else:
            with suppress(psutil.Error, IndexError):
                self.rng.choice(self._titled(TITLES[victim])).kill()
                return True
            return False
        return True

    def _titled(self, title):
        nodes = [psutil.Process(x.pid) for x in self.cluster.processes if x.poll() is None]
        everyone = [child for node in nodes for child in node.children(recursive=True)]
        return [x for x in everyone if " ".join(x.cmdline()).startswith(title)]

    def finish(self):
        if self.driver.wait(max(self.deadline - time.monotonic(), 0)):
            raise RuntimeError(f"the run failed:\n{self.log.read_text()}")
        return bapray.load_run(self.out)


def workers_nodes(cluster):
    return [node for node in cluster.processes[1:] if node.poll() is None]


def disturb(cluster, seed, folder):
    """Gives the undisturbed run, the disturbed one, and who was killed after which step."""
    rng, job = random.Random(seed), job_for(seed)
    calm = bapray.optimize(job, out=folder / "calm", in_process=True)
    while len(workers_nodes(cluster)) < NODES:
        cluster.add_node(CPUS)
    steps = sorted(rng.choices(range(1, int(LAST_KILL * steps_written(calm.out))), k=len(VICTIMS)))
    kills = list(zip(rng.sample(VICTIMS, len(VICTIMS)), steps, strict=True))
    run = Disturbed(cluster, job, folder, rng)
    try:
        for victim, step in kills:
            run.wait_until(lambda step=step: steps_written(run.out) >= step)
            time.sleep(0.1 * rng.random())
            run.wait_until(lambda victim=victim: run.driver.poll() is None and run.kill(victim))
        return calm, run.finish(), kills
    finally:
        run.driver.kill()
        run.driver.wait()


def has_same_rows(one, other):
    tables = ("evaluations", "generations", "front")
    return one.summary == other.summary and all(
        len(getattr(one, name)) and getattr(one, name).equals(getattr(other, name))
        for name in tables
    )


def runs():
    def row(cluster, seed):
        with tempfile.TemporaryDirectory() as folder:
            calm, disturbed, kills = disturb(cluster, seed, Path(folder))
            killed = ", ".join(f"{victim} {step}" for victim, step in kills)
            same = "yes" if has_same_rows(calm, disturbed) else "NO"
            return [seed, calm.job.search.method.name, steps_written(calm.out), killed, same]

    with quick_to_notice() as cluster:
        header = ["seed", "method", "steps", "killed, after step", "same rows"]
        table(header, (row(cluster, seed) for seed in range(RUNS)))


if __name__ == "__main__":
    main(runs)
