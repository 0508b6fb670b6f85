# Your own SimPy model: a line whose parts ride on a fixed number of pallets. (`loops` does that without code.)
name: custom-pallets
model:
  stations:
    - {name: load, service: 1.0}
    - {name: weld, buffer: 2, service: 1.1}
    - {name: paint, buffer: 2, service: 0.9}
search:
  buffers: {max: 5}
  objectives: [profit]
evaluation:
  engine: custom
  function: pallets.py:simulate
  metrics: {profit: max}
  replications: 8
  warmup: 50
  horizon: 550
