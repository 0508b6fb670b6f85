# A three-stage data pipeline, after chapter 9 of Dieleman (2021); the figures are made up. Time is in seconds.
# Which workers and queue slots drop at most 1 % of the batches at the least cost?
name: cloud-pipeline
model:
  stations:
    - name: extract
      arrivals: {dist: exponential, rate: 2.0}
      servers: 3
      buffer: 2
      service: {dist: gamma, mean: 1.0, cv: 0.7}
      server_cost: 40
      buffer_cost: 1
    - name: transform
      servers: 6
      buffer: 2
      service: {dist: lognormal, mean: 2.2, cv: 1.2}
      rework: 0.02  # retries
      server_cost: 90
      buffer_cost: 2
    - name: load
      servers: 2
      buffer: 2
      service: {dist: uniform, min: 0.3, max: 0.9}
      server_cost: 150
      buffer_cost: 2
search:
  servers: {max: 10}
  buffers: {max: 30}
  objectives: [cost]
  require: {loss_probability: {max: 0.01}}
