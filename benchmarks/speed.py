"""Speed on one core: the simulators beside plain SimPy and Ciw, and the other engines."""

import subprocess
import sys

import ciw
import numpy as np
from common import main, table, timed
from lines import ROOT, andriansyah_network, breakdowns, engine_for, reference, series
from plain_simpy import finished_parts

from bapray.engines.exact import estimate_states
from bapray.model.design import design_of

PLACES = 2


def nanoseconds(work, stations):
    """Per part and station, the best of five; `work` gives the parts that it has finished."""
    return min(seconds / parts / stations * 1e9 for seconds, parts in (timed(work) for _ in range(5)))


def with_ciw(stations, horizon):
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(1.0)] + [None] * (stations - 1),  # Ciw has no saturated feed
        service_distributions=[ciw.dists.Exponential(1.0)] * stations,
        routing=np.eye(stations, k=1).tolist(),
        number_of_servers=[1] * stations,
        queue_capacities=[PLACES] * stations,
    )
    run = ciw.Simulation(network)
    run.simulate_until_max_time(horizon)
    return run.nodes[-1].number_of_completed_individuals


def costs(stations):
    line = series([1] * stations, [PLACES] * (stations - 1))
    designs = np.tile(design_of(line), (200, 1))
    designs[:, 1:stations] = np.random.default_rng(0).multinomial(
        PLACES * (stations - 1), [1 / (stations - 1)] * (stations - 1), 200
    )
    loop, recursion = (engine_for(line, stations=states, warmup=0, horizon=20_000) for states in (True, False))
    short = max(100_000 / stations, 3_000)
    return [
        nanoseconds(lambda: with_ciw(stations, short / 4), stations) if stations < 100 else np.nan,
        nanoseconds(lambda: finished_parts([1] * stations, [PLACES] * (stations - 1), short, 1), stations),
        nanoseconds(lambda: loop.run(design_of(line)[None], range(400 // stations))[..., 0].sum() * 20_000, stations),
        nanoseconds(lambda: recursion.run(designs, range(16)).sum() * 20_000, stations),
    ]


def simulators():
    def row(stations):
        by_ciw, simpy, loop, recursion = costs(stations)
        return [
            stations,
            f"{by_ciw:,.0f}",
            f"{simpy:,.0f}",
            f"{loop:.1f} ({simpy / loop:.0f} x)",
            f"{recursion:.3f} ({simpy / recursion:,.0f} x)",
        ]

    table(
        ["stations", "Ciw, ns", "plain SimPy, ns", "event loop, ns", "recursion on 200 designs, ns"],
        map(row, (5, 10, 100)),
    )


def memory():
    """By Linux's own high-water mark; ru_maxrss would be this parent process's."""
    code = """
import sys, common
from lines import *
for states in (True, False):
    line = series([1] * 5, [2] * 4)
    engine_for(line, stations=states, warmup=0, horizon=float(sys.argv[1])).run(design_of(line)[None], range(1))
print(int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) // 1024)"""
    peaks = [
        [
            f"{h:,.0f}",
            subprocess.check_output([sys.executable, "-c", code, str(h)], cwd=ROOT / "benchmarks", text=True).strip(),
        ]
        for h in (1e3, 1e7)
    ]
    table(["horizon", "peak memory with both kernels, MB"], peaks)


def exact():
    lines = {
        "2 machines": series([1, 1], [100_000]),
        "3 machines": series([1] * 3, [314] * 2),
        "3 unreliable machines": series([1] * 3, [110] * 2, failure=breakdowns()),
        "4 machines, rare long failures": series([1] * 4, [17] * 3, failure=breakdowns(0.001, 0.01)),
        "13 machines, no buffers": series([1] * 13),
    }

    def row(name, line):
        engine, design = engine_for(line, "exact"), design_of(line)
        return [
            name,
            f"{estimate_states(line, design):,.0f}",
            f"{min(timed(lambda: engine.run(design[None], range(1)))[0] for _ in range(2)):.2f}",
        ]

    table(["exact: line", "states", "seconds"], (row(*item) for item in lines.items()))


def approximations():
    nine = andriansyah_network(next(row for row in reference("andriansyah") if len(row["servers"].split()) == 9))
    cases = {"gem": (nine, slice(9, None)), "metamodel": (series([1.2] * 5, arrival_rate=1), slice(5))}

    def row(name, line, genes):
        designs = np.tile(design_of(line), (100_000, 1))
        designs[:, genes] = np.random.default_rng(0).integers(1, 11, designs[:, genes].shape)
        engine = engine_for(line, name)
        return [
            name,
            len(line.stations),
            f"{len(designs) / min(timed(lambda: engine.run(designs, range(1)))[0] for _ in range(3)):,.0f}",
        ]

    table(["engine", "stations", "designs a second"], (row(name, *case) for name, case in cases.items()))


if __name__ == "__main__":
    main(simulators, memory, exact, approximations)
