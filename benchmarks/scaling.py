"""How a job scales: over workers and evaluations, and what `check` foresees of it."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
from common import main, solve, table, timed
from lines import ROOT, series

import bapray
from bapray import Job
from bapray.compute.connection import connected
from bapray.compute.projection import seconds_on, useful_cores
from bapray.studies.optimise.estimate import steps_of, work_ahead
from bapray.studies.optimise.plan import draft_plan, make_plan

BAPRAY = [sys.executable, "-m", "bapray"]
ESTIMATED = (
    "allon-table-2",
    "allon-table-5",
    "bekker-bap3",
    "custom-pallets",
    "dieleman-large",
    "dvd-line",
    "gearbox-line",
)
CORES = (64, 1_000, 10_000)
PROJECTED = {
    "`auto`, effort 10": {"name": "auto", "effort": 10},
    "`auto`, effort 100": {"name": "auto", "effort": 100},
    "`auto`, effort 1,000": {"name": "auto", "effort": 1_000},
    "`ea`, 100 generations of 50": {"name": "ea", "generations": 100},
    "`ea`, 100 generations of 5,000": {"name": "ea", "generations": 100, "population": 5_000},
}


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


def estimates():
    """What `check` says of the example jobs, against the seconds that their engines then take."""

    def row(name):
        job = bapray.load_job(ROOT / "jobs" / f"{name}.yaml")
        said = 3600 * work_ahead(make_plan(draft_plan(job), [])).core_hours
        taken = solve(job).to_dict()["nodes"]["driver"]["seconds"]
        return [name, job.search.method.name, f"{said:.1f}", f"{taken:.1f}", f"{said / taken:.2f}"]

    table(["job", "method", "estimated s", "taken s", "ratio"], map(row, ESTIMATED))


def projection():
    """Speed-ups by the model behind `check`. Nothing is run."""

    def row(name, method):
        job = bapray.load_job(ROOT / "jobs/body-shop.yaml")
        steps = steps_of(
            make_plan(draft_plan(job.replace(search=job.search.replace(method=method))), [])
        )
        alone = seconds_on(1, steps)
        gains = [f"{alone / seconds_on(cores, steps):,.0f}" for cores in CORES]
        return [name, f"{alone / 3600:,.1f}", *gains, f"{useful_cores(steps):,}"]

    table(
        ["search", "core-hours", *(f"{cores:,} cores" for cores in CORES), "useful cores"],
        (row(*each) for each in PROJECTED.items()),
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
    main(workers, evaluations, estimates, projection)
