# Dieleman (2021), EA_large_5_42: five machines and 42 places, which makes 101,270 allocations.
name: dieleman-large
model:
  stations:
    - name: m1
      arrivals: {dist: exponential, rate: 1.5}
      buffer: 9
      service: {dist: exponential, rate: 1.65}
    - {name: m2, buffer: 9, service: {dist: exponential, rate: 1.7}}
    - {name: m3, buffer: 8, service: {dist: exponential, rate: 1.6}}
    - {name: m4, buffer: 8, service: {dist: exponential, rate: 1.65}}
    - {name: m5, buffer: 8, service: {dist: exponential, rate: 1.7}}
search:
  method: ea
  buffers: {min: 1, total: 42}
  explore: metamodel  # the network explores; simulation chooses among its finalists
