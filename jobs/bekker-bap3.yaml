# Bekker (2013), BAP3: BAP2 with rework and scrap.
name: bekker-bap3
model:
  stations:
    - name: m1
      service: {dist: lognormal, mean: 0.08, sd: 0.21, scale: 2.4390, shift: 1.09}
      rework: 0.03
      scrap: 0.02
      failure: &breakdowns
        clock: cycles
        uptime: {dist: poisson, mean: 20}
        repair: {dist: exponential, mean: 2}
    - name: m2
      buffer: 2
      service: {dist: lognormal, mean: 0.075, sd: 0.17, scale: 2.0833, shift: 1.08}
      rework: 0.02
      scrap: 0.02
      failure: *breakdowns
    - name: m3
      buffer: 2
      service: {dist: lognormal, mean: 0.068, sd: 0.17, scale: 1.7241, shift: 1.071}
      rework: 0.02
      scrap: 0.02
      failure: *breakdowns
    - name: m4
      buffer: 2
      service: {dist: lognormal, mean: 0.059, sd: 0.17, scale: 1.4925, shift: 1.069}
      rework: 0.02
      scrap: 0.02
      failure: *breakdowns
    - name: m5
      buffer: 2
      service: {dist: lognormal, mean: 0.058, sd: 0.17, scale: 1.3514, shift: 1.058}
      rework: 0.02
      scrap: 0.02
      failure: *breakdowns
search:
  method: {name: moce, population: 20}
  buffers: {max: {m2: 25, m3: 20, m4: 15, m5: 15}}
  objectives: [throughput, wip_percentile]
  max_evaluations: 520  # as many as the paper used
evaluation:
  replications: 10
  confirmation: 10
  warmup: 800
  horizon: 5800
  wip_weighting: time_and_level  # the paper's equation 9
