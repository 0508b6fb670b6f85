"""64 logical CPUs on four nodes of this machine, with an engine that sleeps for its nominal time. It needs 12 GB."""

import os
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import sleeping
from common import main, table, timed
from lines import ROOT, engine_for, series

import bapray
from bapray.compute.fan_out import FanOut
from bapray.compute.orders import Order
from bapray.compute.placement import Placement, open_workers
from bapray.compute.task_size import Cost
from bapray.model.decisions import design_of

sys.path.append(str(ROOT / "cluster"))
from local_cluster import LocalCluster

NODES, CPUS = 4, 16
LINE = series([1, 1.2, 0.9, 1.1, 1, 1.15, 0.95, 1.05, 1.1, 1] * 2, [3] * 19)
BEST = {"buffers": {"total": 120}}
FRONT = {"buffers": {"max": 20}, "objectives": ["total_buffers", "throughput"]}
# About an hour of nominal work each, with the default populations and replications.
SEARCHES = {
    "auto": BEST | {"method": {"name": "auto", "effort": 9}},
    "ea": BEST | {"method": {"name": "ea", "generations": 105}},
    "moce": FRONT | {"method": {"name": "moce", "patience": 200}},
}


def search(settings):
    """The run's facts, with the seconds of the whole call."""
    job = bapray.Job(model=LINE, search=settings, evaluation={"warmup": 50, "horizon": 200})
    with tempfile.TemporaryDirectory() as folder:
        seconds, run = timed(lambda: bapray.optimize(job, out=folder))
        replications = sum(node["replications"] for node in run.to_dict()["nodes"].values())
        return run.to_dict() | {
            "whole": seconds,
            "nominal": replications * sleeping.SECONDS,
            "steps": len(list(Path(folder, "cache").iterdir())),
        }


def warm_up():
    for _ in range(2):
        search(BEST | {"method": {"name": "ea", "generations": 12}})


@contextmanager
def joined(nodes):
    cluster = LocalCluster()
    cluster.environment |= {
        "PYTHONPATH": f"{ROOT}:{ROOT / 'benchmarks'}",
        "RAY_worker_niceness": "0",
    }
    with cluster, patch.dict(os.environ, cluster.environment):
        import ray

        for _ in range(nodes):
            cluster.add_node(CPUS)
        sleeping.install()
        hook = {"worker_process_setup_hook": "sleeping.install"}
        ray.init(cluster.address, runtime_env=hook, log_to_driver=False, logging_level="ERROR")
        try:
            warm_up()
            yield cluster
        finally:
            ray.shutdown()


@contextmanager
def further_node(cluster, **variables):
    before, node = cluster.nodes(), cluster.add_node(CPUS, **variables)
    yield
    cluster.kill(node)
    while cluster.nodes() != before:
        time.sleep(1)


def busy():
    def row(name):
        found = search(SEARCHES[name])
        of_the_whole = found["nominal"] / (NODES * CPUS * found["whole"])
        figures = [f"{found['nominal']:,.0f}", found["steps"], f"{found['whole']:.1f}"]
        return [name, *figures, f"{found['busy']:.1%}", f"{of_the_whole:.1%}"]

    with joined(NODES):
        header = ["method", "nominal s", "steps", "s", "busy", "busy, of the whole command"]
        table(header, map(row, SEARCHES))


def troubled():
    """The fourth node is ten times slower; or it has started no worker, and has no compiled kernel."""

    def seconds(name):
        return search(SEARCHES[name])["whole"]

    def with_a_cold_node(cluster, name):
        with (
            tempfile.TemporaryDirectory() as empty,
            # On a machine of its own it would not take the others' cores.
            further_node(cluster, NUMBA_CACHE_DIR=empty, RAY_worker_niceness="19"),
        ):
            return seconds(name)

    with joined(NODES - 1) as cluster:
        without = [seconds(name) for name in SEARCHES]
        with further_node(cluster, **{sleeping.SLOWNESS: "10"}):
            warm_up()
            slow = [seconds(name) for name in SEARCHES]
        cold = list(map(partial(with_a_cold_node, cluster), SEARCHES))
    table(
        ["method", "three nodes, s", "and a slow one", "and a cold one"],
        (
            [name, f"{alone:.1f}", *(f"{x:.1f} ({x / alone - 1:+.1%})" for x in others)]
            for name, alone, *others in zip(SEARCHES, without, slow, cold, strict=True)
        ),
    )


def driver():
    """Its CPU time, Ray's threads included, for tasks that do next to nothing."""
    line = series([1.1] * 8, arrival_rate=1)
    engine, designs = engine_for(line, "gem"), np.tile(design_of(line), (20_000, 1))

    def each(fan_out):
        before = time.process_time()
        fan_out.fill(Order.fresh(engine, designs, range(1)))
        return (time.process_time() - before) / len(designs)

    with (
        joined(NODES),
        open_workers(Placement()) as workers,
        patch.object(Cost, "_chunk", lambda *_: (1, 1)),  # one design in each
    ):
        fan_out = FanOut(workers, {}, lambda done: None)
        seconds = np.median([each(fan_out) for _ in range(4)][1:])
    table(
        ["driver CPU for a task, ms", "cores fed at 200 ms a task"],
        [[f"{1e3 * seconds:.3f}", f"{0.2 / seconds:,.0f}"]],
    )


if __name__ == "__main__":
    main(busy, troubled, driver)
