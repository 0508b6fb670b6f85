"""Plants: the simulators beside plain SimPy on one core, and the body shop's search beside pymoo on all cores.

`search` starts Ray. With --quick, each part only shows that it runs.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import numpy as np
from common import main, table, timed
from lines import ROOT, breakdowns, engine_for
from plain_simpy_plant import finished_parts
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair

import bapray
from bapray.engines.event_loop import EventLoop
from bapray.model.decisions import design_of
from bapray.numerics.intervals import doubt, half_width
from bapray.results.measurement import Measurement
from bapray.results.records import named_in
from bapray.studies.optimise.plan import Plan

QUICK = "--quick" in sys.argv
BODY_SHOP = ROOT / "jobs/body-shop.yaml"
HOUR = 3_600
ROUNDS, REPLICATIONS = 1 if QUICK else 5, 16
GA_SECONDS, POPULATION = 5 if QUICK else 180, 40
FRESH_REPLICATIONS = 16 if QUICK else 256


def costs(*works):
    """Each work's least CPU microseconds for a finished part, and its throughput in all rounds.

    A work takes the round's number, and gives its parts and their simulated time. They take turns, so that a slow
    spell of the machine meets them all.
    """

    def once(work, turn):
        started = time.process_time()
        parts, simulated = work(turn)
        return (time.process_time() - started) / parts * 1e6, parts / simulated

    rounds = np.array([[once(work, turn) for work in works] for turn in range(ROUNDS)])
    return zip(rounds[..., 0].min(axis=0), rounds[..., 1].mean(axis=0), strict=True)


def by_simpy(model, horizon):
    return lambda turn: (finished_parts(model, horizon, turn), horizon)


def by_engine(engine, designs):
    engine.run(designs, range(1))  # which compiles

    def work(turn):
        values = engine.run(designs, range(turn * REPLICATIONS, (turn + 1) * REPLICATIONS))
        return values[..., 0].sum() * engine.horizon, values[..., 0].size * engine.horizon

    return work


def beside_simpy(name, model, horizon, works):
    (simpy, throughput), *ours = costs(by_simpy(model, horizon), *works.values())
    rows = [["plain SimPy", f"{simpy:,.0f}", "", f"{throughput * HOUR:.2f}"]]
    for label, (cost, throughput) in zip(works, ours, strict=True):
        rows.append([label, f"{cost:.3g}", f"{simpy / cost:,.0f} x", f"{throughput * HOUR:.2f}"])
    table([name, "CPU µs a finished part", "beside SimPy", "parts an hour"], rows)


def event_loop():
    shop, horizon = bapray.load_job(BODY_SHOP).model, (24 if QUICK else 120) * HOUR
    works = {}
    for label, stations in (("event loop", False), ("with the stations' states", True)):
        setup = engine_for(shop, stations=stations, warmup=0, horizon=horizon).setup
        works[label] = by_engine(EventLoop(setup), design_of(shop)[None])
    beside_simpy("body shop", shop, horizon, works)


def assembly_tree():
    """Twelve single machines with all that the vector kernel takes. Times are in seconds."""
    stops = [breakdowns(1 / 7_200, 1 / 300), {"uptime": 150, "repair": 45, "clock": "cycles"}]

    def station(name, mean, target, **keys):
        service = {"dist": "gamma", "mean": mean, "cv": 0.2}
        return {
            "name": name,
            "service": service,
            "next": target,
            "buffer": 4,
            "failure": stops,
        } | keys

    return bapray.Model(
        time_unit="s",
        loops={"pallets": {"count": 16, "from": "load", "to": "test", "return_time": 120}},
        products={"A": {"share": 0.6, "lot": 20}, "B": {"share": 0.4, "lot": 20}},
        stations=[
            station("turn", 24, "grind", buffer=0),
            station("grind", 25, "harden"),
            station("harden", 180, "fit gears", batch=8),
            station("cast", 48, "drill", buffer=0),
            station("drill", 50, "close", setup=60),
            station("mill", 50, "load", buffer=0, by_product={"B": 55}, setup=120),
            station("load", 40, "fit gears"),
            station("fit gears", 50, "close", needs={"harden": 2}, transit={"main": 30}),
            station("close", 48, "test", needs={"drill": 1}, transit=45),
            station("test", 45, "wash", by_product={"B": 52}, setup=90),
            station("wash", 170, "pack", batch=4, transit=60),
            station("pack", 44, "exit"),
        ],
    )


def designs_of(model, count):
    """Today's, and others that share out its places at random, with one at least for each buffer."""
    designs, buffers = np.tile(design_of(model), (count, 1)), list(model.buffered)
    spare, shares = designs[0, buffers].sum() - len(buffers), [1 / len(buffers)] * len(buffers)
    designs[1:, buffers] = 1 + np.random.default_rng(0).multinomial(spare, shares, count - 1)
    return designs


