"""Training and scoring a metamodel, with the heavy parts as Ray tasks."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from bapray.compute.placement import Placement, open_workers
from bapray.compute.progress import Listener, Progress
from bapray.compute.workers import Call, Task, Workers
from bapray.errors import BaprayError, InputError
from bapray.learning import scoring
from bapray.learning.ensemble import MAX_BYTES, SHIPPED, Ensemble
from bapray.learning.features import features_of
from bapray.learning.lines import Lines, random_allocations
from bapray.learning.observations import Observations, from_arrow, line_groups, read_table
from bapray.learning.training import (
    GRID,
    Recipe,
    calibrated,
    fit_network,
    fold_error,
    learning_task,
)
from bapray.model.notes import Note, notes_as_json
from bapray.results.store import Store, is_uri, require_new, write_new
from bapray.studies.labelling import label
from bapray.tables.text import read_bytes

_FOLDS = 5
_ENOUGH_TO_CALIBRATE = 100
# Allocations of each line, for the rank measures and for teaching the classifier.
_RANKED, _PAIRED = 20, 5


def load_observations(location: str, notes: list[Note]) -> Observations:
    path = Path(location)
    if not is_uri(location) and not path.is_dir() and path.suffix.lower() != ".parquet":
        return read_table(path, notes)
    store, names = (Store(path.parent), [path.name]) if path.is_file() else (Store(location), None)
    names = names or [name for name in store.names() if name.endswith(".parquet")]
    if not names:
        raise InputError(
            f"{store.name}: holds no Parquet files; make some with `bapray metamodel generate`"
        )
    try:
        table = pa.concat_tables(
            [store.read_table(name) for name in names], promote_options="permissive"
        )
    except (BaprayError, pa.ArrowException) as error:
        raise InputError(f"{error}; give Parquet files with the same columns") from None
    return from_arrow(table, location if path.is_file() else store.name)


def _split(
    location: str, notes: list[Note]
) -> tuple[Observations, Observations, Observations, Observations]:
    data = load_observations(location, notes)
    parts = data.split()
    if min(len(part.throughput) for part in parts) < 2 or len(parts[0].throughput) < 2 * _FOLDS:
        raise InputError(f"{location}: has too few different designs to hold some out; add more")
    return data, *parts


def _gather(
    workers: Workers,
    function: Callable[..., Any],
    calls: Iterable[tuple[Any, ...]],
    stage: str,
    listener: Listener,
) -> list[Any]:
    tasks = [Task(number, Call(function, arguments)) for number, arguments in enumerate(calls)]
    results = {}
    listener(Progress(stage))
    for number, result in workers.run(tasks):
        results[number] = result
        listener(Progress(stage, f"{len(results)} of {len(tasks)}", len(results) / len(tasks)))
    return [results[number] for number in range(len(tasks))]


def _precise(data: Observations) -> Observations:
    """Intervals speak of the truth, so noisy labels are left out where there are others."""
    return data.take(data.is_precise) if data.is_precise.mean() >= 0.5 else data


def train(
    location: str,
    out: Path,
    networks: int,
    recipe: Recipe,
    grid: bool,
    seed: int,
    placement: Placement,
    listener: Listener,
) -> dict[str, Any]:
    require_new(out)
    notes: list[Note] = []
    data, training, calibration, testing = _split(location, notes)
    with open_workers(placement) as workers:
        values, targets = map(workers.share, learning_task(training.lines, training.throughput))
        if grid:
            recipes = [candidate._replace(epochs=recipe.epochs) for candidate in GRID]
            calls = [
                (values, targets, candidate, fold, _FOLDS)
                for candidate in recipes
                for fold in range(_FOLDS)
            ]
            errors = np.reshape(
                _gather(workers, fold_error, calls, "Grid search", listener), (-1, _FOLDS)
            ).mean(axis=1)
            recipe = recipes[int(errors.argmin())]
        seeds = np.random.SeedSequence(seed).generate_state(networks).tolist()
        fitted = _gather(
            workers,
            fit_network,
            [(values, targets, recipe, each) for each in seeds],
            "Training",
            listener,
        )
    calibration = _precise(calibration)
    ensemble = calibrated(tuple(fitted), data.lines, calibration.lines, calibration.throughput)
    write_new(out, ensemble.to_bytes())
    if calibration.lines.count < _ENOUGH_TO_CALIBRATE:
        notes.append(
            Note(
                "few_rows",
                f"The intervals rest on only {calibration.lines.count} held-out rows, and are rough; add rows.",
            )
        )
    testing = _precise(testing)
    return {
        "out": str(out),
        "rows": data.lines.count,
        "networks": networks,
        **recipe._asdict(),
        "test": scoring.errors(testing.throughput, ensemble.predict(testing.lines).throughput),
        **notes_as_json(notes),
    }


def _reallocated(
    data: Observations, lines: int, each: int, workers: Workers, listener: Listener
) -> Observations:
    """Several allocations for each of some lines: the table's own if it has them, else new ones, labelled here."""
    groups = line_groups(data.lines)
    in_groups = np.bincount(groups)[groups] >= 3
    if in_groups.mean() > 0.5:
        return data.take(in_groups)
    base = data.lines.take(
        np.repeat(np.flatnonzero(data.is_precise | ~data.is_precise.any())[:lines], each)
    )
    present = base.servers > 0
    floor = present & (base.buffers >= present).all(axis=1, keepdims=True)
    spare = (base.buffers - floor).sum(axis=1)
    fresh = base._replace(
        buffers=floor + random_allocations(spare, present.sum(axis=1), np.random.default_rng(0))
    )
    fresh = fresh.take(
        np.unique(np.column_stack([line_groups(fresh), fresh.buffers]), axis=0, return_index=True)[
            1
        ]
    )
    batches: list[Lines] = [
        fresh.take(slice(start, start + 25)) for start in range(0, fresh.count, 25)
    ]
    throughput, noise = np.hstack(
        _gather(workers, label, [(batch, 0) for batch in batches], "Labelling", listener)
    )
    return Observations(fresh, throughput, noise == 0)


