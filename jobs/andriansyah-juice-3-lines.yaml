# Andriansyah, Van Woensel, Cruz and Duczmal (2009): the juice plant, with 3 packaging lines.
# A reconstruction from Table 6 (slow servers, time in hours), not tuned to the paper's results: arrivals
# are shared over phase 1 by capacity, and blended juice evenly over the lines.
name: andriansyah-juice-3-lines
model:
  stations:
    - name: prepare1
      servers: 19
      arrivals: {dist: exponential, rate: 18.04}
      service: {dist: exponential, rate: 5.833}
      next: blend
    - name: prepare2
      servers: 14
      arrivals: {dist: exponential, rate: 7.748}
      service: {dist: exponential, rate: 3.4}
      next: blend
    - name: prepare3
      servers: 5
      arrivals: {dist: exponential, rate: 2.767}
      service: {dist: exponential, rate: 3.4}
      next: blend
    - name: prepare4
      servers: 3
      arrivals: {dist: exponential, rate: 1.66}
      service: {dist: exponential, rate: 3.4}
      next: blend
    - name: blend
      servers: 12
      service: {dist: exponential, rate: 2.0}
      next: {a1: 0.3333333, a2: 0.3333333, a3: 0.3333333}
    - {name: a1, servers: 7, service: &fast {dist: exponential, rate: 7.5}, next: b1}
    - {name: b1, servers: 7, service: &slow {dist: exponential, rate: 2.213}, next: c1}
    - {name: c1, servers: 7, service: *slow, next: d1}
    - {name: d1, servers: 7, service: *slow, next: exit}
    - {name: a2, servers: 7, service: *fast, next: b2}
    - {name: b2, servers: 7, service: *slow, next: c2}
    - {name: c2, servers: 7, service: *slow, next: d2}
    - {name: d2, servers: 7, service: *slow, next: exit}
    - {name: a3, servers: 7, service: *fast, next: b3}
    - {name: b3, servers: 7, service: *slow, next: c3}
    - {name: c3, servers: 7, service: *slow, next: d3}
    - {name: d3, servers: 7, service: *slow, next: exit}
search:
  method: nsga2
  servers: {max: 24}
  max_evaluations: 3000
  objectives: [total_servers, throughput]
evaluation:
  engine: gem  # an approximation; the front is confirmed by simulation
  confirmation: 8
