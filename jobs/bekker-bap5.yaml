# Bekker (2013), BAP5: a network of 16 stations, with the failures of BAP1.
# The routes and rates come from the data files of the repository duarteandersonr/NSGAII-MOPSO.
# They are not confirmed to be those of the paper's figure.
name: bekker-bap5
model:
  stations:
    - name: n1
      arrivals: {dist: exponential, rate: 5}
      service: {dist: exponential, rate: 10}
      next: {n2: 0.5, n3: 0.5}
      failure: &breakdowns
        uptime: {dist: exponential, mean: 20}
        repair: {dist: exponential, mean: 2}
    - {name: n2, service: {dist: exponential, rate: 10}, next: n4, failure: *breakdowns}
    - {name: n3, service: {dist: exponential, rate: 10}, next: n5, failure: *breakdowns}
    - {name: n4, service: {dist: exponential, rate: 10}, next: {n6: 0.5, n7: 0.5}, failure: *breakdowns}
    - {name: n5, service: {dist: exponential, rate: 10}, next: {n8: 0.5, n9: 0.5}, failure: *breakdowns}
    - {name: n6, service: {dist: exponential, rate: 5}, next: n10, failure: *breakdowns}
    - {name: n7, service: {dist: exponential, rate: 5}, next: n11, failure: *breakdowns}
    - {name: n8, service: {dist: exponential, rate: 5}, next: n12, failure: *breakdowns}
    - {name: n9, service: {dist: exponential, rate: 5}, next: n13, failure: *breakdowns}
    - {name: n10, service: {dist: exponential, rate: 5}, next: n14, failure: *breakdowns}
    - {name: n11, service: {dist: exponential, rate: 5}, next: n14, failure: *breakdowns}
    - {name: n12, service: {dist: exponential, rate: 5}, next: n15, failure: *breakdowns}
    - {name: n13, service: {dist: exponential, rate: 5}, next: n15, failure: *breakdowns}
    - {name: n14, service: {dist: exponential, rate: 10}, next: n16, failure: *breakdowns}
    - {name: n15, service: {dist: exponential, rate: 10}, next: n16, failure: *breakdowns}
    - {name: n16, service: {dist: exponential, rate: 20}, next: exit, failure: *breakdowns}
search:
  method: {name: moce, population: 25}
  buffers: {max: 15}
  objectives: [throughput, wip_percentile]
  max_evaluations: 400  # as many as the paper used
evaluation:
  replications: 10
  confirmation: 10
  warmup: 800
  horizon: 5800
  wip_weighting: time_and_level  # the paper's equation 9
