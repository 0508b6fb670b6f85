"""Estimating replications that are not in yet, from designs that have had the same random numbers."""

import numpy as np

from bapray.numerics.arrays import TINY, Bools, Floats
from bapray.numerics.rows import distinct_and_numbered

_MOST_EXAMPLES = 64  # earlier designs; more would add little but time
_RIDGE = 0.3  # of a replication's mean square; it gave the least error for `moce` on 20 machines


def estimated(values: Floats, is_in: Bools, metrics: int, earlier: Floats | None) -> Floats:
    """The values (by design, replication and column), with estimates where they are not in. Each design has one.

    A replication that was lucky for `earlier` designs will be for these too, and most for those that resemble them.
    """
    luck, residuals = _luck_and_residuals(earlier, values.shape[1], metrics)
    # The other columns, such as a sketch, cannot be averaged.
    estimates = np.take_along_axis(values, is_in.argmax(axis=1)[:, None, None], axis=1)
    estimates = estimates.repeat(values.shape[1], axis=1)
    patterns, pattern_of = distinct_and_numbered(is_in.astype(np.int64))
    for number, pattern in enumerate(patterns.astype(bool)):
        rows = pattern_of == number
        for metric in () if pattern.all() else range(metrics):
            known = values[rows][:, pattern, metric] - luck[pattern, metric]
            extended = _extended(known, pattern, residuals[:, :, metric])
            estimates[rows, :, metric] = extended + luck[:, metric]
    return np.where(is_in[:, :, None], values, estimates)


def _luck_and_residuals(
    earlier: Floats | None, replications: int, metrics: int
) -> tuple[Floats, Floats]:
    """What each replication has added to all earlier designs, and what it has added to each besides."""
    whole = np.empty((0, replications, metrics)) if earlier is None else earlier
    whole = whole[:, :replications, :metrics]
    whole = whole[np.isfinite(whole).all(axis=(1, 2))][:_MOST_EXAMPLES]
    deviations = np.zeros((max(len(whole), 1), replications, metrics))
    deviations[: len(whole), : whole.shape[1]] = whole - whole.mean(axis=1, keepdims=True)
    luck = deviations.mean(axis=0)
    return luck, deviations - luck


def _extended(known: Floats, is_known: Bools, examples: Floats) -> Floats:
    """To all replications: each row's mean, and the mix of examples that its swings look like (a ridge regression)."""
    means = known.mean(axis=1, keepdims=True)
    examples = examples - examples[:, is_known].mean(axis=1, keepdims=True)
    seen = examples[:, is_known]
    likeness = seen @ seen.T
    ridge = _RIDGE * likeness.trace() / is_known.sum() + TINY
    mixes = np.linalg.solve(likeness + ridge * np.eye(len(seen)), seen @ (known - means).T)
    return np.asarray(means + mixes.T @ examples)
