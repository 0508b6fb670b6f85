"""The statistics around the simulators, against known answers."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from known_lines import coverage_of
from lines import breakdowns, exact_metrics, exponential, series
from scipy.stats import binom

import bapray
from bapray.engines.rules.clock import Clock
from bapray.engines.simpy_model import Line
from bapray.engines.ticks import Ticks
from bapray.model.decisions import design_of
from bapray.model.metrics import MEASURED
from bapray.numerics.percentiles import pooled_samples, sketch


def test_a_sample_of_the_calibration_benchmark():
    outcomes = [coverage_of(number) for number in range(60)]
    assert sum(bool(each.warnings) for each in outcomes) <= 3
    for metric in MEASURED:
        hits = [
            each.covers[metric] for each in outcomes if metric in each.covers and not each.warnings
        ]
        most_misses = binom.ppf(0.999, len(hits), 0.05)  # that a true 95 % would give
        assert len(hits) >= 8 and hits.count(False) <= most_misses


def test_short_replications_give_the_percentile_of_the_long_run():
    line = series([1 / 0.95], [300], arrival_rate=1)
    evaluation = {"replications": 400, "warmup": 8_000, "horizon": 12_000}
    estimate = bapray.evaluate(bapray.Job(model=line, evaluation=evaluation)).metrics[
        "wip_percentile"
    ]
    # The replications' own percentiles average about 45.
    assert exact_metrics(line)["wip_percentile"] == 57
    assert abs(estimate.mean - 57) <= 2 * estimate.half_width <= 12


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(1, 5), st.sampled_from([0.5, 0.9, 0.95, 1]))
def test_sketches_pool_as_the_histograms_do(seed, levels, share):
    histograms = np.random.default_rng(seed).integers(5, 12, (6, levels)) / 1.0
    pooled = histograms.sum(axis=0).cumsum()
    samples = pooled_samples(sketch(histograms, share)[None], share, are_weighted=True)
    assert samples.mean() == np.argmax(pooled >= share * pooled[-1] - 1e-9)


def test_the_lead_time_of_good_parts_is_that_of_parts_followed_one_by_one():
    """The kernels use Little's law for it, and the SimPy model also times each part."""
    stations = [
        {"name": "a", "service": exponential(1), "scrap": 0.3, "next": {"b": 0.5, "c": 0.5}},
        {"name": "b", "service": exponential(0.3), "scrap": 0.5, "buffer": 1, "next": "exit"},
        {"name": "c", "service": exponential(0.6), "failure": breakdowns(), "next": "exit"},
    ]
    model, horizon = bapray.Model(stations=stations), 8_000
    ticks, means = Ticks.for_run(1, 0, horizon), []
    for replication in range(16):
        tallies = Line(model, Clock(ticks, replication), design_of(model)).run()
        means.append(sum(tallies["good_age"]) / sum(tallies["left"]) / ticks.per_unit)
    truth = exact_metrics(model)
    assert abs(np.mean(means) - truth["good_lead_time"]) <= 4.5 * np.std(means, ddof=1) / 4
    assert abs(truth["lead_time"] - truth["good_lead_time"]) > 0.5
