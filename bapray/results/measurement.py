"""An engine's raw values, read as metrics with intervals."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from pydantic import Field

from bapray.engines.base import Engine
from bapray.engines.resolution import batch_width, least_throughput_width, loss_grain
from bapray.engines.settings import SIMULATORS
from bapray.model.domains import UNLIMITED
from bapray.model.hazards import unstable_queues
from bapray.model.metrics import COUNTED, OF_STOCK, PLANT_STATES, STATION_STATES, activity
from bapray.model.units import TimeUnit
from bapray.numerics.arrays import TINY, Bools, Floats, Ints
from bapray.numerics.intervals import doubt, half_width, standard_error, t_quantile
from bapray.numerics.percentiles import pooled_samples
from bapray.results.records import Design, Estimate, NodeWork, Record, WithWarnings, as_html, known
from bapray.results.tables import design_table
from bapray.search.goals import Goals, Scores

_BURSTS_THAT_TELL = 10  # of lost arrivals; from about so many on, their own spread shows their size
_FEWEST_ADDED = 4  # replications; fewer say little about the spread
_LARGE_SAMPLE_T = 2  # what the interval's t quantile will have fallen to
_TO_SPARE = 1.1  # so that one more round is seldom needed


@dataclass(frozen=True)
class Measurement:
    engine: Engine
    designs: Ints
    values: Floats  # by design, replication and column

    def __getitem__(self, rows: Any) -> "Measurement":
        return Measurement(self.engine, self.designs[rows], self.values[rows])

    @property
    def replications(self) -> int:
        return int(self.values.shape[1])

    @cached_property
    def samples(self) -> dict[str, Floats]:
        """Each metric by design and replication."""
        samples = {
            name: self.values[:, :, column] for column, name in enumerate(self.engine.setup.metrics)
        }
        if self.engine.setup.has_sketch:
            samples["wip_percentile"] = self._pooled_percentiles()
        for name in COUNTED:
            counts = self.engine.setup.decisions.count(name, self.designs)
            samples[name] = np.broadcast_to(counts[:, None], self.values.shape[:2])
        return samples

    def _pooled_percentiles(self) -> Floats:
        evaluation = self.engine.setup.evaluation
        are_weighted = evaluation.wip_weighting == "time_and_level"
        sketches = self.engine.sketches(self.values)
        return pooled_samples(sketches, evaluation.percentile / 100, are_weighted)

    @property
    def _is_simulated(self) -> bool:
        return self.engine.setup.evaluation.engine in SIMULATORS

    @cached_property
    def grains(self) -> dict[str, Floats]:
        """For a metric that counts events which may be rare: what one adds to each design's mean."""
        setup = self.engine.setup
        if not self._is_simulated or "loss_probability" not in setup.metrics:
            return {}
        losses = self.samples["loss_probability"]
        seen = np.nan_to_num(standard_error(losses) ** 2 / np.maximum(losses.mean(axis=1), TINY))
        doors = setup.decisions.entries("buffers", self.designs)[:, list(setup.model.feeds)]
        can_lose = (doors != UNLIMITED).any(axis=1)
        guessed = can_lose * loss_grain(setup) / self.replications
        bursts_seen = np.nan_to_num(losses.mean(axis=1)) / np.maximum(guessed, TINY)
        fading_guess = guessed / (1 + bursts_seen / _BURSTS_THAT_TELL)
        return {"loss_probability": np.maximum(seen, fading_guess)}

    def scores(self, goals: Goals, genes: Ints) -> Scores:
        """A design without a value, as after a deadlock, has none for its cost or its totals either."""
        has_run = np.where(np.isnan(self.values[:, :, 0]), np.nan, 1.0)
        counted = {name: self.samples[name] * has_run for name in goals.metrics if name in COUNTED}
        return goals.score(genes, self.samples | counted, self.grains)

    def ruled_out(self, is_out: Bools) -> "Measurement":
        """With no values at all for some designs, which no search will then choose."""
        return Measurement(
            self.engine, self.designs, np.where(is_out[:, None, None], np.nan, self.values)
        )

    def without_unstable_layouts(self) -> "Measurement":
        """With no figures for a stock that the design's layout alone shows to grow without end."""
        decisions = self.engine.setup.decisions
        has_stock = self._is_simulated and not OF_STOCK.isdisjoint(self.engine.setup.metrics)
        if not (has_stock and decisions.has_unlimited_buffers(self.designs)):
            return self
        return self.without_steady_state(decisions.hazard(unstable_queues, self.designs))

    def without_steady_state(self, is_unstable: Bools) -> "Measurement":
        """With no figures for a stock that grows without end. `is_unstable` is by design and buffer."""
        if not is_unstable.any():
            return self
        engine, values, rows = self.engine, self.values.copy(), is_unstable.any(axis=1)
        for column, name in enumerate(engine.setup.metrics):
            values[rows & (name in OF_STOCK), :, column] = np.nan
        if engine.setup.has_sketch:
            engine.sketches(values)[rows] = np.nan
        if engine.setup.stations:
            by_station = [is_unstable[:, list(own)].any(axis=1) for own in engine.model.inputs]
            queues = engine.station_values(values)["mean_queue"]
            queues.swapaxes(1, 2)[np.transpose(by_station)] = np.nan
        return Measurement(engine, self.designs, values)

    @cached_property
    def estimates(self) -> dict[str, tuple[Floats, Floats]]:
        """Each metric's means and half-widths."""
        engine, estimates = self.engine, {}
        for column, (name, samples) in enumerate(self.samples.items()):
            if name in COUNTED or not (engine.is_random or engine.is_approximate):
                widths = samples[:, 0] * 0
            elif engine.has_own_intervals:
                widths = self.values[:, 0, len(engine.setup.metrics) + column]
            else:
                widths = doubt(samples, 0.025, self.grains.get(name, 0.0))
            means = samples[:, 0] if name in COUNTED else samples.mean(axis=1)
            if name == "wip_percentile" and engine.setup.has_sketch:
                means, widths = means.round(), widths.round()
            elif name == "throughput" and self._is_simulated:
                of_a_batch = batch_width(engine.setup, samples.std(axis=1))
                widths = np.maximum(widths, least_throughput_width(engine.setup) + of_a_batch)
            estimates[name] = (means, widths)
        return estimates

    def replications_for(self, precision: float | None) -> int:
        """How many it takes for the first design's leading metric to reach a relative half-width."""
        means, _ = next(iter(self.estimates.values()))
        wanted = (precision or 0) * abs(means[0])
        widths = half_width(next(iter(self.samples.values())))  # all that replications can narrow
        if not (self.engine.is_random and wanted > 0) or widths[0] <= wanted:
            return self.replications
        if self.replications < _FEWEST_ADDED:
            return _FEWEST_ADDED
        shrink = widths[0] / wanted * _LARGE_SAMPLE_T / t_quantile(self.replications, 0.025)
        return max(
            self.replications + _FEWEST_ADDED, int(_TO_SPARE * self.replications * shrink**2)
        )

    def table(self, metrics: Sequence[str] | None = None, **others: Any) -> Any:
        """With `metrics`, only those and the counted ones, so that all parts of a table have the same columns."""
        kept = {
            name: x
            for name, x in self.estimates.items()
            if metrics is None or name in (*metrics, *COUNTED)
        }
        engine = self.engine.setup.evaluation.engine
        return design_table(
            self.engine.setup.decisions,
            self.designs,
            kept,
            replications=self.replications,
            engine=engine,
            **others,
        )

    def design(self, row: int) -> Design:
        named = self.engine.setup.decisions.named(self.designs[row])
        metrics = {
            name: Estimate(mean=known(means[row]), half_width=known(widths[row]))
            for name, (means, widths) in self.estimates.items()
        }
        details = self._details(row) if self.engine.setup.stations else {}
        return Design(**named._asdict(), metrics=metrics, **details)

    def _details(self, row: int) -> dict[str, Any]:
        names = self.engine.model.names
        columns = self.engine.station_values(self.values[row])
        if len(stuck := np.flatnonzero((columns["deadlocked"] > 0).any(axis=1))):
            return {
                "deadlock": [
                    names[index] for index in np.flatnonzero(columns["deadlocked"][stuck[0]])
                ]
            }
        states = [name for name in columns if name in (*STATION_STATES, *PLANT_STATES)]
        means = {state: columns[state].mean(axis=0) for state in states}
        active = activity(means)
        return {
            "throughput_by_product": {
                name: Estimate(
                    mean=known(rates.mean()), half_width=known(half_width(rates[None])[0])
                )
                for name, rates in zip(
                    self.engine.model.products,
                    np.transpose(columns.get("by_product", [])),
                    strict=True,
                )
            },
            "stations": {
                name: {state: known(means[state][i]) for state in means}
                for i, name in enumerate(names)
            },
            "bottleneck": names[int(np.argmax(active))] if np.isfinite(active).all() else None,
        }

    def gain(self, row: int, over: int) -> dict[str, Estimate]:
        """One design's metrics less another's, paired by replication."""
        gains = {}
        for name, samples in self.samples.items():
            differences = (samples[row] - samples[over])[None]
            width = (
                half_width(differences)[0] if self.engine.is_random and name not in COUNTED else 0.0
            )
            gains[name] = Estimate(mean=known(differences.mean()), half_width=known(width))
        return gains


