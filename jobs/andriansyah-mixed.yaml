# Andriansyah, Van Woensel, Cruz and Duczmal (2009): a split and a merge together, with no buffers.
name: andriansyah-mixed
model:
  stations:
    - name: s1
      servers: 2
      arrivals: {dist: exponential, rate: 8}
      service: {dist: exponential, rate: 10}
      next: {s3: 0.5, s4: 0.5}
    - name: s2
      servers: 2
      arrivals: {dist: exponential, rate: 8}
      service: {dist: exponential, rate: 10}
      next: s4
    - {name: s3, servers: 2, service: {dist: exponential, rate: 10}, next: exit}
    - {name: s4, servers: 2, service: {dist: exponential, rate: 10}, next: exit}
search:
  method: nsga2
  servers: {max: 10}
  objectives: [total_servers, throughput]
evaluation:
  engine: gem  # an approximation; the front is confirmed by simulation
