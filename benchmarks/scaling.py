"""How a job scales: over workers, over evaluations, and up to what the driver and the actor can feed."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
from common import main, table, timed
from lines import engine_for, series

import bapray
from bapray import Job
from bapray.compute import fan_out, task_size
from bapray.compute.connection import connected
from bapray.compute.orders import Order
from bapray.compute.placement import Placement, open_workers
from bapray.model.decisions import design_of

BAPRAY = [sys.executable, "-m", "bapray"]


def warm_run(job, workers):
    """Seconds, on a Ray that is up and warm."""
    with connected(workers=workers), tempfile.TemporaryDirectory() as folder:
        bapray.optimize(
            job.replace(search=job.search.replace(max_evaluations=30)), out=f"{folder}/warm"
        )
        return timed(lambda: bapray.optimize(job, out=f"{folder}/run"))[0]


def workers():
    search = {
        "method": {"name": "ea", "population": 100, "generations": 12},
        "buffers": {"total": 60},
        "indifference": 0.01,
    }
    job = Job(
        model=series([1.1] * 8, arrival_rate=1),
        search=search,
        evaluation={"warmup": 500, "horizon": 9_000},
    )
    one, two = (warm_run(job, count) for count in (1, 2))
    table(
        ["one worker, s", "two workers, s", "speed-up"],
        [[f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"]],
    )


def tasks():
    """The driver's CPU time for each task, with tasks that do next to nothing."""
    line, nodes = series([1.1] * 8, arrival_rate=1), {}
    engine, designs = engine_for(line, "gem"), np.tile(design_of(line), (6_000, 1))
    # One design in each.
    task_size._SHORTEST = task_size._LONGEST = task_size._SECONDS_PER_CPU = 1e-9
    with open_workers(Placement(workers=2)) as pool:
        fan = fan_out.FanOut(pool, nodes, lambda done: None)
        fan.fill(Order.fresh(engine, designs[:100], range(1)))
        before = time.process_time()
        fan.fill(Order.fresh(engine, designs, range(1)))
        each = (time.process_time() - before) / (sum(node.tasks for node in nodes.values()) - 100)
    table(
        ["driver CPU for a task, ms", "cores fed at 200 ms a task"],
        [[f"{1e3 * each:.3f}", f"{0.2 / each:,.0f}"]],
    )


def watched(command):
    """Seconds, and the peak MB and CPU seconds of the driver and the actor."""
    started, driver, seen = (
        time.monotonic(),
        psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL),
        {},
    )
    while driver.poll() is None:
        with suppress(psutil.Error):
            actors = [
                x
                for x in driver.children(recursive=True)
                if " ".join(x.cmdline()).startswith("ray::ArchiveActor")
            ]
            for name, process in zip(("driver", "actor"), [driver, *actors], strict=False):
                peak = max(seen.get(name, [0])[0], process.memory_info().rss / 2**20)
                seen[name] = peak, sum(process.cpu_times()[:2])
        time.sleep(0.2)
    assert driver.returncode == 0
    return time.monotonic() - started, seen


def evaluations():
    def row(count):
        search = {
            "method": "exhaustive",
            "servers": {"max": 10},
            "objectives": ["total_servers", "throughput"],
            "max_evaluations": count,
        }
        job = Job(
            model=series([10] * 9, arrival_rate=16),
            search=search,
            evaluation={"engine": "gem", "confirmation": 2, "warmup": 5, "horizon": 50},
        )
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "job.json").write_text(json.dumps(job.to_dict()))
            seconds, seen = watched(
                [*BAPRAY, "run", f"{folder}/job.json", "--out", f"{folder}/run"]
            )
            report = Path(folder, "run/report.html").stat().st_size / 1e6
        return [
            f"{count:,}",
            f"{seconds:.1f}",
            *(f"{x:.1f}" for name in ("driver", "actor") for x in seen[name]),
            f"{report:.1f}",
        ]

    table(
        [
            "evaluations",
            "seconds",
            "driver MB",
            "driver CPU s",
            "actor MB",
            "actor CPU s",
            "report MB",
        ],
        map(row, (100_000, 500_000, 1_000_000)),
    )


if __name__ == "__main__":
    main(workers, tasks, evaluations)
