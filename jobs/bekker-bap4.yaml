# Bekker (2013), BAP4: a network of 16 stations.
# The routes and rates come from the data files of the repository duarteandersonr/NSGAII-MOPSO.
# They are not confirmed to be those of the paper's figure.
name: bekker-bap4
model:
  stations:
    - name: n1
      arrivals: {dist: exponential, rate: 5}
      service: {dist: exponential, rate: 10}
      next: {n2: 0.5, n3: 0.5}
    - {name: n2, service: {dist: exponential, rate: 10}, next: n4}
    - {name: n3, service: {dist: exponential, rate: 10}, next: n5}
    - {name: n4, service: {dist: exponential, rate: 10}, next: {n6: 0.5, n7: 0.5}}
    - {name: n5, service: {dist: exponential, rate: 10}, next: {n8: 0.5, n9: 0.5}}
    - {name: n6, service: {dist: exponential, rate: 5}, next: n10}
    - {name: n7, service: {dist: exponential, rate: 5}, next: n11}
    - {name: n8, service: {dist: exponential, rate: 5}, next: n12}
    - {name: n9, service: {dist: exponential, rate: 5}, next: n13}
    - {name: n10, service: {dist: exponential, rate: 5}, next: n14}
    - {name: n11, service: {dist: exponential, rate: 5}, next: n14}
    - {name: n12, service: {dist: exponential, rate: 5}, next: n15}
    - {name: n13, service: {dist: exponential, rate: 5}, next: n15}
    - {name: n14, service: {dist: exponential, rate: 10}, next: n16}
    - {name: n15, service: {dist: exponential, rate: 10}, next: n16}
    - {name: n16, service: {dist: exponential, rate: 20}, next: exit}
search:
  method: {name: moce, population: 25}
  buffers: {max: 15}
  objectives: [throughput, wip_percentile]
  max_evaluations: 1050  # as many as the paper used
evaluation:
  replications: 10
  confirmation: 10
  warmup: 800
  horizon: 5800
  wip_weighting: time_and_level  # the paper's equation 9