class Assessment(Record, WithWarnings):
    """What `evaluate` finds for a line as it is written."""

    engine: str
    """Its name."""
    approximate: bool
    """Whether the engine is an approximation."""
    metrics: dict[str, Estimate]
    """By name, each with its `mean` and `half_width`."""
    stations: dict[str, dict[str, float | None]]
    """By name: the shares of time `busy`, `blocked`, `starved` and `down`, and `mean_queue`. Where the
    model has them, also `setup`, `waiting` (for a person) and `off` (outside its shift)."""
    throughput_by_product: dict[str, Estimate] = Field(default_factory=dict)
    """If the model has `products`."""
    bottleneck: str | None
    """The station whose speed-up would raise throughput most."""
    replications: int | None
    """None for an engine that draws no random numbers, like the three that follow."""
    warmup: float | None
    """Time discarded at the start of a replication."""
    horizon: float | None
    """End of a replication."""
    part_horizon: float | None = None
    """How much of it ran part by part, if a flow stood in for the rest."""
    time_unit: TimeUnit | None = None
    """That the times are in, and the throughput is by; None if the model names none."""
    nodes: dict[str, NodeWork]
    """The work that each machine did."""

    def _repr_html_(self) -> str:
        return as_html("assessment", self)

    def to_dict(self) -> dict[str, Any]:
        """What `bapray evaluate --json` prints."""
        return self.model_dump(mode="json")

    def to_frame(self) -> Any:
        """The station states as a DataFrame, a row for each station."""
        import pandas as pd

        return pd.DataFrame.from_dict(self.stations, orient="index", dtype=float)
