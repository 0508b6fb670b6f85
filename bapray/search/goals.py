"""What a search aims at, and how designs compare under it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import moocore
import numpy as np

from bapray.numerics.arrays import Bools, Floats, Ints
from bapray.numerics.intervals import doubt


class Aim(NamedTuple):
    metric: str
    sign: int  # +1 to minimise, -1 to maximise


class Limit(NamedTuple):
    metric: str
    sign: int  # +1 for a floor, -1 for a ceiling
    bound: float

    @property
    def unit(self) -> float:
        return abs(self.bound) or 1.0

    def slack(self, values: Floats) -> Floats:
        """How far the values are on the right side, as a share of the bound."""
        return self.sign * (values - self.bound) / self.unit


@dataclass(frozen=True)
class Fitness:
    """Designs and their mean results."""

    genes: Ints
    values: Floats  # by design and objective; lower is better; infinite if the design cannot be measured
    margin: Floats  # the least slack of any limit; 0 without limits
    replications: Ints

    def __len__(self) -> int:
        return len(self.genes)

    def __getitem__(self, rows: Ints | Bools | slice) -> "Fitness":
        return Fitness(
            self.genes[rows], self.values[rows], self.margin[rows], self.replications[rows]
        )

    def __add__(self, other: "Fitness") -> "Fitness":
        return Fitness(
            np.concatenate([self.genes, other.genes]),
            np.concatenate([self.values, other.values]),
            np.concatenate([self.margin, other.margin]),
            np.concatenate([self.replications, other.replications]),
        )

    @property
    def measurable(self) -> Bools:
        return np.isfinite(self.margin)

    @property
    def feasible(self) -> Bools:
        return self.margin >= 0

    def keys(self) -> list[tuple[float, float, float]]:
        """Sort keys for one objective: meeting the limits comes first, and room to spare breaks ties."""
        columns = (-self.margin.clip(max=0), self.values[:, 0], -self.margin)
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def order(self) -> Ints:
        """Best first, by the same keys. Equal designs keep their order."""
        return np.lexsort((-self.margin, self.values[:, 0], -self.margin.clip(max=0)))

    def points(self) -> Floats:
        """What a front is drawn in. A lone objective is traded against the margin."""
        return (
            self.values
            if self.values.shape[1] > 1
            else np.column_stack([self.values, -self.margin])
        )

    def layers(self) -> Ints:
        """0 for the Pareto front, 1 for the front of the rest, and so on. Designs that miss a limit come last."""
        ranked = self.feasible if self.values.shape[1] > 1 else self.measurable
        layers = np.zeros(len(self), np.int64)
        if ranked.any():
            layers[ranked] = pareto_layers(self.points()[ranked])
        shortfalls = np.unique(-self.margin[~ranked], return_inverse=True)[1]
        layers[~ranked] = layers.max(initial=0) + ranked.any() + shortfalls
        return layers


@dataclass(frozen=True)
class Scores:
    """What a method is told: each replication's results for the designs that it asked about."""

    genes: Ints
    objectives: Floats  # by design, replication and objective; lower is better
    slack: Floats  # by design, replication and limit
    grain: Floats  # by design and limit: what one rare event adds to the mean slack; see `doubt`
    # By design and gene: how much more of it would help; see pressure.py.
    pressure: Floats | None = None
    slopes: Floats | None = None  # likewise, for a plant: what one step would gain; see slopes.py

    def __getitem__(self, rows: Ints) -> "Scores":
        return Scores(self.genes[rows], self.objectives[rows], self.slack[rows], self.grain[rows])

    def slack_bounds(self, tail: float) -> tuple[Floats, Floats]:
        """By design and limit. Each is wrong with chance `tail`; NaN for a single replication."""
        slack, reach = self.slack.mean(axis=1), doubt(self.slack, tail, self.grain)
        return slack - reach, slack + reach

    @cached_property
    def fitness(self) -> Fitness:
        values, slack = _mean(self.objectives), _mean(self.slack)
        margin = slack.min(axis=1) if slack.shape[1] else np.zeros(len(values))
        broken = ~np.isfinite(values).all(axis=1) | ~np.isfinite(margin)
        values[broken], margin[broken] = np.inf, -np.inf
        return Fitness(self.genes, values, margin, np.full(len(values), self.objectives.shape[1]))


@dataclass(frozen=True)
class Goals:
    aims: tuple[Aim, ...]
    limits: tuple[Limit, ...] = ()

    @property
    def metrics(self) -> tuple[str, ...]:
        return tuple(
            dict.fromkeys(
                [aim.metric for aim in self.aims] + [limit.metric for limit in self.limits]
            )
        )

    @property
    def is_front(self) -> bool:
        return len(self.aims) > 1

    def score(
        self, genes: Ints, samples: Mapping[str, Floats], grains: Mapping[str, Floats] | None = None
    ) -> Scores:
        """`samples` holds each metric by design and replication."""
        objectives = np.stack([aim.sign * samples[aim.metric] for aim in self.aims], axis=2)
        slack = np.zeros((*objectives.shape[:2], len(self.limits)))
        grain = np.zeros((len(genes), len(self.limits)))
        for column, limit in enumerate(self.limits):
            grain[:, column] = (grains or {}).get(limit.metric, 0.0) / limit.unit
            slack[..., column] = limit.slack(samples[limit.metric])
        return Scores(genes, objectives, slack, grain)


def _mean(samples: Floats) -> Floats:
    """Over replications, and exact for a constant, so that equal totals tie at any number of them."""
    return np.asarray(samples[:, 0] + (samples - samples[:, :1]).mean(axis=1))


def pareto_layers(points: Floats) -> Ints:
    ranks = np.asarray(moocore.pareto_rank(points), np.int64)
    return np.asarray(ranks - ranks.min())


def crowding(points: Floats) -> Floats:
    """NSGA-II's crowding distance within one layer: infinite at its ends."""
    distance = np.zeros(len(points))
    for column in np.nan_to_num(points, posinf=0, neginf=0).T:
        order = np.argsort(column, kind="stable")
        if span := column[order[-1]] - column[order[0]]:
            distance[order[1:-1]] += (column[order[2:]] - column[order[:-2]]) / span
            distance[order[[0, -1]]] = np.inf
    return distance


def survival_order(fitness: Fitness) -> Ints:
    """By layer, and within a layer the least crowded first."""
    layers, points, room = fitness.layers(), fitness.points(), np.zeros(len(fitness))
    for layer in np.flatnonzero(np.bincount(layers) > 1):
        room[layers == layer] = crowding(points[layers == layer])
    return np.lexsort((-room, layers))
