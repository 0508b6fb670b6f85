# Bekker (2013), BAP1: throughput against the 95th percentile of WIP, for five unreliable machines.
# The front runs from about 0.485 to 0.90.
name: bekker-bap1
model:
  stations:
    - name: m1
      service: {dist: exponential, rate: 1.0}
      failure: &breakdowns
        uptime: {dist: exponential, mean: 20}
        repair: {dist: exponential, mean: 2}
    - {name: m2, buffer: 4, service: {dist: exponential, rate: 1.1}, failure: *breakdowns}
    - {name: m3, buffer: 3, service: {dist: exponential, rate: 1.2}, failure: *breakdowns}
    - {name: m4, buffer: 2, service: {dist: exponential, rate: 1.3}, failure: *breakdowns}
    - {name: m5, buffer: 5, service: {dist: exponential, rate: 1.4}, failure: *breakdowns}
search:
  method: {name: moce, population: 20}
  buffers: {max: {m2: 35, m3: 30, m4: 25, m5: 25}}
  objectives: [throughput, wip_percentile]
  max_evaluations: 340  # as many as the paper used
evaluation:
  replications: 10
  confirmation: 10
  warmup: 800
  horizon: 5800
  wip_weighting: time_and_level  # the paper's equation 9
