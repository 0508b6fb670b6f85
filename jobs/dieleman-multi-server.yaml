# Dieleman (2021), MSBAP_EA_4_25: an open line with parallel machines and 25 places.
# The best known allocation is (12, 7, 4, 2), with an exact throughput of 1.557408.
name: dieleman-multi-server
model:
  stations:
    - name: m1
      arrivals: {dist: exponential, rate: 1.6}
      servers: 5
      buffer: 7
      service: {dist: exponential, rate: 0.405}
    - {name: m2, servers: 3, buffer: 6, service: {dist: exponential, rate: 0.592}}
    - {name: m3, buffer: 6, service: {dist: exponential, rate: 2.55}}
    - {name: m4, buffer: 6, service: {dist: exponential, rate: 2.6}}
search:
  method: ea
  buffers: {min: 1, total: 25}
