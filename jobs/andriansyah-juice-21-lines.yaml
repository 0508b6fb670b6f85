# Andriansyah, Van Woensel, Cruz and Duczmal (2009): the juice plant, with 21 packaging lines.
# A reconstruction from Table 6 (slow servers, time in hours), not tuned to the paper's results: arrivals
# are shared over phase 1 by capacity, and blended juice evenly over the lines.
name: andriansyah-juice-21-lines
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
      next: {a1: 0.0476190, a2: 0.0476190, a3: 0.0476190, a4: 0.0476190, a5: 0.0476190, a6: 0.0476190,
             a7: 0.0476190, a8: 0.0476190, a9: 0.0476190, a10: 0.0476190, a11: 0.0476190, a12: 0.0476190,
             a13: 0.0476190, a14: 0.0476190, a15: 0.0476190, a16: 0.0476190, a17: 0.0476190, a18: 0.0476190,
             a19: 0.0476190, a20: 0.0476190, a21: 0.0476190}
    - {name: a1, service: &fast {dist: exponential, rate: 7.5}, next: b1}
    - {name: b1, service: &slow {dist: exponential, rate: 2.213}, next: c1}
    - {name: c1, service: *slow, next: d1}
    - {name: d1, service: *slow, next: exit}
    - {name: a2, service: *fast, next: b2}
    - {name: b2, service: *slow, next: c2}
    - {name: c2, service: *slow, next: d2}
    - {name: d2, service: *slow, next: exit}
    - {name: a3, service: *fast, next: b3}
    - {name: b3, service: *slow, next: c3}
    - {name: c3, service: *slow, next: d3}
    - {name: d3, service: *slow, next: exit}
    - {name: a4, service: *fast, next: b4}
    - {name: b4, service: *slow, next: c4}
    - {name: c4, service: *slow, next: d4}
    - {name: d4, service: *slow, next: exit}
    - {name: a5, service: *fast, next: b5}
    - {name: b5, service: *slow, next: c5}
    - {name: c5, service: *slow, next: d5}
    - {name: d5, service: *slow, next: exit}
    - {name: a6, service: *fast, next: b6}
    - {name: b6, service: *slow, next: c6}
    - {name: c6, service: *slow, next: d6}
    - {name: d6, service: *slow, next: exit}
    - {name: a7, service: *fast, next: b7}
    - {name: b7, service: *slow, next: c7}
    - {name: c7, service: *slow, next: d7}
    - {name: d7, service: *slow, next: exit}
    - {name: a8, service: *fast, next: b8}
    - {name: b8, service: *slow, next: c8}
    - {name: c8, service: *slow, next: d8}
    - {name: d8, service: *slow, next: exit}
    - {name: a9, service: *fast, next: b9}
    - {name: b9, service: *slow, next: c9}
    - {name: c9, service: *slow, next: d9}
    - {name: d9, service: *slow, next: exit}
    - {name: a10, service: *fast, next: b10}
    - {name: b10, service: *slow, next: c10}
    - {name: c10, service: *slow, next: d10}
    - {name: d10, service: *slow, next: exit}
    - {name: a11, service: *fast, next: b11}
    - {name: b11, service: *slow, next: c11}
    - {name: c11, service: *slow, next: d11}
    - {name: d11, service: *slow, next: exit}
    - {name: a12, service: *fast, next: b12}
    - {name: b12, service: *slow, next: c12}
    - {name: c12, service: *slow, next: d12}
    - {name: d12, service: *slow, next: exit}
    - {name: a13, service: *fast, next: b13}
    - {name: b13, service: *slow, next: c13}
    - {name: c13, service: *slow, next: d13}
    - {name: d13, service: *slow, next: exit}
    - {name: a14, service: *fast, next: b14}
    - {name: b14, service: *slow, next: c14}
    - {name: c14, service: *slow, next: d14}
    - {name: d14, service: *slow, next: exit}
    - {name: a15, service: *fast, next: b15}
    - {name: b15, service: *slow, next: c15}
    - {name: c15, service: *slow, next: d15}
    - {name: d15, service: *slow, next: exit}
    - {name: a16, service: *fast, next: b16}
    - {name: b16, service: *slow, next: c16}
    - {name: c16, service: *slow, next: d16}
    - {name: d16, service: *slow, next: exit}
    - {name: a17, service: *fast, next: b17}
    - {name: b17, service: *slow, next: c17}
    - {name: c17, service: *slow, next: d17}
    - {name: d17, service: *slow, next: exit}
    - {name: a18, service: *fast, next: b18}
    - {name: b18, service: *slow, next: c18}
    - {name: c18, service: *slow, next: d18}
    - {name: d18, service: *slow, next: exit}
    - {name: a19, service: *fast, next: b19}
    - {name: b19, service: *slow, next: c19}
    - {name: c19, service: *slow, next: d19}
    - {name: d19, service: *slow, next: exit}
    - {name: a20, service: *fast, next: b20}
    - {name: b20, service: *slow, next: c20}
    - {name: c20, service: *slow, next: d20}
    - {name: d20, service: *slow, next: exit}
    - {name: a21, service: *fast, next: b21}
    - {name: b21, service: *slow, next: c21}
    - {name: c21, service: *slow, next: d21}
    - {name: d21, service: *slow, next: exit}
search:
  method: nsga2
  servers: {max: {prepare1: 24, prepare2: 24, prepare3: 12, prepare4: 12, blend: 24}}  # the rest by workload
  max_evaluations: 3000
  objectives: [total_servers, throughput]
evaluation:
  engine: gem  # an approximation; the front is confirmed by simulation
  confirmation: 8
