"""Fitting networks with scikit-learn, and calibrating their ensemble's intervals."""

import math
from typing import Any, NamedTuple

import numpy as np
from sklearn.neural_network import MLPClassifier, MLPRegressor
from threadpoolctl import threadpool_limits

from bapray.learning.ensemble import Ensemble, Network, forward, ranges_of
from bapray.learning.features import features_of
from bapray.learning.lines import Lines
from bapray.numerics.arrays import Floats

_LINES_PER_BIN = 500


class Recipe(NamedTuple):
    layers: tuple[int, ...] = (96, 64, 64, 32)
    epochs: int = 100
    learning_rate: float = 0.002


GRID = tuple(
    Recipe(layers, learning_rate=rate)
    for layers in ((32,), (64, 32), (96, 64, 64, 32))
    for rate in (0.002, 0.006)
)


def learning_task(lines: Lines, throughput: Floats) -> tuple[Floats, Floats]:
    """Features, and the correction to the analytic estimate that the networks learn."""
    features = features_of(lines)
    correction = np.log(throughput / lines.arrival_rate / features.estimate) / features.scale
    # Rounded, so that the last digits that a change of time unit leaves cannot steer the training.
    return features.values.astype(np.float32), np.round(correction, 7).astype(np.float32)


def fit_network(values: Floats, targets: Any, recipe: Recipe, seed: int) -> Network:
    """Boolean targets make a classifier, whose output is positive for True."""
    is_classifier = targets.dtype == bool
    centre, size = values.mean(axis=0, dtype=np.float64), values.std(axis=0, dtype=np.float64)
    size[size < 1e-4] = np.inf
    offset, unit = (
        (0.0, 1.0) if is_classifier else (float(targets.mean()), float(targets.std()) or 1.0)
    )
    inputs = ((values - centre) / size).astype(np.float32)
    outputs = targets if is_classifier else ((targets - offset) / unit).astype(np.float32)
    batch = int(np.clip(len(values) // 50, min(32, len(values)), 256))
    kind = MLPClassifier if is_classifier else MLPRegressor
    learner = kind(
        hidden_layer_sizes=recipe.layers,
        activation="tanh",
        alpha=1e-5,
        batch_size=batch,
        random_state=np.random.RandomState(seed),
    )
    extra = {"classes": [False, True]} if is_classifier else {}
    with threadpool_limits(1):  # the same network wherever it is trained
        for epoch in range(recipe.epochs):
            # scikit-learn's Adam has no schedule, and a falling rate makes the error several times smaller.
            rate = recipe.learning_rate * (
                0.002 + (1 + math.cos(math.pi * epoch / recipe.epochs)) / 2
            )
            learner.learning_rate_init = rate
            if epoch:
                learner._optimizer.learning_rate_init = rate
            learner.partial_fit(inputs, outputs, **extra)
    weights, biases = (
        [np.asarray(w, np.float64) for w in learner.coefs_],
        [np.asarray(b, np.float64) for b in learner.intercepts_],
    )
    biases[0] = biases[0] - ((centre / size)[:, None] * weights[0]).sum(axis=0)
    weights[0] = weights[0] / size[:, None]
    weights[-1], biases[-1] = weights[-1] * unit, biases[-1] * unit + offset
    return Network(
        *(tuple(np.asarray(x, np.float32) for x in arrays) for arrays in (weights, biases))
    )


def fold_error(values: Floats, targets: Floats, recipe: Recipe, fold: int, folds: int) -> float:
    """Mean absolute error on one fold of a network trained on the others."""
    held_out = np.arange(len(values)) % folds == fold
    network = fit_network(values[~held_out], targets[~held_out], recipe, seed=fold)
    return float(abs(forward((network,), values[held_out])[:, 0] - targets[held_out]).mean())


def calibrated(
    networks: tuple[Network, ...], all_lines: Lines, held_out: Lines, throughput: Floats
) -> Ensemble:
    """The ensemble, with the 95 % quantile of its error on lines it has not seen, in bins of its own spread."""
    ranges = ranges_of(all_lines)
    prediction = Ensemble(networks, ranges, np.ones((2, 1))).predict(held_out)
    errors = abs(throughput / prediction.throughput - 1)
    bins = np.array_split(
        np.argsort(prediction.spread), int(np.clip(held_out.count // _LINES_PER_BIN, 1, 24))
    )
    spreads = [max(float(np.median(prediction.spread[rows])), 1e-12) for rows in bins]
    # The order statistic that a further line falls below with chance 95 %.
    quantiles = [
        np.sort(errors[rows])[min(math.ceil(0.95 * (len(rows) + 1)), len(rows)) - 1]
        for rows in bins
    ]
    return Ensemble(networks, ranges, np.array([spreads, quantiles]))
