"""64 logical CPUs on four nodes of this machine, with an engine that sleeps for its nominal time. It needs 12 GB."""

import os
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import numpy as np
import psutil
import sleeping
from common import main, table, timed
from lines import ROOT, engine_for, series

import bapray
from bapray.compute.fan_out import FanOut
from bapray.compute.orders import Order
from bapray.compute.placement import Placement, open_workers
from bapray.compute.task_size import Cost
from bapray.model.decisions import design_of
from bapray.results.folder import RunFolder
from bapray.results.store import Store

sys.path.append(str(ROOT / "cluster"))
from local_cluster import LocalCluster

NODES, CPUS = 4, 16
SETTINGS = {
    "PYTHONPATH": f"{ROOT}:{ROOT / 'benchmarks'}",
    "RAY_worker_niceness": "0",
    # What 64 idle workers report would fill much of one real core.
    "RAY_enable_metrics_collection": "0",
    "RAY_task_events_report_interval_ms": "0",
    "RAY_event_stats": "0",
    "REPORTER_UPDATE_INTERVAL_MS": "3600000",
}
LINE = series([1, 1.2, 0.9, 1.1, 1, 1.15, 0.95, 1.05, 1.1, 1] * 2, [3] * 19)
LENGTH = {"warmup": 50, "horizon": 200}
SETTLED_PERCENT = 70  # of the real cores
BEST = {"buffers": {"total": 120}}
FRONT = {"buffers": {"max": 20}, "objectives": ["total_buffers", "throughput"]}
MOCE = {"name": "moce", "patience": 200}
# About an hour of nominal work each. Populations and replications are the defaults, unless the name says otherwise.
SEARCHES = {
    "auto": BEST | {"method": {"name": "auto", "effort": 11}},
    "ea": BEST | {"method": {"name": "ea", "generations": 100}},
    "moce, population 128": FRONT | {"method": MOCE | {"population": 128, "generations": 36}},
    "moce": FRONT | {"method": MOCE | {"generations": 180}},
}
# With long steps, and with short ones.
TROUBLED = {"auto": BEST | {"method": {"name": "auto", "effort": 9}}, "ea": SEARCHES["ea"]}


def search(settings):
    """The run's facts, with the seconds of the whole call."""
    job = bapray.Job(model=LINE, search=settings, evaluation=LENGTH)
    with tempfile.TemporaryDirectory() as folder:
        seconds, run = timed(lambda: bapray.optimize(job, out=folder))
        replications = sum(node["replications"] for node in run.to_dict()["nodes"].values())
        usage = RunFolder(Store(folder)).checkpoint().usage
        return run.to_dict() | {
            "whole": seconds,
            "working": usage.core_seconds / usage.cores,
            "nominal": replications * sleeping.SECONDS,
            "steps": len(list(Path(folder, "cache").iterdir())),
        }


def warm_up():
    """Two cores take minutes to start 64 workers. This waits until each has loaded the engine."""
    engine = engine_for(LINE, "simulation", ("throughput",), **LENGTH)
    designs = np.tile(design_of(LINE), (NODES * CPUS, 1))
    with open_workers(Placement()) as workers:
        fan_out = FanOut(workers, {}, lambda done: None)
        fan_out.fill(Order.fresh(engine, designs, range(1)))
        while psutil.cpu_percent(2) > SETTLED_PERCENT:
            fan_out.fill(Order.fresh(engine, designs, range(4)))
    search(BEST | {"method": {"name": "auto", "effort": 4}, "max_evaluations": 100})


@contextmanager
def joined(nodes):
    cluster = LocalCluster()
    cluster.environment |= SETTINGS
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
    """Only the nominal time of values that were used counts: no copy, no wrong guess and no oversleeping."""

    def row(name):
        found = search(SEARCHES[name])
        shares = [found["nominal"] / (NODES * CPUS * found[x]) for x in ("working", "whole")]
        figures = [f"{found['nominal']:,.0f}", found["steps"], f"{found['whole']:.1f}"]
        return [name, *figures, *(f"{x:.1%}" for x in (*shares, found["busy"]))]

    header = ["method", "nominal s", "steps", "s", "busy from the first task", "of the whole call"]
    table([*header, "as the run reports"], map(row, SEARCHES))


def troubled(cluster):
    """The fourth node is ten times slower; or it has started no worker, and has no compiled kernel."""

    def seconds(name):
        return search(TROUBLED[name])["whole"]

    def with_a_cold_node(name):
        with (
            tempfile.TemporaryDirectory() as empty,
            # On a machine of its own it would not take the others' cores.
            further_node(cluster, NUMBA_CACHE_DIR=empty, RAY_worker_niceness="19"),
        ):
            return seconds(name)

    without = list(map(seconds, TROUBLED))
    with further_node(cluster, **{sleeping.SLOWNESS: "10"}):
        warm_up()
        slow = list(map(seconds, TROUBLED))
    cold = list(map(with_a_cold_node, TROUBLED))
    table(
        ["method", "three nodes, s", "and a slow one", "and a cold one"],
        (
            [name, f"{alone:.1f}", *(f"{x:.1f} ({x / alone - 1:+.1%})" for x in others)]
            for name, alone, *others in zip(TROUBLED, without, slow, cold, strict=True)
        ),
    )


def driver():
    """Its CPU time, Ray's threads included, for tasks of one design that do next to nothing."""
    line = series([1.1] * 8, arrival_rate=1)
    engine, designs = engine_for(line, "gem"), np.tile(design_of(line), (10_000, 1))

    def each(fan_out):
        before = time.process_time()
        fan_out.fill(Order.fresh(engine, designs, range(1)))
        return (time.process_time() - before) / len(designs)

    sized = Cost.tapered_chunk  # its time counts too
    with (
        open_workers(Placement()) as workers,
        patch.object(Cost, "tapered_chunk", lambda *given: sized(*given) and (1, 1)),
    ):
        fan_out = FanOut(workers, {}, lambda done: None)
        seconds = np.median([each(fan_out) for _ in range(4)][1:])
    table(
        ["driver CPU for a task, ms", "cores fed at 200 ms a task"],
        [[f"{1e3 * seconds:.3f}", f"{0.2 / seconds:,.0f}"]],
    )


def four_nodes():
    with joined(NODES):
        busy()


def driver_cost():
    with joined(NODES):
        driver()


def three_nodes_and_one():
    with joined(NODES - 1) as cluster:
        troubled(cluster)


if __name__ == "__main__":
    main(four_nodes, driver_cost, three_nodes_and_one)
