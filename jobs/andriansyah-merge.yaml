# Andriansyah, Van Woensel, Cruz and Duczmal (2009): two stations that feed one, with no buffers.
name: andriansyah-merge
model:
  stations:
    - name: s1
      servers: 4
      arrivals: {dist: exponential, rate: 8}
      service: {dist: exponential, rate: 11}
      next: s3
    - name: s2
      servers: 4
      arrivals: {dist: exponential, rate: 8}
      service: {dist: exponential, rate: 11}
      next: s3
    - {name: s3, servers: 2, service: {dist: exponential, rate: 12}, next: exit}
search:
  method: nsga2
  servers: {max: 10}
  objectives: [total_servers, throughput]
evaluation:
  engine: gem  # an approximation; the front is confirmed by simulation
