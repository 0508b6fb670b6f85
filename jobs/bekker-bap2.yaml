# Bekker (2013), BAP2: shifted lognormal times, and a failure about every 20 operations.
# The paper's a + logn(m, s) / d is `shift`, `mean`, `sd` and `scale` = 1 / d.
name: bekker-bap2
model:
  stations:
    - name: m1
      service: {dist: lognormal, mean: 0.08, sd: 0.21, scale: 2.4390, shift: 1.09}
      failure: &breakdowns
        clock: cycles
        uptime: {dist: poisson, mean: 20}
        repair: {dist: exponential, mean: 2}
    - name: m2
      buffer: 2
      service: {dist: lognormal, mean: 0.075, sd: 0.17, scale: 2.0833, shift: 1.08}
      failure: *breakdowns
    - name: m3
      buffer: 2
      service: {dist: lognormal, mean: 0.068, sd: 0.17, scale: 1.7241, shift: 1.071}
      failure: *breakdowns
    - name: m4
      buffer: 2
      service: {dist: lognormal, mean: 0.059, sd: 0.17, scale: 1.4925, shift: 1.069}
      failure: *breakdowns
    - name: m5
      buffer: 2
      service: {dist: lognormal, mean: 0.058, sd: 0.17, scale: 1.3514, shift: 1.058}
      failure: *breakdowns
search:
  method: {name: moce, population: 20}
  buffers: {max: {m2: 30, m3: 25, m4: 20, m5: 20}}
  objectives: [throughput, wip_percentile]
  max_evaluations: 280  # as many as the paper used
evaluation:
  replications: 10
  confirmation: 10
  warmup: 800
  horizon: 5800
  wip_weighting: time_and_level  # the paper's equation 9
