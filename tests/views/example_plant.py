"""A small plant with every feature, and made-up results for it."""

import yaml

import bapray
from bapray.job import decisions_of
from bapray.results.records import Design, Estimate, Summary

TEXT = """
model:
  time_unit: s
  crews: {fitters: 1, packers: 2}
  loops: {pallets: {count: 12, from: load, to: marry}}
  products: {A: {share: 60%, lot: 20}, B: {share: 40%, lot: 20}}
  shifts: {days: {period: 24 h, open: [[6 h, 14 h], [14.5 h, 22 h]]}}
  stations:
    - {name: load, service: 40, next: [old mill, new mill]}
    - {name: old mill, service: 95, buffer: 2, next: marry}
    - name: new mill
      service: 70
      by_product: {B: 85}
      setup: 10 min
      next: marry
      failure:
        - {uptime: {dist: exponential, mean: 3 h}, repair: 12 min, crew: fitters}
        - {uptime: 200, repair: 2 min, clock: cycles}
    - {name: wheels, service: 20, shift: days, next: marry}
    - {name: marry, service: 45, needs: {wheels: 2}, buffer: {wheels: 600, main: 4}, next: oven}
    - {name: oven, service: 15 min, batch: 24, buffer: 30, transit: 90, next: pack}
    - {name: pack, service: 3 min, needs: 6, operator: packers, buffer: 12, next: exit}
"""


def plant_job(**more):
    return bapray.Job(**yaml.safe_load(TEXT), **more)


def design_of(job, throughput=0.002, **changes):
    """Today's, but for the `buffers`, `servers` or `values` that are given."""
    decisions = decisions_of(job)
    today = decisions.named(decisions.today)._asdict()
    chosen = {kind: own | changes.get(kind, {}) for kind, own in today.items()}
    return Design(**chosen, metrics={"throughput": Estimate(mean=throughput, half_width=0)})


def summary_of(today, **more):
    return Summary(
        engine="simulation", search_engine="simulation", replications=8, today=today, **more
    )
