"""Drawing random lines and labelling them with their throughput, on Ray."""

import json
from typing import Any

import numpy as np
import pyarrow as pa

from bapray.compute.placement import Placement, open_workers
from bapray.compute.progress import Listener, Progress
from bapray.compute.workers import Call, Task, WarmUp
from bapray.engines.base import Setup
from bapray.engines.exact import MarkovChain, estimate_states
from bapray.engines.settings import Evaluation
from bapray.engines.simulation import Simulation
from bapray.errors import InputError
from bapray.learning.lines import Lines, random_lines
from bapray.model.decisions import design_of
from bapray.numerics.arrays import Floats
from bapray.numerics.intervals import half_width
from bapray.results.lock import LOCK, exclusive
from bapray.results.store import Store

FORMAT = 1
MANIFEST = "_dataset.json"  # Parquet readers pass over names like this one
_PART = 100  # lines
_SECONDS_PER_LINE = 0.02  # nominal
_MOST_STATES = 50_000  # a larger chain takes longer than a simulation that is precise enough
_REPLICATIONS, _ARRIVALS, _WARMUP_SHARE = 16, 40_000, 0.03  # the last two of each replication
# Below it, the share of arrivals lost is far less noisy than the count of those that pass.
_FEW_LOST = 0.2


def label(lines: Lines, seed: int, most_states: float = _MOST_STATES) -> tuple[Floats, Floats]:
    """Throughputs and their half-widths: exact where the chain is small, else simulated."""
    labels = np.zeros((lines.count, 2))
    for row in range(lines.count):
        model = lines.model(row)
        design, rate = design_of(model), lines.arrival_rate[row]
        if estimate_states(model, design) <= most_states:
            exact = MarkovChain(Setup(model, Evaluation(engine="exact"), 0, ("throughput",)))
            labels[row, 0] = exact.run(design[None], range(1))[0, 0, 0]
        else:
            evaluation = Evaluation(
                warmup=_WARMUP_SHARE * _ARRIVALS / rate, horizon=_ARRIVALS / rate
            )
            simulation = Simulation(
                Setup(model, evaluation, seed, ("throughput", "loss_probability"))
            )
            counted, lost = simulation.run(
                design[None], range(_REPLICATIONS * row, _REPLICATIONS * (row + 1))
            )[0].T
            samples = rate * (1 - lost) if lost.mean() < _FEW_LOST else counted
            labels[row] = samples.mean(), half_width(samples[None])[0]
    return labels[:, 0], labels[:, 1]


def _labelled_part(seed: int, part: int, rows: int) -> Any:
    rng = np.random.default_rng([seed, part])
    lines = random_lines(_PART, rng).take(slice(rows))
    throughput, width = label(lines, int(rng.integers(2**62)))
    return pa.table(lines.columns() | {"throughput": throughput, "throughput_half_width": width})


def _load_kernels() -> None:
    line = random_lines(1, np.random.default_rng(0))
    for most_states in (0, np.inf):
        label(line._replace(buffers=0 * line.buffers), 0, most_states)


def _task_for(seed: int, part: int, rows: int) -> Task:
    warm_up = WarmUp("labelling", Call(_load_kernels, ()))
    return Task(part, Call(_labelled_part, (seed, part, rows)), warm_up, rows * _SECONDS_PER_LINE)


def generate(out: str, rows: int, seed: int, placement: Placement, listener: Listener) -> int:
    """Write `rows` lines to a folder, or add those that it lacks. Gives how many were added."""
    store = Store(out)
    if not store.exists(MANIFEST) and (
        store.is_file() or set(store.names()) - {LOCK, f".{MANIFEST}.draft"}
    ):
        raise InputError(
            f"{store.name}: is in use for something else; choose a new or empty folder"
        )
    with exclusive(store) as verify_lock:
        manifest = {"format": FORMAT, "seed": seed}
        if not store.exists(MANIFEST):
            store.write(MANIFEST, json.dumps(manifest).encode())
        if (found := json.loads(store.read(MANIFEST))) != manifest:
            raise InputError(
                f"{store.name}: was begun with {found}; give that --seed to go on, or choose another folder"
            )
        present = set(store.names())
        wanted = {
            part: min(_PART, rows - start) for part, start in enumerate(range(0, rows, _PART))
        }
        have = {
            part: store.read_table(_name(part)).num_rows if _name(part) in present else 0
            for part in wanted
        }
        missing = [part for part in wanted if have[part] < wanted[part]]
        if missing:
            with open_workers(placement) as workers:
                tasks = [_task_for(seed, part, wanted[part]) for part in missing]
                for done, (part, table) in enumerate(workers.run(tasks), 1):
                    verify_lock()
                    store.write_table(_name(part), table)
                    listener(
                        Progress(
                            "Labelling", f"{done} of {len(missing)} parts", done / len(missing)
                        )
                    )
        return sum(wanted[part] - have[part] for part in missing)


def _name(part: int) -> str:
    return f"part-{part:06d}.parquet"