def vector_kernel():
    """Only the single design's throughput should be SimPy's."""
    tree, horizon = assembly_tree(), (24 if QUICK else 240) * HOUR
    engine, works = engine_for(tree, warmup=0, horizon=horizon), {}
    for count in (1, 16, 200):
        designs = designs_of(tree, count)
        works[f"{engine.kernel(designs)}, a batch of {count}"] = by_engine(engine, designs)
    beside_simpy("assembly tree", tree, horizon, works)


def by_auto(folder, *options):
    """The installed command, from start to exit."""
    command = shutil.which("bapray", path=Path(sys.executable).parent)
    out = Path(tempfile.mkdtemp(dir=folder))
    # Not in the checkout, whose package Ray's workers would import instead.
    run = partial(subprocess.run, cwd=folder, check=True, capture_output=True)
    seconds, _ = timed(lambda: run([command, "run", BODY_SHOP, "--out", out, *options]))
    return seconds, bapray.load_run(out)


@cache
def plan_of(run_folder):
    """With the bounds and the run length that `auto` settled on."""
    return Plan(bapray.load_run(run_folder).job, {})


def cost_and_shortfall(run_folder, genes):
    """Like `auto`, the GA must show the target with confidence; a bare mean would pick lucky designs."""
    plan = plan_of(run_folder)
    engine, designs = plan.search_engine, plan.space.designs(genes)
    values = engine.run(designs, range(plan.job.evaluation.replications))
    scores = Measurement(engine, designs, values).scores(plan.goals, genes)
    least_slack, _ = scores.slack_bounds(1 - plan.search.confidence)
    return np.column_stack([scores.fitness.values[:, 0], -least_slack[:, 0]])


def first_population(space, rng):
    """Today's design, designs that fill the same share of every range, and ones scattered about those."""
    shares = np.linspace(0.1, 1, 10)[:, None]
    scattered = rng.uniform(0.1, 0.7, (POPULATION - 11, 1))
    scattered = scattered * rng.uniform(0.5, 1.5, (len(scattered), len(space.low)))
    levels = np.vstack([np.tile(shares, len(space.low)), scattered.clip(max=1)])
    return space.with_today(np.round(space.low + levels * (space.high - space.low)).astype(int))


def by_pymoo(run_folder):
    """With the operators of pymoo's guide to discrete variables. Its start-up is not timed."""
    plan, cores = plan_of(run_folder), os.cpu_count()
    space, score = plan.space, partial(cost_and_shortfall, run_folder)

    class Shop(Problem):
        def _evaluate(self, genes, out, *args, **kwargs):
            shares = np.array_split(genes.astype(int), min(cores, len(genes)))
            out["F"], out["G"] = np.concatenate(list(pool.map(score, shares))).T

    integers = {"prob": 1.0, "eta": 3.0, "vtype": float, "repair": RoundingRepair()}
    algorithm = GA(
        POPULATION,
        first_population(space, np.random.default_rng(plan.job.seed)),
        crossover=SBX(**integers),
        mutation=PM(**integers),
        eliminate_duplicates=True,
    )
    shop = Shop(n_var=len(space.low), n_ieq_constr=1, xl=space.low, xu=space.high, vtype=int)
    algorithm.setup(shop, termination=("n_gen", 10**9), seed=plan.job.seed)
    with ProcessPoolExecutor(cores) as pool:
        list(pool.map(score, [space.low[None]] * cores))
        started = time.perf_counter()
        while (seconds := time.perf_counter() - started) < GA_SECONDS:
            algorithm.next()
    return seconds, algorithm.evaluator.n_eval, space.designs(algorithm.opt.get("X").astype(int))[0]


def search():
    with tempfile.TemporaryDirectory() as folder:
        if not QUICK:
            by_auto(folder, "--max-evaluations", "1")  # which compiles
        seconds, run = by_auto(folder, *["--max-time", "10"] * QUICK)
        judge = Plan(run.job.replace(seed=999), {})
        decisions, answer = judge.space.decisions, run.best or run.summary.closest
        answers = {
            "today": (0, 0, decisions.today),
            "`auto`": (seconds, len(run.evaluations), decisions.design(named_in(answer))),
            "pymoo's GA": by_pymoo(str(run.out)),
        }
    (target,) = judge.goals.limits

    def row(name, seconds, tried, design):
        fresh = judge.search_engine.run(design[None], range(FRESH_REPLICATIONS))[..., 0]
        gap, reach = fresh.mean() - target.bound, doubt(fresh, 0.05)[0]
        return [
            name,
            f"{seconds:.0f}",
            f"{tried:,}",
            f"{decisions.count('cost', design[None])[0]:,.0f}",
            ", ".join(map(str, decisions.named(design).values.values())),
            f"{fresh.mean() * HOUR:.2f} ± {half_width(fresh)[0] * HOUR:.2f}",
            "yes" if gap > reach else "no" if gap < -reach else "too close to tell",
        ]

    header = ["body shop", "seconds", "designs", "cost", "skids, fitters"]
    header += ["parts an hour, measured again", f"meets {target.bound * HOUR:g}"]
    table(header, (row(name, *answer) for name, answer in answers.items()))


if __name__ == "__main__":
    if QUICK:
        sys.argv.remove("--quick")
    main(event_loop, vector_kernel, search)