def score(
    location: str, model: Path | None, lines: int, placement: Placement, listener: Listener
) -> dict[str, Any]:
    """On the rows that no training sees. The other models are fitted to the same rows as a metamodel would be."""
    ensemble = Ensemble.from_bytes(
        read_bytes(model or SHIPPED, MAX_BYTES), str(model or SHIPPED.name)
    )
    notes: list[Note] = []
    _, training, _, testing = _split(location, notes)
    if reason := ensemble.why_out_of_range(testing.lines):
        notes.append(
            Note("out_of_range", f"Some test rows lie outside the model's range: it {reason}.")
        )
    with open_workers(placement) as workers:
        ranked = _precise(_reallocated(testing, lines, _RANKED, workers, listener))
        paired = _precise(_reallocated(training, 10 * lines, _PAIRED, workers, listener))
        directions = [(training.take(slice(5_000)), backward) for backward in (False, True)]
        forward, backward = _gather(
            workers, scoring.stepwise_selection, directions, "Selecting features", listener
        )
    listener(Progress("Fitting the other models"))
    testing = _precise(testing)
    predictors = {"metamodel": lambda some: ensemble.predict(some).throughput} | scoring.baselines(
        training, Recipe(epochs=50)
    )
    return {
        "rows": testing.lines.count,
        "models": {
            name: scoring.errors(testing.throughput, predict(testing.lines))
            | scoring.rank_errors(
                ranked.throughput, predict(ranked.lines), line_groups(ranked.lines)
            )
            for name, predict in predictors.items()
        },
        "coverage": scoring.coverage(ensemble, testing),
        "importance": {
            "connection_weights": scoring.connection_weights(
                ensemble, features_of(training.lines).values
            ),
            "forward_selection": forward,
            "backward_selection": backward,
        },
        "pairwise": scoring.pairwise(ensemble, paired, ranked),
        **notes_as_json(notes),
    }
