# Andriansyah, Van Woensel, Cruz and Duczmal (2009): servers against throughput, with no buffers.
# The paper finds (7, 4, 5) for the 16 servers that the line has today.
name: andriansyah-series
model:
  stations:
    - {name: s1, servers: 2, arrivals: {dist: exponential, rate: 16}, service: {dist: exponential, rate: 12}}
    - {name: s2, servers: 4, service: {dist: exponential, rate: 11}}
    - {name: s3, servers: 10, service: {dist: exponential, rate: 10}}
search:
  method: nsga2
  servers: {max: 10}
  objectives: [total_servers, throughput]
evaluation:
  engine: gem  # an approximation; the front is confirmed by simulation
