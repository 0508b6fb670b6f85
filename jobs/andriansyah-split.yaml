# Andriansyah, Van Woensel, Cruz and Duczmal (2009): one station that feeds two, with no buffers.
name: andriansyah-split
model:
  stations:
    - name: s1
      servers: 2
      arrivals: {dist: exponential, rate: 16}
      service: {dist: exponential, rate: 12}
      next: {s2: 0.4, s3: 0.6}
    - {name: s2, servers: 4, service: {dist: exponential, rate: 11}, next: exit}
    - {name: s3, servers: 4, service: {dist: exponential, rate: 11}, next: exit}
search:
  method: nsga2
  servers: {max: 10}
  objectives: [total_servers, throughput]
evaluation:
  engine: gem  # an approximation; the front is confirmed by simulation
